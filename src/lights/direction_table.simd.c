#include "lights/direction_table.h"

#include "base/gather.h"
#include "base/lane_math.h"

/* Samples keep this fraction of a cell from its edges, so that rounding rarely moves one to the next. */
#define CELL_INSET 0x1p-12f

AG_INLINE vframe map_axes(const ag_direction_table *table) {
    const float(*m)[4] = table->grid.to_world.m;
    return (vframe){v3_of((ag_vec3){m[0][0], m[1][0], m[2][0]}), v3_of((ag_vec3){m[0][1], m[1][1], m[2][1]}),
                    v3_of((ag_vec3){m[0][2], m[1][2], m[2][2]})};
}

static ag_map_place locate_on_cube(const ag_cube_face *faces, vvec3 direction) {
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
    return (ag_map_place){
        {0.5f + 0.5f * s * length, 0.5f + 0.5f * t * length}, layer, length * length * length};
}

static ag_map_place locate_on_polar(vvec3 direction) {
    const vfloat turns = vatan2(direction.z, direction.x) * (0.5f * AG_INV_PI);
    const vfloat rise = vatan2(vsqrt(vsquare(direction.x) + vsquare(direction.z)), -direction.y);
    return (ag_map_place){.uv = {turns + vkeep(turns < 0.0f, vfloat_of(1.0f)), rise * AG_INV_PI},
                          .area_per_steradian = vfloat_of(1.0f)};
}

ag_map_place ag_direction_table_locate(const ag_direction_table *table, const vvec3 *direction) {
    const vframe axes = map_axes(table);
    const vvec3 local = vframe_to_local(&axes, *direction);
    ag_map_place place =
        table->grid.faces ? locate_on_cube(table->grid.faces, local) : locate_on_polar(local);
    place.uv = (vvec2){vclamp(place.uv.x, 0.0f, AG_BELOW_ONE), vclamp(place.uv.y, 0.0f, AG_BELOW_ONE)};
    return place;
}

AG_INLINE vuint cell_along(vfloat fraction, uint32_t count) {
    return (vuint)vtruncate(fraction * (float)count);
}

vfloat ag_direction_table_pdf_w(const ag_direction_table *table, vuint side, const ag_map_place *place,
                                vmask active) {
    const ag_direction_grid *grid = &table->grid;
    const uint32_t width = grid->faces ? grid->width / 3 : grid->width;
    const uint32_t height = grid->faces ? grid->height / 2 : grid->height;
    const vuint upper = (vuint)(place->layer >= 3u);
    const vuint x = cell_along(place->uv.x, width) + (place->layer - (upper & 3u)) * width;
    const vuint y = cell_along(place->uv.y, height) + (upper & height);
    const ag_table_level *regions = &table->levels[table->region_level];
    const vuint region =
        (side * regions->height + (y >> table->region_level)) * regions->width + (x >> table->region_level);
    return vgather(table->region_probability, region, active) *
           vgather(table->cell_density, y * grid->width + x, active) * place->area_per_steradian;
}

/* Takes the first part with probability `first`, stretches *u, and returns the lanes that took the second. */
AG_INLINE vmask choose_half(vfloat first, vfloat *u) {
    const vmask second = *u >= first;
    *u = vat_most((*u - vkeep(second, first)) / vselect(second, 1.0f - first, first), AG_BELOW_ONE);
    return second;
}

static vvec3 point_on_cube(const ag_direction_grid *grid, vuint x, vuint y, vvec2 within) {
    const uint32_t width = grid->width / 3, height = grid->height / 2;
    const vuint column = (vuint)(-(x >= width) - (x >= 2 * width)), upper = (vuint)(y >= height);
    const vfloat s = (vto_float((vint)(x - column * width)) + within.x) * (2.0f / (float)width) - 1.0f;
    const vfloat t = (vto_float((vint)(y - (upper & height))) + within.y) * (2.0f / (float)height) - 1.0f;
    const vuint layer = column + (upper & 3u);
    const vmask all = vmask_of(true);
    const vvec3 centre = AG_GATHER_ROW(grid->faces, centre, layer, all).xyz;
    const vvec3 u_axis = AG_GATHER_ROW(grid->faces, u_axis, layer, all).xyz;
    const vrow last =
        AG_GATHER_ROW(grid->faces, u_axis.z, layer, all); /* A row must end within the record. */
    const vvec3 v_axis = {last.xyz.y, last.xyz.z, last.w};
    return v3_normalize(v3_add_scaled(v3_add_scaled(centre, u_axis, s), v_axis, t));
}

/* Uniform in solid angle within the cell, so the density is finite at the poles. */
static vvec3 point_on_polar(const ag_direction_table *table, vuint x, vuint y, vvec2 within, vmask active) {
    const vrow edges = AG_GATHER_ROW(table->row_edges, x, y, active);
    const vfloat below = vlerp(edges.xyz.x, edges.xyz.z, within.y),
                 above = vlerp(edges.xyz.y, edges.w, within.y);
    const vfloat sine = 2.0f * vsafe_sqrt(below * above);
    const vvec2 turn = vcos_sin_turns((vto_float((vint)x) + within.x) / (float)table->grid.width);
    return (vvec3){sine * turn.x, below - above, sine * turn.y};
}

vvec3 ag_direction_table_sample(const ag_direction_table *table, vuint side, vvec2 u, vmask active) {
    vuint x = {0}, y = {0};
    for (uint32_t depth = table->top_level; depth > 0; depth--) {
        const ag_table_level *level = &table->levels[depth];
        const vuint row = side * (depth > table->region_level ? level->height : 0) + y;
        const vvec3 split = AG_GATHER_ROW(level->splits, left, row * level->width + x, active).xyz;
        const vmask right = choose_half(split.x, &u.x);
        const vmask high = choose_half(vselect(right, split.z, split.y), &u.y);
        x += x - (vuint)(right & active);
        y += y - (vuint)(high & active);
    }
    u = (vvec2){vclamp(u.x, CELL_INSET, 1.0f - CELL_INSET), vclamp(u.y, CELL_INSET, 1.0f - CELL_INSET)};
    const vframe axes = map_axes(table);
    return vframe_to_world(&axes, table->grid.faces ? point_on_cube(&table->grid, x, y, u)
                                                    : point_on_polar(table, x, y, u, active));
}

AG_INLINE vuint nearest_normal(vfloat coordinate) {
    return (vuint)vtruncate((vclamp(coordinate, -1.0f, 1.0f) + 1.0f) * (0.5f * (AG_NORMALS_PER_SIDE - 1)) +
                            0.5f);
}

vuint ag_direction_table_side(const ag_direction_table *table, const ag_receiver *receiver) {
    const vframe axes = map_axes(table);
    const vvec3 normal = vframe_to_local(&axes, receiver->normal);
    const vvec3 size = v3_scale(v3_abs(normal), 1.0f / (vabs(normal.x) + vabs(normal.y) + vabs(normal.z)));
    const vfloat fold = vkeep(normal.z < 0.0f, size.z);
    const vuint column = nearest_normal(vmul_sign(size.x + fold, normal.x));
    const vuint row = nearest_normal(vmul_sign(size.y + fold, normal.y));
    return vselect_uint(receiver->both_sides, vuint_of(AG_ANY_SIDE), 1u + row * AG_NORMALS_PER_SIDE + column);
}

vfloat ag_direction_table_irradiance(const ag_direction_table *table, vuint side) {
    return vgather(table->irradiance, side, vmask_of(true));
}
