#include "geometry/tessellation/vertex_offset.h"

#include "image/texture/texture.h"

/* Boubekeur and Alexa 2008, "Phong Tessellation": towards the corners' tangent planes. */
static ag_vec3 phong_bend(const ag_patch *patch, const ag_patch_sample *sample) {
    const double shape_factor = 0.5;
    const ag_mesh *mesh = patch->mesh;
    ag_vec3 bend = {0};
    for (uint32_t corner = 0; mesh->tessellation.phong && mesh->normals && corner < patch->corner_count;
         corner++) {
        const uint32_t vertex = patch->corners[corner];
        const float depth = ag_dot(ag_sub(mesh->positions[vertex], sample->position), mesh->normals[vertex]);
        const double share = shape_factor * sample->weights.of[corner] / sample->weights.total;
        bend = ag_add(bend, ag_scale(mesh->normals[vertex], (float)share * depth));
    }
    return bend;
}

/* The length of dP/du, or 0 if the texture coordinates span no area. */
static float texture_width(const ag_patch *patch) {
    const ag_vec2 a = ag_patch_uv_edge(patch, 0);
    const ag_vec2 b = ag_patch_uv_edge(patch, 1);
    const ag_vec3 along_u =
        ag_sub(ag_scale(ag_patch_edge(patch, 0), b.y), ag_scale(ag_patch_edge(patch, 1), a.y));
    const float width = ag_length(along_u) / fabsf(a.x * b.y - a.y * b.x);
    return isfinite(width) ? width : 0.0f;
}

static float height_at(const ag_patch *patch, const ag_displacement *displacement, ag_vec2 uv) {
    const float red = ag_texture_value(displacement->map, uv, (ag_texture_sampling){0}).r;
    const float height = displacement->bias + displacement->scale * red;
    return displacement->in_texture_widths ? height * texture_width(patch) : height;
}

/* The angle that the patch fills around the site, so that the mean does not depend on how faces are cut up.
 */
static float angle_weight(const ag_patch *patch, const ag_weights *weights) {
    const float least = 1e-6f; /* For a point that only degenerate faces have. */
    for (uint32_t corner = 0; corner < patch->corner_count; corner++)
        if (weights->of[corner] == weights->total) {
            const ag_vec3 out = ag_normalize(ag_patch_edge(patch, corner));
            const uint32_t previous = (corner + patch->corner_count - 1) % patch->corner_count;
            const ag_vec3 in = ag_normalize(ag_patch_edge(patch, previous));
            return ag_max(atan2f(ag_length(ag_cross(in, out)), -ag_dot(in, out)), least);
        }
    return AG_PI;
}

void ag_vertex_offset_add(ag_vertex_offset *offset, const ag_patch *patch,
                          const ag_displacement *displacement, const ag_patch_sample *sample) {
    const float weight = angle_weight(patch, &sample->weights);
    offset->weight += weight;
    offset->bend = ag_add(offset->bend, ag_scale(phong_bend(patch, sample), weight));
    if (!displacement->map) {
        offset->pinned = true;
        return;
    }
    const ag_vec3 normal =
        ag_dot(sample->normal, sample->normal) > 0.0f ? sample->normal : ag_patch_normal(patch);
    const float height = height_at(patch, displacement, sample->uv);
    offset->normal = ag_add(offset->normal, ag_scale(normal, weight));
    offset->displacement = ag_add(offset->displacement, ag_scale(normal, weight * height));
}

ag_vec3 ag_vertex_offset_bend(const ag_vertex_offset *offset) {
    return ag_scale(offset->bend, 1.0f / offset->weight);
}

/* Dividing by the squared length of the mean normal mitres a crease: each side moves by its full height. */
ag_vec3 ag_vertex_offset_displacement(const ag_vertex_offset *offset) {
    const float mitre_limit = 4.0f;
    if (offset->pinned)
        return (ag_vec3){0};
    const ag_vec3 normal = ag_scale(offset->normal, 1.0f / offset->weight);
    const float mitre = 1.0f / ag_max(ag_dot(normal, normal), 1.0f / mitre_limit);
    return ag_scale(offset->displacement, mitre / offset->weight);
}
