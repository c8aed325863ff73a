/* Sampling directions in proportion to a polar or cube map.
 *
 * The map is a grid of cells, a cube's faces lying three across and two high. A point of the unit square is
 * warped down a quadtree over the grid, which keeps its stratification: Clarberg et al. 2005, "Wavelet
 * Importance Sampling". The top of the quadtree, down to about a hundred regions, exists once for each of a
 * set of normals, weighted by the cosine, so that few samples fall below a receiver's horizon. */
#ifndef AG_LIGHTS_DIRECTION_TABLE_H
#define AG_LIGHTS_DIRECTION_TABLE_H

#include "lights/lights.h"

enum {
    AG_ANY_SIDE = 0,          /* The top that favours no normal. */
    AG_NORMALS_PER_SIDE = 9,  /* The others form a square grid on an octahedral map. */
    AG_MAX_TABLE_LEVELS = 12, /* Enough for a grid 2048 wide. */
};

typedef enum ag_table_use { AG_FOR_EMISSION, AG_FOR_RECEIVERS } ag_table_use;

typedef struct ag_direction_grid {
    uint32_t width, height;
    const ag_cube_face *faces; /* NULL if it is polar. */
    ag_transform to_world;     /* Orthogonal. */
} ag_direction_grid;

typedef struct ag_quad_split { /* One row: how a block's weight divides among its four quarters. */
    float left;                /* Of the whole. */
    float low_left, low_right; /* Of each half. */
    float padding;
} ag_quad_split;

typedef struct ag_table_level { /* Level n has blocks of 2^n x 2^n cells. */
    uint32_t width, height;
    ag_quad_split *splits; /* Above the regions, side by side. None for level 0. */
} ag_table_level;

typedef struct ag_direction_table {
    ag_direction_grid grid;
    ag_table_level levels[AG_MAX_TABLE_LEVELS];
    uint32_t region_level, top_level;
    float *cell_density;       /* Within its region: per steradian, or on a cube per area of the face. */
    float *region_probability; /* Side by side. */
    float *irradiance;         /* An estimate for each side. */
    ag_vec2 *row_edges;        /* Polar: the parts of the sphere below and above each row's lower edge. */
    float integral;            /* Of the brightness over all directions. */
} ag_direction_table;

typedef struct ag_map_place {
    vvec2 uv;
    vuint layer;
    vfloat area_per_steradian; /* On a cube's face; 1 on a polar map. */
} ag_map_place;

/* The direction of the middle of a cell, in the frame of the map. */
ag_vec3 ag_direction_grid_middle(const ag_direction_grid *grid, uint32_t x, uint32_t y);

/* `brightness` is the mean in each cell, row by row, and is overwritten. Every direction gets a density above
 * 0. Returns NULL if memory runs out. */
ag_direction_table *ag_direction_table_build(const ag_direction_grid *grid, float *brightness,
                                             ag_table_use use, ag_arena *arena);

/* Directions are in world space. */
ag_map_place ag_direction_table_locate(const ag_direction_table *table, const vvec3 *direction);
vvec3 ag_direction_table_sample(const ag_direction_table *table, vuint side, vvec2 u, vmask active);
vfloat ag_direction_table_pdf_w(const ag_direction_table *table, vuint side, const ag_map_place *place,
                                vmask active);

/* These two need a table built AG_FOR_RECEIVERS. */
vuint ag_direction_table_side(const ag_direction_table *table, const ag_receiver *receiver);
vfloat ag_direction_table_irradiance(const ag_direction_table *table, vuint side);

#endif
