#include "scene/subject.h"

#include "scene/bounds.h"
#include "scene/view_search.h"

#include <stdlib.h>

/* How many primitives the search may visit beyond one copy of each mesh. Instancing could make it endless. */
enum { SPARE_VISITS = 1 << 24 };

static uint64_t search_budget(const ag_description *description) {
    uint64_t budget = SPARE_VISITS;
    for (uint32_t i = 0; i < description->mesh_count; i++)
        budget += ag_mesh_primitive_count(&description->meshes[i]);
    return budget;
}

/* Adds the instance to the bounds, and notes whether its translation cancels its mesh's coordinates. */
static void measure_instance(const ag_description *description, ag_box box, const ag_dtransform *to_world,
                             ag_subject *out) {
    const ag_dvec3 low = ag_widen(box.low), own_half = ag_dscale(ag_dsub(ag_widen(box.high), low), 0.5);
    const ag_dvec3 centre = ag_dtransform_point(to_world, ag_dadd(low, own_half));
    const ag_dvec3 half = {ag_ddot(ag_dabs(ag_dtransform_row(to_world, 0)), own_half),
                           ag_ddot(ag_dabs(ag_dtransform_row(to_world, 1)), own_half),
                           ag_ddot(ag_dabs(ag_dtransform_row(to_world, 2)), own_half)};
    out->bounds = ag_box_union(out->bounds,
                               (ag_box){ag_narrow(ag_dsub(centre, half)), ag_narrow(ag_dadd(centre, half))});
    const double reach = ag_dlength(centre) + ag_dlength(half) + ag_length(description->view.position);
    out->has_far_mesh |= ag_dlength(ag_dtransform_column(to_world, 3)) > AG_FAR_RATIO * reach;
}

static bool consider(ag_dvec3 position, double size, ag_subject *out) {
    out->is_far = ag_dlength(position) > AG_FAR_RATIO * size;
    out->position = position;
    out->size = size;
    return out->is_far;
}

bool ag_find_subject(const ag_builder *builder, ag_subject *out) {
    const ag_description *description = builder->description;
    ag_box *boxes = ag_bounds_of_meshes(description->meshes, description->mesh_count);
    if (!boxes)
        return false;
    *out = (ag_subject){.bounds = ag_box_empty()};
    ag_view_search search = ag_view_search_start(&description->view, search_budget(description));
    for (uint32_t i = 0; i < description->instance_count; i++) {
        const ag_instance *instance = &description->instances[i];
        if (ag_box_is_empty(boxes[instance->mesh]))
            continue;
        const ag_dtransform to_world = ag_dtransform_widen(&instance->to_world);
        measure_instance(description, boxes[instance->mesh], &to_world, out);
        if (description->has_view)
            ag_view_search_mesh(&search, &description->meshes[instance->mesh], boxes[instance->mesh],
                                &to_world);
    }
    free(boxes);

    ag_box whole = out->bounds;
    for (size_t i = 0; i < builder->collapsed_count; i++) {
        whole = ag_box_include(whole, builder->collapsed[i]);
        if (description->has_view)
            ag_view_search_point(&search, ag_widen(builder->collapsed[i]));
    }
    if (!ag_box_is_empty(whole) &&
        !consider(ag_widen(ag_box_centre(whole)), 0.5 * ag_box_diagonal(whole), out) && search.is_found)
        consider(search.point, search.scale, out);
    return true;
}

/* A multiple of a power of two leaves round coordinates round, and neighbouring frames alike. */
ag_dvec3 ag_subject_shift(const ag_subject *subject) {
    if (!subject->is_far)
        return (ag_dvec3){0};
    const ag_dvec3 at = subject->position;
    const double step = exp2(floor(log2(fmax(subject->size, 0x1p-32 * ag_dlength(at)))));
    return (ag_dvec3){step * round(at.x / step), step * round(at.y / step), step * round(at.z / step)};
}
