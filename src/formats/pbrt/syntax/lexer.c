#include "formats/pbrt/syntax/lexer.h"

#include "base/limits.h"

#include <stdlib.h>
#include <string.h>

/* A token starts only where more than the longest lies ahead, or the end of the file. */
enum { LOOKAHEAD = AG_MAX_PBRT_STRING_BYTES + 8, BUFFER_BYTES = 8 * LOOKAHEAD };

enum { BLANK = 1, LINE_END = 2, DELIMITER = 4, PERHAPS_BLANK = 8 };
static const uint8_t CLASSES[256] = {
    [' '] = BLANK,          ['\t'] = BLANK,         ['\v'] = BLANK,        ['\f'] = BLANK,
    [0x1A] = BLANK,         ['\n'] = LINE_END,      ['\r'] = LINE_END,     ['"'] = DELIMITER,
    ['['] = DELIMITER,      [']'] = DELIMITER,      ['#'] = DELIMITER,     [0] = DELIMITER,
    [0xC2] = PERHAPS_BLANK, [0xA0] = PERHAPS_BLANK, [0xEF] = PERHAPS_BLANK};

static unsigned class_of(const char *at) {
    return CLASSES[(uint8_t)*at];
}

/* The length of a no-break space, in UTF-8 or Latin-1, or of the byte-order mark of a joined file; or 0. */
static size_t wide_blank_length(const char *at) {
    if (at[0] == '\xC2')
        return at[1] == '\xA0' ? 2 : 0;
    if (at[0] == '\xEF')
        return at[1] == '\xBB' && at[2] == '\xBF' ? 3 : 0;
    return at[0] == '\xA0';
}

bool ag_pbrt_lexer_fail(const ag_pbrt_lexer *in, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ag_vfail(in->err, in->path, in->line, AG_NO_OFFSET, format, arguments);
    va_end(arguments);
    return false;
}

bool ag_pbrt_lexer_expected(const ag_pbrt_lexer *in, const char *subject, const char *expected) {
    if (in->kind == AG_PBRT_TOKEN_END)
        return ag_pbrt_lexer_fail(in, "%s: expected %s, found the end of the file", subject, expected);
    return ag_pbrt_lexer_fail(in, "%s: expected %s, found %s\"%.*s\"", subject, expected,
                              in->kind == AG_PBRT_TOKEN_STRING ? "the string " : "",
                              AG_TOKEN_ARGS(in->token));
}

static bool refill(ag_pbrt_lexer *in) {
    const size_t kept = (size_t)(in->end - in->at);
    size_t got = 0;
    memmove(in->buffer, in->at, kept);
    if (!ag_unpacker_read(&in->source, in->buffer + kept, BUFFER_BYTES - kept, &got, in->err))
        return false;
    in->is_read_through = kept + got < BUFFER_BYTES;
    in->at = in->buffer;
    in->end = in->buffer + kept + got;
    *in->end = '\0';
    return true;
}

static bool look_ahead(ag_pbrt_lexer *in) {
    return in->end - in->at >= LOOKAHEAD || in->is_read_through || refill(in);
}

/* UTF-16 and UTF-32 are rare, and are decoded whole. */
static bool decode_all(ag_pbrt_lexer *in) {
    ag_bytes bytes = {(uint8_t *)in->buffer, (size_t)(in->end - in->buffer)};
    ag_text text = {0};
    const bool is_decoded =
        ag_unpacker_read_rest(&in->source, AG_MAX_TEXT_FILE_BYTES, &bytes, in->err) &&
        (ag_text_decode(bytes.data, bytes.size, &text) || ag_fail_out_of_memory(in->err, in->path));
    ag_bytes_free(&bytes);
    in->buffer = in->at = text.data;
    in->end = is_decoded ? text.data + text.size : NULL;
    in->is_read_through = true;
    return is_decoded;
}

bool ag_pbrt_lexer_open(ag_pbrt_lexer *in, const char *path, ag_error *err) {
    *in = (ag_pbrt_lexer){.line = 1, .path = path, .err = err};
    if (!ag_unpacker_open(&in->source, path, err))
        return false;
    in->buffer = in->at = in->end = malloc(BUFFER_BYTES + 1);
    if (!in->buffer)
        ag_fail_out_of_memory(err, path);
    else if (refill(in) && (!ag_text_is_wide(in->at, (size_t)(in->end - in->at)) || decode_all(in)))
        return true;
    ag_pbrt_lexer_close(in);
    return false;
}

void ag_pbrt_lexer_close(ag_pbrt_lexer *in) {
    ag_unpacker_close(&in->source);
    ag_text_free(&in->decoded);
    free(in->buffer);
}

static bool skip_comment(ag_pbrt_lexer *in) {
    do {
        if (!look_ahead(in))
            return false;
        in->at += strcspn(in->at, "\r\n");
    } while (in->at == in->end && !in->is_read_through);
    return true;
}

static bool skip_to_token(ag_pbrt_lexer *in) {
    for (;;) {
        char *at = in->at;
        while (class_of(at) == BLANK)
            at++;
        in->at = at;
        if (!look_ahead(in))
            return false;
        at = in->at;
        const unsigned class = class_of(at);
        if (class == LINE_END) {
            in->at += at[0] == '\r' && at[1] == '\n' ? 2 : 1;
            in->line += in->line < UINT32_MAX;
        } else if (class == PERHAPS_BLANK && wide_blank_length(at) > 0) {
            in->at += wide_blank_length(at);
        } else if (*at == '#') {
            if (!skip_comment(in))
                return false;
        } else if (class != BLANK) {
            return true;
        }
    }
}

static bool fail_as_too_long(const ag_pbrt_lexer *in) {
    return ag_pbrt_lexer_fail(in, "a word or string is longer than the limit of %u bytes",
                              AG_MAX_PBRT_STRING_BYTES);
}

static bool take_word(ag_pbrt_lexer *in) {
    char *at = in->at;
    do {
        at++;
        while (class_of(at) == 0)
            at++;
    } while (class_of(at) == PERHAPS_BLANK && wide_blank_length(at) == 0);
    in->kind = AG_PBRT_TOKEN_WORD;
    in->token = (ag_token){in->at, (size_t)(at - in->at)};
    in->at = at;
    return in->token.length <= AG_MAX_PBRT_STRING_BYTES || fail_as_too_long(in);
}

/* What a backslash and `letter` stand for. Before another letter, as in a Windows path, a backslash is
 * itself.
 */
static char escaped(char letter) {
    static const char LETTERS[] = "bfnrt\\'\"", MEANINGS[] = "\b\f\n\r\t\\'\"";
    const char *found = letter ? strchr(LETTERS, letter) : NULL;
    return found ? MEANINGS[found - LETTERS] : '\0';
}

/* A string in which some backslash starts no escape was not written with escapes in mind. */
static char *resolve_escapes(char *start, char *end) {
    for (const char *at = start; at < end; at++)
        if (*at == '\\' && !escaped(*++at))
            return end;
    char *out = start;
    for (const char *at = start; at < end; at++)
        *out++ = *at == '\\' ? escaped(*++at) : *at;
    return out;
}

static bool take_string(ag_pbrt_lexer *in) {
    char *start = in->at + 1, *at = start;
    bool has_escapes = false;
    for (; *(at += strcspn(at, "\"\\\r\n")) == '\\'; has_escapes = true)
        at += escaped(at[1]) ? 2 : 1;
    if (at - start > AG_MAX_PBRT_STRING_BYTES)
        return fail_as_too_long(in);
    if (*at != '"')
        return ag_pbrt_lexer_fail(in, "the string \"%.*s has no closing quote",
                                  AG_TOKEN_ARGS(((ag_token){start, (size_t)(at - start)})));
    in->at = at + 1;
    char *end = has_escapes ? resolve_escapes(start, at) : at;
    *end = '\0';
    in->kind = AG_PBRT_TOKEN_STRING;
    in->token = (ag_token){start, (size_t)(end - start)};
    if (ag_text_is_ascii(start, in->token.length))
        return true;
    ag_text_free(&in->decoded);
    if (!ag_text_decode(start, in->token.length, &in->decoded))
        return ag_fail_out_of_memory(in->err, in->path);
    in->token = (ag_token){in->decoded.data, in->decoded.size};
    return true;
}

bool ag_pbrt_next_token(ag_pbrt_lexer *in) {
    if (!skip_to_token(in))
        return false;
    if (class_of(in->at) != DELIMITER)
        return take_word(in);
    if (*in->at == '"')
        return take_string(in);
    if (*in->at == '\0') {
        in->kind = AG_PBRT_TOKEN_END;
        return in->at == in->end || ag_pbrt_lexer_fail(in, "has a zero byte, so it is not a text file");
    }
    in->kind = *in->at == '[' ? AG_PBRT_TOKEN_OPEN : AG_PBRT_TOKEN_CLOSE;
    in->token = (ag_token){in->at++, 1};
    return true;
}
