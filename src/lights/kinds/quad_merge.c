#include "lights/kinds/quad_merge.h"

#define LARGEST_DEVIATION 1e-5f /* Of the parallelogram's width. */

typedef struct triangle {
    ag_vec3 corners[3];
} triangle;

static triangle positions_from(const ag_emitter *emitter, int first) {
    const ag_vec3 *corners = emitter->corners;
    return (triangle){{corners[first], corners[(first + 1) % 3], corners[(first + 2) % 3]}};
}

static triangle uvs_from(const ag_emitter *emitter, int first) {
    triangle uvs;
    for (int i = 0; i < 3; i++)
        uvs.corners[i] = (ag_vec3){emitter->uvs[(first + i) % 3].x, emitter->uvs[(first + i) % 3].y, 0.0f};
    return uvs;
}

static bool is_same(ag_vec3 a, ag_vec3 b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

/* Whether they share the edge that faces corner 0 of each, and so face the same way. */
static bool complete_each_other(triangle a, triangle b, float *deviation) {
    if (!is_same(a.corners[1], b.corners[2]) || !is_same(a.corners[2], b.corners[1]))
        return false;
    const ag_vec3 edge_u = ag_sub(a.corners[1], a.corners[0]), edge_v = ag_sub(a.corners[2], a.corners[0]);
    const float width = ag_length(ag_cross(edge_u, edge_v)) / ag_max(ag_length(edge_u), ag_length(edge_v));
    *deviation = ag_length(ag_sub(ag_sub(b.corners[0], a.corners[1]), edge_v));
    return *deviation <= LARGEST_DEVIATION * width;
}

bool ag_merge_into_quad(const ag_emitter *first, const ag_emitter *second, bool textured,
                        ag_merged_quad *quad) {
    if (first->shape != AG_EMITTER_TRIANGLE || second->shape != AG_EMITTER_TRIANGLE ||
        first->material != second->material || first->instance != second->instance)
        return false;
    for (int turn = 0; turn < 9; turn++) {
        const int a = turn / 3, b = turn % 3;
        float uv_deviation = 0.0f;
        if (!complete_each_other(positions_from(first, a), positions_from(second, b), &quad->deviation) ||
            (textured && !complete_each_other(uvs_from(first, a), uvs_from(second, b), &uv_deviation)))
            continue;
        quad->whole = *first;
        quad->whole.shape = AG_EMITTER_PARALLELOGRAM;
        for (int i = 0; i < 3; i++) {
            quad->whole.corners[i] = first->corners[(a + i) % 3];
            quad->whole.uvs[i] = first->uvs[(a + i) % 3];
        }
        return true;
    }
    return false;
}
