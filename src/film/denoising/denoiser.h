/* Open Image Denoise's CPU device, and its filter for ray-traced pictures. */
#ifndef AG_FILM_DENOISING_DENOISER_H
#define AG_FILM_DENOISING_DENOISER_H

#include "base/error.h"

#include <argali/denoise.h>

typedef struct ag_denoiser_images { /* Each is width x height x 3. */
    uint32_t width, height;
    float *color; /* The result replaces it. */
    float *albedo, *normal;
    bool has_clean_guides; /* Whatever those two show is detail, and no noise. */
} ag_denoiser_images;

bool ag_denoiser_run(ag_denoiser *denoiser, const ag_denoiser_images *images, ag_progress_callback *callback,
                     void *user, ag_error *err);

const char *ag_denoiser_name(const ag_denoiser *denoiser); /* With its version. */

#endif
