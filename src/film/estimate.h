/* From a film's sums to means and their errors. */
#ifndef AG_FILM_ESTIMATE_H
#define AG_FILM_ESTIMATE_H

#include "film/film.h"

typedef struct ag_divisors { /* Samples per pixel. */
    double all, of_batch[AG_MAX_BATCHES];
} ag_divisors;

typedef struct ag_tile_view { /* What it takes to read the pixels of a tile. */
    const ag_film *film;
    ag_divisors own;   /* The tile's. */
    ag_divisors image; /* The mean of all tiles, for splats. */
    double units[AG_PLANE_COUNT];
    uint32_t pixels[AG_TILE_PIXELS], pixel_count;
} ag_tile_view;

void ag_tile_view_start(ag_tile_view *view, const ag_film *film);
void ag_tile_view_move(ag_tile_view *view, uint32_t tile); /* Hold the tile's lock if a render may run. */

/* One of the pixel's sums in the plane, divided by `count`; 0 if that is 0. */
static inline double ag_plane_mean(const ag_tile_view *view, ag_plane_kind kind, uint32_t pixel,
                                   uint32_t index, double count) {
    const ag_sum sum = ag_plane_at(&view->film->planes[kind], pixel)[index];
    return count > 0.0 ? ag_sum_units(sum) * view->units[kind] / count : 0.0;
}

/* The variance of the mean of all samples, from the sum of each batch. Negative with fewer than two batches
 * that have a sample. */
double ag_variance_of_batches(const ag_sum *sums, uint32_t batches, const ag_divisors *counts);

double ag_pixel_mean(const ag_tile_view *view, uint32_t pixel, uint32_t channel);
/* Of that mean, from the spread of the batches. With a single batch it is the mean's square. */
double ag_pixel_variance(const ag_tile_view *view, uint32_t pixel, uint32_t channel, double mean);

/* The image's relative error: the root of the mean, over pixels and channels, of
 * variance / (value^2 + (the image's mean / 10)^2). `tile_errors` may be NULL, or gets that mean, without the
 * root, for each tile. Negative if the film has no batches, or memory ran out. Not while a render runs. */
double ag_film_error(const ag_film *film, uint32_t threads, double *tile_errors);

#endif
