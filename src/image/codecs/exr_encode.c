#include "image/codecs/exr.h"

#include <stdlib.h>
#include <tinyexr.h>

enum { LONGEST_SHORT_NAME = 31 };

static int by_name(const void *a, const void *b) {
    return strcmp(((const ag_channel *)a)->name, ((const ag_channel *)b)->name);
}

static void set_name(EXRHeader *header, char field[256], const char *name) {
    snprintf(field, 256, "%s", name);
    header->long_name |= strlen(name) > LONGEST_SHORT_NAME;
}

static bool describe_channels(const ag_image *image, ag_arena *arena, EXRHeader *header, EXRImage *pixels) {
    const size_t count = image->channel_count;
    ag_channel *sorted = ag_arena_copy(arena, image->channels, count, sizeof *sorted);
    header->channels = ag_arena_alloc(arena, count, sizeof *header->channels);
    header->pixel_types = header->requested_pixel_types = ag_arena_alloc(arena, count, sizeof(int));
    pixels->images = (unsigned char **)ag_arena_alloc(arena, count, sizeof *pixels->images);
    if (!sorted || !header->channels || !header->pixel_types || !pixels->images)
        return false;
    qsort(sorted, count, sizeof *sorted, by_name); /* The format demands it. */
    for (size_t i = 0; i < count; i++) {
        set_name(header, header->channels[i].name, sorted[i].name);
        header->pixel_types[i] = TINYEXR_PIXELTYPE_FLOAT;
        pixels->images[i] = (unsigned char *)sorted[i].values;
    }
    header->num_channels = pixels->num_channels = (int)count;
    pixels->width = (int)image->width;
    pixels->height = (int)image->height;
    return true;
}

static bool describe_attributes(const ag_image *image, ag_arena *arena, EXRHeader *header) {
    header->custom_attributes =
        ag_arena_alloc(arena, image->attribute_count, sizeof *header->custom_attributes);
    if (!header->custom_attributes)
        return false;
    for (size_t i = 0; i < image->attribute_count; i++) {
        const char *value = image->attributes[i].value;
        header->custom_attributes[i] =
            (EXRAttribute){.type = "string", .value = (unsigned char *)value, .size = (int)strlen(value)};
        set_name(header, header->custom_attributes[i].name, image->attributes[i].name);
    }
    header->num_custom_attributes = (int)image->attribute_count;
    return true;
}

bool ag_exr_encode(const ag_image *image, FILE *stream, const char *path, ag_error *err) {
    EXRHeader header;
    EXRImage pixels;
    InitEXRHeader(&header);
    InitEXRImage(&pixels);
    header.compression_type = TINYEXR_COMPRESSIONTYPE_ZIP;
    ag_arena arena = {0};
    unsigned char *bytes = NULL;
    const char *reason = NULL;
    size_t size = 0;
    if (describe_channels(image, &arena, &header, &pixels) && describe_attributes(image, &arena, &header) &&
        ag_has_room_for(2 * ag_image_bytes(image)))
        size = SaveEXRImageToMemory(&pixels, &header, &bytes, &reason);
    if (size > 0)
        fwrite(bytes, 1, size, stream);
    else
        ag_fail(err, path, "cannot encode the EXR image: %s", reason ? reason : "out of memory");
    FreeEXRErrorMessage(reason);
    free(bytes);
    ag_arena_free(&arena);
    return size > 0;
}
