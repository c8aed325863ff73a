#include "geometry/building/coplanar_emitters.h"

#include "geometry/building/table_builder.h"
#include "geometry/embree/api.h"
#include "geometry/embree/bvh.h"

#include <stdlib.h>

static const float PARALLEL_COSINE = 0.9999f;
static const float ON_EDGE = 1e-5f; /* In barycentric coordinates. */

typedef struct triangle {
    ag_vec3 corners[3], normal;
    float size;
    float thickness; /* How far rounding can move it along its normal. */
} triangle;

typedef struct search {
    const ag_geometry *geometry;
    uint32_t emitter;
    triangle face;
    ag_vec3 centre;
    float step; /* 0 until a face is found that holds the centre. */
    uint32_t
        earlier_emitters; /* Among such faces. They move too, so this one goes a step further for each. */
} search;

static ag_vec3 absolute(ag_vec3 a) {
    return (ag_vec3){fabsf(a.x), fabsf(a.y), fabsf(a.z)};
}

static triangle triangle_of(const ag_geometry *geometry, const ag_face *face) {
    triangle made;
    ag_vec3 magnitude = {0};
    for (int i = 0; i < 3; i++) {
        made.corners[i] = geometry->vertices[face->corners[i]].position;
        magnitude = ag_add(magnitude, absolute(made.corners[i]));
    }
    const ag_vec3 along = ag_sub(made.corners[1], made.corners[0]),
                  across = ag_sub(made.corners[2], made.corners[0]);
    made.normal = ag_normalize(ag_cross(along, across));
    made.size = ag_max(ag_length(along), ag_length(across));
    made.thickness = 0x1p-24f * ag_dot(magnitude, absolute(made.normal));
    return made;
}

static uint32_t emitter_of(const ag_geometry *geometry, const ag_face *face) {
    return geometry->parts[face->part & AG_FACE_PART].emitter;
}

static bool surrounds(const triangle *face, ag_vec3 point) {
    float areas[3];
    for (int i = 0; i < 3; i++) {
        const ag_vec3 edge = ag_sub(face->corners[(i + 1) % 3], face->corners[i]);
        areas[i] = ag_dot(ag_cross(edge, ag_sub(point, face->corners[i])), face->normal);
    }
    return ag_min(areas[0], ag_min(areas[1], areas[2])) >= -ON_EDGE * (areas[0] + areas[1] + areas[2]);
}

/* Two hits are told apart only if their distances differ by more than the rounding of the longest ray. */
static float resolution_of_rays(const ag_geometry *geometry, const triangle *face) {
    const float longest = ag_box_diagonal(geometry->bounds) +
                          ag_length(ag_sub(geometry->description->view.position, face->corners[0]));
    return ag_min(0x1p-20f * longest, 0x1p-12f * face->size);
}

/* Embree calls it for each primitive near the centre. False leaves the radius of the query as it is. */
static bool consider(struct RTCPointQueryFunctionArguments *arguments) {
    search *from = arguments->userPtr;
    const ag_geometry *geometry = from->geometry;
    if (arguments->context->instStackSize > 0 || arguments->geomID >= AG_GROUP_SHAPES)
        return false;
    const ag_face *face = &geometry->faces[geometry->models[0].first[arguments->geomID] + arguments->primID];
    if (emitter_of(geometry, face) == from->emitter)
        return false;
    const triangle other = triangle_of(geometry, face);
    const float thickness = from->face.thickness + other.thickness;
    if (fabsf(ag_dot(other.normal, from->face.normal)) > PARALLEL_COSINE &&
        fabsf(ag_dot(ag_sub(from->centre, other.corners[0]), other.normal)) <= thickness &&
        surrounds(&other, from->centre)) {
        from->step = ag_max(from->step, 4.0f * thickness + resolution_of_rays(geometry, &from->face));
        from->earlier_emitters += emitter_of(geometry, face) < from->emitter;
    }
    return false;
}

/* Zero if the face's centre lies in no other face. */
static ag_vec3 lift_for(const ag_geometry *geometry, const ag_face *face) {
    search from = {
        .geometry = geometry, .emitter = emitter_of(geometry, face), .face = triangle_of(geometry, face)};
    const ag_vec3 *corners = from.face.corners;
    const ag_vec3 edges = ag_add(ag_sub(corners[1], corners[0]), ag_sub(corners[2], corners[0]));
    from.centre = ag_add(corners[0], ag_scale(edges, 1.0f / 3.0f));
    struct RTCPointQuery query = {.x = from.centre.x,
                                  .y = from.centre.y,
                                  .z = from.centre.z,
                                  .radius = 0x1p-20f * (ag_length(from.centre) + from.face.size)};
    struct RTCPointQueryContext context;
    rtcInitPointQueryContext(&context);
    rtcPointQuery(geometry->scene, &query, &context, consider, &from);
    const float lift = from.step * (float)(1 + from.earlier_emitters);
    return lift > 0.0f ? ag_scale(from.face.normal, lift) : (ag_vec3){0};
}

static bool is_zero(ag_vec3 a) {
    return a.x == 0.0f && a.y == 0.0f && a.z == 0.0f;
}

/* The face gets vertices of its own, so its neighbours stay. What it lay in covers the gap between them. */
static void move_face(ag_table_builder *builder, ag_face *face, ag_vec3 lift) {
    const ag_geometry *geometry = builder->geometry;
    for (int i = 0; i < 3; i++) {
        ag_vertex vertex = geometry->vertices[face->corners[i]];
        const ag_vertex_extra extra =
            builder->has_extras ? geometry->extras[face->corners[i]] : (ag_vertex_extra){0};
        vertex.position = ag_add(vertex.position, lift);
        face->corners[i] = ag_append_vertex(builder, &vertex, &extra);
    }
}

/* Fills a lift for each emitter, and returns whether any is needed. */
static bool find_lifts(const ag_geometry *geometry, uint32_t face_count, ag_vec3 *lifts) {
    const ag_face *faces = &geometry->faces[geometry->models[0].first[AG_GROUP_OPAQUE]];
    bool found = false;
    for (const ag_face *face = faces; face < faces + face_count; face++) {
        const uint32_t emitter = emitter_of(geometry, face);
        if (emitter != AG_NO_EMITTER && is_zero(lifts[emitter])) {
            lifts[emitter] = lift_for(geometry, face);
            found |= !is_zero(lifts[emitter]);
        }
    }
    return found;
}

/* False when memory runs out. */
static bool apply_lifts(ag_geometry *geometry, uint32_t face_count, const ag_vec3 *lifts) {
    ag_table_builder builder = {
        .geometry = geometry,
        .has_extras = geometry->extras != NULL,
        .capacity = {.vertices = geometry->vertex_count, .extras = geometry->vertex_count}};
    ag_face *faces = &geometry->faces[geometry->models[0].first[AG_GROUP_OPAQUE]];
    for (ag_face *face = faces; face < faces + face_count; face++)
        if (emitter_of(geometry, face) != AG_NO_EMITTER && !is_zero(lifts[emitter_of(geometry, face)]))
            move_face(&builder, face, lifts[emitter_of(geometry, face)]);
    for (uint32_t i = 0; i < geometry->emitter_count; i++)
        for (int corner = 0; corner < 3 && !is_zero(lifts[i]); corner++)
            geometry->emitters[i].corners[corner] = ag_add(geometry->emitters[i].corners[corner], lifts[i]);
    return !builder.out_of_room;
}

bool ag_lift_coplanar_emitters(ag_geometry *geometry, uint32_t threads, ag_error *err) {
    if (geometry->emitter_count == 0)
        return true;
    ag_vec3 *lifts = calloc(geometry->emitter_count, sizeof *lifts);
    if (!lifts)
        return ag_fail_out_of_memory(err, geometry->description->file);
    const uint32_t *counts = geometry->models[0].count;
    const uint32_t face_count = counts[AG_GROUP_OPAQUE] + counts[AG_GROUP_CUT_OUT];
    bool done = true;
    if (find_lifts(geometry, face_count, lifts)) {
        ag_bvh_free(geometry);
        geometry->scene = NULL;
        geometry->device = NULL;
        done = apply_lifts(geometry, face_count, lifts)
                   ? ag_bvh_build(geometry, threads, err)
                   : ag_fail_out_of_memory(err, geometry->description->file);
    }
    free(lifts);
    return done;
}
