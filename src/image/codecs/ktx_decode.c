/* Khronos KTX 1 files that are not compressed: the largest level of a picture or of a cube map. */
#include "base/memory.h"
#include "image/codecs/gpu_texels.h"

enum { /* Offsets in the file. */
       VERSION = 5,
       ENDIANNESS = 12,
       GL_TYPE = 16,
       GL_FORMAT = 24,
       GL_INTERNAL_FORMAT = 28,
       WIDTH = 36,
       HEIGHT = 40,
       DEPTH = 44,
       ARRAY_SIZE = 48,
       FACES = 52,
       KEY_VALUE_BYTES = 60,
       HEADER_BYTES = 64
};
enum { GL_FIRST_SRGB = 0x8C40, GL_LAST_SRGB = 0x8C47, GL_SR8 = 0x8FBD, GL_SRG8 = 0x8FBE };

static bool find_format(const uint8_t *header, ag_gpu_format *out) {
    static const uint32_t GL_TYPES[] = {
        [AG_GPU_U8] = 0x1401, [AG_GPU_U16] = 0x1403, [AG_GPU_HALF] = 0x140B, [AG_GPU_FLOAT] = 0x1406};
    static const struct {
        uint32_t number;
        const char *order;
    } GL_FORMATS[] = {{0x1903, "R"},  {0x8227, "RG"},  {0x1907, "RGB"},  {0x1908, "RGBA"}, {0x1909, "R"},
                      {0x190A, "RA"}, {0x80E0, "BGR"}, {0x80E1, "BGRA"}, {0x8C40, "RGB"},  {0x8C42, "RGBA"}};
    const uint32_t internal = ag_load_u32le(header + GL_INTERNAL_FORMAT);
    out->srgb =
        (internal >= GL_FIRST_SRGB && internal <= GL_LAST_SRGB) || internal == GL_SR8 || internal == GL_SRG8;
    for (size_t i = 0; i < AG_COUNT_OF(GL_FORMATS); i++)
        if (GL_FORMATS[i].number == ag_load_u32le(header + GL_FORMAT))
            out->order = GL_FORMATS[i].order;
    for (size_t i = 0; i < AG_COUNT_OF(GL_TYPES); i++) {
        out->sample = (ag_gpu_sample)i;
        if (GL_TYPES[i] == ag_load_u32le(header + GL_TYPE))
            return out->order != NULL;
    }
    return false;
}

static bool read_orientation(ag_reader *in, uint32_t size, bool *bottom_row_first, ag_error *err) {
    static const char UPWARDS[] = "KTXorientation\0S=r,T=u";
    const uint8_t *pairs;
    if (!ag_read_span(in, size, 1, &pairs, "key and value data", err))
        return false;
    *bottom_row_first = memmem(pairs, size, UPWARDS, sizeof UPWARDS - 1) != NULL;
    return true;
}

bool ag_decode_ktx(ag_reader *in, ag_raster *out, ag_error *err) {
    const uint8_t *header;
    if (!ag_read_span(in, 1, HEADER_BYTES, &header, "header", err))
        return false;
    if (memcmp(header + VERSION, "11", 2) != 0)
        return ag_fail_at_offset(err, in->file, VERSION, "only version 1 of KTX is supported");
    if (ag_load_u32le(header + ENDIANNESS) != 0x04030201)
        return ag_fail_at_offset(err, in->file, ENDIANNESS, "only little-endian KTX files are supported");
    const uint32_t height = ag_load_u32le(header + HEIGHT), elements = ag_load_u32le(header + ARRAY_SIZE);
    const uint64_t layers = (uint64_t)ag_load_u32le(header + FACES) * (elements > 0 ? elements : 1);
    if (ag_load_u32le(header + DEPTH) > 1 || (layers != 1 && layers != 6))
        return ag_fail_at_offset(err, in->file, DEPTH,
                                 "volume textures and texture arrays are not supported");
    ag_gpu_layout layout = {.width = ag_load_u32le(header + WIDTH),
                            .height = height > 0 ? height : 1,
                            .layers = (uint32_t)layers,
                            .row_alignment = 4};
    if (!find_format(header, &layout.format))
        return ag_fail_at_offset(err, in->file, GL_TYPE,
                                 "compressed and packed KTX formats are not supported; save it uncompressed");
    return read_orientation(in, ag_load_u32le(header + KEY_VALUE_BYTES), &layout.bottom_row_first, err) &&
           ag_read_span(in, 1, sizeof(uint32_t), NULL, "image size", err) &&
           ag_gpu_read_texels(in, &layout, out, err);
}
