/* Hands each lane to its kind of source, and adds the pmf of sampling that source. */
#include "lights/lights.h"

#include "base/simd/lane_record.h"
#include "lights/kinds/classes.h"
#include "lights/kinds/distant.h"
#include "lights/kinds/emission.h"
#include "lights/selection/light_sampler.h"

typedef struct lane_group { /* Lanes whose sources are of one kind. */
    const ag_light_class *class;
    vuint index;
    vmask lanes;
} lane_group;

/* Removes the group of the first lane from *left. */
AG_INLINE lane_group take_lane_group(const ag_lights *lights, vuint source, vmask *left) {
    const ag_source_kind kind = lights->sources[source[vfirst(*left)]].kind;
    const vuint index = source - lights->kinds[kind].first;
    const vmask lanes = *left & (index < lights->kinds[kind].count);
    *left &= ~lanes;
    return (lane_group){ag_light_class_of(kind), index, lanes};
}

AG_INLINE void finish_eval(const ag_lights *lights, vuint source, vfloat pmf, vmask active,
                           ag_light_eval *eval) {
    const vrow about = AG_GATHER_ROW(lights->sources, light, source, active);
    eval->light = (vuint)about.xyz.x;
    eval->unshadowed = (vmask)about.xyz.y;
    if (lights->is_unseen)
        eval->hittable &= ~(vmask)vgather_uint(lights->is_unseen, source, active);
    eval->pdf_w = vkeep(pmf > 0.0f, eval->pdf_w * pmf);
    eval->emission_pdf = vkeep(~eval->unshadowed, eval->emission_pdf * about.xyz.z);
}

void ag_lights_sample(const ag_lights *lights, const ag_light_sample_context *context, const vvec3 *u,
                      vmask active, ag_light_sample *out) {
    const ag_sampled_source sampled = ag_light_sampler_sample(lights, context, u->x, u->z, active);
    active &= sampled.pmf > 0.0f;
    if (!vany(active)) {
        *out = (ag_light_sample){0};
        return;
    }
    ag_light_sample later;
    vmask left = active;
    for (ag_light_sample *part = out; vany(left); part = &later) {
        const lane_group next = take_lane_group(lights, sampled.source, &left);
        next.class->sample(lights, next.index, context, (vvec2){sampled.u, u->y}, next.lanes, part);
        if (!next.class->steer)
            part->eval.heading_pdf_w = vfloat_of(0.0f);
        if (part != out)
            AG_MERGE_LANES(out, part, next.lanes);
    }
    ag_light_eval *eval = &out->eval;
    finish_eval(lights, sampled.source, sampled.pmf, active, eval);
    const vfloat strength = v3_mean(v3_abs(eval->radiance));
    out->valid &= active & (eval->pdf_w > 0.0f) & (strength > 0.0f) &
                  vis_finite(strength + eval->pdf_w + eval->emission_pdf);
    const vmask valid = out->valid;
    AG_KEEP_LANES(out, valid);
}

/* Only the lanes in `needs_pdf` get pdf_w. */
static void eval_sources(const ag_lights *lights, vuint source, const ag_light_sample_context *context,
                         ag_light_groups *groups, const ag_segment *segment, vmask active, vmask needs_pdf,
                         ag_light_eval *out) {
    if (!vany(active)) {
        *out = (ag_light_eval){0};
        return;
    }
    ag_light_eval later;
    vmask left = active;
    for (ag_light_eval *part = out; vany(left); part = &later) {
        const lane_group next = take_lane_group(lights, source, &left);
        next.class->eval(lights, next.index, context, segment, next.lanes, part);
        if (!next.class->steer)
            part->heading_pdf_w = vfloat_of(0.0f);
        if (part != out)
            AG_MERGE_LANES(out, part, next.lanes);
    }
    vfloat pmf = {0};
    if (vany(needs_pdf))
        pmf = vkeep(needs_pdf, ag_light_sampler_pmf(lights, context, groups, source, needs_pdf));
    finish_eval(lights, source, pmf, active, out);
    AG_KEEP_LANES(out, active);
}

void ag_lights_eval_hit(const ag_lights *lights, const ag_light_sample_context *context,
                        const vvec3 *direction, const ag_surface *hit, vmask active, ag_light_eval *out) {
    const vmask front = active & (v3_dot(hit->normal, *direction) < 0.0f);
    vmask back = {0};
    if (lights->any_both_sides)
        back = active & ~front & (vmask)vgather_uint(lights->emits_both_sides, hit->material, active);
    const vmask shining = front | back;
    *out = (ag_light_eval){0};
    vmask has_source = {0};
    if (context) {
        const vuint source = vgather_uint(lights->source_of_emitter, hit->emitter, shining);
        const ag_segment segment = {*direction, v3_length(v3_sub(hit->position, context->position)),
                                    hit->normal, hit->uv};
        has_source = shining & (source != AG_NO_SOURCE);
        ag_light_groups groups;
        groups.is_weighed = false;
        eval_sources(lights, source + ((vuint)back & 1u), context, &groups, &segment, has_source, has_source,
                     out);
        out->hittable = active;
    }
    /* A source with details cannot tell the point from its uv, and a ray that has met it is past its alpha.
     */
    const vmask by_material = shining & (~has_source | vmask_of(lights->any_details));
    if (vany(by_material)) {
        const vrow emission = AG_GATHER_ROW(lights->emissions, constant, hit->material, by_material);
        out->radiance = v3_select(
            by_material, ag_emission_at(lights->description, &emission, hit, by_material), out->radiance);
    }
    out->light = (hit->emitter + lights->description->light_count) & (vuint)active;
}

typedef struct visiting {
    const ag_lights *lights;
    const ag_light_probe *probe;
    ag_light_groups *groups;
    ag_light_visitor *visit;
    void *user;
} visiting;

/* Reports the source to those lanes that nothing hides it from. */
static void report(const visiting *with, uint32_t source, const ag_segment *segment, vmask aimed) {
    const ag_light_probe *probe = with->probe;
    const vmask sees_through = vmask_of(with->lights->sources[source].unshadowed) & ~probe->from_camera;
    const vmask met = aimed & ((segment->distance <= probe->distance) | sees_through);
    if (!vany(met))
        return;
    ag_light_eval eval;
    eval_sources(with->lights, vuint_of(source), probe->context, with->groups, segment, met,
                 met & ~probe->from_camera, &eval);
    if (vany(met & probe->from_camera)) {
        const ag_rgb *backdrop =
            with->lights->description->lights[with->lights->sources[source].light].backdrop;
        if (backdrop)
            eval.radiance = v3_select(met & probe->from_camera, vrgb_of(*backdrop), eval.radiance);
    }
    with->visit(with->user, &eval, vkeep(met, segment->distance), met);
}

static void intersect_local(void *user, uint32_t source, vmask lanes) {
    const visiting *with = user;
    const ag_source_handle local = ag_source_handle_of(with->lights, source);
    ag_segment segment = {.direction = with->probe->direction};
    const vmask aimed = local.class->intersect(with->lights, local.index, with->probe->context, &segment);
    report(with, source, &segment, lanes & aimed);
}

void ag_lights_visit_met(const ag_lights *lights, const ag_light_probe *probe, vmask active,
                         ag_light_visitor *visit, void *user) {
    ag_light_groups groups;
    groups.is_weighed = false;
    visiting with = {lights, probe, &groups, visit, user};
    const ag_light_tree *tree = &lights->sampler->tree;
    if (tree->nodes && tree->nodes->intersectable) {
        const vfloat distance = lights->intersects_unshadowed ? vfloat_of(INFINITY) : probe->distance;
        const ag_tree_search search = {probe->context->position, probe->direction, distance, intersect_local,
                                       &with};
        ag_tree_intersect(tree, &search, active & ~probe->from_camera);
    }
    for (uint32_t source = lights->local_count; source < lights->source_count; source++) {
        const ag_source_handle distant = ag_source_handle_of(lights, source);
        ag_segment beyond = {.direction = probe->direction, .distance = vfloat_of(INFINITY)};
        const vmask aimed = distant.class->intersect(lights, distant.index, probe->context, &beyond);
        report(&with, source, &beyond, active & aimed);
    }
}

void ag_lights_emit(const ag_lights *lights, const vvec3 *u_position, vvec2 u_direction, vmask active,
                    ag_light_ray *out) {
    const ag_sampled_source sampled =
        ag_light_sampler_sample_by_power(lights, u_position->x, u_position->z, active);
    active &= sampled.pmf > 0.0f;
    *out = (ag_light_ray){0};
    for (vmask left = active; vany(left);) {
        const lane_group next = take_lane_group(lights, sampled.source, &left);
        ag_light_ray part;
        next.class->emit(lights, next.index, (vvec2){sampled.u, u_position->y}, u_direction, next.lanes,
                         &part);
        part.source = sampled.source;
        part.light = (vuint)AG_GATHER_ROW(lights->sources, light, sampled.source, next.lanes).xyz.x;
        AG_MERGE_LANES(out, &part, next.lanes & part.valid);
    }
}

void ag_lights_steer(const ag_lights *lights, const vvec3 *heading, vmask active, ag_light_ray *ray) {
    while (vany(active)) {
        const lane_group next = take_lane_group(lights, ray->source, &active);
        if (next.class->steer)
            next.class->steer(lights, next.index, heading, next.lanes, ray);
    }
}

void ag_lights_eval_emitted(const ag_lights *lights, const ag_light_ray *ray,
                            const ag_light_sample_context *context, vmask active, ag_light_eval *out) {
    const ag_segment segment = {v3_negate(ray->heading), v3_length(v3_sub(ray->origin, context->position)),
                                ray->normal, ray->uv};
    ag_light_groups groups;
    groups.is_weighed = false;
    eval_sources(lights, ray->source, context, &groups, &segment, active, active, out);
    const vmask usable = (out->emission_pdf > 0.0f) & vis_finite(out->emission_pdf);
    out->radiance = v3_keep(usable, out->radiance);
    out->emission_pdf = vselect(active & ~usable, vfloat_of(1.0f), out->emission_pdf);
}

vmask ag_lights_are_distant(const ag_lights *lights, vuint light, vmask active) {
    active &= light < lights->description->light_count;
    return active & (vmask)vgather_uint(lights->is_distant, light, active);
}

vfloat ag_lights_outline_area(const ag_lights *lights, const vvec3 *direction) {
    return ag_outline_area(lights, *direction);
}

vvec3 ag_lights_distant_origin(const ag_lights *lights, const vvec3 *direction, vvec2 u) {
    ag_light_ray ray;
    ag_distant_emit(lights, direction, u, &ray);
    return ray.origin;
}

vrgb ag_lights_environment(const ag_lights *lights, const vvec3 *direction, vmask active) {
    vrgb sum = v3_zero();
    for (uint32_t source = lights->local_count; source < lights->source_count; source++) {
        const ag_source_handle distant = ag_source_handle_of(lights, source);
        if (distant.class->background)
            sum = v3_add(sum, distant.class->background(lights, distant.index, direction, active));
    }
    return v3_keep(active, sum);
}
