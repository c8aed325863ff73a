/* A comparison as text or JSON. */
#include "analysis/compare/pair.h"
#include "base/io/json_writer.h"
#include "base/io/memory_stream.h"
#include "base/number.h"

#include <inttypes.h>

enum { REGIONS_IN_TEXT = 5, REGIONS_IN_JSON = 100 };

static const char *const VERDICTS[] = {
    [AG_VERDICT_IDENTICAL] = "identical", [AG_VERDICT_CLOSE] = "close",
    [AG_VERDICT_DIFFERENT] = "different", [AG_VERDICT_NOISE] = "noise",
    [AG_VERDICT_BIAS] = "bias",           [AG_VERDICT_INCONCLUSIVE] = "inconclusive"};
static const char *const CHANNELS[AG_COLOR_CHANNELS] = {"R", "G", "B"};

static bool has_variance(const ag_comparison *result) {
    return result->image_has_variance || result->reference_has_variance;
}

static double covered_fraction(const ag_comparison *result, const ag_biased_region *regions, size_t count) {
    double pixels = 0.0;
    for (size_t i = 0; i < count; i++)
        pixels += (double)regions[i].width * regions[i].height;
    return pixels / ((double)result->width * result->height);
}

static void write_channels(ag_json_writer *out, const char *key, const double *values) {
    ag_json_begin_array(out, key);
    for (size_t c = 0; c < AG_COLOR_CHANNELS; c++)
        ag_json_write_double(out, NULL, values[c]);
    ag_json_end_array(out);
}

static void write_region(ag_json_writer *out, const ag_biased_region *region) {
    ag_json_begin_object(out, NULL);
    ag_json_write_uint(out, "x", region->x);
    ag_json_write_uint(out, "y", region->y);
    ag_json_write_uint(out, "width", region->width);
    ag_json_write_uint(out, "height", region->height);
    ag_json_write_string(out, "channel", CHANNELS[region->channel]);
    ag_json_write_float(out, "ratio", (float)region->ratio);
    ag_json_write_float(out, "sigma", (float)region->sigma);
    ag_json_end_object(out);
}

static void write_regions(ag_json_writer *out, const char *key, const ag_biased_region *regions,
                          size_t count) {
    ag_json_begin_array(out, key);
    for (size_t i = 0; i < count && i < REGIONS_IN_JSON; i++)
        write_region(out, &regions[i]);
    ag_json_end_array(out);
}

static void write_methods(ag_json_writer *out, const char *key, const ag_biased_method *methods,
                          size_t count) {
    ag_json_begin_array(out, key);
    for (size_t i = 0; i < count; i++) {
        ag_json_begin_object(out, NULL);
        ag_json_write_string(out, "name", methods[i].name);
        ag_json_write_string(out, "value", methods[i].value);
        ag_json_end_object(out);
    }
    ag_json_end_array(out);
}

static void write_crop(ag_json_writer *out, ag_rectangle crop) {
    ag_json_begin_object(out, "crop");
    ag_json_write_uint(out, "x", crop.x);
    ag_json_write_uint(out, "y", crop.y);
    ag_json_write_uint(out, "width", crop.width);
    ag_json_write_uint(out, "height", crop.height);
    ag_json_end_object(out);
}

static void write_flip(ag_json_writer *out, const ag_comparison *result) {
    ag_json_write_double(out, "flip", result->flip);
    ag_json_write_bool(out, "flip_is_hdr", result->flip_is_hdr);
    if (!result->flip_is_hdr)
        return;
    ag_json_write_uint(out, "flip_exposure_count", result->flip_exposure_count);
    ag_json_write_double(out, "flip_first_exposure", result->flip_first_exposure);
    ag_json_write_double(out, "flip_last_exposure", result->flip_last_exposure);
}

static void write_json(const ag_comparison *result, FILE *stream) {
    ag_json_writer out = {.stream = stream, .indented_levels = 2};
    ag_json_begin_object(&out, NULL);
    ag_json_write_bool(&out, "agree", result->agree);
    ag_json_write_string(&out, "verdict", VERDICTS[result->verdict]);
    ag_json_write_uint(&out, "width", result->width);
    ag_json_write_uint(&out, "height", result->height);
    if (result->crop.width > 0)
        write_crop(&out, result->crop);
    ag_json_write_double(&out, "tolerance", result->tolerance);
    ag_json_write_uint(&out, "non_finite_pixels", result->non_finite_pixels);
    ag_json_write_double(&out, "mse", result->mse);
    ag_json_write_double(&out, "relative_mse", result->relative_mse);
    ag_json_write_double(&out, "relative_error", result->relative_error);
    ag_json_write_double(&out, "largest_difference", result->largest_difference);
    write_flip(&out, result);
    write_channels(&out, "mean_ratio", result->mean_ratio);
    ag_json_write_bool(&out, "image_has_variance", result->image_has_variance);
    ag_json_write_bool(&out, "reference_has_variance", result->reference_has_variance);
    write_methods(&out, "image_biased_methods", result->image_biased_methods,
                  result->image_biased_method_count);
    write_methods(&out, "reference_biased_methods", result->reference_biased_methods,
                  result->reference_biased_method_count);
    if (has_variance(result)) {
        write_channels(&out, "mean_ratio_error", result->mean_ratio_error);
        ag_json_write_double(&out, "biased_fraction",
                             covered_fraction(result, result->regions, result->region_count));
        ag_json_write_uint(&out, "region_count", result->region_count);
        write_regions(&out, "regions", result->regions, result->region_count);
        ag_json_write_uint(&out, "doubtful_region_count", result->doubtful_region_count);
        write_regions(&out, "doubtful_regions", result->doubtful_regions, result->doubtful_region_count);
    }
    ag_json_end_object(&out);
}

static void print_regions(const ag_biased_region *regions, size_t count, FILE *stream) {
    for (size_t i = 0; i < count && i < REGIONS_IN_TEXT; i++) {
        const ag_biased_region *region = &regions[i];
        ag_fprintf(stream, "  at %u,%u,%u,%u the ratio of %s is %.5f (%.1f sigma)\n", region->x, region->y,
                   region->width, region->height, CHANNELS[region->channel], region->ratio, region->sigma);
    }
    if (count > REGIONS_IN_TEXT)
        fprintf(stream, "  and in %zu more\n", count - REGIONS_IN_TEXT);
}

static void print_bias(const ag_comparison *result, FILE *stream) {
    ag_fprintf(stream, "noise does not explain %.3g %% of the picture\n",
               100.0 * covered_fraction(result, result->regions, result->region_count));
    print_regions(result->regions, result->region_count, stream);
}

static void print_doubt(const ag_comparison *result, FILE *stream) {
    ag_fprintf(stream, "too few samples to tell bias from rare bright paths in %.3g %% of the picture\n",
               100.0 * covered_fraction(result, result->doubtful_regions, result->doubtful_region_count));
    print_regions(result->doubtful_regions, result->doubtful_region_count, stream);
    fprintf(stream, "  the %s has fireflies and is darker; give it more samples\n",
            result->doubtful_regions[0].ratio < 1.0 ? "image" : "reference");
}

static void print_methods(const char *whose, const ag_biased_method *methods, size_t count, FILE *stream) {
    if (count == 0)
        return;
    fprintf(stream, "the %s was made by a biased method:", whose);
    for (size_t i = 0; i < count; i++) {
        fprintf(stream, "%s %s", i > 0 ? "," : "", methods[i].name);
        if (methods[i].value[0])
            fprintf(stream, " (%s)", methods[i].value);
    }
    fputc('\n', stream);
}

static void write_verdict(const ag_comparison *result, FILE *stream) {
    fprintf(stream, "%s: ", VERDICTS[result->verdict]);
    if (result->verdict == AG_VERDICT_IDENTICAL)
        fputs("every pixel has the same colour\n", stream);
    else if (result->verdict == AG_VERDICT_NOISE)
        fputs("the images differ no more than their noise explains\n", stream);
    else if (result->verdict == AG_VERDICT_BIAS)
        print_bias(result, stream);
    else if (result->verdict == AG_VERDICT_INCONCLUSIVE)
        print_doubt(result, stream);
    else if (!result->agree && (has_variance(result) || result->relative_error <= result->tolerance))
        fputs("they differ in pixels that are not finite\n", stream);
    else
        ag_fprintf(stream, "the relative error is %s the tolerance of %g\n",
                   result->agree ? "within" : "above", result->tolerance);
}

static void write_text(const ag_comparison *result, FILE *stream) {
    const ag_rectangle crop = result->crop;
    if (crop.width > 0)
        fprintf(stream, "only the crop       %u,%u,%u,%u\n", crop.x, crop.y, crop.width, crop.height);
    ag_fprintf(stream, "MSE                 %.4g\n", result->mse);
    ag_fprintf(stream, "relative MSE        %.4g\n", result->relative_mse);
    ag_fprintf(stream, "relative error      %.4g\n", result->relative_error);
    ag_fprintf(stream, "largest difference  %.4g\n", result->largest_difference);
    ag_fprintf(stream, "%s-FLIP            %.4g\n", result->flip_is_hdr ? "HDR" : "LDR", result->flip);
    fputs("mean ratio        ", stream);
    for (size_t c = 0; c < AG_COLOR_CHANNELS; c++) {
        ag_fprintf(stream, "  %s %.5f", CHANNELS[c], result->mean_ratio[c]);
        if (has_variance(result))
            ag_fprintf(stream, " +- %.5f", result->mean_ratio_error[c]);
    }
    fputc('\n', stream);
    if (result->non_finite_pixels > 0)
        fprintf(stream, "non-finite pixels   %" PRIu64 "\n", result->non_finite_pixels);
    print_methods("image", result->image_biased_methods, result->image_biased_method_count, stream);
    print_methods("reference", result->reference_biased_methods, result->reference_biased_method_count,
                  stream);
    write_verdict(result, stream);
}

char *ag_comparison_report(const ag_comparison *comparison, ag_report_style style, ag_error *err) {
    ag_memory_stream report;
    if (!ag_memory_stream_open(&report, err))
        return NULL;
    (style == AG_REPORT_JSON ? write_json : write_text)(comparison, report.stream);
    return ag_memory_stream_close(&report, true, err);
}
