#include "integrators/world.h"

#include "integrators/borders.h"
#include "integrators/integrator.h"
#include "scene/opacity.h"

/* Tracing each segment again is slow, so that is done only where it matters. False when memory runs out. */
static bool settle_media(ag_world *world, const ag_description *description, const ag_notes *notes) {
    ag_check_media_function *check = ag_kernels_choose(0)->check_media;
    bool is_immersed = false;
    if (!description->keeps_media)
        return check(world->geometry, notes, &is_immersed);
    const bool has_borders = ag_has_borders(description->materials, description->material_count);
    if (!has_borders && world->absorbs && !check(world->geometry, NULL, &is_immersed))
        return false;
    world->has_borders = (has_borders || is_immersed) && ag_find_border(description, &world->border);
    return true;
}

bool ag_world_build(ag_world *world, const ag_description *description, uint32_t threads,
                    const ag_notes *notes, ag_error *err) {
    *world = (ag_world){.description = description};
    for (uint32_t i = 0; i < description->material_count; i++) {
        const ag_material *material = &description->materials[i];
        world->absorbs |=
            ag_rgb_max(ag_rgb_add(material->inside.absorption, material->outside.absorption)) > 0.0f;
        world->shows_radiance |= material->shows_environment || material->unlit;
    }
    world->geometry = ag_geometry_build(description, threads, notes, err);
    if (world->geometry) {
        world->description = ag_geometry_description(world->geometry);
        world->materials = ag_materials_build(world->description, notes, err);
    }
    if (world->materials &&
        (settle_media(world, description, notes) || ag_fail_out_of_memory(err, description->file))) {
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
