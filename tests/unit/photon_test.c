/* The hash grid finds exactly the photons that a search through all of them does. */
#include "chi_square.h"
#include "integrators/photons/photon_grid.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

enum { GROUPS = 16, PHOTONS = GROUPS * AG_PHOTON_GROUP_SIZE };

static bool run_backwards(void *user, size_t count, ag_parallel_body *body, void *context) {
    (void)user;
    while (count > 0)
        body(context, --count, 0);
    return true;
}

/* At distances from the eye that span many levels. */
static vvec3 point(uint32_t packet) {
    const vvec3 u = random_points(packet);
    return v3_scale((vvec3){u.x - 0.5f, u.y - 0.5f, 1.0f + 0.0f * u.z}, 0.3f + 10.0f * u.z * u.z);
}

static void fill(const ag_photon_grid *grid, ag_photon_map *map) {
    assert_true(ag_photon_map_start(map, PHOTONS));
    for (uint32_t i = 0; i < PHOTONS; i++) {
        const vvec3 position = point(i);
        ag_photon_group *group = &map->groups[i / AG_PHOTON_GROUP_SIZE];
        assert_true(ag_photon_group_add(group, &(ag_photon){.position = v3_lane(&position, 0)},
                                        ag_photon_bucket(grid, map, &position)[0]));
        assert_true(group->count < AG_PHOTON_GROUP_SIZE || ag_photon_group_close(map, group));
    }
    assert_true(ag_photon_map_sort(map, &(ag_parallel){1, run_backwards, NULL}));
}

/* Where a run is crowded, a random stretch stands for it, so the count is a mean over evenly spaced starts.
 */
static void check_grid(const ag_photon_grid *grid, uint32_t packets, uint32_t starts, double relative_error) {
    static ag_near_photons near;
    ag_photon_map map;
    fill(grid, &map);
    double all = 0.0;
    for (uint32_t packet = 0; packet < packets; packet++) {
        const vvec3 centre = point(PHOTONS + packet);
        const vfloat radius = ag_merge_radius(grid, centre);
        vint inner = {0}, outer = {0};
        for (uint32_t i = 0; i < PHOTONS; i++) {
            const vfloat distance =
                v3_length(v3_sub(v3_of(ag_photon_at(&map, map.handles[i])->position), centre));
            inner -= distance < 0.99999f * radius, outer -= distance < 1.00001f * radius;
        }
        double found[AG_LANES] = {0};
        for (uint32_t start = 0; start < starts; start++) {
            ag_find_photons(grid, &map, &centre, radius, vfloat_of(((float)start + 0.5f) / (float)starts),
                            vmask_of(true), &near);
            for (int lane = 0; lane < AG_LANES; lane++)
                for (uint32_t i = 0; i < near.counts[lane]; i++)
                    found[lane] += near.found[lane][i].stands_for / (double)starts;
        }
        for (int lane = 0; lane < AG_LANES; lane++) {
            assert_true(found[lane] >= (1.0 - relative_error) * inner[lane] &&
                        found[lane] <= (1.0 + relative_error) * outer[lane]);
            all += found[lane];
        }
    }
    assert_true(all > 300.0);
    ag_photon_map_free(&map);
}

static void the_grid_finds_each_near_photon_once(void **state) {
    (void)state;
    check_grid(&(ag_photon_grid){.angle = 0.04f, .least_radius = 0.01f}, 300, 1, 0.0);
}

/* Each of a run's at most 8192 entries starts a stretch equally often, to within one in four. Over the 64
 * stretches that hold an entry, that is within 1 / 256. */
static void stretches_stand_for_crowded_runs(void **state) {
    (void)state;
    check_grid(&(ag_photon_grid){.least_radius = 2.0f}, 1, 4 * PHOTONS, 1.0 / 256.0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_grid_finds_each_near_photon_once),
                                       cmocka_unit_test(stretches_stand_for_crowded_runs)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
