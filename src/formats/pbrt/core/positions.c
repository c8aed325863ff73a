#include "formats/pbrt/core/positions.h"

/* The scene's origin, where that is nearer than the mesh's own: meshes that meet then still round alike. */
static ag_dvec3 pivot_for(ag_vec3 point, ag_dvec3 origin, const ag_dtransform *to_file) {
    ag_dtransform to_object;
    if (!ag_dtransform_invert(to_file, &to_object))
        return ag_widen(point);
    const ag_dvec3 pivot = ag_dtransform_point(&to_object, origin);
    const bool is_near = ag_dlength(ag_dsub(ag_widen(point), pivot)) < ag_dlength(ag_widen(point)) / 16.0;
    return is_near ? pivot : ag_widen(point);
}

const ag_vec3 *ag_pbrt_positions(const ag_pbrt_params *params, const ag_pbrt_parameter *points,
                                 ag_dtransform *to_file) {
    const ag_description *description = params->loader->builder->description;
    const ag_vec3 *rounded = (const ag_vec3 *)points->floats;
    if (!points->has_remainders || !description->is_recentred)
        return rounded;
    const size_t count = points->count / 3;
    ag_vec3 *moved = ag_pbrt_alloc(params, count + 1, sizeof *moved);
    if (!moved)
        return NULL;
    const ag_dvec3 pivot = pivot_for(rounded[0], description->origin, to_file);
    for (size_t i = 0; i < count; i++)
        moved[i] = ag_narrow(ag_dadd(ag_dsub(ag_widen(rounded[i]), pivot), ag_widen(rounded[count + i])));
    const ag_dtransform back = ag_dtransform_translation(pivot);
    *to_file = ag_dtransform_compose(to_file, &back);
    return moved;
}
