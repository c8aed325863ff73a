#include "integrators/delivery.h"

#include <stdlib.h>

bool ag_delivery_start(ag_delivery *delivery, const ag_world *world, uint32_t capacity) {
    *delivery = (ag_delivery){.world = world};
    return ag_queue_start(&delivery->shadow_tests, sizeof(ag_shadow_test), capacity);
}

void ag_delivery_finish(ag_delivery *delivery) {
    free(delivery->shadow_tests.rows);
    ag_trails_free(&delivery->trails);
}

/* A NaN is not black: it must reach the film, which reports it. */
AG_INLINE vmask is_lit(const vrgb *radiance) {
    return (radiance->x != 0.0f) | (radiance->y != 0.0f) | (radiance->z != 0.0f);
}

static void tell_callbacks(ag_delivery *delivery, const ag_contribution *contribution, int lane) {
    const ag_sink *sink = delivery->sink;
    ag_splat part = {
        .pixel = {(uint16_t)contribution->pixel[lane], (uint16_t)(contribution->pixel[lane] >> 16)},
        .slot = contribution->slot[lane],
        .radiance = vrgb_lane(&contribution->radiance, lane),
        .s = (uint16_t)(contribution->strategy[lane] >> 16),
        .t = (uint16_t)contribution->strategy[lane]};
    if (part.t == 1)
        sink->splat(sink->user, &part);
    else
        part.pixel = delivery->job->pixels[part.slot / delivery->job->sample_count];
    if (sink->strategy)
        sink->strategy(sink->user, &part);
    if (contribution->camera_end[lane])
        ag_trails_report(&delivery->trails, contribution->light_end[lane], contribution->camera_end[lane],
                         &part, sink);
}

void ag_deliver(ag_delivery *delivery, const ag_contribution *contribution, vmask active) {
    active &= is_lit(&contribution->radiance);
    const vmask splats = (contribution->strategy & UINT16_MAX) == 1u;
    ag_sample *samples = delivery->sink->samples;
    AG_FOR_EACH_LANE (lane, active & ~splats) {
        ag_rgb *sum = &samples[contribution->slot[lane]].radiance;
        *sum = ag_rgb_add(*sum, vrgb_lane(&contribution->radiance, lane));
    }
    const vmask watched = (contribution->camera_end != 0u) | vmask_of(delivery->sink->strategy != NULL);
    AG_FOR_EACH_LANE (lane, active & (splats | watched))
        tell_callbacks(delivery, contribution, lane);
}

void ag_deliver_if_unshadowed(ag_delivery *delivery, const ag_shadow_test *test, vmask active) {
    ag_queue_push(&delivery->shadow_tests, test, sizeof *test, active & is_lit(&test->contribution.radiance));
}

void ag_delivery_flush(ag_delivery *delivery) {
    ag_shadow_test test;
    vmask active;
    while (ag_queue_pop(&delivery->shadow_tests, &test, sizeof test, &active)) {
        delivery->sink->rays.shadow += vcount(active & (test.ray.near <= test.ray.far));
        const vmask blocked =
            ag_geometry_occluded(delivery->world->geometry, &test.ray, AG_RAYS_SCATTERED, active);
        ag_deliver(delivery, &test.contribution, active & ~blocked);
    }
}

vuint ag_record_vertex(ag_delivery *delivery, ag_vertex_kind kind, vuint index, const vvec3 *position,
                       const vrgb *radiance, vuint before, vmask active) {
    vuint nodes = {0};
    AG_FOR_EACH_LANE (lane, active) {
        nodes[lane] = ag_trails_add(&delivery->trails, kind, index[lane], v3_lane(position, lane),
                                    vrgb_lane(radiance, lane), before[lane]);
    }
    return nodes;
}

vuint ag_record_camera(ag_delivery *delivery, vuint x, vuint y, vvec2 film, const vvec3 *position,
                       vmask active) {
    const ag_region region = delivery->sink->trail ? delivery->sink->trail_region : (ag_region){0};
    vuint nodes = {0};
    AG_FOR_EACH_LANE (lane, active & (x - region.x < region.width) & (y - region.y < region.height)) {
        nodes[lane] =
            ag_trails_add(&delivery->trails, AG_VERTEX_CAMERA, 0, v3_lane(position, lane), ag_grey(1.0f), 0);
        if (nodes[lane])
            delivery->trails.nodes[nodes[lane]].film = (ag_vec2){film.x[lane], film.y[lane]};
    }
    return nodes;
}

vuint ag_record_light(ag_delivery *delivery, vuint light, const vvec3 *lit, const vvec3 *direction,
                      vfloat distance, const vrgb *radiance, vmask active) {
    const ag_box bounds = ag_geometry_bounds(delivery->world->geometry);
    const vfloat beyond = vfloat_of(ag_box_is_empty(bounds) ? 1.0f : ag_box_diagonal(bounds));
    const vvec3 position = v3_add_scaled(*lit, *direction, vselect(vis_finite(distance), distance, beyond));
    return ag_record_vertex(delivery, AG_VERTEX_LIGHT, light, &position, radiance, vuint_of(0), active);
}

vuint ag_record_link(ag_delivery *delivery, vuint light_end, const vrgb *radiance, vmask active) {
    vuint nodes = {0};
    AG_FOR_EACH_LANE (lane, active) {
        nodes[lane] = ag_trails_add(&delivery->trails, AG_VERTEX_SURFACE, 0, (ag_vec3){0},
                                    vrgb_lane(radiance, lane), light_end[lane]);
        if (nodes[lane])
            delivery->trails.nodes[nodes[lane]].is_link = true;
    }
    return nodes;
}
