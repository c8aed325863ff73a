#include "tracing/schedule.h"

#include <stdlib.h>

bool ag_schedule_init(ag_schedule *schedule, const ag_job_grid *grid, const ag_film *film, bool for_cluster) {
    const bool epochs_go_on = ag_grid_epoch(grid, ag_grid_training_end(grid)).end != AG_ENDLESS;
    *schedule = (ag_schedule){.grid = grid,
                              .film = film,
                              .whole_epochs = for_cluster && epochs_go_on,
                              .next = calloc(film->tiling.count, sizeof *schedule->next)};
    if (schedule->next)
        pthread_mutex_init(&schedule->lock, NULL);
    return schedule->next != NULL;
}

void ag_schedule_free(ag_schedule *schedule) {
    if (schedule->next)
        pthread_mutex_destroy(&schedule->lock);
    free(schedule->next);
}

static uint32_t pass_end_after(const ag_schedule *schedule, uint32_t sample) {
    return ag_min_u32(ag_pass_end_after(sample), ag_grid_epoch(schedule->grid, sample).end);
}

/* `done` may be NULL, for none. */
static void open_between(ag_schedule *schedule, const uint32_t *done, const uint32_t *goals) {
    const ag_tiling *tiling = &schedule->film->tiling;
    const uint32_t first = schedule->film->spans[0].first;
    uint32_t fewest = UINT32_MAX;
    schedule->goals = goals;
    schedule->remaining = 0;
    for (uint32_t tile = 0; tile < tiling->count; tile++) {
        const uint32_t count = done ? done[tile] : 0;
        fewest = ag_min_u32(fewest, count);
        schedule->next[tile] = first + count;
        if (count < goals[tile])
            schedule->remaining += (uint64_t)(goals[tile] - count) * ag_tile_pixel_count(tiling, tile);
    }
    schedule->pass_end = pass_end_after(schedule, first + fewest);
    schedule->tile = 0;
    schedule->open = true;
    schedule->covers_image = fewest > 0;
}

void ag_schedule_open(ag_schedule *schedule) {
    open_between(schedule, schedule->film->spans[0].counts, schedule->film->goals);
}

void ag_schedule_open_replay(ag_schedule *schedule) {
    open_between(schedule, NULL, schedule->film->spans[0].counts);
}

/* The sample that the tile is to stop before, if it may not go beyond `limit`. */
static uint32_t end_of(const ag_schedule *schedule, uint32_t tile, uint32_t limit) {
    return ag_min_u32(schedule->film->spans[0].first + schedule->goals[tile], limit);
}

static void find_unfinished_tile(ag_schedule *schedule) {
    while (schedule->next[schedule->tile] >= end_of(schedule, schedule->tile, schedule->pass_end))
        if (++schedule->tile == schedule->film->tiling.count) {
            schedule->tile = 0;
            schedule->pass_end = pass_end_after(schedule, schedule->pass_end);
            schedule->covers_image = true;
        }
}

/* Takes what is alike in one cell of the grid, or in one row of cells. */
static ag_chunk cut(ag_schedule *schedule) {
    const ag_tiling *tiling = &schedule->film->tiling;
    const uint32_t first_tile = schedule->tile, first = schedule->next[first_tile];
    const ag_chunk cell = ag_grid_cell_from(schedule->grid, first_tile, first);
    const bool whole = schedule->whole_epochs && first >= ag_grid_training_end(schedule->grid);
    const uint32_t end_tile = whole ? tiling->count : first_tile + cell.tile_count;
    const uint32_t cell_end = first + cell.sample_count, end = end_of(schedule, first_tile, cell_end);
    uint32_t tile = first_tile;
    for (; tile < end_tile && schedule->next[tile] == first && end_of(schedule, tile, cell_end) == end;
         tile++) {
        schedule->next[tile] = end;
        schedule->remaining -= (uint64_t)ag_tile_pixel_count(tiling, tile) * (end - first);
    }
    return (ag_chunk){first_tile, tile - first_tile, first, end - first};
}

bool ag_schedule_take(ag_schedule *schedule, ag_chunk *chunk) {
    pthread_mutex_lock(&schedule->lock);
    const bool has_work = schedule->open && schedule->remaining > 0;
    if (has_work) {
        find_unfinished_tile(schedule);
        *chunk = cut(schedule);
    }
    pthread_mutex_unlock(&schedule->lock);
    return has_work;
}

void ag_schedule_close(ag_schedule *schedule) {
    pthread_mutex_lock(&schedule->lock);
    schedule->open = false;
    pthread_mutex_unlock(&schedule->lock);
}

uint64_t ag_schedule_remaining(ag_schedule *schedule) {
    pthread_mutex_lock(&schedule->lock);
    const uint64_t remaining = schedule->remaining;
    pthread_mutex_unlock(&schedule->lock);
    return remaining;
}

bool ag_schedule_covers_image(ag_schedule *schedule) {
    pthread_mutex_lock(&schedule->lock);
    const bool covers = schedule->covers_image || schedule->remaining == 0;
    pthread_mutex_unlock(&schedule->lock);
    return covers;
}
