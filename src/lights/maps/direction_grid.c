#include "lights/maps/direction_grid.h"

/* The middle of a cell, on the cube [-1, 1]^3. */
static ag_vec3 on_cube(const ag_direction_grid *grid, uint32_t x, uint32_t y) {
    const uint32_t width = grid->width / 3, height = grid->height / 2;
    const ag_cube_face *face = &grid->faces[x / width + 3 * (y / height)];
    const float s = (2.0f * (float)(x % width) + 1.0f) / (float)width - 1.0f;
    const float t = (2.0f * (float)(y % height) + 1.0f) / (float)height - 1.0f;
    return ag_add(face->centre, ag_add(ag_scale(face->u_axis, s), ag_scale(face->v_axis, t)));
}

ag_vec3 ag_direction_grid_middle(const ag_direction_grid *grid, uint32_t x, uint32_t y) {
    if (grid->faces)
        return ag_normalize(on_cube(grid, x, y));
    if (grid->layout != AG_MAP_POLAR) {
        const vvec3 middle =
            ag_direction_grid_direction(grid, vfloat_of((float)x + 0.5f), vfloat_of((float)y + 0.5f));
        return v3_lane(&middle, 0);
    }
    const float turn = 2.0f * AG_PI * ((float)x + 0.5f) / (float)grid->width;
    const float rise = AG_PI * ((float)y + 0.5f) / (float)grid->height;
    return (ag_vec3){sinf(rise) * cosf(turn), -cosf(rise), sinf(rise) * sinf(turn)};
}

float ag_direction_grid_measure(const ag_direction_grid *grid, uint32_t y) {
    if (grid->faces)
        return 24.0f / (float)(grid->width * grid->height);
    if (grid->layout != AG_MAP_POLAR)
        return 4.0f * (grid->layout == AG_MAP_SLIDE ? grid->half_slide.x * grid->half_slide.y : AG_PI) /
               (float)(grid->width * grid->height);
    const double step = M_PI / grid->height;
    return (float)(4.0 * M_PI / grid->width * sin(step * (y + 0.5)) * sin(0.5 * step));
}

float ag_direction_grid_steradians_per_measure(const ag_direction_grid *grid, uint32_t x, uint32_t y) {
    if (!grid->faces && grid->layout != AG_MAP_SLIDE)
        return 1.0f;
    const float length =
        grid->faces ? ag_length(on_cube(grid, x, y)) : 1.0f / ag_direction_grid_middle(grid, x, y).z;
    return 1.0f / (length * length * length);
}
