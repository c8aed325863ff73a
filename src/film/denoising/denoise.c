/* From a film's picture and guides to its denoised picture. */
#include "film/channels.h"
#include "film/denoising/denoiser.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

bool ag_film_has_denoising_guides(const ag_film *film) {
    return film->denoising.guides != NULL;
}

/* The library chooses an exposure, but takes radiance below a fixed level for black. So it gets a picture
 * whose mean is near 1: the film's, times 2 to this power. */
static int normalising_exponent(const float *rgba, size_t pixels) {
    double sum = 0.0;
    for (size_t i = 0; i < 3 * pixels; i++)
        sum += fmaxf(rgba[i / 3 * 4 + i % 3], 0.0f);
    return sum > 0.0 ? -ilogb(sum / (3.0 * (double)pixels)) : 0;
}

static void fill_images(const ag_film *film, const float *rgba, int exponent,
                        const ag_denoiser_images *images) {
    for (size_t pixel = 0; pixel < ag_tiling_pixels(&film->tiling); pixel++)
        for (size_t c = 0; c < 3; c++) {
            const ag_denoising_guide *guide = &film->denoising.guides[pixel];
            images->color[3 * pixel + c] = ldexpf(fmaxf(rgba[4 * pixel + c], 0.0f), exponent);
            images->albedo[3 * pixel + c] = fmaxf((float)guide->albedo[c] / AG_DENOISING_GUIDE_ONE, 0.0f);
            images->normal[3 * pixel + c] = fmaxf((float)guide->normal[c] / AG_DENOISING_GUIDE_ONE, -1.0f);
        }
}

/* No light may seep into pixels that are wholly transparent. */
static bool finish_picture(float *color, const float *rgba, size_t pixels, int exponent, ag_error *err) {
    for (size_t i = 0; i < 3 * pixels; i++) {
        if (!isfinite(color[i]))
            return ag_fail(err, NULL, "denoising failed: its result is not finite");
        color[i] = rgba[i / 3 * 4 + 3] > 0.0f ? fminf(ldexpf(color[i], -exponent), FLT_MAX) : 0.0f;
    }
    return true;
}

bool ag_film_denoise(ag_film *film, ag_denoiser *denoiser, ag_progress_callback *callback, void *user,
                     ag_error *err) {
    if (!film->denoising.guides)
        return ag_fail(err, NULL, "the film has no guides for the denoiser");
    const size_t pixels = ag_tiling_pixels(&film->tiling);
    float *rgba = malloc(4 * pixels * sizeof(float));
    const uint64_t samples = ag_film_sample_counts(film).total;
    const ag_denoiser_images images = {.width = film->layout.width,
                                       .height = film->layout.height,
                                       .color = malloc(3 * pixels * sizeof(float)),
                                       .albedo = malloc(3 * pixels * sizeof(float)),
                                       .normal = malloc(3 * pixels * sizeof(float)),
                                       .has_clean_guides = film->denoising.guide_samples * pixels >=
                                                           AG_CLEAN_GUIDE_RATIO * samples};
    bool done = rgba && images.color && images.albedo && images.normal;
    if (done) {
        ag_film_read(film, rgba);
        const int exponent = normalising_exponent(rgba, pixels);
        fill_images(film, rgba, exponent, &images);
        done = ag_denoiser_run(denoiser, &images, callback, user, err) &&
               finish_picture(images.color, rgba, pixels, exponent, err);
    } else {
        ag_fail_out_of_memory(err, NULL);
    }
    free(rgba);
    free(images.albedo);
    free(images.normal);
    free(done ? film->denoising.picture : images.color);
    if (!done)
        return false;
    film->denoising.picture = images.color;
    film->denoising.picture_samples = samples;
    snprintf(film->denoising.denoiser, sizeof film->denoising.denoiser, "%s", ag_denoiser_name(denoiser));
    return true;
}
