#include "film/estimate.h"

#include "base/threads.h"

#include <stdlib.h>

/* Keeps nearly black pixels from ruling the relative error. A fraction of the image's mean. */
static const double DARK = 0.1;

static void count_samples(const ag_film *film, uint32_t tile, double weight, ag_divisors *divisors) {
    const uint32_t batches = film->layout.batches;
    for (size_t i = 0; i < film->span_count; i++) {
        const uint32_t count = film->spans[i].counts[tile], whole = count / batches, rest = count % batches;
        uint32_t batch = film->spans[i].first % batches;
        divisors->all += weight * count;
        for (uint32_t step = 0; step < batches; step++) {
            divisors->of_batch[batch] += weight * (whole + (step < rest));
            batch = batch + 1 == batches ? 0 : batch + 1;
        }
    }
}

void ag_tile_view_start(ag_tile_view *view, const ag_film *film) {
    *view = (ag_tile_view){.film = film};
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        view->units[kind] = ldexp(1.0, film->planes[kind].exponent);
    for (uint32_t tile = 0; tile < film->tiling.count; tile++) {
        ag_film_lock(film, tile);
        count_samples(film, tile, ag_tile_pixel_count(&film->tiling, tile), &view->image);
        ag_film_unlock(film, tile);
    }
    const double pixels = ag_tiling_pixels(&film->tiling);
    view->image.all /= pixels;
    for (uint32_t batch = 0; batch < film->layout.batches; batch++)
        view->image.of_batch[batch] /= pixels;
}

void ag_tile_view_move(ag_tile_view *view, uint32_t tile) {
    view->own = (ag_divisors){0};
    count_samples(view->film, tile, 1.0, &view->own);
    view->pixel_count = ag_tile_pixels(&view->film->tiling, tile, view->pixels);
    /* A tile's rows lie too far apart for the CPU to foresee them. */
    for (uint32_t i = 0; i < view->pixel_count; i++)
        __builtin_prefetch(ag_plane_at(&view->film->planes[AG_PLANE_CAMERA], view->pixels[i]));
}

static inline double mean_of_batches(const ag_tile_view *view, ag_plane_kind kind, uint32_t pixel,
                                     uint32_t channel, double count) {
    const ag_plane *plane = &view->film->planes[kind];
    ag_sum sum = 0;
    for (uint32_t i = channel; i < plane->per_pixel; i += 3)
        sum += ag_plane_at(plane, pixel)[i];
    return count > 0.0 ? ag_sum_units(sum) * view->units[kind] / count : 0.0;
}

double ag_pixel_mean(const ag_tile_view *view, uint32_t pixel, uint32_t channel) {
    const double own = mean_of_batches(view, AG_PLANE_CAMERA, pixel, channel, view->own.all);
    if (!view->film->layout.splats)
        return own;
    return own + mean_of_batches(view, AG_PLANE_SPLATS, pixel, channel, view->image.all);
}

/* The between-groups mean square of an analysis of variance, which allows for batches of unequal size. */
static double variance_of_means(const double *means, uint32_t batches, const ag_divisors *counts,
                                double mean) {
    double squares = 0.0;
    uint32_t filled = 0;
    for (uint32_t batch = 0; batch < batches; batch++) {
        const double count = counts->of_batch[batch];
        if (count == 0.0)
            continue;
        squares += count * (means[batch] - mean) * (means[batch] - mean);
        filled++;
    }
    return filled > 1 ? squares / ((filled - 1) * counts->all) : -1.0;
}

double ag_variance_of_batches(const ag_sum *sums, uint32_t batches, const ag_divisors *counts) {
    double means[AG_MAX_BATCHES];
    ag_sum total = 0;
    for (uint32_t batch = 0; batch < batches; batch++) {
        means[batch] =
            counts->of_batch[batch] > 0.0 ? ag_sum_units(sums[batch]) / counts->of_batch[batch] : 0.0;
        total += sums[batch];
    }
    return counts->all > 0.0 ? variance_of_means(means, batches, counts, ag_sum_units(total) / counts->all)
                             : -1.0;
}

static double exact_variance(const ag_tile_view *view, uint32_t pixel, uint32_t channel, double mean) {
    const ag_film_layout *layout = &view->film->layout;
    double means[AG_MAX_BATCHES];
    for (uint32_t batch = 0; batch < layout->batches; batch++) {
        const uint32_t index = 3 * batch + channel;
        means[batch] = ag_plane_mean(view, AG_PLANE_CAMERA, pixel, index, view->own.of_batch[batch]);
        if (layout->splats)
            means[batch] += ag_plane_mean(view, AG_PLANE_SPLATS, pixel, index, view->image.of_batch[batch]);
    }
    return variance_of_means(means, layout->batches, &view->own, mean);
}

/* Nearly all of a pixel's splats come from other pixels' samples, so the two variances add up. */
static double compact_variance(const ag_tile_view *view, uint32_t pixel, uint32_t channel) {
    const ag_spread *spread = &view->film->spread;
    ag_sum sums[AG_MAX_BATCHES];
    ag_spread_read(spread, pixel, channel, 3, sums);
    const double own = ag_variance_of_batches(sums, view->film->layout.batches, &view->own);
    const ag_sum squares = spread->squares ? spread->squares[(size_t)3 * pixel + channel] : 0;
    if (own < 0.0 || squares == AG_FULL_SQUARES)
        return -1.0;
    const double own_unit = view->units[AG_PLANE_CAMERA] * (double)(UINT64_C(1) << AG_BATCH_UNIT_BITS);
    const double splat_unit = view->units[AG_PLANE_SPLATS] / view->image.all;
    return own * own_unit * own_unit +
           ag_sum_units(squares) * (double)(UINT64_C(1) << AG_SQUARE_UNIT_BITS) * splat_unit * splat_unit;
}

double ag_pixel_variance(const ag_tile_view *view, uint32_t pixel, uint32_t channel, double mean) {
    const double variance = view->film->layout.compact ? compact_variance(view, pixel, channel)
                                                       : exact_variance(view, pixel, channel, mean);
    return variance < 0.0 ? mean * mean : variance;
}

typedef struct survey {
    ag_tile_view view;
    double floor;       /* Added to each squared value. */
    double *tile_means; /* The result. */
    double (*measure)(const struct survey *, const ag_tile_view *, uint32_t pixel, uint32_t channel);
} survey;

static double brightness(const survey *unused, const ag_tile_view *view, uint32_t pixel, uint32_t channel) {
    (void)unused;
    return fabs(ag_pixel_mean(view, pixel, channel));
}

static double squared_error(const survey *self, const ag_tile_view *view, uint32_t pixel, uint32_t channel) {
    const double mean = ag_pixel_mean(view, pixel, channel), scale = mean * mean + self->floor;
    return scale > 0.0 ? ag_pixel_variance(view, pixel, channel, mean) / scale : 0.0;
}

static void survey_row(void *context, size_t row, uint32_t thread) {
    (void)thread;
    const survey *self = context;
    ag_tile_view view = self->view;
    const uint32_t columns = view.film->tiling.columns, first = (uint32_t)row * columns;
    for (uint32_t tile = first; tile < first + columns; tile++) {
        ag_tile_view_move(&view, tile);
        double sum = 0.0;
        for (uint32_t i = 0; i < view.pixel_count; i++)
            for (uint32_t channel = 0; channel < 3; channel++)
                sum += self->measure(self, &view, view.pixels[i], channel);
        self->tile_means[tile] = sum / (3.0 * view.pixel_count);
    }
}

/* The tiles are added in order, so the result does not depend on the threads. */
static double image_mean(survey *self, uint32_t threads) {
    const ag_tiling *tiling = &self->view.film->tiling;
    ag_parallel_for(threads, tiling->count / tiling->columns, survey_row, self);
    double sum = 0.0;
    for (uint32_t tile = 0; tile < tiling->count; tile++)
        sum += self->tile_means[tile] * ag_tile_pixel_count(tiling, tile);
    return sum / ag_tiling_pixels(tiling);
}

double ag_film_error(const ag_film *film, uint32_t threads, double *tile_errors) {
    if (film->layout.batches < 2)
        return -1.0;
    survey self = {.tile_means = tile_errors ? tile_errors : calloc(film->tiling.count, sizeof(double)),
                   .measure = brightness};
    if (!self.tile_means)
        return -1.0;
    ag_tile_view_start(&self.view, film);
    const double dark = DARK * image_mean(&self, threads);
    self.floor = dark * dark;
    self.measure = squared_error;
    const double error = sqrt(image_mean(&self, threads));
    if (!tile_errors)
        free(self.tile_means);
    return error;
}
