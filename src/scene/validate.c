#include "scene/validate.h"

#include "scene/orthonormal.h"

static bool is_size(float value) {
    return value >= 0.0f && isfinite(value);
}

static bool check_arrays(const ag_mesh *mesh, ag_error *err) {
    if ((mesh->vertex_count > 0 && !mesh->positions) || (mesh->triangle_count > 0 && !mesh->triangles) ||
        (mesh->quad_count > 0 && !mesh->quads) || (mesh->sphere_count > 0 && !mesh->spheres) ||
        (mesh->cone_count > 0 && !mesh->cones))
        return ag_fail(err, NULL, "the mesh has a count without its array");
    if (mesh->quad_count > UINT32_MAX - mesh->triangle_count)
        return ag_fail(err, NULL, "the mesh has more than the limit of %u faces", UINT32_MAX);
    if ((unsigned)mesh->tangent_rule > AG_TANGENTS_MIKK_OF_SECOND_UVS)
        return ag_fail(err, NULL, "the rule for tangents is unknown");
    return is_size(mesh->tessellation.level) ||
           ag_fail(err, NULL, "the level of tessellation is negative or not finite");
}

static bool is_normal(ag_vec3 n) {
    return ag_is_unit(n) || (n.x == 0.0f && n.y == 0.0f && n.z == 0.0f);
}

static bool is_tangent(ag_vec4 t) {
    return ag_is_finite((ag_vec3){t.x, t.y, t.z}) && fabsf(t.w) == 1.0f;
}

static bool uv_is_finite(const ag_vec2 *uvs, size_t i) {
    return !uvs || (isfinite(uvs[i].x) && isfinite(uvs[i].y));
}

static const char *vertex_fault(const ag_mesh *mesh, size_t i) {
    if (!ag_is_finite(mesh->positions[i]))
        return "is not finite";
    if (mesh->normals && !is_normal(mesh->normals[i]))
        return "has a normal whose length is neither 1 nor 0";
    if (!uv_is_finite(mesh->uvs, i) || !uv_is_finite(mesh->second_uvs, i))
        return "has texture coordinates that are not finite";
    if (mesh->tangents && !is_tangent(mesh->tangents[i]))
        return "has a tangent that is not finite, or whose sign is neither 1 nor -1";
    if (mesh->colors && !ag_is_finite((ag_vec3){mesh->colors[i].r, mesh->colors[i].g, mesh->colors[i].b}))
        return "has a colour that is not finite";
    if (mesh->alphas && !isfinite(mesh->alphas[i]))
        return "has an alpha that is not finite";
    return NULL;
}

static bool blame(ag_mesh_fault *fault, ag_mesh_part part, size_t index) {
    *fault = (ag_mesh_fault){part, index};
    return false;
}

static bool check_vertices(const ag_mesh *mesh, ag_mesh_fault *fault, ag_error *err) {
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        const char *cause = vertex_fault(mesh, i);
        if (cause)
            return ag_fail(err, NULL, "vertex %zu %s", i, cause) || blame(fault, AG_MESH_VERTEX, i);
    }
    return true;
}

static bool check_corners(const ag_mesh *mesh, ag_mesh_part part, ag_mesh_fault *fault, ag_error *err) {
    const bool of_quads = part == AG_MESH_QUAD_CORNER;
    const uint32_t *corners = of_quads ? mesh->quads : mesh->triangles;
    const size_t count = of_quads ? (size_t)4 * mesh->quad_count : (size_t)3 * mesh->triangle_count;
    for (size_t i = 0; i < count; i++)
        if (corners[i] >= mesh->vertex_count)
            return ag_fail(err, NULL, "the %s refer to vertex %u, but there are %u",
                           of_quads ? "quads" : "triangles", corners[i], mesh->vertex_count) ||
                   blame(fault, part, i);
    return true;
}

static bool check_material_index(uint32_t material, const ag_description *description, const char *shape,
                                 size_t number, ag_error *err) {
    return material < description->material_count ||
           ag_fail(err, NULL, "%s %zu refers to material %u, but there are %u", shape, number, material,
                   description->material_count);
}

bool ag_sphere_check(const ag_sphere *sphere, size_t number, ag_error *err) {
    if (!ag_is_finite(sphere->centre) || !isfinite(sphere->radius))
        return ag_fail(err, NULL, "sphere %zu is not finite", number);
    return sphere->radius > 0.0f || ag_fail(err, NULL, "sphere %zu has %s radius", number,
                                            sphere->radius < 0.0f ? "a negative" : "no");
}

static bool check_sphere_material(uint32_t index, size_t number, const ag_description *description,
                                  ag_error *err) {
    return check_material_index(index, description, "sphere", number, err) &&
           (!ag_material_needs_flat_emitters(&description->materials[index]) ||
            ag_fail(err, NULL, "sphere %zu emits from both sides or with alpha, which no sphere can",
                    number));
}

static bool check_cone(const ag_cone *cone, size_t number, const ag_description *description, ag_error *err) {
    if (!check_material_index(cone->material, description, "cone", number, err))
        return false;
    const float length = ag_length(ag_sub(cone->apex, cone->base));
    const char *cause = NULL;
    if (!(length > 0.0f && isfinite(length)))
        cause = "needs two different, finite ends";
    else if (!is_size(cone->base_radius) || !is_size(cone->apex_radius))
        cause = "has a radius that is negative or not finite";
    else if (description->materials[cone->material].emission_count > 0)
        cause = "has a material that emits, which no cone can";
    return !cause || ag_fail(err, NULL, "cone %zu %s", number, cause);
}

bool ag_mesh_check(const ag_mesh *mesh, const ag_description *description, ag_mesh_fault *fault,
                   ag_error *err) {
    *fault = (ag_mesh_fault){.part = AG_MESH_WHOLE};
    if (!check_arrays(mesh, err) || !check_vertices(mesh, fault, err) ||
        !check_corners(mesh, AG_MESH_TRIANGLE_CORNER, fault, err) ||
        !check_corners(mesh, AG_MESH_QUAD_CORNER, fault, err))
        return false;
    for (uint32_t i = 0; i < mesh->triangle_count + mesh->quad_count; i++)
        if (!check_material_index(ag_mesh_face_material(mesh, i), description, "face", i, err))
            return blame(fault, AG_MESH_FACE, i);
    for (uint32_t i = 0; i < mesh->sphere_count; i++)
        if (!ag_sphere_check(&mesh->spheres[i], i, err) ||
            !check_sphere_material(mesh->spheres[i].material, i, description, err))
            return blame(fault, AG_MESH_SPHERE, i);
    for (uint32_t i = 0; i < mesh->cone_count; i++)
        if (!check_cone(&mesh->cones[i], i, description, err))
            return blame(fault, AG_MESH_CONE, i);
    return true;
}

bool ag_instance_check(const ag_instance *instance, const ag_description *description, ag_error *err) {
    if (instance->mesh >= description->mesh_count)
        return ag_fail(err, NULL, "the instance refers to mesh %u, but there are %u", instance->mesh,
                       description->mesh_count);
    ag_transform inverse;
    return ag_transform_invert(&instance->to_world, &inverse) ||
           ag_fail(err, NULL, "the instance's transform is singular or overflows");
}

static bool is_extent(float value) {
    return value > 0.0f && isfinite(value);
}

static const char *view_fault(const ag_view *view) {
    if ((unsigned)view->projection >= AG_PROJECTION_COUNT || (unsigned)view->framing > AG_FRAMING_LETTERBOX)
        return "projection or framing is unknown";
    if (!ag_is_finite(view->position))
        return "position is not finite";
    if (!ag_is_orthonormal(view->right, view->up, view->forward))
        return "axes are not orthonormal";
    const bool uses_width = view->framing == AG_FRAMING_STRETCH || view->framing == AG_FRAMING_LETTERBOX;
    if (!is_extent(view->half_height) ||
        !(uses_width ? is_extent(view->half_width) : is_size(view->half_width)))
        return "field of view is too large or too small";
    if (!ag_is_finite((ag_vec3){view->shift.x, view->shift.y, view->skew}))
        return "shift or skew is not finite";
    if (!is_size(view->lens_radius) || !is_size(view->focus_distance))
        return "lens radius or focus distance is negative or not finite";
    if (view->lens_radius > 0.0f && view->focus_distance == 0.0f)
        return "lens has no focus distance";
    if (!(view->near >= 0.0f && view->far > view->near))
        return "near plane must be at least 0, and its far plane beyond that";
    return NULL;
}

bool ag_view_check(const ag_view *view, ag_error *err) {
    const char *cause = view_fault(view);
    return !cause || ag_fail(err, NULL, "the camera's %s", cause);
}
