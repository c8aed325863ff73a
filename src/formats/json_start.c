#include "formats/json_start.h"

#include <stdbool.h>
#include <string.h>

const char *ag_json_skip_blanks(const char *text) {
    for (;;) {
        text += strspn(text, " \t\n");
        const bool is_block = strncmp(text, "/*", 2) == 0;
        if (!is_block && strncmp(text, "//", 2) != 0)
            return text;
        const char *end = strstr(text + 2, is_block ? "*/" : "\n");
        if (!end)
            return "";
        text = end + (is_block ? 2 : 1);
    }
}

/* A token is a string or any other single character. */
static const char *next_token(const char *token) {
    const char *last = token;
    if (*token == '"')
        for (last++; *last && *last != '"'; last++)
            last += last[0] == '\\' && last[1] != '\0';
    return ag_json_skip_blanks(*last ? last + 1 : last);
}

char ag_json_peek_member(const char *text, const char *key) {
    const size_t length = strlen(key);
    const char *token = ag_json_skip_blanks(text);
    if (*token != '{')
        return '\0';
    for (int depth = 0; *token; token = next_token(token)) {
        depth += (*token == '{' || *token == '[') - (*token == '}' || *token == ']');
        if (depth == 1 && *token == '"' && strncmp(token + 1, key, length) == 0 && token[length + 1] == '"' &&
            *next_token(token) == ':')
            return *next_token(next_token(token));
    }
    return '\0';
}
