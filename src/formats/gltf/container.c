#include "formats/gltf/container.h"

#include "base/io/reader.h"
#include "base/limits.h"

#include <inttypes.h>

enum { MAGIC_BYTES = 4, JSON_CHUNK = 0x4E4F534A, BINARY_CHUNK = 0x004E4942 };

bool ag_gltf_is_binary(const uint8_t *start, size_t size) {
    return size >= MAGIC_BYTES && memcmp(start, "glTF", MAGIC_BYTES) == 0;
}

/* Ends the reader where the header says that the file ends. */
static bool read_header(ag_reader *in, ag_error *err) {
    uint32_t version = 0, length = 0;
    if (!ag_read_span(in, MAGIC_BYTES, 1, NULL, "signature", err) ||
        !ag_read_u32le(in, &version, "version", err) || !ag_read_u32le(in, &length, "length", err))
        return false;
    if (version != 2)
        return ag_fail_at_offset(err, in->file, 4, "this is GLB version %" PRIu32 "; only 2 is read",
                                 version);
    if (length > in->size)
        return ag_fail_at_offset(err, in->file, in->size,
                                 "the file is cut short; its header says %" PRIu32 " bytes", length);
    if (length < in->offset)
        return ag_fail_at_offset(err, in->file, 8,
                                 "a length of %" PRIu32 " bytes is less than the header's own", length);
    in->size = length;
    return true;
}

static bool read_chunk(ag_reader *in, uint32_t *type, ag_gltf_span *chunk, ag_error *err) {
    uint32_t length = 0;
    if (!ag_read_u32le(in, &length, "chunk's length", err) || !ag_read_u32le(in, type, "chunk's type", err))
        return false;
    chunk->size = length;
    return ag_read_span(in, length, 1, &chunk->data, "chunk", err);
}

/* Some writers pad the text with zeros, not with spaces. It ends at the first. */
static bool parse_chunk(ag_gltf_document *document, ag_gltf_span chunk, ag_error *err) {
    if (chunk.size > AG_MAX_TEXT_FILE_BYTES)
        return ag_fail(err, document->path, "its JSON has %zu bytes; the limit is %" PRIu64, chunk.size,
                       AG_MAX_TEXT_FILE_BYTES);
    ag_text text;
    if (!ag_text_decode(chunk.data, chunk.size, &text))
        return ag_fail_out_of_memory(err, document->path);
    document->json = ag_json_parse(text.data, document->path, &document->notes, err);
    ag_text_free(&text);
    return document->json != NULL;
}

static bool read_glb(ag_gltf_document *document, ag_error *err) {
    if (!ag_file_read(document->path, AG_MAX_BINARY_FILE_BYTES, &document->glb, err))
        return false;
    ag_reader in = ag_reader_of(document->glb.data, document->glb.size, document->path);
    ag_gltf_span json = {0}, chunk = {0};
    uint32_t type = 0;
    if (!read_header(&in, err) || !read_chunk(&in, &type, &json, err))
        return false;
    if (type != JSON_CHUNK)
        return ag_fail_at_offset(err, document->path, 16, "the first chunk is not JSON");
    while (ag_reader_left(&in) > 0 && !document->binary_chunk.data) {
        if (!read_chunk(&in, &type, &chunk, err))
            return false;
        if (type == BINARY_CHUNK)
            document->binary_chunk = chunk;
    }
    return parse_chunk(document, json, err);
}

bool ag_gltf_read_container(ag_gltf_document *document, ag_error *err) {
    ag_bytes start;
    if (!ag_file_read_start(document->path, MAGIC_BYTES, &start, err))
        return false;
    const bool is_binary = ag_gltf_is_binary(start.data, start.size);
    ag_bytes_free(&start);
    if (is_binary)
        return read_glb(document, err);
    document->json = ag_json_read(document->path, &document->notes, err);
    return document->json != NULL;
}
