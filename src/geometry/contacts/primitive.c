#include "geometry/contacts/primitive.h"

#include "scene/surface.h"

#include <float.h>

static const ag_shape *shape_of(const ag_geometry *geometry, uint32_t primitive) {
    return primitive < geometry->face_count ? NULL : &geometry->shapes[primitive - geometry->face_count];
}

static const uint32_t *corners_of(const ag_geometry *geometry, uint32_t primitive) {
    const ag_shape *shape = shape_of(geometry, primitive);
    return shape ? shape->corners : geometry->faces[primitive].corners;
}

static float quadric_area(const ag_shape *shape) {
    const ag_ball *ends = shape->ends;
    if (shape->kind == AG_SHAPE_SPHERE)
        return 4.0f * AG_PI * ends[0].radius * ends[0].radius;
    return AG_PI * (ends[0].radius + ends[1].radius) *
           hypotf(ag_length(ag_sub(ends[1].centre, ends[0].centre)), ends[1].radius - ends[0].radius);
}

void ag_place(const ag_geometry *geometry, uint32_t primitive, uint32_t placement, ag_placed *out) {
    const ag_shape *shape = shape_of(geometry, primitive);
    if (shape && shape->placement)
        placement = shape->placement;
    out->primitive = primitive;
    out->placement = placement ? &geometry->placements[placement] : NULL;
    out->quadric = NULL;
    out->corner_count = 0;
    out->normal = (ag_vec3){0};
    out->area = 0.0f;
    if (shape && shape->kind != AG_SHAPE_PATCH) {
        out->quadric = shape;
        out->area = quadric_area(shape) * (placement ? ag_placement_area_scale(out->placement) : 1.0f);
        return;
    }
    const uint32_t *indices = corners_of(geometry, primitive);
    ag_vec3 *corners = out->corners;
    out->corner_count = shape ? 4 : 3;
    for (uint32_t i = 0; i < out->corner_count; i++) {
        corners[i] = geometry->vertices[indices[i]].position;
        if (placement)
            corners[i] = ag_transform_point(&out->placement->to_world, corners[i]);
    }
    /* Of a quad's diagonals, or of a triangle's edges. */
    const ag_vec3 cross =
        ag_cross(ag_sub(corners[2], corners[0]), ag_sub(corners[shape ? 3 : 0], corners[1]));
    const float length = ag_length(cross), sign = placement ? out->placement->handedness : 1.0f;
    if (length >= FLT_MIN && length < INFINITY) {
        out->normal = ag_scale(cross, sign / length);
        out->area = 0.5f * length;
    }
}

static ag_vec3 absolute(ag_vec3 a) {
    return (ag_vec3){fabsf(a.x), fabsf(a.y), fabsf(a.z)};
}

/* As src/geometry/shapes bounds the coordinates of a point. */
static ag_vec3 own_magnitude(const ag_geometry *geometry, const ag_placed *placed) {
    if (placed->quadric) {
        const ag_ball *ends = placed->quadric->ends;
        const float size = placed->quadric->kind == AG_SHAPE_SPHERE
                               ? 2.0f * ends[0].radius
                               : 4.0f * (ag_length(ag_sub(ends[1].centre, ends[0].centre)) + ends[0].radius +
                                         ends[1].radius);
        return ag_add(absolute(ends[0].centre), (ag_vec3){size, size, size});
    }
    const uint32_t *indices = corners_of(geometry, placed->primitive);
    const ag_vec3 origin = geometry->vertices[indices[0]].position;
    ag_vec3 sum = absolute(origin);
    for (uint32_t i = 1; i < placed->corner_count; i++)
        sum = ag_add(sum, absolute(ag_sub(geometry->vertices[indices[i]].position, origin)));
    return placed->corner_count == 4 ? ag_scale(sum, 2.0f) : sum;
}

static vvec3 magnitude_of(const ag_geometry *geometry, const ag_placed *placed) {
    const ag_vec3 own = own_magnitude(geometry, placed);
    if (!placed->placement)
        return v3_of(own);
    ag_transform bound = placed->placement->to_world;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            bound.m[row][column] = 2.0f * fabsf(bound.m[row][column]);
    return v3_of(ag_transform_point(&bound, own));
}

float ag_placed_error(const ag_geometry *geometry, const ag_placed *placed, const ag_placed *other) {
    const vvec3 magnitude = magnitude_of(geometry, placed);
    vfloat placing_bound = v3_max(magnitude), sliver = {0};
    if (placed->corner_count == 3) {
        const ag_vec3 *corners = placed->corners;
        sliver =
            ag_sliver_error(v3_of(ag_sub(corners[1], corners[0])), v3_of(ag_sub(corners[2], corners[0]))) /
            (2.0f * placed->area);
        if (!placed->placement) /* On a vast face, the short rays that come from the other place the point. */
            placing_bound = vmin(placing_bound, AG_PLACING_BY_RAY * v3_max(magnitude_of(geometry, other)));
    }
    const ag_vec3 worst_normal = ag_normalize((ag_vec3){1.0f, 1.0f, 1.0f});
    return ag_surface_error(magnitude, v3_of(placed->quadric ? worst_normal : placed->normal), placing_bound,
                            sliver)[0];
}

static bool is_baked(const ag_geometry *geometry, uint32_t primitive) {
    const ag_model *baked = &geometry->models[0];
    if (primitive >= geometry->face_count)
        return primitive - geometry->face_count - baked->first[AG_GROUP_SHAPES] <
               baked->count[AG_GROUP_SHAPES];
    return primitive - baked->first[AG_GROUP_OPAQUE] <
           baked->count[AG_GROUP_OPAQUE] + baked->count[AG_GROUP_CUT_OUT];
}

ag_vec3 ag_placed_rounding(const ag_geometry *geometry, const ag_placed *placed) {
    const ag_description *description = geometry->description;
    if (!description->is_recentred)
        return (ag_vec3){0};
    const ag_instance *instance =
        &description->instances[ag_part_of_primitive(geometry, placed->primitive)->instance];
    const ag_vec3 own = description->meshes[instance->mesh].rounding;
    if (!placed->placement && !is_baked(geometry, placed->primitive))
        return own;
    const ag_transform *map = placed->placement ? &placed->placement->to_world : &instance->to_world;
    float sums[3];
    for (int row = 0; row < 3; row++)
        sums[row] = ag_dot(absolute((ag_vec3){map->m[row][0], map->m[row][1], map->m[row][2]}), own);
    return (ag_vec3){sums[0], sums[1], sums[2]};
}

/* The Frobenius norm of its linear part, which is at least its largest singular value. */
static float norm_of(const ag_transform *map) {
    float lengths[3];
    for (int row = 0; row < 3; row++)
        lengths[row] = ag_length((ag_vec3){map->m[row][0], map->m[row][1], map->m[row][2]});
    return ag_length((ag_vec3){lengths[0], lengths[1], lengths[2]});
}

ag_stretch ag_placement_stretch(const ag_placement *placement) {
    return (ag_stretch){1.0f / norm_of(&placement->to_object), norm_of(&placement->to_world)};
}

ag_stretch ag_placed_stretch(const ag_placed *placed) {
    if (!placed->placement)
        return (ag_stretch){1.0f, 1.0f};
    if (placed->quadric)
        return ag_placement_stretch(placed->placement);
    const ag_transform *to_world = &placed->placement->to_world;
    const ag_vec3 own_normal = ag_transform_normal(to_world, placed->normal);
    const float stretch = ag_dot(ag_transform_vector(to_world, own_normal), placed->normal);
    return (ag_stretch){stretch, stretch};
}

float ag_placement_area_scale(const ag_placement *placement) {
    const double length_scale = cbrt(ag_transform_determinant(&placement->to_world));
    return (float)(length_scale * length_scale);
}
