#include "lights/direction_table.h"

#include "lights/direction_regions.h"
#include "lights/lottery.h"

/* A side stands for normals up to 20 degrees off, and a region for directions as far from its middle. */
#define HORIZON_MARGIN 0.6f
#define HIDDEN_WEIGHT 1e-3f

/* The inverse of ag_direction_table_side. */
static ag_vec3 side_normal(uint32_t side) {
    const uint32_t index = side - AG_FIRST_NORMAL_SIDE;
    const uint32_t column = index % AG_NORMALS_ACROSS, row = index / AG_NORMALS_ACROSS;
    const float x = 2.0f * (float)column / (AG_NORMALS_ACROSS - 1) - 1.0f;
    const float y = 2.0f * (float)row / (AG_NORMALS_ACROSS - 1) - 1.0f;
    const float z = 1.0f - fabsf(x) - fabsf(y), fold = ag_min(z, 0.0f);
    return ag_normalize((ag_vec3){copysignf(fabsf(x) + fold, x), copysignf(fabsf(y) + fold, y), z});
}

static float region_weight(const ag_region_summary *region, uint32_t side) {
    if (side == AG_EMITTING_SIDE)
        return region->weight;
    const float wanted =
        region->weight - (1.0f - AG_EVEN_LIGHT_APPETITE) * ag_min(region->weight, region->sphere_part);
    if (side == AG_BOTH_SIDES)
        return 0.5f * wanted;
    const float cosine = ag_dot(side_normal(side), region->direction);
    const float rise = ag_max(cosine + HORIZON_MARGIN, 0.0f) / (1.0f + HORIZON_MARGIN);
    return wanted * (rise * rise + HIDDEN_WEIGHT);
}

static void fill_side(ag_direction_table *table, const ag_region_summary *regions, uint32_t side) {
    float *weights = &table->region_probabilities[side * table->region_count];
    for (uint32_t i = 0; i < table->region_count; i++) {
        weights[i] = region_weight(&regions[i], side);
        table->irradiances[side] += table->integral * weights[i];
    }
    ag_lottery_fill(&table->region_lotteries[side * table->side_words], weights, table->region_count);
}

static void find_row_edges(ag_direction_table *table) {
    const double step = 0.5 * M_PI / table->grid.height;
    for (uint32_t y = 0; y <= table->grid.height; y++) {
        const double below = sin(step * y), above = sin(step * (table->grid.height - y));
        table->row_edges[y] = (ag_vec2){(float)(below * below), (float)(above * above)};
    }
}

ag_direction_table *ag_direction_table_build(const ag_direction_grid *grid, const float *brightness,
                                             ag_table_use use, ag_arena *arena) {
    ag_region_summary regions[AG_MAX_REGIONS];
    ag_direction_table *table = ag_arena_alloc(arena, 1, sizeof *table);
    if (!table)
        return NULL;
    table->grid = *grid;
    if (!ag_direction_regions_build(table, brightness, regions, arena))
        return NULL;

    const uint32_t sides =
        use == AG_FOR_EMISSION ? 1 : AG_FIRST_NORMAL_SIDE + AG_NORMALS_ACROSS * AG_NORMALS_ACROSS;
    table->side_words = (uint32_t)ag_lottery_words(table->region_count);
    table->side_guide_bits = ag_lottery_guide_bits(table->region_count);
    table->region_lotteries = ag_arena_alloc(arena, sides, table->side_words * sizeof(uint32_t));
    table->region_probabilities = ag_arena_alloc(arena, sides, table->region_count * sizeof(float));
    table->irradiances = ag_arena_alloc(arena, sides, sizeof(float));
    /* One spare, because edges are read in rows of two. */
    table->row_edges = ag_arena_alloc(arena, grid->height + 2, sizeof(ag_vec2));
    if (!table->region_lotteries || !table->region_probabilities || !table->irradiances || !table->row_edges)
        return NULL;
    find_row_edges(table);
    for (uint32_t side = 0; side < sides; side++)
        fill_side(table, regions, side);
    return table;
}
