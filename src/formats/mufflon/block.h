/* The blocks of data in a level of detail, which a file stores either plainly or as DEFLATE streams. */
#ifndef AG_FORMATS_MUFFLON_BLOCK_H
#define AG_FORMATS_MUFFLON_BLOCK_H

#include "base/io/reader.h"

#define AG_MFF_MAX_DEFLATE_RATIO 1032U /* The most that the method can reach: 258 bytes from two bits. */

typedef struct ag_mff_blocks { /* Holds one block at a time. */
    ag_reader in;              /* The file, after the current block. */
    bool deflated;
    size_t start; /* Of the current block, in the file. */
    const uint8_t *data;
    size_t size;
    uint8_t *buffer; /* For inflated data. Release with free(). */
    size_t capacity;
} ag_mff_blocks;

/* Makes the next block current. It must hold `size` bytes; a size of 0 reads nothing. */
bool ag_mff_next_block(ag_mff_blocks *blocks, uint64_t size, const char *what, ag_error *err);
/* The same for a block that may be longer. */
bool ag_mff_next_block_of_at_least(ag_mff_blocks *blocks, uint64_t size, const char *what, ag_error *err);

/* The place in the file to blame for a byte of the current block. */
static inline uint64_t ag_mff_offset_of(const ag_mff_blocks *blocks, const uint8_t *byte) {
    return blocks->deflated ? blocks->start : (uint64_t)(byte - blocks->in.data);
}

typedef struct ag_mff_attribute {
    const uint8_t *name, *data;
    uint32_t name_length;
    uint64_t size;
} ag_mff_attribute;

typedef bool ag_mff_attribute_visitor(void *context, const ag_mff_attribute *attribute, ag_error *err);

/* Reads a list of attributes in either of the two layouts in use. `visit` may be NULL. */
bool ag_mff_read_attributes(ag_mff_blocks *blocks, uint32_t count, ag_mff_attribute_visitor *visit,
                            void *context, ag_error *err);

#endif
