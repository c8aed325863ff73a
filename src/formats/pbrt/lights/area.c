/* Area lights. */
#include "base/color.h"
#include "formats/pbrt/lights/images.h"
#include "formats/pbrt/lights/lights.h"
#include "formats/pbrt/lights/strength.h"

#include <stdio.h>

struct ag_pbrt_area_light {
    ag_input radiance; /* With a power, that of a unit of area. */
    bool is_two_sided, has_power;
};

const ag_pbrt_area_light *ag_pbrt_read_area_light(ag_pbrt_params *params) {
    static const char *const TYPES[] = {"diffuse", "area"};
    ag_pbrt_area_light *light = ag_pbrt_alloc(params, 1, sizeof *light);
    if (!light || ag_pbrt_type_among(params, TYPES, AG_COUNT_OF(TYPES)) == AG_NOT_FOUND)
        return NULL;
    const char *path = ag_pbrt_picture_in_place_of_radiance(params);
    const ag_texture *map = path ? ag_pbrt_emission_map(params, path) : NULL;
    const float power = ag_pbrt_float(params, "power", 0.0f);
    *light = (ag_pbrt_area_light){.radiance = {ag_pbrt_strength(params, "L"), map},
                                  .is_two_sided = ag_pbrt_bool(params, "twosided", false),
                                  .has_power = power > 0.0f};
    const float exitance =
        AG_PI * (light->is_two_sided ? 2.0f : 1.0f) * (map ? ag_luminance(map->mean) : 1.0f);
    if (light->has_power && exitance > 0.0f)
        light->radiance.value = ag_rgb_scale(light->radiance.value, power / exitance);
    return params->loader->has_failed ? NULL : light;
}

void ag_pbrt_set_emission(const ag_pbrt_area_light *light, ag_material *material) {
    material->emissions = &light->radiance;
    material->emission_count = 1;
    material->emits_both_sides = light->is_two_sided;
}

bool ag_pbrt_has_power(const ag_pbrt_area_light *light) {
    return light->has_power;
}

/* A quad's is exact if it is flat. */
static double face_area(const ag_mesh *mesh, uint32_t face, const ag_dtransform *to_file) {
    const bool is_quad = face >= mesh->triangle_count;
    const uint32_t *indices = is_quad ? &mesh->quads[4 * (size_t)(face - mesh->triangle_count)]
                                      : &mesh->triangles[3 * (size_t)face];
    ag_dvec3 corners[4];
    for (int i = 0; i < 4; i++)
        corners[i] = ag_dtransform_point(to_file, ag_widen(mesh->positions[indices[is_quad ? i : i % 3]]));
    return 0.5 * ag_dlength(ag_dcross(ag_dsub(corners[2], corners[0]), ag_dsub(corners[3], corners[1])));
}

typedef struct spreader {
    const ag_pbrt_params *shape;
    const ag_pbrt_area_light *light;
    const ag_material *material;
    ag_name_map known; /* From an area, to five digits, to its material. */
} spreader;

static bool material_for(spreader *self, double area, uint32_t *index) {
    char key[32];
    snprintf(key, sizeof key, "%.4e", area);
    const size_t known = ag_name_map_get(&self->known, key);
    *index = (uint32_t)known;
    if (known != AG_NOT_FOUND)
        return true;
    ag_input *radiance = ag_pbrt_alloc(self->shape, 1, sizeof *radiance);
    if (!radiance)
        return false;
    *radiance = self->light->radiance;
    radiance->value = ag_rgb_scale(radiance->value, area > 0.0 ? (float)(1.0 / area) : 0.0f);
    ag_material material = *self->material;
    material.emissions = radiance;
    ag_pbrt_loader *loader = self->shape->loader;
    return (ag_builder_add_material(loader->builder, &material, index, loader->err) ||
            ag_pbrt_blame(self->shape)) &&
           (ag_name_map_put(&self->known, key, *index) || ag_pbrt_fail_out_of_memory(self->shape));
}

/* To pbrt each face of a mesh is a lamp with the whole power. */
static bool spread_over_faces(spreader *self, const ag_dtransform *to_file, ag_mesh *mesh) {
    const uint32_t count = mesh->triangle_count + mesh->quad_count;
    uint32_t *materials = ag_pbrt_alloc(self->shape, count, sizeof *materials);
    bool spread = materials != NULL;
    for (uint32_t face = 0; spread && face < count; face++)
        spread = material_for(self, face_area(mesh, face, to_file), &materials[face]);
    mesh->face_materials = materials;
    mesh->material = spread && count > 0 ? materials[0] : mesh->material;
    return spread;
}

/* pbrt measures a quadric before its matrix scales it. */
static bool spread_over_quadric(spreader *self, const ag_dtransform *to_file, ag_mesh *mesh) {
    ag_dtransform to_object;
    if (!ag_dtransform_invert(&self->shape->transform, &to_object))
        return ag_pbrt_fail(self->shape, "its matrix is singular");
    const ag_dtransform unmoved = ag_dtransform_compose(&to_object, to_file);
    double area = 0.0;
    for (uint32_t face = 0; face < mesh->triangle_count + mesh->quad_count; face++)
        area += face_area(mesh, face, &unmoved);
    for (uint32_t i = 0; i < mesh->sphere_count; i++)
        area +=
            4.0 * M_PI * pow(mesh->spheres[i].radius * ag_dlength(ag_dtransform_column(&unmoved, 0)), 2.0);
    ag_sphere *spheres = ag_pbrt_alloc(self->shape, mesh->sphere_count, sizeof *spheres);
    if (!spheres || !material_for(self, area, &mesh->material))
        return false;
    for (uint32_t i = 0; i < mesh->sphere_count; i++)
        spheres[i] = (ag_sphere){mesh->spheres[i].centre, mesh->spheres[i].radius, mesh->material};
    mesh->spheres = spheres;
    return true;
}

bool ag_pbrt_spread_power(const ag_pbrt_params *shape, const ag_pbrt_area_light *light,
                          const ag_material *material, const ag_dtransform *to_file, ag_mesh *mesh) {
    static const char *const MESHES[] = {"trianglemesh", "plymesh", "bilinearmesh", "loopsubdiv"};
    spreader self = {.shape = shape, .light = light, .material = material};
    const bool spread = ag_name_index(shape->type, MESHES, AG_COUNT_OF(MESHES)) != AG_NOT_FOUND
                            ? spread_over_faces(&self, to_file, mesh)
                            : spread_over_quadric(&self, to_file, mesh);
    ag_name_map_free(&self.known);
    return spread;
}
