#include "formats/gltf/skinning.h"

enum { JOINTS_PER_SET = 4, MAX_SETS = 16 };

typedef struct influences {
    ag_gltf_accessor *joints[MAX_SETS], *weights[MAX_SETS];
    uint32_t set_count;
} influences;

static ag_dtransform joint_matrix(const ag_gltf_skin *skin, const ag_dtransform *to_file, uint32_t joint) {
    if (!skin->inverse_binds)
        return to_file[skin->joints[joint]];
    float columns[16];
    ag_gltf_element(skin->inverse_binds, joint, columns);
    ag_dtransform inverse_bind;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            inverse_bind.m[row][column] = columns[4 * column + row];
    return ag_dtransform_compose(&to_file[skin->joints[joint]], &inverse_bind);
}

bool ag_gltf_pose_skeleton(const ag_gltf_skin *skin, const ag_dtransform *to_file, ag_arena *arena,
                           ag_gltf_skeleton *out) {
    /* The first joint may be a root that stays behind at the origin; the last is part of the figure. */
    const ag_dvec3 pivot = ag_dtransform_column(&to_file[skin->joints[skin->joint_count - 1]], 3);
    const ag_dtransform first = joint_matrix(skin, to_file, 0);
    const double x_sign = ag_dtransform_determinant(&first) < 0.0 ? -1.0 : 1.0;
    const ag_dtransform from_file = {
        {{x_sign, 0, 0, -x_sign * pivot.x}, {0, 1, 0, -pivot.y}, {0, 0, 1, -pivot.z}}};
    *out = (ag_gltf_skeleton){.to_file = ag_dtransform_translation(pivot),
                              .joints = ag_arena_alloc(arena, skin->joint_count, sizeof *out->joints),
                              .joint_count = skin->joint_count};
    out->to_file.m[0][0] = x_sign;
    for (uint32_t i = 0; out->joints && i < skin->joint_count; i++) {
        const ag_dtransform matrix = joint_matrix(skin, to_file, i);
        out->joints[i] = ag_dtransform_compose(&from_file, &matrix);
    }
    return out->joints != NULL;
}

static bool read_influences(ag_gltf_document *document, const ag_gltf_primitive *primitive, influences *out,
                            ag_error *err) {
    for (out->set_count = 0;; out->set_count++) {
        char joints_name[24], weights_name[24];
        (void)snprintf(joints_name, sizeof joints_name, "JOINTS_%u", out->set_count);
        (void)snprintf(weights_name, sizeof weights_name, "WEIGHTS_%u", out->set_count);
        ag_gltf_accessor *joints = NULL, *weights = NULL;
        if (!ag_gltf_read_attribute(document, primitive, primitive->attributes, joints_name, &joints, err) ||
            !ag_gltf_read_attribute(document, primitive, primitive->attributes, weights_name, &weights, err))
            return false;
        if (!joints && !weights)
            return true;
        if (!joints || !weights)
            return ag_json_fail(primitive->attributes, err, "%s and %s need each other", joints_name,
                                weights_name);
        if (out->set_count == MAX_SETS)
            return ag_json_fail(primitive->attributes, err, "a vertex has more than the limit of %d joints",
                                MAX_SETS * JOINTS_PER_SET);
        out->joints[out->set_count] = joints;
        out->weights[out->set_count] = weights;
    }
}

static void add_scaled(ag_dtransform *sum, const ag_dtransform *term, double factor) {
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            sum->m[row][column] += factor * term->m[row][column];
}

/* The weights are made to add up to 1, or their rounding would pull vertices towards the pivot. */
static bool blend(const influences *sets, const ag_gltf_skeleton *skeleton, uint32_t vertex,
                  ag_dtransform *out, ag_error *err) {
    ag_dtransform sum = {0};
    double total = 0.0;
    for (uint32_t set = 0; set < sets->set_count; set++) {
        float weights[JOINTS_PER_SET];
        ag_gltf_element(sets->weights[set], vertex, weights);
        for (uint32_t i = 0; i < JOINTS_PER_SET; i++) {
            if (weights[i] == 0.0f)
                continue;
            const uint32_t joint = ag_gltf_integer(sets->joints[set], vertex, i);
            if (joint >= skeleton->joint_count)
                return ag_json_fail(sets->joints[set]->json, err,
                                    "vertex %u refers to joint %u, but the skin has %u", vertex, joint,
                                    skeleton->joint_count);
            add_scaled(&sum, &skeleton->joints[joint], weights[i]);
            total += weights[i];
        }
    }
    *out = (ag_dtransform){0};
    if (total == 0.0)
        ag_json_warn(sets->weights[0]->json, "vertices without weights follow the first joint");
    add_scaled(out, total == 0.0 ? &skeleton->joints[0] : &sum, total == 0.0 ? 1.0 : 1.0 / total);
    return true;
}

/* The sum of three axes, scaled by a vector's coordinates, as a direction. */
static ag_vec3 along(const ag_dvec3 axes[3], ag_vec3 v) {
    const ag_dvec3 sum =
        ag_dadd(ag_dadd(ag_dscale(axes[0], v.x), ag_dscale(axes[1], v.y)), ag_dscale(axes[2], v.z));
    return ag_narrow(ag_dscale(sum, 1.0 / ag_dlength(sum)));
}

static void move_vertex(const ag_dtransform *matrix, ag_gltf_skinned vertices, size_t i) {
    const ag_dvec3 x = ag_dtransform_column(matrix, 0), y = ag_dtransform_column(matrix, 1),
                   z = ag_dtransform_column(matrix, 2);
    vertices.positions[i] = ag_narrow(ag_dtransform_point(matrix, ag_widen(vertices.positions[i])));
    if (vertices.normals) /* By the cofactors, which need no inverse. */
        vertices.normals[i] =
            along((const ag_dvec3[]){ag_dcross(y, z), ag_dcross(z, x), ag_dcross(x, y)}, vertices.normals[i]);
    if (vertices.tangents) {
        const ag_vec4 given = vertices.tangents[i];
        const ag_vec3 moved = along((const ag_dvec3[]){x, y, z}, (ag_vec3){given.x, given.y, given.z});
        vertices.tangents[i] = (ag_vec4){moved.x, moved.y, moved.z, given.w};
    }
}

bool ag_gltf_skin_vertices(ag_gltf_document *document, const ag_gltf_primitive *primitive,
                           const ag_gltf_triangles *triangles, const ag_gltf_skeleton *skeleton,
                           ag_gltf_skinned vertices, ag_error *err) {
    influences sets = {0};
    if (!read_influences(document, primitive, &sets, err))
        return false;
    if (sets.set_count == 0)
        ag_json_warn(primitive->json, "primitives without JOINTS_0 follow the first joint of their skin");
    for (size_t i = 0; i < triangles->vertex_count; i++) {
        ag_dtransform matrix = skeleton->joints[0];
        if (sets.set_count > 0 && !blend(&sets, skeleton, ag_gltf_source_vertex(triangles, i), &matrix, err))
            return false;
        move_vertex(&matrix, vertices, i);
    }
    return true;
}
