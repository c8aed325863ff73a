#include "bsdf/principled/coat.h"

#include "base/simd/lane_math.h"
#include "bsdf/microfacet/microfacet.h"

typedef struct response {
    vfloat scale, albedo, pmf;
    vrgb passes;
} response;

/* The tint is what is left head on; a slanting path through the coat is longer. */
static response respond(const ag_coat *coat, const ag_bearing *bearing, vmask active) {
    const ag_albedo_tables *tables = coat->layer.query.materials->albedos;
    const ag_reflector_response mirror =
        ag_reflector_towards(&coat->reflector, tables, vabs(bearing->local.z), active);
    const vmask reflects = active & (coat->gloss.head_on > 0.0f);
    const ag_gloss_response gloss =
        ag_gloss_towards(&coat->gloss, &coat->reflector, tables, bearing, mirror, reflects);
    const vfloat albedo = vkeep(reflects, coat->weight * gloss.albedo.x);
    vrgb passes = v3_all(vat_least(1.0f - albedo, 0.0f));
    if (vany(active & coat->is_tinted)) {
        const vfloat length = 1.0f / ag_refracted_cosine(ag_mirror_cosine(bearing), coat->gloss.eta);
        const vrgb left = {vpow(coat->tint.x, length), vpow(coat->tint.y, length),
                           vpow(coat->tint.z, length)};
        passes = v3_select(active & coat->is_tinted, v3_mul(passes, v3_lerp(v3_one(), left, coat->weight)),
                           passes);
    }
    return (response){vkeep(reflects, coat->weight * gloss.scale.x), albedo,
                      vkeep(reflects, ag_cover_pmf(albedo, coat->below)), passes};
}

void ag_coat_at(ag_coat *coat, const ag_lobe_group *inputs, vfloat weight, vfloat outer_ior, vfloat below) {
    ag_layer *layer = &coat->layer;
    const vfloat roughness = ag_read_fraction(inputs, AG_PRINCIPLED_COAT_ROUGHNESS);
    coat->weight = weight;
    coat->below = below;
    coat->tint = ag_clamp_color(ag_read_input(inputs, AG_PRINCIPLED_COAT_TINT), 0.0f, 1.0f);
    coat->is_tinted = v3_max(v3_sub(v3_one(), coat->tint)) > 0.0f;
    ag_set_reflector(&coat->reflector, inputs->materials->albedos,
                     (vvec2){vsquare(roughness), vsquare(roughness)}, roughness, layer->lanes);
    ag_set_gloss(&coat->gloss, &coat->reflector,
                 ag_coat_eta(ag_read_input(inputs, AG_PRINCIPLED_COAT_IOR).x, outer_ior), v3_one());
    const vmask rough = ag_lobe_has(&coat->reflector.lobe, AG_LOBE_NON_DELTA);
    layer->flags = (vuint)(layer->lanes & (coat->gloss.head_on > 0.0f) &
                           (AG_LOBE_PRESENT | (rough & (AG_LOBE_NON_DELTA | AG_LAYER_GLOSSY))));
    const response seen = respond(coat, &layer->bearing, layer->given.valid);
    coat->scale = seen.scale;
    layer->pmf = seen.pmf;
    layer->albedo = v3_all(seen.albedo);
    layer->passes = seen.passes;
}

static void eval(const ag_layer *layer, const ag_bearing *next, vmask active, ag_layer_value *out) {
    const ag_coat *coat = (const ag_coat *)layer;
    const response at_given = {.scale = coat->scale, .passes = layer->passes};
    const response at_next = ag_looks_from_next(&layer->query) ? respond(coat, next, active) : at_given;
    const response *viewer = layer->query.transport == AG_TRANSPORT_RADIANCE ? &at_given : &at_next;
    *out = (ag_layer_value){.passes = viewer->passes, .reverse_pmf = at_next.pmf};
    active &=
        layer->given.valid & (next->local.z > 0.0f) & ag_lobe_has(&coat->reflector.lobe, AG_LOBE_NON_DELTA);
    if (!vany(active))
        return;
    const vfloat cosine =
        ag_microfacet_eval_reflection(&coat->reflector.lobe, &layer->query, &next->local, active, &out->own);
    const vrgb fresnel = ag_gloss_fresnel(&coat->gloss, ag_fresnel_cosine(&layer->bearing, next, cosine));
    out->own.f = v3_all(vkeep(active, out->own.f.x * viewer->scale * fresnel.x));
}

static void sample(const ag_layer *layer, const vvec3 *u, vmask active, ag_layer_sample *out) {
    const ag_coat *coat = (const ag_coat *)layer;
    ag_microfacet_sample_reflection(&coat->reflector.lobe, &layer->query, u, active, &out->lobe);
    out->refracts = vmask_of(false);
}

/* A delta has no multiple scattering. */
static vrgb weigh_delta(const ag_layer *layer, const ag_layer_sample *sample, const ag_bearing *next,
                        vmask active) {
    (void)sample, (void)active;
    const ag_coat *coat = (const ag_coat *)layer;
    return v3_scale(
        ag_gloss_fresnel(&coat->gloss, ag_fresnel_cosine(&layer->bearing, next, layer->query.given.z)),
        coat->weight);
}

const ag_layer_class ag_coat_class = {eval, sample, weigh_delta};
