/* What a ray meets where faces lie in one another. A short probe along the normal finds the whole stack, and
 * the faces of its first layer become one surface point, which rays leave clear of them all. */
#include "base/simd/gather.h"
#include "geometry/contacts/interfaces.h"
#include "geometry/embree/all_hits.h"
#include "geometry/shapes/chance.h"
#include "geometry/shapes/surface.h"

typedef struct face { /* Of one lane's stack. */
    const ag_contact *contact;
    int slot;    /* Among the probe's hits; -1 for the ray's own. */
    float depth; /* Along the probe. */
    float error;
    bool faces_ray, emits;
    float coverage;
} face;

typedef struct stack {
    face faces[AG_MAX_LAYERS + 1];
    uint32_t count;
} stack;

typedef struct choice {
    const face *face;
    uint32_t material;
    float depth, error, coverage;
} choice;

static vuint contacts_of(const ag_geometry *geometry, const ag_hits *hits, vmask active) {
    return vgather_uint(geometry->contact_of, ag_primitive_of_hit(geometry, hits, active), active);
}

static vmask needs_probe(const ag_geometry *geometry, const ag_hits *hits, vuint contact, vmask meets_back,
                         vmask active) {
    const vrow region = AG_GATHER_ROW(geometry->contacts, region, contact, active);
    const vmask probes_front = (vmask)AG_GATHER_ROW(geometry->contacts, probes_front, contact, active).xyz.x;
    return active & (meets_back | probes_front) & (hits->u >= region.xyz.x) & (hits->v >= region.xyz.y) &
           (hits->u <= region.xyz.z) & (hits->v <= region.w);
}

/* Keeps the faces that act as one with the first, up to the next that does not. */
static void keep_first_layer(stack *found) {
    const face *faces = found->faces;
    face first = faces[0];
    for (uint32_t i = 1; i < found->count; i++)
        first = faces[i].depth < first.depth ? faces[i] : first;
    float end = INFINITY;
    for (uint32_t i = 0; i < found->count; i++)
        if (!ag_act_as_one(faces[i].contact, first.contact))
            end = ag_min(end, faces[i].depth);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < found->count; i++)
        if (ag_act_as_one(faces[i].contact, first.contact) && faces[i].depth <= end)
            found->faces[kept++] = faces[i];
    found->count = kept;
}

/* `a` may be NULL. */
static const face *higher(const face *a, const face *b) {
    return a && a->contact->rank >= b->contact->rank ? a : b;
}

/* A front comes before a back. The back of a lamp comes last, as does a side that the camera looks through.
 * But light samples reach a lamp that shines both ways wherever it is the nearest, so it is then chosen. */
static const face *choose_opaque(const ag_geometry *geometry, const stack *layer) {
    const face *tops[3] = {NULL, NULL, NULL}, *nearest = layer->faces;
    for (const face *each = layer->faces; each < layer->faces + layer->count; each++) {
        nearest = each->depth < nearest->depth ? each : nearest;
        const ag_side side = each->faces_ray ? AG_SIDE_FRONT : AG_SIDE_BACK;
        const bool is_hidden = geometry->description->materials[each->contact->material].hidden_side == side;
        const int place = is_hidden ? 2 : each->faces_ray ? 0 : each->emits ? 2 : 1;
        tops[place] = higher(tops[place], each);
    }
    if (nearest->emits && geometry->description->materials[nearest->contact->material].emits_both_sides)
        return nearest;
    return tops[0] ? tops[0] : tops[1] ? tops[1] : tops[2];
}

/* Each side is in the highest body that lies there, or else in what surrounds the lowest. Between two bodies
 * the surface is that of the denser, whose shape a liquid takes. Both sides make the same choice. */
static void choose_see_through(const ag_geometry *geometry, const stack *layer, choice *out) {
    const ag_material *materials = geometry->description->materials;
    const face *top = layer->faces, *lowest = layer->faces, *opposite = NULL;
    for (const face *each = layer->faces; each < layer->faces + layer->count; each++) {
        top = higher(top, each);
        lowest = each->contact->rank < lowest->contact->rank ? each : lowest;
    }
    for (const face *each = layer->faces; each < layer->faces + layer->count; each++)
        opposite = each->faces_ray != top->faces_ray ? higher(opposite, each) : opposite;
    out->face = top;
    const ag_medium *outside = &materials[lowest->contact->material].outside;
    if (opposite) {
        const ag_medium *own = &materials[top->contact->material].inside;
        outside = &materials[opposite->contact->material].inside;
        if (!top->emits && outside->ior > own->ior) {
            out->face = opposite;
            outside = own;
        }
    }
    out->material = ag_interface_material(geometry, out->face->contact->material, outside);
}

/* Rays leave an opaque layer only where they came from, and any other on either side. */
static choice choose(const ag_geometry *geometry, const stack *layer) {
    const face *faces = layer->faces;
    choice made = {faces, faces->contact->material, faces->depth, faces->error, faces->coverage};
    if (layer->count == 1)
        return made;
    float near = INFINITY, far = -INFINITY, missed = 1.0f;
    for (uint32_t i = 0; i < layer->count; i++) {
        made.depth = ag_min(made.depth, faces[i].depth);
        missed *= 1.0f - faces[i].coverage;
        near = ag_min(near, faces[i].depth - 2.0f * faces[i].error);
        far = ag_max(far, faces[i].depth + 2.0f * faces[i].error);
    }
    if (faces->contact->opacity == AG_OPAQUE) {
        made.face = choose_opaque(geometry, layer);
        made.material = made.face->contact->material;
    } else {
        choose_see_through(geometry, layer, &made);
        made.depth = 0.5f * (near + far);
    }
    made.error = made.depth - near;
    made.coverage = 1.0f - missed;
    return made;
}

typedef struct probe {
    ag_rays rays;
    vuint ray_key; /* Of the ray that led to it. */
    ag_all_hits found;
    stack stacks[AG_LANES];
} probe;

/* Rounding can make a ray pass a face for one just behind it: the longer the ray, the further behind. Faces
 * that lie further in front than that are those that it came from. */
static void add_faces(const ag_geometry *geometry, const ag_hits *own_hits, const ag_surface *own, int slot,
                      probe *self) {
    const ag_hits *hits = &self->found.slots[slot];
    vmask active = (self->found.count > slot) &
                   ((hits->primitive != own_hits->primitive) | (hits->group != own_hits->group) |
                    (hits->placement != own_hits->placement));
    const vuint contact = contacts_of(geometry, hits, active);
    active &= contact != 0u;
    if (!vany(active))
        return;
    ag_surface other;
    ag_surface_of_hit(geometry, &self->rays, hits, active, &other);
    const vfloat cosine = v3_dot(other.normal, self->rays.direction);
    const vfloat depth = v3_dot(v3_sub(other.position, own->position), self->rays.direction);
    active &= (vabs(cosine) > AG_PARALLEL_COSINE) &
              (-depth <= own->error + other.error + 0x1p-20f * own_hits->distance);
    /* A face that the ray passed by chance stays passed, unless it is a copy, which rays must leave too. */
    if (geometry->blends)
        active &= (other.material == own->material) | ag_meets_by_chance(self->ray_key, hits, other.coverage);
    AG_FOR_EACH_LANE (lane, active) {
        stack *found = &self->stacks[lane];
        found->faces[found->count++] = (face){&geometry->contacts[contact[lane]],
                                              slot,
                                              depth[lane],
                                              other.error[lane],
                                              cosine[lane] < 0.0f,
                                              other.emitter[lane] != AG_NO_EMITTER,
                                              other.coverage[lane]};
    }
}

static void find_stacks(const ag_geometry *geometry, const ag_rays *rays, const ag_hits *hits, vuint contact,
                        const ag_surface *own, vmask active, probe *out) {
    const vfloat reach = AG_GATHER_ROW(geometry->contacts, reach, contact, active).xyz.x;
    const vfloat cosine = v3_dot(own->normal, rays->direction);
    const vvec3 inwards = v3_mul_sign(own->normal, cosine);
    out->rays =
        (ag_rays){v3_add_scaled(own->position, inwards, -reach), inwards, vfloat_of(0.0f), 2.0f * reach};
    out->ray_key = geometry->blends ? ag_ray_key(rays) : vuint_of(0);
    ag_geometry_all_hits(geometry, &out->rays, active, &out->found);
    AG_FOR_EACH_LANE (lane, active) {
        out->stacks[lane].count = 1;
        out->stacks[lane].faces[0] = (face){&geometry->contacts[contact[lane]],
                                            -1,
                                            0.0f,
                                            own->error[lane],
                                            cosine[lane] < 0.0f,
                                            own->emitter[lane] != AG_NO_EMITTER,
                                            own->coverage[lane]};
    }
    for (int slot = 0; vany(out->found.count > slot); slot++)
        add_faces(geometry, hits, own, slot, out);
}

static __attribute__((noinline)) void resolve(const ag_geometry *geometry, const ag_rays *rays,
                                              const ag_hits *hits, vuint contact, vmask stacked, vmask active,
                                              ag_surface *out) {
    probe self;
    find_stacks(geometry, rays, hits, contact, out, stacked, &self);
    ag_hits chosen = *hits;
    vmask replaced = {0}, merged = {0};
    vuint material = {0};
    vfloat step = {0}, error = {0}, coverage = {0};
    AG_FOR_EACH_LANE (lane, stacked) {
        keep_first_layer(&self.stacks[lane]);
        const choice made = choose(geometry, &self.stacks[lane]);
        merged[lane] = self.stacks[lane].count > 1 ? -1 : 0;
        material[lane] = made.material;
        step[lane] = made.depth - made.face->depth;
        error[lane] = made.error;
        coverage[lane] = made.coverage;
        if (made.face->slot >= 0) {
            replaced[lane] = -1;
            ag_copy_hit(&chosen, lane, &self.found.slots[made.face->slot], lane);
        }
    }
    if (vany(replaced)) {
        const ag_rays mixed = ag_rays_from(v3_select(replaced, self.rays.origin, rays->origin),
                                           v3_select(replaced, self.rays.direction, rays->direction));
        ag_surface_of_hit(geometry, &mixed, &chosen, active, out);
    }
    out->position = v3_select(merged, v3_add_scaled(out->position, self.rays.direction, step), out->position);
    out->error = vselect(merged, error, out->error);
    out->coverage = vselect(merged, coverage, out->coverage);
    out->material = vselect_uint(merged, material, out->material);
}

void ag_geometry_surface(const ag_geometry *geometry, const ag_rays *rays, const ag_hits *hits, vmask active,
                         ag_surface *out) {
    ag_surface_of_hit(geometry, rays, hits, active, out);
    if (!geometry->contacts)
        return;
    const vuint contact = contacts_of(geometry, hits, active);
    vmask stacked = active & (contact != 0u);
    if (vany(stacked))
        stacked = needs_probe(geometry, hits, contact, v3_dot(out->normal, rays->direction) >= 0.0f, stacked);
    if (vany(stacked))
        resolve(geometry, rays, hits, contact, stacked, active, out);
}
