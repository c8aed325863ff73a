#include "bsdf/branches/fresnel.h"

#include "base/memory.h"
#include "bsdf/core/class.h"
#include "bsdf/microfacet/fresnel.h"

AG_INLINE vfloat step_weight(const vrow *step, vfloat cosine, vmask behind, vmask active) {
    const vfloat eta = vselect(behind, step->xyz.z, step->xyz.x), extinction = step->xyz.y;
    const vmask conducts = active & (extinction > 0.0f);
    vfloat reflected = ag_fresnel_dielectric(cosine, ag_refracted_cosine(cosine, eta), eta);
    if (vany(conducts))
        reflected = vselect(conducts, ag_fresnel_conductor(cosine, eta, extinction), reflected);
    return vselect(((vuint)step->w & 1u) != 0u, reflected, 1.0f - reflected);
}

vfloat ag_fresnel_steps(const ag_lobe *lobe, const ag_materials *materials, vfloat cosine, vmask behind) {
    cosine = vclamp(cosine, 1e-9f, 1.0f);
    vfloat product = vfloat_of(1.0f);
    vmask active = ag_lobe_has(lobe, AG_LOBE_UNDER_FRESNEL);
    vrow step = lobe->last_step;
    for (;;) {
        product = vselect(active, product * step_weight(&step, cosine, behind, active), product);
        const vuint parent = (vuint)step.w >> 1;
        active &= parent != 0u;
        if (!vany(active))
            return product;
        step = AG_GATHER_ROW(materials->steps, eta, parent, active);
    }
}

/* Light that crosses is measured on the front, whichever way it travels, which keeps the weight reciprocal.
 * A sheet does not refract: its half vector is that of the mirrored pair. */
vfloat ag_fresnel_steps_between(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next,
                                bool delta) {
    const vmask transmits = next->z < 0.0f, refracts = transmits & ag_lobe_has(lobe, AG_LOBE_REFRACTS);
    const vvec3 front = v3_select(refracts & query->behind, *next, query->given);
    vfloat cosine = front.z;
    if (!delta) {
        const vvec3 other =
            v3_select(refracts, v3_scale(*next, query->eta), (vvec3){next->x, next->y, vabs(next->z)});
        const vvec3 half = v3_add(query->given, other);
        cosine = v3_dot(front, half) / v3_length(half);
    }
    return ag_fresnel_steps(lobe, query->materials, vabs(cosine), query->behind & ~transmits);
}

static bool refracts_somewhere(const ag_bsdf_node *node) {
    return node != NULL && ((ag_bsdf_class_of(node->kind)->flags & AG_LOBE_REFRACTS) ||
                            refracts_somewhere(node->children[0]) || refracts_somewhere(node->children[1]));
}

/* A white Torrance node over a Walter node with the same microfacets is a dielectric, which is sampled with
 * less noise: it chooses between the two after it has seen the microfacet. */
static bool spells_out_dielectric(const ag_material *material, const ag_bsdf_node *fresnel) {
    const ag_bsdf_node *over = fresnel->children[0], *under = fresnel->children[1];
    if (over == NULL || under == NULL || over->kind != AG_BSDF_TORRANCE || under->kind != AG_BSDF_WALTER)
        return false;
    const ag_rgb albedo = over->albedo.value;
    const bool white = albedo.r == 1.0f && albedo.g == 1.0f && albedo.b == 1.0f &&
                       over->albedo.texture == NULL && !material->uses_vertex_color;
    const bool same_microfacets = over->ndf == under->ndf && over->shadowing == under->shadowing &&
                                  over->roughness.texture == under->roughness.texture &&
                                  over->roughness.value.r == under->roughness.value.r &&
                                  over->roughness.value.g == under->roughness.value.g;
    return white && same_microfacets && fresnel->ior == material->inside.ior && !(fresnel->extinction > 0.0f);
}

/* Sets *index to where the weight's last step is kept, or to 0 if it has none. */
static bool store_step(ag_flattening *state, const ag_node_weight *weight, uint32_t *index) {
    ag_materials *materials = state->materials;
    *index = 0;
    if (!weight->under_fresnel)
        return true;
    if (!ag_reserve(&materials->steps, &materials->step_capacity, materials->step_count + 1,
                    sizeof *materials->steps))
        return ag_fail_out_of_memory(state->err, state->file);
    *index = (uint32_t)materials->step_count++;
    materials->steps[*index] = weight->last_step;
    return true;
}

/* Over a refracting node it is the boundary between two media. Otherwise it is a finish on both sides. */
static bool flatten(ag_flattening *state, const ag_bsdf_node *node, ag_node_weight weight) {
    const ag_material *material = state->material;
    if (spells_out_dielectric(material, node))
        return ag_add_lobe(
            state, weight,
            ag_make_lobe(state, AG_BSDF_DIELECTRIC, node->children[1], AG_USES_MICROFACETS, weight.factor));
    const float eta = ag_relative_ior(material, node->ior);
    const float extinction = ag_clamp(node->extinction / material->outside.ior, 0.0f, AG_MAX_ETA);
    const float eta_from_behind = extinction == 0.0f && refracts_somewhere(node) ? 1.0f / eta : eta;
    uint32_t parent;
    if (!store_step(state, &weight, &parent))
        return false;
    weight.under_fresnel = true;
    for (uint32_t child = 0; child < 2; child++) {
        weight.last_step = (ag_fresnel_step){eta, extinction, eta_from_behind, 2 * parent + (1 - child)};
        if (!ag_flatten(state, node->children[child], weight))
            return false;
    }
    return true;
}

const ag_bsdf_class ag_fresnel_class = {.flatten = flatten};
