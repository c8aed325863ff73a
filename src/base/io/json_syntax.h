/* JSON text to a cJSON tree: the leniencies, the line numbers and the error messages that cJSON lacks. */
#ifndef AG_BASE_IO_JSON_SYNTAX_H
#define AG_BASE_IO_JSON_SYNTAX_H

#include "base/error.h"

#include <cjson/cJSON.h>

/* Blanks out the comments and trailing commas in `text`. Returns NULL and fills *err on failure. */
cJSON *ag_json_build_tree(char *text, const char *path, ag_error *err);

/* The line on which a value starts. It is kept in a field that cJSON has retired. */
static inline uint32_t ag_json_line_of(const cJSON *node) {
    return (uint32_t)node->valueint;
}

#endif
