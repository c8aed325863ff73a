#include "image/texture/texture.h"

#include "image/codecs/image_file.h"
#include "image/texture/lookup.h"
#include "image/texture/repair.h"
#include "image/texture/texel.h"

#include <stdlib.h>

enum { CUBE_FACES = 6 };

static ag_rgb texel_at(const ag_texture *texture, size_t index) {
    const ag_texel texel = ag_texel_at(texture, texture->type, texture->channels, index);
    return (ag_rgb){texel[0], texel[1], texel[2]};
}

/* A copy of `shape` with storage of its own, zeroed. */
static ag_texture *allocate(ag_texture shape, const char *file, ag_error *err) {
    ag_texture *texture = malloc(sizeof *texture);
    if (texture) {
        *texture = shape;
        const size_t count = ag_texel_count(&shape) * shape.channels + AG_SPARE_SAMPLES;
        texture->samples = calloc(count, ag_sample_bytes(shape.type));
        if (texture->samples)
            ag_prefer_huge_pages(texture->samples, count * ag_sample_bytes(shape.type));
        texture->decoded =
            shape.type == AG_SAMPLE_FLOAT ? NULL : ag_decoding_table(shape.type, shape.encoding);
        if (texture->samples && (texture->decoded || shape.type == AG_SAMPLE_FLOAT))
            return texture;
    }
    ag_texture_free(texture);
    ag_fail_out_of_memory(err, file);
    return NULL;
}

static ag_texture *summarised(ag_texture *texture) {
    const size_t count = ag_texel_count(texture);
    double red = 0.0, green = 0.0, blue = 0.0;
    ag_box range = ag_box_empty();
    for (size_t i = 0; i < count; i++) {
        const ag_rgb texel = texel_at(texture, i);
        red += texel.r;
        green += texel.g;
        blue += texel.b;
        range = ag_box_include(range, (ag_vec3){texel.r, texel.g, texel.b});
    }
    texture->mean =
        (ag_rgb){(float)(red / (double)count), (float)(green / (double)count), (float)(blue / (double)count)};
    texture->minimum = (ag_rgb){range.low.x, range.low.y, range.low.z};
    texture->maximum = (ag_rgb){range.high.x, range.high.y, range.high.z};
    return texture;
}

static bool choose_shape(const ag_raster *raster, ag_texture_options options, const char *file,
                         ag_texture *shape, ag_error *err) {
    const bool is_grey = raster->channels < 3 || options.use == AG_TEXTURE_SCALAR;
    const bool had_alpha_as_data = raster->channels == 2 && options.use == AG_TEXTURE_VECTOR;
    *shape = (ag_texture){.width = raster->width,
                          .height = raster->height,
                          .layers = raster->layers,
                          .file_channels = raster->channels,
                          .is_corrected = raster->is_corrected || had_alpha_as_data,
                          .channels = is_grey ? 1 : 3,
                          .type = raster->type,
                          .encoding = raster->states_encoding ? raster->encoding : options.encoding};
    if (raster->type == AG_SAMPLE_FLOAT) {
        shape->encoding = AG_ENCODING_LINEAR;
    } else if (options.encoding == AG_ENCODING_RGBE) {
        if (raster->channels != 4 || raster->type != AG_SAMPLE_U8)
            return ag_fail(err, file, "an rgbe texture needs 8-bit red, green, blue and alpha channels");
        shape->encoding = AG_ENCODING_RGBE;
        shape->channels = 4;
    }
    if (options.stacked_cube && raster->layers == 1) {
        if (raster->height != CUBE_FACES * raster->width)
            return ag_fail(err, file, "a cube map is six squares in a column, but the image is %u x %u",
                           raster->width, raster->height);
        shape->height = raster->width;
        shape->layers = CUBE_FACES;
    }
    return true;
}

/* Turns each layer upside down, and keeps the first channels of each texel. */
static void copy_samples(const ag_raster *raster, ag_texture *texture) {
    const size_t kept = texture->channels * ag_sample_bytes(texture->type);
    const size_t stored = raster->channels * ag_sample_bytes(texture->type);
    const uint8_t *from = raster->samples;
    for (size_t layer = 0; layer < texture->layers; layer++) {
        for (size_t y = texture->height; y-- > 0;) {
            uint8_t *to = (uint8_t *)texture->samples + (layer * texture->height + y) * texture->width * kept;
            const size_t run = kept == stored ? texture->width : 1;
            for (size_t x = 0; x < texture->width; x += run, from += run * stored)
                memcpy(to + x * kept, from, run * (kept < stored ? kept : stored));
        }
    }
}

/* RGBE keeps all four bytes, so its red has to be spread. */
static void spread_red(ag_texture *texture) {
    uint8_t *texel = texture->samples;
    for (size_t i = 0; i < ag_texel_count(texture); i++, texel += 4)
        texel[1] = texel[2] = texel[0];
}

static ag_texture *from_raster(const ag_raster *raster, ag_texture_options options, const char *file,
                               const ag_notes *notes, ag_error *err) {
    ag_texture shape;
    ag_texture *texture =
        choose_shape(raster, options, file, &shape, err) ? allocate(shape, file, err) : NULL;
    if (!texture)
        return NULL;
    copy_samples(raster, texture);
    if (texture->encoding == AG_ENCODING_RGBE && options.use == AG_TEXTURE_SCALAR)
        spread_red(texture);
    ag_repair_texels(texture, options.use, file, notes);
    return summarised(texture);
}

ag_texture *ag_texture_load(const char *path, ag_texture_options options, const ag_notes *notes,
                            ag_error *err) {
    ag_raster raster;
    const bool decoded =
        ag_raster_read(path, (ag_decoding){notes, .is_data = ag_is_data(options.use)}, &raster, err);
    ag_texture *texture = decoded ? from_raster(&raster, options, path, notes, err) : NULL;
    free(raster.samples);
    return texture;
}

ag_texture *ag_texture_of_all_channels(const ag_raster *raster, bool keeps_negatives, const char *file,
                                       const ag_notes *notes, ag_error *err) {
    const ag_texture shape = {.width = raster->width,
                              .height = raster->height,
                              .layers = raster->layers,
                              .file_channels = raster->channels,
                              .channels = raster->channels,
                              .type = raster->type,
                              .encoding = raster->encoding,
                              .states_encoding = raster->states_encoding};
    ag_texture *texture = allocate(shape, file, err);
    if (texture) {
        copy_samples(raster, texture);
        ag_repair_texels(texture, keeps_negatives ? AG_TEXTURE_VECTOR : AG_TEXTURE_RADIANCE, file, notes);
    }
    return texture;
}

ag_texture *ag_texture_without_alpha(const ag_texture *storage, ag_encoding encoding, ag_error *err) {
    ag_texture shape = *storage;
    shape.channels = storage->channels < 3 ? 1 : 3;
    if (shape.type != AG_SAMPLE_FLOAT && !shape.states_encoding)
        shape.encoding = encoding;
    ag_texture *texture = allocate(shape, NULL, err);
    if (!texture)
        return NULL;
    const size_t kept = shape.channels * ag_sample_bytes(shape.type);
    const size_t stored = storage->channels * ag_sample_bytes(shape.type);
    for (size_t i = 0; i < ag_texel_count(texture); i++)
        memcpy((uint8_t *)texture->samples + i * kept, (const uint8_t *)storage->samples + i * stored, kept);
    return summarised(texture);
}

static ag_texture *allocate_floats(uint32_t width, uint32_t height, uint32_t layers, uint32_t channels,
                                   ag_error *err) {
    const ag_texture shape = {.width = width,
                              .height = height,
                              .layers = layers,
                              .file_channels = channels,
                              .channels = channels,
                              .type = AG_SAMPLE_FLOAT};
    return ag_image_check_size(width, (uint64_t)height * layers, NULL, err) ? allocate(shape, NULL, err)
                                                                            : NULL;
}

ag_texture *ag_texture_from_floats(uint32_t width, uint32_t height, uint32_t layers, uint32_t channels,
                                   const float *values, ag_error *err) {
    ag_texture *texture = allocate_floats(width, height, layers, channels, err);
    if (!texture)
        return NULL;
    memcpy(texture->samples, values, ag_texel_count(texture) * channels * sizeof *values);
    return summarised(texture);
}

ag_texture ag_texture_over(uint32_t width, uint32_t height, ag_rgb *colors) {
    ag_texture texture = {width,
                          height,
                          .layers = 1,
                          .file_channels = 3,
                          .channels = 3,
                          .type = AG_SAMPLE_FLOAT,
                          .samples = colors};
    return *summarised(&texture);
}

ag_texture *ag_texture_convert(const ag_texture *source, ag_rgb (*convert)(ag_rgb texel), ag_error *err) {
    ag_texture *texture = allocate_floats(source->width, source->height, source->layers, 3, err);
    if (!texture)
        return NULL;
    for (size_t i = 0; i < ag_texel_count(texture); i++)
        ((ag_rgb *)texture->samples)[i] = convert(texel_at(source, i));
    texture->is_corrected = source->is_corrected;
    return summarised(texture);
}

void ag_texture_free(ag_texture *texture) {
    if (!texture)
        return;
    free(texture->samples);
    free(texture->decoded);
    free(texture);
}

ag_rgb ag_texture_texel(const ag_texture *texture, uint32_t x, uint32_t y, uint32_t layer) {
    return texel_at(texture, ((size_t)layer * texture->height + y) * texture->width + x);
}

ag_rgb ag_texture_value(const ag_texture *texture, ag_vec2 uv, ag_texture_sampling sampling) {
    const vvec2 at = {vfloat_of(uv.x), vfloat_of(uv.y)};
    const vmask first = vlane_index() == 0;
    const vrgb value = texture->view || texture->formula
                           ? ag_texture_lookup(texture, at, first)
                           : ag_texture_lookup_layer(texture, at, vuint_of(0), sampling, first);
    return vrgb_lane(&value, 0);
}
