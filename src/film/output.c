#include "film/output.h"

#include "base/number.h"
#include "base/sized.h"
#include "base/threads.h"
#include "film/channels.h"
#include "film/estimate.h"
#include "image/codecs/image_file.h"

#include <argali/version.h>

static bool read_tone(const ag_tone_options *given, ag_tone_curve fallback, ag_tonemap *out, ag_error *err) {
    enum { MAX_STOPS = 120 };
    ag_tone_options options;
    if (!ag_sized_read(&options, sizeof options, given, err) || !AG_CHECK_RESERVED(&options, err))
        return false;
    *out = (ag_tonemap){fallback, options.exposure};
    if (!(fabsf(options.exposure) <= MAX_STOPS))
        return ag_fail(err, NULL, "the exposure must be from -%d to %d stops", MAX_STOPS, MAX_STOPS);
    return !options.curve || ag_tone_curve_named(options.curve, &out->curve, err);
}

bool ag_tone_options_check(const ag_tone_options *options, ag_error *err) {
    return read_tone(options, AG_TONE_CLAMP, &(ag_tonemap){0}, err);
}

bool ag_film_tonemap(const ag_film *film, const ag_tone_options *options, ag_tonemap *out, ag_error *err) {
    return read_tone(options, film->layout.display_values ? AG_TONE_RAW : AG_TONE_CLAMP, out, err);
}

static bool set_attribute(ag_image *image, const char *name, const char *value) {
    char full_name[64];
    snprintf(full_name, sizeof full_name, "argali.%s", name);
    return ag_image_set_attribute(image, full_name, value);
}

static bool add_attributes(const ag_film *film, ag_image *image) {
    for (uint32_t i = 0; i < film->setting_count; i++)
        if (!set_attribute(image, film->settings[i].name, film->settings[i].value))
            return false;
    const double samples = (double)ag_film_sample_counts(film).total / ag_tiling_pixels(&film->tiling);
    const double error = ag_film_error(film, ag_usable_cpu_count(), NULL);
    return ag_image_set_attribute(image, "software", "Argali " AG_VERSION) &&
           set_attribute(image, "version", AG_VERSION) &&
           set_attribute(image, "samples_per_pixel", ag_format_digits(samples, 12).text) &&
           set_attribute(image, "render_seconds", ag_format_digits(film->seconds, 6).text) &&
           (!ag_film_denoised(film) || set_attribute(image, "denoiser", film->denoising.denoiser)) &&
           (error < 0.0 || set_attribute(image, "relative_error", ag_format_digits(error, 4).text));
}

bool ag_film_develop_with_header(const ag_film *film, uint32_t aovs, ag_image *image) {
    return ag_film_develop(film, aovs, image) && add_attributes(film, image);
}

static bool develop_for(const ag_film *film, const char *path, ag_image *image, ag_error *err) {
    return (ag_path_has_extension(path, ".exr")
                ? ag_film_develop_with_header(film, AG_ALL_LAYERS, image)
                : ag_film_develop(film, ag_image_is_for_display(path) ? AG_DENOISED_PICTURE : 0, image)) ||
           ag_fail_out_of_memory(err, path);
}

bool ag_film_write(const ag_film *film, const char *path, const ag_tone_options *tone, ag_error *err) {
    ag_tonemap tonemap;
    ag_image image = {0};
    const bool written = ag_film_tonemap(film, tone, &tonemap, err) && develop_for(film, path, &image, err) &&
                         ag_image_write(path, &image, tonemap, err);
    ag_image_free(&image);
    return written;
}

void *ag_film_encode(const ag_film *film, const char *name, const ag_tone_options *tone, size_t *size,
                     ag_error *err) {
    ag_tonemap tonemap;
    ag_image image = {0};
    ag_bytes bytes = {0};
    if (ag_film_tonemap(film, tone, &tonemap, err) && develop_for(film, name, &image, err))
        ag_image_encode(name, &image, tonemap, &bytes, err);
    ag_image_free(&image);
    *size = bytes.size;
    return bytes.data;
}

bool ag_check_file_output(const char *path, ag_error *err) {
    return ag_file_check_writable(path, err);
}

bool ag_check_image_output(const char *path, ag_error *err) {
    return ag_image_check_writable(path, err);
}
