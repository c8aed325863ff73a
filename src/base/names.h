/* Finding things by name, and helping with a name that is not found. */
#ifndef AG_BASE_NAMES_H
#define AG_BASE_NAMES_H

#include "base/memory.h"

#include <stdint.h>

#define AG_NOT_FOUND SIZE_MAX

size_t ag_name_index(const char *name, const char *const *names, size_t count); /* Or AG_NOT_FOUND. */

/* The name that is a few typing errors away, or NULL. */
const char *ag_nearest_name(const char *name, const char *const *names, size_t count);

/* Returned by value, so that ag_name_hint(...).text can be an argument of ag_fail. */
typedef struct ag_hint {
    char text[400];
} ag_hint;

/* `did you mean "path"?`, or `the choices are "a", "b", "c"` (cut short if long), or `there are none`. */
ag_hint ag_name_hint(const char *name, const char *const *names, size_t count);

/* From names to indices. {0} is empty. It copies the names, and compares them with ag_equal_names. */
typedef struct ag_name_map {
    const char **names; /* In the order in which they were first put. */
    size_t *values;
    size_t count, capacity;
    uint32_t *slots;
    ag_arena arena;
} ag_name_map;

/* Adds the name or replaces its value. False when memory runs out. */
bool ag_name_map_put(ag_name_map *map, const char *name, size_t value);
size_t ag_name_map_get(const ag_name_map *map, const char *name); /* Or AG_NOT_FOUND. */
void ag_name_map_free(ag_name_map *map);                          /* Leaves it empty. */

#endif
