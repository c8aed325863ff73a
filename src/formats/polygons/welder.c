#include "formats/polygons/welder.h"

#include <stdlib.h>

enum { FEWEST_SLOTS = 256 };

bool ag_welder_start(ag_welder *welder, size_t point_count) {
    static const ag_corner UNUSED = {{AG_NO_INDEX, AG_NO_INDEX, AG_NO_INDEX, AG_NO_INDEX}};
    *welder = (ag_welder){.point_count = point_count};
    return AG_LIST_PAD(welder->vertices, point_count, &UNUSED);
}

static bool are_equal(const ag_corner *a, const ag_corner *b) {
    return memcmp(a, b, sizeof *a) == 0;
}

/* The one that holds the corner, or else the free one where it belongs. */
static uint32_t *slot_of(const ag_welder *welder, const ag_corner *corner) {
    uint64_t hash = 0;
    for (int i = 0; i < AG_CORNER_INDEX_COUNT; i++)
        hash = (hash ^ hash >> 32 ^ corner->indices[i]) * UINT64_C(0x9e3779b97f4a7c15);
    for (size_t at = hash >> 32;; at++) {
        uint32_t *slot = &welder->slots[at & (welder->slot_count - 1)];
        if (*slot == 0 || are_equal(&welder->vertices.items[*slot], corner))
            return slot;
    }
}

static bool keep_half_free(ag_welder *welder) {
    if (2 * (welder->vertices.count - welder->point_count) < welder->slot_count)
        return true;
    free(welder->slots);
    welder->slot_count = welder->slot_count > 0 ? 2 * welder->slot_count : FEWEST_SLOTS;
    welder->slots = calloc(welder->slot_count, sizeof *welder->slots);
    for (size_t i = welder->point_count; welder->slots && i < welder->vertices.count; i++)
        *slot_of(welder, &welder->vertices.items[i]) = (uint32_t)i;
    return welder->slots != NULL;
}

uint32_t ag_weld(ag_welder *welder, const ag_corner *corner) {
    const uint32_t point = corner->indices[AG_CORNER_POINT];
    ag_corner *first = &welder->vertices.items[point];
    if (first->indices[AG_CORNER_POINT] == AG_NO_INDEX)
        *first = *corner;
    if (are_equal(first, corner))
        return point;
    if (!keep_half_free(welder))
        return AG_NO_INDEX;
    uint32_t *slot = slot_of(welder, corner);
    if (*slot == 0 && AG_LIST_APPEND(welder->vertices, *corner))
        *slot = (uint32_t)welder->vertices.count - 1;
    return *slot > 0 ? *slot : AG_NO_INDEX;
}

void ag_welder_free(ag_welder *welder) {
    free(welder->vertices.items);
    free(welder->slots);
    *welder = (ag_welder){0};
}
