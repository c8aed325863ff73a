/* Arenas, for many things that die together, and arrays that grow. */
#ifndef AG_BASE_MEMORY_H
#define AG_BASE_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

#define AG_COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

typedef struct ag_arena { /* {0} is an empty arena. */
    struct ag_arena_block *newest;
    size_t used; /* Bytes taken from the newest block. */
} ag_arena;

/* Zeroed and aligned to 16 bytes. NULL only when memory runs out or count * size overflows. */
void *ag_arena_alloc(ag_arena *arena, size_t count, size_t size);
void *ag_arena_copy(ag_arena *arena, const void *items, size_t count, size_t size);
char *ag_arena_string(ag_arena *arena, const char *text, size_t length); /* Adds the terminator. */
void ag_arena_free(ag_arena *arena);                                     /* Leaves it empty. */

/* Makes a malloc'ed array hold at least `needed` items; `items_address` is the address of its pointer.
 * On failure the array is untouched. */
bool ag_reserve(void *items_address, size_t *capacity, size_t needed, size_t size);

/* Zeroed, on cache lines of its own, and aligned for any lane type. Release with free(). */
void *ag_alloc_aligned(size_t count, size_t size);

/* Asks for huge pages under a large, still untouched array that will be read at random. */
void ag_prefer_huge_pages(void *items, size_t bytes);

#endif
