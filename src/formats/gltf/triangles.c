#include "formats/gltf/triangles.h"

#include <stdlib.h>

enum { MOST_SPREAD = 64 }; /* Vertices for each corner, up to which a table of them is worth clearing. */

/* Which of the primitive's indices a corner takes (glTF 2.0, section 3.7.2.1). */
static size_t place_of(ag_gltf_mode mode, size_t triangle, size_t corner) {
    if (mode == AG_GLTF_STRIP)
        return triangle + (corner > 0 && triangle % 2 == 1 ? 3 - corner : corner);
    if (mode == AG_GLTF_FAN)
        return corner == 2 ? 0 : triangle + 1 + corner;
    return 3 * triangle + corner;
}

static const uint32_t *list_corners(const ag_gltf_primitive *primitive, ag_arena *arena) {
    const ag_gltf_accessor *indices = primitive->indices;
    if (indices && primitive->mode == AG_GLTF_TRIANGLES && ag_gltf_as_array(indices, AG_GLTF_UINT32, 1))
        return ag_gltf_as_array(indices, AG_GLTF_UINT32, 1);
    uint32_t *corners = ag_arena_alloc(arena, primitive->triangle_count, 3 * sizeof *corners);
    for (size_t triangle = 0; corners && triangle < primitive->triangle_count; triangle++)
        for (size_t corner = 0; corner < 3; corner++) {
            const size_t place = place_of(primitive->mode, triangle, corner);
            corners[3 * triangle + corner] = indices ? ag_gltf_integer(indices, place, 0) : (uint32_t)place;
        }
    return corners;
}

/* For a primitive that uses few of its vertices. Each corner becomes a vertex of its own. */
static bool separate_corners(size_t count, ag_arena *arena, ag_gltf_triangles *triangles) {
    uint32_t *corners = ag_arena_alloc(arena, count, sizeof *corners);
    for (size_t i = 0; corners && i < count; i++)
        corners[i] = (uint32_t)i;
    *triangles = (ag_gltf_triangles){corners, (uint32_t)count, .sources = triangles->corners};
    return corners != NULL;
}

/* `numbers` has the new number of each vertex from `first` on, plus 1. */
static bool renumber(size_t count, uint32_t first, const uint32_t *numbers, uint32_t used, ag_arena *arena,
                     ag_gltf_triangles *triangles) {
    uint32_t *corners = ag_arena_alloc(arena, count, sizeof *corners);
    uint32_t *sources = ag_arena_alloc(arena, used, sizeof *sources);
    if (!corners || !sources)
        return false;
    for (size_t i = 0; i < count; i++) {
        corners[i] = numbers[triangles->corners[i] - first] - 1;
        sources[corners[i]] = triangles->corners[i];
    }
    *triangles = (ag_gltf_triangles){corners, used, sources};
    return true;
}

/* The corners lie from `first` to `last`. Takes time in proportion to their count. False without memory. */
static bool drop_unused(size_t count, uint32_t first, uint32_t last, ag_arena *arena,
                        ag_gltf_triangles *triangles) {
    if ((last - first) / MOST_SPREAD > count)
        return separate_corners(count, arena, triangles);
    uint32_t *numbers = calloc((size_t)(last - first) + 1, sizeof *numbers), used = 0;
    if (!numbers)
        return false;
    for (size_t i = 0; i < count; i++)
        if (numbers[triangles->corners[i] - first] == 0)
            numbers[triangles->corners[i] - first] = ++used;
    const bool uses_most = used >= 0.75 * triangles->vertex_count;
    const bool done = uses_most || renumber(count, first, numbers, used, arena, triangles);
    free(numbers);
    return done;
}

bool ag_gltf_make_triangles(const ag_gltf_primitive *primitive, ag_arena *arena, ag_gltf_triangles *out,
                            ag_error *err) {
    const size_t count = (size_t)3 * primitive->triangle_count;
    *out = (ag_gltf_triangles){.corners = list_corners(primitive, arena),
                               .vertex_count = primitive->vertex_count};
    if (!out->corners)
        return ag_fail_out_of_memory(err, ag_json_file(primitive->json));
    if (!primitive->indices)
        return true;
    uint32_t first = UINT32_MAX, last = 0;
    for (size_t i = 0; i < count; i++) {
        if (out->corners[i] >= primitive->vertex_count)
            return ag_json_fail(ag_json_get(primitive->json, "indices"), err,
                                "triangle %zu refers to vertex %u, but there are %u", i / 3, out->corners[i],
                                primitive->vertex_count);
        first = ag_min_u32(first, out->corners[i]);
        last = ag_max_u32(last, out->corners[i]);
    }
    return drop_unused(count, first, last, arena, out) ||
           ag_fail_out_of_memory(err, ag_json_file(primitive->json));
}
