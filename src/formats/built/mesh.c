/* Meshes and their instances. Arrays are copied before they are checked, so what was checked is what stays.
 */
#include "base/limits.h"
#include "formats/built/items.h"
#include "scene/orthonormal.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct maker {
    ag_scene_builder *builder;
    const ag_mesh_spec *spec;
    ag_mesh mesh;
    uint32_t *materials; /* Of each face and sphere, as indices; NULL if all have mesh.material. */
    bool is_out_of_memory;
} maker;

static size_t shape_count(const ag_mesh_spec *spec) {
    return spec->triangle_count + spec->quad_count + spec->sphere_count;
}

static bool check_array(size_t count, const void *items, const char *field, ag_error *err) {
    if (count > AG_MAX_MODEL_ITEMS)
        return ag_fail(err, NULL, "it has %zu %s, but the limit is %u", count, field, AG_MAX_MODEL_ITEMS);
    return count == 0 || items || ag_fail(err, NULL, "it has %zu %s, but `%s` is NULL", count, field, field);
}

static bool check_counts(const ag_mesh_spec *spec, ag_error *err) {
    return check_array(spec->vertex_count, spec->positions, "positions", err) &&
           check_array(spec->triangle_count, spec->triangles, "triangles", err) &&
           check_array(spec->quad_count, spec->quads, "quads", err) &&
           check_array(spec->sphere_count, spec->spheres, "spheres", err) &&
           (shape_count(spec) > 0 || ag_fail(err, NULL, "it has no triangles, quads or spheres")) &&
           ((spec->material != 0) != (spec->materials != NULL) ||
            ag_fail(err, NULL, "it needs either `material` or `materials`"));
}

static void *allocate(maker *self, size_t count, size_t size) {
    void *items = calloc(count, size);
    if (items && AG_LIST_APPEND(self->builder->arrays, items))
        return items;
    free(items);
    self->is_out_of_memory = true;
    return NULL;
}

static void *copy(maker *self, const void *items, size_t count, size_t size) {
    void *copied = items && count > 0 ? allocate(self, count, size) : NULL;
    return copied ? memcpy(copied, items, count * size) : NULL;
}

/* Those of unit length keep their bits. What is not finite is left for the validator to name. */
static ag_vec3 *copy_normals(maker *self) {
    ag_vec3 *normals = copy(self, self->spec->normals, self->spec->vertex_count, sizeof *normals);
    for (size_t i = 0; normals && i < self->spec->vertex_count; i++)
        if (ag_is_finite(normals[i]) && !ag_is_unit(normals[i]))
            normals[i] = ag_unit_or_zero(normals[i]);
    return normals;
}

static bool find_materials(maker *self, ag_error *err) {
    const ag_mesh_spec *spec = self->spec;
    if (!spec->materials)
        return ag_built_find(self->builder, AG_BUILT_MATERIAL, spec->material, "material",
                             &self->mesh.material, err);
    uint32_t *materials = self->materials = copy(self, spec->materials, shape_count(spec), sizeof(ag_id));
    for (size_t i = 0; materials && i < shape_count(spec); i++) {
        const ag_id id = materials[i];
        if (ag_built_find(self->builder, AG_BUILT_MATERIAL, id, "", &materials[i], NULL))
            continue;
        char field[48];
        snprintf(field, sizeof field, "materials[%zu]", i);
        return ag_built_find(self->builder, AG_BUILT_MATERIAL, id, field, &materials[i], err);
    }
    return materials || ag_fail_out_of_memory(err, NULL);
}

static ag_sphere *copy_spheres(maker *self) {
    const ag_mesh_spec *spec = self->spec;
    const size_t first = spec->triangle_count + spec->quad_count;
    ag_sphere *spheres = spec->sphere_count > 0 ? allocate(self, spec->sphere_count, sizeof *spheres) : NULL;
    for (size_t i = 0; spheres && i < spec->sphere_count; i++) {
        const float *given = spec->spheres + 4 * i;
        spheres[i] = (ag_sphere){{given[0], given[1], given[2]},
                                 given[3],
                                 self->materials ? self->materials[first + i] : self->mesh.material};
    }
    return spheres;
}

static bool copy_arrays(maker *self, ag_error *err) {
    const ag_mesh_spec *spec = self->spec;
    ag_mesh *mesh = &self->mesh;
    mesh->positions = copy(self, spec->positions, spec->vertex_count, sizeof *mesh->positions);
    mesh->normals = copy_normals(self);
    mesh->uvs = copy(self, spec->uvs, spec->vertex_count, sizeof *mesh->uvs);
    mesh->colors = copy(self, spec->colors, spec->vertex_count, sizeof *mesh->colors);
    mesh->tangents = copy(self, spec->tangents, spec->vertex_count, sizeof *mesh->tangents);
    mesh->triangles = copy(self, spec->triangles, spec->triangle_count, 3 * sizeof(uint32_t));
    mesh->quads = copy(self, spec->quads, spec->quad_count, 4 * sizeof(uint32_t));
    mesh->spheres = copy_spheres(self);
    mesh->face_materials = spec->triangle_count + spec->quad_count > 0 ? self->materials : NULL;
    return !self->is_out_of_memory || ag_fail_out_of_memory(err, NULL);
}

static bool check_colors(const ag_mesh *mesh, ag_error *err) {
    for (uint32_t i = 0; mesh->colors && i < mesh->vertex_count; i++)
        if (ag_rgb_max(ag_rgb_scale(mesh->colors[i], -1.0f)) > 0.0f)
            return ag_fail(err, NULL, "vertex %u has a negative colour", i);
    return true;
}

static void note_bright_colors(const ag_scene_builder *builder, const ag_mesh *mesh) {
    float most = 0.0f;
    for (uint32_t i = 0; mesh->colors && i < mesh->vertex_count; i++)
        most = ag_max(most, ag_rgb_max(mesh->colors[i]));
    if (most > 1.0f)
        ag_note(&builder->notes, "%s: warning: \"%s\" may gain energy: its `colors` reach %g, and white is 1",
                builder->description.file, mesh->name, (double)most);
}

static ag_built_traits traits_of_faces(const ag_scene_builder *builder, const ag_mesh *mesh) {
    ag_built_traits all = {0};
    for (uint32_t face = 0; face < mesh->triangle_count + mesh->quad_count; face++) {
        const ag_built_traits *each = &builder->traits.items[ag_mesh_face_material(mesh, face)];
        all.is_textured |= each->is_textured;
        all.needs_tangents |= each->needs_tangents;
    }
    return all;
}

static bool make(maker *self, ag_error *err) {
    ag_scene_builder *builder = self->builder;
    ag_mesh *mesh = &self->mesh;
    if (!find_materials(self, err) || !copy_arrays(self, err) || !check_colors(mesh, err))
        return false;
    const ag_built_traits traits = traits_of_faces(builder, mesh);
    mesh->tangent_rule = traits.needs_tangents ? AG_TANGENTS_MIKK : AG_TANGENTS_OF_FACES;
    ag_built_instance in_place = {.name = mesh->name, .transform = ag_dtransform_translation((ag_dvec3){0})};
    if (!(AG_LIST_RESERVE(builder->instances, 1) || ag_fail_out_of_memory(err, NULL)) ||
        !ag_builder_add_mesh(&builder->checker, mesh, &in_place.mesh, err))
        return false;
    if (!self->spec->is_prototype)
        builder->instances.items[builder->instances.count++] = in_place;
    for (uint32_t face = 0; mesh->colors && face < mesh->triangle_count + mesh->quad_count; face++)
        builder->description.materials[ag_mesh_face_material(mesh, face)].uses_vertex_color = true;
    note_bright_colors(builder, mesh);
    if (traits.is_textured && !mesh->uvs)
        ag_note(&builder->notes, "%s: warning: \"%s\" has textures but no `uvs`; using (0, 0)",
                builder->description.file, mesh->name);
    return true;
}

static bool add_mesh(ag_scene_builder *builder, const void *given, ag_error *err) {
    const ag_mesh_spec *spec = given;
    const size_t array_count = builder->arrays.count;
    maker self = {builder, spec,
                  .mesh = {.name = spec->name,
                           .vertex_count = (uint32_t)spec->vertex_count,
                           .triangle_count = (uint32_t)spec->triangle_count,
                           .quad_count = (uint32_t)spec->quad_count,
                           .sphere_count = (uint32_t)spec->sphere_count}};
    if (check_counts(spec, err) && make(&self, err))
        return true;
    while (builder->arrays.count > array_count)
        free(builder->arrays.items[--builder->arrays.count]);
    return false;
}

ag_id ag_scene_builder_add_mesh(ag_scene_builder *builder, const ag_mesh_spec *mesh, ag_error *err) {
    ag_mesh_spec spec;
    return ag_built_add(builder, AG_BUILT_MESH, mesh, &spec, sizeof spec, add_mesh, err);
}

static bool read_transform(const double *given, ag_dtransform *out, ag_error *err) {
    double rows[4][4];
    memcpy(rows, given, sizeof rows);
    memcpy(out->m, rows, sizeof out->m);
    for (int i = 0; i < 16; i++)
        if (!isfinite(rows[i / 4][i % 4]))
            return ag_fail(err, NULL, "`transform` is not finite");
    /* Inverting a matrix leaves rounding errors there. */
    return fabs(rows[3][0]) + fabs(rows[3][1]) + fabs(rows[3][2]) + fabs(rows[3][3] - 1.0) < 1e-6 ||
           ag_fail(err, NULL, "the last row of `transform` is not 0, 0, 0, 1; is it transposed?");
}

static bool add_instance(ag_scene_builder *builder, const void *given, ag_error *err) {
    const ag_instance_spec *spec = given;
    ag_built_instance item = {.name = spec->name, .transform = ag_dtransform_translation((ag_dvec3){0})};
    if (!ag_built_find(builder, AG_BUILT_MESH, spec->mesh, "mesh", &item.mesh, err) ||
        (spec->transform && !read_transform(spec->transform, &item.transform, err)))
        return false;
    const ag_instance rounded = {item.name, item.mesh, ag_dtransform_narrow(&item.transform)};
    return ag_instance_check(&rounded, &builder->description, err) &&
           (AG_LIST_APPEND(builder->instances, item) || ag_fail_out_of_memory(err, NULL));
}

bool ag_scene_builder_add_instance(ag_scene_builder *builder, const ag_instance_spec *instance,
                                   ag_error *err) {
    ag_instance_spec spec;
    return ag_built_add(builder, AG_BUILT_INSTANCE, instance, &spec, sizeof spec, add_instance, err) != 0;
}
