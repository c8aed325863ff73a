/* NFF names nothing, so its materials, lights and meshes are numbered. */
#ifndef AG_FORMATS_NFF_NAMES_H
#define AG_FORMATS_NFF_NAMES_H

#include "scene/description.h"

#include <stdio.h>
#include <string.h>

/* NULL when memory runs out. */
static inline const char *ag_nff_numbered_name(ag_description *out, const char *prefix, size_t number) {
    char name[32];
    (void)snprintf(name, sizeof name, "%s%zu", prefix, number);
    return ag_arena_string(&out->arena, name, strlen(name));
}

#endif
