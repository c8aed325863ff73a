/* Copying one mesh into the tables, moved to world space if it is baked. */
#include "geometry/building/table_builder.h"

typedef struct mesh_copy {
    ag_table_builder *builder;
    const ag_mesh *mesh;
    uint32_t instance;
    ag_transform to_model;
    bool mirrored;
} mesh_copy;

/* The inverse transpose, scaled to keep lengths near 1. Normals are not normalised one by one, so that a
 * baked mesh interpolates them exactly as a shared one does. */
static ag_transform normal_transform(const ag_transform *to_model) {
    ag_transform inverse = ag_transform_identity(), result = {0};
    ag_transform_invert(to_model, &inverse);
    const float scale = (float)cbrt(fabs(ag_transform_determinant(to_model)));
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            result.m[row][column] = inverse.m[column][row] * scale;
    return result;
}

static ag_vertex_extra extra_of(const mesh_copy *copy, uint32_t index) {
    ag_vertex_extra extra = {.color = copy->mesh->colors ? copy->mesh->colors[index] : ag_grey(1.0f),
                             .alpha = copy->mesh->alphas ? copy->mesh->alphas[index] : 1.0f};
    if (copy->mesh->tangents) {
        const ag_vec4 given = copy->mesh->tangents[index];
        const ag_vec3 moved = ag_transform_vector(&copy->to_model, (ag_vec3){given.x, given.y, given.z});
        extra.tangent =
            (ag_vec4){moved.x, moved.y, moved.z, (given.w < 0.0f) != copy->mirrored ? -1.0f : 1.0f};
    }
    return extra;
}

static void append_vertices(const mesh_copy *copy) {
    const ag_mesh *mesh = copy->mesh;
    const ag_transform for_normals = normal_transform(&copy->to_model);
    for (uint32_t i = 0; i < mesh->vertex_count && !copy->builder->out_of_room; i++) {
        const ag_vec2 uv = mesh->uvs ? mesh->uvs[i] : (ag_vec2){0};
        const ag_vertex vertex = {
            .position = ag_transform_point(&copy->to_model, mesh->positions[i]),
            .normal = mesh->normals ? ag_transform_vector(&for_normals, mesh->normals[i]) : (ag_vec3){0},
            .u = uv.x,
            .v = uv.y};
        const ag_vertex_extra extra = extra_of(copy, i);
        ag_append_vertex(copy->builder, &vertex, &extra, mesh->second_uvs ? mesh->second_uvs[i] : uv);
    }
}

static ag_part part_of(const mesh_copy *copy, uint32_t material) {
    return (ag_part){.material = material,
                     .instance = copy->instance,
                     .emitter = AG_NO_EMITTER,
                     .has_holes =
                         ag_material_has_holes(&copy->builder->geometry->description->materials[material])};
}

/* A mirrored copy runs round its corners the other way, which keeps the front. */
static void append_polygons(const mesh_copy *copy, uint32_t first_vertex) {
    const ag_mesh *mesh = copy->mesh;
    for (uint32_t face = 0; face < mesh->triangle_count + mesh->quad_count; face++) {
        const bool is_quad = face >= mesh->triangle_count;
        const uint32_t count = is_quad ? 4 : 3;
        const uint32_t *given = is_quad ? &mesh->quads[(size_t)(face - mesh->triangle_count) * 4]
                                        : &mesh->triangles[(size_t)face * 3];
        uint32_t corners[4] = {first_vertex + given[0]};
        for (uint32_t i = 1; i < count; i++)
            corners[i] = first_vertex + given[copy->mirrored ? count - i : i];
        const ag_part part = part_of(copy, ag_mesh_face_material(mesh, face));
        (is_quad ? ag_append_quad : ag_append_triangle)(copy->builder, corners, part);
    }
}

static void append_sphere(const mesh_copy *copy, const ag_sphere *sphere, uint32_t placement) {
    ag_part part = part_of(copy, sphere->material);
    if (copy->builder->geometry->description->materials[sphere->material].emission_count > 0) {
        const float r = sphere->radius;
        const ag_transform from_unit = {
            {{r, 0, 0, sphere->centre.x}, {0, r, 0, sphere->centre.y}, {0, 0, r, sphere->centre.z}}};
        const ag_emitter emitter = {.shape = AG_EMITTER_ELLIPSOID,
                                    .material = part.material,
                                    .instance = part.instance,
                                    .to_world = ag_transform_compose(&copy->to_model, &from_unit)};
        part.emitter = ag_append_emitter(copy->builder, &emitter);
    }
    ag_append_shape(copy->builder, &(ag_shape){.kind = AG_SHAPE_SPHERE,
                                               .part = ag_append_part(copy->builder, part),
                                               .placement = placement,
                                               .ends = {{sphere->centre, sphere->radius}}});
}

static bool is_identity(const ag_transform *transform) {
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            if (transform->m[row][column] != (row == column ? 1.0f : 0.0f))
                return false;
    return true;
}

static void append_quadrics(const mesh_copy *copy) {
    const ag_mesh *mesh = copy->mesh;
    const uint32_t placement = is_identity(&copy->to_model)
                                   ? 0
                                   : ag_append_placement(copy->builder, &copy->to_model, 0, copy->instance);
    for (uint32_t i = 0; i < mesh->sphere_count; i++)
        append_sphere(copy, &mesh->spheres[i], placement);
    for (const ag_cone *cone = mesh->cones; cone && cone < mesh->cones + mesh->cone_count; cone++)
        ag_append_shape(
            copy->builder,
            &(ag_shape){.kind = AG_SHAPE_CONE,
                        .part = ag_append_part(copy->builder, part_of(copy, cone->material)),
                        .placement = placement,
                        .ends = {{cone->base, cone->base_radius}, {cone->apex, cone->apex_radius}}});
}

void ag_append_mesh(ag_table_builder *builder, uint32_t instance, bool baked) {
    const ag_description *description = builder->geometry->description;
    const ag_instance *source = &description->instances[instance];
    const mesh_copy copy = {.builder = builder,
                            .mesh = &description->meshes[source->mesh],
                            .instance = instance,
                            .to_model = baked ? source->to_world : ag_transform_identity(),
                            .mirrored = baked && ag_transform_determinant(&source->to_world) < 0.0};
    const uint32_t first_vertex = builder->geometry->vertex_count;
    append_vertices(&copy);
    append_polygons(&copy, first_vertex);
    if (copy.mesh->sphere_count > 0 || copy.mesh->cone_count > 0)
        append_quadrics(&copy);
}
