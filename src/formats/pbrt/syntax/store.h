/* The memory that parsed files lie in. Each thread that parses has a store of its own. */
#ifndef AG_FORMATS_PBRT_SYNTAX_STORE_H
#define AG_FORMATS_PBRT_SYNTAX_STORE_H

#include "base/list.h"
#include "base/names.h"
#include "formats/pbrt/syntax/statement.h"

typedef union ag_pbrt_number {
    float real;
    int32_t integer;
} ag_pbrt_number;

typedef struct ag_pbrt_store { /* {0} is empty. */
    ag_arena arena;
    AG_LIST(void *) blocks; /* Long arrays, which stay where they grew. */

    /* Only for parsing. */
    ag_name_map declarations; /* From such as "float fov" to indices in `declared`. */
    AG_LIST(ag_pbrt_parameter) declared;
    AG_LIST(ag_pbrt_number) numbers;
    AG_LIST(float) remainders;
    AG_LIST(const char *) strings;
} ag_pbrt_store;

/* Moves `numbers` to where they will stay, and adds a spare. NULL when memory runs out. */
const void *ag_pbrt_keep_numbers(ag_pbrt_store *store);

void ag_pbrt_store_end_parsing(ag_pbrt_store *store); /* Releases what only parsing needs. */
void ag_pbrt_store_free(ag_pbrt_store *store);

#endif
