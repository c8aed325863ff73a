/* Carries directions between the world and the mixture of lobes, and hands principled materials on. */
#include "bsdf/bsdf.h"

#include "bsdf/core/adjoint.h"
#include "bsdf/read_lobes.h"

AG_INLINE bool next_is_viewer(const ag_bsdf *bsdf) {
    return bsdf->mixture.query.transport == AG_TRANSPORT_IMPORTANCE;
}

/* Returns the flags of the lobes in `lanes`. */
AG_INLINE vuint prepare_mixture(ag_bsdf *bsdf, const vvec3 *given, vmask lanes) {
    ag_lobe_query *query = &bsdf->mixture.query;
    ag_enter_frame(&bsdf->frame, given, !next_is_viewer(bsdf), &bsdf->given);
    query->given = (vvec3){bsdf->given.local.x, bsdf->given.local.y, bsdf->given.local.z};
    query->eta = vselect(query->behind, 1.0f / query->eta, query->eta);
    const vuint flags = ag_mixture_prepare(&bsdf->mixture) & (vuint)lanes;
    bsdf->given.valid &= (flags & (uint32_t)AG_LOBE_PRESENT) != 0u;
    return flags;
}

void ag_bsdf_at(ag_bsdf *bsdf, const ag_materials *materials, const ag_surface *surface, const vvec3 *given,
                ag_transport transport, bool with_reverse_pdfs, vmask active) {
    ag_mixture *mixture = &bsdf->mixture;
    ag_read_lobes(materials, surface, active, mixture);
    const ag_lobe *first = &mixture->lobes[0];

    const vfloat side = v3_dot(*given, surface->normal);
    bsdf->shading_normal =
        v3_keep(active, ag_shading_frame_at(&bsdf->frame, materials, surface, first, given, side, transport));

    ag_lobe_query *query = &mixture->query;
    query->behind = side < 0.0f;
    query->materials = materials;
    query->transport = transport;
    query->with_reverse_pdf = with_reverse_pdfs;

    const vmask principled = bsdf->principled.lanes = ag_lobe_has(first, AG_LOBE_PRINCIPLED);
    bsdf->has_principled = vany(principled);
    bsdf->has_mixture = !bsdf->has_principled || vany(active & ~principled);
    vuint flags = bsdf->has_mixture ? prepare_mixture(bsdf, given, ~principled) : vuint_of(0);
    if (bsdf->has_principled) {
        ag_principled_at(&bsdf->principled, surface, first, &bsdf->frame, given, query);
        flags |= bsdf->principled.flags;
    }
    bsdf->scatters = (flags & (uint32_t)AG_LOBE_PRESENT) != 0u;
    bsdf->connectable = (flags & (uint32_t)AG_LOBE_NON_DELTA) != 0u;
    bsdf->transmits = (flags & (uint32_t)AG_LOBE_TRANSMISSION) != 0u;
    bsdf->lets_through = (flags & (uint32_t)(AG_LOBE_TRANSMISSION | AG_LOBE_REFRACTS)) != 0u;
}

AG_INLINE void evaluate(const ag_bsdf *bsdf, const ag_frame_direction *next, vmask active,
                        ag_bsdf_value *out) {
    const ag_lobe_query *query = &bsdf->mixture.query;
    const ag_lobe_value sum = ag_mixture_eval(&bsdf->mixture, next->local, active);
    out->value = v3_scale(sum.f, vkeep(active, ag_projection_factor(query->transport, &bsdf->given, next)));
    out->pdf_w = vkeep(active, sum.pdf_w * next->jacobian);
    out->reverse_pdf_w =
        vkeep(active & vmask_of(query->with_reverse_pdf), sum.reverse_pdf_w * bsdf->given.jacobian);
}

void ag_bsdf_eval(const ag_bsdf *bsdf, const vvec3 *next, vmask active, ag_bsdf_value *out) {
    if (bsdf->has_mixture) {
        ag_frame_direction direction;
        ag_enter_frame(&bsdf->frame, next, next_is_viewer(bsdf), &direction);
        evaluate(bsdf, &direction, active & bsdf->given.valid & direction.valid, out);
    } else {
        *out = (ag_bsdf_value){0};
    }
    if (bsdf->has_principled)
        ag_principled_eval(&bsdf->principled, next, active & bsdf->principled.lanes, out);
}

AG_INLINE void add_deltas(const ag_bsdf *bsdf, const ag_lobe_sample *sample, const ag_frame_direction *next,
                          ag_bsdf_sample *out) {
    const ag_lobe_query *query = &bsdf->mixture.query;
    const vfloat one = vfloat_of(1.0f);
    const vrgb weight = v3_scale(sample->delta_weight, ag_delta_factor(query->transport, &bsdf->given, next));
    out->valid |= out->delta;
    out->weight = v3_select(out->delta, weight, out->weight);
    out->pdf_w = vselect(out->delta, one, out->pdf_w);
    out->reverse_pdf_w = vselect(out->delta & vmask_of(query->with_reverse_pdf), one, out->reverse_pdf_w);
}

AG_INLINE void sample_mixture(const ag_bsdf *bsdf, const vvec3 *u, vmask active, ag_bsdf_sample *out) {
    const ag_mixture *mixture = &bsdf->mixture;
    ag_mixture_sample sample;
    ag_mixture_sample_f(mixture, u, active & bsdf->given.valid, &sample);
    ag_frame_direction direction;
    const vvec3 next = ag_leave_frame(&bsdf->frame, &sample.lobe.next, next_is_viewer(bsdf), &direction);
    const vmask sampled = sample.lobe.valid & direction.valid;

    ag_bsdf_value value;
    evaluate(bsdf, &direction, sampled & ~sample.lobe.delta, &value);
    out->valid = value.pdf_w > AG_MIN_PDF;
    out->delta = sampled & sample.lobe.delta;
    out->weight = v3_scale(value.value, vkeep(out->valid, 1.0f / value.pdf_w));
    out->pdf_w = value.pdf_w;
    out->reverse_pdf_w = value.reverse_pdf_w;
    if (vany(out->delta))
        add_deltas(bsdf, &sample.lobe, &direction, out);
    out->next = v3_keep(out->valid, next);
    out->eta = vkeep(out->valid, vselect(sample.refracts, mixture->query.eta, vfloat_of(1.0f)));
}

void ag_bsdf_sample_f(const ag_bsdf *bsdf, const vvec3 *u, vmask active, ag_bsdf_sample *out) {
    if (bsdf->has_mixture)
        sample_mixture(bsdf, u, active, out);
    else
        *out = (ag_bsdf_sample){0};
    if (bsdf->has_principled)
        ag_principled_sample(&bsdf->principled, u, active & bsdf->principled.lanes, out);
}

vmask ag_bsdf_is_glossy(const ag_bsdf *bsdf) {
    vmask glossy = {0};
    if (bsdf->has_principled)
        glossy = (bsdf->principled.flags & (uint32_t)AG_LAYER_GLOSSY) != 0u;
    for (uint32_t lobe_index = 0; lobe_index < bsdf->mixture.lobe_count; lobe_index++) {
        const ag_lobe *lobe = &bsdf->mixture.lobes[lobe_index];
        glossy |= ag_lobe_has(lobe, AG_LOBE_NON_DELTA) & ~ag_lobe_has(lobe, AG_LOBE_DIFFUSE);
    }
    return glossy;
}

vrgb ag_bsdf_albedo(const ag_bsdf *bsdf, vmask active) {
    vrgb sum = bsdf->has_mixture ? ag_mixture_albedo(&bsdf->mixture) : v3_zero();
    if (bsdf->has_principled)
        sum = v3_select(bsdf->principled.lanes, ag_principled_albedo(&bsdf->principled), sum);
    return v3_keep(active, (vrgb){vat_most(sum.x, 1.0f), vat_most(sum.y, 1.0f), vat_most(sum.z, 1.0f)});
}
