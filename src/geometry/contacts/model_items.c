#include "geometry/contacts/model_items.h"

#include "geometry/contacts/overlap.h"
#include "geometry/contacts/sieve.h"

#include <stdlib.h>

enum { STEPS_PER_PRIMITIVE = 64 };

static ag_box padded_box(const ag_geometry *geometry, const ag_placed *placed) {
    ag_box box = placed->quadric ? ag_shape_bounds(geometry, placed->quadric) : ag_box_empty();
    for (uint32_t i = 0; i < placed->corner_count; i++)
        box = ag_box_include(box, placed->corners[i]);
    const float farthest = ag_max(ag_max(ag_max(-box.low.x, box.high.x), ag_max(-box.low.y, box.high.y)),
                                  ag_max(-box.low.z, box.high.z));
    const float margin = 0x1p-19f * farthest;
    if (placed->quadric && placed->quadric->kind == AG_SHAPE_SPHERE) /* Another must have the same centre. */
        box.low = box.high = ag_box_centre(box);
    const ag_vec3 margins = ag_add((ag_vec3){margin, margin, margin}, ag_placed_rounding(geometry, placed));
    return (ag_box){ag_sub(box.low, margins), ag_add(box.high, margins)};
}

bool ag_fill_model_items(const ag_geometry *geometry, const ag_model *model, const bool *marked_materials,
                         float weight, double *material_areas, ag_box_tree *out) {
    const uint32_t count = ag_model_size(model);
    *out = (ag_box_tree){.items = malloc(((size_t)count + 1) * sizeof *out->items)};
    if (!out->items)
        return false;
    ag_prefer_huge_pages(out->items, count * sizeof *out->items);
    for (uint32_t i = 0; i < count; i++) {
        ag_placed placed;
        ag_place(geometry, ag_model_primitive(model, i), 0, &placed);
        if (!(placed.area > 0.0f && placed.area < INFINITY))
            continue;
        const uint32_t material = ag_part_of_primitive(geometry, placed.primitive)->material;
        material_areas[material] += (double)placed.area * weight;
        out->items[out->item_count++] = (ag_box_item){padded_box(geometry, &placed), placed.primitive,
                                                      AG_NO_CLIQUE, marked_materials[material]};
    }
    return true;
}

typedef struct sampling {
    const ag_geometry *geometry;
    ag_box_tree samples;
    size_t capacity;
    bool *overlaps_itself; /* By clique. */
    bool found;
} sampling;

static uint32_t end_of_surface(const ag_geometry *geometry, const ag_box_tree *tree, uint32_t first) {
    const ag_part *part = ag_part_of_primitive(geometry, tree->items[first].index);
    uint32_t end = first + 1;
    while (end < tree->item_count &&
           ag_same_object(part, ag_part_of_primitive(geometry, tree->items[end].index)))
        end++;
    return end;
}

/* Half the area of its box stands in for a primitive's. */
static double weight_of(const ag_box_item *item) {
    const ag_vec3 extent = ag_sub(item->box.high, item->box.low);
    return (double)extent.x * extent.y + (double)extent.y * extent.z + (double)extent.z * extent.x;
}

/* One in each stratum, at a place that the golden ratio varies, so that no grid is in step with them. Opaque
 * faces of one material look alike unless they differ much in size, so a few will do there. */
static bool draw_samples(sampling *self, const ag_box_item *items, uint32_t count) {
    const uint32_t strata = items->marked ? ag_min_u32(count / 16, 1024) : ag_min_u32(4 + count / 1024, 64);
    if (!ag_reserve(&self->samples.items, &self->capacity, (size_t)self->samples.item_count + strata,
                    sizeof *items))
        return false;
    double total = 0.0, passed = 0.0;
    for (uint32_t i = 0; i < count; i++)
        total += weight_of(&items[i]);
    double next = 0.5 * total / strata;
    for (uint32_t i = 0, drawn = 0; i < count && drawn < strata; i++) {
        passed += weight_of(&items[i]);
        if (passed < next)
            continue;
        self->samples.items[self->samples.item_count++] = items[i];
        drawn++;
        next = (drawn + fmod(0.5 + 0.618034 * drawn, 1.0)) * total / strata;
    }
    return true;
}

static void try_sample(ag_pair_search *search, const ag_box_item *sample, const ag_box_item *item) {
    sampling *self = search->user;
    if (sample->clique != item->clique || sample->index == item->index || self->overlaps_itself[item->clique])
        return;
    ag_placed a, b;
    ag_place(self->geometry, sample->index, 0, &a);
    ag_place(self->geometry, item->index, 0, &b);
    if (ag_find_overlap(self->geometry, &a, &b, &(ag_overlap){0}))
        self->found = self->overlaps_itself[item->clique] = true;
}

static bool try_samples(sampling *self, ag_box_tree *tree, uint32_t clique_count) {
    self->overlaps_itself = calloc((size_t)clique_count + 1, sizeof *self->overlaps_itself);
    if (!self->overlaps_itself)
        return false;
    ag_pair_search search = {
        .visit = try_sample, .user = self, .steps_left = (int64_t)STEPS_PER_PRIMITIVE * tree->item_count};
    ag_box_tree near;
    ag_box_tree *searched = ag_sieve_items(tree, &self->samples, &near) ? &near : tree;
    ag_pairs_between(&search, (ag_placed_tree){&self->samples, NULL}, (ag_placed_tree){searched, NULL});
    ag_box_tree_clear(&near);
    free(near.items);
    if (self->found) {
        for (ag_box_item *item = tree->items; item < tree->items + tree->item_count; item++)
            if (self->overlaps_itself[item->clique])
                item->clique = AG_NO_CLIQUE;
        ag_box_tree_clear(tree);
    }
    return !search.out_of_memory;
}

bool ag_exempt_fine_surfaces(const ag_geometry *geometry, const uint32_t limits[2], ag_box_tree *tree) {
    sampling self = {.geometry = geometry};
    uint32_t clique_count = 0;
    bool ok = true;
    for (uint32_t first = 0, end = 0; first < tree->item_count && ok; first = end) {
        end = end_of_surface(geometry, tree, first);
        if (end - first <= limits[tree->items[first].marked])
            continue;
        clique_count++;
        for (uint32_t i = first; i < end; i++)
            tree->items[i].clique = clique_count & INT32_MAX;
        ok = draw_samples(&self, &tree->items[first], end - first);
    }
    ok = ok && try_samples(&self, tree, clique_count);
    ag_box_tree_clear(&self.samples);
    free(self.samples.items);
    free(self.overlaps_itself);
    return ok;
}
