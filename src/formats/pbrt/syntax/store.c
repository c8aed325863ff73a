#include "formats/pbrt/syntax/store.h"

#include <stdlib.h>

enum { LONG_ARRAY = 1 << 16 };

const void *ag_pbrt_keep_numbers(ag_pbrt_store *store) {
    if (!AG_LIST_APPEND(store->numbers, (ag_pbrt_number){0}))
        return NULL;
    if (store->numbers.count < LONG_ARRAY)
        return ag_arena_copy(&store->arena, store->numbers.items, store->numbers.count, sizeof(float));
    void *block = AG_LIST_RESERVE(store->blocks, 1)
                      ? realloc(store->numbers.items, store->numbers.count * sizeof(float))
                      : NULL;
    if (block) {
        store->blocks.items[store->blocks.count++] = block;
        memset(&store->numbers, 0, sizeof store->numbers);
    }
    return block;
}

void ag_pbrt_store_end_parsing(ag_pbrt_store *store) {
    ag_name_map_free(&store->declarations);
    free(store->declared.items);
    free(store->numbers.items);
    free(store->remainders.items);
    free((void *)store->strings.items);
    *store = (ag_pbrt_store){.arena = store->arena, .blocks = store->blocks};
}

void ag_pbrt_store_free(ag_pbrt_store *store) {
    ag_pbrt_store_end_parsing(store);
    for (size_t i = 0; i < store->blocks.count; i++)
        free(store->blocks.items[i]);
    free((void *)store->blocks.items);
    ag_arena_free(&store->arena);
    *store = (ag_pbrt_store){0};
}
