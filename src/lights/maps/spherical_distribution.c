#include "lights/maps/spherical_distribution.h"

#include "base/simd/distribution_1d.h"
#include "lights/maps/regions.h"

/* A marginal stands for normals up to 20 degrees off, and a region for directions as far from its middle. */
#define HORIZON_MARGIN 0.6f
#define HIDDEN_WEIGHT 1e-3f

/* The inverse of ag_spherical_distribution_marginal. */
static ag_vec3 marginal_normal(uint32_t marginal) {
    const uint32_t index = marginal - AG_FIRST_NORMAL_MARGINAL;
    const uint32_t column = index % AG_NORMALS_ACROSS, row = index / AG_NORMALS_ACROSS;
    const float x = 2.0f * (float)column / (AG_NORMALS_ACROSS - 1) - 1.0f;
    const float y = 2.0f * (float)row / (AG_NORMALS_ACROSS - 1) - 1.0f;
    const float z = 1.0f - fabsf(x) - fabsf(y), fold = ag_min(z, 0.0f);
    return ag_normalize((ag_vec3){copysignf(fabsf(x) + fold, x), copysignf(fabsf(y) + fold, y), z});
}

static float region_weight(const ag_region_summary *region, uint32_t marginal) {
    if (marginal == AG_EMISSION_MARGINAL)
        return region->weight;
    const float wanted =
        region->weight - (1.0f - AG_UNCOMPENSATED_SHARE) * ag_min(region->weight, region->sphere_part);
    if (marginal == AG_TWO_SIDED_MARGINAL)
        return 0.5f * wanted;
    const float cosine = ag_dot(marginal_normal(marginal), region->direction);
    const float rise = ag_max(cosine + HORIZON_MARGIN, 0.0f) / (1.0f + HORIZON_MARGIN);
    return wanted * (rise * rise + HIDDEN_WEIGHT);
}

static void fill_marginal(ag_spherical_distribution *distribution, const ag_region_summary *regions,
                          uint32_t marginal) {
    float *weights = &distribution->region_pmfs[marginal * distribution->region_count];
    for (uint32_t i = 0; i < distribution->region_count; i++) {
        weights[i] = region_weight(&regions[i], marginal);
        distribution->irradiances[marginal] += distribution->integral * weights[i];
    }
    ag_distribution_1d_fill(&distribution->region_cdfs[marginal * distribution->marginal_words], weights,
                            distribution->region_count);
}

static void find_row_edges(ag_spherical_distribution *distribution) {
    const double step = 0.5 * M_PI / distribution->grid.height;
    for (uint32_t y = 0; y <= distribution->grid.height; y++) {
        const double below = sin(step * y), above = sin(step * (distribution->grid.height - y));
        distribution->row_edges[y] = (ag_vec2){(float)(below * below), (float)(above * above)};
    }
}

ag_spherical_distribution *ag_spherical_distribution_build(const ag_direction_grid *grid,
                                                           const float *brightness, ag_distribution_use use,
                                                           ag_arena *arena) {
    ag_region_summary regions[AG_MAX_REGIONS];
    ag_spherical_distribution *distribution = ag_arena_alloc(arena, 1, sizeof *distribution);
    if (!distribution)
        return NULL;
    distribution->grid = *grid;
    if (!ag_direction_regions_build(distribution, brightness, regions, arena))
        return NULL;

    const uint32_t marginals =
        use == AG_FOR_EMISSION ? 1 : AG_FIRST_NORMAL_MARGINAL + AG_NORMALS_ACROSS * AG_NORMALS_ACROSS;
    distribution->marginal_words = (uint32_t)ag_distribution_1d_words(distribution->region_count);
    distribution->marginal_guide_bits = ag_distribution_1d_guide_bits(distribution->region_count);
    distribution->region_cdfs =
        ag_arena_alloc(arena, marginals, distribution->marginal_words * sizeof(uint32_t));
    distribution->region_pmfs = ag_arena_alloc(arena, marginals, distribution->region_count * sizeof(float));
    distribution->irradiances = ag_arena_alloc(arena, marginals, sizeof(float));
    /* One spare, because edges are read in rows of two. */
    distribution->row_edges = ag_arena_alloc(arena, grid->height + 2, sizeof(ag_vec2));
    if (!distribution->region_cdfs || !distribution->region_pmfs || !distribution->irradiances ||
        !distribution->row_edges)
        return NULL;
    find_row_edges(distribution);
    for (uint32_t marginal = 0; marginal < marginals; marginal++)
        fill_marginal(distribution, regions, marginal);
    return distribution;
}
