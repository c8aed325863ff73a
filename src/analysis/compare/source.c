#include "analysis/compare/source.h"

#include "base/number.h"
#include "base/sized.h"
#include "film/channels.h"
#include "film/output.h"
#include "image/codecs/image_file.h"

static bool add_layer(ag_image *image, const char *layer, const float *rgb) {
    ag_rgb_planes planes;
    if (!ag_image_add_rgb(image, layer, &planes))
        return false;
    for (size_t pixel = 0; pixel < ag_image_pixel_count(image); pixel++)
        ag_planes_set(planes, pixel, (ag_rgb){rgb[3 * pixel], rgb[3 * pixel + 1], rgb[3 * pixel + 2]});
    return true;
}

static bool add_count(ag_image *image, const char *attribute, uint32_t count) {
    return count == 0 || ag_image_set_attribute(image, attribute, ag_format_digits(count, 12).text);
}

static bool copy_arrays(const ag_image_source *source, const char *name, ag_image *out, ag_error *err) {
    if (!ag_image_check_size(source->width, source->height, name, err))
        return false;
    if (source->variance && (source->batches == 1 || source->samples_per_pixel == 1))
        return ag_fail(err, name, "a variance takes at least 2 batches and 2 samples per pixel");
    *out = (ag_image){.width = source->width, .height = source->height};
    return (add_layer(out, NULL, source->rgb) &&
            (!source->variance || add_layer(out, "variance", source->variance)) &&
            add_count(out, "argali.batches", source->batches) &&
            add_count(out, "argali.samples_per_pixel", source->samples_per_pixel)) ||
           ag_fail_out_of_memory(err, name);
}

bool ag_image_from_source(const ag_image_source *given, const char **name, ag_image *out, ag_error *err) {
    ag_image_source source;
    if (!ag_sized_read(&source, sizeof source, given, err))
        return false;
    if ((source.file != NULL) + (source.film != NULL) + (source.rgb != NULL) != 1)
        return ag_fail(err, *name, "needs exactly one of `file`, `film` and `rgb`");
    if (source.rgb)
        return copy_arrays(&source, *name, out, err);
    if (source.variance)
        return ag_fail(err, *name, "`variance` goes with `rgb`; a file or a film has its own");
    if (source.film)
        return ag_film_develop_with_header(source.film, AG_AOV_VARIANCE | AG_DENOISED_LAYER, out) ||
               ag_fail_out_of_memory(err, *name);
    *name = source.file;
    return ag_image_read(source.file, NULL, out, err);
}
