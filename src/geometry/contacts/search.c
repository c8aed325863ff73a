#include "geometry/contacts/search.h"

#include "geometry/contacts/model_items.h"
#include "scene/opacity.h"

#include <stdlib.h>

/* Copies in one place, fans of slivers and tangled instances would take quadratic time, so each stage has an
 * allowance of steps, and of overlaps, that grows with the tables. */
enum {
    FREE_STEPS = 1 << 22,
    STEPS_PER_PRIMITIVE = 256,
    STEPS_PER_PLACEMENT = 64,
    STEPS_PER_PLACED_PRIMITIVE = 8,
    MARKED_FAVOUR = 16,      /* Between placements, pairs without a mark get this many times less. */
    STEPS_PER_OVERLAP = 256, /* Earned by each that is found. */
    FREE_OVERLAPS = 1 << 18,
    OVERLAPS_PER_PRIMITIVE = 4,
    OVERLAPS_PER_PLACEMENT = 16
};

/* The primitives from which on a scene is large, and a surface in it is fine. */
enum { LARGE_SCENE = 1 << 13, FINE_SURFACE = 64, FINE_MARKED_SURFACE = 1 << 12 };

typedef struct model_search {
    ag_box_tree tree;
    ag_box bounds;
    bool marked;
    /* Of all its placements: */
    float area_scale; /* The sum. */
    float stretch;    /* The most. */
    float error;      /* What moving a point adds to its rounding, in the model's own units. */
} model_search;

typedef struct search {
    const ag_geometry *geometry;
    ag_overlaps *out;
    size_t max_overlaps;
    bool *marked_materials;
    model_search *models;
    uint32_t placements[2]; /* Of the two trees that are being compared. */
    bool wants_marked;      /* Between placements: the pairs with a mark, or else the others. */
} search;

static uint64_t primitive_count(const ag_geometry *geometry) {
    return (uint64_t)geometry->face_count + geometry->shape_count;
}

/* Adds their overlap to the list, and returns it. NULL if there is none. */
static ag_overlap *try_pair(ag_pair_search *pairs, const ag_box_item *a, const ag_box_item *b) {
    const search *self = pairs->user;
    ag_overlaps *out = self->out;
    ag_placed first, second;
    ag_place(self->geometry, a->index, self->placements[0], &first);
    ag_place(self->geometry, b->index, self->placements[1], &second);
    ag_overlap found;
    if (!ag_find_overlap(self->geometry, &first, &second, &found))
        return NULL;
    pairs->out_of_memory = !ag_reserve(&out->items, &out->capacity, out->count + 1, sizeof found);
    if (pairs->out_of_memory || out->count >= self->max_overlaps) {
        out->incomplete = true;
        pairs->steps_left = -1;
        return NULL;
    }
    pairs->steps_left += STEPS_PER_OVERLAP;
    out->items[out->count] = found;
    return &out->items[out->count++];
}

static void visit_within_model(ag_pair_search *pairs, const ag_box_item *a, const ag_box_item *b) {
    try_pair(pairs, a, b);
}

/* One overlap in a shared model stands for those in all its placements. */
static void move_to_world(const model_search *model, ag_overlap *overlap) {
    overlap->error = 2.0f * (overlap->error + model->error) * model->stretch;
    for (ag_overlap_side *side = overlap->sides; side < overlap->sides + 2; side++) {
        side->area *= model->area_scale;
        side->covered *= model->area_scale;
        side->stretch = (ag_stretch){model->stretch, model->stretch};
    }
}

static bool fill_items(search *self, uint32_t index, float weight) {
    model_search *model = &self->models[index];
    ag_box_tree_clear(&model->tree);
    free(model->tree.items);
    return ag_fill_model_items(self->geometry, &self->geometry->models[index], self->marked_materials, weight,
                               self->out->material_areas, &model->tree);
}

/* If the allowance runs out, a second attempt takes more surfaces for fine. */
static bool search_model(search *self, uint32_t index, int64_t *steps_left) {
    static const uint32_t LIMITS[][2] = {
        {UINT32_MAX, UINT32_MAX}, {FINE_SURFACE, FINE_MARKED_SURFACE}, {FINE_SURFACE, FINE_SURFACE}};
    const model_search *model = &self->models[index];
    ag_box_tree *tree = &self->models[index].tree;
    const size_t earlier = self->out->count;
    ag_pair_search pairs = {.visit = visit_within_model, .user = self, .steps_left = -1};
    for (int attempt = 0; attempt < 2 && pairs.steps_left < 0 && !pairs.out_of_memory; attempt++) {
        const uint32_t *limits = LIMITS[attempt > 0 ? 2 : primitive_count(self->geometry) > LARGE_SCENE];
        if (!fill_items(self, index, attempt == 0 ? model->area_scale : 0.0f) ||
            !ag_exempt_fine_surfaces(self->geometry, limits, tree))
            return false;
        self->out->count = earlier;
        pairs.steps_left = *steps_left + (int64_t)STEPS_PER_PRIMITIVE * tree->item_count;
        ag_pairs_within(&pairs, tree);
        if (pairs.steps_left < *steps_left)
            *steps_left = pairs.steps_left > 0 ? pairs.steps_left : 0;
    }
    self->out->incomplete |= pairs.steps_left < 0;
    for (size_t i = earlier; index > 0 && i < self->out->count; i++)
        move_to_world(model, &self->out->items[i]);
    return !pairs.out_of_memory;
}

static void survey_placements(search *self) {
    const ag_geometry *geometry = self->geometry;
    self->models[0].area_scale = 1.0f;
    for (uint32_t i = 1; i < geometry->placement_count; i++) {
        const ag_placement *placement = &geometry->placements[i];
        if (!ag_places_a_model(geometry, i))
            continue;
        model_search *model = &self->models[placement->model];
        const ag_stretch stretch = ag_placement_stretch(placement);
        const ag_vec3 translation = ag_transform_point(&placement->to_world, (ag_vec3){0});
        model->area_scale += ag_placement_area_scale(placement);
        model->stretch = ag_max(model->stretch, stretch.most);
        model->error = ag_max(model->error, 0x1p-20f * ag_length(translation) / stretch.least);
    }
}

static model_search *model_at(const search *self, uint32_t placement) {
    return &self->models[self->geometry->placements[placement].model];
}

static void visit_between_placements(ag_pair_search *pairs, const ag_box_item *a, const ag_box_item *b) {
    const search *self = pairs->user;
    ag_overlap *overlap = (a->marked || b->marked) == self->wants_marked ? try_pair(pairs, a, b) : NULL;
    for (int i = 0; overlap && i < 2; i++) {
        ag_placed unmoved;
        ag_place(self->geometry, overlap->sides[i].primitive, 0, &unmoved);
        overlap->sides[i].area = unmoved.area * model_at(self, self->placements[i])->area_scale;
    }
}

static ag_placed_tree tree_at(const search *self, uint32_t placement) {
    return (ag_placed_tree){&model_at(self, placement)->tree,
                            placement ? &self->geometry->placements[placement].to_world : NULL};
}

static void visit_placements(ag_pair_search *placements, const ag_box_item *a, const ag_box_item *b) {
    search *self = placements->user;
    self->placements[0] = a->index;
    self->placements[1] = b->index;
    ag_pair_search pairs = *placements;
    pairs.visit = visit_between_placements;
    ag_pairs_between(&pairs, tree_at(self, a->index), tree_at(self, b->index));
    placements->steps_left = pairs.steps_left;
    placements->out_of_memory = pairs.out_of_memory;
}

static void list_placements(search *self, ag_box_tree *tree) {
    const ag_geometry *geometry = self->geometry;
    for (model_search *model = self->models; model < self->models + geometry->model_count; model++) {
        model->bounds = ag_box_empty();
        for (uint32_t i = 0; i < model->tree.item_count; i++) {
            model->bounds = ag_box_union(model->bounds, model->tree.items[i].box);
            model->marked |= model->tree.items[i].marked;
        }
    }
    for (uint32_t i = 0; i < geometry->placement_count; i++) {
        const model_search *model = model_at(self, i);
        if (ag_places_a_model(geometry, i) && model->tree.item_count > 0)
            tree->items[tree->item_count++] =
                (ag_box_item){ag_box_moved(&geometry->placements[i].to_world, model->bounds), i, AG_NO_CLIQUE,
                              model->marked};
    }
}

/* Leaves that mingle use up any allowance. That is no cause for alarm unless they turn out to overlap. */
static bool search_placements(search *self) {
    const ag_geometry *geometry = self->geometry;
    ag_box_tree tree = {.items = malloc(geometry->placement_count * sizeof *tree.items)};
    bool ok = tree.items != NULL;
    if (ok)
        list_placements(self, &tree);
    for (int stage = 0; stage < 2 && ok; stage++) {
        const size_t earlier = self->out->count;
        self->wants_marked = stage == 0;
        const int64_t steps = FREE_STEPS + (int64_t)STEPS_PER_PLACEMENT * tree.item_count +
                              STEPS_PER_PLACED_PRIMITIVE * (int64_t)primitive_count(geometry);
        ag_pair_search pairs = {.visit = visit_placements,
                                .user = self,
                                .needs_mark = self->wants_marked,
                                .steps_left = self->wants_marked ? steps : steps / MARKED_FAVOUR};
        ag_pairs_within(&pairs, &tree);
        self->out->incomplete |= pairs.steps_left < 0 && (self->wants_marked || self->out->count > earlier);
        ok = !pairs.out_of_memory;
    }
    ag_box_tree_clear(&tree);
    free(tree.items);
    return ok;
}

static bool search_all(search *self) {
    const ag_geometry *geometry = self->geometry;
    for (uint32_t i = 0; i < geometry->description->material_count; i++) {
        const ag_material *material = &geometry->description->materials[i];
        self->marked_materials[i] = material->emission_count > 0 || ag_opacity_of(material) != AG_OPAQUE;
    }
    survey_placements(self);
    int64_t free_steps = FREE_STEPS;
    for (uint32_t i = 0; i < geometry->model_count; i++)
        if (!search_model(self, i, &free_steps))
            return false;
    return geometry->model_count == 1 || search_placements(self);
}

bool ag_search_overlaps(const ag_geometry *geometry, ag_overlaps *out) {
    const size_t material_count = (size_t)geometry->description->material_count + 1;
    *out = (ag_overlaps){.material_areas = calloc(material_count, sizeof *out->material_areas)};
    search self = {.geometry = geometry,
                   .out = out,
                   .max_overlaps = FREE_OVERLAPS + OVERLAPS_PER_PRIMITIVE * primitive_count(geometry) +
                                   (size_t)OVERLAPS_PER_PLACEMENT * geometry->placement_count,
                   .marked_materials = calloc(material_count, sizeof *self.marked_materials),
                   .models = calloc(geometry->model_count, sizeof *self.models)};
    const bool ok = out->material_areas && self.marked_materials && self.models && search_all(&self);
    for (uint32_t i = 0; self.models && i < geometry->model_count; i++) {
        ag_box_tree_clear(&self.models[i].tree);
        free(self.models[i].tree.items);
    }
    free(self.models);
    free(self.marked_materials);
    return ok;
}

void ag_overlaps_free(ag_overlaps *overlaps) {
    free(overlaps->items);
    free(overlaps->material_areas);
}
