#include "formats/s72/mesh.h"

#include "base/limits.h"
#include "formats/s72/material.h"
#include "formats/s72/objects.h"
#include "formats/s72/stream.h"
#include "scene/orthonormal.h"

#include <string.h>

typedef enum assembly { LIST, STRIP, FAN } assembly;

static const char *const TOPOLOGY_NAMES[] = {"TRIANGLE_LIST",
                                             "TRIANGLE_STRIP",
                                             "TRIANGLE_FAN",
                                             "TRIANGLE_LIST_WITH_ADJACENCY",
                                             "TRIANGLE_STRIP_WITH_ADJACENCY",
                                             "POINT_LIST",
                                             "LINE_LIST",
                                             "LINE_STRIP",
                                             "LINE_LIST_WITH_ADJACENCY",
                                             "LINE_STRIP_WITH_ADJACENCY",
                                             "PATCH_LIST"};

typedef struct topology {
    assembly assembly;
    uint32_t step; /* 2 where every other vertex belongs to a neighbour. */
} topology;

/* For the first of the names; the others have no surface. */
static const topology TOPOLOGIES[] = {{LIST, 1}, {STRIP, 1}, {FAN, 1}, {LIST, 2}, {STRIP, 2}};

typedef struct mesh_reader {
    ag_s72_document *document;
    ag_json json;
    topology topology;
    uint32_t count;        /* Of indices, or without them of vertices. */
    ag_s72_stream indices; /* `first` is NULL if there are none. */
    ag_mesh mesh;
    ag_error *err;
} mesh_reader;

static uint32_t vertex_at(const mesh_reader *in, uint32_t element) {
    return in->indices.first ? ag_s72_index_at(&in->indices, element) : element;
}

/* Many meshes may read one small file, so the limit is on their sum. */
static bool count_elements(mesh_reader *in, uint32_t count) {
    in->document->mesh_elements += count;
    return in->document->mesh_elements <= AG_MAX_S72_ELEMENTS ||
           ag_json_fail(in->json, in->err, "the meshes have more than the limit of %u vertices and indices",
                        AG_MAX_S72_ELEMENTS);
}

static bool read_indices(mesh_reader *in) {
    const ag_json json = ag_json_get(in->json, "indices");
    in->mesh.vertex_count = ag_json_exists(json) ? 0 : in->count;
    if (!ag_json_exists(json))
        return true;
    if (!ag_s72_open_indices(in->document, json, in->count, &in->indices, in->err) ||
        !count_elements(in, in->count))
        return false;
    for (uint32_t i = 0; i < in->count; i++) {
        const uint32_t index = vertex_at(in, i);
        if (index != AG_S72_RESTART && index >= in->mesh.vertex_count)
            in->mesh.vertex_count = index + 1;
    }
    return true;
}

static bool open_attribute(mesh_reader *in, ag_json json, ag_s72_stream *stream) {
    if (ag_s72_open_attribute(in->document, json, in->mesh.vertex_count, stream, in->err))
        return true;
    if (in->err && in->indices.first && strstr(in->err->message, " elements from ")) {
        const ag_error cause = *in->err;
        ag_fail_at_line(in->err, cause.file, cause.line, "%s; the largest index is %u", cause.message,
                        in->mesh.vertex_count - 1);
    }
    return false;
}

static bool read_positions(mesh_reader *in, ag_json json, ag_vec3 **positions) {
    ag_s72_stream stream;
    if (!open_attribute(in, json, &stream) || !count_elements(in, in->mesh.vertex_count))
        return false;
    if (stream.stride == 0)
        return ag_json_fail(ag_json_get(json, "stride"), in->err,
                            "a stride of 0 puts all vertices in one place");
    *positions = ag_arena_alloc(&in->document->arena, in->mesh.vertex_count, sizeof **positions);
    if (!*positions)
        return ag_fail_out_of_memory(in->err, in->document->path);
    for (uint32_t i = 0; i < in->mesh.vertex_count; i++) {
        const ag_vec4 value = ag_s72_attribute_at(&stream, i);
        (*positions)[i] = (ag_vec3){value.x, value.y, value.z};
    }
    in->mesh.positions = *positions;
    return true;
}

static float finite_or_zero(float value) {
    return isfinite(value) ? value : 0.0f;
}

/* Each is false if it had to replace the value. */
static bool store_normal(void *items, uint32_t i, ag_vec4 value) {
    ((ag_vec3 *)items)[i] = ag_unit_or_zero((ag_vec3){value.x, value.y, value.z});
    return ag_is_finite((ag_vec3){value.x, value.y, value.z});
}

static bool store_tangent(void *items, uint32_t i, ag_vec4 value) {
    const ag_vec3 along = ag_normalize((ag_vec3){value.x, value.y, value.z});
    ((ag_vec4 *)items)[i] = (ag_vec4){along.x, along.y, along.z, value.w < 0.0f ? -1.0f : 1.0f};
    return ag_is_finite((ag_vec3){value.x, value.y, value.z});
}

static bool store_uv(void *items, uint32_t i, ag_vec4 value) {
    ((ag_vec2 *)items)[i] = (ag_vec2){finite_or_zero(value.x), finite_or_zero(value.y)};
    return isfinite(value.x) && isfinite(value.y);
}

static bool store_color(void *items, uint32_t i, ag_vec4 value) {
    const ag_rgb color = {ag_clamp(value.x, 0.0f, 1.0f), ag_clamp(value.y, 0.0f, 1.0f),
                          ag_clamp(value.z, 0.0f, 1.0f)};
    ((ag_rgb *)items)[i] = color;
    return ag_rgb_equal(color, (ag_rgb){value.x, value.y, value.z});
}

/* Leaves *items NULL if the mesh does not have the attribute. */
static bool read_optional(mesh_reader *in, ag_json json, size_t size,
                          bool (*store)(void *, uint32_t, ag_vec4), void **items) {
    ag_s72_stream stream;
    if (!ag_json_exists(json))
        return true;
    if (!open_attribute(in, json, &stream))
        return false;
    *items = ag_arena_alloc(&in->document->arena, in->mesh.vertex_count, size);
    if (!*items)
        return ag_fail_out_of_memory(in->err, in->document->path);
    bool is_kept = true;
    for (uint32_t i = 0; i < in->mesh.vertex_count; i++)
        is_kept &= store(*items, i, ag_s72_attribute_at(&stream, i));
    if (!is_kept)
        ag_json_warn(json, "replacing the values of %s that are not finite or out of range",
                     ag_json_key(json));
    return true;
}

/* glTF numbers its sets of these attributes. */
static ag_json either(ag_json attributes, const char *name, const char *gltf_name) {
    const ag_json json = ag_json_get(attributes, name);
    return ag_json_exists(json) ? json : ag_json_get(attributes, gltf_name);
}

static bool is_textured(const ag_material *material) {
    const ag_bsdf_node *node = material->bsdf;
    return material->normal_map || material->displacement.map ||
           (node && (node->albedo.texture || node->roughness.texture || node->metalness.texture));
}

static bool read_shading_attributes(mesh_reader *in, ag_json json) {
    static const char *const keys[] = {"POSITION",   "NORMAL", "TANGENT", "TEXCOORD",
                                       "TEXCOORD_0", "COLOR",  "COLOR_0"};
    ag_json_warn_unknown_keys(json, keys, AG_COUNT_OF(keys));
    void *normals = NULL, *tangents = NULL, *uvs = NULL, *colors = NULL;
    const bool read =
        read_optional(in, ag_json_get(json, "NORMAL"), sizeof(ag_vec3), store_normal, &normals) &&
        read_optional(in, ag_json_get(json, "TANGENT"), sizeof(ag_vec4), store_tangent, &tangents) &&
        read_optional(in, either(json, "TEXCOORD", "TEXCOORD_0"), sizeof(ag_vec2), store_uv, &uvs) &&
        (!in->document->materials[in->mesh.material].uses_vertex_color ||
         read_optional(in, either(json, "COLOR", "COLOR_0"), sizeof(ag_rgb), store_color, &colors));
    if (read && !uvs && is_textured(&in->document->materials[in->mesh.material]))
        ag_json_warn(json, "a mesh with no TEXCOORD shows only one point of its material's textures");
    in->mesh.normals = normals;
    in->mesh.tangents = tangents;
    in->mesh.uvs = uvs;
    in->mesh.colors = colors;
    return read;
}

/* Normal maps and the environment material need the front to be the side that the normals are on. */
static bool opposes_its_normals(const ag_mesh *mesh, const uint32_t corners[3]) {
    if (!mesh->normals)
        return false;
    const ag_vec3 *p = mesh->positions, *n = mesh->normals;
    const ag_vec3 front =
        ag_cross(ag_sub(p[corners[1]], p[corners[0]]), ag_sub(p[corners[2]], p[corners[0]]));
    return ag_dot(front, ag_add(n[corners[0]], ag_add(n[corners[1]], n[corners[2]]))) < 0.0f;
}

static void add_triangle(mesh_reader *in, uint32_t *triangles, const uint32_t corners[3]) {
    if (corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0])
        return; /* How strips are joined without a restart. */
    for (int i = 0; i < 3; i++)
        if (!ag_is_finite(in->mesh.positions[corners[i]])) {
            ag_json_warn(in->json, "skipping triangles with a position that is not finite");
            return;
        }
    const bool turned = opposes_its_normals(&in->mesh, corners);
    const uint32_t ordered[] = {corners[0], corners[1 + turned], corners[2 - turned]};
    memcpy(triangles + (size_t)3 * in->mesh.triangle_count++, ordered, sizeof ordered);
}

/* The elements from `start` up to `end` hold no restart. The orders are Vulkan's. */
static void assemble_run(mesh_reader *in, uint32_t start, uint32_t end, uint32_t *triangles) {
    const assembly kind = in->topology.assembly;
    const uint32_t step = in->topology.step, count = (end - start) / step;
    if (kind == LIST ? count % 3 != 0 : count == 1 || count == 2)
        ag_json_warn(in->json, "skipping vertices that complete no triangle");
    for (uint32_t i = 0; i + 2 < count; i += kind == LIST ? 3 : 1) {
        const uint32_t odd = kind == STRIP ? i % 2 : 0;
        const uint32_t picks[] = {kind == FAN ? 0 : i, i + 1 + odd, i + 2 - odd};
        uint32_t corners[3];
        for (int k = 0; k < 3; k++)
            corners[k] = vertex_at(in, start + picks[k] * step);
        add_triangle(in, triangles, corners);
    }
}

static bool assemble(mesh_reader *in) {
    const uint32_t most = in->topology.assembly == LIST ? in->count / 3 : in->count;
    uint32_t *triangles = ag_arena_alloc(&in->document->arena, most, 3 * sizeof *triangles);
    if (!triangles)
        return ag_fail_out_of_memory(in->err, in->document->path);
    for (uint32_t start = 0, end = 0; start < in->count; start = ++end) {
        while (end < in->count && vertex_at(in, end) != AG_S72_RESTART)
            end++;
        assemble_run(in, start, end, triangles);
    }
    in->mesh.triangles = triangles;
    return true;
}

static bool read_surface(mesh_reader *in) {
    const ag_json attributes = ag_json_get(in->json, "attributes");
    ag_vec3 *positions = NULL;
    if (!ag_s72_use_material(in->document, ag_json_get(in->json, "material"), &in->mesh.material, in->err) ||
        !ag_json_uint(ag_json_get(in->json, "count"), &in->count, in->err) ||
        !ag_json_expect(attributes, AG_JSON_OBJECT, in->err) || !read_indices(in) ||
        !read_positions(in, ag_json_get(attributes, "POSITION"), &positions) ||
        !read_shading_attributes(in, attributes) || !assemble(in))
        return false;
    for (uint32_t i = 0; positions && i < in->mesh.vertex_count; i++)
        if (!ag_is_finite(positions[i])) /* No triangle uses it. */
            positions[i] = (ag_vec3){0};
    return true;
}

bool ag_s72_read_mesh(ag_s72_document *document, ag_s72_object *object, ag_error *err) {
    static const char *const keys[] = {"type",    "name",       "topology", "count",
                                       "indices", "attributes", "material"};
    ag_json_warn_unknown_keys(object->json, keys, AG_COUNT_OF(keys));
    size_t kind = 0;
    if (!ag_json_choice(ag_json_get(object->json, "topology"), TOPOLOGY_NAMES, AG_COUNT_OF(TOPOLOGY_NAMES),
                        &kind, err))
        return false;
    if (kind >= AG_COUNT_OF(TOPOLOGIES)) {
        ag_json_warn(object->json, "skipping meshes of topology %s, which have no surface",
                     TOPOLOGY_NAMES[kind]);
        document->has_skipped_meshes = true;
        return true;
    }
    mesh_reader in = {.document = document,
                      .json = object->json,
                      .topology = TOPOLOGIES[kind],
                      .mesh.name = object->name,
                      .err = err};
    if (!read_surface(&in))
        return false;
    document->has_skipped_meshes |= in.count > 0 && in.mesh.triangle_count == 0;
    if (in.mesh.triangle_count > 0) {
        object->index = document->mesh_count++;
        document->meshes[object->index] = in.mesh;
    }
    return true;
}
