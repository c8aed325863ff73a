/* DirectDraw Surface files that are not compressed: the largest level of a picture or of a cube map. */
#include "base/memory.h"
#include "image/codecs/gpu_texels.h"

enum { /* Offsets in the file. */
       HEIGHT = 12,
       WIDTH = 16,
       LEVELS = 28,
       FORMAT_FLAGS = 80,
       FOUR_CC = 84,
       BIT_COUNT = 88,
       MASKS = 92,
       CAPS_2 = 112,
       HEADER_BYTES = 128
};
enum { DX10_FORMAT = 0, DX10_DIMENSION = 4, DX10_FLAGS = 8, DX10_ARRAY_SIZE = 12, DX10_BYTES = 20 };
enum { HAS_ALPHA = 0x1, HAS_FOUR_CC = 0x4, CUBE = 0x200, ALL_FACES = 0xFC00, VOLUME = 0x200000 };
enum { DX10_CUBE = 0x4, DX10_VOLUME = 4, MAX_LEVELS = 17 };

/* Each format's number in DXGI and in Direct3D 9, or 0. */
static const struct {
    uint32_t dxgi, direct3d;
    ag_gpu_format format;
} NUMBERED[] = {
    {2, 116, {"RGBA", AG_GPU_FLOAT, false}}, {6, 0, {"RGB", AG_GPU_FLOAT, false}},
    {16, 115, {"RG", AG_GPU_FLOAT, false}},  {41, 114, {"R", AG_GPU_FLOAT, false}},
    {10, 113, {"RGBA", AG_GPU_HALF, false}}, {34, 112, {"RG", AG_GPU_HALF, false}},
    {54, 111, {"R", AG_GPU_HALF, false}},    {11, 36, {"RGBA", AG_GPU_U16, false}},
    {35, 0, {"RG", AG_GPU_U16, false}},      {56, 0, {"R", AG_GPU_U16, false}},
    {28, 0, {"RGBA", AG_GPU_U8, false}},     {29, 0, {"RGBA", AG_GPU_U8, true}},
    {87, 0, {"BGRA", AG_GPU_U8, false}},     {91, 0, {"BGRA", AG_GPU_U8, true}},
    {88, 0, {"BGRX", AG_GPU_U8, false}},     {93, 0, {"BGRX", AG_GPU_U8, true}},
    {49, 0, {"RG", AG_GPU_U8, false}},       {61, 0, {"R", AG_GPU_U8, false}},
};

static const struct {
    uint32_t bits, red_mask, green_mask;
    bool alpha;
    ag_gpu_format format;
} MASKED[] = {
    {32, 0xFF, 0xFF00, true, {"RGBA", AG_GPU_U8, false}},
    {32, 0xFF, 0xFF00, false, {"RGBX", AG_GPU_U8, false}},
    {32, 0xFF0000, 0xFF00, true, {"BGRA", AG_GPU_U8, false}},
    {32, 0xFF0000, 0xFF00, false, {"BGRX", AG_GPU_U8, false}},
    {24, 0xFF, 0xFF00, false, {"RGB", AG_GPU_U8, false}},
    {24, 0xFF0000, 0xFF00, false, {"BGR", AG_GPU_U8, false}},
    {32, 0xFFFF, 0xFFFF0000, false, {"RG", AG_GPU_U16, false}},
    {16, 0xFF, 0xFF00, false, {"RG", AG_GPU_U8, false}},
    {16, 0xFFFF, 0, false, {"R", AG_GPU_U16, false}},
    {16, 0xFF, 0, true, {"RA", AG_GPU_U8, false}},
    {8, 0xFF, 0, false, {"R", AG_GPU_U8, false}},
};

static const ag_gpu_format *format_of(const uint8_t *header, const uint8_t *dx10) {
    const uint32_t flags = ag_load_u32le(header + FORMAT_FLAGS);
    if (flags & HAS_FOUR_CC) {
        const uint32_t number = ag_load_u32le(dx10 ? dx10 + DX10_FORMAT : header + FOUR_CC);
        for (size_t i = 0; number != 0 && i < AG_COUNT_OF(NUMBERED); i++)
            if (number == (dx10 ? NUMBERED[i].dxgi : NUMBERED[i].direct3d))
                return &NUMBERED[i].format;
        return NULL;
    }
    const uint32_t red = ag_load_u32le(header + MASKS), green = ag_load_u32le(header + MASKS + 4);
    for (size_t i = 0; i < AG_COUNT_OF(MASKED); i++) /* Some writers repeat a grey mask for each colour. */
        if (MASKED[i].bits == ag_load_u32le(header + BIT_COUNT) && MASKED[i].red_mask == red &&
            MASKED[i].green_mask == (green == red ? 0 : green) &&
            MASKED[i].alpha == ((flags & HAS_ALPHA) != 0))
            return &MASKED[i].format;
    return NULL;
}

/* Each face of a cube is followed by its smaller levels. */
static uint64_t smaller_levels_bytes(const ag_gpu_layout *layout, uint32_t levels) {
    uint64_t bytes = 0;
    for (uint32_t level = 1; level < levels && level < MAX_LEVELS; level++) {
        const uint64_t side = layout->width >> level;
        bytes += side * side * ag_gpu_texel_bytes(layout->format);
    }
    return bytes;
}

bool ag_decode_dds(ag_reader *in, ag_raster *out, ag_error *err) {
    const uint8_t *header, *dx10 = NULL;
    if (!ag_read_span(in, 1, HEADER_BYTES, &header, "header", err) ||
        (memcmp(header + FOUR_CC, "DX10", 4) == 0 && !ag_read_span(in, 1, DX10_BYTES, &dx10, "header", err)))
        return false;
    const ag_gpu_format *format = format_of(header, dx10);
    if (!format)
        return ag_fail_at_offset(err, in->file, dx10 ? HEADER_BYTES : FORMAT_FLAGS,
                                 "compressed and packed DDS formats are not supported; save it uncompressed");
    const uint32_t caps = ag_load_u32le(header + CAPS_2);
    const bool is_cube = (caps & CUBE) || (dx10 && (ag_load_u32le(dx10 + DX10_FLAGS) & DX10_CUBE));
    if ((caps & VOLUME) || (dx10 && (ag_load_u32le(dx10 + DX10_DIMENSION) == DX10_VOLUME)))
        return ag_fail_at_offset(err, in->file, CAPS_2, "volume textures are not supported");
    if (!dx10 && is_cube && (caps & ALL_FACES) != ALL_FACES)
        return ag_fail_at_offset(err, in->file, CAPS_2, "the cube map lacks some of its faces");
    const uint32_t elements = dx10 && !is_cube ? ag_load_u32le(dx10 + DX10_ARRAY_SIZE) : 1;
    if (elements > 1 && elements != 6)
        return ag_fail_at_offset(err, in->file, HEADER_BYTES + DX10_ARRAY_SIZE,
                                 "texture arrays are not supported");
    ag_gpu_layout layout = {.format = *format,
                            .width = ag_load_u32le(header + WIDTH),
                            .height = ag_load_u32le(header + HEIGHT),
                            .layers = is_cube || elements == 6 ? 6 : 1,
                            .row_alignment = 1};
    layout.layer_gap = smaller_levels_bytes(&layout, ag_load_u32le(header + LEVELS));
    return ag_gpu_read_texels(in, &layout, out, err);
}
