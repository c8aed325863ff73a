#include "formats/pbrt/syntax/statement.h"

#define KEYWORD(constant, keyword, ...) keyword,
const char *const ag_pbrt_keywords[] = {AG_PBRT_DIRECTIVES(KEYWORD)};

const char *const ag_pbrt_type_names[] = {"integer",  "float",  "point2", "vector2", "point3",
                                          "vector3",  "normal", "rgb",    "xyz",     "blackbody",
                                          "spectrum", "bool",   "string", "texture"};
