#include "base/text.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { BYTE_ORDER_MARK = 0xFEFF, REPLACEMENT_CHARACTER = 0xFFFD, LAST_CODE_POINT = 0x10FFFF };
enum { ACCENT_SHIFT = 21 }; /* Past the bits of a code point. */

typedef struct source {
    const uint8_t *at, *end;
    size_t unit; /* Bytes in a code unit: 1, 2 or 4. */
    bool big_endian;
} source;

static bool is_character(uint32_t code) {
    return code <= LAST_CODE_POINT && (code < 0xD800 || code > 0xDFFF);
}

size_t ag_utf8_decode(const char *text, size_t size, uint32_t *code_point) {
    static const uint32_t SMALLEST[] = {0, 0, 0x80, 0x800, 0x10000};
    if (size == 0)
        return 0;
    const uint8_t lead = (uint8_t)text[0];
    if (lead < 0x80) {
        *code_point = lead;
        return 1;
    }
    const size_t length = (size_t)2 + (lead >= 0xE0) + (lead >= 0xF0);
    if (lead < 0xC0 || lead > 0xF4 || length > size)
        return 0;
    uint32_t code = lead & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if (((uint8_t)text[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | ((uint8_t)text[i] & 0x3FU);
    }
    if (code < SMALLEST[length] || !is_character(code))
        return 0;
    *code_point = code;
    return length;
}

static char *put_utf8(char *out, uint32_t code) {
    if (code < 0x80) {
        *out++ = (char)code;
        return out;
    }
    const int following = 1 + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(0xFF80U >> following | code >> 6 * following);
    for (int shift = 6 * (following - 1); shift >= 0; shift -= 6)
        *out++ = (char)(0x80 | (code >> shift & 0x3F));
    return out;
}

static uint32_t take_narrow(source *in) {
    static const uint16_t WINDOWS_1252[] = {0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
                                            0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0x008D, 0x017D, 0x008F,
                                            0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                            0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
    uint32_t code = *in->at;
    const size_t length = ag_utf8_decode((const char *)in->at, (size_t)(in->end - in->at), &code);
    in->at += length > 0 ? length : 1;
    return length == 0 && code - 0x80 < AG_COUNT_OF(WINDOWS_1252) ? WINDOWS_1252[code - 0x80] : code;
}

static uint32_t peek_unit(const source *in) {
    uint32_t value = 0;
    for (size_t i = 0; i < in->unit; i++)
        value = value << 8 | in->at[in->big_endian ? i : in->unit - 1 - i];
    return value;
}

static uint32_t take_wide(source *in) {
    uint32_t code = peek_unit(in);
    in->at += in->unit;
    if (in->unit == 2 && code >> 10 == 0xD800 >> 10 && in->at < in->end &&
        peek_unit(in) >> 10 == 0xDC00 >> 10) {
        code = 0x10000 + ((code & 0x3FF) << 10 | (peek_unit(in) & 0x3FF));
        in->at += in->unit;
    }
    return is_character(code) ? code : REPLACEMENT_CHARACTER;
}

/* Every format starts with a byte-order mark or an ASCII character, whose zero bytes tell the encoding. */
static source source_of(const uint8_t *bytes, size_t size) {
    static const source WIDE[] = {
        {.unit = 4}, {.unit = 4, .big_endian = true}, {.unit = 2}, {.unit = 2, .big_endian = true}};
    for (size_t i = 0; i < AG_COUNT_OF(WIDE); i++) {
        if (size < WIDE[i].unit)
            continue;
        const source in = {bytes, bytes + size - size % WIDE[i].unit, WIDE[i].unit, WIDE[i].big_endian};
        const uint32_t first = peek_unit(&in);
        if (first == BYTE_ORDER_MARK || (first >= '\t' && first < 0x7F))
            return in;
    }
    return (source){.at = bytes, .end = size > 0 ? bytes + size : bytes, .unit = 1};
}

bool ag_text_is_wide(const void *bytes, size_t size) {
    return source_of(bytes, size).unit > 1;
}

bool ag_text_is_ascii(const char *text, size_t size) {
    uint64_t all = 0, word = 0;
    for (; size >= sizeof word; text += sizeof word, size -= sizeof word) {
        memcpy(&word, text, sizeof word);
        all |= word;
    }
    for (size_t i = 0; i < size; i++)
        all |= (uint8_t)text[i];
    return (all & UINT64_C(0x8080808080808080)) == 0;
}

static size_t decode_into(source in, char *text) {
    char *out = text;
    for (uint32_t previous = 0, code; in.at < in.end; previous = code) {
        code = in.unit == 1 ? take_narrow(&in) : take_wide(&in);
        /* Joined files have several marks. */
        if (code != BYTE_ORDER_MARK && !(code == '\n' && previous == '\r'))
            out = put_utf8(out, code == '\r' ? '\n' : code);
    }
    *out = '\0';
    return (size_t)(out - text);
}

bool ag_text_decode(const void *bytes, size_t size, ag_text *out) {
    *out = (ag_text){0};
    size_t high_bytes = 0; /* Each can become three. */
    for (size_t i = 0; i < size; i++)
        high_bytes += ((const uint8_t *)bytes)[i] >> 7;
    const source in = source_of(bytes, size);
    out->data = malloc(size + (in.unit == 1 ? 2 * high_bytes : size / 2) + 1);
    if (out->data)
        out->size = decode_into(in, out->data);
    return out->data != NULL;
}

void ag_text_free(ag_text *text) {
    free(text->data);
    *text = (ag_text){0};
}

static uint32_t to_lower_case(uint32_t code) {
    /* Where `step` is 2, capitals and small letters alternate. */
    static const struct {
        uint16_t first, last, step, distance;
    } CAPITALS[] = {{'A', 'Z', 1, 32},     {0xC0, 0xD6, 1, 32},  {0xD8, 0xDE, 1, 32},  {0x100, 0x136, 2, 1},
                    {0x139, 0x147, 2, 1},  {0x14A, 0x176, 2, 1}, {0x179, 0x17D, 2, 1}, {0x391, 0x3AB, 1, 32},
                    {0x400, 0x40F, 1, 80}, {0x410, 0x42F, 1, 32}};
    for (size_t i = 0; i < AG_COUNT_OF(CAPITALS); i++)
        if (code >= CAPITALS[i].first && code <= CAPITALS[i].last &&
            (code - CAPITALS[i].first) % CAPITALS[i].step == 0)
            return code + CAPITALS[i].distance;
    return code;
}

static uint32_t take_from_string(const char **text) {
    if (**text != '\0' && (uint8_t) * *text < 0x80)
        return (uint8_t) * (*text)++;
    source in = {.at = (const uint8_t *)*text, .end = (const uint8_t *)*text + strnlen(*text, 4), .unit = 1};
    const uint32_t code = in.at < in.end ? take_narrow(&in) : 0;
    *text = (const char *)in.at;
    return code;
}

uint32_t ag_take_accented(const char **text) {
    /* For U+00C0 to U+00FF: the plain letter, and its combining accent as an offset from U+0300. */
    static const char LETTERS[] = "AAAAAA CEEEEIIII NOOOOO  UUUUY  aaaaaa ceeeeiiii nooooo  uuuuy y";
    static const uint8_t ACCENTS[] = {0, 1, 2, 3, 8, 10, 0, 39, 0, 1, 2, 8, 0, 1, 2, 8,
                                      0, 3, 0, 1, 2, 3,  8, 0,  0, 0, 1, 2, 8, 1, 0, 8};
    enum { FIRST_ACCENT = 0x300, LAST_ACCENT = 0x36F };
    if (**text != '\0' && (((*text)[0] | (*text)[1]) & 0x80) == 0) /* Plain ASCII, as most names are. */
        return (uint8_t) * (*text)++;
    const uint32_t code = take_from_string(text);
    if (code >= 0xC0 && code <= 0xFF && LETTERS[code - 0xC0] != ' ') {
        const uint32_t accent = FIRST_ACCENT + (uint32_t)ACCENTS[code % AG_COUNT_OF(ACCENTS)];
        return (uint32_t)LETTERS[code - 0xC0] | accent << ACCENT_SHIFT;
    }
    const char *ahead = *text;
    const uint32_t accent = (uint8_t)*ahead >= 0x80 ? take_from_string(&ahead) : 0;
    if (accent < FIRST_ACCENT || accent > LAST_ACCENT)
        return code;
    *text = ahead;
    return code | accent << ACCENT_SHIFT;
}

static uint32_t take_folded(const char **text) {
    const uint32_t accented = ag_take_accented(text), letter = accented & ((1U << ACCENT_SHIFT) - 1);
    return accented - letter + to_lower_case(letter);
}

static bool equal_by(uint32_t (*take)(const char **), const char *a, const char *b) {
    while (*a && *b)
        if (take(&a) != take(&b))
            return false;
    return *a == *b;
}

bool ag_equal_names(const char *a, const char *b) {
    return strcmp(a, b) == 0 || equal_by(ag_take_accented, a, b);
}

bool ag_equal_ignoring_case(const char *a, const char *b) {
    return equal_by(take_folded, a, b);
}
