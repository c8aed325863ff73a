/* Radiance that a surface shows without being a light: an unlit colour, or the environment. */
#ifndef AG_INTEGRATORS_SHOWN_H
#define AG_INTEGRATORS_SHOWN_H

#include "integrators/world.h"
#include "lights/lights.h"
#include "scene/paint.h"

/* Black for other materials. */
static inline vrgb ag_shown_radiance(const ag_world *world, const ag_surface *surface,
                                     const vvec3 *shading_normal, vmask active) {
    const ag_material *materials = world->description->materials;
    vmask unlit = {0}, mirroring = {0};
    AG_FOR_EACH_LANE (lane, active) {
        unlit[lane] = materials[surface->material[lane]].unlit ? -1 : 0;
        mirroring[lane] = materials[surface->material[lane]].shows_environment ? -1 : 0;
    }
    const vrgb color = ag_unlit_color_at(materials, surface, unlit);
    return vany(mirroring)
               ? v3_select(mirroring, ag_lights_environment(world->lights, shading_normal, mirroring), color)
               : color;
}

#endif
