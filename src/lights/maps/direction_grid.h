/* A grid of cells over directions: in a map's layout, or a cube whose faces lie three across and two high. */
#ifndef AG_LIGHTS_MAPS_DIRECTION_GRID_H
#define AG_LIGHTS_MAPS_DIRECTION_GRID_H

#include "base/simd/equal_area.h"
#include "scene/light.h"

#include <stdint.h>

typedef struct ag_direction_grid {
    uint32_t width, height;
    const ag_cube_face *faces; /* NULL unless it is a cube. */
    ag_transform to_world;     /* Orthogonal. */
    ag_map_layout layout;
    ag_vec2 half_slide;
} ag_direction_grid;

/* The direction of the middle of a cell, in the frame of the grid. */
ag_vec3 ag_direction_grid_middle(const ag_direction_grid *grid, uint32_t x, uint32_t y);

/* Of each cell of a row, in the measure in which samples are uniform: area on a cube's face or a slide, or
 * else solid angle. */
float ag_direction_grid_measure(const ag_direction_grid *grid, uint32_t y);
float ag_direction_grid_steradians_per_measure(const ag_direction_grid *grid, uint32_t x, uint32_t y);

typedef struct ag_map_point {
    vvec2 uv;
    vuint layer;
    vfloat measure_per_steradian; /* 0 beside a slide. */
} ag_map_point;

AG_INLINE vframe ag_direction_grid_axes(const ag_direction_grid *grid) {
    const float(*m)[4] = grid->to_world.m;
    return (vframe){v3_of((ag_vec3){m[0][0], m[1][0], m[2][0]}), v3_of((ag_vec3){m[0][1], m[1][1], m[2][1]}),
                    v3_of((ag_vec3){m[0][2], m[1][2], m[2][2]})};
}

/* The direction at a position in cells on an equal-area map or a slide, in the frame of the grid. */
static inline vvec3 ag_direction_grid_direction(const ag_direction_grid *grid, vfloat x, vfloat y) {
    const vvec2 square = {2.0f * x / (float)grid->width - 1.0f, 2.0f * y / (float)grid->height - 1.0f};
    if (grid->layout == AG_MAP_EQUAL_AREA)
        return ag_equal_area_to_sphere(square);
    return v3_normalize(
        (vvec3){square.x * grid->half_slide.x, square.y * grid->half_slide.y, vfloat_of(1.0f)});
}

/* `direction` is in world space. */
ag_map_point ag_direction_grid_locate(const ag_direction_grid *grid, const vvec3 *direction);

#endif
