/* A Lambertian base under a coat. Its lobe also serves for the light that a coated metal diffuses. */
#include "bsdf/coated/coated.h"
#include "bsdf/core/class.h"
#include "bsdf/lobes/lambert.h"

/* The series needs the bare albedo, so the lobe gets the node's weight only in read_inputs. */
static bool flatten(ag_flattening *state, const ag_bsdf_node *node, ag_node_weight weight) {
    const ag_coat_range range = ag_coat_range_of(node, NULL);
    const ag_lobe_record base = ag_make_lobe(state, AG_BSDF_COATED_DIFFUSE, node, AG_USES_ALBEDO, 1.0f);
    return ag_add_coated_group(state, node, weight, &range, &base, 1);
}

static void read_inputs(const ag_lobe_group *group) {
    const ag_coat_point coat = ag_read_coat(group, false);
    ag_lobe *base = group->lobes;
    const vrgb albedo = base->color, returning = ag_clamp_color(v3_scale(albedo, coat.ratio), 0.0f, 1.0f);
    const vrgb bounced = v3_mul(albedo, ag_geometric_sum(returning, coat.bounces));
    base->color = v3_select(group->lanes, v3_scale(bounced, coat.factor), base->color);
}

AG_INLINE vfloat passing(const ag_lobe *lobe, const ag_lobe_query *query, vfloat cosine, vmask active) {
    return ag_coat_curve_of(lobe, query, AG_COAT_DIFFUSE, ag_coat_column(cosine), active);
}

static void eval(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next, vmask active,
                 ag_lobe_value *out) {
    ag_lambert_eval(lobe, query, next, active, out);
    out->f = v3_all(out->f.x * passing(lobe, query, query->given.z, active) *
                    passing(lobe, query, next->z, active));
}

static vrgb estimate_albedo(const ag_lobe *lobe, const ag_lobe_query *query, vmask active) {
    return v3_all(passing(lobe, query, query->given.z, active) * lobe->parameters[AG_COAT_PARAMETER].z);
}

const ag_bsdf_class ag_coated_diffuse_class = {
    .flatten = flatten,
    .read_inputs = read_inputs,
    .flags = AG_LOBE_NON_DELTA | AG_LOBE_DIFFUSE,
    .eval = eval,
    .sample = ag_lambert_sample,
    .albedo = estimate_albedo,
};
