/* Denoising, by Intel's Open Image Denoise 2. That library is optional, and is loaded when it is wanted. */
#ifndef ARGALI_DENOISE_H
#define ARGALI_DENOISE_H

#include <argali/render.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ag_denoiser ag_denoiser; /* For one thread at a time. */

typedef struct ag_denoiser_options {
    size_t size;
    /* The library's file. NULL: that which the variable ARGALI_OIDN names, or else the system's. */
    const char *library;
    uint32_t threads;  /* 0: the CPUs that this process may use. */
    uint32_t reserved; /* 0. */
} ag_denoiser_options;

/* Call it before rendering: it fails, saying how to get the library, unless that is there and works.
 * `options` may be NULL. */
AG_API ag_denoiser *ag_denoiser_create(const ag_denoiser_options *options, ag_error *err);
AG_API void ag_denoiser_free(ag_denoiser *denoiser); /* Accepts NULL. */

/* After ag_render_run, gives the film the albedo and normals that guide the denoiser, and returns it. The
 * render still owns it. Checkpoints keep the guides. If `callback` cancels, they just have fewer samples; it
 * may be NULL. */
AG_API ag_film *ag_render_add_denoising_guides(ag_render *render, ag_progress_callback *callback, void *user,
                                               ag_error *err);

/* Gives a film that has guides the channels "denoised.R", ".G" and ".B", until it gets another sample. EXR
 * files get them as a layer, and PNG and JPEG files as their picture. All else stays raw. No other thread may
 * use the film meanwhile. `callback` may be NULL; cancelling is a failure, and a failure changes nothing. */
AG_API bool ag_film_denoise(ag_film *film, ag_denoiser *denoiser, ag_progress_callback *callback, void *user,
                            ag_error *err);

AG_API bool ag_film_has_denoising_guides(const ag_film *film);

#ifdef __cplusplus
}
#endif

#endif
