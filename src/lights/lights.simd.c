/* Hands each lane to its kind of source, and adds the probability of choosing that source. */
#include "lights/lights.h"

#include "base/lane_record.h"
#include "lights/choice.h"
#include "lights/ellipsoid.h"
#include "lights/environment.h"
#include "lights/flat.h"
#include "lights/point.h"
#include "lights/sun.h"

static const struct {
    ag_source_sample *sample;
    ag_source_link *link;
    ag_source_emit *emit;
} KINDS[AG_SOURCE_KINDS] = {
    [AG_SOURCE_FLAT] = {ag_flat_sample, ag_flat_link, ag_flat_emit},
    [AG_SOURCE_ELLIPSOID] = {ag_ellipsoid_sample, ag_ellipsoid_link, ag_ellipsoid_emit},
    [AG_SOURCE_POINT] = {ag_point_sample, ag_point_link, ag_point_emit},
    [AG_SOURCE_SUN] = {ag_sun_sample, ag_sun_link, ag_sun_emit},
    [AG_SOURCE_ENVIRONMENT] = {ag_environment_sample, ag_environment_link, ag_environment_emit},
};

typedef struct batch { /* Lanes whose sources are of one kind. */
    ag_source_kind kind;
    vuint index;
    vmask lanes;
} batch;

/* Removes the batch of the first lane from *left. */
AG_INLINE batch take_batch(const ag_lights *lights, vuint source, vmask *left) {
    const uint32_t leader = source[vfirst(*left)];
    ag_source_kind kind = AG_SOURCE_FLAT;
    while (leader >= lights->first[kind + 1])
        kind++;
    const vuint index = source - lights->first[kind];
    const vmask lanes = *left & (index < ag_source_count(lights, kind));
    *left &= ~lanes;
    return (batch){kind, index, lanes};
}

AG_INLINE void finish_link(const ag_lights *lights, vuint source, vfloat choice_probability, vmask active,
                           ag_light_link *link) {
    const vrow about = AG_GATHER_ROW(lights->sources, light, source, active);
    link->light = (vuint)about.xyz.x;
    link->unshadowed = (vmask)about.xyz.y;
    link->pdf_w = vkeep(choice_probability > 0.0f, link->pdf_w * choice_probability);
    link->emission_pdf = vkeep(~link->unshadowed, link->emission_pdf * about.xyz.z);
}

void ag_lights_sample(const ag_lights *lights, const ag_receiver *receiver, const vvec3 *u, vmask active,
                      ag_light_sample *out) {
    const ag_choice choice = ag_choose_for_receiver(lights, receiver, u->x, u->z, active);
    active &= choice.probability > 0.0f;
    if (!vany(active)) {
        *out = (ag_light_sample){0};
        return;
    }
    ag_light_sample later;
    vmask left = active;
    for (ag_light_sample *part = out; vany(left); part = &later) {
        const batch next = take_batch(lights, choice.source, &left);
        KINDS[next.kind].sample(lights, next.index, receiver, (vvec2){choice.u, u->y}, next.lanes, part);
        if (part != out)
            AG_MERGE_LANES(out, part, next.lanes);
    }
    ag_light_link *link = &out->link;
    finish_link(lights, choice.source, choice.probability, active, link);
    const vfloat strength = v3_mean(v3_abs(link->radiance));
    out->valid &= active & (link->pdf_w > 0.0f) & (strength > 0.0f) &
                  vis_finite(strength + link->pdf_w + link->emission_pdf);
    const vmask valid = out->valid;
    AG_KEEP_LANES(out, valid);
}

/* `chosen` are the lanes that need pdf_w. */
static void link_sources(const ag_lights *lights, vuint source, const ag_receiver *receiver,
                         const ag_segment *segment, vmask active, vmask chosen, ag_light_link *out) {
    if (!vany(active)) {
        *out = (ag_light_link){0};
        return;
    }
    ag_light_link later;
    vmask left = active;
    for (ag_light_link *part = out; vany(left); part = &later) {
        const batch next = take_batch(lights, source, &left);
        KINDS[next.kind].link(lights, next.index, receiver, segment, next.lanes, part);
        if (part != out)
            AG_MERGE_LANES(out, part, next.lanes);
    }
    vfloat choice_probability = {0};
    if (vany(chosen))
        choice_probability = vkeep(chosen, ag_receiver_choice_probability(lights, receiver, source, chosen));
    finish_link(lights, source, choice_probability, active, out);
    AG_KEEP_LANES(out, active);
}

void ag_lights_link_hit(const ag_lights *lights, const ag_receiver *receiver, const vvec3 *direction,
                        const ag_surface *hit, vmask active, ag_light_link *out) {
    const vmask front = active & (v3_dot(hit->normal, *direction) < 0.0f);
    *out = (ag_light_link){0};
    vmask linked = {0};
    if (receiver) {
        const vuint source = vgather_uint(lights->source_of_emitter, hit->emitter, front);
        const ag_segment segment = {*direction, v3_length(v3_sub(hit->position, receiver->position)),
                                    hit->normal, hit->uv};
        linked = front & (source != AG_NO_SOURCE);
        link_sources(lights, source, receiver, &segment, linked, linked, out);
        out->hittable = active;
    }
    const vmask unlinked = front & ~linked;
    if (vany(unlinked)) {
        const vrow glow = AG_GATHER_ROW(lights->glows, constant, hit->material, unlinked);
        out->radiance = v3_select(unlinked, ag_glow_radiance(lights->description, &glow, hit->uv, unlinked),
                                  out->radiance);
    }
    out->light = (hit->emitter + lights->description->light_count) & (vuint)active;
}

typedef struct meeting {
    const ag_lights *lights;
    const ag_light_probe *probe;
    ag_light_visitor *visit;
    void *user;
} meeting;

/* Reports the source to those lanes that nothing hides it from. */
static void report(const meeting *with, uint32_t source, const ag_segment *segment, vmask aimed) {
    const ag_light_probe *probe = with->probe;
    const vmask sees_through = vmask_of(with->lights->sources[source].unshadowed) & ~probe->from_camera;
    const vmask met = aimed & ((segment->distance <= probe->distance) | sees_through);
    if (!vany(met))
        return;
    ag_light_link link;
    link_sources(with->lights, vuint_of(source), probe->receiver, segment, met, met & ~probe->from_camera,
                 &link);
    with->visit(with->user, &link, vkeep(met, segment->distance), met);
}

static void meet_phantom(void *user, uint32_t source, vmask lanes) {
    const meeting *with = user;
    const ag_point *point = &with->lights->points[source - with->lights->first[AG_SOURCE_POINT]];
    ag_segment segment = {.direction = with->probe->direction};
    const vmask aimed = ag_point_meet(point, with->probe->receiver, &segment);
    report(with, source, &segment, lanes & aimed);
}

void ag_lights_visit_met(const ag_lights *lights, const ag_light_probe *probe, vmask active,
                         ag_light_visitor *visit, void *user) {
    meeting with = {lights, probe, visit, user};
    if (lights->tree.nodes && lights->tree.nodes->phantoms) {
        const vfloat distance = lights->has_unshadowed_phantom ? vfloat_of(INFINITY) : probe->distance;
        const ag_phantom_search search = {probe->receiver->position, probe->direction, distance, meet_phantom,
                                          &with};
        ag_tree_find_phantoms(&lights->tree, &search, active & ~probe->from_camera);
    }
    for (uint32_t source = lights->first[AG_SOURCE_SUN]; source < lights->first[AG_SOURCE_KINDS]; source++) {
        const ag_segment beyond = {.direction = probe->direction, .distance = vfloat_of(INFINITY)};
        vmask aimed = active;
        if (source < lights->first[AG_SOURCE_ENVIRONMENT])
            aimed &= ag_sun_covers(&lights->suns[source - lights->first[AG_SOURCE_SUN]], &probe->direction);
        report(&with, source, &beyond, aimed);
    }
}

void ag_lights_emit(const ag_lights *lights, const vvec3 *u_position, vvec2 u_direction, vmask active,
                    ag_light_ray *out) {
    const ag_choice choice = ag_choose_to_emit(lights, u_position->x, u_position->z, active);
    active &= choice.probability > 0.0f;
    *out = (ag_light_ray){0};
    for (vmask left = active; vany(left);) {
        const batch next = take_batch(lights, choice.source, &left);
        ag_light_ray part;
        KINDS[next.kind].emit(lights, next.index, (vvec2){choice.u, u_position->y}, u_direction, next.lanes,
                              &part);
        part.source = choice.source;
        part.light = (vuint)AG_GATHER_ROW(lights->sources, light, choice.source, next.lanes).xyz.x;
        AG_MERGE_LANES(out, &part, next.lanes & part.valid);
    }
}

void ag_lights_link_emitted(const ag_lights *lights, const ag_light_ray *ray, const ag_receiver *receiver,
                            vmask active, ag_light_link *out) {
    const ag_segment segment = {v3_negate(ray->heading), v3_length(v3_sub(ray->origin, receiver->position)),
                                ray->normal, ray->uv};
    link_sources(lights, ray->source, receiver, &segment, active, active, out);
    const vmask usable = (out->emission_pdf > 0.0f) & vis_finite(out->emission_pdf);
    out->radiance = v3_keep(usable, out->radiance);
    out->emission_pdf = vselect(active & ~usable, vfloat_of(1.0f), out->emission_pdf);
}

vrgb ag_lights_environment(const ag_lights *lights, const vvec3 *direction, vmask active) {
    vrgb sum = v3_zero();
    for (uint32_t i = 0; i < ag_source_count(lights, AG_SOURCE_ENVIRONMENT); i++)
        sum = v3_add(sum, ag_environment_radiance(&lights->environments[i], direction, active));
    return v3_keep(active, sum);
}
