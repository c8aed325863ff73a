/* The inside of a film: sums for each pixel, and which samples are in them. */
#ifndef AG_FILM_FILM_H
#define AG_FILM_FILM_H

#include "base/error.h"
#include "base/memory.h"
#include "film/aov_kinds.h"
#include "film/spread.h"

#include <argali/render.h>
#include <pthread.h>

enum {
    AG_MAX_BATCHES = 64,
    AG_MAX_SETTINGS = 64,
    AG_FILM_LOCKS = 256, /* Tile i is guarded by lock i % AG_FILM_LOCKS. */
    AG_REPORTED_FAULTS = 8
};

typedef struct ag_film_layout {
    uint32_t width, height;
    uint32_t batches;         /* Sample i goes into batch i % batches. */
    uint32_t aovs;            /* A sum of ag_aov. */
    uint32_t strategy_length; /* 0 without AG_AOV_STRATEGIES. */
    bool alpha, splats;
    bool merges;         /* Contributions may be merges, which then get strategy layers of their own. */
    bool compact;        /* The planes hold the total of the batches, and an ag_spread the rest. */
    bool display_values; /* The pixels need no transfer function. */
} ag_film_layout;

#define AG_NUMBER_AOV(NAME, name) AG_PLANE_##NAME,
typedef enum ag_plane_kind {
    AG_AOV_KINDS(AG_NUMBER_AOV) /* One for each AOV; some are always empty. */
    AG_PLANE_CAMERA,            /* A colour for each batch, or one for all in a compact film. */
    AG_PLANE_SPLATS, /* The same. Any pixel's samples add to it, so it is divided by the mean count. */
    AG_PLANE_COVERAGE,
    AG_PLANE_MERGES, /* The strategies' second plane. */
    AG_PLANE_COUNT
} ag_plane_kind;

enum { AG_AOV_COUNT = AG_PLANE_CAMERA, AG_ALL_AOVS = (1 << AG_AOV_COUNT) - 1 };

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

typedef struct ag_counters {
    ag_ray_counts rays;
    uint64_t non_finite;
    uint32_t fault_count;
    ag_fault faults[AG_REPORTED_FAULTS]; /* Some that have not been reported yet. */
} ag_counters;

typedef struct ag_setting {
    const char *name, *value;
} ag_setting;

enum {
    AG_DENOISING_GUIDE_ONE = INT16_MAX,
    AG_CLEAN_GUIDE_RATIO = 4 /* With this many times the picture's samples, they count as free of noise. */
};

typedef struct ag_denoising_guide { /* A pixel's means, times AG_DENOISING_GUIDE_ONE. */
    int16_t albedo[3], normal[3];
} ag_denoising_guide;

typedef struct ag_denoising {   /* No sum depends on it. Each array is NULL until it is made. */
    ag_denoising_guide *guides; /* Of samples of their own. */
    uint32_t guide_samples;     /* Per pixel. */
    float *picture;             /* RGB. Read it through ag_film_denoised. */
    uint64_t picture_samples;   /* The film's total when it was denoised. */
    char denoiser[64];          /* Its name and version. */
} ag_denoising;

struct ag_film {
    ag_film_layout layout;
    ag_tiling tiling;
    ag_plane planes[AG_PLANE_COUNT];
    ag_spread spread;      /* Of a compact film. */
    ag_sample_span *spans; /* Ascending and apart. Only a merged film has more than one. */
    size_t span_count, span_capacity;

    ag_setting settings[AG_MAX_SETTINGS]; /* What the samples depend on. Films add up if these agree. */
    uint32_t setting_count;
    uint32_t revision;        /* Of the estimator that traces into it; 0 if none does. */
    uint32_t planned_samples; /* Per pixel, of the render that this is a part of. 0: no set number. */

    /* The round in progress: the count that each tile is to reach, and the mean that they aim at. */
    uint32_t *goals;
    uint32_t goal_mean;

    ag_counters counters;
    double seconds;
    void *cache; /* NULL if there is none. */
    size_t cache_size;
    ag_denoising denoising;
    pthread_mutex_t *locks;
    ag_arena arena;
};

uint32_t ag_plane_sums_per_pixel(const ag_film_layout *layout, ag_plane_kind kind);

/* With no span, and no room for sums yet. The layout must be valid. NULL when memory runs out. */
ag_film *ag_film_create(const ag_film_layout *layout);
bool ag_film_allocate_sums(ag_film *film, ag_error *err); /* It makes a large film compact. */
void ag_film_clear(ag_film *film);                        /* Takes out every sample. */

/* These fail only when memory runs out. A new span is empty. A setting replaces one of its name. */
bool ag_film_add_span(ag_film *film, uint32_t first);
bool ag_film_add_setting(ag_film *film, const char *name, const char *value);

const char *ag_film_setting(const ag_film *film, const char *name); /* NULL if there is none. */

/* An integrator's frozen state, which checkpoints keep so that it need not be made again. It is copied, and
 * a size of 0 removes it. False when memory runs out. Readers must check the bytes: they come from a file. */
bool ag_film_set_cache(ag_film *film, const void *bytes, size_t size);
const void *ag_film_cache(const ag_film *film, size_t *size); /* NULL if there is none. */

bool ag_film_make_room_for_guides(ag_film *film);   /* False when memory runs out. */
const float *ag_film_denoised(const ag_film *film); /* NULL unless the film was denoised as it is now. */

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

typedef struct ag_sample_counts {
    uint64_t total;        /* Of all pixels. */
    uint32_t fewest, most; /* Of one. */
} ag_sample_counts;

ag_sample_counts ag_film_sample_counts(const ag_film *film);
ag_sample_counts ag_span_sample_counts(const ag_film *film, const ag_sample_span *span);

void ag_counters_add(ag_counters *total, const ag_counters *more);

#endif
