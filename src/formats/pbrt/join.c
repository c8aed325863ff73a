#include "formats/pbrt/join.h"

enum { BYTES_PER_INSTANCE = 500, BYTES_PER_VERTEX = 32, BYTES_PER_FACE = 16 }; /* Roughly, with the BVH. */

unsigned ag_pbrt_join_class(const ag_pbrt_part *part, size_t instance_count) {
    const ag_mesh *mesh = &part->mesh;
    const bool is_plain = mesh->sphere_count == 0 && mesh->cone_count == 0 && !mesh->tangents &&
                          mesh->tangent_rule == AG_TANGENTS_OF_FACES && !mesh->second_uvs && !mesh->colors &&
                          !mesh->alphas && mesh->tessellation.level == 0.0f;
    const uint64_t bytes =
        BYTES_PER_VERTEX * (uint64_t)mesh->vertex_count + BYTES_PER_FACE * ag_mesh_primitive_count(mesh);
    if (!is_plain || bytes > BYTES_PER_INSTANCE * (uint64_t)instance_count)
        return AG_PBRT_JOIN_CLASSES;
    return (mesh->normals ? 1U : 0U) | (mesh->uvs ? 2U : 0U);
}

typedef struct joiner { /* Each pointer leads to what is still to be filled. */
    ag_dvec3 pivot; /* The origin of the joined mesh, which lies on it so that far parts keep their digits. */
    uint32_t vertex_count;
    ag_vec3 *positions, *normals;
    ag_vec2 *uvs;
    uint32_t *triangles, *quads, *triangle_materials, *quad_materials;
} joiner;

/* A mirroring instance keeps the front of a face, so a mirrored copy has its corners in the other order. */
static uint32_t *copy_faces(uint32_t *out, const uint32_t *corners, size_t count, size_t size,
                            uint32_t offset, bool mirrors) {
    for (size_t face = 0; face < count; face++)
        for (size_t k = 0; k < size; k++)
            *out++ = offset + corners[size * face + (mirrors ? (size - k) % size : k)];
    return out;
}

static void append(joiner *self, const ag_pbrt_part *part) {
    const ag_mesh *mesh = &part->mesh;
    ag_dtransform wide_inverse = ag_dtransform_translation((ag_dvec3){0});
    ag_dtransform_invert(&part->to_file, &wide_inverse);
    const ag_transform inverse = ag_dtransform_narrow(&wide_inverse);
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        const ag_dvec3 point = ag_dtransform_point(&part->to_file, ag_widen(mesh->positions[i]));
        *self->positions++ = ag_narrow(ag_dsub(point, self->pivot));
        if (self->normals)
            *self->normals++ = ag_transform_normal(&inverse, mesh->normals[i]);
        if (self->uvs)
            *self->uvs++ = mesh->uvs[i];
    }
    const bool mirrors = ag_dtransform_determinant(&part->to_file) < 0.0;
    self->triangles =
        copy_faces(self->triangles, mesh->triangles, mesh->triangle_count, 3, self->vertex_count, mirrors);
    self->quads = copy_faces(self->quads, mesh->quads, mesh->quad_count, 4, self->vertex_count, mirrors);
    for (uint32_t i = 0; i < mesh->triangle_count; i++)
        *self->triangle_materials++ = ag_mesh_face_material(mesh, i);
    for (uint32_t i = 0; i < mesh->quad_count; i++)
        *self->quad_materials++ = ag_mesh_face_material(mesh, mesh->triangle_count + i);
    self->vertex_count += mesh->vertex_count;
}

bool ag_pbrt_join(const ag_pbrt_part *const *parts, size_t count, ag_arena *arena, ag_pbrt_part *out) {
    size_t vertices = 0, triangles = 0, quads = 0;
    for (size_t i = 0; i < count; i++) {
        vertices += parts[i]->mesh.vertex_count;
        triangles += parts[i]->mesh.triangle_count;
        quads += parts[i]->mesh.quad_count;
    }
    if (vertices + triangles + quads > UINT32_MAX)
        return false;
    const ag_mesh *first = &parts[0]->mesh;
    joiner self = {.pivot = ag_dtransform_point(&parts[0]->to_file, ag_widen(first->positions[0])),
                   .positions = ag_arena_alloc(arena, vertices, sizeof(ag_vec3)),
                   .normals = first->normals ? ag_arena_alloc(arena, vertices, sizeof(ag_vec3)) : NULL,
                   .uvs = first->uvs ? ag_arena_alloc(arena, vertices, sizeof(ag_vec2)) : NULL,
                   .triangles = ag_arena_alloc(arena, 4 * triangles + 5 * quads, sizeof(uint32_t))};
    if (!self.positions || !self.normals != !first->normals || !self.uvs != !first->uvs || !self.triangles)
        return false;
    self.quads = self.triangles + 3 * triangles;
    self.triangle_materials = self.quads + 4 * quads;
    self.quad_materials = self.triangle_materials + triangles;
    *out = (ag_pbrt_part){.mesh = {.name = first->name,
                                   .vertex_count = (uint32_t)vertices,
                                   .triangle_count = (uint32_t)triangles,
                                   .quad_count = (uint32_t)quads,
                                   .positions = self.positions,
                                   .normals = self.normals,
                                   .uvs = self.uvs,
                                   .triangles = self.triangles,
                                   .quads = self.quads,
                                   .face_materials = self.triangle_materials},
                          .to_file = ag_dtransform_translation(self.pivot)};
    for (size_t i = 0; i < count; i++)
        append(&self, parts[i]);
    return true;
}
