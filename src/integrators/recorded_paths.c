#include "integrators/recorded_paths.h"

#include <stdlib.h>

static uint32_t length_from(const ag_recorded_paths *paths, uint32_t node) {
    uint32_t length = 0;
    for (; node; node = paths->nodes[node].parent)
        length++;
    return length;
}

static float undo(float contribution, float throughput) {
    return throughput > 0.0f ? contribution / throughput : 0.0f;
}

/* NULL unless every vertex but the camera has them. */
static const ag_vertex_densities *join_densities(ag_recorded_paths *paths, uint32_t light_end,
                                                 uint32_t from_light, uint32_t camera_end, uint32_t count) {
    if (paths->density_count == 0)
        return NULL;
    if (!ag_reserve(&paths->joined_densities, &paths->joined_density_capacity, count,
                    sizeof *paths->joined_densities)) {
        paths->out_of_memory = true;
        return NULL;
    }
    for (uint32_t step = 0, node = light_end; step + 1 < count; step++, node = paths->nodes[node].parent) {
        node = step == from_light ? camera_end : node;
        if (!paths->nodes[node].densities)
            return NULL;
        paths->joined_densities[step < from_light ? from_light - 1 - step : step] =
            paths->densities[paths->nodes[node].densities - 1];
    }
    return paths->joined_densities;
}

static uint32_t add_densities(ag_recorded_paths *paths, const ag_vertex_densities *densities) {
    if (!ag_reserve(&paths->densities, &paths->density_capacity, paths->density_count + (size_t)1,
                    sizeof *densities)) {
        paths->out_of_memory = true;
        return 0;
    }
    paths->densities[paths->density_count++] = *densities;
    return paths->density_count;
}

void ag_recorded_paths_report(ag_recorded_paths *paths, uint32_t light_end, uint32_t camera_end,
                              const ag_splat *contribution, const ag_sink *sink) {
    ag_rgb arriving = light_end ? paths->nodes[light_end].vertex.radiance : contribution->radiance;
    if (light_end && paths->nodes[light_end].is_connection)
        light_end = paths->nodes[light_end].parent;
    const uint32_t from_light = length_from(paths, light_end);
    const uint32_t count = from_light + length_from(paths, camera_end);
    if (!ag_reserve(&paths->joined, &paths->joined_capacity, count, sizeof *paths->joined))
        paths->out_of_memory = true;
    if (paths->out_of_memory)
        return;
    ag_recorded_path path = {contribution->pixel,
                             contribution->item,
                             {0.0f, 0.0f},
                             paths->joined,
                             count,
                             join_densities(paths, light_end, from_light, camera_end, count),
                             contribution->s,
                             contribution->merged};
    for (uint32_t node = light_end, i = from_light; node; node = paths->nodes[node].parent)
        paths->joined[--i] = paths->nodes[node].vertex;
    const ag_rgb total = contribution->radiance;
    for (uint32_t node = camera_end, i = from_light; node; node = paths->nodes[node].parent) {
        ag_recorded_vertex *vertex = &paths->joined[i++];
        *vertex = paths->nodes[node].vertex;
        const ag_rgb throughput = vertex->radiance;
        vertex->radiance = vertex->kind == AG_VERTEX_CAMERA ? total : arriving;
        arriving =
            (ag_rgb){undo(total.r, throughput.r), undo(total.g, throughput.g), undo(total.b, throughput.b)};
        if (vertex->kind == AG_VERTEX_CAMERA)
            path.film = paths->nodes[node].film;
    }
    sink->path(sink->user, &path);
}

uint32_t ag_recorded_paths_copy(ag_recorded_paths *paths, const ag_recorded_paths *from, uint32_t node) {
    const uint32_t length = length_from(from, node), first = paths->count + 1;
    if (!ag_reserve(&paths->nodes, &paths->node_capacity, (size_t)first + length, sizeof *paths->nodes)) {
        paths->out_of_memory = true;
        return 0;
    }
    for (; node; node = from->nodes[node].parent) {
        ag_path_node *copy = &paths->nodes[++paths->count];
        *copy = from->nodes[node];
        copy->parent = copy->parent ? paths->count + 1 : 0;
        if (copy->densities)
            copy->densities = add_densities(paths, &from->densities[copy->densities - 1]);
    }
    return length ? first : 0;
}

uint32_t ag_recorded_paths_annotate(ag_recorded_paths *paths, uint32_t node,
                                    const ag_vertex_densities *densities) {
    const ag_path_node original = paths->nodes[node];
    const ag_recorded_vertex *vertex = &original.vertex;
    const uint32_t twin = ag_recorded_paths_add(paths, vertex->kind, vertex->index, vertex->position,
                                                vertex->radiance, original.parent);
    if (twin)
        paths->nodes[twin].densities = add_densities(paths, densities);
    return twin;
}

void ag_recorded_paths_free(ag_recorded_paths *paths) {
    free(paths->nodes);
    free(paths->joined);
    free(paths->densities);
    free(paths->joined_densities);
    *paths = (ag_recorded_paths){0};
}
