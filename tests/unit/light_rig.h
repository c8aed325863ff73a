/* Lights with no scene around them, for the tests of src/lights. Nothing in a rig casts a shadow. */
#ifndef AG_TESTS_LIGHT_RIG_H
#define AG_TESTS_LIGHT_RIG_H

#include "image/texture/texture.h"
#include "lights/lights.h"

enum { RIG_WHITE, RIG_BRIGHT, RIG_TEXTURED, RIG_BLACK, RIG_MATERIALS }; /* Radiance 1, 20, a ramp, and 0. */

typedef struct light_rig {
    ag_description description;
    ag_material materials[RIG_MATERIALS];
    ag_input emissions[RIG_MATERIALS];
    ag_emitter *emitters;
    uint32_t emitter_count;
    ag_texture *textures[4];
    size_t light_capacity, emitter_capacity, texture_count;
    ag_lights *lights; /* Once built. */
} light_rig;

light_rig *rig_new(void);
void rig_free(light_rig *rig);

/* The texture belongs to the rig. Texel (x, y, layer) is grey. */
const ag_texture *rig_texture(light_rig *rig, uint32_t width, uint32_t height, uint32_t layers,
                              float (*texel)(uint32_t x, uint32_t y, uint32_t layer));

void rig_add_light(light_rig *rig, ag_light light);
void rig_add_face(light_rig *rig, ag_emitter_shape shape, uint32_t material, ag_vec3 a, ag_vec3 b, ag_vec3 c);
void rig_add_ellipsoid(light_rig *rig, uint32_t material, ag_transform to_world);

/* The scene's bounds are the cube from -RIG_HALF_SIDE to RIG_HALF_SIDE. `scale` first multiplies those and
 * all other lengths, keeping every radiance as it is. Returns the rig. */
#define RIG_HALF_SIDE 3.0f
light_rig *rig_build(light_rig *rig, float scale);

/* The same in all lanes. */
ag_light_sample_context rig_context(ag_vec3 position, ag_vec3 normal, bool both_sides);

/* Visits every light that the rays meet, emitters included. */
void rig_visit(const light_rig *rig, const ag_light_sample_context *context, const vvec3 *direction,
               vmask active, ag_light_visitor *visit, void *user);

typedef struct running_mean {
    double count, sum, sum_of_squares;
} running_mean;

void add_lanes(running_mean *mean, vfloat values);
double mean_of(running_mean mean);
double variance_of(running_mean mean); /* Of one value. */

/* One-sample estimates of the irradiance, as the mean of the channels. */
vfloat rig_irradiance(const light_rig *rig, const ag_light_sample_context *context, const vvec3 *u);

#endif
