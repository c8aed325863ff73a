#include "lights/direction_table.h"

#include <stdlib.h>

enum { MAX_REGIONS = 128 };

/* Every cell counts as at least this much of the mean: a cell's estimate can miss a detail. */
#define DIMMEST_CELL 1e-3
/* A side stands for normals up to 20 degrees off, and a region for directions as far from its middle. */
#define HORIZON_MARGIN 0.6f
#define HIDDEN_WEIGHT 1e-3f

typedef struct region {
    float weight;
    ag_vec3 direction;
} region;

static size_t block_count(const ag_table_level *level) {
    return (size_t)level->width * level->height;
}

/* The middle of a cell, on the cube [-1, 1]^3. */
static ag_vec3 cube_direction(const ag_direction_grid *grid, uint32_t x, uint32_t y) {
    const uint32_t width = grid->width / 3, height = grid->height / 2;
    const ag_cube_face *face = &grid->faces[x / width + 3 * (y / height)];
    const float s = (2.0f * (float)(x % width) + 1.0f) / (float)width - 1.0f;
    const float t = (2.0f * (float)(y % height) + 1.0f) / (float)height - 1.0f;
    return ag_add(face->centre, ag_add(ag_scale(face->u_axis, s), ag_scale(face->v_axis, t)));
}

ag_vec3 ag_direction_grid_middle(const ag_direction_grid *grid, uint32_t x, uint32_t y) {
    if (grid->faces)
        return ag_normalize(cube_direction(grid, x, y));
    const float turn = 2.0f * AG_PI * ((float)x + 0.5f) / (float)grid->width;
    const float rise = AG_PI * ((float)y + 0.5f) / (float)grid->height;
    return (ag_vec3){sinf(rise) * cosf(turn), -cosf(rise), sinf(rise) * sinf(turn)};
}

/* The measure in which samples are uniform within a cell: area on a cube's face, or else solid angle. */
static float cell_measure(const ag_direction_table *table, uint32_t y) {
    const ag_direction_grid *grid = &table->grid;
    if (grid->faces)
        return 24.0f / (float)block_count(table->levels);
    const ag_vec2 low = table->row_edges[y], high = table->row_edges[y + 1];
    return 4.0f * AG_PI / (float)grid->width * (low.x < 0.5f ? high.x - low.x : low.y - high.y);
}

static float cell_solid_angle(const ag_direction_table *table, uint32_t x, uint32_t y) {
    if (!table->grid.faces)
        return cell_measure(table, y);
    const float length = ag_length(cube_direction(&table->grid, x, y));
    return cell_measure(table, y) / (length * length * length);
}

static bool allocate(ag_direction_table *table, uint32_t side_count, ag_arena *arena) {
    ag_table_level *level = table->levels;
    *level = (ag_table_level){table->grid.width, table->grid.height, NULL};
    for (; block_count(level) > 1; level++) {
        const bool above_regions = block_count(level) <= MAX_REGIONS;
        table->region_level += !above_regions;
        table->top_level++;
        level[1] = (ag_table_level){(level->width + 1) / 2, (level->height + 1) / 2, NULL};
        level[1].splits = ag_arena_alloc(arena, block_count(&level[1]) * (above_regions ? side_count : 1),
                                         sizeof *level->splits);
        if (!level[1].splits)
            return false;
    }
    const size_t region_count = block_count(&table->levels[table->region_level]);
    table->cell_density = ag_arena_alloc(arena, block_count(table->levels), sizeof(float));
    table->region_probability = ag_arena_alloc(arena, region_count * side_count, sizeof(float));
    table->irradiance = ag_arena_alloc(arena, side_count, sizeof(float));
    table->row_edges = ag_arena_alloc(arena, table->grid.height + 1, sizeof(ag_vec2));
    return table->cell_density && table->region_probability && table->irradiance && table->row_edges;
}

static void find_row_edges(ag_direction_table *table) {
    for (uint32_t y = 0; y <= table->grid.height; y++) {
        const double step = 0.5 * M_PI / table->grid.height;
        const double below = sin(step * y), above = sin(step * (table->grid.height - y));
        table->row_edges[y] = (ag_vec2){(float)(below * below), (float)(above * above)};
    }
}

/* Turns each cell's brightness into its weight. The weights sum to about 1. */
static void weigh_cells(ag_direction_table *table, float *cells) {
    const uint32_t width = table->grid.width, height = table->grid.height;
    double integral = 0.0;
    for (uint32_t y = 0; y < height; y++)
        for (uint32_t x = 0; x < width; x++)
            integral += (double)cells[y * width + x] * cell_solid_angle(table, x, y);
    table->integral = (float)integral;
    const double scale = integral > 0.0 ? 1.0 / integral : 0.0;
    for (uint32_t y = 0; y < height; y++)
        for (uint32_t x = 0; x < width; x++)
            cells[y * width + x] = (float)fmax(cells[y * width + x] * scale, DIMMEST_CELL / (4.0 * M_PI)) *
                                   cell_solid_angle(table, x, y);
}

static uint32_t region_of(const ag_direction_table *table, uint32_t x, uint32_t y) {
    return (y >> table->region_level) * table->levels[table->region_level].width + (x >> table->region_level);
}

static float share(float part, float rest) {
    return part > 0.0f ? part / (part + rest) : 0.0f;
}

/* Fills the splits of the level above `level` from the weights of its blocks, and sums those in place. */
static void merge_blocks(const ag_table_level *level, float *weights, uint32_t side) {
    ag_quad_split *split = level[1].splits + side * block_count(&level[1]);
    float *merged = weights;
    for (uint32_t y = 0; y < level->height; y += 2) {
        for (uint32_t x = 0; x < level->width; x += 2) {
            const float *low = &weights[y * level->width + x];
            const bool has_right = x + 1 < level->width, has_high = y + 1 < level->height;
            const float low_right = has_right ? low[1] : 0.0f,
                        high_left = has_high ? low[level->width] : 0.0f;
            const float high_right = has_right && has_high ? low[level->width + 1] : 0.0f;
            const float left = low[0] + high_left, right = low_right + high_right;
            *split++ = (ag_quad_split){share(left, right), share(low[0], high_left),
                                       share(low_right, high_right), 0};
            *merged++ = left + right;
        }
    }
}

/* Builds everything below the regions, and describes those. */
static void fill_regions(ag_direction_table *table, float *weights, region *regions) {
    const uint32_t width = table->grid.width, height = table->grid.height;
    for (uint32_t y = 0; y < height; y++) {
        for (uint32_t x = 0; x < width; x++) {
            const float weight = weights[y * width + x];
            region *around = &regions[region_of(table, x, y)];
            around->direction =
                ag_add(around->direction, ag_scale(ag_direction_grid_middle(&table->grid, x, y), weight));
            table->cell_density[y * width + x] = weight / cell_measure(table, y);
        }
    }
    for (uint32_t level = 0; level < table->region_level; level++)
        merge_blocks(&table->levels[level], weights, 0);
    for (size_t i = 0; i < block_count(&table->levels[table->region_level]); i++)
        regions[i] = (region){weights[i], ag_normalize(regions[i].direction)};
    for (uint32_t y = 0; y < height; y++)
        for (uint32_t x = 0; x < width; x++)
            table->cell_density[y * width + x] /= weights[region_of(table, x, y)];
}

/* The inverse of ag_direction_table_side. */
static ag_vec3 side_normal(uint32_t side) {
    const uint32_t column = (side - 1) % AG_NORMALS_PER_SIDE, row = (side - 1) / AG_NORMALS_PER_SIDE;
    const float x = 2.0f * (float)column / (AG_NORMALS_PER_SIDE - 1) - 1.0f;
    const float y = 2.0f * (float)row / (AG_NORMALS_PER_SIDE - 1) - 1.0f;
    const float z = 1.0f - fabsf(x) - fabsf(y), fold = ag_min(z, 0.0f);
    return ag_normalize((ag_vec3){copysignf(fabsf(x) + fold, x), copysignf(fabsf(y) + fold, y), z});
}

/* A softened cosine. */
static float side_weight(uint32_t side, ag_vec3 direction) {
    if (side == AG_ANY_SIDE)
        return 0.5f;
    const float rise =
        ag_max(ag_dot(side_normal(side), direction) + HORIZON_MARGIN, 0.0f) / (1.0f + HORIZON_MARGIN);
    return rise * rise + HIDDEN_WEIGHT;
}

static void fill_side(ag_direction_table *table, const region *regions, uint32_t side) {
    const size_t count = block_count(&table->levels[table->region_level]);
    float *probabilities = &table->region_probability[side * count];
    float weights[MAX_REGIONS] = {0};
    for (size_t i = 0; i < count; i++)
        probabilities[i] = weights[i] = regions[i].weight * side_weight(side, regions[i].direction);
    for (uint32_t level = table->region_level; level < table->top_level; level++)
        merge_blocks(&table->levels[level], weights, side);
    for (size_t i = 0; i < count; i++)
        probabilities[i] /= weights[0];
    table->irradiance[side] = table->integral * weights[0];
}

ag_direction_table *ag_direction_table_build(const ag_direction_grid *grid, float *brightness,
                                             ag_table_use use, ag_arena *arena) {
    const uint32_t side_count = use == AG_FOR_RECEIVERS ? 1 + AG_NORMALS_PER_SIDE * AG_NORMALS_PER_SIDE : 1;
    ag_direction_table *table = ag_arena_alloc(arena, 1, sizeof *table);
    if (!table)
        return NULL;
    table->grid = *grid;
    if (!allocate(table, side_count, arena))
        return NULL;
    region regions[MAX_REGIONS] = {0};
    find_row_edges(table);
    weigh_cells(table, brightness);
    fill_regions(table, brightness, regions);
    for (uint32_t side = 0; side < side_count; side++)
        fill_side(table, regions, side);
    return table;
}
