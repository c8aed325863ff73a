/* Sampling directions by the brightness of a grid over them.
 *
 * One random number chooses among about a hundred square regions, and the other among the region's blocks of
 * cells. There are many marginal distributions over the regions. Most stand for a normal at the reference
 * point and weigh regions by the cosine, so that few samples fall below its horizon. */
#ifndef AG_LIGHTS_MAPS_SPHERICAL_DISTRIBUTION_H
#define AG_LIGHTS_MAPS_SPHERICAL_DISTRIBUTION_H

#include "lights/lights.h"
#include "lights/maps/direction_grid.h"

enum {
    AG_EMISSION_MARGINAL,    /* In proportion to the brightness. */
    AG_TWO_SIDED_MARGINAL,   /* For a reference point that wants light from anywhere. */
    AG_FIRST_NORMAL_MARGINAL /* The rest form a square grid on an octahedral map. */
};

enum { AG_NORMALS_ACROSS = 9, AG_MAX_REGIONS = 128 };

/* The rays that a material samples find an even environment as well as light samples do. So light samples
 * count only this much of the brightness up to the mean: Karlik et al. 2019, "MIS Compensation". */
#define AG_UNCOMPENSATED_SHARE 0.1f

typedef enum ag_distribution_use { AG_FOR_EMISSION, AG_FOR_ILLUMINATION } ag_distribution_use;

typedef struct ag_direction_region { /* In rows of four. */
    uint32_t x, y;                   /* Its first cell. */
    uint32_t block_bits;             /* A block is 2^this cells across, unless the grid ends first. */
    uint32_t columns;                /* Of blocks. */
    uint32_t first_block;            /* In block_densities. */
    uint32_t cdf;                    /* In block_cdfs. */
    uint32_t guide_bits;
    uint32_t padding;
} ag_direction_region;

typedef struct ag_spherical_distribution {
    ag_direction_grid grid;
    float integral;       /* Of the brightness over all directions. */
    uint32_t region_bits; /* A region is 2^this cells across, unless the grid ends first. */
    uint32_t region_columns, region_count;
    ag_direction_region regions[AG_MAX_REGIONS];
    uint32_t *block_cdfs;
    float *block_densities; /* Within the region, in the grid's measure. */
    ag_vec2 *row_edges;     /* Polar: the parts of the sphere below and above each row's lower edge. */

    /* For each marginal. */
    uint32_t *region_cdfs;
    uint32_t marginal_words, marginal_guide_bits;
    float *region_pmfs;
    float *irradiances; /* Estimates of what is worth a light sample. */
} ag_spherical_distribution;

/* `brightness` is the mean in each cell, row by row. Every direction gets a density above 0. Returns NULL if
 * memory runs out. */
ag_spherical_distribution *ag_spherical_distribution_build(const ag_direction_grid *grid,
                                                           const float *brightness, ag_distribution_use use,
                                                           ag_arena *arena);

/* In world space. */
vvec3 ag_spherical_distribution_sample(const ag_spherical_distribution *distribution, vuint marginal, vvec2 u,
                                       vmask active);

typedef struct ag_region_density { /* Of a direction, once its region is chosen. */
    vuint region;
    vfloat pdf_w;
} ag_region_density;

ag_region_density ag_spherical_distribution_density(const ag_spherical_distribution *distribution,
                                                    const ag_map_point *point, vmask active);
vfloat ag_spherical_distribution_pdf_w(const ag_spherical_distribution *distribution, vuint marginal,
                                       const ag_region_density *density, vmask active);

/* These two need a distribution built AG_FOR_ILLUMINATION. */
vuint ag_spherical_distribution_marginal(const ag_spherical_distribution *distribution,
                                         const ag_light_sample_context *context);
vfloat ag_spherical_distribution_irradiance(const ag_spherical_distribution *distribution, vuint marginal);

#endif
