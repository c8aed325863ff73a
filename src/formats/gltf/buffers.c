#include "formats/gltf/buffers.h"

#include "base/limits.h"
#include "formats/blame.h"
#include "formats/gltf/meshopt.h"
#include "formats/gltf/uri.h"

#include <inttypes.h>

/* Buffers that name one file share its bytes. */
static bool read_file(ag_gltf_document *document, const char *path, ag_gltf_span *out, ag_error *err) {
    size_t index = ag_name_map_get(&document->source_paths, path);
    if (index >= document->file_count) {
        index = document->file_count;
        if (!ag_reserve(&document->files, &document->file_capacity, index + 1, sizeof *document->files))
            return ag_fail_out_of_memory(err, path);
        if (!ag_file_read(path, AG_MAX_BINARY_FILE_BYTES, &document->files[index], err))
            return false;
        document->file_count++;
        if (!ag_name_map_put(&document->source_paths, path, index))
            return ag_fail_out_of_memory(err, path);
    }
    *out = (ag_gltf_span){document->files[index].data, document->files[index].size};
    return true;
}

static bool find_bytes(ag_gltf_document *document, uint32_t index, ag_gltf_span *out, ag_error *err) {
    const ag_json uri = ag_json_get(ag_gltf_item(document, AG_GLTF_BUFFER, index), "uri");
    if (!ag_json_exists(uri)) {
        *out = document->binary_chunk;
        return (index == 0 && out->data) ||
               ag_json_fail(uri, err, "is missing, and the buffer is not the binary chunk of a GLB");
    }
    ag_gltf_source source;
    if (!ag_gltf_read_uri(document, uri, &source, err))
        return false;
    *out = source.bytes;
    return !source.path || read_file(document, source.path, out, err) || ag_blame_source(uri, err);
}

static bool read_buffer(ag_gltf_document *document, uint32_t index, ag_error *err) {
    if (document->buffers[index].data)
        return true;
    const ag_json stated = ag_json_get(ag_gltf_item(document, AG_GLTF_BUFFER, index), "byteLength");
    uint64_t length = 0;
    ag_gltf_span bytes = {0};
    if (!ag_json_uint64(stated, &length, err) || !find_bytes(document, index, &bytes, err))
        return false;
    if (length > bytes.size)
        return ag_json_fail(stated, err, "is %" PRIu64 ", but the data ends after %zu bytes", length,
                            bytes.size);
    document->buffers[index] = (ag_gltf_span){bytes.data, (size_t)length};
    return true;
}

/* Of an object with "buffer", "byteOffset" and "byteLength". */
static bool read_range(ag_gltf_document *document, ag_json json, ag_gltf_span *out, ag_error *err) {
    uint32_t index = 0;
    uint64_t offset = 0, length = 0;
    if (!ag_gltf_index(document, AG_GLTF_BUFFER, ag_json_get(json, "buffer"), &index, err) ||
        !AG_JSON_OPTIONAL(ag_json_uint64, json, "byteOffset", &offset, err) ||
        !ag_json_uint64(ag_json_get(json, "byteLength"), &length, err) || !read_buffer(document, index, err))
        return false;
    const ag_gltf_span buffer = document->buffers[index];
    if (offset + length > buffer.size)
        return ag_json_fail(json, err, "ends at byte %" PRIu64 " of buffer %u, which has %zu",
                            offset + length, index, buffer.size);
    *out = (ag_gltf_span){buffer.data + offset, (size_t)length};
    return true;
}

uint8_t *ag_gltf_expand(ag_gltf_document *document, ag_json place, uint64_t size, ag_error *err) {
    if (size > AG_MAX_MESH_BYTES - document->expanded_bytes) {
        ag_json_fail(place, err,
                     "compressed and sparse data come to more than the limit of %" PRIu64 " bytes",
                     AG_MAX_MESH_BYTES);
        return NULL;
    }
    document->expanded_bytes += size;
    return ag_gltf_allocate(document, (size_t)size, 1, err);
}

static bool read_compressed(ag_gltf_document *document, ag_json json, ag_gltf_span *out, ag_error *err) {
    ag_gltf_span packed = {0};
    ag_meshopt_layout layout;
    if (!read_range(document, json, &packed, err) || !ag_meshopt_read_layout(json, &layout, err))
        return false;
    const uint64_t size = (uint64_t)layout.count * layout.stride;
    uint8_t *bytes = ag_gltf_expand(document, json, size, err);
    if (!bytes)
        return false;
    if (!ag_meshopt_decode(&layout, packed.data, packed.size, bytes))
        return ag_json_fail(json, err, "the compressed data is damaged");
    *out = (ag_gltf_span){bytes, (size_t)size};
    return true;
}

bool ag_gltf_read_view(ag_gltf_document *document, uint32_t index, ag_gltf_span *out, ag_error *err) {
    ag_gltf_span *view = &document->views[index];
    const ag_json json = ag_gltf_item(document, AG_GLTF_BUFFER_VIEW, index);
    const ag_json compressed = ag_gltf_extension(json, "EXT_meshopt_compression");
    const bool is_read =
        view->data || (ag_json_exists(compressed) ? read_compressed(document, compressed, view, err)
                                                  : read_range(document, json, view, err));
    *out = *view;
    return is_read;
}
