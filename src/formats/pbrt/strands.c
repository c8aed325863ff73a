#include "formats/pbrt/strands.h"

#include "formats/pbrt/state/matrices.h"

enum { ENOUGH_CONES = 1 << 24 }; /* Keeps a mesh's count within 32 bits. */

bool ag_pbrt_add_strand(ag_pbrt_strands *strands, ag_pbrt_objects *objects, const ag_pbrt_params *params,
                        const ag_pbrt_part *part, bool is_in_object) {
    const bool joins = strands->cones.count < ENOUGH_CONES &&
                       part->mesh.material == strands->part.mesh.material &&
                       ag_pbrt_same_matrix(&part->to_file, &strands->part.to_file);
    if (!joins && !ag_pbrt_place_strands(strands, objects))
        return false;
    if (strands->cones.count == 0) {
        strands->params = *params;
        strands->part = *part;
        strands->is_in_object = is_in_object;
    }
    for (uint32_t i = 0; i < part->mesh.cone_count; i++)
        if (!AG_LIST_APPEND(strands->cones, part->mesh.cones[i]))
            return ag_pbrt_fail_out_of_memory(params);
    return true;
}

bool ag_pbrt_place_strands(ag_pbrt_strands *strands, ag_pbrt_objects *objects) {
    ag_mesh *mesh = &strands->part.mesh;
    const size_t count = strands->cones.count;
    if (count == 0)
        return true;
    strands->cones.count = 0;
    if (count > mesh->cone_count)
        mesh->cones =
            ag_arena_copy(strands->params.loader->arena, strands->cones.items, count, sizeof(ag_cone));
    mesh->cone_count = (uint32_t)count;
    return mesh->cones ? ag_pbrt_place_part(objects, &strands->params, &strands->part, strands->is_in_object)
                       : ag_pbrt_fail_out_of_memory(&strands->params);
}
