/* What a kind of light implements, and helpers for doing so. */
#ifndef AG_LIGHTS_LIGHT_CLASS_H
#define AG_LIGHTS_LIGHT_CLASS_H

#include "base/simd/warp.h"
#include "lights/lights.h"
#include "lights/source_builder.h"

typedef struct ag_segment { /* From a reference point to a point on a source. */
    vvec3 direction;
    vfloat distance;
    vvec3 normal; /* This and uv are at the source. */
    vvec2 uv;
} ag_segment;

/* `index` counts within lights->kinds[kind].records. A kind leaves the sampler's pmf out of its densities,
 * does not fill `light`, `unshadowed` or `source`, and may leave anything in inactive lanes:
 * set/dispatch.simd.c finishes the result.
 *
 * Define the class in a *.simd.c file, so that each instruction set has its own, and store no pointer to it.
 * Only the portable copy prepares, so all widths read the same records. */
typedef struct ag_light_class {
    /* Calls ag_add_source, for its own kind or for others. False if memory runs out. */
    bool (*prepare)(ag_source_builder *builder, const ag_light *light);
    bool (*prepare_emitters)(ag_source_builder *builder); /* In its place, for a kind of emitter. */

    /* The three ways of lights.h. Every kind that has sources of its own needs them. */
    void (*sample)(const ag_lights *lights, vuint index, const ag_light_sample_context *context, vvec2 u,
                   vmask active, ag_light_sample *out);
    void (*eval)(const ag_lights *lights, vuint index, const ag_light_sample_context *context,
                 const ag_segment *segment, vmask active, ag_light_eval *out);
    void (*emit)(const ag_lights *lights, vuint index, vvec2 u_position, vvec2 u_direction, vmask active,
                 ag_light_ray *out);

    /* Optional, as ag_lights_steer. Only a kind that has it fills in heading_pdf_w. */
    void (*steer)(const ag_lights *lights, vuint index, const vvec3 *heading, vmask active,
                  ag_light_ray *ray);

    /* The lanes whose ray along segment->direction meets the source. Every distant kind needs it. A local
     * kind needs it if a bound is intersectable, and fills in the rest of the segment. */
    vmask (*intersect)(const ag_lights *lights, uint32_t index, const ag_light_sample_context *context,
                       ag_segment *segment);
    /* For distant kinds: about the irradiance that is worth a light sample; 0 only where there is none. */
    vfloat (*importance)(const ag_lights *lights, uint32_t index, const ag_light_sample_context *context);
    /* Optional: a distant kind's part of ag_lights_environment. */
    vrgb (*background)(const ag_lights *lights, uint32_t index, const vvec3 *direction, vmask active);
} ag_light_class;

/* Removes from *left the lanes that share the key of its first lane, and returns them. For work that can
 * serve only one texture or table at a time. */
AG_INLINE vmask ag_take_alike(vuint keys, vmask *left, uint32_t *key) {
    *key = keys[vfirst(*left)];
    const vmask alike = *left & (keys == *key);
    *left &= ~alike;
    return alike;
}

/* `steer` for a surface that emits on its front. */
static inline void ag_steer_from_surface(const ag_lights *lights, vuint index, const vvec3 *heading,
                                         vmask active, ag_light_ray *ray) {
    (void)lights, (void)index;
    ray->heading = v3_select(active, *heading, ray->heading);
    ray->valid = (ray->valid & ~active) | (active & (v3_dot(ray->normal, *heading) > 0.0f));
}

#endif
