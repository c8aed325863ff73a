#include "lights/maps/regions.h"

#include "base/simd/distribution_1d.h"

#include <stdlib.h>

/* Every cell counts as at least this much of the mean: a cell's estimate can miss a detail. */
#define DIMMEST_CELL 1e-3f
/* Coarse blocks stay in the cache. That is worth adding this much to the relative variance. */
#define TOLERATED_VARIANCE 0.1f

enum { FEWEST_BLOCK_BITS = 2 }; /* A region is at least 2^this blocks across, where it has as many cells. */

typedef struct block { /* Integrals over it, of 1 in two measures, of the brightness and of its square. */
    float measure, solid_angle, weight, square;
} block;

typedef struct patch { /* The blocks of one region. */
    block *blocks;
    uint32_t columns, rows;
} patch;

typedef struct builder {
    ag_spherical_distribution *distribution;
    const float *brightness;
    float per_integral;
    float *row_measures;
    patch fine, coarse; /* Each has room for the cells of a region. */
    float *densities;
    uint32_t *words;
    size_t density_count, density_capacity, word_count, word_capacity;
} builder;

static uint32_t blocks_along(uint32_t cells, uint32_t bits) {
    return ((cells - 1) >> bits) + 1;
}

static uint32_t smaller(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

static void integrate(builder *build) {
    const ag_direction_grid *grid = &build->distribution->grid;
    double integral = 0.0;
    for (uint32_t y = 0; y < grid->height; y++) {
        double row = 0.0;
        for (uint32_t x = 0; x < grid->width; x++)
            row +=
                build->brightness[y * grid->width + x] * ag_direction_grid_steradians_per_measure(grid, x, y);
        build->row_measures[y] = ag_direction_grid_measure(grid, y);
        integral += row * build->row_measures[y];
    }
    build->distribution->integral = (float)integral;
    build->per_integral = isfinite((float)(1.0 / integral)) ? (float)(1.0 / integral) : 0.0f;
}

/* Makes each of the region's cells a block. */
static void read_cells(builder *build, const ag_direction_region *region) {
    const ag_direction_grid *grid = &build->distribution->grid;
    const uint32_t side = 1u << build->distribution->region_bits;
    patch *cells = &build->fine;
    cells->columns = smaller(side, grid->width - region->x);
    cells->rows = smaller(side, grid->height - region->y);
    block *next = cells->blocks;
    for (uint32_t y = region->y; y < region->y + cells->rows; y++) {
        for (uint32_t x = region->x; x < region->x + cells->columns; x++) {
            const float measure = build->row_measures[y];
            const float solid_angle = measure * ag_direction_grid_steradians_per_measure(grid, x, y);
            const float value = ag_max(build->brightness[y * grid->width + x] * build->per_integral,
                                       DIMMEST_CELL * 0.25f * AG_INV_PI);
            *next++ = (block){measure, solid_angle, value * solid_angle, value * value * solid_angle};
        }
    }
}

static void halve(const patch *fine, patch *coarse) {
    coarse->columns = blocks_along(fine->columns, 1);
    coarse->rows = blocks_along(fine->rows, 1);
    memset(coarse->blocks, 0, (size_t)coarse->columns * coarse->rows * sizeof(block));
    for (uint32_t y = 0; y < fine->rows; y++) {
        for (uint32_t x = 0; x < fine->columns; x++) {
            const block part = fine->blocks[y * fine->columns + x];
            block *sum = &coarse->blocks[y / 2 * coarse->columns + x / 2];
            *sum = (block){sum->measure + part.measure, sum->solid_angle + part.solid_angle,
                           sum->weight + part.weight, sum->square + part.square};
        }
    }
}

/* The mean square of brightness / density is the sum below, and would be the weight if the density were
 * exact. A dim region may use its share of the whole map's tolerance. */
static bool is_fine_enough(const patch *blocks) {
    double weight = 0.0, mean_square = 0.0;
    for (const block *each = blocks->blocks; each < blocks->blocks + blocks->columns * blocks->rows; each++) {
        weight += each->weight;
        mean_square += each->square * each->solid_angle / each->weight;
    }
    return mean_square - weight <= 0.5f * TOLERATED_VARIANCE * (weight + 1.0 / AG_MAX_REGIONS);
}

/* Leaves the chosen blocks in build->fine. */
static void choose_blocks(builder *build, ag_direction_region *region) {
    read_cells(build, region);
    while (region->block_bits + FEWEST_BLOCK_BITS < build->distribution->region_bits) {
        halve(&build->fine, &build->coarse);
        if (!is_fine_enough(&build->coarse))
            break;
        const patch spare = build->fine;
        build->fine = build->coarse;
        build->coarse = spare;
        region->block_bits++;
    }
    region->columns = build->fine.columns;
}

static ag_region_summary summarise(const ag_direction_grid *grid, const ag_direction_region *region,
                                   const patch *blocks) {
    const uint32_t size = 1u << region->block_bits;
    ag_region_summary summary = {0};
    for (uint32_t i = 0; i < blocks->columns * blocks->rows; i++) {
        const uint32_t x = smaller(region->x + i % blocks->columns * size + size / 2, grid->width - 1);
        const uint32_t y = smaller(region->y + i / blocks->columns * size + size / 2, grid->height - 1);
        const block *each = &blocks->blocks[i];
        summary.weight += each->weight;
        summary.sphere_part += each->solid_angle * 0.25f * AG_INV_PI;
        summary.direction =
            ag_add(summary.direction, ag_scale(ag_direction_grid_middle(grid, x, y), each->weight));
    }
    summary.direction = ag_normalize(summary.direction);
    return summary;
}

static bool append_blocks(builder *build, ag_direction_region *region) {
    const block *blocks = build->fine.blocks;
    const uint32_t count = build->fine.columns * build->fine.rows;
    region->first_block = (uint32_t)build->density_count;
    region->cdf = (uint32_t)build->word_count;
    region->guide_bits = ag_distribution_1d_guide_bits(count);
    build->density_count += count;
    build->word_count += ag_distribution_1d_words(count);
    if (!ag_reserve(&build->densities, &build->density_capacity, build->density_count, sizeof(float)) ||
        !ag_reserve(&build->words, &build->word_capacity, build->word_count, sizeof(uint32_t)))
        return false;
    float *densities = &build->densities[region->first_block];
    for (uint32_t i = 0; i < count; i++)
        densities[i] = blocks[i].weight;
    ag_distribution_1d_fill(&build->words[region->cdf], densities, count);
    for (uint32_t i = 0; i < count; i++)
        densities[i] /= blocks[i].measure;
    return true;
}

static bool fill_regions(builder *build, ag_region_summary *summaries, ag_arena *arena) {
    ag_spherical_distribution *distribution = build->distribution;
    integrate(build);
    for (uint32_t i = 0; i < distribution->region_count; i++) {
        ag_direction_region *region = &distribution->regions[i];
        region->x = i % distribution->region_columns << distribution->region_bits;
        region->y = i / distribution->region_columns << distribution->region_bits;
        choose_blocks(build, region);
        summaries[i] = summarise(&distribution->grid, region, &build->fine);
        if (!append_blocks(build, region))
            return false;
    }
    distribution->block_densities =
        ag_arena_copy(arena, build->densities, build->density_count, sizeof(float));
    distribution->block_cdfs = ag_arena_copy(arena, build->words, build->word_count, sizeof(uint32_t));
    return distribution->block_densities && distribution->block_cdfs;
}

bool ag_direction_regions_build(ag_spherical_distribution *distribution, const float *brightness,
                                ag_region_summary summaries[AG_MAX_REGIONS], ag_arena *arena) {
    const ag_direction_grid *grid = &distribution->grid;
    while (blocks_along(grid->width, distribution->region_bits) *
               blocks_along(grid->height, distribution->region_bits) >
           AG_MAX_REGIONS)
        distribution->region_bits++;
    distribution->region_columns = blocks_along(grid->width, distribution->region_bits);
    distribution->region_count =
        distribution->region_columns * blocks_along(grid->height, distribution->region_bits);

    const size_t region_cells = (size_t)1 << 2 * distribution->region_bits;
    block *blocks = calloc(2 * region_cells, sizeof *blocks);
    builder build = {.distribution = distribution,
                     .brightness = brightness,
                     .row_measures = calloc(grid->height, sizeof(float))};
    bool filled = blocks && build.row_measures;
    if (filled) {
        build.fine.blocks = blocks;
        build.coarse.blocks = blocks + region_cells;
        filled = fill_regions(&build, summaries, arena);
    }
    free(blocks);
    free(build.row_measures);
    free(build.densities);
    free(build.words);
    return filled;
}
