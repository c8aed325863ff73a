#include "film/checkpoint/decoder.h"

#include "film/checkpoint/format.h"

#include <errno.h>
#include <string.h>

bool ag_decoder_seek(const ag_decoder *in, ag_error *err) {
    return fseeko(in->stream, (off_t)in->offset, SEEK_SET) == 0 ||
           ag_fail(err, in->file, "cannot read: %s", strerror(errno));
}

bool ag_decoder_fail(const ag_decoder *in, ag_error *err, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ag_vfail(err, in->file, 0, in->offset, format, arguments);
    va_end(arguments);
    return false;
}

static bool fail_to_end(const ag_decoder *in, const char *what, ag_error *err) {
    return ferror(in->stream) ? ag_decoder_fail(in, err, "cannot read: %s", strerror(errno))
                              : ag_decoder_fail(in, err, "the %s does not end", what);
}

static inline int next_byte(ag_decoder *in) {
    if (in->offset >= in->end)
        return EOF;
    in->offset++;
    return getc_unlocked(in->stream);
}

bool ag_decode_bytes(ag_decoder *in, void *out, size_t count, const char *what, ag_error *err) {
    if (count > in->end - in->offset || fread(out, 1, count, in->stream) < count)
        return fail_to_end(in, what, err);
    in->offset += count;
    return true;
}

bool ag_decode_text(ag_decoder *in, char *out, size_t size, const char *what, ag_error *err) {
    for (size_t i = 0; i < size; i++) {
        const int byte = next_byte(in);
        if (byte == EOF)
            return fail_to_end(in, what, err);
        out[i] = (char)byte;
        if (byte == 0)
            return true;
    }
    return ag_decoder_fail(in, err, "the %s has more than %zu bytes", what, size - 1);
}

static inline bool decode_number(ag_decoder *in, ag_sum *out, const char *what, ag_error *err) {
    ag_sum value = 0;
    for (int shift = 0; shift < 128; shift += 7) {
        const int byte = next_byte(in);
        if (byte == EOF)
            break;
        value |= (ag_sum)(byte & 0x7f) << shift;
        if (byte < 0x80) {
            *out = value;
            return true;
        }
    }
    return fail_to_end(in, what, err);
}

bool ag_decode_u64(ag_decoder *in, uint64_t *out, uint64_t least, uint64_t most, const char *what,
                   ag_error *err) {
    ag_sum value = 0;
    if (!decode_number(in, &value, what, err))
        return false;
    *out = (uint64_t)value;
    return (value >= least && value <= most) || ag_decoder_fail(in, err, "the %s is out of range", what);
}

bool ag_decode_u32(ag_decoder *in, uint32_t *out, uint32_t least, uint32_t most, const char *what,
                   ag_error *err) {
    uint64_t value = 0;
    const bool read = ag_decode_u64(in, &value, least, most, what, err);
    *out = (uint32_t)value;
    return read;
}

bool ag_decode_exponent(ag_decoder *in, int32_t *out, ag_error *err) {
    uint32_t biased = 0;
    if (!ag_decode_u32(in, &biased, 0, 2 * AG_EXPONENT_BIAS, "exponent", err))
        return false;
    *out = (int32_t)biased - AG_EXPONENT_BIAS;
    return true;
}

bool ag_decode_sum(ag_decoder *in, ag_sum *out, ag_error *err) {
    *out = 0;
    if (in->zeros > 0) {
        in->zeros--;
        return true;
    }
    ag_sum folded = 0;
    if (!decode_number(in, &folded, "sum", err))
        return false;
    *out = folded >> 1 ^ -(folded & 1);
    const int more_zeros = folded == 0 ? next_byte(in) : 0;
    in->zeros = (uint32_t)more_zeros;
    return more_zeros != EOF || fail_to_end(in, "run of zeros", err);
}

bool ag_decode_end_of_plane(const ag_decoder *in, ag_error *err) {
    return in->zeros == 0 || ag_decoder_fail(in, err, "a run of zeros is too long");
}
