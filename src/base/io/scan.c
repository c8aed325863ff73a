#include "base/io/scan.h"

#include "base/number.h"

#include <string.h>

static bool is_line_end(char c) {
    return c == '\n' || c == '\r';
}

static bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\v' || c == '\f' || c == '\x1a'; /* DOS ends a file with 1a. */
}

/* In bytes; 0 if there is none at `at`. Text copied from a web page or a PDF has no-break spaces. */
static size_t blank_length(const char *at, const char *end) {
    if (end - at >= 2 && at[0] == '\xC2' && at[1] == '\xA0')
        return 2;
    return at < end && is_blank(*at);
}

static const char *after_blanks(const char *at, const char *end) {
    for (size_t length; (length = blank_length(at, end)) > 0;)
        at += length;
    return at;
}

static bool starts_comment(const ag_scanner *in, char c) {
    return c == in->comment && c != '\0';
}

static void skip_to_line_end(ag_scanner *in) {
    while (in->at < in->end && !is_line_end(*in->at))
        in->at++;
}

static ag_token trimmed(const char *start, const char *end) {
    start = after_blanks(start, end);
    while (start < end && (is_blank(end[-1]) || (end - start >= 2 && blank_length(end - 2, end) == 2)))
        end -= is_blank(end[-1]) ? 1 : 2;
    return (ag_token){start, (size_t)(end - start)};
}

ag_scanner ag_scanner_of(const char *text, size_t size, const char *file, char comment) {
    const size_t mark = size >= 3 && memcmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    return (ag_scanner){.at = text + mark, .end = text + size, .file = file, .line = 1, .comment = comment};
}

bool ag_scan_at_line_end(ag_scanner *in) {
    in->at = after_blanks(in->at, in->end);
    if (in->at < in->end && starts_comment(in, *in->at))
        skip_to_line_end(in);
    return in->at == in->end || is_line_end(*in->at);
}

void ag_scan_next_line(ag_scanner *in) {
    skip_to_line_end(in);
    if (in->at == in->end)
        return;
    in->at += in->end - in->at >= 2 && in->at[0] == '\r' && in->at[1] == '\n' ? 2 : 1;
    in->line++;
}

bool ag_scan_to_word(ag_scanner *in) {
    while (ag_scan_at_line_end(in) && in->at < in->end)
        ag_scan_next_line(in);
    return in->at < in->end;
}

bool ag_scan_word_in_line(ag_scanner *in, ag_token *word) {
    const bool found = !ag_scan_at_line_end(in);
    const char *at = in->at;
    while (at < in->end && blank_length(at, in->end) == 0 && !is_line_end(*at) && !starts_comment(in, *at))
        at++;
    *word = (ag_token){in->at, (size_t)(at - in->at)};
    in->at = at;
    return found;
}

bool ag_scan_word(ag_scanner *in, ag_token *word) {
    ag_scan_to_word(in);
    return ag_scan_word_in_line(in, word);
}

ag_token ag_scan_rest_of_line(ag_scanner *in) {
    const char *start = in->at;
    skip_to_line_end(in);
    return trimmed(start, in->at);
}

bool ag_token_split(ag_token *row, char separator, ag_token *field) {
    if (!row->text)
        return false;
    const char *at = row->text, *end = row->text + row->length;
    for (bool quoted = false; at < end && (quoted || *at != separator); at++)
        quoted ^= *at == '"';
    *field = trimmed(row->text, at);
    if (field->length >= 2 && field->text[0] == '"' && field->text[field->length - 1] == '"')
        *field = trimmed(field->text + 1, field->text + field->length - 1);
    *row = at < end ? (ag_token){at + 1, (size_t)(end - at - 1)} : (ag_token){0};
    return true;
}

bool ag_token_is(ag_token token, const char *text) {
    return strlen(text) == token.length && (token.length == 0 || memcmp(token.text, text, token.length) == 0);
}

static int to_lower_case(char c) {
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool ag_token_is_ignoring_case(ag_token token, const char *text) {
    if (strlen(text) != token.length)
        return false;
    for (size_t i = 0; i < token.length; i++)
        if (to_lower_case(token.text[i]) != to_lower_case(text[i]))
            return false;
    return true;
}

bool ag_scan_fail(const ag_scanner *in, ag_error *err, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ag_vfail(err, in->file, in->line, AG_NO_OFFSET, format, arguments);
    va_end(arguments);
    return false;
}

static bool check_number(const ag_scanner *in, ag_token token, const char *what, ag_number_status status,
                         ag_error *err) {
    return status == AG_NUMBER_OK ||
           ag_scan_fail(in, err, "%s: \"%.*s\" %s", what, AG_TOKEN_ARGS(token), ag_number_problem(status));
}

bool ag_token_to_float(const ag_scanner *in, ag_token token, const char *what, float *out, ag_error *err) {
    return check_number(in, token, what, ag_parse_float(token.text, token.length, out), err);
}

bool ag_token_to_double(const ag_scanner *in, ag_token token, const char *what, double *out, ag_error *err) {
    return check_number(in, token, what, ag_parse_double(token.text, token.length, out), err);
}

bool ag_token_to_uint(const ag_scanner *in, ag_token token, const char *what, uint32_t *out, ag_error *err) {
    int64_t value = 0;
    if (!check_number(in, token, what, ag_parse_integer(token.text, token.length, &value), err))
        return false;
    if (value < 0 || value > UINT32_MAX)
        return ag_scan_fail(in, err, "%s: \"%.*s\" is %s", what, AG_TOKEN_ARGS(token),
                            value < 0 ? "negative" : "too large");
    *out = (uint32_t)value;
    return true;
}

static bool expect_word(ag_scanner *in, const char *what, ag_token *word, ag_error *err) {
    const uint32_t line = in->line;
    return ag_scan_word(in, word) ||
           ag_fail_at_line(err, in->file, line, "%s: the file ends where a number is expected", what);
}

bool ag_scan_float(ag_scanner *in, const char *what, float *out, ag_error *err) {
    ag_token word;
    return expect_word(in, what, &word, err) && ag_token_to_float(in, word, what, out, err);
}

bool ag_scan_uint(ag_scanner *in, const char *what, uint32_t *out, ag_error *err) {
    ag_token word;
    return expect_word(in, what, &word, err) && ag_token_to_uint(in, word, what, out, err);
}
