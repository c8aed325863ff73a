#include "formats/pbrt/shapes/shapes.h"

#include "formats/pbrt/core/positions.h"

bool ag_pbrt_read_shape(ag_pbrt_params *params, ag_pbrt_shape *shape) {
    static const char *const TYPES[] = {"trianglemesh"};
    if (ag_pbrt_type_among(params, TYPES, AG_COUNT_OF(TYPES)) == AG_NOT_FOUND)
        return false;
    const ag_pbrt_parameter *points = ag_pbrt_array(params, "P", AG_PBRT_TYPE_POINT3);
    const ag_pbrt_parameter *indices = ag_pbrt_array(params, "indices", AG_PBRT_TYPE_INTEGER);
    if (!points || !indices)
        return ag_pbrt_fail(params, "needs \"P\" and \"indices\"");
    shape->mesh = (ag_mesh){.vertex_count = points->count / 3,
                            .positions = ag_pbrt_positions(params, points, &shape->to_file),
                            .triangle_count = indices->count / 3,
                            .triangles = (const uint32_t *)indices->integers};
    return shape->mesh.positions != NULL;
}

bool ag_pbrt_prepare_shapes(ag_pbrt_loader *loader) {
    (void)loader;
    return true;
}

void ag_pbrt_shape_cache_free(ag_pbrt_shape_cache *cache) {
    (void)cache;
}
