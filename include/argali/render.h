/* Rendering, with progress and cancel. */
#ifndef ARGALI_RENDER_H
#define ARGALI_RENDER_H

#include <argali/cluster.h>
#include <argali/film.h>
#include <argali/scene.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ag_render ag_render;

#define AG_MAX_SAMPLES (UINT32_C(1) << 30) /* Per pixel. */
#define AG_UNLIMITED_DEPTH UINT32_MAX

typedef enum ag_aov { /* Layers beside the picture. */
                      AG_AOV_ALBEDO = 1,
                      AG_AOV_NORMAL = 2,
                      AG_AOV_DEPTH = 4,
                      AG_AOV_VARIANCE = 8, /* Of each pixel's mean. */
                      AG_AOV_SAMPLES = 16,
                      AG_AOV_STRATEGIES = 32
} ag_aov;

/* The name of one ag_aov, as in "albedo". NULL for any other number, so counting up the bits lists them. */
AG_API const char *ag_aov_name(uint32_t aov);

typedef struct ag_rectangle { /* In pixels, from the top left. */
    uint32_t x, y, width, height;
} ag_rectangle;

/* A scene may name its own filter, samples, crop and depth, as a pbrt file does. Each holds unless it is set
 * here, but the scene's samples do not cut a time limit or a target error short. */
typedef struct ag_render_options {
    size_t size;
    const char *integrator; /* "path" (also NULL), "bdpt", "vcm", "auto", "light" or "whitted". */
    const char *filter;     /* "box" (also NULL), "triangle", "gaussian", "blackman-harris" or "mitchell". */
    uint64_t seed;
    uint32_t samples_per_pixel;        /* 0: 64, or no limit if there is a time limit or a target error. */
    uint32_t first_sample, end_sample; /* Only these of them, without the end. 0 and 0: all. */
    ag_rectangle crop;                 /* All 0: the whole frame. */
    bool has_max_depth;
    uint32_t max_depth; /* Scattering events: 0 is emitters only, 1 direct light; or AG_UNLIMITED_DEPTH. */
    float clamp;        /* Scales down a sample whose largest channel is above it. 0: no clamp. */
    bool alpha;         /* The background is transparent and black. */
    uint32_t aovs;      /* A sum of ag_aov. */
    uint32_t strategy_length; /* The most segments of a path in AG_AOV_STRATEGIES. 0: 5. */
    uint32_t batches;      /* Independent sequences, whose spread gives the error. 0: 16 if needed, else 1. */
    double time_limit;     /* Seconds in ag_render_run. Every pixel still gets a sample. 0: none. */
    double target_error;   /* Stop at this relative error. 0: none. */
    bool adaptive;         /* samples_per_pixel is a mean, spent where the error is. This adds bias. */
    double pause_interval; /* Least seconds between pauses; see ag_progress. 0: none. */
    uint32_t threads;      /* 0: the CPUs that this process may use. */
    uint32_t max_lanes;    /* 4 runs the portable code, 8 at most AVX2. 0: the widest that the CPU has. */
    const ag_cluster *cluster; /* Processes to share the work with, or NULL. */
    float merge_radius;        /* At the first sample, in the scene's units. 0: two pixels wide. */
    bool guiding;              /* Camera paths learn where the light is. "auto" may choose this by itself. */
    bool unbiased;             /* Forbids merging. */
    bool advise;               /* A long "path" render gets a note if "auto" would be several times faster. */
    uint8_t reserved;          /* 0. */
} ag_render_options;

/* Finds mistakes before a scene is loaded. It takes the scene to have no settings of its own. */
AG_API bool ag_render_options_check(const ag_render_options *options, ag_error *err);

/* `options` may be NULL. The render copies it and *notes; the scene must outlive the render. */
AG_API ag_render *ag_render_create(const ag_scene *scene, const ag_render_options *options,
                                   const ag_notes *notes, ag_error *err);
AG_API void ag_render_free(ag_render *render); /* Accepts NULL. */

/* Starts from a checkpoint, which must be of the same scene and settings. Call it before ag_render_run. */
AG_API bool ag_render_resume(ag_render *render, const char *path, ag_error *err);

typedef struct ag_progress {  /* Fields may be added at the end. */
    double samples_per_pixel; /* The mean so far. */
    double fraction;          /* From 0 to 1: an estimate, if there is a target error. */
    double seconds;           /* Spent in ag_render_run. */
    double seconds_left;      /* Negative until there is an estimate. */
    double error;             /* Relative, when it was last measured. Negative if it never was. */
    bool paused;              /* No thread is tracing, so the callback may save and write the film. */
} ag_progress;

/* Called about 20 times a second, on the thread that called ag_render_run. Returns false to cancel. */
typedef bool ag_progress_callback(void *user, const ag_progress *progress);

typedef enum ag_outcome {
    AG_OUTCOME_FAILED, /* The film may hold part of a sample, so the render cannot go on. */
    AG_OUTCOME_COMPLETE,
    AG_OUTCOME_TARGET_ERROR,
    AG_OUTCOME_TIME_LIMIT,
    AG_OUTCOME_CANCELLED /* The film is usable. Running again goes on, to the bits of an unbroken run. */
} ag_outcome;

/* Renders on threads of its own, and returns when they have ended. `callback` may be NULL. */
AG_API ag_outcome ag_render_run(ag_render *render, ag_progress_callback *callback, void *user, ag_error *err);

AG_API const ag_film *ag_render_film(const ag_render *render); /* Valid until the render is freed. */

#ifdef __cplusplus
}
#endif

#endif
