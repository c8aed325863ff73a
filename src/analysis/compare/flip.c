/* FLIP of a whole picture. Radiance is judged at a range of exposures: Andersson, Nilsson, Shirley and
 * Akenine-Möller 2021, "Visualizing Errors in Rendered High Dynamic Range Images". */
#include "analysis/compare/flip_tile.h"
#include "base/color.h"
#include "base/threads.h"

#include <float.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

typedef struct flip_job {
    const ag_pair *pair;
    ag_flip_exposures exposures;
    uint32_t columns; /* Of tiles. */
    float *errors;
    ag_flip_worker **workers; /* For each thread. */
    atomic_bool out_of_memory;
} flip_job;

typedef struct luminances {
    float *values; /* Of the finite pixels. */
    size_t count;
    float largest;
} luminances;

static void list_luminances(const ag_pair *pair, const ag_estimate *side, luminances *list) {
    list->count = 0;
    for (size_t pixel = 0; pixel < (size_t)pair->width * pair->height; pixel++) {
        if (!ag_pair_is_finite(pair, pixel))
            continue;
        const float most = 0.5f * FLT_MAX;
        const float luminance = ag_luminance((ag_rgb){ag_clamp(side->value[0][pixel], 0.0f, most),
                                                      ag_clamp(side->value[1][pixel], 0.0f, most),
                                                      ag_clamp(side->value[2][pixel], 0.0f, most)});
        list->values[list->count++] = fabsf(luminance); /* Never -0. */
        list->largest = luminance > list->largest ? luminance : list->largest;
    }
}

/* The value with `rank` others before it, a byte at a time: floats above 0 are in the order of their bits. */
static float value_of_rank(const luminances *list, size_t rank) {
    uint32_t found = 0;
    for (int shift = 24; shift >= 0; shift -= 8) {
        size_t counts[256] = {0};
        for (size_t i = 0; i < list->count; i++) {
            uint32_t bits;
            memcpy(&bits, &list->values[i], sizeof bits);
            counts[bits >> shift & 255] += (bits ^ found) >> shift >> 8 == 0;
        }
        uint32_t byte = 0;
        while (rank >= counts[byte])
            rank -= counts[byte++];
        found |= byte << shift;
    }
    float value;
    memcpy(&value, &found, sizeof value);
    return value;
}

/* The radiance that the tone curve shows as `shown`. */
static double inverse_curve(double shown) {
    const double a = AG_FLIP_CURVE.a - shown * AG_FLIP_CURVE.c, b = AG_FLIP_CURVE.b - shown * AG_FLIP_CURVE.d;
    return (sqrt(b * b + 4.0 * a * shown * AG_FLIP_CURVE.e) - b) / (2.0 * a);
}

/* The first shows the reference's brightest pixel as 0.85, and the last its median. `scratch` has room for a
 * picture. */
static ag_flip_exposures choose_exposures(const ag_pair *pair, float *scratch) {
    luminances list = {.values = scratch};
    list_luminances(pair, &pair->reference, &list);
    if (list.largest == 0.0f)
        list_luminances(pair, &pair->image, &list);
    if (list.largest == 0.0f)
        return (ag_flip_exposures){.tone_mapped = true, .count = 2};
    /* The median of a mostly black picture is 0. Its bound is that of the authors' program, if that fits. */
    const double least = list.largest > FLT_EPSILON ? FLT_EPSILON : (double)FLT_EPSILON * list.largest;
    const double median = fmax(value_of_rank(&list, list.count / 2), least), bright = inverse_curve(0.85);
    const double first = log2(bright / list.largest), last = log2(bright / median);
    return (ag_flip_exposures){true, first, last, (uint32_t)fmax(ceil(last - first), 2.0)};
}

static void measure_tile(void *context, size_t index, uint32_t thread) {
    flip_job *job = context;
    const uint32_t x = (uint32_t)(index % job->columns) * AG_FLIP_TILE_WIDTH;
    const uint32_t y = (uint32_t)(index / job->columns) * AG_FLIP_TILE_HEIGHT;
    const ag_rectangle tile = {x, y, ag_clipped(x, AG_FLIP_TILE_WIDTH, job->pair->width),
                               ag_clipped(y, AG_FLIP_TILE_HEIGHT, job->pair->height)};
    if (!job->workers[thread])
        job->workers[thread] = ag_flip_worker_create();
    if (job->workers[thread])
        ag_flip_tile(job->workers[thread], job->pair, tile, job->exposures, job->errors);
    else
        job->out_of_memory = true;
}

static bool measure_tiles(const ag_pair *pair, ag_flip_exposures exposures, uint32_t threads, float *errors) {
    const uint32_t columns = (pair->width - 1) / AG_FLIP_TILE_WIDTH + 1;
    const uint32_t tiles = columns * ((pair->height - 1) / AG_FLIP_TILE_HEIGHT + 1);
    threads = ag_min_u32(threads, tiles);
    flip_job job = {pair, exposures, columns, errors, calloc(threads, sizeof(ag_flip_worker *)), false};
    if (!job.workers)
        return false;
    memset(errors, 0, (size_t)pair->width * pair->height * sizeof *errors);
    ag_parallel_for(threads, tiles, measure_tile, &job);
    for (uint32_t i = 0; i < threads; i++)
        free(job.workers[i]);
    free(job.workers);
    return !job.out_of_memory;
}

bool ag_measure_flip(const ag_pair *pair, uint32_t threads, ag_comparison *result) {
    const size_t pixels = (size_t)pair->width * pair->height;
    float *errors = result->flip_map = malloc(pixels * sizeof *errors);
    if (!errors)
        return false;
    const ag_flip_exposures exposures =
        pair->holds_radiance ? choose_exposures(pair, errors) : (ag_flip_exposures){.count = 1};
    if (!measure_tiles(pair, exposures, threads ? threads : ag_usable_cpu_count(), errors))
        return false;
    double sum = 0.0;
    for (size_t pixel = 0; pixel < pixels; pixel++)
        if (ag_pair_is_finite(pair, pixel))
            sum += errors[pixel];
        else
            errors[pixel] = NAN;
    result->flip = sum / fmax((double)(pixels - result->non_finite_pixels), 1.0);
    result->flip_is_hdr = exposures.tone_mapped;
    result->flip_exposure_count = exposures.count;
    result->flip_first_exposure = exposures.first;
    result->flip_last_exposure = exposures.last;
    return true;
}
