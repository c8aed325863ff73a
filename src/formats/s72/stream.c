#include "formats/s72/stream.h"

#include "base/io/reader.h"
#include "base/limits.h"
#include "formats/blame.h"
#include "formats/s72/objects.h"

#include <inttypes.h>
#include <stdlib.h>

static const ag_bytes *load_buffer(ag_s72_document *document, const char *path, ag_error *err) {
    const size_t known = ag_name_map_get(&document->buffer_paths, path), next = document->buffer_paths.count;
    if (known != AG_NOT_FOUND)
        return &document->buffers[known];
    ag_bytes bytes;
    if (!ag_file_read(path, AG_MAX_BINARY_FILE_BYTES, &bytes, err))
        return NULL;
    if (!ag_reserve(&document->buffers, &document->buffer_capacity, next + 1, sizeof bytes) ||
        !ag_name_map_put(&document->buffer_paths, path, next)) {
        ag_bytes_free(&bytes);
        ag_fail_out_of_memory(err, path);
        return NULL;
    }
    document->buffers[next] = bytes;
    return &document->buffers[next];
}

void ag_s72_close_streams(ag_s72_document *document) {
    for (size_t i = 0; i < document->buffer_paths.count; i++)
        ag_bytes_free(&document->buffers[i]);
    free(document->buffers);
    document->buffers = NULL;
    document->buffer_capacity = 0;
    ag_name_map_free(&document->buffer_paths);
}

/* Sets stream->first, given its stride and the size of one element. */
static bool locate(ag_s72_document *document, ag_json json, uint32_t count, uint32_t size,
                   ag_s72_stream *stream, ag_error *err) {
    const ag_json src = ag_json_get(json, "src");
    uint64_t offset = 0;
    char *path = ag_json_uint64(ag_json_get(json, "offset"), &offset, err)
                     ? ag_s72_source_path(document, src, err)
                     : NULL;
    if (!path)
        return false;
    const ag_bytes *buffer = load_buffer(document, path, err);
    const uint64_t span = count == 0 ? 0 : (uint64_t)(count - 1) * stream->stride + size;
    const bool fits = buffer && offset <= buffer->size && span <= buffer->size - offset;
    if (fits)
        stream->first = buffer->data + offset;
    else if (buffer)
        ag_json_fail(json, err,
                     "%" PRIu32 " elements from offset %" PRIu64 " need %" PRIu64
                     " bytes, but %s has only %zu",
                     count, offset, offset + span, path, buffer->size);
    else
        ag_blame_source(src, err);
    free(path);
    return fits;
}

bool ag_s72_open_attribute(ag_s72_document *document, ag_json json, uint32_t count, ag_s72_stream *out,
                           ag_error *err) {
    static const char *const keys[] = {"src", "offset", "stride", "format"};
    const char *format = NULL;
    if (!ag_json_expect(json, AG_JSON_OBJECT, err) ||
        !ag_json_uint(ag_json_get(json, "stride"), &out->stride, err) ||
        !ag_json_string(ag_json_get(json, "format"), &format, err))
        return false;
    ag_json_warn_unknown_keys(json, keys, AG_COUNT_OF(keys));
    if (!ag_vertex_format_parse(format, &out->format))
        return ag_json_fail(ag_json_get(json, "format"), err,
                            "\"%s\" is no vertex format; expected one like \"R32G32B32_SFLOAT\"", format);
    return locate(document, json, count, out->format.size, out, err);
}

bool ag_s72_open_indices(ag_s72_document *document, ag_json json, uint32_t count, ag_s72_stream *out,
                         ag_error *err) {
    static const char *const keys[] = {"src", "offset", "format"};
    static const char *const formats[] = {"UINT32", "UINT16", "UINT8", "UINT8_EXT", "UINT8_KHR"};
    static const uint32_t sizes[] = {4, 2, 1, 1, 1};
    size_t format = 0;
    if (!ag_json_expect(json, AG_JSON_OBJECT, err) ||
        !ag_json_choice(ag_json_get(json, "format"), formats, AG_COUNT_OF(formats), &format, err))
        return false;
    ag_json_warn_unknown_keys(json, keys, AG_COUNT_OF(keys));
    out->stride = sizes[format];
    return locate(document, json, count, out->stride, out, err);
}

ag_vec4 ag_s72_attribute_at(const ag_s72_stream *stream, uint32_t element) {
    return ag_vertex_format_decode(&stream->format, stream->first + (size_t)element * stream->stride);
}

uint32_t ag_s72_index_at(const ag_s72_stream *stream, uint32_t element) {
    const uint8_t *bytes = stream->first + (size_t)element * stream->stride;
    if (stream->stride == 4)
        return ag_load_u32le(bytes);
    const uint32_t index = stream->stride == 2 ? ag_load_u16le(bytes) : *bytes;
    return index == (stream->stride == 2 ? UINT16_MAX : UINT8_MAX) ? AG_S72_RESTART : index;
}
