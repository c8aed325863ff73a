/* Sampling a source: for a reference point, by the light that it might get; or to emit a ray, by power. */
#ifndef AG_LIGHTS_SELECTION_LIGHT_SAMPLER_H
#define AG_LIGHTS_SELECTION_LIGHT_SAMPLER_H

#include "lights/selection/tree_walk.h"

typedef struct ag_light_sampler {
    ag_light_tree tree;  /* Over the local sources. */
    uint32_t *power_cdf; /* A distribution_1d over all sources; NULL if none emits rays. */
    uint32_t power_guide_bits;
} ag_light_sampler;

/* Sets lights->sampler and the emission_pmf of each source. False if memory runs out. */
bool ag_light_sampler_build(ag_lights *lights, const ag_source_bound *bounds);
void ag_light_sampler_free(ag_light_sampler *sampler); /* Accepts NULL. */

/* Samples with u, and leaves a number that is still stratified with whatever u was. `u_extra` replaces the
 * low bits that sampling uses up. */
ag_sampled_source ag_light_sampler_sample(const ag_lights *lights, const ag_light_sample_context *context,
                                          vfloat u, vfloat u_extra, vmask active);

/* What the pmfs at one reference point share. Finding it takes a pass over all distant sources, and one ray
 * can meet them all, so it is found once. Start with is_weighed false. */
typedef struct ag_light_groups {
    bool is_weighed;
    ag_tree_weights root;
    vfloat per_weight, per_group;
} ag_light_groups;

vfloat ag_light_sampler_pmf(const ag_lights *lights, const ag_light_sample_context *context,
                            ag_light_groups *groups, vuint source, vmask active);

ag_sampled_source ag_light_sampler_sample_by_power(const ag_lights *lights, vfloat u, vfloat u_extra,
                                                   vmask active);

#endif
