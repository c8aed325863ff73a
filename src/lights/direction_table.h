/* Sampling directions by the brightness of a grid over them.
 *
 * One random number chooses among about a hundred square regions, and the other among the region's blocks of
 * cells. The first choice exists once for each of a set of "sides", most of which stand for a receiver's
 * normal and weigh regions by the cosine, so that few samples fall below its horizon. */
#ifndef AG_LIGHTS_DIRECTION_TABLE_H
#define AG_LIGHTS_DIRECTION_TABLE_H

#include "lights/direction_grid.h"
#include "lights/lights.h"

enum {
    AG_EMITTING_SIDE,    /* In proportion to the brightness. */
    AG_BOTH_SIDES,       /* For a receiver that wants light from anywhere. */
    AG_FIRST_NORMAL_SIDE /* The rest form a square grid on an octahedral map. */
};

enum { AG_NORMALS_ACROSS = 9, AG_MAX_REGIONS = 128 };

/* The rays that a material samples find an even environment as well as light samples do. So receivers count
 * only this much of the brightness up to the mean: Karlik et al. 2019, "MIS Compensation". */
#define AG_EVEN_LIGHT_APPETITE 0.1f

typedef enum ag_table_use { AG_FOR_EMISSION, AG_FOR_RECEIVERS } ag_table_use;

typedef struct ag_region { /* In rows of four. */
    uint32_t x, y;         /* Its first cell. */
    uint32_t block_bits;   /* A block is 2^this cells across, unless the grid ends first. */
    uint32_t columns;      /* Of blocks. */
    uint32_t first_block;  /* In block_densities. */
    uint32_t lottery;      /* In block_lotteries. */
    uint32_t guide_bits;
    uint32_t padding;
} ag_region;

typedef struct ag_direction_table {
    ag_direction_grid grid;
    float integral;       /* Of the brightness over all directions. */
    uint32_t region_bits; /* A region is 2^this cells across, unless the grid ends first. */
    uint32_t region_columns, region_count;
    ag_region regions[AG_MAX_REGIONS];
    uint32_t *block_lotteries;
    float *block_densities; /* Within the region, in the grid's measure. */
    ag_vec2 *row_edges;     /* Polar: the parts of the sphere below and above each row's lower edge. */

    /* Side by side. */
    uint32_t *region_lotteries;
    uint32_t side_words, side_guide_bits;
    float *region_probabilities;
    float *irradiances; /* Estimates of what is worth a light sample. */
} ag_direction_table;

/* `brightness` is the mean in each cell, row by row. Every direction gets a density above 0. Returns NULL if
 * memory runs out. */
ag_direction_table *ag_direction_table_build(const ag_direction_grid *grid, const float *brightness,
                                             ag_table_use use, ag_arena *arena);

/* In world space. */
vvec3 ag_direction_table_sample(const ag_direction_table *table, vuint side, vvec2 u, vmask active);

typedef struct ag_table_density { /* Of a direction, once its region is chosen. */
    vuint region;
    vfloat pdf_w;
} ag_table_density;

ag_table_density ag_direction_table_density(const ag_direction_table *table, const ag_map_place *place,
                                            vmask active);
vfloat ag_direction_table_pdf_w(const ag_direction_table *table, vuint side, const ag_table_density *density,
                                vmask active);

/* These two need a table built AG_FOR_RECEIVERS. */
vuint ag_direction_table_side(const ag_direction_table *table, const ag_receiver *receiver);
vfloat ag_direction_table_irradiance(const ag_direction_table *table, vuint side);

#endif
