#include "tracing/job_grid.h"

enum { BLOCK = 16 }; /* Samples of one pixel that fill the widest packet. */
/* Threads wait for each other at the end of an epoch, for half a job on average. */
enum { ITEMS_BEFORE_A_BARRIER = 2048 };

static uint32_t power_of_two_up_to(uint32_t value) {
    return UINT32_C(1) << (31 - __builtin_clz(value | 1));
}

static uint32_t pass_length(uint32_t sample) {
    const uint32_t power = power_of_two_up_to(sample);
    return power < BLOCK ? power : ag_max_u32(BLOCK, power / 8);
}

static uint32_t next_multiple(uint32_t value, uint32_t step) {
    return (value / step + 1) * step;
}

uint32_t ag_pass_end_after(uint32_t sample) {
    return next_multiple(sample, pass_length(sample));
}

ag_epoch ag_grid_epoch(const ag_job_grid *grid, uint32_t sample) {
    const ag_shared_state_class *shared = grid->integrator->shared;
    return shared ? shared->epoch_of(grid->task, sample) : (ag_epoch){0, AG_ENDLESS};
}

uint32_t ag_grid_training_end(const ag_job_grid *grid) {
    return grid->integrator->shared ? grid->integrator->shared->training_end(grid->task) : 0;
}

/* Only an image too small to fill a job gets longer blocks. With shared state or split pixels a cell is one
 * sample long, so that every sample range ends on the grid: a path that splits adds its terms in an order
 * that depends on its job. */
ag_chunk ag_grid_cell_from(const ag_job_grid *grid, uint32_t tile, uint32_t sample) {
    const ag_tiling *tiling = &grid->tiling;
    const ag_epoch epoch = ag_grid_epoch(grid, sample);
    const uint32_t items = epoch.end == AG_ENDLESS ? AG_MAX_JOB_ITEMS : ITEMS_BEFORE_A_BARRIER;
    const uint32_t longest = ag_max_u32(BLOCK, power_of_two_up_to(items / ag_tiling_pixels(tiling)));
    const bool may_split = epoch.first > 0 || epoch.end != AG_ENDLESS || grid->task->allocation.splits_pixels;
    const uint32_t block = may_split ? 1 : ag_min_u32(pass_length(sample), longest);
    const uint32_t group = items / (ag_tile_pixel_count(tiling, 0) * block);
    return (ag_chunk){tile, ag_min_u32(next_multiple(tile, group), tiling->count) - tile, sample,
                      next_multiple(sample, block) - sample};
}

uint32_t ag_grid_pixels(const ag_job_grid *grid, const ag_chunk *chunk, ag_pixel *pixels) {
    uint32_t count = 0;
    for (uint32_t tile = chunk->first_tile; tile < chunk->first_tile + chunk->tile_count; tile++) {
        const ag_region region = ag_tile_region(&grid->tiling, tile);
        const uint32_t left = grid->task->crop.x + region.x, top = grid->task->crop.y + region.y;
        for (uint32_t y = top; y < top + region.height; y++)
            for (uint32_t x = left; x < left + region.width; x++)
                pixels[count++] = (ag_pixel){(uint16_t)x, (uint16_t)y};
    }
    return count;
}
