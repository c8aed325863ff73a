/* Keeping light paths' vertices until the camera paths of the same items have connected to them. */
#include "integrators/walks/walk.h"

#include <stdlib.h>

void ag_light_vertices_clear(ag_light_vertices *store, uint32_t first_item) {
    store->packet_count = 0;
    store->first_item = first_item;
    memset(store->count, 0, sizeof store->count);
}

static bool grow(ag_light_vertices *store) {
    const uint32_t capacity =
        store->packet_capacity ? 2 * store->packet_capacity : 4 * AG_LIGHT_GROUP_SIZE / AG_LANES;
    uint32_t *earlier = realloc(store->earlier, (size_t)capacity * AG_LANES * sizeof *earlier);
    if (!earlier)
        return false;
    store->earlier = earlier;
    ag_path_vertex *packets = ag_alloc_aligned(capacity, sizeof *packets);
    if (!packets)
        return false;
    if (store->packets)
        memcpy(packets, store->packets, store->packet_count * sizeof *packets);
    free(store->packets);
    store->packets = packets;
    store->packet_capacity = capacity;
    return true;
}

bool ag_light_vertices_add(ag_light_vertices *store, const ag_path_vertex *vertex, vuint item, vmask active) {
    if (store->packet_count == store->packet_capacity && !grow(store))
        return false;
    AG_FOR_EACH_LANE (lane, active) {
        const uint32_t path = item[lane] - store->first_item,
                       index = store->packet_count * AG_LANES + (uint32_t)lane;
        store->earlier[index] = store->last[path];
        store->last[path] = index;
        store->count[path]++;
    }
    store->packets[store->packet_count++] = *vertex;
    return true;
}

void ag_light_vertices_get(const ag_light_vertices *store, vuint item, vuint steps, vmask active,
                           ag_path_vertex *out) {
    enum { ROWS = sizeof(ag_path_vertex) / sizeof(vuint) };
    const uint32_t *lanes[AG_LANES];
    for (int lane = 0; lane < AG_LANES; lane++) {
        uint32_t index = 0;
        if (active[lane]) {
            index = store->last[item[lane] - store->first_item];
            for (uint32_t step = 0; step < steps[lane]; step++)
                index = store->earlier[index];
        }
        lanes[lane] = (const uint32_t *)&store->packets[index / AG_LANES] + index % AG_LANES;
    }
    for (size_t row = 0; row < ROWS; row++) {
        vuint field = {0};
#pragma GCC unroll 16
        for (int lane = 0; lane < AG_LANES; lane++)
            field[lane] = lanes[lane][row * AG_LANES];
        ((vuint *)out)[row] = field;
    }
}

void ag_light_vertices_free(ag_light_vertices *store) {
    free(store->packets);
    free(store->earlier);
}
