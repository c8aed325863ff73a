/* The inside of a film: sums for each pixel, and which samples are in them. */
#ifndef AG_RENDER_FILM_FILM_H
#define AG_RENDER_FILM_FILM_H

#include "base/error.h"
#include "base/memory.h"
#include "render/film/sum.h"
#include "render/film/tiles.h"

#include <argali/render.h>
#include <pthread.h>

enum {
    AG_MAX_BATCHES = 64,
    AG_MAX_SETTINGS = 64,
    AG_FILM_LOCKS = 256, /* Tile i is guarded by lock i % AG_FILM_LOCKS. */
    AG_REPORTED_FAULTS = 8,
    AG_FEATURE_AOVS = AG_AOV_ALBEDO | AG_AOV_NORMAL | AG_AOV_DEPTH,
    AG_ALL_AOVS = 2 * AG_AOV_STRATEGIES - 1
};

typedef struct ag_film_layout {
    uint32_t width, height;
    uint32_t batches;         /* Sample i goes into batch i % batches. */
    uint32_t aovs;            /* A sum of ag_aov. */
    uint32_t strategy_length; /* 0 without AG_AOV_STRATEGIES. */
    bool alpha, splats;
    bool display_values; /* The pixels need no transfer function. */
} ag_film_layout;

typedef enum ag_plane_kind {
    AG_PLANE_CAMERA, /* A colour for each batch. */
    AG_PLANE_SPLATS, /* The same. Any pixel's samples add to it, so it is divided by the mean count. */
    AG_PLANE_COVERAGE,
    AG_PLANE_ALBEDO,
    AG_PLANE_NORMAL,
    AG_PLANE_DEPTH,
    AG_PLANE_STRATEGIES, /* A colour for each cell. */
    AG_PLANE_COUNT
} ag_plane_kind;

typedef struct ag_plane {
    ag_sum *sums;       /* Pixel after pixel, top row first. */
    uint32_t per_pixel; /* 0: the film lacks this plane. */
    int32_t exponent;   /* A unit is 2^exponent. */
} ag_plane;

/* Tile i holds counts[i] samples from `first` on. */
typedef struct ag_sample_span {
    uint32_t first;
    uint32_t *counts;
} ag_sample_span;

typedef struct ag_fault { /* A sample that was not finite, and counts as black. */
    uint32_t x, y, index;
} ag_fault;

typedef struct ag_tally {
    ag_ray_counts rays;
    uint64_t non_finite;
    uint32_t fault_count;
    ag_fault faults[AG_REPORTED_FAULTS]; /* Some that have not been reported yet. */
} ag_tally;

typedef struct ag_setting {
    const char *name, *value;
} ag_setting;

struct ag_film {
    ag_film_layout layout;
    ag_tiling tiling;
    ag_plane planes[AG_PLANE_COUNT];
    ag_sample_span *spans; /* Ascending and apart. Only a merged film has more than one. */
    size_t span_count, span_capacity;

    ag_setting settings[AG_MAX_SETTINGS]; /* What the samples depend on. Films add up if these agree. */
    uint32_t setting_count;
    uint32_t planned_samples; /* Per pixel, of the render that this is a part of. 0: no set number. */

    /* The round in progress: the count that each tile is to reach, and the mean that they aim at. */
    uint32_t *goals;
    uint32_t goal_mean;

    ag_tally tally;
    double seconds;
    pthread_mutex_t *locks;
    ag_arena arena;
};

uint32_t ag_plane_sums_per_pixel(const ag_film_layout *layout, ag_plane_kind kind);

/* With no span, and no room for sums yet. The layout must be valid. NULL when memory runs out. */
ag_film *ag_film_create(const ag_film_layout *layout);
bool ag_film_allocate_sums(ag_film *film, ag_error *err);
void ag_film_clear(ag_film *film); /* Takes out every sample. */

/* These fail only when memory runs out. A new span is empty. */
bool ag_film_add_span(ag_film *film, uint32_t first);
bool ag_film_add_setting(ag_film *film, const char *name, const char *value);

const char *ag_film_setting(const ag_film *film, const char *name); /* NULL if there is none. */

/* Changes the plane's unit to 2^exponent, if that is larger. */
void ag_film_coarsen(ag_film *film, ag_plane_kind kind, int32_t exponent);

static inline size_t ag_plane_size(const ag_film *film, ag_plane_kind kind) {
    return (size_t)ag_tiling_pixels(&film->tiling) * film->planes[kind].per_pixel;
}

static inline ag_sum *ag_plane_at(const ag_plane *plane, uint32_t pixel) {
    return plane->sums + (size_t)pixel * plane->per_pixel;
}

static inline void ag_film_lock(const ag_film *film, uint32_t tile) {
    pthread_mutex_lock(&film->locks[tile % AG_FILM_LOCKS]);
}

static inline void ag_film_unlock(const ag_film *film, uint32_t tile) {
    pthread_mutex_unlock(&film->locks[tile % AG_FILM_LOCKS]);
}

typedef struct ag_sample_census {
    uint64_t total;        /* Of all pixels. */
    uint32_t fewest, most; /* Of one. */
} ag_sample_census;

ag_sample_census ag_film_census(const ag_film *film);
ag_sample_census ag_span_census(const ag_film *film, const ag_sample_span *span);

void ag_tally_add(ag_tally *total, const ag_tally *more);

#endif
