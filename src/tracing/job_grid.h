/* The fixed grid of tiles and sample indices on which a render is cut into jobs.
 *
 * Where faces coincide, the one that a ray hits can depend on the other rays of its packet. So the cuts are
 * the same whatever the threads, the timing and the interruptions. No cell crosses the end of an epoch. */
#ifndef AG_TRACING_JOB_GRID_H
#define AG_TRACING_JOB_GRID_H

#include "film/tiles.h"
#include "integrators/integrator.h"

/* Larger jobs end with fewer half-empty packets; smaller ones let threads finish and stop sooner. */
enum { AG_MAX_JOB_ITEMS = 8192 };

typedef struct ag_job_grid {
    ag_tiling tiling;
    const ag_integrator *integrator;
    const ag_task *task;
} ag_job_grid;

/* Passes end at 1, 2, 4, 8 and 16, then at multiples of 16 that grow by up to an eighth. */
uint32_t ag_pass_end_after(uint32_t sample);

ag_epoch ag_grid_epoch(const ag_job_grid *grid, uint32_t sample);
uint32_t ag_grid_training_end(const ag_job_grid *grid);

/* The part of a cell that lies from this tile and this sample on. It has at most AG_MAX_JOB_ITEMS samples. */
ag_chunk ag_grid_cell_from(const ag_job_grid *grid, uint32_t tile, uint32_t sample);

/* Lists the chunk's pixels in the whole frame, tile after tile, and returns their number. */
uint32_t ag_grid_pixels(const ag_job_grid *grid, const ag_chunk *chunk, ag_pixel *pixels);

#endif
