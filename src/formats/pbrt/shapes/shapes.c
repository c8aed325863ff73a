#include "formats/pbrt/shapes/readers.h"

#include <stdlib.h>

static bool skip_nurbs(ag_pbrt_params *params, ag_pbrt_shape *shape) {
    (void)shape;
    ag_pbrt_warn(params, "skipping NURBS surfaces");
    ag_pbrt_ignore_rest(params);
    return true;
}

static const struct {
    const char *type;
    bool (*read)(ag_pbrt_params *params, ag_pbrt_shape *shape);
} READERS[] = {{"trianglemesh", ag_pbrt_read_trianglemesh},
               {"plymesh", ag_pbrt_read_plymesh},
               {"sphere", ag_pbrt_read_sphere},
               {"disk", ag_pbrt_read_disk},
               {"cylinder", ag_pbrt_read_cylinder},
               {"bilinearmesh", ag_pbrt_read_bilinearmesh},
               {"loopsubdiv", ag_pbrt_read_loopsubdiv},
               {"curve", ag_pbrt_read_curve},
               {"cone", ag_pbrt_read_cone},
               {"paraboloid", ag_pbrt_read_paraboloid},
               {"hyperboloid", ag_pbrt_read_hyperboloid},
               {"heightfield", ag_pbrt_read_heightfield},
               {"nurbs", skip_nurbs}};

bool ag_pbrt_read_shape(ag_pbrt_params *params, ag_pbrt_shape *shape) {
    const char *types[AG_COUNT_OF(READERS)];
    for (size_t i = 0; i < AG_COUNT_OF(READERS); i++)
        types[i] = READERS[i].type;
    const size_t type = ag_pbrt_type_among(params, types, AG_COUNT_OF(types));
    return type != AG_NOT_FOUND && READERS[type].read(params, shape);
}

bool ag_pbrt_prepare_shapes(ag_pbrt_loader *loader) {
    ag_pbrt_shape_cache *cache = loader->document->shapes;
    if (!cache) {
        cache = loader->document->shapes = calloc(1, sizeof *cache);
        if (!cache || !ag_pbrt_read_ply_files(loader->document, loader->threads, &cache->plys))
            return false;
    }
    ag_name_map_free(&cache->mesh_keys);
    cache->meshes.count = 0;
    cache->budget = cache->quadric_budget = AG_PBRT_TRIANGLE_BUDGET;
    return true;
}

void ag_pbrt_shape_cache_free(ag_pbrt_shape_cache *cache) {
    if (!cache)
        return;
    ag_pbrt_ply_files_free(&cache->plys);
    ag_name_map_free(&cache->mesh_keys);
    free(cache->meshes.items);
    free(cache);
}
