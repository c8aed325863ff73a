#include "base/memory.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ARENA_ALIGNMENT = 16, CACHE_LINE_BYTES = 64 };

#ifdef AG_FUZZING /* Each item gets a block of just its size, so that AddressSanitizer sees where it ends.   \
                   */
enum { ARENA_BLOCK_BYTES = 0, ARENA_ITEM_UNIT = 1 };
#else
enum { ARENA_BLOCK_BYTES = 64 * 1024, ARENA_ITEM_UNIT = ARENA_ALIGNMENT };
#endif

typedef struct ag_arena_block {
    struct ag_arena_block *older;
    size_t size;
    alignas(ARENA_ALIGNMENT) unsigned char bytes[];
} ag_arena_block;

/* count * size, rounded up to a non-zero multiple of `unit`; 0 if no allocation could be that large. */
static size_t padded_size(size_t count, size_t size, size_t unit) {
    if (size != 0 && count > (SIZE_MAX / 4) / size)
        return 0;
    const size_t bytes = (count * size + unit - 1) / unit * unit;
    return bytes > 0 ? bytes : unit;
}

void *ag_arena_alloc(ag_arena *arena, size_t count, size_t size) {
    const size_t bytes = padded_size(count, size, ARENA_ITEM_UNIT);
    if (bytes == 0)
        return NULL;
    if (!arena->newest || bytes > arena->newest->size - arena->used) {
        const size_t block_size = bytes > ARENA_BLOCK_BYTES / 4 ? bytes : ARENA_BLOCK_BYTES;
        ag_arena_block *block = calloc(1, sizeof *block + block_size);
        if (!block)
            return NULL;
        block->size = block_size;
        if (arena->newest && block_size == bytes) { /* Full already: keep filling the newest block. */
            block->older = arena->newest->older;
            arena->newest->older = block;
            return block->bytes;
        }
        block->older = arena->newest;
        *arena = (ag_arena){.newest = block};
    }
    arena->used += bytes;
    return arena->newest->bytes + arena->used - bytes;
}

void *ag_arena_copy(ag_arena *arena, const void *items, size_t count, size_t size) {
    void *copy = ag_arena_alloc(arena, count, size);
    if (copy && count > 0)
        memcpy(copy, items, count * size);
    return copy;
}

char *ag_arena_string(ag_arena *arena, const char *text, size_t length) {
    char *copy = ag_arena_alloc(arena, length + 1, 1);
    if (copy && length > 0)
        memcpy(copy, text, length);
    return copy;
}

void ag_arena_free(ag_arena *arena) {
    for (ag_arena_block *block = arena->newest, *older; block; block = older) {
        older = block->older;
        free(block);
    }
    *arena = (ag_arena){0};
}

bool ag_reserve(void *items_address, size_t *capacity, size_t needed, size_t size) {
    if (needed <= *capacity)
        return true;
    const size_t doubled = *capacity < 8 ? 16 : 2 * *capacity;
    const size_t grown = needed > doubled ? needed : doubled;
    const size_t bytes = padded_size(grown, size, 1);
    void *items;
    memcpy(&items, items_address, sizeof items);
    items = bytes > 0 ? realloc(items, bytes) : NULL;
    if (!items)
        return false;
    memcpy(items_address, &items, sizeof items);
    *capacity = grown;
    return true;
}

void *ag_alloc_aligned(size_t count, size_t size) {
    const size_t bytes = padded_size(count, size, CACHE_LINE_BYTES);
    void *items = bytes > 0 ? aligned_alloc(CACHE_LINE_BYTES, bytes) : NULL;
    return items ? memset(items, 0, bytes) : NULL;
}

void ag_prefer_huge_pages(void *items, size_t bytes) {
    const size_t page = (size_t)2 << 20, skipped = -(uintptr_t)items % page;
    if (bytes >= skipped + page)
        madvise((char *)items + skipped, (bytes - skipped) / page * page, MADV_HUGEPAGE);
}
