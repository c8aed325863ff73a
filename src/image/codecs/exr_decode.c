#include "image/codecs/exr.h"

#include "base/limits.h"
#include "image/codecs/raster.h"

#include <tinyexr.h>

static bool fail_in_tinyexr(const char *file, const char *reason, ag_error *err) {
    const char *text = reason ? reason : "it is damaged";
    ag_fail(err, file, "cannot decode the EXR image: %.*s", (int)strcspn(text, "\n"), text);
    FreeEXRErrorMessage(reason);
    return false;
}

static bool read_name(ag_reader *in, const char **name, ag_error *err) {
    *name = (const char *)in->data + in->offset;
    return ag_read_span(in, strnlen(*name, ag_reader_left(in)) + 1, 1, NULL, "attribute name", err);
}

/* tinyexr trusts the number of attributes and the kind of image, so they are checked before it sees them. */
static bool check_attributes(ag_reader in, const EXRVersion *version, ag_error *err) {
    enum { VERSION_BYTES = 8, LAST_KNOWN_COMPRESSION = TINYEXR_COMPRESSIONTYPE_PIZ };
    const char *kind = version->tiled ? "tiledimage" : "scanlineimage", *name, *type;
    in.offset = VERSION_BYTES;
    for (size_t count = 0; read_name(&in, &name, err); count++) {
        if (*name == '\0')
            return true;
        if (count == TINYEXR_MAX_CUSTOM_ATTRIBUTES)
            return ag_reader_fail(&in, err, "too many attributes; the limit is %zu", count);
        uint32_t size;
        const uint8_t *value;
        if (!read_name(&in, &type, err) || !ag_read_u32le(&in, &size, "attribute size", err) ||
            !ag_read_span(&in, size, 1, &value, "attribute", err))
            return false;
        if (strcmp(name, "type") == 0 &&
            (strnlen((const char *)value, size) != strlen(kind) || memcmp(value, kind, strlen(kind)) != 0))
            return ag_reader_fail(&in, err, "the attribute \"type\" should be \"%s\"", kind);
        if (strcmp(name, "compression") == 0 && size > 0 && *value > LAST_KNOWN_COMPRESSION)
            return ag_reader_fail(&in, err,
                                  "lossy EXR compression is not supported; use ZIP, PIZ, RLE or none");
    }
    return false;
}

static bool copy_attributes(const EXRHeader *header, ag_image *out) {
    for (int i = 0; i < header->num_custom_attributes; i++) {
        const EXRAttribute *attribute = &header->custom_attributes[i];
        if (strcmp(attribute->type, "string") != 0)
            continue;
        const char *value =
            ag_arena_string(&out->arena, (const char *)attribute->value, (size_t)attribute->size);
        if (!value || !ag_image_set_attribute(out, attribute->name, value))
            return false;
    }
    return true;
}

static bool make_image(EXRHeader *header, const char *file, ag_image *out, ag_error *err) {
    const EXRBox2i window = header->data_window;
    const int64_t width = (int64_t)window.max_x - window.min_x + 1,
                  height = (int64_t)window.max_y - window.min_y + 1;
    if (!ag_image_check_size(width > 0 ? (uint64_t)width : 0, height > 0 ? (uint64_t)height : 0, file, err) ||
        (header->tiled &&
         !ag_image_check_size((uint32_t)header->tile_size_x, (uint32_t)header->tile_size_y, file, err)))
        return false;
    if ((uint32_t)header->num_channels > AG_MAX_IMAGE_CHANNELS)
        return ag_fail(err, file, "has %d channels; the limit is %u", header->num_channels,
                       AG_MAX_IMAGE_CHANNELS);
    *out = (ag_image){.width = (uint32_t)width, .height = (uint32_t)height};
    for (int i = 0; i < header->num_channels; i++) {
        const EXRChannelInfo *channel = &header->channels[i];
        if (channel->x_sampling != 1 || channel->y_sampling != 1)
            return ag_fail(err, file, "channel %s is subsampled, which is not supported", channel->name);
        if (!ag_image_add_channel(out, channel->name))
            return ag_fail_out_of_memory(err, file);
        if (channel->pixel_type == TINYEXR_PIXELTYPE_HALF)
            header->requested_pixel_types[i] = TINYEXR_PIXELTYPE_FLOAT;
    }
    return (copy_attributes(header, out) && ag_has_room_for(ag_image_bytes(out))) ||
           ag_fail_out_of_memory(err, file);
}

/* A block is a tile or the whole picture. */
static void copy_block(const EXRHeader *header, unsigned char *const *planes, size_t left, size_t top,
                       size_t width, size_t height, ag_image *out) {
    for (size_t channel = 0; channel < out->channel_count; channel++) {
        const bool is_integer = header->pixel_types[channel] == TINYEXR_PIXELTYPE_UINT;
        const void *from = planes[channel];
        for (size_t y = 0; y < height && top + y < out->height; y++)
            for (size_t x = 0; x < width && left + x < out->width; x++)
                out->channels[channel].values[(top + y) * out->width + left + x] =
                    is_integer ? (float)((const uint32_t *)from)[y * width + x]
                               : ((const float *)from)[y * width + x];
    }
}

static bool load_pixels(const ag_reader *in, EXRHeader *header, ag_image *out, ag_error *err) {
    EXRImage loaded;
    InitEXRImage(&loaded);
    loaded.num_channels = header->num_channels; /* Else tinyexr leaks the planes when it fails. */
    const char *reason = NULL;
    /* This is the order of the blocks in the file, which tinyexr mistakes for a flipped picture. */
    header->line_order = 0;
    if (LoadEXRImageFromMemory(&loaded, header, in->data, in->size, &reason) != TINYEXR_SUCCESS)
        return fail_in_tinyexr(in->file, reason, err);
    if (loaded.images)
        copy_block(header, loaded.images, 0, 0, out->width, out->height, out);
    const size_t width = (size_t)header->tile_size_x, height = (size_t)header->tile_size_y;
    for (int i = 0; i < loaded.num_tiles; i++)
        copy_block(header, loaded.tiles[i].images, (uint32_t)loaded.tiles[i].offset_x * width,
                   (uint32_t)loaded.tiles[i].offset_y * height, width, height, out);
    FreeEXRImage(&loaded);
    return true;
}

bool ag_exr_decode(const ag_reader *in, ag_image *out, ag_error *err) {
    EXRVersion version;
    if (ParseEXRVersionFromMemory(&version, in->data, in->size) != TINYEXR_SUCCESS)
        return ag_fail(err, in->file, "is not an EXR image of version 2");
    if (version.multipart || version.non_image)
        return ag_fail(err, in->file, "multi-part and deep EXR files are not supported");
    if (!check_attributes(*in, &version, err))
        return false;
    EXRHeader header;
    InitEXRHeader(&header);
    const char *reason = NULL;
    const bool done =
        ParseEXRHeaderFromMemory(&header, &version, in->data, in->size, &reason) == TINYEXR_SUCCESS
            ? make_image(&header, in->file, out, err) && load_pixels(in, &header, out, err)
            : fail_in_tinyexr(in->file, reason, err);
    FreeEXRHeader(&header);
    return done;
}

static bool interleave_picture(const ag_image *image, const char *file, ag_raster *out, ag_error *err) {
    ag_rgb_planes planes;
    if (!ag_image_picture(image, file, &planes, err))
        return false;
    const uint32_t channels = planes.r == planes.g ? 1 : 3;
    *out = (ag_raster){.width = image->width,
                       .height = image->height,
                       .layers = 1,
                       .channels = channels,
                       .type = AG_SAMPLE_FLOAT};
    if (!ag_raster_allocate(out, file, err))
        return false;
    const float *const sources[] = {planes.r, planes.g, planes.b};
    float *sample = out->samples;
    for (size_t pixel = 0; pixel < ag_image_pixel_count(image); pixel++)
        for (size_t channel = 0; channel < channels; channel++)
            *sample++ = sources[channel][pixel];
    return true;
}

bool ag_decode_exr_picture(ag_reader *in, ag_raster *out, ag_error *err) {
    ag_image image = {0};
    const bool done = ag_exr_decode(in, &image, err) && interleave_picture(&image, in->file, out, err);
    ag_image_free(&image);
    return done;
}
