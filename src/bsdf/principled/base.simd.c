#include "bsdf/principled/base.h"

#include "bsdf/core/class.h"
#include "bsdf/lobes/lambert.h"
#include "bsdf/microfacet/microfacet.h"

/* A part that can scatter is never given a probability of 0. */
static const float MIN_ALBEDO = 1e-3f;

/* For a direction on the side that sees the relative index `eta`. */
static void respond(const ag_base *base, const ag_bearing *bearing, vfloat eta, vmask active,
                    ag_base_response *out) {
    const ag_albedo_tables *tables = base->layer.query.materials->albedos;
    const vfloat cosine = vabs(bearing->local.z);
    const ag_reflector_response mirror = ag_reflector_towards(&base->reflector, tables, cosine, active);
    vrgb specular = v3_zero();
    vfloat passes = vfloat_of(1.0f), clear = vfloat_of(0.0f);
    if (vany(base->has_gloss)) {
        const ag_gloss_response gloss = ag_gloss_towards(&base->gloss, &base->reflector, tables, bearing,
                                                         mirror, active & base->has_gloss);
        out->gloss = v3_scale(gloss.scale, base->gloss_weight);
        specular = v3_keep(base->has_gloss, v3_scale(gloss.albedo, base->gloss_weight));
        passes = vat_least(1.0f - vkeep(base->has_gloss, v3_max(gloss.albedo)), 0.0f);
    }
    if (vany(base->has_metal)) {
        const vrgb scale = ag_multiple_scattering(base->metal_bounces, mirror.albedo);
        const vfloat typical = ag_typical_cosine(base->reflector.lobe.roughness.x, cosine);
        const vrgb albedo = v3_scale(ag_fresnel_f82(typical, base->reflectance, base->edge), mirror.albedo);
        out->metal = v3_scale(scale, base->metal_weight);
        specular = v3_add(specular, v3_keep(base->has_metal, v3_mul(out->metal, albedo)));
    }
    const vfloat reaches = vat_least(passes, AG_LEAST_PASSING) * v3_mean(base->color);
    out->clear = v3_zero();
    if (vany(base->has_sheet)) {
        const vrgb bounces = ag_later_bounces(base->reflectance, base->reflector.mean_albedo);
        const vrgb scale = v3_mul(base->reflectance, ag_multiple_scattering(bounces, mirror.albedo));
        out->clear = v3_keep(base->has_sheet, v3_scale(scale, base->clear_weight * passes));
        clear = vkeep(base->has_sheet, base->clear_weight * reaches);
    }
    if (vany(base->has_glass)) {
        const vrgb scale = ag_glass_scale(&base->glass, tables, cosine, eta, active & base->has_glass);
        out->clear = v3_select(base->has_glass, v3_scale(scale, base->clear_weight), out->clear);
        clear =
            vselect(base->has_glass, base->clear_weight * vat_least(v3_mean(base->glass.color), 0.1f), clear);
    }
    out->diffuse = v3_scale(base->color, base->diffuse_weight * passes);
    out->specular_albedo = specular;

    const vfloat diffuse = base->diffuse_weight * reaches;
    const vfloat reflected =
        vkeep(base->has_metal | base->has_gloss, vat_least(v3_mean(specular), MIN_ALBEDO));
    const vfloat total = diffuse + reflected + clear, per_total = vkeep(total > 1e-30f, 1.0f / total);
    out->pmfs[AG_BASE_DIFFUSE] = diffuse * per_total;
    out->pmfs[AG_BASE_SPECULAR] = reflected * per_total;
    out->pmfs[AG_BASE_CLEAR] = clear * per_total;
}

AG_INLINE vmask rough_glass(const ag_base *base) {
    return vany(base->has_glass) ? ag_lobe_has(&base->glass.lobe, AG_LOBE_NON_DELTA) : base->has_glass;
}

AG_INLINE vuint flags_of(const ag_base *base) {
    const vmask diffuse = base->diffuse_weight * v3_max(base->color) > 0.0f,
                reflects = base->has_metal | base->has_gloss,
                rough = ag_lobe_has(&base->reflector.lobe, AG_LOBE_NON_DELTA);
    const vmask transmits = (base->has_sheet & rough) | rough_glass(base),
                glossy = (reflects & rough) | transmits;
    return (vuint)(((diffuse | reflects | base->has_sheet | base->has_glass) & AG_LOBE_PRESENT) |
                   ((diffuse | glossy) & AG_LOBE_NON_DELTA) | (transmits & AG_LOBE_TRANSMISSION) |
                   ((base->has_sheet | base->has_glass) & AG_LAYER_CLEAR) | (glossy & AG_LAYER_GLOSSY));
}

void ag_prepare_base(ag_base *base, vfloat eta) {
    ag_layer *layer = &base->layer;
    layer->query.eta = vselect(layer->query.behind, 1.0f / eta, eta);
    respond(base, &layer->bearing, layer->query.eta, layer->given.valid, &base->at_given);
    layer->flags = flags_of(base);
    layer->pmf = vkeep(layer->given.valid, vfloat_of(1.0f));
    const vrgb body = v3_scale(base->reflectance, base->clear_weight);
    layer->albedo = v3_keep(layer->given.valid,
                            v3_add(v3_add(base->at_given.diffuse, base->at_given.specular_albedo), body));
    layer->passes = v3_zero();
}

/* All that multiplies D G / (4 cos cos), where the microfacet and the viewer have this cosine. */
AG_INLINE vrgb specular_weight(const ag_base *base, const ag_base_response *viewer, vfloat cosine) {
    vrgb weight = v3_zero();
    if (vany(base->has_gloss))
        weight = v3_keep(base->has_gloss, v3_mul(ag_gloss_fresnel(&base->gloss, cosine), viewer->gloss));
    if (vany(base->has_metal))
        weight = v3_add(
            weight, v3_keep(base->has_metal,
                            v3_mul(ag_fresnel_f82(cosine, base->reflectance, base->edge), viewer->metal)));
    return weight;
}

AG_INLINE void add_part(ag_lobe_value *sum, const ag_lobe_value *part, vrgb weight, vfloat pmf,
                        vfloat reverse_pmf, vmask active) {
    sum->f = v3_add(sum->f, v3_keep(active, v3_mul(weight, part->f)));
    sum->pdf_w += vkeep(active, pmf * part->pdf_w);
    sum->reverse_pdf_w += vkeep(active, reverse_pmf * part->reverse_pdf_w);
}

AG_INLINE vfloat eta_from(const ag_lobe_query *query, const vvec3 *next) {
    return vselect(next->z < 0.0f, 1.0f / query->eta, query->eta);
}

/* A sheet transmits the mirror image of the reflection, as KHR_materials_transmission has it. */
static void eval(const ag_layer *layer, const ag_bearing *bearing, vmask active, ag_layer_value *out) {
    const vvec3 *next = &bearing->local;
    const ag_base *base = (const ag_base *)layer;
    const ag_lobe_query *query = &layer->query;
    const ag_base_response *forward = &base->at_given, *backward = forward;
    ag_base_response at_next;
    active &= layer->given.valid;
    if (ag_looks_from_next(query)) {
        respond(base, bearing, eta_from(query, next), active, &at_next);
        backward = &at_next;
    }
    const ag_base_response *viewer = query->transport == AG_TRANSPORT_RADIANCE ? forward : backward;
    ag_lobe_value sum = {v3_zero(), vfloat_of(0.0f), vfloat_of(0.0f)}, part;
    ag_lambert_eval(NULL, query, next, active, &part);
    add_part(&sum, &part, v3_scale(viewer->diffuse, ag_bump_shadowing(layer, next)),
             forward->pmfs[AG_BASE_DIFFUSE], backward->pmfs[AG_BASE_DIFFUSE], active);

    const vmask crosses = next->z < 0.0f;
    const vmask mirrored = active & ag_lobe_has(&base->reflector.lobe, AG_LOBE_NON_DELTA) &
                           vselect_int(crosses, base->has_sheet, base->has_metal | base->has_gloss);
    if (vany(mirrored)) {
        const vfloat cosine = ag_microfacet_eval_reflection(
            &base->reflector.lobe, query, &(vvec3){next->x, next->y, vabs(next->z)}, mirrored, &part);
        const vrgb reflected =
            specular_weight(base, viewer, ag_fresnel_cosine(&layer->bearing, bearing, cosine));
        add_part(&sum, &part, v3_select(crosses, viewer->clear, reflected),
                 vselect(crosses, forward->pmfs[AG_BASE_CLEAR], forward->pmfs[AG_BASE_SPECULAR]),
                 vselect(crosses, backward->pmfs[AG_BASE_CLEAR], backward->pmfs[AG_BASE_SPECULAR]), mirrored);
    }
    const vmask frosted = active & rough_glass(base);
    if (vany(frosted)) {
        ag_dielectric_class.eval(&base->glass.lobe, query, next, frosted, &part);
        add_part(&sum, &part, v3_mul(viewer->clear, ag_glass_tint(&base->glass, query, next)),
                 forward->pmfs[AG_BASE_CLEAR], backward->pmfs[AG_BASE_CLEAR], frosted);
    }
    *out = (ag_layer_value){sum, v3_zero(), vfloat_of(1.0f)};
}

AG_INLINE void take_sample(ag_lobe_sample *into, const ag_lobe_sample *sample, vmask lanes) {
    into->next = v3_select(lanes, sample->next, into->next);
    into->valid |= lanes & sample->valid;
    into->delta |= lanes & sample->delta;
}

static void sample(const ag_layer *layer, const vvec3 *u, vmask active, ag_layer_sample *out) {
    const ag_base *base = (const ag_base *)layer;
    const ag_lobe_query *query = &layer->query;
    vvec3 numbers = *u;
    const vfloat *pmfs = base->at_given.pmfs;
    active &=
        pmfs[AG_BASE_DIFFUSE] + pmfs[AG_BASE_SPECULAR] + pmfs[AG_BASE_CLEAR] > 0.0f; /* It may be black. */
    const vuint chosen = ag_choose_lobe(pmfs, AG_BASE_PART_COUNT, &numbers.x);
    const vmask none = vmask_of(false), clear = active & (chosen == (uint32_t)AG_BASE_CLEAR);
    const vmask diffuse = active & (chosen == (uint32_t)AG_BASE_DIFFUSE), glass = clear & base->has_glass,
                mirrored = active & ~diffuse & ~glass;
    ag_lobe_sample all = {v3_zero(), none, none, v3_zero()}, part;
    if (vany(diffuse)) {
        ag_lambert_sample(NULL, query, &numbers, diffuse, &part);
        take_sample(&all, &part, diffuse);
    }
    if (vany(mirrored)) {
        ag_microfacet_sample_reflection(&base->reflector.lobe, query, &numbers, mirrored, &part);
        part.next.z = vmul_sign(part.next.z, (vfloat)clear);
        take_sample(&all, &part, mirrored);
    }
    if (vany(glass)) {
        ag_dielectric_class.sample(&base->glass.lobe, query, &numbers, glass, &part);
        take_sample(&all, &part, glass);
    }
    *out = (ag_layer_sample){all, glass & (all.next.z < 0.0f), chosen};
}

static vrgb weigh_delta(const ag_layer *layer, const ag_layer_sample *sample, const ag_bearing *next,
                        vmask active) {
    const ag_base *base = (const ag_base *)layer;
    const ag_base_response *viewer = &base->at_given;
    ag_base_response at_next;
    if (layer->query.transport == AG_TRANSPORT_IMPORTANCE) {
        respond(base, next, eta_from(&layer->query, &next->local), active, &at_next);
        viewer = &at_next;
    }
    const vmask clear = sample->part == (uint32_t)AG_BASE_CLEAR, glass = active & clear & base->has_glass;
    const vfloat cosine = ag_fresnel_cosine(&layer->bearing, next, layer->query.given.z),
                 *pmfs = base->at_given.pmfs;
    vrgb weight = v3_select(clear, viewer->clear, specular_weight(base, viewer, cosine));
    if (vany(glass))
        weight = v3_select(glass, v3_mul(weight, ag_glass_tint(&base->glass, &layer->query, &next->local)),
                           weight);
    return v3_scale(weight, 1.0f / vselect(clear, pmfs[AG_BASE_CLEAR], pmfs[AG_BASE_SPECULAR]));
}

const ag_layer_class ag_base_class = {eval, sample, weigh_delta};
