#include "integrators/photons/photon_grid.h"

#include "base/simd/lane_math.h"

_Static_assert(AG_PHOTON_SLACK >= AG_LANES, "a search reads whole vectors");

static const float SLACK = 1.001f; /* For rounding. */

/* Level n holds the radii from least_radius 2^(n / 2) on. */
AG_INLINE vuint level_of(const ag_photon_grid *grid, vfloat radius) {
    const vfloat squared = vclamp(vsquare(radius / grid->least_radius), 1.0f, 0x1p100f);
    return ((vuint)squared >> 23) - 127u;
}

AG_INLINE vfloat cell_size(const ag_photon_grid *grid, vuint level) {
    const vfloat largest = grid->angle > 0.0f ? vsqrt(vpower_of_two(level + 1u)) : vfloat_of(1.0f);
    return largest * (2.0f * SLACK * SLACK * grid->least_radius / (1.0f - grid->angle));
}

/* The hash is linear, so cells that follow each other along x are adjacent buckets. Its steps along y and z
 * are fixed fractions of the table, so the eight cells of a search never share a bucket. Odd and even levels
 * have halves of their own, so two levels never do. No photon can thus be found twice. */
typedef struct hash {
    uint32_t mask, y_step, z_step;
} hash;

AG_INLINE hash hash_of(const ag_photon_map *map) {
    const uint32_t unused_bits = 32 - (map->bucket_bits - 1);
    return (hash){UINT32_MAX >> unused_bits, UINT32_C(0xc13fa9a9) >> unused_bits | 1,
                  UINT32_C(0x91e10da5) >> unused_bits | 1};
}

AG_INLINE vuint whole(vfloat coordinate) {
    return (vuint)vtruncate(vfloor(vclamp(coordinate, -0x1p30f, 0x1p30f)));
}

/* Of the cell that holds the position, after that has been moved back by `offset` cells along each axis. */
AG_INLINE vuint bucket_of(const ag_photon_grid *grid, hash steps, vvec3 position, vuint level, float offset) {
    const vvec3 cell = v3_scale(v3_sub(position, v3_of(grid->eye)), 1.0f / cell_size(grid, level));
    const vuint sum = whole(cell.x - offset) + whole(cell.y - offset) * steps.y_step +
                      whole(cell.z - offset) * steps.z_step + level * 0x9e3779b9u;
    return (sum & steps.mask) | (level & 1u) * (steps.mask + 1);
}

vuint ag_photon_bucket(const ag_photon_grid *grid, const ag_photon_map *map, const vvec3 *position) {
    return bucket_of(grid, hash_of(map), *position, level_of(grid, ag_merge_radius(grid, *position)), 0.0f);
}

typedef struct search { /* Of one lane, and the same in all. */
    vvec3 centre;
    vfloat squared_radius;
    const ag_photon_map *map;
    float u;
    struct ag_near_photon *next;
} search;

AG_INLINE vfloat load(const float *values) {
    vfloat loaded;
    memcpy(&loaded, values, sizeof loaded);
    return loaded;
}

AG_INLINE void test_entries(search *self, uint32_t first, uint32_t end, float stands_for) {
    float *const *coordinates = self->map->coordinates;
    for (uint32_t entry = first; entry < end; entry += AG_LANES) {
        const vvec3 position = {load(coordinates[0] + entry), load(coordinates[1] + entry),
                                load(coordinates[2] + entry)};
        const vvec3 offset = v3_sub(position, self->centre);
        AG_FOR_EACH_LANE (lane, (v3_dot(offset, offset) < self->squared_radius) &
                                    (vlane_index() < (int32_t)(end - entry)))
            *self->next++ = (struct ag_near_photon){entry + (uint32_t)lane, stands_for};
    }
}

/* The limit keeps the cost linear where photons crowd, as in a focus or under a vast radius. The stretch
 * wraps around, so each entry has the same chance. */
static void test_crowded_run(search *self, uint32_t first, uint32_t end) {
    const float length = (float)(end - first), stands_for = length / AG_PHOTONS_PER_RUN;
    const uint32_t start = ag_min_u32(first + (uint32_t)(self->u * length), end - 1);
    const uint32_t before_end = ag_min_u32(AG_PHOTONS_PER_RUN, end - start);
    test_entries(self, start, start + before_end, stands_for);
    test_entries(self, first, first + AG_PHOTONS_PER_RUN - before_end, stands_for);
}

AG_INLINE void test_buckets(search *self, uint32_t bucket, uint32_t count) {
    const uint32_t first = self->map->starts[bucket], end = self->map->starts[bucket + count];
    if (end - first > AG_PHOTONS_PER_RUN)
        test_crowded_run(self, first, end);
    else
        test_entries(self, first, end, 1.0f);
}

AG_INLINE void test_cells(search *self, hash steps, uint32_t corner) {
    const uint32_t half = corner & ~steps.mask;
    for (uint32_t row = 0; row < 4; row++) {
        const uint32_t bucket = (corner + (row & 1) * steps.y_step + (row >> 1) * steps.z_step) & steps.mask;
        const bool wraps = bucket == steps.mask;
        test_buckets(self, half + bucket, wraps ? 1 : 2);
        if (wraps)
            test_buckets(self, half, 1);
    }
}

uint32_t ag_find_photons(const ag_photon_grid *grid, const ag_photon_map *map, const vvec3 *position,
                         vfloat radius, vfloat u, vmask active, ag_near_photons *out) {
    const hash steps = hash_of(map);
    const vuint low = level_of(grid, radius * ((1.0f - grid->angle) / SLACK));
    const vuint high = level_of(grid, radius * ((1.0f + grid->angle) * SLACK));
    const vuint low_corner = bucket_of(grid, steps, *position, low, 0.5f);
    const vuint high_corner = bucket_of(grid, steps, *position, high, 0.5f);
    uint32_t most = 0;
    memset(out->counts, 0, sizeof out->counts);
    AG_FOR_EACH_LANE (lane, active) {
        search self = {v3_of(v3_lane(position, lane)), vfloat_of(radius[lane] * radius[lane]), map, u[lane],
                       out->found[lane]};
        test_cells(&self, steps, low_corner[lane]);
        if (high[lane] != low[lane])
            test_cells(&self, steps, high_corner[lane]);
        out->counts[lane] = (uint32_t)(self.next - out->found[lane]);
        most = ag_max_u32(most, out->counts[lane]);
    }
    return most;
}
