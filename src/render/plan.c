#include "render/plan.h"

#include "film/estimate.h"

#include <stdlib.h>

enum {
    FIRST_ADAPTIVE = AG_FIRST_ADAPTIVE_SAMPLE, /* Samples per pixel before the error guides them. */
    FIRST_VERDICT = 32,                        /* And before it may stop the render. */
    GRAIN = 16 /* Adaptive counts are multiples of this, which Sobol points and packets favour. */
};

/* However clean a tile looks, it keeps this share of the mean count, in case it has only been lucky. */
static const double LEAST_SHARE = 0.25;

static bool goals_are_met(const ag_film *film) {
    for (uint32_t tile = 0; tile < film->tiling.count; tile++)
        if (film->spans[0].counts[tile] < film->goals[tile])
            return false;
    return true;
}

static void aim_evenly(ag_film *film, uint32_t count) {
    film->goal_mean = count;
    for (uint32_t tile = 0; tile < film->tiling.count; tile++)
        film->goals[tile] = count;
}

/* The sum of squared errors is least when counts are proportional to the deviation of one sample (Neyman
 * 1934). Replaces each tile's squared error by what it lacks of that count, and returns the pixels' total. */
static double find_shortfalls(const ag_film *film, uint32_t mean, double *tiles) {
    const ag_tiling *tiling = &film->tiling;
    const uint32_t *counts = film->spans[0].counts;
    double mean_deviation = 0.0, total = 0.0;
    for (uint32_t tile = 0; tile < tiling->count; tile++) {
        tiles[tile] = sqrt(tiles[tile] * counts[tile]);
        mean_deviation += tiles[tile] * ag_tile_pixel_count(tiling, tile) / ag_tiling_pixels(tiling);
    }
    for (uint32_t tile = 0; tile < tiling->count; tile++) {
        const double share = mean_deviation > 0.0 ? tiles[tile] / mean_deviation : 1.0;
        tiles[tile] = fmax(0.0, mean * fmax(share, LEAST_SHARE) - counts[tile]);
        total += tiles[tile] * ag_tile_pixel_count(tiling, tile);
    }
    return total;
}

static void aim_at_error(ag_film *film, uint32_t mean, double *tile_errors) {
    const ag_tiling *tiling = &film->tiling;
    const double budget = (double)mean * ag_tiling_pixels(tiling) - (double)ag_film_sample_counts(film).total;
    const double wanted = find_shortfalls(film, mean, tile_errors);
    const double granted = wanted > 0.0 && budget > 0.0 ? budget / wanted : 0.0;
    double owed = 0.0; /* Rounding errors pass to the next tile, which keeps the total. */
    for (uint32_t tile = 0; tile < tiling->count; tile++) {
        const double pixels = ag_tile_pixel_count(tiling, tile);
        owed += tile_errors[tile] * granted * pixels;
        const double more = tile_errors[tile] > 0.0 ? GRAIN * fmax(0.0, round(owed / (GRAIN * pixels))) : 0.0;
        owed -= more * pixels;
        film->goals[tile] = (uint32_t)fmin(film->spans[0].counts[tile] + more, AG_MAX_SAMPLES);
    }
    film->goal_mean = mean;
}

static bool is_pass_end(uint32_t count) {
    return count > 0 && ag_pass_end_after(count - 1) == count;
}

/* `tile_errors` is working memory. */
static bool plan_by_error(ag_render *render, double *tile_errors, ag_outcome *outcome) {
    const ag_render_options *options = &render->config.options;
    const ag_sample_counts counts = ag_film_sample_counts(render->film);
    const uint32_t reached = options->adaptive ? render->film->goal_mean : counts.fewest;
    const bool between_rounds = (options->adaptive || counts.fewest == counts.most) && is_pass_end(reached);
    const uint32_t wanted = options->end_sample - options->first_sample;
    const bool adapts = options->adaptive && reached >= FIRST_ADAPTIVE && reached < wanted;
    const bool judges = options->target_error > 0.0 && reached >= FIRST_VERDICT && between_rounds;
    if (adapts || judges) {
        render->error = ag_film_error(render->film, options->threads, tile_errors);
        render->error_samples = reached;
    }
    const bool good_enough = judges && render->error <= options->target_error;
    *outcome = good_enough ? AG_OUTCOME_TARGET_ERROR : AG_OUTCOME_COMPLETE;
    if (good_enough || reached >= wanted)
        return false;
    const uint32_t next = ag_min_u32(wanted, ag_max_u32(FIRST_ADAPTIVE, ag_pass_end_after(reached)));
    if (adapts)
        aim_at_error(render->film, next, tile_errors);
    else
        aim_evenly(render->film, next);
    return true;
}

bool ag_plan_round(ag_render *render, ag_outcome *outcome, ag_error *err) {
    const ag_render_options *options = &render->config.options;
    ag_film *film = render->film;
    if (!options->adaptive && options->target_error == 0.0) {
        aim_evenly(film, options->end_sample - options->first_sample);
        *outcome = AG_OUTCOME_COMPLETE;
        return !goals_are_met(film);
    }
    if (options->adaptive && !goals_are_met(film))
        return true;
    double *tile_errors = calloc(film->tiling.count, sizeof *tile_errors);
    if (!tile_errors) {
        *outcome = AG_OUTCOME_FAILED;
        return ag_fail_out_of_memory(err, NULL);
    }
    const bool goes_on = plan_by_error(render, tile_errors, outcome);
    free(tile_errors);
    return goes_on;
}
