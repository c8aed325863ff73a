/* The uncompressed texel formats that DDS and KTX files share. */
#ifndef AG_IMAGE_CODECS_GPU_TEXELS_H
#define AG_IMAGE_CODECS_GPU_TEXELS_H

#include "image/codecs/raster.h"

typedef enum ag_gpu_sample { AG_GPU_U8, AG_GPU_U16, AG_GPU_HALF, AG_GPU_FLOAT } ag_gpu_sample;

typedef struct ag_gpu_format {
    const char *order; /* A letter for each sample of a texel: R, G, B, A, or X for padding. */
    ag_gpu_sample sample;
    bool srgb;
} ag_gpu_format;

typedef struct ag_gpu_layout {
    ag_gpu_format format;
    uint32_t width, height, layers;
    uint32_t row_alignment; /* In bytes. */
    uint64_t layer_gap;     /* Bytes between two layers. */
    bool bottom_row_first;
} ag_gpu_layout;

size_t ag_gpu_texel_bytes(ag_gpu_format format);

/* Reads the layers that start at the reader's offset. */
bool ag_gpu_read_texels(ag_reader *in, const ag_gpu_layout *layout, ag_raster *out, ag_error *err);

#endif
