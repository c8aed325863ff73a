#include "formats/polygons/find_file.h"

#include "base/io/file.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* NULL if there is none. Release with free(). */
static char *find_by_tail(const char *referrer, const char *reference) {
    for (const char *tail = reference; *tail; tail += strspn(tail, "/\\")) {
        char *path = ag_path_resolve(referrer, tail);
        if (path && access(path, F_OK) == 0)
            return path;
        free(path);
        tail += strcspn(tail, "/\\");
    }
    return NULL;
}

const char *ag_find_model_file(const char *referrer, const char *reference, ag_arena *arena, bool *exists) {
    const size_t length = strlen(reference);
    const size_t quoted = length > 2 && reference[0] == '"' && reference[length - 1] == '"';
    char *bare = ag_arena_string(arena, reference + quoted, length - 2 * quoted);
    char *spaced = ag_arena_string(arena, reference + quoted, length - 2 * quoted);
    if (!bare || !spaced)
        return NULL;
    for (char *at = spaced; (at = strchr(at, '_'));)
        *at = ' ';
    char *path = length < PATH_MAX ? find_by_tail(referrer, bare) : NULL;
    if (!path && length < PATH_MAX && strcmp(bare, spaced) != 0)
        path = find_by_tail(referrer, spaced);
    *exists = path != NULL;
    if (!path)
        path = ag_path_resolve(referrer, bare);
    const char *kept = path ? ag_arena_string(arena, path, strlen(path)) : NULL;
    free(path);
    return kept;
}
