#include "geometry/tables.h"

static ag_box ball_bounds(ag_ball ball) {
    const ag_vec3 extent = {ball.radius, ball.radius, ball.radius};
    return (ag_box){ag_sub(ball.centre, extent), ag_add(ball.centre, extent)};
}

/* A circle extends along a coordinate axis by its radius times the sine of its own axis's angle to it. */
static ag_box circle_bounds(ag_ball circle, ag_vec3 axis) {
    const ag_vec3 sines = {hypotf(axis.y, axis.z), hypotf(axis.z, axis.x), hypotf(axis.x, axis.y)};
    const ag_vec3 extent = ag_scale(sines, circle.radius);
    return (ag_box){ag_sub(circle.centre, extent), ag_add(circle.centre, extent)};
}

ag_box ag_shape_bounds(const ag_geometry *geometry, const ag_shape *shape) {
    ag_box box = ag_box_empty();
    if (shape->kind == AG_SHAPE_SPHERE) {
        box = ball_bounds(shape->ends[0]);
    } else if (shape->kind == AG_SHAPE_CONE) {
        const ag_vec3 axis = ag_normalize(ag_sub(shape->ends[1].centre, shape->ends[0].centre));
        box = ag_box_union(circle_bounds(shape->ends[0], axis), circle_bounds(shape->ends[1], axis));
    } else {
        for (int i = 0; i < 4; i++)
            box = ag_box_include(box, geometry->vertices[shape->corners[i]].position);
    }
    return shape->placement ? ag_transform_box(&geometry->placements[shape->placement].to_world, box) : box;
}
