#include "formats/pbrt/syntax/statement.h"

#define KEYWORD(constant, keyword, ...) keyword,
const char *const ag_pbrt_keywords[] = {AG_PBRT_DIRECTIVES(KEYWORD)};

const char *const ag_pbrt_type_names[] = {"integer",  "float",  "point2", "vector2", "point3",
                                          "vector3",  "normal", "rgb",    "xyz",     "blackbody",
                                          "spectrum", "bool",   "string", "texture"};

const char *ag_pbrt_first_string(const ag_pbrt_statement *statement) {
#define STRING_COUNT(constant, keyword, numbers, strings, ...) strings,
    static const uint8_t COUNTS[] = {AG_PBRT_DIRECTIVES(STRING_COUNT)};
    return COUNTS[statement->directive] > 0 && !ag_pbrt_is_inclusion(statement) ? statement->strings[0]
                                                                                : NULL;
}
