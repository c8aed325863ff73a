/* From a film's picture and guides to its denoised picture. */
#include "film/channels.h"
#include "film/denoising/denoiser.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

/* The network sees black beyond its images, which tints and darkens the pixels near their borders. So the
 * picture is mirrored into a margin of this many pixels. */
enum { MARGIN = 16 };

bool ag_film_has_denoising_guides(const ag_film *film) {
    return film->denoising.guides != NULL;
}

static double mean_radiance(const float *rgba, size_t pixels) {
    double sum = 0.0;
    for (size_t i = 0; i < 3 * pixels; i++)
        sum += fmaxf(rgba[i / 3 * 4 + i % 3], 0.0f);
    return sum / (3.0 * (double)pixels);
}

/* The library chooses an exposure, but takes radiance below a fixed level for black. So it gets a picture
 * whose mean is near 1: the film's, times 2 to this power. */
static int normalising_exponent(double mean) {
    return mean > 0.0 ? -ilogb(mean) : 0;
}

/* The film's row or column that a row or column of the denoiser's images shows. */
static size_t mirrored(uint32_t padded, uint32_t size) {
    const uint32_t period = 2 * size, at = (padded + MARGIN * (period - 1)) % period; /* padded - MARGIN */
    return at < size ? at : period - 1 - at;
}

static void fill_images(const ag_film *film, const float *rgba, int exponent,
                        const ag_denoiser_images *images) {
    const uint32_t width = film->layout.width, height = film->layout.height;
    for (uint32_t y = 0; y < images->height; y++)
        for (uint32_t x = 0; x < images->width; x++) {
            const size_t from = mirrored(y, height) * width + mirrored(x, width);
            const size_t to = 3 * ((size_t)y * images->width + x);
            const ag_denoising_guide *guide = &film->denoising.guides[from];
            for (size_t c = 0; c < 3; c++) {
                images->color[to + c] = ldexpf(fmaxf(rgba[4 * from + c], 0.0f), exponent);
                images->albedo[to + c] = fmaxf((float)guide->albedo[c] / AG_DENOISING_GUIDE_ONE, 0.0f);
                images->normal[to + c] = fmaxf((float)guide->normal[c] / AG_DENOISING_GUIDE_ONE, -1.0f);
            }
        }
}

/* Moves the film's pixels to the front of the colour image. No light may seep into those that are wholly
 * transparent, or into a picture that has none. */
static bool finish_picture(const ag_denoiser_images *images, const float *rgba, double mean, ag_error *err) {
    const size_t width = images->width - 2 * MARGIN, pixels = width * (images->height - 2 * MARGIN);
    const int exponent = normalising_exponent(mean);
    for (size_t pixel = 0; pixel < pixels; pixel++) {
        const size_t padded = (pixel / width + MARGIN) * images->width + pixel % width + MARGIN;
        const bool shows = mean > 0.0 && rgba[4 * pixel + 3] > 0.0f;
        for (size_t c = 0; c < 3; c++) {
            const float value = images->color[3 * padded + c];
            if (!isfinite(value))
                return ag_fail(err, NULL, "denoising failed: its result is not finite");
            images->color[3 * pixel + c] = shows ? fminf(ldexpf(value, -exponent), FLT_MAX) : 0.0f;
        }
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
    const uint32_t width = film->layout.width + 2 * MARGIN, height = film->layout.height + 2 * MARGIN;
    const size_t bytes = 3 * sizeof(float) * width * height;
    const ag_denoiser_images images = {.width = width,
                                       .height = height,
                                       .color = malloc(bytes),
                                       .albedo = malloc(bytes),
                                       .normal = malloc(bytes),
                                       .has_clean_guides = film->denoising.guide_samples * pixels >=
                                                           AG_CLEAN_GUIDE_RATIO * samples};
    bool done = rgba && images.color && images.albedo && images.normal;
    if (done) {
        ag_film_read(film, rgba);
        const double mean = mean_radiance(rgba, pixels);
        fill_images(film, rgba, normalising_exponent(mean), &images);
        done = ag_denoiser_run(denoiser, &images, callback, user, err) &&
               finish_picture(&images, rgba, mean, err);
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
