#include "geometry/tessellation/patch.h"

#include <string.h>

ag_patch ag_patch_of(const ag_mesh *mesh, uint32_t face, uint32_t steps) {
    const bool is_quad = face >= mesh->triangle_count;
    return (ag_patch){.mesh = mesh,
                      .face = face,
                      .material = ag_mesh_face_material(mesh, face),
                      .corner_count = is_quad ? 4 : 3,
                      .corners = is_quad ? &mesh->quads[(size_t)(face - mesh->triangle_count) * 4]
                                         : &mesh->triangles[(size_t)face * 3],
                      .steps = steps};
}

ag_site ag_patch_corner_site(const ag_patch *patch, uint32_t corner) {
    const bool on_first_side = corner == 0 || corner == patch->corner_count - 1;
    return (ag_site){on_first_side ? 0 : patch->steps, corner < 2 ? 0 : patch->steps};
}

ag_weights ag_patch_weights(const ag_patch *patch, ag_site site) {
    const double n = patch->steps;
    const double i = site.i;
    const double j = site.j;
    if (patch->corner_count == 3)
        return (ag_weights){{(n - i - j) * n, i * n, j * n}, n * n};
    return (ag_weights){{(n - i) * (n - j), i * (n - j), i * j, (n - i) * j}, n * n};
}

/* On an edge the products are exact and only two are not zero, so their order cannot change the sum. */
void ag_patch_blend(const ag_patch *patch, const ag_weights *weights, const void *items, size_t size,
                    void *out) {
    if (!items) {
        memset(out, 0, size);
        return;
    }
    for (size_t offset = 0; offset < size; offset += sizeof(float)) {
        double sum = 0.0;
        float value;
        for (uint32_t corner = 0; corner < patch->corner_count; corner++) {
            memcpy(&value, (const char *)items + patch->corners[corner] * size + offset, sizeof value);
            sum += weights->of[corner] * value;
        }
        value = (float)(sum / weights->total);
        memcpy((char *)out + offset, &value, sizeof value);
    }
}

static uint32_t next_vertex(const ag_patch *patch, uint32_t corner) {
    return patch->corners[corner + 1 < patch->corner_count ? corner + 1 : 0];
}

ag_vec3 ag_patch_edge(const ag_patch *patch, uint32_t corner) {
    const ag_vec3 *positions = patch->mesh->positions;
    return ag_sub(positions[next_vertex(patch, corner)], positions[patch->corners[corner]]);
}

ag_vec2 ag_patch_uv_edge(const ag_patch *patch, uint32_t corner) {
    if (!patch->mesh->uvs)
        return (ag_vec2){0};
    const ag_vec2 from = patch->mesh->uvs[patch->corners[corner]];
    const ag_vec2 to = patch->mesh->uvs[next_vertex(patch, corner)];
    return (ag_vec2){to.x - from.x, to.y - from.y};
}

ag_vec3 ag_patch_normal(const ag_patch *patch) {
    const ag_vec3 *p = patch->mesh->positions;
    const uint32_t *corners = patch->corners;
    const ag_vec3 diagonal = ag_sub(p[corners[2]], p[corners[0]]);
    const ag_vec3 other_diagonal = ag_sub(p[next_vertex(patch, 2)], p[corners[1]]);
    return ag_normalize(ag_cross(diagonal, other_diagonal));
}
