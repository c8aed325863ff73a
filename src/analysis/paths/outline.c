/* Every instance gets the same allowance of triangles, so small meshes stay whole beside large ones. Faces
 * are thinned by merging the vertices in each cell of a grid: Rossignac and Borrel 1993, "Multi-resolution 3D
 * Approximations for Rendering Complex Scenes". */
#include "analysis/paths/outline.h"

#include <stdlib.h>

/* A sphere or a cone with n sides takes up to n^2 triangles. */
enum { FEWEST_SIDES = 4, MOST_SIDES = 32, SMALLEST_ALLOWANCE = 2 * FEWEST_SIDES * FEWEST_SIDES };

static bool add_triangle(ag_outline *outline, ag_vec3 a, ag_vec3 b, ag_vec3 c) {
    if (!ag_reserve(&outline->corners, &outline->capacity, outline->triangle_count + 1, 3 * sizeof a))
        return false;
    ag_vec3 *corners = outline->corners + 3 * outline->triangle_count++;
    corners[0] = a;
    corners[1] = b;
    corners[2] = c;
    return true;
}

static uint64_t face_triangles(const ag_mesh *mesh) {
    return mesh->triangle_count + 2 * (uint64_t)mesh->quad_count;
}

static uint64_t round_shapes(const ag_mesh *mesh) {
    return (uint64_t)mesh->sphere_count + mesh->cone_count;
}

static uint64_t finest_triangles(const ag_mesh *mesh) {
    return face_triangles(mesh) + round_shapes(mesh) * MOST_SIDES * MOST_SIDES;
}

/* `stand_ins` gives each vertex the one that takes its place. Triangles that collapse are left out. */
static bool add_faces(ag_outline *outline, const ag_mesh *mesh, const uint32_t *stand_ins) {
    for (uint64_t i = 0; i < face_triangles(mesh); i++) {
        const bool in_quad = i >= mesh->triangle_count;
        const uint64_t half = in_quad ? i - mesh->triangle_count : 0;
        const uint32_t *face = in_quad ? mesh->quads + 4 * (half / 2) : mesh->triangles + 3 * i;
        const uint32_t a = stand_ins[face[0]], b = stand_ins[face[1 + half % 2]],
                       c = stand_ins[face[2 + half % 2]];
        if (a != b && b != c && c != a &&
            !add_triangle(outline, mesh->positions[a], mesh->positions[b], mesh->positions[c]))
            return false;
    }
    return true;
}

static uint64_t cell_of(ag_vec3 position, ag_box bounds, float cells) {
    const ag_vec3 at = ag_scale(ag_sub(position, bounds.low), cells / ag_box_diagonal(bounds));
    return (uint64_t)ag_clamp(at.x, 0.0f, cells) << 40 | (uint64_t)ag_clamp(at.y, 0.0f, cells) << 20 |
           (uint64_t)ag_clamp(at.z, 0.0f, cells);
}

/* The first vertex in a cell stands in for the others. `cells` is their number along the diagonal. */
static bool merge_vertices(const ag_mesh *mesh, float cells, uint32_t *stand_ins) {
    const size_t slot_count = 2 * (size_t)mesh->vertex_count + 1;
    uint32_t *slots = calloc(slot_count, sizeof *slots); /* A hash table of vertex numbers plus 1. */
    if (!slots)
        return false;
    ag_box bounds = ag_box_empty();
    for (uint32_t i = 0; i < mesh->vertex_count; i++)
        bounds = ag_box_include(bounds, mesh->positions[i]);
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        const uint64_t cell = cell_of(mesh->positions[i], bounds, cells);
        size_t slot = (cell * UINT64_C(0x9e3779b97f4a7c15) >> 16) % slot_count;
        while (slots[slot] && cell_of(mesh->positions[slots[slot] - 1], bounds, cells) != cell)
            slot = (slot + 1) % slot_count;
        if (!slots[slot])
            slots[slot] = i + 1;
        stand_ins[i] = slots[slot] - 1;
    }
    free(slots);
    return true;
}

/* The outline is empty. The grid starts very fine, as one huge face may stretch the bounds far beyond the
 * rest. */
static bool add_thinned_faces(ag_outline *outline, const ag_mesh *mesh, uint64_t allowance) {
    uint32_t *stand_ins = malloc(((size_t)mesh->vertex_count + 1) * sizeof *stand_ins);
    for (uint32_t i = 0; stand_ins && i < mesh->vertex_count; i++)
        stand_ins[i] = i;
    bool added = stand_ins && add_faces(outline, mesh, stand_ins);
    float cells = 64.0f * sqrtf((float)allowance);
    while (added && outline->triangle_count > allowance) {
        cells *= ag_clamp(sqrtf((float)allowance / (float)outline->triangle_count), 0.3f, 0.8f);
        outline->triangle_count = 0;
        added = merge_vertices(mesh, cells, stand_ins) && add_faces(outline, mesh, stand_ins);
    }
    free(stand_ins);
    return added;
}

/* The side of a cone, without the triangles that have no area at a tip. */
static bool add_cone(ag_outline *outline, const ag_cone *cone, uint32_t sides) {
    const ag_vec3 axis = ag_normalize(ag_sub(cone->apex, cone->base));
    const ag_vec3 u =
        ag_normalize(ag_cross(axis, fabsf(axis.x) < 0.7f ? (ag_vec3){1, 0, 0} : (ag_vec3){0, 1, 0}));
    const ag_vec3 v = ag_cross(axis, u);
    for (uint32_t side = 0; side < sides; side++) {
        ag_vec3 low[2], high[2];
        for (uint32_t end = 0; end < 2; end++) {
            const float angle = 2.0f * AG_PI * (float)((side + end) % sides) / (float)sides;
            const ag_vec3 outwards = ag_add(ag_scale(u, cosf(angle)), ag_scale(v, sinf(angle)));
            low[end] = ag_add(cone->base, ag_scale(outwards, cone->base_radius));
            high[end] = ag_add(cone->apex, ag_scale(outwards, cone->apex_radius));
        }
        if ((cone->base_radius > 0.0f && !add_triangle(outline, low[0], low[1], high[1])) ||
            (cone->apex_radius > 0.0f && !add_triangle(outline, low[0], high[1], high[0])))
            return false;
    }
    return true;
}

static bool add_sphere(ag_outline *outline, const ag_sphere *sphere, uint32_t sides) {
    const uint32_t bands = sides / 2;
    ag_cone band = {.apex = ag_sub(sphere->centre, (ag_vec3){0.0f, sphere->radius, 0.0f})};
    for (uint32_t i = 1; i <= bands; i++) {
        const float angle = AG_PI * (float)i / (float)bands;
        band = (ag_cone){.base = band.apex,
                         .base_radius = band.apex_radius,
                         .apex = ag_sub(sphere->centre, (ag_vec3){0.0f, sphere->radius * cosf(angle), 0.0f}),
                         .apex_radius = i < bands ? sphere->radius * sinf(angle) : 0.0f};
        if (!add_cone(outline, &band, sides))
            return false;
    }
    return true;
}

/* Spheres come first, and then cones. */
static float radius_of(const ag_mesh *mesh, uint64_t shape) {
    if (shape < mesh->sphere_count)
        return mesh->spheres[shape].radius;
    const ag_cone *cone = &mesh->cones[shape - mesh->sphere_count];
    return ag_max(cone->base_radius, cone->apex_radius);
}

/* What the coarsest shapes leave of the allowance is shared by area. If even they are too many, evenly spaced
 * ones are taken. */
static bool add_round_shapes(ag_outline *outline, const ag_mesh *mesh, uint64_t allowance) {
    enum { COARSEST = FEWEST_SIDES * FEWEST_SIDES };
    const uint64_t count = round_shapes(mesh),
                   taken = allowance / COARSEST < count ? allowance / COARSEST : count;
    double total_area = 0.0;
    for (uint64_t i = 0; i < count; i++)
        total_area += pow(radius_of(mesh, i), 2.0);
    const double spare_per_area = (double)(allowance - taken * COARSEST) / total_area;
    for (uint64_t n = 0; n < taken; n++) {
        const uint64_t i = n * count / taken;
        const double triangles = COARSEST + spare_per_area * pow(radius_of(mesh, i), 2.0);
        const uint32_t sides = (uint32_t)ag_clamp((float)sqrt(triangles), FEWEST_SIDES, MOST_SIDES);
        if (!(i < mesh->sphere_count ? add_sphere(outline, &mesh->spheres[i], sides)
                                     : add_cone(outline, &mesh->cones[i - mesh->sphere_count], sides)))
            return false;
    }
    return true;
}

/* Into an empty outline, in object space. Faces and round shapes each get at least half, if they need it. */
static bool add_mesh(ag_outline *outline, const ag_mesh *mesh, uint64_t allowance) {
    const uint64_t round = finest_triangles(mesh) - face_triangles(mesh);
    return add_thinned_faces(outline, mesh, allowance - (round < allowance / 2 ? round : allowance / 2)) &&
           (round == 0 || add_round_shapes(outline, mesh, allowance - outline->triangle_count));
}

static bool add_instance(ag_outline *outline, const ag_outline *mesh, const ag_transform *to_world) {
    const size_t mirrors = ag_transform_determinant(to_world) < 0.0;
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        const ag_vec3 *corners = mesh->corners + 3 * i;
        if (!add_triangle(outline, ag_transform_point(to_world, corners[0]),
                          ag_transform_point(to_world, corners[1 + mirrors]),
                          ag_transform_point(to_world, corners[2 - mirrors])))
            return false;
    }
    return true;
}

static uint64_t total_with(const ag_description *description, uint64_t allowance) {
    uint64_t total = 0;
    for (uint32_t i = 0; i < description->instance_count; i++) {
        const uint64_t finest = finest_triangles(&description->meshes[description->instances[i].mesh]);
        total += finest < allowance ? finest : allowance;
    }
    return total;
}

bool ag_outline_build(ag_outline *outline, const ag_description *description, uint32_t max_triangles) {
    uint64_t allowance = max_triangles;
    while (allowance > SMALLEST_ALLOWANCE && total_with(description, allowance) > max_triangles)
        allowance = allowance * 3 / 4 > SMALLEST_ALLOWANCE ? allowance * 3 / 4 : SMALLEST_ALLOWANCE;
    const uint64_t spacing = total_with(description, allowance) / ((uint64_t)max_triangles + 1) + 1;
    outline->is_simplified = total_with(description, UINT64_MAX) > max_triangles;

    ag_outline *meshes = calloc((size_t)description->mesh_count + 1, sizeof *meshes);
    bool built = meshes != NULL;
    for (uint64_t i = 0; built && i < description->instance_count; i += spacing) {
        const ag_instance *instance = &description->instances[i];
        ag_outline *mesh = &meshes[instance->mesh];
        built = (mesh->corners || add_mesh(mesh, &description->meshes[instance->mesh], allowance)) &&
                add_instance(outline, mesh, &instance->to_world);
    }
    for (uint32_t i = 0; meshes && i < description->mesh_count; i++)
        free(meshes[i].corners);
    free(meshes);
    for (size_t i = 0; i < 3 * outline->triangle_count; i++)
        outline->corners[i] = ag_narrow(ag_point_in_file(description, outline->corners[i]));
    return built;
}
