/* A ray whose two ends name different media makes a suspect of one of them, and what the suspect sees all
 * around it decides. So a body may be open, as a sheet of water over a bed is. */
#include "geometry/media/check.h"

#include "base/simd/warp.h"
#include "geometry/media/points.h"
#include "geometry/shapes/surface.h"
#include "scene/opacity.h"

#include <stdlib.h>

enum { RAYS_PER_SUSPECT = 32, MAX_SUSPECTS = 1024, MAX_SUSPECTS_PER_MATERIAL = 64 };

static const float SAME = 0.005f; /* Files round their numbers. */

typedef struct material_state {
    ag_opacity opacity;
    uint32_t suspected;
    ag_box bounds;                 /* Of its points. */
    uint32_t points, contradicted; /* By the first ray from each. */
    float depth;                   /* Of its deepest point in a body, or 0 if it is in none. */
    uint32_t body;                 /* That body's material. */
} material_state;

typedef struct check {
    const ag_geometry *geometry;
    material_state *materials;
    uint32_t suspected;
} check;

typedef struct side {         /* Of a surface point. */
    ag_vec3 position, normal; /* The normal is on this side. */
    float error;
    uint32_t material;
    bool is_back;
} side;

static side side_towards(const ag_surface *surface, int lane, ag_vec3 direction) {
    const ag_vec3 normal = v3_lane(&surface->normal, lane);
    const bool is_back = ag_dot(normal, direction) < 0.0f;
    return (side){v3_lane(&surface->position, lane), ag_scale(normal, is_back ? -1.0f : 1.0f),
                  surface->error[lane], surface->material[lane], is_back};
}

static const ag_material *material_at(const check *self, const side *at) {
    return &self->geometry->description->materials[at->material];
}

/* An opaque face has nothing behind it. */
static const ag_medium *medium_at(const check *self, const side *at) {
    const ag_material *material = material_at(self, at);
    return at->is_back && self->materials[at->material].opacity != AG_OPAQUE ? &material->inside
                                                                             : &material->outside;
}

static bool is_inner_wall(const check *self, const side *at) {
    return at->is_back && self->materials[at->material].opacity == AG_BOUNDARY;
}

static bool differ(float a, float b) {
    return fabsf(a - b) > SAME * ag_max(fabsf(a), fabsf(b));
}

static bool absorb_differently(const ag_medium *a, const ag_medium *b) {
    return differ(a->absorption.r, b->absorption.r) || differ(a->absorption.g, b->absorption.g) ||
           differ(a->absorption.b, b->absorption.b);
}

static bool media_differ(const check *self, const ag_medium *a, const ag_medium *b) {
    return (!self->geometry->description->keeps_media && differ(a->ior, b->ior)) || absorb_differently(a, b);
}

/* Whether `wall` holds a medium that `object` does not name. A body's own inside is right. */
static bool contradicts(const check *self, const side *wall, const side *object) {
    const ag_medium *held = medium_at(self, wall);
    return self->materials[wall->material].opacity != AG_OPAQUE &&
           media_differ(self, held, &(ag_medium){.ior = 1.0f}) &&
           media_differ(self, held, medium_at(self, object)) && !is_inner_wall(self, object);
}

static vmask look(const check *self, const ag_rays *rays, vmask active, ag_surface *out) {
    ag_hits hits;
    const vmask met = ag_geometry_intersect(self->geometry, rays, AG_RAYS_SCATTERED, active, &hits);
    ag_geometry_surface(self->geometry, rays, &hits, met, out);
    return met;
}

/* Ray `index` of a Fibonacci lattice of `count`, spread by the cosine. */
static ag_rays rays_from(vvec3 position, vvec3 normal, vfloat error, vint index, int32_t count) {
    const vfloat turns = 0.618034f * vto_float(index);
    const vvec2 u = {(vto_float(index % count) + 0.5f) / (float)count, turns - vfloor(turns)};
    const vframe frame = vframe_around(normal);
    return ag_rays_from(v3_add_scaled(position, normal, error),
                        vframe_to_world(&frame, ag_warp_to_cosine_hemisphere(u)));
}

typedef struct view {
    uint32_t walls, ways_out;
    bool sees_inner_wall;
    side inner_wall;
    float nearest_wall;
} view;

static view view_from(const check *self, const side *suspect, ag_vec3 normal) {
    view seen = {.nearest_wall = INFINITY};
    for (int32_t first = 0; first < RAYS_PER_SUSPECT; first += AG_LANES) {
        const ag_rays rays = rays_from(v3_of(suspect->position), v3_of(normal), vfloat_of(suspect->error),
                                       vlane_index() + first, RAYS_PER_SUSPECT);
        ag_surface surface;
        const vmask met = look(self, &rays, vmask_of(true), &surface);
        seen.ways_out += vcount(~met);
        AG_FOR_EACH_LANE (lane, met) {
            const side end = side_towards(&surface, lane, ag_scale(v3_lane(&rays.direction, lane), -1.0f));
            if (!contradicts(self, &end, suspect))
                continue;
            seen.walls++;
            seen.nearest_wall = ag_min(seen.nearest_wall, ag_length(ag_sub(end.position, suspect->position)));
            if (!seen.sees_inner_wall && is_inner_wall(self, &end)) {
                seen.sees_inner_wall = true;
                seen.inner_wall = end;
            }
        }
    }
    return seen;
}

/* Where the medium changes its look, it is enough that the body bounds much of the view, and other objects
 * the most of the rest. Where it does not, the body must bound all, and the format have a way to name it. */
static bool is_enclosed(const check *self, const side *suspect, const view *seen) {
    const ag_material *material = material_at(self, suspect);
    if (!seen->sees_inner_wall)
        return false;
    if (ag_depends_on_outer_index(material) ||
        absorb_differently(medium_at(self, &seen->inner_wall), medium_at(self, suspect)))
        return 4 * seen->walls >= RAYS_PER_SUSPECT && seen->walls > seen->ways_out;
    return seen->walls == RAYS_PER_SUSPECT && material->bsdf && !material->phong;
}

static void try_suspect(check *self, const side *suspect) {
    material_state *state = &self->materials[suspect->material];
    if (state->suspected == MAX_SUSPECTS_PER_MATERIAL || self->suspected == MAX_SUSPECTS)
        return;
    state->suspected++;
    self->suspected++;
    const view seen = view_from(self, suspect, suspect->normal);
    if (!is_enclosed(self, suspect, &seen))
        return;
    const float depth =
        ag_min(seen.nearest_wall, view_from(self, suspect, ag_scale(suspect->normal, -1.0f)).nearest_wall);
    if (depth > state->depth) {
        state->depth = depth;
        state->body = seen.inner_wall.material;
    }
}

/* From an object, a ray finds the body around it. From a body, it finds the part of a floor that is inside.
 */
static void look_from_points(check *self, const ag_object_point *points, uint32_t first, uint32_t count) {
    const vint index = vlane_index() + (int32_t)first;
    const vmask active = index < (int32_t)count;
    ag_hits hits = {0};
    AG_FOR_EACH_LANE (lane, active) {
        const ag_object_point *point = &points[index[lane]];
        hits.u[lane] = point->at.x;
        hits.v[lane] = point->at.y;
        hits.primitive[lane] = point->primitive;
        hits.group[lane] = point->group;
        hits.placement[lane] = point->placement;
    }
    ag_surface bare, starts, ends;
    ag_surface_of_hit(self->geometry, NULL, &hits, active, &bare);
    AG_FOR_EACH_LANE (lane, active) {
        material_state *state = &self->materials[bare.material[lane]];
        state->bounds = ag_box_include(state->bounds, v3_lane(&bare.position, lane));
        state->points++;
    }
    for (int back = 0; back < 2; back++) {
        /* Where faces lie in one another, the start is what a ray from this side would meet. */
        const vvec3 outwards = back ? v3_negate(bare.normal) : bare.normal;
        const ag_rays arriving = ag_rays_from(bare.position, v3_negate(outwards));
        ag_geometry_surface(self->geometry, &arriving, &hits, active, &starts);
        const ag_rays rays = rays_from(starts.position, outwards, starts.error, index, RAYS_PER_SUSPECT - 1);
        AG_FOR_EACH_LANE (lane, look(self, &rays, active, &ends)) {
            const ag_vec3 direction = v3_lane(&rays.direction, lane);
            const side start = side_towards(&starts, lane, direction);
            const side end = side_towards(&ends, lane, ag_scale(direction, -1.0f));
            if (contradicts(self, &end, &start)) {
                self->materials[start.material].contradicted++;
                try_suspect(self, &start);
            }
            if (contradicts(self, &start, &end))
                try_suspect(self, &end);
        }
    }
}

/* Modellers let a glass sink a little into its table, or a tube cut itself. That is passed over, unless much
 * of the material is inside. */
static bool is_inside(const check *self, uint32_t material) {
    const material_state *state = &self->materials[material];
    const ag_box body = self->materials[state->body].bounds;
    const bool is_deep =
        state->body != material && !ag_box_is_empty(body) && state->depth > 0.02f * ag_box_diagonal(body);
    return state->depth > 0.0f && (is_deep || 8 * state->contradicted > state->points);
}

static bool report(const check *self, const ag_notes *notes) {
    const ag_description *description = self->geometry->description;
    uint32_t first = 0, count = 0;
    for (uint32_t i = description->material_count; i-- > 0;)
        if (is_inside(self, i)) {
            first = i;
            count++;
        }
    if (count > 0)
        ag_note(
            notes,
            "%s: warning: material \"%s\" lies inside \"%s\" but does not name that as its outer medium, so "
            "the medium neither absorbs nor refracts there%s",
            description->file, description->materials[first].name,
            description->materials[self->materials[first].body].name,
            count > 1 ? "; other materials have the same fault" : "");
    return count > 0;
}

static bool has_bodies(const ag_description *description) {
    for (uint32_t i = 0; i < description->material_count; i++)
        if (ag_opacity_of(&description->materials[i]) == AG_BOUNDARY)
            return true;
    return false;
}

bool ag_check_media(const ag_geometry *geometry, const ag_notes *notes, bool *is_found) {
    const ag_description *description = geometry->description;
    if (!has_bodies(description))
        return true;
    check self = {geometry, calloc(description->material_count, sizeof *self.materials), 0};
    ag_object_point *points = malloc(AG_MAX_OBJECT_POINTS * sizeof *points);
    uint32_t count = 0;
    const bool ok = self.materials && points && ag_points_on_objects(geometry, points, &count);
    if (ok) {
        for (uint32_t i = 0; i < description->material_count; i++)
            self.materials[i] = (material_state){.opacity = ag_opacity_of(&description->materials[i]),
                                                 .bounds = ag_box_empty()};
        for (uint32_t first = 0; first < count; first += AG_LANES)
            look_from_points(&self, points, first, count);
        *is_found = report(&self, notes);
    }
    free(self.materials);
    free(points);
    return ok;
}
