/* Reading two images and reaching a verdict on their difference. */
#include "analysis/compare/overlap.h"
#include "analysis/compare/pair.h"
#include "analysis/compare/source.h"
#include "base/number.h"
#include "base/sized.h"
#include "image/codecs/image_file.h"

#include <stdlib.h>
#include <string.h>

static const double DEFAULT_TOLERANCE = 1e-3; /* Above the rounding error of half floats. */

static double number_in_header(const ag_image *image, const char *name, double otherwise) {
    const char *text = ag_image_attribute(image, name);
    if (text)
        ag_parse_double(text, strlen(text), &otherwise);
    return otherwise;
}

/* "off" and "unlimited" are no numbers. */
static double limit_in_header(const ag_image *image, const char *name) {
    return ag_image_attribute(image, name) ? number_in_header(image, name, INFINITY) : NAN;
}

static bool find_picture(const ag_image *image, const char *path, bool denoised, ag_rgb_planes *out,
                         ag_error *err) {
    if (!denoised)
        return ag_image_picture(image, path, out, err);
    return ag_image_rgb(image, "denoised", out) || ag_fail(err, path, "has no layer \"denoised\"");
}

static bool read_estimate(const char *path, bool denoised, bool ignore_variance, const ag_image *image,
                          ag_estimate *out, ag_error *err) {
    ag_rgb_planes color, variance;
    if (!find_picture(image, path, denoised, &color, err))
        return false;
    /* A variance comes from the spread of the batches that have a sample. Other programs do not say how many.
     */
    const double batches = number_in_header(image, "argali.batches", 16.0);
    const double samples = number_in_header(image, "argali.samples_per_pixel", batches);
    const double freedom = fmin(batches, samples) - 1.0;
    if (ignore_variance || freedom < 1.0 || !ag_image_rgb(image, "variance", &variance))
        variance = (ag_rgb_planes){0};
    *out = (ag_estimate){.value = {color.r, color.g, color.b},
                         .variance = {variance.r, variance.g, variance.b},
                         .degrees_of_freedom = freedom,
                         .samples = samples,
                         .clamp = limit_in_header(image, "argali.clamp"),
                         .max_depth = limit_in_header(image, "argali.max_depth"),
                         .merges_photons = ag_merges_photons(image)};
    return true;
}

static ag_verdict verdict_on_finite_pixels(const ag_comparison *result) {
    if (result->largest_difference == 0.0)
        return AG_VERDICT_IDENTICAL;
    if (result->region_count > 0)
        return AG_VERDICT_BIAS;
    if (result->image_has_variance || result->reference_has_variance)
        return result->doubtful_region_count > 0 ? AG_VERDICT_INCONCLUSIVE : AG_VERDICT_NOISE;
    return result->relative_error <= result->tolerance ? AG_VERDICT_CLOSE : AG_VERDICT_DIFFERENT;
}

/* Frees the picture. */
static bool write_picture(bool drawn, ag_image *picture, const char *path, ag_error *err) {
    const bool done = drawn ? ag_image_write(path, picture, (ag_tonemap){.curve = AG_TONE_RAW}, err)
                            : ag_fail_out_of_memory(err, path);
    ag_image_free(picture);
    return done;
}

static bool write_pictures(const ag_pair *pair, double floor, const ag_comparison *result,
                           const ag_compare_options *options, ag_error *err) {
    const char *differences = options->picture, *flip = options->flip_picture;
    ag_image picture;
    return (!differences ||
            write_picture(ag_draw_differences(pair, floor, result, &picture), &picture, differences, err)) &&
           (!flip || write_picture(ag_draw_flip(result, ag_image_is_for_display(flip), &picture), &picture,
                                   flip, err));
}

static bool judge(const ag_pair *pair, const ag_compare_options *options, ag_comparison *result,
                  ag_error *err) {
    *result = (ag_comparison){.width = pair->width,
                              .height = pair->height,
                              .tolerance = options->has_tolerance ? options->tolerance : DEFAULT_TOLERANCE,
                              .image_has_variance = pair->image.variance[0] != NULL,
                              .reference_has_variance = pair->reference.variance[0] != NULL};
    const double floor = ag_pair_floor(pair);
    const bool non_finite_match = ag_measure_differences(pair, floor, result);
    if ((result->image_has_variance || result->reference_has_variance) && !ag_find_bias(pair, result))
        return ag_fail_out_of_memory(err, NULL);
    if (!ag_measure_flip(pair, options->threads, result))
        return ag_fail_out_of_memory(err, NULL);
    result->verdict = non_finite_match ? verdict_on_finite_pixels(result) : AG_VERDICT_DIFFERENT;
    result->agree = result->verdict != AG_VERDICT_DIFFERENT && result->verdict != AG_VERDICT_BIAS;
    return write_pictures(pair, floor, result, options, err);
}

static bool name_biased_methods(const ag_image *image, bool denoised, const ag_image *reference,
                                ag_comparison *result, ag_error *err) {
    return (ag_list_biased_methods(image, denoised, &result->image_biased_methods,
                                   &result->image_biased_method_count) &&
            ag_list_biased_methods(reference, false, &result->reference_biased_methods,
                                   &result->reference_biased_method_count)) ||
           ag_fail_out_of_memory(err, NULL);
}

static bool compare_sources(const ag_image_source *image_source, const ag_image_source *reference_source,
                            const ag_compare_options *options, ag_comparison *result, ag_error *err) {
    ag_image image = {0}, reference = {0};
    ag_pair pair = {0};
    ag_rectangle crop = {0};
    const char *image_name = "the image", *reference_name = "the reference";
    /* A denoised picture's error is no noise, and no variance describes it. */
    const bool ignore_variance = options->ignore_variance || options->denoised;
    bool done = ag_image_from_source(image_source, &image_name, &image, err) &&
                ag_image_from_source(reference_source, &reference_name, &reference, err);
    pair.holds_radiance = !image.has_integers || !reference.has_integers;
    done = done && ag_match_windows(&image, image_name, &reference, reference_name, &crop, err) &&
           read_estimate(image_name, options->denoised, ignore_variance, &image, &pair.image, err) &&
           read_estimate(reference_name, false, ignore_variance, &reference, &pair.reference, err);
    pair.width = image.width;
    pair.height = image.height;
    pair.same_estimator =
        pair.image.variance[0] && pair.reference.variance[0] && ag_same_estimator(&image, &reference);
    done = done && judge(&pair, options, result, err) &&
           name_biased_methods(&image, options->denoised, &reference, result, err);
    result->crop = crop;
    ag_image_free(&image);
    ag_image_free(&reference);
    return done;
}

static bool check_options(const ag_compare_options *options, ag_error *err) {
    if (options->has_tolerance && !(options->tolerance >= 0.0))
        return ag_fail(err, NULL, "the tolerance must be 0 or more, not %g", options->tolerance);
    return AG_CHECK_RESERVED(options, err) &&
           (!options->picture || ag_image_check_writable(options->picture, err)) &&
           (!options->flip_picture || ag_image_check_writable(options->flip_picture, err));
}

ag_comparison *ag_compare_sources(const ag_image_source *image, const ag_image_source *reference,
                                  const ag_compare_options *options, ag_error *err) {
    ag_compare_options known;
    if (!ag_sized_read(&known, sizeof known, options, err) || !check_options(&known, err))
        return NULL;
    ag_comparison *result = calloc(1, sizeof *result);
    if (!result)
        ag_fail_out_of_memory(err, NULL);
    else if (compare_sources(image, reference, &known, result, err))
        return result;
    ag_comparison_free(result);
    return NULL;
}

ag_comparison *ag_compare(const char *image, const char *reference, const ag_compare_options *options,
                          ag_error *err) {
    return ag_compare_sources(&(ag_image_source){.size = sizeof(ag_image_source), .file = image},
                              &(ag_image_source){.size = sizeof(ag_image_source), .file = reference}, options,
                              err);
}

void ag_comparison_free(ag_comparison *comparison) {
    if (!comparison)
        return;
    free(comparison->regions);
    free(comparison->doubtful_regions);
    free(comparison->image_biased_methods);
    free(comparison->reference_biased_methods);
    free(comparison->flip_map);
    free(comparison);
}
