/* The three ways in which a path gets its first segment, from a light to a reference point: the point samples
 * the light, a ray from the point meets the light, or the light emits a ray that meets the point. Each
 * describes the segment by the same ag_light_eval, so that MIS can weigh them against each other.
 *
 * Directions are unit length, and lead from the reference point to the light. Inactive lanes give zeros. */
#ifndef AG_LIGHTS_LIGHTS_H
#define AG_LIGHTS_LIGHTS_H

#include "lights/light_set.h"
#include "scene/surface.h"

typedef struct ag_light_sample_context { /* The reference point. */
    vvec3 position;
    vvec3 normal;     /* The true normal, on the side where light is wanted. */
    vmask both_sides; /* Light from behind is wanted too. */
} ag_light_sample_context;

/* For a light that no ray can meet (a point, or a single direction), the delta is left out of all three
 * numbers: `radiance` is the irradiance on a surface that faces the light, and `pdf_w` a probability. */
typedef struct ag_light_eval {
    vuint light;
    vrgb radiance;        /* Arriving at the reference point, if nothing is in the way. */
    vfloat pdf_w;         /* With which ag_lights_sample gives this segment, the choice of light included. */
    vfloat emission_pdf;  /* The same for ag_lights_emit, per solid angle and per area across the segment. */
    vfloat heading_pdf_w; /* For a local light: that of the heading alone, or 0 if it cannot be steered. */
    vmask hittable;       /* A ray from the reference point can meet it. */
    vmask unshadowed;     /* Nothing is ever in the way. Such a light emits no rays: emission_pdf is 0. */
} ag_light_eval;

typedef struct ag_light_sample {
    vmask valid; /* Promises eval.pdf_w > 0 and finite numbers. */
    vvec3 direction;
    vfloat distance; /* INFINITY for a light beyond the scene. */
    vvec3 end;       /* Where a shadow ray of finite length stops: clear of the light's own surface. */
    ag_light_eval eval;
} ag_light_sample;

typedef struct ag_light_ray {
    vmask valid;
    vuint light;
    vvec3 origin;  /* Clear of the light's own surface; outside the bounds for a light beyond the scene. */
    vvec3 heading; /* Away from the light. */
    vvec3 normal;  /* This, uv and source describe the point on the light, for ag_lights_eval_emitted. */
    vvec2 uv;      /* For a light beyond the scene, the numbers that placed the origin. */
    vuint source;
} ag_light_ray;

/* In each u, x and y are stratified together, z is independent of them, and all lie in [0, 1). */
void ag_lights_sample(const ag_lights *lights, const ag_light_sample_context *context, const vvec3 *u,
                      vmask active, ag_light_sample *out);

/* A ray from the reference point has hit an emitter, on either side. With no context it came from the camera
 * or from a delta lobe, and only `light` and `radiance` are filled. */
void ag_lights_eval_hit(const ag_lights *lights, const ag_light_sample_context *context,
                        const vvec3 *direction, const ag_surface *hit, vmask active, ag_light_eval *out);

typedef struct ag_light_probe {
    const ag_light_sample_context *context; /* Where the ray starts. */
    vvec3 direction;
    vfloat distance;   /* To the first surface; INFINITY if there is none. */
    vmask from_camera; /* The camera sees only lights beyond the scene, and none through a surface. */
} ag_light_probe;

/* `distance` is to the light, or INFINITY. */
typedef void ag_light_visitor(void *user, const ag_light_eval *eval, vfloat distance, vmask met);

/* Visits, in a fixed order, the lights that are no surface and that a ray meets: the environment, suns
 * with a size, and point lights with a radius. */
void ag_lights_visit_met(const ag_lights *lights, const ag_light_probe *probe, vmask active,
                         ag_light_visitor *visit, void *user);

void ag_lights_emit(const ag_lights *lights, const vvec3 *u_position, vvec2 u_direction, vmask active,
                    ag_light_ray *out);
/* Gives emitted rays another heading from the same point, where their light allows it. */
void ag_lights_steer(const ag_lights *lights, const vvec3 *heading, vmask active, ag_light_ray *ray);
/* The emitted ray has reached the point. It carries eval.radiance / eval.emission_pdf. */
void ag_lights_eval_emitted(const ag_lights *lights, const ag_light_ray *ray,
                            const ag_light_sample_context *context, vmask active, ag_light_eval *out);

/* The lanes whose light lies beyond the scene. No emitter does. */
vmask ag_lights_are_distant(const ag_lights *lights, vuint light, vmask active);

/* The rays of such lights start on this box, which is never empty and is clear of every surface. They are
 * spread evenly over its outline, so their emission_pdf is divided by that area. */
ag_box ag_lights_bounds(const ag_lights *lights);
vfloat ag_lights_outline_area(const ag_lights *lights, const vvec3 *direction);
vvec3 ag_lights_distant_origin(const ag_lights *lights, const vvec3 *direction, vvec2 u);

/* The radiance of the environment lights alone, for materials that show them. */
vrgb ag_lights_environment(const ag_lights *lights, const vvec3 *direction, vmask active);

#endif
