/* The triangles of a primitive, whether it lists them or is a strip or a fan. */
#ifndef AG_FORMATS_GLTF_TRIANGLES_H
#define AG_FORMATS_GLTF_TRIANGLES_H

#include "formats/gltf/mesh.h"

typedef struct ag_gltf_triangles {
    const uint32_t *corners; /* Three each. */
    uint32_t vertex_count;
    const uint32_t *sources; /* For each vertex, the primitive's that it is. NULL: the same. */
} ag_gltf_triangles;

/* Where the primitive has many vertices that it does not use, as when several share an accessor, those are
 * left out. The arrays lie in the file's bytes or in `arena`. */
bool ag_gltf_make_triangles(const ag_gltf_primitive *primitive, ag_arena *arena, ag_gltf_triangles *out,
                            ag_error *err);

static inline uint32_t ag_gltf_source_vertex(const ag_gltf_triangles *triangles, size_t vertex) {
    return triangles->sources ? triangles->sources[vertex] : (uint32_t)vertex;
}

#endif
