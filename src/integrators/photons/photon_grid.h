/* The radius of merging, and the hash grid that finds the photons within it.
 *
 * The radius grows with the distance from the camera, as a pixel's footprint does. So the grid has levels,
 * half an octave of radius apart, and a photon lies in the level of its own radius. A cell is as wide as the
 * largest disc that can reach into its level, so a search reads 2 x 2 x 2 cells of one level, or seldom of
 * two. */
#ifndef AG_INTEGRATORS_PHOTONS_PHOTON_GRID_H
#define AG_INTEGRATORS_PHOTONS_PHOTON_GRID_H

#include "base/simd/lane_vec.h"
#include "integrators/photons/photon_map.h"

#define AG_MAX_MERGE_ANGLE 0.1f /* Keeps a disc within two levels. */

typedef struct ag_photon_grid {
    ag_vec3 eye;
    float angle, least_radius; /* At this sample index. */
    float paths;
} ag_photon_grid;

/* r_i = r_0 (i + 1)^((alpha - 1) / 2): Georgiev et al. 2012, "Light Transport Simulation with Vertex
 * Connection and Merging", after Knaus and Zwicker 2011. For any alpha in (0, 1), both bias and variance
 * vanish; at 2 / 3 they fall alike. */
static inline ag_photon_grid ag_photon_grid_at(const ag_task *task, uint32_t sample) {
    const double alpha = 2.0 / 3.0;
    const float shrink = (float)pow(sample + 1.0, 0.5 * (alpha - 1.0));
    return (ag_photon_grid){task->camera.view.position, shrink * task->merge.angle,
                            shrink * task->merge.least_radius, (float)task->merge.photon_paths};
}

AG_INLINE vfloat ag_merge_radius(const ag_photon_grid *grid, vvec3 position) {
    return vat_least(grid->angle * v3_length(v3_sub(position, v3_of(grid->eye))), grid->least_radius);
}

/* The density of merging over p_camera p_light. */
AG_INLINE vfloat ag_merge_eta(const ag_photon_grid *grid, vfloat radius) {
    return (AG_PI * grid->paths) * radius * radius;
}

/* The same as MIS takes it. Merges blur, so they do less good than their density says. And all those of one
 * vertex share its camera subpath, which makes them nearly one sample once that has scattered at random
 * (Grittmann et al. 2021, "Correlation-Aware Multiple Importance Sampling for Bidirectional Rendering
 * Algorithms"). Any factors keep the weights summing to 1; these leave to merging mostly the paths that the
 * others find badly. `in_view`: only deltas lie between the vertex and the camera. */
AG_INLINE vfloat ag_merge_mis_eta(const ag_photon_grid *grid, vfloat radius, vmask in_view) {
    return ag_merge_eta(grid, radius) * vselect(in_view, vfloat_of(1.0f / 8), vfloat_of(1.0f / 64));
}

/* The bucket of a photon at each position. */
vuint ag_photon_bucket(const ag_photon_grid *grid, const ag_photon_map *map, const vvec3 *position);

enum {
    AG_PHOTONS_PER_RUN = 64, /* Of a longer run of entries, a random stretch stands for all. */
    AG_MAX_NEAR_PHOTONS = 2 * 4 * 2 * AG_PHOTONS_PER_RUN /* Levels, rows of cells, and runs in a row. */
};

typedef struct ag_near_photons {
    uint32_t counts[AG_LANES];
    struct ag_near_photon {
        uint32_t entry;
        float stands_for;
    } found[AG_LANES][AG_MAX_NEAR_PHOTONS + 1]; /* They are read in rows of two. */
} ag_near_photons;

/* Lists the photons within `radius`, which must be that of ag_merge_radius. Returns the most that a lane has.
 */
uint32_t ag_find_photons(const ag_photon_grid *grid, const ag_photon_map *map, const vvec3 *position,
                         vfloat radius, vfloat u, vmask active, ag_near_photons *out);

#endif
