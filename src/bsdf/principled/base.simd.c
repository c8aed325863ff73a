#include "bsdf/principled/base.h"

#include "bsdf/lobes/lambert.h"
#include "bsdf/microfacet/microfacet.h"

/* A part that can scatter is never given a probability of 0. */
static const float MIN_ALBEDO = 1e-3f;

/* Returns the anisotropy, and turns the tangent to its direction. */
static vfloat read_anisotropy(const ag_lobe_group *inputs, vuint parts, vframe *axes) {
    vfloat anisotropy = ag_read_input(inputs, AG_PRINCIPLED_ANISOTROPY).x;
    vvec2 turn =
        vcos_sin_turns(vclamp(ag_read_input(inputs, AG_PRINCIPLED_ANISOTROPY_ROTATION).x, -1e6f, 1e6f));
    const vmask mapped = ag_has_part(parts, AG_HAS_ANISOTROPY_MAP),
                turned = ag_has_part(parts, AG_HAS_ANISOTROPY);
    if (vany(mapped)) {
        const vrgb texel = ag_read_texture(inputs, AG_PRINCIPLED_ANISOTROPY_MAP, mapped);
        const vfloat x = 2.0f * texel.x - 1.0f, y = 2.0f * texel.y - 1.0f, length = vsqrt(x * x + y * y);
        turn =
            v2_select(mapped & (length > 1e-6f) & vis_finite(length),
                      (vvec2){(turn.x * x - turn.y * y) / length, (turn.x * y + turn.y * x) / length}, turn);
        anisotropy = vselect(mapped, anisotropy * texel.z, anisotropy);
    }
    const vvec3 x = axes->x, y = axes->y;
    axes->x = v3_select(turned, v3_add_scaled(v3_scale(x, turn.x), y, turn.y), x);
    axes->y = v3_select(turned, v3_add_scaled(v3_scale(y, turn.x), x, -turn.y), y);
    return vkeep(turned, vclamp(anisotropy, 0.0f, 1.0f));
}

/* The alphas of Burley 2012, "Physically-Based Shading at Disney". */
AG_INLINE void set_reflector(ag_base *base, const ag_lobe_group *inputs, vuint parts, vfloat roughness) {
    vvec2 alpha = {vsquare(roughness), vsquare(roughness)};
    if (vany(ag_has_part(parts, AG_HAS_ANISOTROPY))) {
        const vfloat anisotropy = read_anisotropy(inputs, parts, &base->layer.frame.axes);
        const vfloat aspect = vsqrt(1.0f - 0.9f * anisotropy);
        alpha = (vvec2){vat_most(alpha.x / aspect, 1.0f), alpha.y * aspect};
        roughness = vselect(anisotropy > 0.0f, vsqrt(vsqrt(alpha.x * alpha.y)), roughness);
    }
    ag_set_reflector(&base->reflector, inputs->materials->albedos, alpha, roughness, inputs->lanes);
}

AG_INLINE void read_inputs(ag_base *base, const ag_lobe_group *inputs, vuint parts, vfloat eta) {
    const vfloat zero = vfloat_of(0.0f), roughness = ag_read_fraction(inputs, AG_PRINCIPLED_ROUGHNESS);
    const vfloat metallic =
        vany(ag_has_part(parts, AG_HAS_METAL)) ? ag_read_fraction(inputs, AG_PRINCIPLED_METALLIC) : zero;
    const vfloat transmission = vany(ag_has_part(parts, AG_HAS_SHEET | AG_HAS_GLASS))
                                    ? ag_read_fraction(inputs, AG_PRINCIPLED_TRANSMISSION)
                                    : zero;
    const vrgb tint =
        vany(ag_has_part(parts, AG_HAS_TINT)) ? ag_read_input(inputs, AG_PRINCIPLED_SPECULAR_TINT) : v3_one();
    const vfloat dielectric = vkeep(inputs->lanes, 1.0f - metallic);
    base->metal_weight = vkeep(inputs->lanes, metallic);
    base->clear_weight = dielectric * transmission;
    base->diffuse_weight = dielectric * (1.0f - transmission);
    base->gloss_weight = vselect(ag_has_part(parts, AG_HAS_GLASS), base->diffuse_weight, dielectric);
    base->reflectance = ag_clamp_color(base->color, 0.0f, 1.0f);
    base->brightness = v3_mean(base->color) + 0.05f;
    base->has_metal = base->metal_weight > 0.0f;
    base->has_gloss = ag_has_part(parts, AG_HAS_GLOSS) & (base->gloss_weight > 0.0f);
    base->has_sheet =
        ag_has_part(parts, AG_HAS_SHEET) & (base->clear_weight > 0.0f) & (v3_max(base->color) > 0.0f);
    base->has_glass = ag_has_part(parts, AG_HAS_GLASS) & (base->clear_weight > 0.0f);

    set_reflector(base, inputs, parts, roughness);
    if (vany(base->has_metal))
        base->edge = ag_f82_edge(base->reflectance, ag_clamp_color(tint, 0.0f, 1.0f));
    if (vany(base->has_gloss)) {
        ag_set_gloss(&base->gloss,
                     ag_eta_at_level(eta, ag_read_input(inputs, AG_PRINCIPLED_SPECULAR_LEVEL).x), tint);
        base->has_gloss &= base->gloss.head_on > 0.0f;
    }
    if (vany(base->has_glass))
        ag_set_glass(&base->glass, &base->reflectance, &tint, roughness, eta, base->has_glass);
}

AG_INLINE vrgb multiple_scattering(const ag_base *base, vfloat albedo, vrgb fresnel) {
    const vfloat mean = base->reflector.mean_albedo;
    return (vrgb){ag_multiple_scattering(albedo, mean, fresnel.x),
                  ag_multiple_scattering(albedo, mean, fresnel.y),
                  ag_multiple_scattering(albedo, mean, fresnel.z)};
}

/* For a direction with this cosine, on the side that sees the relative index `eta`. */
static void respond(const ag_base *base, vfloat cosine, vfloat eta, vmask active, ag_base_response *out) {
    const ag_albedo_tables *tables = base->layer.query.materials->albedos;
    const ag_table_place column = ag_albedo_column(cosine);
    const vfloat mirror =
        ag_albedo_in_slice(&tables->mirror, vuint_of(0), base->reflector.row, column, active);
    vrgb specular = v3_zero();
    vfloat passes = vfloat_of(1.0f), clear = vfloat_of(0.0f);
    if (vany(base->has_gloss)) {
        const ag_gloss_response gloss = ag_gloss_towards(&base->gloss, &base->reflector, tables, cosine,
                                                         column, mirror, active & base->has_gloss);
        out->gloss = vkeep(base->has_gloss, base->gloss_weight * gloss.scale);
        specular = v3_keep(base->has_gloss, v3_scale(gloss.albedo, base->gloss_weight));
        passes = vat_least(1.0f - vkeep(base->has_gloss, v3_max(gloss.albedo)), 0.0f);
    }
    if (vany(base->has_metal)) {
        const vrgb scale = multiple_scattering(base, mirror, ag_mean_f82(base->reflectance, base->edge));
        const vfloat typical = ag_typical_cosine(base->reflector.lobe.roughness.x, cosine);
        const vrgb albedo = v3_scale(ag_fresnel_f82(typical, base->reflectance, base->edge), mirror);
        out->metal = v3_keep(base->has_metal, v3_scale(scale, base->metal_weight));
        specular = v3_add(specular, v3_keep(base->has_metal, v3_mul(out->metal, albedo)));
    }
    const vfloat reaches = vat_least(passes, AG_LEAST_PASSING) * v3_mean(base->color);
    out->clear = v3_zero();
    if (vany(base->has_sheet)) {
        const vrgb scale = v3_mul(base->reflectance, multiple_scattering(base, mirror, base->reflectance));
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
                   (glossy & AG_LAYER_GLOSSY));
}

void ag_base_at(ag_base *base, const ag_lobe_group *inputs, vuint parts, const vrgb *color, vfloat eta,
                const vvec3 *given, const ag_lobe_query *query) {
    ag_layer *layer = &base->layer;
    base->color = ag_clamp_color(*color, 0.0f, INFINITY);
    read_inputs(base, inputs, parts, eta);
    ag_enter_layer(layer, given, query);
    layer->query.eta = vselect(query->behind, 1.0f / eta, eta);
    respond(base, layer->given.local.z, layer->query.eta, layer->given.valid, &base->at_given);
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
        weight = v3_keep(base->has_gloss, v3_scale(ag_gloss_fresnel(&base->gloss, cosine), viewer->gloss));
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
static void eval(const ag_layer *layer, const vvec3 *next, vmask active, ag_layer_value *out) {
    const ag_base *base = (const ag_base *)layer;
    const ag_lobe_query *query = &layer->query;
    const ag_base_response *forward = &base->at_given, *backward = forward;
    ag_base_response at_next;
    active &= layer->given.valid;
    if (ag_looks_from_next(query)) {
        respond(base, vabs(next->z), eta_from(query, next), active, &at_next);
        backward = &at_next;
    }
    const ag_base_response *viewer = query->transport == AG_TRANSPORT_RADIANCE ? forward : backward;
    ag_lobe_value sum = {v3_zero(), vfloat_of(0.0f), vfloat_of(0.0f)}, part;
    ag_lambert_eval(NULL, query, next, active, &part);
    add_part(&sum, &part, viewer->diffuse, forward->pmfs[AG_BASE_DIFFUSE], backward->pmfs[AG_BASE_DIFFUSE],
             active);

    const vmask crosses = next->z < 0.0f;
    const vmask mirrored = active & ag_lobe_has(&base->reflector.lobe, AG_LOBE_NON_DELTA) &
                           vselect_int(crosses, base->has_sheet, base->has_metal | base->has_gloss);
    if (vany(mirrored)) {
        const vfloat cosine = ag_microfacet_eval_reflection(
            &base->reflector.lobe, query, &(vvec3){next->x, next->y, vabs(next->z)}, mirrored, &part);
        add_part(&sum, &part, v3_select(crosses, viewer->clear, specular_weight(base, viewer, cosine)),
                 vselect(crosses, forward->pmfs[AG_BASE_CLEAR], forward->pmfs[AG_BASE_SPECULAR]),
                 vselect(crosses, backward->pmfs[AG_BASE_CLEAR], backward->pmfs[AG_BASE_SPECULAR]), mirrored);
    }
    const vmask frosted = active & rough_glass(base);
    if (vany(frosted)) {
        ag_glass_eval(&base->glass, query, next, frosted, &part);
        add_part(&sum, &part, viewer->clear, forward->pmfs[AG_BASE_CLEAR], backward->pmfs[AG_BASE_CLEAR],
                 frosted);
    }
    *out = (ag_layer_value){sum, v3_zero(), vfloat_of(1.0f)};
}

AG_INLINE void take_sample(ag_lobe_sample *into, const ag_lobe_sample *sample, vmask lanes) {
    into->next = v3_select(lanes, sample->next, into->next);
    into->valid |= lanes & sample->valid;
    into->delta |= lanes & sample->delta;
}

/* A delta's scales are the same from both ends: it has no multiple scattering, and only glass, which lies
 * under no finish, changes the angle. */
static void sample(const ag_layer *layer, const vvec3 *u, vmask active, ag_layer_sample *out) {
    const ag_base *base = (const ag_base *)layer;
    const ag_lobe_query *query = &layer->query;
    const ag_base_response *response = &base->at_given;
    vvec3 numbers = *u;
    const vuint chosen = ag_choose_lobe(response->pmfs, AG_BASE_PART_COUNT, &numbers.x);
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
        if (vany(all.delta))
            all.delta_weight =
                v3_select(clear, response->clear, specular_weight(base, response, query->given.z));
    }
    if (vany(glass)) {
        ag_glass_sample(&base->glass, query, &numbers, glass, &part);
        take_sample(&all, &part, glass);
        all.delta_weight = v3_select(glass, v3_mul(part.delta_weight, response->clear), all.delta_weight);
    }
    if (vany(all.delta))
        all.delta_weight = v3_scale(all.delta_weight, 1.0f / vselect(clear, response->pmfs[AG_BASE_CLEAR],
                                                                     response->pmfs[AG_BASE_SPECULAR]));
    *out = (ag_layer_sample){all, glass & (all.next.z < 0.0f)};
}

const ag_layer_class ag_base_class = {eval, sample};
