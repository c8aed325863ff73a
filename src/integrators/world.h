/* One frame of a scene, built for rendering. Read-only once built, so threads may share it. */
#ifndef AG_INTEGRATORS_WORLD_H
#define AG_INTEGRATORS_WORLD_H

#include "bsdf/materials.h"
#include "geometry/geometry.h"
#include "lights/light_set.h"

typedef struct ag_world {
    const ag_description *description; /* The geometry's, which may have more materials than the file's. */
    ag_geometry *geometry;
    ag_materials *materials;
    ag_lights *lights;
    bool absorbs;     /* Some medium does. */
    bool has_borders; /* It is a scene of borders.h, and `border` is the point found there. */
    ag_vec3 border;
    bool shows_radiance; /* Some material is unlit, or shows the environment. */
} ag_world;

/* The description must outlive the world. On failure nothing is left to free. */
bool ag_world_build(ag_world *world, const ag_description *description, uint32_t threads,
                    const ag_notes *notes, ag_error *err);
void ag_world_free(ag_world *world); /* Accepts {0}. */

/* The name of the light or of the emitting instance with this number. */
const char *ag_world_light_name(const ag_world *world, uint32_t light);

#endif
