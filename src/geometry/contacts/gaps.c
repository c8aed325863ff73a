/* Deciding which faces move, along their normals, and how far.
 *
 * Light must meet a see-through face and what it lies on one after the other. And since light samples reach a
 * lamp wherever it lies, a lamp must truly be in front of what it hides, and behind what hides it. */
#include "geometry/contacts/layering.h"
#include "geometry/contacts/move.h"

#include <stdlib.h>

enum { MAX_PASSES = 4 * AG_MAX_LAYERS };

typedef struct demand {
    float forwards, backwards; /* In its own space. */
    float backed;              /* The area that lies on something more opaque. */
} demand;

typedef struct gaps {
    const ag_layering *layering;
    demand *demands;      /* By contact. A half of an emitter moves by its leader's. */
    double *backed_areas; /* By material. */
} gaps;

typedef struct parting {
    const ag_overlap_side *mover, *anchor;
    bool forwards;
    float gap; /* 0: they stay together. */
} parting;

static const ag_contact *contact_at(const gaps *self, const ag_overlap_side *side) {
    return &self->layering->geometry->contacts[ag_contact_at(self->layering, side)];
}

static const ag_material *material_at(const gaps *self, const ag_overlap_side *side) {
    return ag_contact_material(self->layering->geometry, contact_at(self, side));
}

static demand *demand_at(const gaps *self, const ag_overlap_side *side) {
    return &self->demands[self->layering->sources[ag_contact_at(self->layering, side)].leader];
}

/* A face that should go both ways goes back, which parts it from both. */
static float shift_of(const demand *asked) {
    return asked->backwards > 0.0f ? -ag_max(asked->forwards, asked->backwards) : asked->forwards;
}

static void measure_backing(const gaps *self) {
    const ag_layering *layering = self->layering;
    for (size_t i = 0; i < 2 * layering->overlaps->count; i++) {
        const ag_overlap_side *sides = layering->overlaps->items[i / 2].sides, *side = &sides[i % 2];
        if (contact_at(self, side)->opacity > contact_at(self, &sides[1 - i % 2])->opacity)
            self->demands[ag_contact_at(layering, side)].backed += side->covered;
    }
    for (uint32_t i = 1; i < layering->geometry->contact_count; i++)
        self->backed_areas[layering->geometry->contacts[i].material] +=
            ag_min(self->demands[i].backed, layering->sources[i].area);
}

/* Going back puts the other face outside the body, and going forwards puts it inside. A material that lies
 * wholly on others is a coat, such as a puddle, which going back would bury. */
static bool goes_forwards(const gaps *self, const ag_overlap *overlap, const parting *pair) {
    const ag_contact *mover = contact_at(self, pair->mover);
    const ag_material *anchor = material_at(self, pair->anchor);
    if (mover->opacity == AG_BOUNDARY &&
        ag_same_medium(&anchor->outside, &material_at(self, pair->mover)->inside))
        return true;
    return !overlap->opposed && anchor->alpha.mode != AG_ALPHA_MASK &&
           self->backed_areas[mover->material] >
               0.999 * self->layering->overlaps->material_areas[mover->material];
}

static float size_at(const gaps *self, const ag_overlap_side *side) {
    return (float)sqrt(self->layering->overlaps->material_areas[contact_at(self, side)->material]);
}

/* Beyond rounding, it outlasts what ag_rays_between leaves out of a ray across the scene, unless the material
 * is far smaller than that. As a power of two it is mostly the same for neighbours, so no slit opens. */
static float gap_for(const gaps *self, const ag_overlap *overlap, const ag_overlap_side *mover) {
    const float shortfall = 0x1p-19f * ag_box_diagonal(self->layering->geometry->bounds);
    return exp2f(ceilf(log2f(4.0f * overlap->error + ag_min(shortfall, 0x1p-13f * size_at(self, mover)))));
}

static parting parting_of(const gaps *self, const ag_overlap *overlap) {
    const ag_contact *a = contact_at(self, &overlap->sides[0]), *b = contact_at(self, &overlap->sides[1]);
    const bool first_moves = a->opacity != b->opacity ? a->opacity > b->opacity : a->rank > b->rank;
    parting pair = {&overlap->sides[first_moves ? 0 : 1], &overlap->sides[first_moves ? 1 : 0], true, 0.0f};
    if (a->opacity != b->opacity)
        pair.forwards = goes_forwards(self, overlap, &pair);
    if (!ag_act_as_one(a, b) || material_at(self, pair.mover)->emission_count > 0 ||
        material_at(self, pair.anchor)->emission_count > 0)
        pair.gap = gap_for(self, overlap, pair.mover);
    return pair;
}

/* Returns whether the mover has to go further than was known. */
static bool demand_gap(const gaps *self, const ag_overlap *overlap) {
    const parting pair = parting_of(self, overlap);
    if (pair.gap == 0.0f)
        return false;
    const float anchors_shift = shift_of(demand_at(self, pair.anchor)) * pair.anchor->stretch.most;
    const float in_the_way = ag_max(pair.forwards != overlap->opposed ? anchors_shift : -anchors_shift, 0.0f);
    const float needed = (pair.gap + in_the_way) / pair.mover->stretch.least;
    demand *asked = demand_at(self, pair.mover);
    float *known = pair.forwards ? &asked->forwards : &asked->backwards;
    if (!(needed > *known))
        return false;
    *known = needed;
    return true;
}

/* What keeps them from being rendered as they are meant, or NULL. */
static const char *fault_of(const gaps *self, const ag_overlap *overlap) {
    const parting pair = parting_of(self, overlap);
    if (pair.gap == 0.0f)
        return NULL;
    const ag_contact *mover = contact_at(self, pair.mover), *anchor = contact_at(self, pair.anchor);
    const demand *asked = demand_at(self, pair.mover);
    if (pair.forwards && asked->backwards > 0.0f)
        return "but the see-through one also touches a face that belongs on its other side; split it there";
    if (mover->opacity != AG_OPAQUE && ag_act_as_one(mover, anchor) &&
        material_at(self, pair.anchor)->emission_count > 0)
        return "and both emit and let light through; their light will be wrong";
    if (fabsf(shift_of(asked)) * pair.mover->stretch.least > 0x1p-6f * size_at(self, pair.mover))
        return "and rounding is so coarse there that parting them shows";
    return NULL;
}

/* As a floor does beside a box that stands on it. That is so common that it is worth sparing the probe. */
static bool wins_in_front(const gaps *self, const ag_overlap *overlap, int index) {
    const ag_overlap_side *own = &overlap->sides[index], *other = &overlap->sides[1 - index];
    if (contact_at(self, own)->opacity != AG_OPAQUE || contact_at(self, other)->opacity != AG_OPAQUE ||
        material_at(self, own)->hidden_side == AG_SIDE_FRONT)
        return false;
    return overlap->is_exact &&
           (overlap->opposed || (contact_at(self, own)->rank > contact_at(self, other)->rank &&
                                 shift_of(demand_at(self, other)) == 0.0f));
}

static void set_reaches(const gaps *self, const ag_overlap *overlap) {
    float reach = 2.0f * overlap->error;
    for (const ag_overlap_side *side = overlap->sides; side < overlap->sides + 2; side++)
        reach += fabsf(shift_of(demand_at(self, side))) * side->stretch.most;
    for (const ag_overlap_side *side = overlap->sides; side < overlap->sides + 2; side++) {
        ag_contact *contact = &self->layering->geometry->contacts[ag_contact_at(self->layering, side)];
        contact->reach = ag_max(contact->reach, reach);
        if (!wins_in_front(self, overlap, (int)(side - overlap->sides)))
            contact->probes_front = -1;
    }
}

/* A face goes beyond those that it is parted from, which may move too: each pass settles one more layer. */
static void settle(const gaps *self) {
    const ag_overlaps *overlaps = self->layering->overlaps;
    measure_backing(self);
    bool changed = true;
    for (int pass = 0; pass < MAX_PASSES && changed; pass++) {
        changed = false;
        for (size_t i = 0; i < overlaps->count; i++)
            changed |= demand_gap(self, &overlaps->items[i]);
    }
    const char *fault = NULL;
    for (size_t i = 0; i < overlaps->count; i++) {
        set_reaches(self, &overlaps->items[i]);
        if (!fault && (fault = fault_of(self, &overlaps->items[i])) != NULL)
            ag_warn_of_overlap(self->layering, &overlaps->items[i], fault);
    }
}

static bool move_all(const gaps *self) {
    ag_geometry *geometry = self->layering->geometry;
    const ag_contact_source *sources = self->layering->sources;
    uint32_t moving = 0;
    for (uint32_t i = 1; i < geometry->contact_count; i++)
        moving += shift_of(&self->demands[sources[i].leader]) != 0.0f;
    if (moving > 0 && !ag_make_room_to_move(geometry, moving))
        return false;
    for (uint32_t i = 1; i < geometry->contact_count; i++) {
        const float shift = shift_of(&self->demands[sources[i].leader]);
        if (shift != 0.0f)
            ag_move_primitive(geometry, sources[i].primitive, shift, sources[i].leader == i);
    }
    return true;
}

bool ag_open_gaps(const ag_layering *layering) {
    const gaps self = {layering, calloc(layering->geometry->contact_count, sizeof *self.demands),
                       calloc(layering->geometry->description->material_count, sizeof *self.backed_areas)};
    bool ok = self.demands && self.backed_areas;
    if (ok) {
        settle(&self);
        ok = move_all(&self);
    }
    free(self.demands);
    free(self.backed_areas);
    return ok;
}
