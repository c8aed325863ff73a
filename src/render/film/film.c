#include "render/film/film.h"

#include "render/film/strategies.h"

#include <stdlib.h>
#include <string.h>
#include <sys/sysinfo.h>

uint32_t ag_plane_sums_per_pixel(const ag_film_layout *layout, ag_plane_kind kind) {
    const uint32_t counts[AG_PLANE_COUNT] = {
        [AG_PLANE_CAMERA] = 3 * layout->batches,
        [AG_PLANE_SPLATS] = layout->splats ? 3 * layout->batches : 0,
        [AG_PLANE_COVERAGE] = layout->alpha || layout->aovs & AG_AOV_DEPTH ? 1 : 0,
        [AG_PLANE_ALBEDO] = layout->aovs & AG_AOV_ALBEDO ? 3 : 0,
        [AG_PLANE_NORMAL] = layout->aovs & AG_AOV_NORMAL ? 3 : 0,
        [AG_PLANE_DEPTH] = layout->aovs & AG_AOV_DEPTH ? 1 : 0,
        [AG_PLANE_STRATEGIES] =
            layout->strategy_length ? 3 * ag_strategy_cell_count(layout->strategy_length) : 0};
    return counts[kind];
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

bool ag_film_allocate_sums(ag_film *film, ag_error *err) {
    double bytes = 0.0;
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        bytes += (double)ag_plane_size(film, kind) * sizeof(ag_sum);
    bool allocated = fits_in_memory(bytes);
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
    film->tally = (ag_tally){0};
}

void ag_film_free(ag_film *film) {
    if (!film)
        return;
    for (size_t i = 0; film->locks && i < AG_FILM_LOCKS; i++)
        pthread_mutex_destroy(&film->locks[i]);
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        free(film->planes[kind].sums);
    free(film->spans);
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
    if (!setting.name || !setting.value || film->setting_count == AG_MAX_SETTINGS)
        return false;
    film->settings[film->setting_count++] = setting;
    return true;
}

const char *ag_film_setting(const ag_film *film, const char *name) {
    for (uint32_t i = 0; i < film->setting_count; i++)
        if (strcmp(film->settings[i].name, name) == 0)
            return film->settings[i].value;
    return NULL;
}

void ag_film_coarsen(ag_film *film, ag_plane_kind kind, int32_t exponent) {
    ag_plane *plane = &film->planes[kind];
    if (exponent <= plane->exponent)
        return;
    for (size_t i = 0; i < ag_plane_size(film, kind); i++)
        plane->sums[i] = ag_sum_coarsen(plane->sums[i], (uint32_t)(exponent - plane->exponent));
    plane->exponent = exponent;
}

static ag_sample_census census_of(const ag_film *film, const ag_sample_span *spans, size_t span_count) {
    ag_sample_census census = {.fewest = UINT32_MAX};
    for (uint32_t tile = 0; tile < film->tiling.count; tile++) {
        uint32_t count = 0;
        ag_film_lock(film, tile);
        for (size_t i = 0; i < span_count; i++)
            count += spans[i].counts[tile];
        ag_film_unlock(film, tile);
        census.total += (uint64_t)count * ag_tile_pixel_count(&film->tiling, tile);
        census.fewest = ag_min_u32(census.fewest, count);
        census.most = ag_max_u32(census.most, count);
    }
    return census;
}

ag_sample_census ag_film_census(const ag_film *film) {
    return census_of(film, film->spans, film->span_count);
}

ag_sample_census ag_span_census(const ag_film *film, const ag_sample_span *span) {
    return census_of(film, span, 1);
}

void ag_tally_add(ag_tally *total, const ag_tally *more) {
    total->rays.camera += more->rays.camera;
    total->rays.camera_hits += more->rays.camera_hits;
    total->rays.reflection += more->rays.reflection;
    total->rays.refraction += more->rays.refraction;
    total->rays.shadow += more->rays.shadow;
    total->rays.emitted += more->rays.emitted;
    total->non_finite += more->non_finite;
    for (uint32_t i = 0; i < more->fault_count && total->fault_count < AG_REPORTED_FAULTS; i++)
        total->faults[total->fault_count++] = more->faults[i];
}
