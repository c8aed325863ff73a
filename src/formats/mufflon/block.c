#include "formats/mufflon/block.h"

#include "formats/mufflon/binary.h"

#include <inttypes.h>
#define ZLIB_CONST
#include <zlib.h>

enum { BLOCKS_PER_LEVEL = 8 };

/* RFC 1950: the method is 8, and the first two bytes are a multiple of 31. */
static bool has_zlib_header(const uint8_t *packed, uint32_t size) {
    return size >= 2 && (packed[0] & 15) == Z_DEFLATED && (packed[0] << 8 | packed[1]) % 31 == 0;
}

/* The spec says DEFLATE, and the exporter wraps that in zlib's header and checksum. Returns zlib's status,
 * which is Z_OK only if the stream gives exactly `size` bytes. */
static int inflate_stream(const uint8_t *packed, uint32_t packed_size, uint8_t *out, uint32_t size) {
    z_stream stream = {.next_in = packed, .avail_in = packed_size, .avail_out = size};
    stream.next_out = out;
    int status = inflateInit2(&stream, has_zlib_header(packed, packed_size) ? MAX_WBITS : -MAX_WBITS);
    if (status != Z_OK)
        return status;
    status = inflate(&stream, Z_FINISH);
    inflateEnd(&stream);
    if (status == Z_MEM_ERROR)
        return status;
    return status == Z_STREAM_END && stream.avail_out == 0 ? Z_OK : Z_DATA_ERROR;
}

static bool inflate_block(ag_mff_blocks *blocks, uint64_t least, uint64_t most, const char *what,
                          ag_error *err) {
    ag_reader *in = &blocks->in;
    uint32_t packed_size = 0;
    uint32_t size = 0;
    const uint8_t *packed = NULL;
    /* The spec has a block for each empty list too, which the exporter leaves out. */
    for (int i = 0; size == 0 && i < BLOCKS_PER_LEVEL; i++) {
        blocks->start = in->offset;
        if (!ag_read_u32le(in, &packed_size, what, err) || !ag_read_u32le(in, &size, what, err) ||
            !ag_read_span(in, packed_size, 1, &packed, what, err))
            return false;
    }
    if (size < least || size > most)
        return ag_fail_at_offset(err, in->file, blocks->start,
                                 "the block of %s holds %" PRIu32 " bytes, but its count needs %" PRIu64,
                                 what, size, least);
    if (size / AG_MFF_MAX_DEFLATE_RATIO > packed_size)
        return ag_fail_at_offset(err, in->file, blocks->start,
                                 "%" PRIu32 " bytes of %s cannot inflate to %" PRIu32, packed_size, what,
                                 size);
    if (!ag_reserve(&blocks->buffer, &blocks->capacity, size, 1))
        return ag_fail_out_of_memory(err, in->file);

    const int status = inflate_stream(packed, packed_size, blocks->buffer, size);
    if (status == Z_MEM_ERROR)
        return ag_fail_out_of_memory(err, in->file);
    if (status != Z_OK)
        return ag_fail_at_offset(err, in->file, blocks->start, "the compressed stream of %s is damaged",
                                 what);
    blocks->data = blocks->buffer;
    blocks->size = size;
    return true;
}

static bool next_block(ag_mff_blocks *blocks, uint64_t least, uint64_t most, const char *what,
                       ag_error *err) {
    blocks->start = blocks->in.offset;
    if (blocks->deflated && least > 0)
        return inflate_block(blocks, least, most, what, err);
    blocks->size = least;
    return ag_read_span(&blocks->in, least, 1, &blocks->data, what, err);
}

bool ag_mff_next_block(ag_mff_blocks *blocks, uint64_t size, const char *what, ag_error *err) {
    return next_block(blocks, size, size, what, err);
}

bool ag_mff_next_block_of_at_least(ag_mff_blocks *blocks, uint64_t size, const char *what, ag_error *err) {
    return next_block(blocks, size, UINT64_MAX, what, err);
}

static bool read_attribute(ag_reader *in, ag_mff_attribute *attribute, ag_error *err) {
    uint32_t meta_length = 0;
    ag_mff_take_tag(in, "Attr");
    return ag_mff_read_list(in, 1, &attribute->name_length, &attribute->name, "attribute name", err) &&
           ag_mff_read_list(in, 1, &meta_length, NULL, "attribute's meta information", err) &&
           ag_read_span(in, 2, sizeof(uint32_t), NULL, "attribute's flags and type", err) &&
           ag_read_u64le(in, &attribute->size, "attribute's size", err) &&
           ag_read_span(in, attribute->size, 1, &attribute->data, "attribute's data", err);
}

/* Takes the next record from *stream, or from the next block once that is used up. */
static bool read_deflated_attribute(ag_mff_blocks *blocks, ag_reader *stream, ag_mff_attribute *attribute,
                                    ag_error *err) {
    if (ag_reader_left(stream) == 0) {
        if (!ag_mff_next_block_of_at_least(blocks, 1, "attributes", err))
            return false;
        *stream = ag_reader_of(blocks->data, blocks->size, blocks->in.file);
    }
    return read_attribute(stream, attribute, NULL) ||
           ag_fail_at_offset(err, blocks->in.file, blocks->start, "an attribute is longer than its block");
}

/* Before version 1.6 a list has one tag, then one stream of records. Since then each record has a tag and a
 * stream of its own, with the tag inside. */
bool ag_mff_read_attributes(ag_mff_blocks *blocks, uint32_t count, ag_mff_attribute_visitor *visit,
                            void *context, ag_error *err) {
    if (count > 0)
        ag_mff_take_tag(&blocks->in, "Attr");
    ag_reader stream = {0};
    for (uint32_t i = 0; i < count; i++) {
        ag_mff_attribute attribute = {0};
        if (!(blocks->deflated ? read_deflated_attribute(blocks, &stream, &attribute, err)
                               : read_attribute(&blocks->in, &attribute, err)) ||
            (visit && !visit(context, &attribute, err)))
            return false;
    }
    return true;
}
