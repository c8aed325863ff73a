#include "integrators/borders.h"

#include "scene/opacity.h"

static bool find_in_mesh(const ag_mesh *mesh, const ag_material *materials, ag_vec3 *point) {
    for (uint32_t face = 0; face < mesh->triangle_count + mesh->quad_count; face++) {
        if (!ag_parts_media(&materials[ag_mesh_face_material(mesh, face)]))
            continue;
        const uint32_t *corners = face < mesh->triangle_count
                                      ? &mesh->triangles[3 * (size_t)face]
                                      : &mesh->quads[4 * (size_t)(face - mesh->triangle_count)];
        const ag_vec3 a = mesh->positions[corners[0]], b = mesh->positions[corners[1]],
                      c = mesh->positions[corners[2]];
        *point = ag_scale(ag_add(ag_add(a, b), c), 1.0f / 3.0f);
        if (ag_length(ag_cross(ag_sub(b, a), ag_sub(c, a))) > 0.0f)
            return true;
    }
    for (uint32_t i = 0; i < mesh->sphere_count; i++) {
        *point = mesh->spheres[i].centre;
        if (ag_parts_media(&materials[mesh->spheres[i].material]))
            return true;
    }
    for (uint32_t i = 0; i < mesh->cone_count; i++) {
        *point = ag_scale(ag_add(mesh->cones[i].base, mesh->cones[i].apex), 0.5f);
        if (ag_parts_media(&materials[mesh->cones[i].material]))
            return true;
    }
    return false;
}

bool ag_find_border(const ag_description *description, ag_vec3 *point) {
    for (uint32_t i = 0; i < description->instance_count; i++) {
        const ag_instance *instance = &description->instances[i];
        if (find_in_mesh(&description->meshes[instance->mesh], description->materials, point)) {
            *point = ag_transform_point(&instance->to_world, *point);
            return true;
        }
    }
    return false;
}
