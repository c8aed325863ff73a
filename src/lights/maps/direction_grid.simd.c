#include "lights/maps/direction_grid.h"

#include "base/simd/lane_math.h"

static ag_map_point locate_on_cube(const ag_cube_face *faces, vvec3 direction) {
    vfloat depth = vfloat_of(-1.0f), s = {0}, t = {0};
    vuint layer = {0};
    for (uint32_t face = 0; face < 6; face++) {
        const vfloat along = v3_dot(direction, v3_of(faces[face].centre));
        const vmask nearer = along > depth;
        depth = vselect(nearer, along, depth);
        s = vselect(nearer, v3_dot(direction, v3_of(faces[face].u_axis)), s);
        t = vselect(nearer, v3_dot(direction, v3_of(faces[face].v_axis)), t);
        layer = vselect_uint(nearer, vuint_of(face), layer);
    }
    const vfloat length = 1.0f / depth;
    return (ag_map_point){
        {0.5f + 0.5f * s * length, 0.5f + 0.5f * t * length}, layer, length * length * length};
}

static ag_map_point locate_on_polar(vvec3 direction) {
    const vfloat turns = vatan2(direction.z, direction.x) * (0.5f * AG_INV_PI);
    const vfloat rise = vatan2(vsqrt(vsquare(direction.x) + vsquare(direction.z)), -direction.y);
    return (ag_map_point){.uv = {turns + vkeep(turns < 0.0f, vfloat_of(1.0f)), rise * AG_INV_PI},
                          .measure_per_steradian = vfloat_of(1.0f)};
}

static ag_map_point locate_on_equal_area(vvec3 direction) {
    const vvec2 square = ag_equal_area_to_square(direction);
    return (ag_map_point){.uv = {0.5f + 0.5f * square.x, 0.5f + 0.5f * square.y},
                          .measure_per_steradian = vfloat_of(1.0f)};
}

static ag_map_point locate_on_slide(ag_vec2 half, vvec3 direction) {
    const vmask inside =
        (vabs(direction.x) <= half.x * direction.z) & (vabs(direction.y) <= half.y * direction.z);
    const vfloat length = vkeep(inside, 1.0f / direction.z);
    return (ag_map_point){
        .uv = {0.5f + 0.5f * direction.x * length / half.x, 0.5f + 0.5f * direction.y * length / half.y},
        .measure_per_steradian = length * length * length};
}

ag_map_point ag_direction_grid_locate(const ag_direction_grid *grid, const vvec3 *direction) {
    const vframe axes = ag_direction_grid_axes(grid);
    const vvec3 local = vframe_to_local(&axes, *direction);
    ag_map_point point = grid->faces                    ? locate_on_cube(grid->faces, local)
                         : grid->layout == AG_MAP_POLAR ? locate_on_polar(local)
                         : grid->layout == AG_MAP_SLIDE ? locate_on_slide(grid->half_slide, local)
                                                        : locate_on_equal_area(local);
    point.uv = (vvec2){vclamp(point.uv.x, 0.0f, AG_BELOW_ONE), vclamp(point.uv.y, 0.0f, AG_BELOW_ONE)};
    return point;
}
