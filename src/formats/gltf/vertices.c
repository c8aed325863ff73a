#include "formats/gltf/vertices.h"

#include "scene/orthonormal.h"

typedef struct mesh_maker {
    ag_gltf_document *document;
    const ag_gltf_primitive *primitive;
    ag_gltf_deformation deformation;
    ag_gltf_triangles triangles;
    ag_arena *arena;
    ag_error *err;
} mesh_maker;

static bool find(const mesh_maker *maker, ag_json attributes, const char *name, ag_gltf_accessor **out) {
    return ag_gltf_read_attribute(maker->document, maker->primitive, attributes, name, out, maker->err);
}

static void *allocate(const mesh_maker *maker, size_t size) {
    void *items = ag_arena_alloc(maker->arena, maker->triangles.vertex_count, size);
    if (!items)
        ag_fail_out_of_memory(maker->err, maker->document->path);
    return items;
}

/* The attribute's own bytes, if they can serve as they are. */
static const void *borrow(const mesh_maker *maker, const ag_gltf_accessor *accessor, uint32_t width) {
    const bool is_changed =
        maker->deformation.weights || maker->deformation.skeleton || maker->triangles.sources;
    return is_changed ? NULL : ag_gltf_as_array(accessor, AG_GLTF_FLOAT, width);
}

static void add_elements(const mesh_maker *maker, const ag_gltf_accessor *accessor, float weight,
                         uint32_t width, float *sums) {
    for (size_t i = 0; i < maker->triangles.vertex_count; i++) {
        float element[4] = {0};
        ag_gltf_element(accessor, ag_gltf_source_vertex(&maker->triangles, i), element);
        for (uint32_t k = 0; k < width; k++)
            sums[i * width + k] += weight * element[k];
    }
}

/* A morphed copy, of `width` floats for each vertex. Components that the file lacks are 0. NULL on failure.
 */
static void *gather(const mesh_maker *maker, const char *name, const ag_gltf_accessor *accessor,
                    uint32_t width) {
    float *values = allocate(maker, width * sizeof *values);
    if (!values)
        return NULL;
    add_elements(maker, accessor, 1.0f, width, values);
    const float *weight = maker->deformation.weights;
    if (!weight)
        return values;
    AG_JSON_FOR_EACH (target, ag_json_get(maker->primitive->json, "targets")) {
        ag_gltf_accessor *displacements = NULL;
        if (*weight != 0.0f && !find(maker, target, name, &displacements))
            return NULL;
        if (displacements)
            add_elements(maker, displacements, *weight, width, values);
        weight++;
    }
    return values;
}

static bool are_unit(const ag_vec3 *normals, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!ag_is_unit(normals[i]))
            return false;
    return true;
}

static bool are_numbers(const ag_vec3 *normals, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!isfinite(normals[i].x) || !isfinite(normals[i].y) || !isfinite(normals[i].z))
            return false;
    return true;
}

static void tidy_directions(ag_gltf_skinned vertices, size_t count) {
    for (size_t i = 0; vertices.normals && i < count; i++)
        vertices.normals[i] = ag_unit_or_zero(vertices.normals[i]);
    for (size_t i = 0; vertices.tangents && i < count; i++) {
        const ag_vec4 given = vertices.tangents[i];
        const ag_vec3 unit = ag_unit_or_zero((ag_vec3){given.x, given.y, given.z});
        vertices.tangents[i] = (ag_vec4){unit.x, unit.y, unit.z, given.w < 0.0f ? -1.0f : 1.0f};
    }
}

/* Without normals, the faces are flat and the file's tangents do not count (glTF 2.0, section 3.7.2.1). */
static bool make_shape(const mesh_maker *maker, bool needs_tangents, ag_mesh *out) {
    const ag_json attributes = maker->primitive->attributes;
    ag_gltf_accessor *positions = NULL, *normals = NULL, *tangents = NULL;
    if (!find(maker, attributes, "POSITION", &positions) || !find(maker, attributes, "NORMAL", &normals) ||
        (normals && needs_tangents && !find(maker, attributes, "TANGENT", &tangents)))
        return false;
    ag_gltf_skinned copies = {0};
    out->positions = borrow(maker, positions, 3);
    if (!out->positions && !(out->positions = copies.positions = gather(maker, "POSITION", positions, 3)))
        return false;
    out->normals = normals ? borrow(maker, normals, 3) : NULL;
    if (normals && !(out->normals && are_unit(out->normals, out->vertex_count)) &&
        !(out->normals = copies.normals = gather(maker, "NORMAL", normals, 3)))
        return false;
    if (tangents && !(out->tangents = copies.tangents = gather(maker, "TANGENT", tangents, 4)))
        return false;
    out->tangent_rule = needs_tangents && normals && !tangents ? AG_TANGENTS_MIKK : AG_TANGENTS_OF_FACES;
    const ag_gltf_skeleton *skeleton = maker->deformation.skeleton;
    if (skeleton && !ag_gltf_skin_vertices(maker->document, maker->primitive, &maker->triangles, skeleton,
                                           copies, maker->err))
        return false;
    if (copies.normals && !are_numbers(copies.normals, out->vertex_count))
        ag_json_warn(maker->primitive->json, "normals that are not finite are ignored");
    tidy_directions(copies, out->vertex_count);
    return true;
}

/* glTF's v runs down the picture, and ours up. */
static bool make_uvs(const mesh_maker *maker, uint32_t set, bool is_needed, const ag_vec2 **out) {
    char name[24];
    (void)snprintf(name, sizeof name, "TEXCOORD_%u", set);
    ag_gltf_accessor *accessor = NULL;
    if (!find(maker, maker->primitive->attributes, name, &accessor))
        return false;
    if (!accessor && !is_needed)
        return true;
    if (!accessor)
        ag_json_warn(maker->primitive->json, "a texture needs %s, which is missing; taking (0, 0)", name);
    ag_vec2 *uvs = accessor ? gather(maker, name, accessor, 2) : allocate(maker, sizeof *uvs);
    bool are_finite = true;
    for (size_t i = 0; uvs && i < maker->triangles.vertex_count; i++) {
        const bool is_finite = isfinite(uvs[i].x) && isfinite(uvs[i].y);
        uvs[i] = is_finite ? (ag_vec2){uvs[i].x, 1.0f - uvs[i].y} : (ag_vec2){0.0f, 1.0f};
        are_finite &= is_finite;
    }
    if (!are_finite)
        ag_json_warn(maker->primitive->json, "taking (0, 0) for texture coordinates that are not finite");
    *out = uvs;
    return uvs != NULL;
}

static bool make_colors(const mesh_maker *maker, bool needs_alphas, ag_mesh *out) {
    ag_gltf_accessor *accessor = NULL;
    if (!find(maker, maker->primitive->attributes, "COLOR_0", &accessor))
        return false;
    if (!accessor)
        return true;
    const uint32_t width = needs_alphas ? accessor->width : 3;
    float *values = gather(maker, "COLOR_0", accessor, width);
    float *alphas = values && width == 4 ? allocate(maker, sizeof *alphas) : NULL;
    if (!values || (width == 4 && !alphas))
        return false;
    bool are_in_range = true;
    for (size_t i = 0; i < (size_t)out->vertex_count * width; i++)
        are_in_range &= values[i] >= -1e-4f && values[i] <= 1.0001f;
    if (!are_in_range)
        ag_json_warn(maker->primitive->json, "COLOR_0 is clamped to the range from 0 to 1, and NaN is 0");
    for (size_t i = 0; i < out->vertex_count; i++) { /* Packs the colours in place. */
        if (alphas)
            alphas[i] = ag_clamp(values[i * width + 3], 0.0f, 1.0f);
        for (size_t k = 0; k < 3; k++)
            values[3 * i + k] = ag_clamp(values[i * width + k], 0.0f, 1.0f);
    }
    out->colors = (const ag_rgb *)values;
    out->alphas = alphas;
    return true;
}

bool ag_gltf_make_mesh(ag_gltf_document *document, const ag_gltf_primitive *primitive,
                       ag_gltf_deformation deformation, const ag_gltf_needs *needs, ag_arena *arena,
                       ag_mesh *out, ag_error *err) {
    mesh_maker maker = {document, primitive, deformation, .arena = arena, .err = err};
    if (!ag_gltf_make_triangles(primitive, arena, &maker.triangles, err))
        return false;
    *out = (ag_mesh){.vertex_count = maker.triangles.vertex_count,
                     .triangle_count = primitive->triangle_count,
                     .triangles = maker.triangles.corners};
    return make_shape(&maker, needs->tangents, out) &&
           make_uvs(&maker, needs->uv_sets[0], needs->uv_set_count > 0, &out->uvs) &&
           (needs->uv_set_count < 2 || make_uvs(&maker, needs->uv_sets[1], true, &out->second_uvs)) &&
           make_colors(&maker, needs->alphas, out);
}
