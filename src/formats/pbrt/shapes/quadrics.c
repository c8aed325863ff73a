/* Spheres, cylinders and cones are exact where the renderer's own can be. All else is a mesh. */
#include "base/number.h"
#include "formats/pbrt/shapes/faces.h"
#include "formats/pbrt/shapes/needs.h"
#include "formats/pbrt/shapes/readers.h"
#include "formats/pbrt/shapes/revolution.h"

/* These turn the texture coordinates of the renderer's own shapes into pbrt's. */
static const ag_dtransform SPHERE_TO_PBRT = {{{-1, 0, 0, 0}, {0, 0, -1, 0}, {0, 1, 0, 0}}};
static const ag_dtransform CONE_TO_PBRT = {{{-1, 0, 0, 0}, {0, -1, 0, 0}, {0, 0, 1, 0}}};

static bool emits(const ag_pbrt_shape *shape) {
    return shape->material->emission_count > 0;
}

/* In pbrt a mirror turns a quadric inside out for the rays that hit it, but not for the samples of its light,
 * which is what a lamp is for. */
static bool faces_inwards(const ag_pbrt_shape *shape) {
    return shape->is_reversed != (!emits(shape) && ag_dtransform_determinant(&shape->to_file) < 0.0);
}

/* An exact sphere's tangents do not follow u. Its front is the outside, which only media can do without. */
static bool may_be_exact(const ag_pbrt_shape *shape) {
    const ag_material *material = shape->material;
    const bool has_sides = emits(shape) || material->inside.ior != material->outside.ior;
    return !ag_needs_tangents(material) && !(has_sides && faces_inwards(shape));
}

/* Of the shape's one sphere or cone, unless memory ran out for that. */
static bool add_exact(ag_pbrt_shape *shape, const ag_dtransform *to_pbrt) {
    shape->mesh = (ag_mesh){.spheres = shape->sphere,
                            .sphere_count = shape->sphere != NULL,
                            .cones = shape->cones,
                            .cone_count = shape->cones != NULL};
    shape->is_inside_out = faces_inwards(shape);
    if (ag_needs_uvs(shape->material))
        shape->to_file = ag_dtransform_compose(&shape->to_file, to_pbrt);
    return shape->sphere || shape->cones;
}

/* The surface is in units of `size`, so that shapes which differ only in that share a mesh. */
static bool add_mesh(const ag_pbrt_params *params, ag_pbrt_shape *shape, ag_revolution surface, double size) {
    const bool is_reversed = faces_inwards(shape);
    const ag_dtransform scale = {{{size, 0, 0, 0}, {0, size, 0, 0}, {0, 0, size, 0}}};
    shape->to_file = ag_dtransform_compose(&shape->to_file, &scale);
    surface.needs_uvs = ag_needs_uvs(shape->material);
    char key[256];
    ag_snprintf(key, sizeof key, "quadric %d %a %a %a %a %a %a %a %d %d", (int)surface.meridian,
                surface.start.x, surface.start.y, surface.start.z, surface.end.x, surface.end.y,
                surface.end.z, surface.turns, surface.needs_uvs, is_reversed);
    if (ag_pbrt_recall_mesh(params, key, &shape->mesh))
        return true;
    if (!ag_revolve(&surface, &shape->mesh, params->loader->arena) ||
        !ag_pbrt_finish_faces(&shape->mesh, false, is_reversed, params->loader->arena))
        return ag_pbrt_fail_out_of_memory(params);
    uint32_t *budget = &params->loader->document->shapes->quadric_budget;
    if (shape->mesh.triangle_count > *budget)
        return ag_pbrt_fail(params, "the scene's quadrics need more than the limit of %u triangles",
                            AG_PBRT_TRIANGLE_BUDGET);
    *budget -= shape->mesh.triangle_count;
    return ag_pbrt_remember_mesh(params, key, &shape->mesh);
}

static bool skip_empty(const ag_pbrt_params *params) {
    if (params->loader->has_failed)
        return false;
    ag_pbrt_warn(params, "skipping a %s that has no area", params->type);
    return true;
}

static double read_turns(ag_pbrt_params *params) {
    return ag_clamp(ag_pbrt_float(params, "phimax", 360.0f), 0.0f, 360.0f) / 360.0;
}

static float read_radius(ag_pbrt_params *params) {
    const float radius = ag_pbrt_float(params, "radius", 1.0f);
    if (radius < 0.0f)
        ag_pbrt_fail_at(params, ag_pbrt_find(params, "radius"), "must not be negative");
    return radius;
}

/* "zmin" and "zmax", in order. */
static ag_vec2 read_heights(ag_pbrt_params *params, float low, float high) {
    const float a = ag_pbrt_float(params, "zmin", low), b = ag_pbrt_float(params, "zmax", high);
    return (ag_vec2){ag_min(a, b), ag_max(a, b)};
}

bool ag_pbrt_read_sphere(ag_pbrt_params *params, ag_pbrt_shape *shape) {
    const float radius = read_radius(params);
    const ag_vec2 z = read_heights(params, -radius, radius);
    const double turns = read_turns(params);
    if (!(radius > 0.0f) || z.x >= radius || z.y <= -radius || z.x == z.y || turns == 0.0)
        return skip_empty(params);
    const bool is_whole = z.x <= -radius && z.y >= radius && turns == 1.0;
    if (is_whole && may_be_exact(shape) && !ag_material_needs_flat_emitters(shape->material)) {
        shape->sphere = ag_pbrt_alloc(params, 1, sizeof *shape->sphere);
        if (shape->sphere)
            shape->sphere->radius = radius;
        return add_exact(shape, &SPHERE_TO_PBRT);
    }
    const ag_revolution surface = {.meridian = AG_MERIDIAN_CIRCLE,
                                   .start.z = fmax((double)z.x / radius, -1.0),
                                   .end.z = fmin((double)z.y / radius, 1.0),
                                   .turns = turns};
    return add_mesh(params, shape, surface, radius);
}

/* The surface that a line sweeps, given in object space. */
static bool add_swept_line(ag_pbrt_params *params, ag_pbrt_shape *shape, ag_dvec3 start, ag_dvec3 end) {
    const double turns = read_turns(params), size = fmax(hypot(start.x, start.y), hypot(end.x, end.y));
    if (size == 0.0 || turns == 0.0 || ag_dlength(ag_dsub(end, start)) == 0.0)
        return skip_empty(params);
    const bool is_cone = start.y == 0.0 && end.y == 0.0 && start.x >= 0.0 && end.x >= 0.0 && start.z < end.z;
    if (is_cone && turns == 1.0 && !emits(shape) && may_be_exact(shape)) {
        shape->cones = ag_pbrt_alloc(params, 1, sizeof *shape->cones);
        if (shape->cones)
            *shape->cones = (ag_cone){.base.z = (float)start.z,
                                      .apex.z = (float)end.z,
                                      .base_radius = (float)start.x,
                                      .apex_radius = (float)end.x};
        return add_exact(shape, &CONE_TO_PBRT);
    }
    const ag_revolution surface = {
        .start = ag_dscale(start, 1.0 / size), .end = ag_dscale(end, 1.0 / size), .turns = turns};
    return add_mesh(params, shape, surface, size);
}

bool ag_pbrt_read_disk(ag_pbrt_params *params, ag_pbrt_shape *shape) {
    const float radius = read_radius(params), height = ag_pbrt_float(params, "height", 0.0f);
    const float inner = ag_min(fabsf(ag_pbrt_float(params, "innerradius", 0.0f)), radius);
    const ag_dtransform lift = ag_dtransform_translation((ag_dvec3){0.0, 0.0, height});
    shape->to_file = ag_dtransform_compose(&shape->to_file, &lift);
    return add_swept_line(params, shape, (ag_dvec3){.x = radius}, (ag_dvec3){.x = inner});
}

bool ag_pbrt_read_cylinder(ag_pbrt_params *params, ag_pbrt_shape *shape) {
    const float radius = read_radius(params);
    const ag_vec2 z = read_heights(params, -1.0f, 1.0f);
    return add_swept_line(params, shape, (ag_dvec3){radius, 0.0, z.x}, (ag_dvec3){radius, 0.0, z.y});
}

bool ag_pbrt_read_cone(ag_pbrt_params *params, ag_pbrt_shape *shape) {
    const float radius = read_radius(params), height = ag_pbrt_float(params, "height", 1.0f);
    return add_swept_line(params, shape, (ag_dvec3){.x = radius}, (ag_dvec3){.z = height});
}

bool ag_pbrt_read_hyperboloid(ag_pbrt_params *params, ag_pbrt_shape *shape) {
    const ag_dvec3 first = ag_pbrt_point(params, "p1", (ag_dvec3){0});
    const ag_dvec3 second = ag_pbrt_point(params, "p2", (ag_dvec3){1.0, 1.0, 1.0});
    return add_swept_line(params, shape, first, second);
}

bool ag_pbrt_read_paraboloid(ag_pbrt_params *params, ag_pbrt_shape *shape) {
    const float radius = read_radius(params);
    const ag_vec2 z = read_heights(params, 0.0f, 1.0f);
    const double turns = read_turns(params);
    if (!(radius > 0.0f) || z.y <= 0.0f || z.x == z.y || turns == 0.0)
        return skip_empty(params);
    const ag_revolution surface = {.meridian = AG_MERIDIAN_PARABOLA,
                                   .start.z = fmax(z.x, 0.0) / radius,
                                   .end.z = (double)z.y / radius,
                                   .turns = turns};
    return add_mesh(params, shape, surface, radius);
}
