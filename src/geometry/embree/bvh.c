#include "geometry/embree/bvh.h"

#include "geometry/embree/device.h"
#include "scene/opacity.h"

#include <stdlib.h>

static const ag_query_callbacks *callbacks_of(const ag_embree_context *context) {
    return ((const ag_query *)context)->callbacks;
}

static void intersect_shape(const struct RTCIntersectFunctionNArguments *arguments) {
    callbacks_of(arguments->context)->intersect_shape(arguments);
}

static void occlude_by_shape(const struct RTCOccludedFunctionNArguments *arguments) {
    callbacks_of(arguments->context)->occlude_by_shape(arguments);
}

static void skip_holes(const struct RTCFilterFunctionNArguments *arguments) {
    callbacks_of(arguments->context)->skip_holes(arguments);
}

static void bound_shape(const struct RTCBoundsFunctionArguments *arguments) {
    const ag_model *model = arguments->geometryUserPtr;
    const ag_geometry *geometry = model->geometry;
    const ag_box box =
        ag_shape_bounds(geometry, &geometry->shapes[model->first[AG_GROUP_SHAPES] + arguments->primID]);
    const float margin = 0x1p-21f * (ag_length(box.low) + ag_length(box.high));
    *arguments->bounds_o = (struct RTCBounds){.lower_x = box.low.x - margin,
                                              .lower_y = box.low.y - margin,
                                              .lower_z = box.low.z - margin,
                                              .upper_x = box.high.x + margin,
                                              .upper_y = box.high.y + margin,
                                              .upper_z = box.high.z + margin};
}

/* Embree's calls accept the NULL that a failed one returns, and leave the first error with the device. */
static void attach(RTCScene scene, RTCGeometry group, uint32_t number) {
    rtcCommitGeometry(group);
    rtcAttachGeometryByID(scene, group, number);
    rtcReleaseGeometry(group);
}

static RTCGeometry new_triangles(const ag_geometry *geometry, const ag_model *model, ag_group group) {
    RTCGeometry triangles = rtcNewGeometry(geometry->device, RTC_GEOMETRY_TYPE_TRIANGLE);
    rtcSetSharedGeometryBuffer(triangles, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, geometry->vertices, 0,
                               sizeof(ag_vertex), geometry->vertex_count);
    rtcSetSharedGeometryBuffer(triangles, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                               &geometry->faces[model->first[group]], 0, sizeof(ag_face),
                               model->count[group]);
    if (group == AG_GROUP_CUT_OUT) {
        rtcSetGeometryIntersectFilterFunction(triangles, skip_holes);
        rtcSetGeometryOccludedFilterFunction(triangles, skip_holes);
    }
    return triangles;
}

static RTCGeometry new_shapes(const ag_geometry *geometry, const ag_model *model) {
    RTCGeometry shapes = rtcNewGeometry(geometry->device, RTC_GEOMETRY_TYPE_USER);
    rtcSetGeometryUserPrimitiveCount(shapes, model->count[AG_GROUP_SHAPES]);
    rtcSetGeometryBoundsFunction(shapes, bound_shape, NULL);
    rtcSetGeometryIntersectFunction(shapes, intersect_shape);
    rtcSetGeometryOccludedFunction(shapes, occlude_by_shape);
    return shapes;
}

/* Embree's fast traversal can miss a box by the rounding error of the ray's origin or length. That opens
 * visible cracks only when those are far larger than what is in view, and then the slower, robust one is
 * used. */
static bool needs_robust_traversal(const ag_geometry *geometry) {
    const ag_view *view = &geometry->description->view;
    const float diagonal = ag_box_diagonal(geometry->bounds);
    const float remoteness = ag_max(ag_length(ag_box_centre(geometry->bounds)), ag_length(view->position));
    const float ray_length =
        view->projection == AG_PROJECTION_ORTHOGRAPHIC ? ag_length(view->position) : 1.0f;
    const bool magnifies = geometry->description->has_view && ray_length > 100.0f * view->half_height;
    return magnifies || remoteness > 16.0f * diagonal;
}

static RTCScene new_scene(const ag_geometry *geometry, ag_model *model, bool filters_queries) {
    RTCScene scene = rtcNewScene(geometry->device);
    rtcSetSceneFlags(scene, (needs_robust_traversal(geometry) ? RTC_SCENE_FLAG_ROBUST : RTC_SCENE_FLAG_NONE) |
                                (filters_queries ? AG_SCENE_ALLOWS_QUERY_FILTER : RTC_SCENE_FLAG_NONE));
    for (ag_group group = 0; group < AG_GROUP_COUNT; group++) {
        if (model->count[group] == 0)
            continue;
        RTCGeometry primitives =
            group == AG_GROUP_SHAPES ? new_shapes(geometry, model) : new_triangles(geometry, model, group);
        rtcSetGeometryUserData(primitives, model);
        attach(scene, primitives, group);
    }
    return scene;
}

static void attach_placements(const ag_geometry *geometry, const RTCScene *shared) {
    for (uint32_t i = 1; i < geometry->placement_count; i++) {
        const ag_placement *placement = &geometry->placements[i];
        if (placement->model == 0)
            continue;
        RTCGeometry instance = rtcNewGeometry(geometry->device, RTC_GEOMETRY_TYPE_INSTANCE);
        rtcSetGeometryInstancedScene(instance, shared[placement->model]);
        rtcSetGeometryTransform(instance, 0, RTC_FORMAT_FLOAT3X4_ROW_MAJOR, placement->to_world.m);
        attach(geometry->scene, instance, AG_GROUP_COUNT + i);
    }
}

static bool check_device(const ag_geometry *geometry, ag_error *err) {
    const enum RTCError code = rtcGetDeviceError(geometry->device);
    const char *file = geometry->description->file;
    if (code == RTC_ERROR_NONE && geometry->device)
        return true;
    if (code == RTC_ERROR_OUT_OF_MEMORY)
        return ag_fail(err, file, "out of memory while building the BVH");
    if (code == RTC_ERROR_UNSUPPORTED_CPU)
        return ag_fail(err, file, "Embree does not support this CPU");
    return ag_fail(err, file, "Embree could not build the BVH (its error %d)", (int)code);
}

bool ag_bvh_build(ag_geometry *geometry, uint32_t threads, ag_error *err) {
    geometry->device = ag_embree_new_device(threads);
    if (!check_device(geometry, err))
        return false;
    RTCScene *shared = calloc(geometry->model_count, sizeof(RTCScene));
    if (!shared)
        return ag_fail_out_of_memory(err, geometry->description->file);
    const ag_description *description = geometry->description;
    const bool filters_queries =
        geometry->contacts ||
        (description->keeps_media && ag_any_parts_media(description->materials, description->material_count));
    for (uint32_t i = 1; i < geometry->model_count; i++) {
        shared[i] = new_scene(geometry, &geometry->models[i], filters_queries);
        ag_embree_commit(shared[i], threads);
    }
    geometry->scene = new_scene(geometry, &geometry->models[0], filters_queries);
    attach_placements(geometry, shared);
    ag_embree_commit(geometry->scene, threads);
    for (uint32_t i = 1; i < geometry->model_count; i++)
        rtcReleaseScene(shared[i]);
    free(shared);
    return check_device(geometry, err);
}

void ag_bvh_free(ag_geometry *geometry) {
    if (geometry->scene)
        rtcReleaseScene(geometry->scene);
    if (geometry->device)
        rtcReleaseDevice(geometry->device);
    geometry->scene = NULL;
    geometry->device = NULL;
}
