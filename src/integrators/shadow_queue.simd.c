#include "integrators/shadow_queue.h"

#include <stdlib.h>

bool ag_shadow_queue_start(ag_shadow_queue *shadow_queue, const ag_world *world, uint32_t capacity) {
    *shadow_queue = (ag_shadow_queue){.world = world, .weight = 1.0f};
    return ag_queue_start(&shadow_queue->shadow_tests, sizeof(ag_shadow_test), capacity);
}

void ag_shadow_queue_finish(ag_shadow_queue *shadow_queue) {
    free(shadow_queue->shadow_tests.rows);
    ag_recorded_paths_free(&shadow_queue->paths);
}

/* A NaN is not black: it must reach the film, which reports it. */
AG_INLINE vmask is_lit(const vrgb *radiance) {
    return (radiance->x != 0.0f) | (radiance->y != 0.0f) | (radiance->z != 0.0f);
}

AG_INLINE vmask are_splats(const ag_contribution *contribution) {
    return (contribution->strategy & UINT16_MAX) == 1u;
}

static void tell_callbacks(ag_shadow_queue *shadow_queue, const ag_contribution *contribution, int lane) {
    const ag_sink *sink = shadow_queue->sink;
    ag_splat part = {
        .pixel = {(uint16_t)contribution->pixel[lane], (uint16_t)(contribution->pixel[lane] >> 16)},
        .item = contribution->item[lane],
        .radiance = vrgb_lane(&contribution->radiance, lane),
        .s = (uint16_t)(contribution->strategy[lane] >> 16 & INT16_MAX),
        .t = (uint16_t)contribution->strategy[lane],
        .merged = contribution->strategy[lane] & AG_STRATEGY_MERGED};
    if (part.t == 1)
        sink->splat(sink->user, &part);
    else
        part.pixel = shadow_queue->job->pixels[part.item / shadow_queue->job->sample_count];
    if (sink->strategy)
        sink->strategy(sink->user, &part);
    if (contribution->camera_end[lane])
        ag_recorded_paths_report(&shadow_queue->paths, contribution->light_end[lane],
                                 contribution->camera_end[lane], &part, sink);
}

static void deliver(ag_shadow_queue *shadow_queue, const ag_contribution *contribution, vmask active) {
    const vmask splats = are_splats(contribution);
    ag_sample *samples = shadow_queue->sink->samples;
    AG_FOR_EACH_LANE (lane, active & ~splats) {
        ag_rgb *sum = &samples[contribution->item[lane]].radiance;
        *sum = ag_rgb_add(*sum, vrgb_lane(&contribution->radiance, lane));
    }
    const vmask watched = (contribution->camera_end != 0u) | vmask_of(shadow_queue->sink->strategy != NULL);
    AG_FOR_EACH_LANE (lane, active & (splats | watched))
        tell_callbacks(shadow_queue, contribution, lane);
}

AG_INLINE vfloat balanced(const float row[4], vrgb radiance) {
    return v3_dot(v3_of((ag_vec3){row[0], row[1], row[2]}), radiance);
}

void ag_contribute(ag_shadow_queue *shadow_queue, const ag_contribution *contribution, vmask active) {
    active &= is_lit(&contribution->radiance);
    if (shadow_queue->credits && !ag_is_subtracting(shadow_queue)) {
        const vfloat mean = v3_mean(contribution->radiance);
        AG_FOR_EACH_LANE (lane, active)
            shadow_queue->credits[contribution->record[lane]] += mean[lane];
    }
    const ag_transform *balance = shadow_queue->world->description->white_balance;
    if (!balance && shadow_queue->weight == 1.0f) {
        deliver(shadow_queue, contribution, active);
        return;
    }
    ag_contribution weighed = *contribution;
    const vrgb radiance = v3_scale(contribution->radiance, vfloat_of(shadow_queue->weight));
    weighed.radiance = !balance ? radiance
                                : (vrgb){balanced(balance->m[0], radiance), balanced(balance->m[1], radiance),
                                         balanced(balance->m[2], radiance)};
    deliver(shadow_queue, &weighed, active);
}

void ag_shadow_queue_push(ag_shadow_queue *shadow_queue, const ag_shadow_test *test, vmask active) {
    ag_queue_push(&shadow_queue->shadow_tests, test, sizeof *test,
                  active & is_lit(&test->contribution.radiance));
}

void ag_shadow_queue_flush(ag_shadow_queue *shadow_queue) {
    ag_shadow_test test;
    vmask active;
    while (ag_queue_pop(&shadow_queue->shadow_tests, &test, sizeof test, &active)) {
        shadow_queue->sink->rays.shadow += vcount(active & (test.ray.near <= test.ray.far));
        const vmask blocked =
            ag_geometry_out_of_view(shadow_queue->world->geometry, &test.ray, AG_RAYS_SCATTERED,
                                    are_splats(&test.contribution), active);
        ag_contribute(shadow_queue, &test.contribution, active & ~blocked);
    }
}

vuint ag_record_vertex(ag_shadow_queue *shadow_queue, ag_vertex_kind kind, vuint index, const vvec3 *position,
                       const vrgb *radiance, vuint parent, vmask active) {
    vuint nodes = {0};
    AG_FOR_EACH_LANE (lane, active) {
        nodes[lane] = ag_recorded_paths_add(&shadow_queue->paths, kind, index[lane], v3_lane(position, lane),
                                            vrgb_lane(radiance, lane), parent[lane]);
    }
    return nodes;
}

vuint ag_record_camera(ag_shadow_queue *shadow_queue, vuint x, vuint y, vvec2 film, const vvec3 *position,
                       vmask active) {
    const bool records = shadow_queue->sink->path && !ag_is_subtracting(shadow_queue);
    const ag_region region = records ? shadow_queue->sink->recorded_region : (ag_region){0};
    vuint nodes = {0};
    AG_FOR_EACH_LANE (lane, active & (x - region.x < region.width) & (y - region.y < region.height)) {
        nodes[lane] = ag_recorded_paths_add(&shadow_queue->paths, AG_VERTEX_CAMERA, 0,
                                            v3_lane(position, lane), ag_grey(1.0f), 0);
        if (nodes[lane])
            shadow_queue->paths.nodes[nodes[lane]].film = (ag_vec2){film.x[lane], film.y[lane]};
    }
    return nodes;
}

vuint ag_record_light(ag_shadow_queue *shadow_queue, vuint light, const vvec3 *lit, const vvec3 *direction,
                      vfloat distance, const vrgb *radiance, vmask active) {
    const ag_box bounds = ag_geometry_bounds(shadow_queue->world->geometry);
    const vfloat beyond = vfloat_of(ag_box_is_empty(bounds) ? 1.0f : ag_box_diagonal(bounds));
    const vvec3 position = v3_add_scaled(*lit, *direction, vselect(vis_finite(distance), distance, beyond));
    return ag_record_vertex(shadow_queue, AG_VERTEX_LIGHT, light, &position, radiance, vuint_of(0), active);
}

vuint ag_record_connection(ag_shadow_queue *shadow_queue, vuint light_end, const vrgb *radiance,
                           vmask active) {
    vuint nodes = {0};
    AG_FOR_EACH_LANE (lane, active) {
        nodes[lane] = ag_recorded_paths_add(&shadow_queue->paths, AG_VERTEX_SURFACE, 0, (ag_vec3){0},
                                            vrgb_lane(radiance, lane), light_end[lane]);
        if (nodes[lane])
            shadow_queue->paths.nodes[nodes[lane]].is_connection = true;
    }
    return nodes;
}
