/* The lossy part of a DWA chunk: blocks of 8 x 8 halves, as the coefficients of their cosine transforms. */
#ifndef AG_IMAGE_CODECS_EXR_DWA_BLOCKS_H
#define AG_IMAGE_CODECS_EXR_DWA_BLOCKS_H

#include "base/error.h"

#include <ImfCRgbaFile.h>

enum { AG_DWA_VERSION = 2, AG_DWA_BLOCK_SIDE = 8, AG_DWA_BLOCK_PIXELS = 64 };

/* A chunk starts with these, in 64 bits each. Its rules follow, then the four streams in this order. */
typedef enum ag_dwa_field {
    AG_DWA_FIELD_VERSION,
    AG_DWA_PLAIN_BYTES,
    AG_DWA_PLAIN_STREAM_BYTES,
    AG_DWA_AC_STREAM_BYTES,
    AG_DWA_DC_STREAM_BYTES,
    AG_DWA_RUN_STREAM_BYTES,
    AG_DWA_RUN_CODE_BYTES,
    AG_DWA_RUN_BYTES,
    AG_DWA_AC_COUNT,
    AG_DWA_DC_COUNT,
    AG_DWA_AC_CODING,
    AG_DWA_FIELD_COUNT
} ag_dwa_field;

/* A rule is the last word of a channel's name, a byte 16 (component + 1) + 4 scheme + ignores case, and a
 * pixel type. The component is 0, 1 or 2 for channels that are coded together as Y'CbCr, and else -1. */
typedef enum ag_dwa_scheme { AG_DWA_PLAIN, AG_DWA_LOSSY, AG_DWA_RUNS, AG_DWA_SCHEME_COUNT } ag_dwa_scheme;

typedef struct ag_dwa_blocks {
    const uint64_t *fields; /* Of the chunk. */
    const uint8_t *ac_stream;
    const uint16_t *dc;  /* `count` values for each component, one component after the other. */
    size_t count;        /* Of the blocks wanted, from the start of the stream. */
    uint32_t components; /* 3, or 1, which comes out as red. */
    bool is_linear;      /* The channel is perceptually linear, so it was coded without a curve. */
} ag_dwa_blocks;

/* Fills count x 64 pixels: block after block, each row by row. */
bool ag_dwa_decode_blocks(const ag_dwa_blocks *blocks, ImfRgba *pixels, const char *file, ag_error *err);

#endif
