#include "base/io/reader.h"

#include <inttypes.h>
#include <math.h>

bool ag_reader_fail(const ag_reader *in, ag_error *err, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ag_vfail(err, in->file, 0, in->offset, format, arguments);
    va_end(arguments);
    return false;
}

bool ag_reader_seek(ag_reader *in, uint64_t offset, const char *what, ag_error *err) {
    if (offset > in->size)
        return ag_reader_fail(in, err, "%s: offset %" PRIu64 " is past the end of the file (%zu bytes)", what,
                              offset, in->size);
    in->offset = (size_t)offset;
    return true;
}

bool ag_read_span(ag_reader *in, uint64_t count, size_t size, const uint8_t **out, const char *what,
                  ag_error *err) {
    if (size > 0 && count > ag_reader_left(in) / size) {
        ag_reader_fail(in, err, "%s: the file ends too soon (needs %" PRIu64 " x %zu bytes, has %zu)", what,
                       count, size, ag_reader_left(in));
        return false;
    }
    if (out)
        *out = in->data + in->offset;
    in->offset += (size_t)count * size;
    return true;
}

bool ag_read_u8(ag_reader *in, uint8_t *out, const char *what, ag_error *err) {
    const uint8_t *bytes;
    if (!ag_read_span(in, 1, sizeof *out, &bytes, what, err))
        return false;
    *out = *bytes;
    return true;
}

bool ag_read_u16le(ag_reader *in, uint16_t *out, const char *what, ag_error *err) {
    const uint8_t *bytes;
    if (!ag_read_span(in, 1, sizeof *out, &bytes, what, err))
        return false;
    *out = ag_load_u16le(bytes);
    return true;
}

bool ag_read_u32le(ag_reader *in, uint32_t *out, const char *what, ag_error *err) {
    const uint8_t *bytes;
    if (!ag_read_span(in, 1, sizeof *out, &bytes, what, err))
        return false;
    *out = ag_load_u32le(bytes);
    return true;
}

bool ag_read_u64le(ag_reader *in, uint64_t *out, const char *what, ag_error *err) {
    const uint8_t *bytes;
    if (!ag_read_span(in, 1, sizeof *out, &bytes, what, err))
        return false;
    *out = ag_load_u64le(bytes);
    return true;
}

bool ag_read_f32le_array(ag_reader *in, size_t count, float *out, const char *what, ag_error *err) {
    const uint8_t *bytes;
    if (!ag_read_span(in, count, sizeof *out, &bytes, what, err))
        return false;
    for (size_t i = 0; i < count; i++)
        out[i] = ag_load_f32le(bytes + i * sizeof *out);
    return true;
}

float ag_half_to_float(uint16_t bits) {
    const int exponent = bits >> 10 & 0x1F, fraction = bits & 0x3FF;
    float size;
    if (exponent == 0x1F)
        size = fraction ? NAN : INFINITY;
    else if (exponent == 0)
        size = (float)fraction * 0x1p-24f;
    else
        size = (float)(fraction + 0x400) * 0x1p-25f * (float)(1 << exponent);
    return bits & 0x8000 ? -size : size;
}
