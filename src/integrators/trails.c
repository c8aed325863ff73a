#include "integrators/trails.h"

#include <stdlib.h>

static uint32_t length_from(const ag_trails *trails, uint32_t node) {
    uint32_t length = 0;
    for (; node; node = trails->nodes[node].before)
        length++;
    return length;
}

static float undo(float contribution, float throughput) {
    return throughput > 0.0f ? contribution / throughput : 0.0f;
}

void ag_trails_report(ag_trails *trails, uint32_t light_end, uint32_t camera_end,
                      const ag_splat *contribution, const ag_sink *sink) {
    ag_rgb arriving = light_end ? trails->nodes[light_end].vertex.radiance : contribution->radiance;
    if (light_end && trails->nodes[light_end].is_link)
        light_end = trails->nodes[light_end].before;
    const uint32_t from_light = length_from(trails, light_end);
    const uint32_t count = from_light + length_from(trails, camera_end);
    if (!ag_reserve(&trails->joined, &trails->joined_capacity, count, sizeof *trails->joined))
        trails->out_of_memory = true;
    if (trails->out_of_memory)
        return;
    ag_trail trail = {contribution->pixel, contribution->slot, {0.0f, 0.0f}, trails->joined, count};
    for (uint32_t node = light_end, i = from_light; node; node = trails->nodes[node].before)
        trails->joined[--i] = trails->nodes[node].vertex;
    const ag_rgb total = contribution->radiance;
    for (uint32_t node = camera_end, i = from_light; node; node = trails->nodes[node].before) {
        ag_trail_vertex *vertex = &trails->joined[i++];
        *vertex = trails->nodes[node].vertex;
        const ag_rgb throughput = vertex->radiance;
        vertex->radiance = vertex->kind == AG_VERTEX_CAMERA ? total : arriving;
        arriving =
            (ag_rgb){undo(total.r, throughput.r), undo(total.g, throughput.g), undo(total.b, throughput.b)};
        if (vertex->kind == AG_VERTEX_CAMERA)
            trail.film = trails->nodes[node].film;
    }
    sink->trail(sink->user, &trail);
}

void ag_trails_free(ag_trails *trails) {
    free(trails->nodes);
    free(trails->joined);
    *trails = (ag_trails){0};
}
