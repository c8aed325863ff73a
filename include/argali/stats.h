/* What a render did and what it cost. */
#ifndef ARGALI_STATS_H
#define ARGALI_STATS_H

#include <argali/render.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum ag_technique { /* What a render used, beside plain paths from the camera. */
                            AG_TECHNIQUE_GUIDING = 1,
                            AG_TECHNIQUE_LIGHT_PATHS = 2,
                            AG_TECHNIQUE_CONNECTIONS = 4,
                            AG_TECHNIQUE_MERGING = 8
} ag_technique;

AG_API const char *ag_technique_name(uint32_t technique); /* NULL unless it is one ag_technique. */

AG_API uint32_t ag_render_techniques(const ag_render *render); /* A sum of them: for "auto", its choice. */

typedef struct ag_stats { /* Counts and render_seconds include what was resumed or merged. */
    size_t size;
    uint32_t frames; /* 1, until ag_stats_add. */
    uint32_t width, height;
    uint32_t threads, lanes, processes;                    /* 0 for a film alone. */
    uint64_t samples, resumed_samples, non_finite_samples; /* Of all pixels. */
    uint32_t min_samples_per_pixel, max_samples_per_pixel;
    double error;               /* Relative. Negative without batches. */
    uint64_t peak_memory_bytes; /* Of this process. */
    double load_seconds, build_seconds, render_seconds;
    uint64_t camera_rays, camera_hits, reflection_rays, refraction_rays, shadow_rays, emitted_rays;
    uint64_t total_rays;
    uint32_t techniques; /* A sum of ag_technique. */
    bool is_biased;      /* By merging. A clamp, a depth limit and adaptive sampling do not count. */
    uint8_t reserved[3];
    double missing_light; /* The share that a warning gave; 0 if there was none, and negative if unchecked. */
    uint32_t has_max_depth, max_depth; /* 1 and the most scattering events of a path, or 0 and 0. */
} ag_stats;

/* Both fill *stats up to its `size`. Not while ag_render_run is running. */
AG_API void ag_render_stats(const ag_render *render, ag_stats *stats);
AG_API void ag_film_stats(const ag_film *film, ag_stats *stats);

/* Adds a frame of a sequence to a total that started as zeros. The error and the missing light are the
 * largest. */
AG_API void ag_stats_add(ag_stats *total, const ag_stats *frame);

AG_API bool ag_stats_write(const ag_stats *stats, const char *path, ag_error *err); /* As JSON. */

#ifdef __cplusplus
}
#endif

#endif
