#include "formats/s72/vertex_format.h"

#include "base/color.h"
#include "base/memory.h"

#include <stdio.h>
#include <string.h>

static const struct {
    const char *name;
    ag_vertex_number number;
} NUMBERS[] = {{"_UNORM", AG_VERTEX_UNORM},   {"_SNORM", AG_VERTEX_SNORM},   {"_UINT", AG_VERTEX_UINT},
               {"_SINT", AG_VERTEX_SINT},     {"_USCALED", AG_VERTEX_UINT},  {"_SSCALED", AG_VERTEX_SINT},
               {"_UFLOAT", AG_VERTEX_UFLOAT}, {"_SFLOAT", AG_VERTEX_SFLOAT}, {"_SRGB", AG_VERTEX_SRGB}};

/* Reads the "R8G8" of a name. Returns what follows it, or NULL. */
static const char *parse_components(const char *name, ag_vertex_format *out) {
    static const char letters[] = "RGBA";
    uint32_t total = 0;
    while (*name && *name != '_') {
        const char *letter = strchr(letters, *name++);
        uint32_t bits = 0;
        while (*name >= '0' && *name <= '9' && bits <= 64)
            bits = bits * 10 + (uint32_t)(*name++ - '0');
        if (!letter || bits == 0 || bits > 64 || out->bits[letter - letters] != 0)
            return NULL;
        out->first_bit[letter - letters] = total;
        out->bits[letter - letters] = bits;
        total += bits;
    }
    out->size = total / 8;
    return total > 0 && total % 8 == 0 ? name : NULL;
}

static const char *parse_number(const char *name, ag_vertex_format *out) {
    for (size_t i = 0; i < AG_COUNT_OF(NUMBERS); i++) {
        const size_t length = strlen(NUMBERS[i].name);
        if (strncmp(name, NUMBERS[i].name, length) == 0) {
            out->number = NUMBERS[i].number;
            return name + length;
        }
    }
    return NULL;
}

static bool width_exists(ag_vertex_number number, uint32_t bits, bool packed) {
    if (number == AG_VERTEX_UFLOAT)
        return packed && (bits == 10 || bits == 11);
    if (number == AG_VERTEX_SFLOAT)
        return !packed && (bits == 16 || bits == 32 || bits == 64);
    if (number == AG_VERTEX_SNORM && bits == 1)
        return false;
    return packed || bits == 8 || bits == 16 || bits == 32 || bits == 64;
}

bool ag_vertex_format_parse(const char *name, ag_vertex_format *out) {
    *out = (ag_vertex_format){0};
    const char *rest = parse_components(name, out);
    rest = rest ? parse_number(rest, out) : NULL;
    if (!rest)
        return false;
    char packing[16];
    (void)snprintf(packing, sizeof packing, "_PACK%u", out->size * 8);
    const bool packed = out->size <= 4 && strcmp(rest, packing) == 0;
    for (int i = 0; i < 4; i++) {
        if (out->bits[i] != 0 && !width_exists(out->number, out->bits[i], packed))
            return false;
        if (packed) /* Its name runs from the highest bit down. */
            out->first_bit[i] = out->size * 8 - out->first_bit[i] - out->bits[i];
    }
    return packed || *rest == '\0';
}

static uint64_t all_ones(uint32_t bits) {
    return UINT64_MAX >> (64 - bits);
}

static uint64_t read_bits(const uint8_t *bytes, uint32_t first_bit, uint32_t bits) {
    uint64_t word = 0;
    for (uint32_t i = (first_bit + bits + 7) / 8; i-- > first_bit / 8;)
        word = word << 8 | bytes[i];
    return word >> first_bit % 8 & all_ones(bits);
}

static double twos_complement(uint64_t word, uint32_t bits) {
    return word >> (bits - 1) ? -(double)(all_ones(bits) - word) - 1.0 : (double)word;
}

/* The floats of 16, 11 and 10 bits all have five bits of exponent. */
static float small_float(uint64_t word, uint32_t fraction_bits) {
    const int exponent = (int)(word >> fraction_bits & 31);
    const float fraction = (float)(word & all_ones(fraction_bits)) / (float)(1u << fraction_bits);
    if (exponent == 31)
        return fraction == 0.0f ? INFINITY : NAN;
    return exponent == 0 ? ldexpf(fraction, -14) : ldexpf(1.0f + fraction, exponent - 15);
}

static float signed_float(uint64_t word, uint32_t bits) {
    if (bits == 16)
        return word >> 15 ? -small_float(word, 10) : small_float(word, 10);
    const union {
        uint32_t word;
        float value;
    } narrow = {(uint32_t)word};
    const union {
        uint64_t word;
        double value;
    } wide = {word};
    return bits == 32 ? narrow.value : (float)wide.value;
}

static float to_number(ag_vertex_number number, uint64_t word, uint32_t bits) {
    switch (number) {
    case AG_VERTEX_SFLOAT:
        return signed_float(word, bits);
    case AG_VERTEX_UFLOAT:
        return small_float(word, bits - 5);
    case AG_VERTEX_UINT:
        return (float)word;
    case AG_VERTEX_SINT:
        return (float)twos_complement(word, bits);
    case AG_VERTEX_SNORM:
        return ag_max((float)(twos_complement(word, bits) / (double)all_ones(bits - 1)), -1.0f);
    default:
        return (float)((double)word / (double)all_ones(bits));
    }
}

ag_vec4 ag_vertex_format_decode(const ag_vertex_format *format, const uint8_t *bytes) {
    float values[4] = {0.0f, 0.0f, 0.0f, 1.0f};
    for (int i = 0; i < 4; i++) {
        const uint32_t bits = format->bits[i];
        if (bits != 0)
            values[i] = to_number(format->number, read_bits(bytes, format->first_bit[i], bits), bits);
        if (format->number == AG_VERTEX_SRGB && i < 3)
            values[i] = ag_srgb_to_linear(values[i]);
    }
    return (ag_vec4){values[0], values[1], values[2], values[3]};
}
