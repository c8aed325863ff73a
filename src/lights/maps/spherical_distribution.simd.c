#include "lights/maps/spherical_distribution.h"

#include "base/simd/distribution_1d.h"
#include "base/simd/lane_math.h"

/* Samples keep this fraction of a block from its edges, so that rounding rarely moves one to the next. */
#define BLOCK_INSET 0x1p-12f

AG_INLINE vuint cell_along(vfloat fraction, uint32_t count) {
    return (vuint)vtruncate(fraction * (float)count);
}

ag_region_density ag_spherical_distribution_density(const ag_spherical_distribution *distribution,
                                                    const ag_map_point *point, vmask active) {
    const ag_direction_grid *grid = &distribution->grid;
    const uint32_t width = grid->faces ? grid->width / 3 : grid->width;
    const uint32_t height = grid->faces ? grid->height / 2 : grid->height;
    const vuint upper = (vuint)(point->layer >= 3u);
    const vuint x = cell_along(point->uv.x, width) + (point->layer - (upper & 3u)) * width;
    const vuint y = cell_along(point->uv.y, height) + (upper & height);
    const vuint region =
        (y >> distribution->region_bits) * distribution->region_columns + (x >> distribution->region_bits);

    const vvec3 layout = AG_GATHER_ROW(distribution->regions, block_bits, region, active).xyz;
    const vuint block_bits = (vuint)layout.x, columns = (vuint)layout.y, first_block = (vuint)layout.z;
    const uint32_t within = (1u << distribution->region_bits) - 1;
    const vuint block = first_block + ((y & within) >> block_bits) * columns + ((x & within) >> block_bits);
    return (ag_region_density){region, vgather(distribution->block_densities, block, active) *
                                           point->measure_per_steradian};
}

vfloat ag_spherical_distribution_pdf_w(const ag_spherical_distribution *distribution, vuint marginal,
                                       const ag_region_density *density, vmask active) {
    return vgather(distribution->region_pmfs, marginal * distribution->region_count + density->region,
                   active) *
           density->pdf_w;
}

typedef struct span { /* Of a block along one axis, in cells, and a fraction of it from 0 to 1. */
    vint first, end;
    vfloat fraction;
} span;

AG_INLINE span span_of(vint region_first, vint block, vint block_bits, uint32_t grid_size, vfloat u) {
    const vint first = region_first + (block << block_bits);
    return (span){first, vmin_int(first + (1 << block_bits), vint_of((int32_t)grid_size)),
                  vclamp(u, BLOCK_INSET, 1.0f - BLOCK_INSET)};
}

AG_INLINE vfloat in_cells(span along) {
    return vto_float(along.first) + vto_float(along.end - along.first) * along.fraction;
}

static vvec3 point_on_cube(const ag_direction_grid *grid, const span *across, const span *up) {
    const vfloat x = in_cells(*across) * (3.0f / (float)grid->width),
                 y = in_cells(*up) * (2.0f / (float)grid->height);
    const vfloat column = vclamp(vfloor(x), 0.0f, 2.0f), row = vclamp(vfloor(y), 0.0f, 1.0f);
    const vuint layer = (vuint)vtruncate(column + 3.0f * row);
    const vmask all = vmask_of(true);
    const vvec3 centre = AG_GATHER_ROW(grid->faces, centre, layer, all).xyz;
    const vvec3 u_axis = AG_GATHER_ROW(grid->faces, u_axis, layer, all).xyz;
    const vrow last =
        AG_GATHER_ROW(grid->faces, u_axis.z, layer, all); /* A row must end within the record. */
    const vvec3 v_axis = {last.xyz.y, last.xyz.z, last.w};
    const vfloat s = 2.0f * (x - column) - 1.0f, t = 2.0f * (y - row) - 1.0f;
    return v3_normalize(v3_add_scaled(v3_add_scaled(centre, u_axis, s), v_axis, t));
}

/* Uniform in solid angle within the block, so the density is finite at the poles. */
AG_INLINE vvec3 point_on_polar(const ag_spherical_distribution *distribution, const span *across,
                               const span *up, vmask active) {
    const vvec3 low = AG_GATHER_ROW(distribution->row_edges, x, (vuint)up->first, active).xyz;
    const vvec3 high = AG_GATHER_ROW(distribution->row_edges, x, (vuint)up->end, active).xyz;
    const vfloat below = vlerp(low.x, high.x, up->fraction), above = vlerp(low.y, high.y, up->fraction);
    const vfloat sine = 2.0f * vsafe_sqrt(below * above);
    const vvec2 turn = vcos_sin_turns(vkeep(active, in_cells(*across)) / (float)distribution->grid.width);
    return (vvec3){sine * turn.x, below - above, sine * turn.y};
}

vvec3 ag_spherical_distribution_sample(const ag_spherical_distribution *distribution, vuint marginal, vvec2 u,
                                       vmask active) {
    const vfloat middle = vfloat_of(0.5f);
    const ag_discrete_sample region =
        ag_distribution_1d_sample(distribution->region_cdfs, marginal * distribution->marginal_words,
                                  vuint_of(distribution->marginal_guide_bits), u.x, middle, active);
    const vrow layout = AG_GATHER_ROW(distribution->regions, x, region.entry, active);
    const vvec3 blocks = AG_GATHER_ROW(distribution->regions, first_block, region.entry, active).xyz;
    const ag_discrete_sample block = ag_distribution_1d_sample(distribution->block_cdfs, (vuint)blocks.y,
                                                               (vuint)blocks.z, u.y, middle, active);

    const vint index = (vint)block.entry & active, block_bits = (vint)layout.xyz.z, columns = (vint)layout.w;
    const vint row = vtruncate((vto_float(index) + 0.5f) / vto_float(columns));
    const span across =
        span_of((vint)layout.xyz.x, index - row * columns, block_bits, distribution->grid.width, block.u);
    const span up = span_of((vint)layout.xyz.y, row, block_bits, distribution->grid.height, region.u);
    const vframe axes = ag_direction_grid_axes(&distribution->grid);
    if (distribution->grid.layout != AG_MAP_POLAR)
        return vframe_to_world(&axes, ag_direction_grid_direction(&distribution->grid,
                                                                  vkeep(active, in_cells(across)),
                                                                  vkeep(active, in_cells(up))));
    return vframe_to_world(&axes, distribution->grid.faces
                                      ? point_on_cube(&distribution->grid, &across, &up)
                                      : point_on_polar(distribution, &across, &up, active));
}

AG_INLINE vuint nearest_normal(vfloat coordinate) {
    return (vuint)vtruncate((vclamp(coordinate, -1.0f, 1.0f) + 1.0f) * (0.5f * (AG_NORMALS_ACROSS - 1)) +
                            0.5f);
}

vuint ag_spherical_distribution_marginal(const ag_spherical_distribution *distribution,
                                         const ag_light_sample_context *context) {
    const vframe axes = ag_direction_grid_axes(&distribution->grid);
    const vvec3 normal = vframe_to_local(&axes, context->normal);
    const vvec3 size = v3_scale(v3_abs(normal), 1.0f / (vabs(normal.x) + vabs(normal.y) + vabs(normal.z)));
    const vfloat fold = vkeep(normal.z < 0.0f, size.z);
    const vuint column = nearest_normal(vmul_sign(size.x + fold, normal.x));
    const vuint row = nearest_normal(vmul_sign(size.y + fold, normal.y));
    return vselect_uint(context->both_sides, vuint_of(AG_TWO_SIDED_MARGINAL),
                        AG_FIRST_NORMAL_MARGINAL + row * AG_NORMALS_ACROSS + column);
}

vfloat ag_spherical_distribution_irradiance(const ag_spherical_distribution *distribution, vuint marginal) {
    return vgather(distribution->irradiances, marginal, vmask_of(true));
}
