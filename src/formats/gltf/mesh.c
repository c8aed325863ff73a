#include "formats/gltf/mesh.h"

#include <string.h>

static const struct {
    const char *prefix;
    ag_gltf_shape shape;
} ATTRIBUTES[] = {{"POSITION", AG_GLTF_VEC3S},         {"NORMAL", AG_GLTF_VEC3S},
                  {"TANGENT", AG_GLTF_VEC3S_OR_VEC4S}, {"TEXCOORD_", AG_GLTF_VEC2S},
                  {"COLOR_", AG_GLTF_VEC3S_OR_VEC4S},  {"JOINTS_", AG_GLTF_UNSIGNED_VEC4S},
                  {"WEIGHTS_", AG_GLTF_VEC4S}};

/* Gives NULL for the attributes of applications, too. */
static bool read_member(ag_gltf_document *document, const ag_gltf_primitive *primitive, ag_json member,
                        ag_gltf_accessor **out, ag_error *err) {
    *out = NULL;
    for (size_t i = 0; i < AG_COUNT_OF(ATTRIBUTES) && ag_json_exists(member); i++) {
        if (strncmp(ag_json_key(member), ATTRIBUTES[i].prefix, strlen(ATTRIBUTES[i].prefix)) != 0)
            continue;
        return ag_gltf_read_accessor(document, member, ATTRIBUTES[i].shape, out, err) &&
               ((*out)->count == primitive->vertex_count ||
                ag_json_fail(member, err, "has %u elements, but the primitive has %u vertices", (*out)->count,
                             primitive->vertex_count));
    }
    return true;
}

bool ag_gltf_read_attribute(ag_gltf_document *document, const ag_gltf_primitive *primitive,
                            ag_json attributes, const char *name, ag_gltf_accessor **out, ag_error *err) {
    return read_member(document, primitive, ag_json_get(attributes, name), out, err);
}

static bool check_attributes(ag_gltf_document *document, const ag_gltf_primitive *primitive,
                             ag_json attributes, ag_error *err) {
    if (!ag_json_expect(attributes, AG_JSON_OBJECT, err))
        return false;
    AG_JSON_FOR_EACH (member, attributes)
        if (!read_member(document, primitive, member, &(ag_gltf_accessor *){NULL}, err))
            return false;
    return true;
}

static bool check_targets(ag_gltf_document *document, const ag_gltf_primitive *primitive, ag_gltf_mesh *mesh,
                          ag_error *err) {
    const ag_json targets = ag_json_get(primitive->json, "targets");
    if (!ag_gltf_expect_optional(targets, AG_JSON_ARRAY, err))
        return false;
    mesh->target_count = ag_max_u32(mesh->target_count, (uint32_t)ag_json_count(targets));
    AG_JSON_FOR_EACH (target, targets)
        if (primitive->triangle_count > 0 && !check_attributes(document, primitive, target, err))
            return false;
    return true;
}

static uint32_t count_triangles(const ag_gltf_primitive *primitive) {
    const uint32_t corners = primitive->indices ? primitive->indices->count : primitive->vertex_count;
    if (corners < 3 || (primitive->mode == AG_GLTF_TRIANGLES && corners % 3 != 0))
        ag_json_warn(primitive->json, "skipping vertices that make no whole triangle");
    return primitive->mode == AG_GLTF_TRIANGLES ? corners / 3 : ag_max_u32(corners, 2) - 2;
}

/* One that is skipped has no triangles. */
static bool read_primitive(ag_gltf_document *document, ag_json json, ag_gltf_primitive *out, ag_error *err) {
    *out = (ag_gltf_primitive){.json = json, .attributes = ag_json_get(json, "attributes")};
    uint32_t mode = AG_GLTF_TRIANGLES;
    ag_gltf_accessor *positions = NULL;
    if (!ag_json_expect(json, AG_JSON_OBJECT, err) || !ag_json_expect(out->attributes, AG_JSON_OBJECT, err) ||
        !AG_JSON_OPTIONAL(ag_json_uint, json, "mode", &mode, err) ||
        !ag_gltf_optional_index(document, AG_GLTF_MATERIAL, ag_json_get(json, "material"), &out->material,
                                err) ||
        !ag_gltf_read_optional_accessor(document, ag_json_get(out->attributes, "POSITION"), AG_GLTF_VEC3S,
                                        &positions, err) ||
        !ag_gltf_read_optional_accessor(document, ag_json_get(json, "indices"), AG_GLTF_UNSIGNED_SCALARS,
                                        &out->indices, err))
        return false;
    if (mode > AG_GLTF_FAN)
        return ag_json_fail(ag_json_get(json, "mode"), err, "expected 0 to %d, found %u", AG_GLTF_FAN, mode);
    if (mode < AG_GLTF_TRIANGLES || !positions) {
        ag_json_warn(json, "skipping %s",
                     positions ? "points and lines, which have no area" : "primitives without POSITION");
        return true;
    }
    if (positions->stride == 0 && ag_json_exists(ag_gltf_extension(json, "KHR_draco_mesh_compression")))
        return ag_json_fail(json, err,
                            "is stored only with KHR_draco_mesh_compression, which is not supported");
    out->mode = (ag_gltf_mode)mode;
    out->vertex_count = positions->count;
    out->triangle_count = count_triangles(out);
    return check_attributes(document, out, out->attributes, err);
}

bool ag_gltf_read_weights(ag_gltf_document *document, ag_json array, const ag_gltf_mesh *mesh,
                          const float **out, ag_error *err) {
    if (!ag_json_exists(array) || mesh->target_count == 0)
        return true;
    float *weights = ag_gltf_allocate(document, mesh->target_count, sizeof *weights, err);
    *out = weights;
    return weights && ag_json_floats(array, mesh->target_count, weights, err);
}

bool ag_gltf_read_mesh(ag_gltf_document *document, uint32_t index, ag_error *err) {
    const ag_json json = ag_gltf_item(document, AG_GLTF_MESH, index), list = ag_json_get(json, "primitives");
    ag_gltf_mesh *mesh = &document->meshes[index];
    mesh->primitives = ag_gltf_allocate(document, ag_json_count(list), sizeof *mesh->primitives, err);
    if (!mesh->primitives || !ag_json_expect(list, AG_JSON_ARRAY, err))
        return false;
    AG_JSON_FOR_EACH (item, list) {
        ag_gltf_primitive *primitive = &mesh->primitives[mesh->primitive_count];
        if (!read_primitive(document, item, primitive, err) || !check_targets(document, primitive, mesh, err))
            return false;
        mesh->has_skipped |= primitive->triangle_count == 0;
        mesh->primitive_count += primitive->triangle_count > 0;
        const uint64_t corners = UINT64_C(3) * primitive->triangle_count;
        mesh->corner_count += corners;
        mesh->vertex_count += primitive->vertex_count < corners ? primitive->vertex_count : corners;
    }
    return ag_gltf_read_weights(document, ag_json_get(json, "weights"), mesh, &mesh->weights, err);
}

bool ag_gltf_read_skin(ag_gltf_document *document, uint32_t index, ag_error *err) {
    const ag_json json = ag_gltf_item(document, AG_GLTF_SKIN, index), joints = ag_json_get(json, "joints");
    const ag_json matrices = ag_json_get(json, "inverseBindMatrices");
    ag_gltf_skin *skin = &document->skins[index];
    skin->joints = ag_gltf_allocate(document, ag_json_count(joints), sizeof *skin->joints, err);
    if (!skin->joints || !ag_json_expect(joints, AG_JSON_ARRAY, err) ||
        !ag_gltf_read_optional_accessor(document, matrices, AG_GLTF_MAT4S, &skin->inverse_binds, err))
        return false;
    AG_JSON_FOR_EACH (joint, joints)
        if (!ag_gltf_index(document, AG_GLTF_NODE, joint, &skin->joints[skin->joint_count++], err))
            return false;
    if (skin->joint_count == 0)
        return ag_json_fail(joints, err, "a skin needs a joint");
    return !skin->inverse_binds || skin->inverse_binds->count >= skin->joint_count ||
           ag_json_fail(matrices, err, "has %u matrices for %u joints", skin->inverse_binds->count,
                        skin->joint_count);
}
