#include "formats/mufflon/block.h"

#include "formats/mufflon/binary.h"

#include <inttypes.h>
#include <zlib.h>

static bool inflate_block(ag_mff_blocks *blocks, uint64_t least, uint64_t most, const char *what,
                          ag_error *err) {
    ag_reader *in = &blocks->in;
    uint32_t packed_size = 0;
    uint32_t size = 0;
    const uint8_t *packed = NULL;
    if (!ag_read_u32le(in, &packed_size, what, err) || !ag_read_u32le(in, &size, what, err) ||
        !ag_read_span(in, packed_size, 1, &packed, what, err))
        return false;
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

    uLongf inflated_size = size;
    const int status = uncompress(blocks->buffer, &inflated_size, packed, packed_size);
    if (status == Z_MEM_ERROR)
        return ag_fail_out_of_memory(err, in->file);
    if (status != Z_OK || inflated_size != size)
        return ag_fail_at_offset(err, in->file, blocks->start, "the zlib stream of %s is damaged", what);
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
