#include "film/film.h"

#include "film/aov.h"
#include "film/strategies.h"

#include <stdlib.h>
#include <string.h>
#include <sys/sysinfo.h>

/* Exact sums for each batch may take this much. Checkpoints depend on it. */
#ifdef AG_FUZZING /* Whose files are small, and must reach the compact form too. */
static const uint64_t MOST_BATCH_BYTES = UINT64_C(64) << 10;
#else
static const uint64_t MOST_BATCH_BYTES = UINT64_C(512) << 20;
#endif

uint32_t ag_plane_sums_per_pixel(const ag_film_layout *layout, ag_plane_kind kind) {
    const uint32_t colors = layout->compact ? 1 : layout->batches;
    switch (kind) {
    case AG_PLANE_CAMERA:
        return 3 * colors;
    case AG_PLANE_SPLATS:
        return layout->splats ? 3 * colors : 0;
    case AG_PLANE_COVERAGE:
        return layout->alpha || ag_aovs_need_coverage(layout->aovs);
    case AG_PLANE_MERGES:
        return layout->merges ? 3 * ag_merge_count(layout->strategy_length) : 0;
    default:
        return ag_aov_sums_per_pixel(layout, kind);
    }
}

ag_film *ag_film_create(const ag_film_layout *layout) {
    ag_film *film = calloc(1, sizeof *film);
    if (!film)
        return NULL;
    film->layout = *layout;
    film->tiling = ag_tiling_of(layout->width, layout->height);
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        film->planes[kind] =
            (ag_plane){NULL, ag_plane_sums_per_pixel(layout, kind), ag_sum_exponent_for(1.0)};
    film->goals = ag_arena_alloc(&film->arena, film->tiling.count, sizeof *film->goals);
    film->locks = ag_arena_alloc(&film->arena, AG_FILM_LOCKS, sizeof(pthread_mutex_t));
    for (size_t i = 0; film->locks && i < AG_FILM_LOCKS; i++)
        pthread_mutex_init(&film->locks[i], NULL);
    if (film->goals && film->locks)
        return film;
    ag_film_free(film);
    return NULL;
}

/* The system may promise more than it has, and then kill the process in the middle of the render. */
static bool fits_in_memory(double bytes) {
    struct sysinfo machine;
    return sysinfo(&machine) != 0 ||
           bytes < ((double)machine.totalram + (double)machine.totalswap) * machine.mem_unit;
}

/* Huge pages save most of the page faults, and most of the TLB misses of splats. */
static ag_sum *allocate_plane(size_t count) {
    ag_sum *memory = calloc(count, sizeof(ag_sum));
    if (memory)
        ag_prefer_huge_pages(memory, count * sizeof(ag_sum));
    return memory;
}

static bool is_large(const ag_film_layout *layout) {
    const uint64_t colors =
        (uint64_t)layout->width * layout->height * layout->batches * (layout->splats ? 2 : 1);
    /* Two batches would hardly shrink. */
    return layout->batches > 2 && 3 * colors * sizeof(ag_sum) > MOST_BATCH_BYTES;
}

bool ag_film_allocate_sums(ag_film *film, ag_error *err) {
    ag_film_layout *layout = &film->layout;
    layout->compact |= is_large(layout);
    double bytes = layout->compact ? ag_spread_bytes_per_pixel(layout->batches, layout->splats) *
                                         ag_tiling_pixels(&film->tiling)
                                   : 0.0;
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++) {
        film->planes[kind].per_pixel = ag_plane_sums_per_pixel(layout, kind);
        bytes += (double)ag_plane_size(film, kind) * sizeof(ag_sum);
    }
    bool allocated = fits_in_memory(bytes) &&
                     (!layout->compact ||
                      ag_spread_allocate(&film->spread, film->tiling, layout->batches, layout->splats));
    for (ag_plane_kind kind = 0; allocated && kind < AG_PLANE_COUNT; kind++) {
        const size_t size = ag_plane_size(film, kind);
        film->planes[kind].sums = size ? allocate_plane(size) : NULL;
        allocated = size == 0 || film->planes[kind].sums;
    }
    return allocated ||
           ag_fail(err, NULL, "out of memory: a film of %u x %u pixels with these layers takes %.1f GB",
                   film->layout.width, film->layout.height, 1e-9 * bytes);
}

void ag_film_clear(ag_film *film) {
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        if (film->planes[kind].sums)
            memset(film->planes[kind].sums, 0, ag_plane_size(film, kind) * sizeof(ag_sum));
    for (size_t i = 0; i < film->span_count; i++)
        memset(film->spans[i].counts, 0, film->tiling.count * sizeof(uint32_t));
    ag_spread_clear(&film->spread);
    film->counters = (ag_counters){0};
}

void ag_film_free(ag_film *film) {
    if (!film)
        return;
    for (size_t i = 0; film->locks && i < AG_FILM_LOCKS; i++)
        pthread_mutex_destroy(&film->locks[i]);
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        free(film->planes[kind].sums);
    ag_spread_free(&film->spread);
    free(film->spans);
    free(film->cache);
    free(film->denoising.guides);
    free(film->denoising.picture);
    ag_arena_free(&film->arena);
    free(film);
}

uint32_t ag_film_width(const ag_film *film) {
    return film->layout.width;
}

uint32_t ag_film_height(const ag_film *film) {
    return film->layout.height;
}

uint32_t ag_film_aovs(const ag_film *film) {
    return film->layout.aovs;
}

bool ag_film_add_span(ag_film *film, uint32_t first) {
    uint32_t *counts = ag_arena_alloc(&film->arena, film->tiling.count, sizeof *counts);
    if (!counts || !ag_reserve(&film->spans, &film->span_capacity, film->span_count + 1, sizeof *film->spans))
        return false;
    film->spans[film->span_count++] = (ag_sample_span){first, counts};
    return true;
}

bool ag_film_add_setting(ag_film *film, const char *name, const char *value) {
    const ag_setting setting = {ag_arena_string(&film->arena, name, strlen(name)),
                                ag_arena_string(&film->arena, value, strlen(value))};
    uint32_t index = 0;
    while (index < film->setting_count && strcmp(film->settings[index].name, name) != 0)
        index++;
    if (!setting.name || !setting.value || index == AG_MAX_SETTINGS)
        return false;
    film->settings[index] = setting;
    film->setting_count += index == film->setting_count;
    return true;
}

const char *ag_film_setting(const ag_film *film, const char *name) {
    for (uint32_t i = 0; i < film->setting_count; i++)
        if (strcmp(film->settings[i].name, name) == 0)
            return film->settings[i].value;
    return NULL;
}

bool ag_film_set_cache(ag_film *film, const void *bytes, size_t size) {
    void *copy = size > 0 ? malloc(size) : NULL;
    if (copy)
        memcpy(copy, bytes, size);
    else if (size > 0)
        return false;
    free(film->cache);
    film->cache = copy;
    film->cache_size = size;
    return true;
}

const void *ag_film_cache(const ag_film *film, size_t *size) {
    *size = film->cache_size;
    return film->cache;
}

bool ag_film_make_room_for_guides(ag_film *film) {
    if (!film->denoising.guides)
        film->denoising.guides = calloc(ag_tiling_pixels(&film->tiling), sizeof(ag_denoising_guide));
    return film->denoising.guides != NULL;
}

const float *ag_film_denoised(const ag_film *film) {
    const ag_denoising *denoising = &film->denoising;
    return denoising->picture && denoising->picture_samples == ag_film_sample_counts(film).total
               ? denoising->picture
               : NULL;
}

void ag_film_coarsen(ag_film *film, ag_plane_kind kind, int32_t exponent) {
    ag_plane *plane = &film->planes[kind];
    if (exponent <= plane->exponent)
        return;
    const uint32_t bits = (uint32_t)(exponent - plane->exponent);
    for (size_t i = 0; i < ag_plane_size(film, kind); i++)
        plane->sums[i] = ag_sum_coarsen(plane->sums[i], bits);
    if (kind == AG_PLANE_CAMERA)
        ag_spread_coarsen_batches(&film->spread, bits);
    if (kind == AG_PLANE_SPLATS)
        ag_spread_coarsen_squares(&film->spread, bits);
    plane->exponent = exponent;
}

static ag_sample_counts sample_counts_of(const ag_film *film, const ag_sample_span *spans,
                                         size_t span_count) {
    ag_sample_counts counts = {.fewest = UINT32_MAX};
    for (uint32_t tile = 0; tile < film->tiling.count; tile++) {
        uint32_t count = 0;
        ag_film_lock(film, tile);
        for (size_t i = 0; i < span_count; i++)
            count += spans[i].counts[tile];
        ag_film_unlock(film, tile);
        counts.total += (uint64_t)count * ag_tile_pixel_count(&film->tiling, tile);
        counts.fewest = ag_min_u32(counts.fewest, count);
        counts.most = ag_max_u32(counts.most, count);
    }
    return counts;
}

ag_sample_counts ag_film_sample_counts(const ag_film *film) {
    return sample_counts_of(film, film->spans, film->span_count);
}

ag_sample_counts ag_span_sample_counts(const ag_film *film, const ag_sample_span *span) {
    return sample_counts_of(film, span, 1);
}

void ag_counters_add(ag_counters *total, const ag_counters *more) {
    ag_ray_counts_add(&total->rays, &more->rays);
    total->non_finite += more->non_finite;
    for (uint32_t i = 0; i < more->fault_count && total->fault_count < AG_REPORTED_FAULTS; i++)
        total->faults[total->fault_count++] = more->faults[i];
}
