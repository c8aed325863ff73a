#include "bsdf/principled/principled.h"

#include "bsdf/core/adjoint.h"

static void push_layer(ag_principled_bsdf *bsdf, const ag_layer *layer, const ag_layer_class *class) {
    bsdf->layers[bsdf->layer_count] = layer;
    bsdf->classes[bsdf->layer_count++] = class;
    bsdf->flags |= layer->flags;
}

static vvec3 read_coat_normal(const ag_lobe_group *inputs, const ag_surface *surface, vmask mapped) {
    if (!vany(mapped))
        return surface->shading_normal;
    const vrgb scale = ag_read_factor(inputs, AG_PRINCIPLED_COAT_NORMAL);
    vrgb texels = ag_read_texture(inputs, AG_PRINCIPLED_COAT_NORMAL, mapped);
    texels.x = 0.5f + (texels.x - 0.5f) * scale.x;
    texels.y = 0.5f + (texels.y - 0.5f) * scale.y;
    return ag_normal_of_texels(surface, &texels, mapped);
}

/* `normal` is on the front. */
static void enter_cover(ag_layer *layer, const ag_layer *base, const ag_surface *surface, vvec3 normal,
                        vmask mapped, const vvec3 *given) {
    layer->frame.axes = vframe_around(normal);
    layer->frame.axes.z = v3_mul_sign(normal, (vfloat)base->query.behind);
    layer->frame.true_normal = base->frame.true_normal;
    ag_set_tilt(&layer->frame, given, base->query.transport, mapped, layer->lanes);
    ag_enter_layer(layer, surface, given, &base->query);
}

/* The sheen's normal goes from the base's to the coat's, with the coat's weight. */
static void add_covers(ag_principled_bsdf *bsdf, const ag_lobe_group *inputs, const ag_surface *surface,
                       vuint parts, vfloat outer_ior, vmask base_is_mapped, const vvec3 *given) {
    const ag_layer *base = &bsdf->base.layer;
    const vfloat weight =
        vkeep(ag_has_part(parts, AG_HAS_COAT), ag_read_fraction(inputs, AG_PRINCIPLED_COAT_WEIGHT));
    const vmask coated = weight > 0.0f, coat_is_mapped = coated & ag_has_part(parts, AG_HAS_COAT_NORMAL);
    const vvec3 coat_normal = read_coat_normal(inputs, surface, coat_is_mapped);
    if (vany(coated)) {
        bsdf->coat.layer.lanes = coated;
        enter_cover(&bsdf->coat.layer, base, surface, coat_normal, coat_is_mapped, given);
        ag_coat_at(&bsdf->coat, inputs, weight, outer_ior, bsdf->base.brightness);
        push_layer(bsdf, &bsdf->coat.layer, &ag_coat_class);
    }
    if (!vany(ag_has_part(parts, AG_HAS_SHEEN)))
        return;
    const vrgb color = v3_scale(ag_clamp_color(ag_read_input(inputs, AG_PRINCIPLED_SHEEN_TINT), 0.0f, 1.0f),
                                ag_read_fraction(inputs, AG_PRINCIPLED_SHEEN_WEIGHT));
    const vvec3 base_normal = v3_mul_sign(base->frame.axes.z, (vfloat)base->query.behind);
    bsdf->sheen.layer.lanes = ag_has_part(parts, AG_HAS_SHEEN) & (v3_max(color) > 0.0f);
    enter_cover(&bsdf->sheen.layer, base, surface, v3_normalize(v3_lerp(base_normal, coat_normal, weight)),
                coat_is_mapped | (base_is_mapped & (weight < 1.0f)), given);
    ag_sheen_at(&bsdf->sheen, inputs, &color, bsdf->base.brightness);
    push_layer(bsdf, &bsdf->sheen.layer, &ag_sheen_class);
}

void ag_principled_at(ag_principled_bsdf *bsdf, const ag_surface *surface, const ag_lobe *first,
                      const ag_shading_frame *frame, const vvec3 *given, const ag_lobe_query *query) {
    const ag_materials *materials = query->materials;
    const vrow record = AG_GATHER_ROW(materials->principled, first_input, surface->material, bsdf->lanes);
    const vuint parts = (vuint)record.xyz.y & (vuint)bsdf->lanes;
    const ag_lobe_group inputs = {
        .lanes = bsdf->lanes, .first_input = (vuint)record.xyz.x, .surface = surface, .materials = materials};
    ag_layer *base = &bsdf->base.layer;
    base->lanes = bsdf->lanes;
    base->frame = *frame;
    ag_read_base(&bsdf->base, &inputs, parts, &first->color, record.xyz.z);
    ag_enter_layer(base, surface, given, query);
    ag_prepare_base(&bsdf->base, record.xyz.z);
    bsdf->layer_count = 0;
    bsdf->flags = vuint_of(0);
    push_layer(bsdf, base, &ag_base_class);
    if (vany(ag_has_part(parts, AG_HAS_COAT | AG_HAS_SHEEN)))
        add_covers(bsdf, &inputs, surface, parts, record.w, ag_lobe_has(first, AG_LOBE_NORMAL_MAP), given);
}

AG_INLINE bool next_is_viewer(const ag_layer *layer) {
    return layer->query.transport == AG_TRANSPORT_IMPORTANCE;
}

/* Returns the layer's own share of the result. */
AG_INLINE ag_bsdf_value eval_layer(const ag_principled_bsdf *bsdf, uint32_t index, const vvec3 *next,
                                   vmask active, ag_layer_value *value) {
    const ag_layer *layer = bsdf->layers[index];
    ag_frame_direction direction;
    ag_enter_frame(&layer->frame, next, next_is_viewer(layer), &direction);
    active &= layer->lanes & direction.valid;
    const ag_bearing bearing = ag_bearing_of(&layer->frame, next, &direction);
    bsdf->classes[index]->eval(layer, &bearing, active, value);
    value->reverse_pmf = vkeep(active, value->reverse_pmf);
    active &= layer->given.valid;
    const vfloat projection = ag_projection_factor(layer->query.transport, &layer->given, &direction);
    return (ag_bsdf_value){
        v3_keep(active, v3_scale(value->own.f, projection)),
        vkeep(active, layer->pmf * value->own.pdf_w * direction.jacobian),
        vkeep(active, value->reverse_pmf * value->own.reverse_pdf_w * layer->given.jacobian)};
}

void ag_principled_eval(const ag_principled_bsdf *bsdf, const vvec3 *next, vmask active, ag_bsdf_value *out) {
    ag_layer_value value;
    ag_bsdf_value sum = eval_layer(bsdf, 0, next, active, &value);
    for (uint32_t i = 1; i < bsdf->layer_count; i++) {
        const ag_bsdf_value own = eval_layer(bsdf, i, next, active, &value);
        sum.value = v3_add(own.value, v3_mul(sum.value, value.passes));
        sum.pdf_w = own.pdf_w + sum.pdf_w * (1.0f - bsdf->layers[i]->pmf);
        sum.reverse_pdf_w = own.reverse_pdf_w + sum.reverse_pdf_w * (1.0f - value.reverse_pmf);
    }
    const vmask wants_reverse = vmask_of(bsdf->base.layer.query.with_reverse_pdf);
    out->value = v3_select(active, sum.value, out->value);
    out->pdf_w = vselect(active, sum.pdf_w, out->pdf_w);
    out->reverse_pdf_w = vselect(active, vkeep(wants_reverse, sum.reverse_pdf_w), out->reverse_pdf_w);
}

/* What the layers above `index` let through to a delta, over the probability of passing them by. */
static vrgb delta_weight_of_covers(const ag_principled_bsdf *bsdf, uint32_t index, const vvec3 *next,
                                   vmask active) {
    vrgb weight = v3_one();
    for (uint32_t i = index + 1; i < bsdf->layer_count; i++) {
        ag_layer_value value = {.passes = bsdf->layers[i]->passes};
        if (next_is_viewer(bsdf->layers[i]))
            eval_layer(bsdf, i, next, active, &value);
        weight = v3_mul(weight, v3_scale(value.passes, 1.0f / (1.0f - bsdf->layers[i]->pmf)));
    }
    return weight;
}

/* Sets the direction, and the weight of a delta. */
static void sample_layer(const ag_principled_bsdf *bsdf, uint32_t index, const vvec3 *u, vmask active,
                         ag_bsdf_sample *out) {
    const ag_layer *layer = bsdf->layers[index];
    ag_layer_sample sample;
    ag_frame_direction direction;
    bsdf->classes[index]->sample(layer, u, active, &sample);
    const vvec3 next = ag_leave_frame(&layer->frame, &sample.lobe.next, next_is_viewer(layer), &direction);
    active &= sample.lobe.valid & direction.valid;
    out->valid |= active;
    out->next = v3_select(active, next, out->next);
    out->eta = vselect(active & sample.refracts, layer->query.eta, out->eta);
    active &= sample.lobe.delta;
    if (!vany(active))
        return;
    const ag_bearing bearing = ag_bearing_of(&layer->frame, &next, &direction);
    const vrgb weight = v3_mul(bsdf->classes[index]->weigh_delta(layer, &sample, &bearing, active),
                               delta_weight_of_covers(bsdf, index, &next, active));
    const vfloat factor = ag_delta_factor(layer->query.transport, &layer->given, &direction) / layer->pmf;
    out->delta |= active;
    out->weight = v3_select(active, v3_scale(weight, factor), out->weight);
}

void ag_principled_sample(const ag_principled_bsdf *bsdf, const vvec3 *u, vmask active, ag_bsdf_sample *out) {
    const vfloat one = vfloat_of(1.0f);
    ag_bsdf_sample own = {.eta = one};
    vvec3 numbers = *u;
    vmask left = active & ((bsdf->flags & (uint32_t)AG_LOBE_PRESENT) != 0u);
    for (uint32_t i = bsdf->layer_count; i-- > 1;) {
        const vfloat pmf = bsdf->layers[i]->pmf;
        const vmask chosen = left & (numbers.x < pmf);
        numbers.x =
            vat_most((numbers.x - vkeep(~chosen, pmf)) / vselect(chosen, pmf, 1.0f - pmf), AG_BELOW_ONE);
        if (vany(chosen))
            sample_layer(bsdf, i, &numbers, chosen, &own);
        left &= ~chosen;
    }
    const ag_layer *base = &bsdf->base.layer;
    sample_layer(bsdf, 0, &numbers, left & (base->pmf > 0.0f), &own);

    ag_bsdf_value value = {own.weight, one, vkeep(vmask_of(base->query.with_reverse_pdf), one)};
    if (vany(own.valid & ~own.delta))
        ag_principled_eval(bsdf, &own.next, own.valid & ~own.delta, &value);
    const vmask valid = own.valid & (value.pdf_w > AG_MIN_PDF);
    out->valid |= valid;
    out->delta |= own.delta;
    out->next = v3_select(valid, own.next, out->next);
    out->weight = v3_select(valid, v3_scale(value.value, 1.0f / value.pdf_w), out->weight);
    out->pdf_w = vselect(valid, value.pdf_w, out->pdf_w);
    out->reverse_pdf_w = vselect(valid, value.reverse_pdf_w, out->reverse_pdf_w);
    out->eta = vselect(valid, own.eta, out->eta);
}

vrgb ag_principled_albedo(const ag_principled_bsdf *bsdf) {
    vrgb sum = bsdf->base.layer.albedo;
    for (uint32_t i = 1; i < bsdf->layer_count; i++)
        sum = v3_add(bsdf->layers[i]->albedo, v3_mul(sum, bsdf->layers[i]->passes));
    return sum;
}
