#include "scene/builder.h"

#include "scene/tangents.h"

#include <stdlib.h>

ag_builder ag_builder_start(ag_description *description, const char *file) {
    *description = (ag_description){.file = file, .frame_count = 1};
    return (ag_builder){.description = description};
}

void ag_builder_free(ag_builder *builder) {
    ag_description *description = builder->description;
    if (!description)
        return;
    free(builder->exact);
    free(description->meshes);
    free(description->instances);
    free(description->materials);
    free(description->lights);
    ag_arena_free(&description->arena);
    *description = (ag_description){0};
    *builder = (ag_builder){0};
}

/* `is_valid` is the result of a check, which has left its cause in *err. */
static bool admit(const ag_builder *builder, const char *noun, const char *name, bool is_valid,
                  ag_error *err) {
    if (!is_valid)
        return err && ag_fail(err, builder->description->file, "%s", err->message);
    return name || ag_fail(err, builder->description->file, "the %s has no name", noun);
}

/* Lengthens a list by one item, which the caller fills. UINT32_MAX stays free to mean "none". */
static bool grow(const ag_builder *builder, void *items_address, size_t *capacity, uint32_t *count,
                 size_t size, uint32_t *index, ag_error *err) {
    if (*count == UINT32_MAX || !ag_reserve(items_address, capacity, (size_t)*count + 1, size))
        return ag_fail_out_of_memory(err, builder->description->file);
    if (index)
        *index = *count;
    ++*count;
    return true;
}

bool ag_builder_add_material(ag_builder *builder, const ag_material *material, uint32_t *index,
                             ag_error *err) {
    ag_description *out = builder->description;
    const ag_material item = *material; /* It may lie in the list, which can move. */
    if (!admit(builder, "material", item.name, ag_material_check(&item, err), err) ||
        !grow(builder, &out->materials, &builder->material_capacity, &out->material_count, sizeof item, index,
              err))
        return false;
    out->materials[out->material_count - 1] = item;
    return true;
}

bool ag_builder_add_mesh(ag_builder *builder, const ag_mesh *mesh, uint32_t *index, ag_error *err) {
    ag_description *out = builder->description;
    ag_mesh item = *mesh;
    if (!admit(builder, "mesh", item.name, ag_mesh_check(&item, out, &builder->mesh_fault, err), err) ||
        !(ag_mesh_derive_tangents(&item, &out->arena) || ag_fail_out_of_memory(err, out->file)) ||
        !grow(builder, &out->meshes, &builder->mesh_capacity, &out->mesh_count, sizeof item, index, err))
        return false;
    out->meshes[out->mesh_count - 1] = item;
    return true;
}

static bool add_instance(ag_builder *builder, const char *name, uint32_t mesh, const ag_dtransform *to_world,
                         uint32_t *index, ag_error *err) {
    ag_description *out = builder->description;
    const ag_instance item = {name, mesh, ag_dtransform_narrow(to_world)};
    if (out->is_recentred && !ag_reserve(&builder->exact, &builder->exact_capacity,
                                         (size_t)out->instance_count + 1, sizeof *to_world))
        return ag_fail_out_of_memory(err, out->file);
    if (!admit(builder, "instance", item.name, ag_instance_check(&item, out, err), err) ||
        !grow(builder, &out->instances, &builder->instance_capacity, &out->instance_count, sizeof item, index,
              err))
        return false;
    out->instances[out->instance_count - 1] = item;
    if (out->is_recentred)
        builder->exact[out->instance_count - 1] = *to_world;
    return true;
}

bool ag_builder_add_instance(ag_builder *builder, const ag_instance *instance, uint32_t *index,
                             ag_error *err) {
    const ag_dtransform to_world = ag_dtransform_widen(&instance->to_world);
    return add_instance(builder, instance->name, instance->mesh, &to_world, index, err);
}

ag_dtransform ag_builder_to_world(const ag_builder *builder, const ag_dtransform *to_file) {
    const ag_dvec3 origin = builder->description->origin;
    ag_dtransform to_world = *to_file;
    to_world.m[0][3] -= origin.x;
    to_world.m[1][3] -= origin.y;
    to_world.m[2][3] -= origin.z;
    return to_world;
}

bool ag_builder_place_mesh(ag_builder *builder, const char *name, uint32_t mesh, const ag_dtransform *to_file,
                           ag_error *err) {
    const ag_dtransform to_world = ag_builder_to_world(builder, to_file);
    return add_instance(builder, name, mesh, &to_world, NULL, err);
}

bool ag_builder_add_light(ag_builder *builder, const ag_light *light, uint32_t *index, ag_error *err) {
    ag_description *out = builder->description;
    const ag_light item = *light;
    if (!admit(builder, "light", item.name, ag_light_check(&item, err), err) ||
        !grow(builder, &out->lights, &builder->light_capacity, &out->light_count, sizeof item, index, err))
        return false;
    out->lights[out->light_count - 1] = item;
    return true;
}

bool ag_builder_add_world_mesh(ag_builder *builder, const ag_mesh *mesh, ag_error *err) {
    ag_instance instance = {.name = mesh->name, .to_world = ag_transform_identity()};
    return ag_builder_add_mesh(builder, mesh, &instance.mesh, err) &&
           ag_builder_add_instance(builder, &instance, NULL, err);
}

static bool is_on_a_cone(const ag_description *description, uint32_t material) {
    for (uint32_t i = 0; i < description->mesh_count; i++)
        for (uint32_t k = 0; k < description->meshes[i].cone_count; k++)
            if (description->meshes[i].cones[k].material == material)
                return true;
    return false;
}

static bool is_on_a_sphere(const ag_description *description, uint32_t material) {
    for (uint32_t i = 0; i < description->mesh_count; i++)
        for (uint32_t k = 0; k < description->meshes[i].sphere_count; k++)
            if (description->meshes[i].spheres[k].material == material)
                return true;
    return false;
}

bool ag_builder_replace_material(ag_builder *builder, uint32_t index, const ag_material *material,
                                 ag_error *err) {
    ag_description *out = builder->description;
    if (index >= out->material_count)
        return ag_fail(err, out->file, "there is no material %u to replace", index);
    if (!admit(builder, "material", material->name, ag_material_check(material, err), err))
        return false;
    if (material->emission_count > 0 && is_on_a_cone(out, index))
        return ag_fail(err, out->file, "the material of a cone cannot emit");
    if (ag_material_needs_flat_emitters(material) && is_on_a_sphere(out, index))
        return ag_fail(err, out->file, "the material of a sphere cannot emit from both sides or with alpha");
    out->materials[index] = *material;
    return true;
}

bool ag_builder_replace_light(ag_builder *builder, uint32_t index, const ag_light *light, ag_error *err) {
    ag_description *out = builder->description;
    if (index >= out->light_count)
        return ag_fail(err, out->file, "there is no light %u to replace", index);
    if (!admit(builder, "light", light->name, ag_light_check(light, err), err))
        return false;
    out->lights[index] = *light;
    return true;
}

bool ag_builder_set_view(ag_builder *builder, const ag_view *view, ag_error *err) {
    if (!admit(builder, "camera", view->name, ag_view_check(view, err), err))
        return false;
    builder->description->view = *view;
    builder->description->has_view = true;
    return true;
}
