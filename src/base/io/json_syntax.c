#include "base/io/json_syntax.h"

#include "base/c_locale.h"
#include "base/limits.h"

#include <errno.h>
#include <string.h>

static bool is_space(char c) {
    return c != '\0' && (unsigned char)c <= ' ';
}

static bool is_no_break_space(const char *at) {
    return at[0] == '\xC2' && at[1] == '\xA0';
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_one_of(char c, const char *set) {
    return c != '\0' && strchr(set, c);
}

static uint32_t line_at(const char *text, const char *place) {
    uint32_t line = 1;
    for (; text < place; text++)
        line += *text == '\n';
    return line;
}

/* With both quotes, or to the end of the text if it is not closed. */
static size_t string_length(const char *quote) {
    size_t length = 1;
    while (quote[length] != '\0' && quote[length] != '"')
        length += quote[length] == '\\' && quote[length + 1] != '\0' ? 2 : 1;
    return length + (quote[length] == '"');
}

/* Of the string, the punctuation mark or the bare word at `at`. */
static size_t token_length(const char *at) {
    if (*at == '"')
        return string_length(at);
    size_t length = 0;
    while ((unsigned char)at[length] > ' ' && !is_one_of(at[length], "\"[]{},:/") &&
           !is_no_break_space(at + length))
        length++;
    return length > 0 ? length : *at != '\0';
}

/* Blanks the comment that starts at `at` and returns its end, or NULL if it has none. */
static char *blank_comment(char *at) {
    char *end = at[1] == '/' ? at + strcspn(at, "\n") : strstr(at + 2, "*/");
    if (!end)
        return NULL;
    for (end += at[1] == '*' ? 2 : 0; at < end; at++)
        if (*at != '\n')
            *at = ' ';
    return end;
}

static bool make_strict(char *text, const char *path, ag_error *err) {
    char *comma = NULL, previous = '[';
    uint32_t depth = 0;
    for (char *at = text; *at;) {
        if (is_space(*at)) {
            at++;
        } else if (is_no_break_space(at)) {
            at[0] = at[1] = ' ';
        } else if (at[0] == '/' && is_one_of(at[1], "/*")) {
            char *end = blank_comment(at);
            if (!end)
                return ag_fail_at_line(err, path, line_at(text, at), "this comment is never closed");
            at = end;
        } else {
            const bool closes = *at == ']' || *at == '}';
            if (closes && comma)
                *comma = ' ';
            depth -= closes && depth > 0;
            if ((*at == '[' || *at == '{') && ++depth > AG_MAX_JSON_DEPTH)
                return ag_fail_at_line(err, path, line_at(text, at),
                                       "nested too deeply; the limit is %u levels", AG_MAX_JSON_DEPTH);
            comma = *at == ',' && !is_one_of(previous, "[{,:") ? at : NULL;
            previous = *at;
            at += token_length(at);
        }
    }
    return true;
}

/* What is wrong with a string token, or NULL. */
static const char *string_problem(const char *token, size_t length) {
    if (memchr(token, '\n', length) || length < 2 || token[length - 1] != '"')
        return "this string is not closed on its line";
    for (size_t i = 1; i + 1 < length; i++) {
        if (token[i] != '\\')
            continue;
        const char escape = token[++i];
        if (escape == 'u' ? strspn(token + i + 1, "0123456789abcdefABCDEF") < 4
                          : !is_one_of(escape, "\"\\/bfnrt"))
            return "a backslash in a string must be doubled";
    }
    return NULL;
}

/* cJSON tells only where it stopped, which for a bad key is one byte into it. */
static bool explain_failure(const char *text, const char *stop, const char *path, ag_error *err) {
    const char *token = text, *previous = NULL;
    for (;; previous = token, token += token_length(token)) {
        while (is_space(*token))
            token++;
        if (*token == '\0')
            return ag_fail_at_line(err, path, previous ? line_at(text, previous) : 1, "%s",
                                   previous ? "the file ends before every [ and { is closed"
                                            : "the file is empty");
        const char *problem = *token == '"' ? string_problem(token, token_length(token)) : NULL;
        if (problem)
            return ag_fail_at_line(err, path, line_at(text, token), "%s", problem);
        const bool is_bad_key = token + 1 == stop && previous && is_one_of(*previous, "{,") &&
                                !is_one_of(*token, "\"[{") && stop[0] != '\0';
        if (token + token_length(token) > stop || is_bad_key)
            break;
    }
    const uint32_t line = line_at(text, token);
    const int shown = token_length(token) < 40 ? (int)token_length(token) : 40;
    if (token - text >= 2 && is_digit(token[0]) && token[-1] == ',' && is_digit(token[-2]))
        return ag_fail_at_line(err, path, line, "a number has a decimal comma before %.*s; write a point",
                               shown, token);
    const bool lacks_comma = previous && !is_one_of(*previous, "[{,:") && !is_one_of(*token, "]},:");
    return ag_fail_at_line(err, path, line, "not valid JSON at '%.*s'%s", shown, token,
                           lacks_comma ? "; is a comma or a colon missing before it?" : "");
}

typedef struct cursor {
    const char *at;
    int line;
} cursor;

/* Moves over the next key or start of a value, and gives its line. */
static int pass_token(cursor *place) {
    for (; is_space(*place->at) || is_one_of(*place->at, ",:]}"); place->at++)
        place->line += *place->at == '\n';
    const int line = place->line;
    for (const char *end = place->at + token_length(place->at); place->at < end; place->at++)
        place->line += *place->at == '\n';
    return line;
}

/* The tree has its values in the order of the text. */
static void record_lines(cJSON *node, cursor *place) {
    if (node->string)
        pass_token(place);
    node->valueint = pass_token(place);
    for (cJSON *child = node->child; child; child = child->next)
        record_lines(child, place);
}

cJSON *ag_json_build_tree(char *text, const char *path, ag_error *err) {
    if (!make_strict(text, path, err))
        return NULL;
    const char *stop = text;
    locale_t earlier = ag_c_locale_enter();
    errno = 0;
    cJSON *root = cJSON_ParseWithOpts(text, &stop, true);
    const bool out_of_memory = errno == ENOMEM;
    ag_c_locale_leave(earlier);
    if (root)
        record_lines(root, &(cursor){text, 1});
    else if (out_of_memory)
        ag_fail_out_of_memory(err, path);
    else
        explain_failure(text, stop, path, err);
    return root;
}
