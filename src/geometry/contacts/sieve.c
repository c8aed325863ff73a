#include "geometry/contacts/sieve.h"

#include <stdlib.h>

enum { CELLS = 256, MOST_BOXES = 64, LEAST_THINNING = 16, LEAST_ITEMS = 1 << 16 };

typedef struct axis { /* For each cell, the boxes that start in or before it, and that end in or after it. */
    float start, per_length;
    uint64_t started[CELLS], unfinished[CELLS];
} axis;

/* It never falls as x grows, so rounding loses no box. NaN is in the first. */
static int cell_of(const axis *along, float x) {
    const float cell = (x - along->start) * along->per_length;
    return cell > 0.0f ? (int)ag_min(cell, CELLS - 1) : 0;
}

static void start_axis(axis *along, float low, float high) {
    *along = (axis){.start = low, .per_length = high > low ? CELLS / (high - low) : 0.0f};
}

static void add_span(axis *along, float low, float high, uint64_t bit) {
    for (int cell = cell_of(along, low); cell < CELLS; cell++)
        along->started[cell] |= bit;
    for (int cell = cell_of(along, high); cell >= 0; cell--)
        along->unfinished[cell] |= bit;
}

static uint64_t spans_near(const axis *along, float low, float high) {
    return along->started[cell_of(along, high)] & along->unfinished[cell_of(along, low)];
}

static void fill_axes(axis axes[3], const ag_box_tree *few) {
    ag_box bounds = ag_box_empty();
    for (uint32_t i = 0; i < few->item_count; i++)
        bounds = ag_box_union(bounds, few->items[i].box);
    start_axis(&axes[0], bounds.low.x, bounds.high.x);
    start_axis(&axes[1], bounds.low.y, bounds.high.y);
    start_axis(&axes[2], bounds.low.z, bounds.high.z);
    for (uint32_t i = 0; i < few->item_count; i++) {
        const ag_box box = few->items[i].box;
        add_span(&axes[0], box.low.x, box.high.x, UINT64_C(1) << i);
        add_span(&axes[1], box.low.y, box.high.y, UINT64_C(1) << i);
        add_span(&axes[2], box.low.z, box.high.z, UINT64_C(1) << i);
    }
}

static bool may_meet(const axis axes[3], ag_box box) {
    const uint64_t near = spans_near(&axes[0], box.low.x, box.high.x);
    return near != 0 && (near & spans_near(&axes[1], box.low.y, box.high.y) &
                         spans_near(&axes[2], box.low.z, box.high.z)) != 0;
}

bool ag_sieve_items(const ag_box_tree *all, const ag_box_tree *few, ag_box_tree *out) {
    *out = (ag_box_tree){0};
    const uint32_t room = all->item_count / LEAST_THINNING;
    if (few->item_count > MOST_BOXES || all->item_count < LEAST_ITEMS ||
        !(out->items = malloc(room * sizeof *out->items)))
        return false;
    axis axes[3];
    fill_axes(axes, few);
    for (uint32_t i = 0; i < all->item_count && out->item_count < room; i++)
        if (may_meet(axes, all->items[i].box))
            out->items[out->item_count++] = all->items[i];
    if (out->item_count < room)
        return true;
    free(out->items);
    *out = (ag_box_tree){0};
    return false;
}
