/* Checked reading of little-endian binary data. A read past the end names the field and its offset. */
#ifndef AG_BASE_IO_READER_H
#define AG_BASE_IO_READER_H

#include "base/error.h"

#include <string.h>

typedef struct ag_reader {
    const uint8_t *data;
    size_t size, offset;
    const char *file; /* For errors. */
} ag_reader;

static inline ag_reader ag_reader_of(const void *data, size_t size, const char *file) {
    return (ag_reader){.data = data, .size = size, .file = file};
}
static inline size_t ag_reader_left(const ag_reader *in) {
    return in->size - in->offset;
}

bool ag_reader_fail(const ag_reader *in, ag_error *err, const char *format, ...) AG_PRINTF(3, 4);
bool ag_reader_seek(ag_reader *in, uint64_t offset, const char *what, ag_error *err);

/* Takes count x size bytes, which cannot overflow, and points *out at them. `out` may be NULL, to skip. */
bool ag_read_span(ag_reader *in, uint64_t count, size_t size, const uint8_t **out, const char *what,
                  ag_error *err);
bool ag_read_u8(ag_reader *in, uint8_t *out, const char *what, ag_error *err);
bool ag_read_u16le(ag_reader *in, uint16_t *out, const char *what, ag_error *err);
bool ag_read_u32le(ag_reader *in, uint32_t *out, const char *what, ag_error *err);
bool ag_read_u64le(ag_reader *in, uint64_t *out, const char *what, ag_error *err);
bool ag_read_f32le_array(ag_reader *in, size_t count, float *out, const char *what, ag_error *err);

/* Unchecked, for bytes that ag_read_span has given. They need no alignment. */
static inline uint16_t ag_load_u16le(const uint8_t *bytes) {
    return (uint16_t)(bytes[0] | bytes[1] << 8);
}
static inline uint32_t ag_load_u32le(const uint8_t *bytes) {
    return ag_load_u16le(bytes) | (uint32_t)ag_load_u16le(bytes + 2) << 16;
}
static inline uint64_t ag_load_u64le(const uint8_t *bytes) {
    return ag_load_u32le(bytes) | (uint64_t)ag_load_u32le(bytes + 4) << 32;
}
static inline float ag_load_f32le(const uint8_t *bytes) {
    const uint32_t bits = ag_load_u32le(bytes);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

float ag_half_to_float(uint16_t bits); /* IEEE 754 binary16. */

#endif
