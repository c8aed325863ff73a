#include "formats/ply/values.h"

#include "base/number.h"

#include <math.h>

bool ag_ply_fail(const ag_ply_values *self, const char *format, ...) {
    char cause[256];
    va_list arguments;
    va_start(arguments, format);
    ag_vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    const ag_token name = self->element->name;
    if (self->encoding == AG_PLY_ASCII)
        return ag_scan_fail(&self->in, self->err, "%.*s %u: %s", AG_TOKEN_ARGS(name), self->item, cause);
    return ag_fail_at_offset(self->err, self->in.file, (uint64_t)(self->last - self->start), "%.*s %u: %s",
                             AG_TOKEN_ARGS(name), self->item, cause);
}

static bool fail_as_short(const ag_ply_values *self) {
    return ag_ply_fail(self, "the file ends here, but its header promises %u", self->element->count);
}

static bool read_text(ag_ply_values *self, double *out) {
    ag_token word;
    if (!ag_scan_word(&self->in, &word))
        return fail_as_short(self);
    *out = NAN;
    const ag_number_status status = ag_parse_double(word.text, word.length, out);
    return status == AG_NUMBER_OK || status == AG_NUMBER_NOT_FINITE ||
           ag_ply_fail(self, "\"%.*s\" %s", AG_TOKEN_ARGS(word), ag_number_problem(status));
}

static double from_bits(uint64_t bits, ag_ply_type type) {
    if (type.is_float && type.bytes == sizeof(float)) {
        float value;
        memcpy(&value, &(uint32_t){(uint32_t)bits}, sizeof value);
        return value;
    }
    if (type.is_float) {
        double value;
        memcpy(&value, &bits, sizeof value);
        return value;
    }
    const uint64_t sign = type.is_signed ? UINT64_C(1) << (8 * type.bytes - 1) : 0;
    return bits & sign ? -(double)(sign - (bits ^ sign)) : (double)bits;
}

bool ag_ply_read_value(ag_ply_values *self, ag_ply_type type, double *out) {
    if (self->encoding == AG_PLY_ASCII)
        return read_text(self, out);
    const uint8_t *bytes = (const uint8_t *)self->in.at;
    self->last = self->in.at;
    if (self->in.end - self->in.at < type.bytes)
        return fail_as_short(self);
    self->in.at += type.bytes;
    uint64_t bits = 0;
    for (int i = 0; i < type.bytes; i++)
        bits = bits << 8 | bytes[self->encoding == AG_PLY_BIG_ENDIAN ? i : type.bytes - 1 - i];
    *out = from_bits(bits, type);
    return true;
}
