/* Joining the parts of a file into one image. */
#include "image/codecs/exr/exr.h"

#include "base/limits.h"
#include "image/codecs/exr/color.h"
#include "image/frame.h"

#include <stdlib.h>
#include <sys/param.h>

typedef struct decoder {
    ag_exr_input input;
    ag_decoding how;
    ag_exr_part *parts; /* Those that are not deep. */
    size_t part_count, channel_count;
    bool is_multi_part;
} decoder;

static bool read_window(exr_attr_box2i_t box, const char *file, ag_exr_window *out, ag_error *err) {
    const int64_t width = (int64_t)box.max.x - box.min.x + 1, height = (int64_t)box.max.y - box.min.y + 1;
    *out =
        (ag_exr_window){box.min.x, box.min.y, width > 0 ? (size_t)width : 0, height > 0 ? (size_t)height : 0};
    return ag_image_check_size(out->width, out->height, file, err);
}

static bool list_part(decoder *self, int index, ag_error *err) {
    const ag_exr_input *input = &self->input;
    const exr_attribute_t *name = ag_exr_attribute(input, index, "name", EXR_ATTR_STRING);
    ag_exr_part part = {.index = index, .name = name ? name->string->str : ""};
    exr_storage_t storage;
    exr_attr_box2i_t box;
    if (!ag_exr_check(input, exr_get_storage(input->context, index, &storage), err))
        return false;
    if (storage != EXR_STORAGE_SCANLINE && storage != EXR_STORAGE_TILED) {
        if (index == 0)
            return ag_fail(err, input->bytes.file, "deep EXR images are not supported; flatten it first");
        ag_note(self->how.notes, "%s: part \"%s\" is deep; skipping it", input->bytes.file, part.name);
        return true;
    }
    part.is_tiled = storage == EXR_STORAGE_TILED;
    if (!ag_exr_check(input, exr_get_channels(input->context, index, &part.channels), err) ||
        !ag_exr_check(input, exr_get_data_window(input->context, index, &box), err) ||
        !read_window(box, input->bytes.file, &part.data_window, err))
        return false;
    self->parts[self->part_count++] = part;
    self->channel_count += (size_t)part.channels->num_channels;
    return true;
}

static bool list_parts(decoder *self, ag_error *err) {
    const char *file = self->input.bytes.file;
    int count = 0;
    if (!ag_exr_check(&self->input, exr_get_count(self->input.context, &count), err))
        return false;
    self->is_multi_part = count > 1;
    self->parts = calloc((size_t)count, sizeof *self->parts);
    if (!self->parts)
        return ag_fail_out_of_memory(err, file);
    for (int i = 0; i < count; i++)
        if (!list_part(self, i, err))
            return false;
    return self->channel_count <= AG_MAX_IMAGE_CHANNELS ||
           ag_fail(err, file, "has %zu channels; the limit is %u", self->channel_count,
                   AG_MAX_IMAGE_CHANNELS);
}

/* The part's pixels in the display window, counted from its corner. */
static ag_rectangle shown_part(ag_exr_window data, ag_exr_window display) {
    const int64_t left = MAX(data.x - display.x, 0), top = MAX(data.y - display.y, 0);
    const int64_t right = MIN(data.x - display.x + (int64_t)data.width, (int64_t)display.width);
    const int64_t bottom = MIN(data.y - display.y + (int64_t)data.height, (int64_t)display.height);
    if (right <= left || bottom <= top)
        return (ag_rectangle){0};
    return (ag_rectangle){(uint32_t)left, (uint32_t)top, (uint32_t)(right - left), (uint32_t)(bottom - top)};
}

/* Gives *out its size and place, and *window the same in the file's coordinates. */
static bool place_image(const decoder *self, ag_image *out, ag_exr_window *window, ag_error *err) {
    const ag_exr_input *input = &self->input;
    exr_attr_box2i_t box;
    ag_exr_window display;
    if (!ag_exr_check(input, exr_get_display_window(input->context, 0, &box), err) ||
        !read_window(box, input->bytes.file, &display, err))
        return false;
    ag_rectangle all = {0};
    for (size_t i = 0; i < self->part_count; i++)
        all = ag_rectangle_around(all, shown_part(self->parts[i].data_window, display));
    if (all.width == 0) {
        ag_note(self->how.notes, "%s: no pixel lies in the display window, so the image is black",
                input->bytes.file);
        all = (ag_rectangle){0, 0, (uint32_t)display.width, (uint32_t)display.height};
    }
    const ag_exr_window data = self->parts[0].data_window;
    *out = (ag_image){.width = all.width,
                      .height = all.height,
                      .place = {all.x, all.y, (uint32_t)display.width, (uint32_t)display.height},
                      .is_corrected = data.x != display.x || data.y != display.y ||
                                      data.width != display.width || data.height != display.height};
    *window = (ag_exr_window){display.x + all.x, display.y + all.y, all.width, all.height};
    return true;
}

static bool repeats_a_name(const ag_exr_part *part, const ag_image *image) {
    for (size_t i = 0; i < (size_t)part->channels->num_channels; i++) {
        char name[AG_CHANNEL_NAME_SIZE];
        ag_exr_converted_name(part, i, name);
        if (ag_image_channel(image, name))
            return true;
    }
    return false;
}

static bool add_channels(const decoder *self, const ag_exr_part *part, ag_image *out) {
    const bool is_layer = repeats_a_name(part, out);
    for (size_t i = 0; i < (size_t)part->channels->num_channels; i++) {
        char own[AG_CHANNEL_NAME_SIZE], in_layer[2 * AG_CHANNEL_NAME_SIZE];
        ag_exr_converted_name(part, i, own);
        snprintf(in_layer, sizeof in_layer, "%.*s.%s", AG_CHANNEL_NAME_SIZE - 1, part->name, own);
        if (!ag_image_add_channel(out, is_layer ? in_layer : own) ||
            !ag_image_set_part(out, self->is_multi_part ? part->name : NULL))
            return false;
    }
    return true;
}

/* Of two parts' attributes with one name, the earlier counts. */
static bool add_texts(const decoder *self, const ag_exr_part *part, ag_image *out) {
    exr_const_context_t context = self->input.context;
    int32_t count = 0;
    exr_get_attribute_count(context, part->index, &count);
    for (int32_t i = 0; i < count; i++) {
        const exr_attribute_t *each = NULL;
        if (exr_get_attribute_by_index(context, part->index, EXR_ATTR_LIST_FILE_ORDER, i, &each) !=
                EXR_ERR_SUCCESS ||
            each->type != EXR_ATTR_STRING || strcmp(each->name, "name") == 0 ||
            strcmp(each->name, "type") == 0 || ag_image_attribute(out, each->name))
            continue;
        if (!ag_image_set_attribute(out, each->name, each->string->str))
            return false;
    }
    return true;
}

static bool read_parts(const decoder *self, ag_exr_window window, ag_image *out, ag_error *err) {
    for (const ag_exr_part *part = self->parts; part < self->parts + self->part_count; part++) {
        const size_t first = out->channel_count;
        if (!add_channels(self, part, out) || !add_texts(self, part, out))
            return ag_fail_out_of_memory(err, self->input.bytes.file);
        if (!ag_exr_read_part(&self->input, part, window, out->channels + first, self->how.notes, err))
            return false;
        out->is_corrected |= ag_exr_convert_colors(&self->input, part, self->how, out->channels + first,
                                                   ag_image_pixel_count(out));
    }
    return true;
}

bool ag_decode_exr(ag_reader *in, ag_decoding how, ag_image *out, ag_error *err) {
    decoder self = {.how = how};
    ag_exr_window window;
    const bool done = ag_exr_open(&self.input, in, err) && list_parts(&self, err) &&
                      place_image(&self, out, &window, err) && read_parts(&self, window, out, err);
    exr_finish(&self.input.context);
    free(self.parts);
    return done;
}
