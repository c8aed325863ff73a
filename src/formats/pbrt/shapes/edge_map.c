#include "formats/pbrt/shapes/edge_map.h"

#include <stdlib.h>

typedef struct ag_edge_slot {
    uint32_t from, to;
    uint32_t value_plus_one; /* 0 is free. */
} ag_edge_slot;

/* Open addressing. The multiplier is 2^64 over the golden ratio. */
static ag_edge_slot *slot_of(const ag_edge_map *map, uint32_t from, uint32_t to) {
    const uint64_t key = ((uint64_t)from << 32 | to) * UINT64_C(0x9e3779b97f4a7c15);
    for (size_t i = (size_t)(key >> 32);; i++) {
        ag_edge_slot *slot = &map->slots[i & (map->slot_count - 1)];
        if (slot->value_plus_one == 0 || (slot->from == from && slot->to == to))
            return slot;
    }
}

static bool grow(ag_edge_map *map) {
    ag_edge_map larger = {.count = map->count, .slot_count = map->slot_count > 0 ? 2 * map->slot_count : 64};
    larger.slots = calloc(larger.slot_count, sizeof *larger.slots);
    if (!larger.slots)
        return false;
    for (size_t i = 0; i < map->slot_count; i++)
        if (map->slots[i].value_plus_one != 0)
            *slot_of(&larger, map->slots[i].from, map->slots[i].to) = map->slots[i];
    free(map->slots);
    *map = larger;
    return true;
}

bool ag_edge_map_add(ag_edge_map *map, uint32_t from, uint32_t to, uint32_t *value) {
    if (4 * map->count >= 3 * map->slot_count && !grow(map))
        return false;
    ag_edge_slot *slot = slot_of(map, from, to);
    if (slot->value_plus_one == 0) {
        *slot = (ag_edge_slot){from, to, *value + 1};
        map->count++;
    }
    *value = slot->value_plus_one - 1;
    return true;
}

uint32_t ag_edge_map_get(const ag_edge_map *map, uint32_t from, uint32_t to) {
    return map->count > 0 ? slot_of(map, from, to)->value_plus_one - 1 : AG_NO_INDEX;
}

void ag_edge_map_free(ag_edge_map *map) {
    free(map->slots);
    *map = (ag_edge_map){0};
}
