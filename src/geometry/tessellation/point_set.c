#include "geometry/tessellation/point_set.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

static uint64_t hash_of(ag_vec3 point) {
    const uint64_t odd = UINT64_C(0x9e3779b97f4a7c15);
    const float coordinates[] = {point.x, point.y, point.z};
    uint64_t hash = 0;
    for (size_t i = 0; i < AG_COUNT_OF(coordinates); i++) {
        const float unsigned_zero = coordinates[i] + 0.0f;
        uint32_t bits;
        memcpy(&bits, &unsigned_zero, sizeof bits);
        hash = (hash ^ bits) * odd;
        hash ^= hash >> 32;
    }
    return hash;
}

static bool equal(ag_vec3 a, ag_vec3 b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

/* The slot that holds the point, or the empty one where it belongs. */
static uint32_t *find_slot(const ag_point_set *set, ag_vec3 point) {
    for (uint64_t at = hash_of(point);; at++) {
        uint32_t *slot = &set->slots[at & (set->slot_count - 1)];
        if (*slot == 0 || equal(set->points[*slot - 1], point))
            return slot;
    }
}

static bool grow_slots(ag_point_set *set) {
    const size_t slot_count = set->slot_count > 0 ? 4 * set->slot_count : 256;
    uint32_t *slots = calloc(slot_count, sizeof *slots);
    if (!slots)
        return false;
    free(set->slots);
    set->slots = slots;
    set->slot_count = slot_count;
    for (uint32_t i = 0; i < set->count; i++)
        *find_slot(set, set->points[i]) = i + 1;
    return true;
}

bool ag_point_set_add(ag_point_set *set, ag_vec3 point, uint32_t *index) {
    if ((2 * set->count >= set->slot_count && !grow_slots(set)) ||
        !ag_reserve(&set->points, &set->capacity, set->count + 1, sizeof point))
        return false;
    uint32_t *slot = find_slot(set, point);
    if (*slot == 0) {
        set->points[set->count++] = point;
        *slot = (uint32_t)set->count;
    }
    *index = *slot - 1;
    return true;
}

void ag_point_set_free(ag_point_set *set) {
    free(set->points);
    free(set->slots);
}
