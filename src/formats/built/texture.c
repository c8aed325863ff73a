/* Textures, from files and from arrays. A material makes a view of one for each input that uses it. */
#include "formats/built/items.h"
#include "image/codecs/image_file.h"

#include <float.h>
#include <stdlib.h>

static bool check_source(const ag_texture_spec *spec, ag_error *err) {
    if ((spec->file != NULL) == (spec->texels != NULL))
        return ag_fail(err, NULL, "it needs either `file` or `texels`");
    if (spec->file)
        return (spec->width == 0 && spec->height == 0 && spec->channels == 0 && spec->type == 0) ||
               ag_fail(err, NULL, "a file gives its own size, channels and type");
    if (spec->channels < 1 || spec->channels > AG_RGBA)
        return ag_fail(err, NULL, "it has %u channels, not 1 to 4", spec->channels);
    if ((unsigned)spec->type > AG_TEXELS_UINT16)
        return ag_fail(err, NULL, "`type` is no ag_texel_type");
    return spec->type != AG_TEXELS_FLOAT32 || spec->encoding != AG_TEXELS_SRGB ||
           ag_fail(err, NULL, "floats are linear, and cannot be sRGB");
}

static bool read_view(const ag_texture_spec *spec, ag_texture_view *view, ag_error *err) {
    static const ag_wrap WRAPS[] = {[AG_TEXTURE_REPEAT] = AG_WRAP_REPEAT,
                                    [AG_TEXTURE_CLAMP] = AG_WRAP_CLAMP,
                                    [AG_TEXTURE_MIRROR] = AG_WRAP_MIRROR};
    if ((unsigned)spec->encoding > AG_TEXELS_SRGB)
        return ag_fail(err, NULL, "`encoding` is no ag_texel_encoding");
    if ((unsigned)spec->wrap_u >= AG_COUNT_OF(WRAPS) || (unsigned)spec->wrap_v >= AG_COUNT_OF(WRAPS))
        return ag_fail(err, NULL, "`wrap_u` or `wrap_v` is no ag_texture_wrap");
    *view = ag_plain_view();
    view->wrap_u = WRAPS[spec->wrap_u];
    view->wrap_v = WRAPS[spec->wrap_v];
    view->nearest = spec->nearest;
    for (int i = 0; spec->transform && i < 6; i++) {
        view->transform[i / 3][i % 3] = (float)spec->transform[i];
        if (!isfinite(view->transform[i / 3][i % 3]))
            return ag_fail(err, NULL, "`transform` is not finite");
    }
    return true;
}

/* A file's texels are repaired, but a program can mend its own. */
static bool check_floats(const ag_raster *raster, ag_error *err) {
    const float *samples = raster->samples;
    const size_t row = ag_raster_row_samples(raster);
    for (size_t i = 0; i < row * raster->height; i++)
        if (!(samples[i] >= 0.0f && samples[i] <= FLT_MAX))
            return ag_fail(err, NULL,
                           "the texel in row %zu, column %zu has %g; it must be finite and at least 0",
                           i / row, i % row / raster->channels, (double)samples[i]);
    return true;
}

static bool copy_texels(const ag_texture_spec *spec, ag_raster *raster, ag_error *err) {
    static const ag_sample_type TYPES[] = {[AG_TEXELS_FLOAT32] = AG_SAMPLE_FLOAT,
                                           [AG_TEXELS_UINT8] = AG_SAMPLE_U8,
                                           [AG_TEXELS_UINT16] = AG_SAMPLE_U16};
    *raster = (ag_raster){spec->width, spec->height, .layers = 1, spec->channels, TYPES[spec->type]};
    if (!ag_raster_allocate(raster, NULL, err))
        return false;
    memcpy(raster->samples, spec->texels,
           ag_raster_row_samples(raster) * raster->height * ag_sample_bytes(raster->type));
    return raster->type != AG_SAMPLE_FLOAT || check_floats(raster, err);
}

/* It is read anew each time: the program may have written it since. */
static bool read_file(const ag_scene_builder *builder, const char *path, ag_raster *raster, ag_error *err) {
    return ag_raster_read(path, (ag_decoding){.notes = &builder->notes}, raster, err) &&
           (raster->layers == 1 || ag_fail(err, path, "this is a cube map, not one image"));
}

static bool add_texture(ag_scene_builder *builder, const void *given, ag_error *err) {
    const ag_texture_spec *spec = given;
    ag_built_texture item = {.encoding = spec->encoding, .has_transform = spec->transform != NULL};
    ag_raster raster = {0};
    const bool is_added =
        check_source(spec, err) && read_view(spec, &item.view, err) &&
        (spec->file ? read_file(builder, spec->file, &raster, err) : copy_texels(spec, &raster, err)) &&
        ag_picture_from_raster(&raster, false, spec->file, &builder->notes, &item.picture, err) &&
        (!spec->file || ag_built_remember_file(builder, spec->file, err)) &&
        (AG_LIST_APPEND(builder->textures, item) || ag_fail_out_of_memory(err, NULL));
    free(raster.samples);
    if (!is_added)
        ag_picture_free(&item.picture);
    return is_added;
}

ag_id ag_scene_builder_add_texture(ag_scene_builder *builder, const ag_texture_spec *texture, ag_error *err) {
    ag_texture_spec spec;
    return ag_built_add(builder, AG_BUILT_TEXTURE, texture, &spec, sizeof spec, add_texture, err);
}
