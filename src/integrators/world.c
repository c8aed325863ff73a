#include "integrators/world.h"

#include "integrators/borders.h"
#include "integrators/integrator.h"

bool ag_world_build(ag_world *world, const ag_description *description, uint32_t threads,
                    const ag_notes *notes, ag_error *err) {
    *world = (ag_world){.description = description};
    for (uint32_t i = 0; i < description->material_count; i++) {
        const ag_material *material = &description->materials[i];
        world->absorbs |=
            ag_rgb_max(ag_rgb_add(material->inside.absorption, material->outside.absorption)) > 0.0f;
        world->shows_radiance |= material->shows_environment || material->unlit;
    }
    world->has_borders = ag_find_border(description, &world->border);
    world->geometry = ag_geometry_build(description, threads, notes, err);
    if (world->geometry) {
        world->description = ag_geometry_description(world->geometry);
        world->materials = ag_materials_build(world->description, notes, err);
    }
    if (world->materials && (ag_kernels_choose(0)->check_media(world->geometry, notes) ||
                             ag_fail_out_of_memory(err, description->file))) {
        uint32_t count = 0;
        const ag_emitter *emitters = ag_geometry_emitters(world->geometry, &count);
        world->lights =
            ag_lights_build(world->description, emitters, count, ag_geometry_bounds(world->geometry), err);
    }
    if (!world->lights)
        ag_world_free(world);
    return world->lights != NULL;
}

void ag_world_free(ag_world *world) {
    ag_lights_free(world->lights);
    ag_materials_free(world->materials);
    ag_geometry_free(world->geometry);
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
