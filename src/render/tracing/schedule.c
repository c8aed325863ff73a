#include "render/tracing/schedule.h"

#include <stdlib.h>

enum { BLOCK = 16 }; /* Samples of one pixel that fill the widest packet. */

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

bool ag_schedule_init(ag_schedule *schedule, const ag_film *film) {
    *schedule = (ag_schedule){.film = film, .next = calloc(film->tiling.count, sizeof *schedule->next)};
    if (schedule->next)
        pthread_mutex_init(&schedule->lock, NULL);
    return schedule->next != NULL;
}

void ag_schedule_free(ag_schedule *schedule) {
    if (schedule->next)
        pthread_mutex_destroy(&schedule->lock);
    free(schedule->next);
}

void ag_schedule_open(ag_schedule *schedule) {
    const ag_film *film = schedule->film;
    const ag_sample_span *span = &film->spans[0];
    schedule->remaining = 0;
    for (uint32_t tile = 0; tile < film->tiling.count; tile++) {
        const uint32_t count = span->counts[tile];
        schedule->next[tile] = span->first + count;
        if (count < film->goals[tile])
            schedule->remaining +=
                (uint64_t)(film->goals[tile] - count) * ag_tile_pixel_count(&film->tiling, tile);
    }
    const uint32_t fewest = ag_film_census(film).fewest;
    schedule->pass_end = ag_pass_end_after(span->first + fewest);
    schedule->tile = 0;
    schedule->open = true;
    schedule->covers_image = fewest > 0;
}

/* The sample that the tile is to stop before, if it may not go beyond `limit`. */
static uint32_t end_of(const ag_schedule *schedule, uint32_t tile, uint32_t limit) {
    return ag_min_u32(schedule->film->spans[0].first + schedule->film->goals[tile], limit);
}

static void find_unfinished_tile(ag_schedule *schedule) {
    while (schedule->next[schedule->tile] >= end_of(schedule, schedule->tile, schedule->pass_end))
        if (++schedule->tile == schedule->film->tiling.count) {
            schedule->tile = 0;
            schedule->pass_end = ag_pass_end_after(schedule->pass_end);
            schedule->covers_image = true;
        }
}

/* Takes what is alike in one cell of the grid. Only an image too small to fill a job gets longer blocks. */
static ag_chunk cut(ag_schedule *schedule) {
    const ag_tiling *tiling = &schedule->film->tiling;
    const uint32_t first_tile = schedule->tile, first = schedule->next[first_tile];
    const uint32_t longest =
        ag_max_u32(BLOCK, power_of_two_up_to(AG_MAX_JOB_SLOTS / ag_tiling_pixels(tiling)));
    const uint32_t block = ag_min_u32(pass_length(first), longest), block_end = next_multiple(first, block);
    const uint32_t group = AG_MAX_JOB_SLOTS / (ag_tile_pixel_count(tiling, 0) * block);
    const uint32_t group_end = ag_min_u32(next_multiple(first_tile, group), tiling->count);
    const uint32_t end = end_of(schedule, first_tile, block_end);
    uint32_t tile = first_tile;
    for (; tile < group_end && schedule->next[tile] == first && end_of(schedule, tile, block_end) == end;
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
