#include "integrators/world.h"

bool ag_world_build(ag_world *world, const ag_description *description, uint32_t threads,
                    const ag_notes *notes, ag_error *err) {
    *world = (ag_world){.description = description};
    for (uint32_t i = 0; i < description->material_count; i++) {
        const ag_material *material = &description->materials[i];
        world->absorbs |=
            ag_rgb_max(ag_rgb_add(material->inside.absorption, material->outside.absorption)) > 0.0f;
        world->shows_environment |= material->shows_environment;
    }
    world->materials = ag_materials_build(description, notes, err);
    if (world->materials)
        world->geometry = ag_geometry_build(description, threads, err);
    if (world->geometry) {
        uint32_t count = 0;
        const ag_emitter *emitters = ag_geometry_emitters(world->geometry, &count);
        world->lights =
            ag_lights_build(description, emitters, count, ag_geometry_bounds(world->geometry), err);
    }
    if (!world->lights)
        ag_world_free(world);
    return world->lights != NULL;
}

void ag_world_free(ag_world *world) {
    ag_lights_free(world->lights);
    ag_geometry_free(world->geometry);
    ag_materials_free(world->materials);
    *world = (ag_world){0};
}

const char *ag_world_light_name(const ag_world *world, uint32_t light) {
    const ag_description *description = world->description;
    if (light < description->light_count)
        return description->lights[light].name;
    uint32_t count = 0;
    const ag_emitter *emitters = ag_geometry_emitters(world->geometry, &count);
    return description->instances[emitters[light - description->light_count].instance].name;
}
