#include "render/schedule.h"

#include <stdlib.h>

enum {
    SMALLEST_STEP = 16, /* Fills the widest packet with one pixel. */
    LAST_SLOTS = 512    /* Chunks shrink to this at the end of a round, so that all threads end together. */
};

static uint32_t power_of_two_up_to(uint32_t value) {
    return UINT32_C(1) << (31 - __builtin_clz(value | 1));
}

uint32_t ag_pass_end_after(uint32_t count) {
    if (count < 4)
        return count == 0 ? 1 : 4;
    const uint32_t step = ag_max_u32(SMALLEST_STEP, power_of_two_up_to(count) / 8);
    return (count / step + 1) * step;
}

bool ag_schedule_init(ag_schedule *schedule, const ag_film *film) {
    *schedule = (ag_schedule){.film = film, .issued = calloc(film->tiling.count, sizeof *schedule->issued)};
    if (schedule->issued)
        pthread_mutex_init(&schedule->lock, NULL);
    return schedule->issued != NULL;
}

void ag_schedule_free(ag_schedule *schedule) {
    if (schedule->issued)
        pthread_mutex_destroy(&schedule->lock);
    free(schedule->issued);
}

void ag_schedule_open(ag_schedule *schedule, uint32_t takers) {
    const ag_film *film = schedule->film;
    schedule->remaining = 0;
    for (uint32_t tile = 0; tile < film->tiling.count; tile++) {
        const uint32_t count = film->spans[0].counts[tile];
        schedule->issued[tile] = count;
        if (count < film->goals[tile])
            schedule->remaining +=
                (uint64_t)(film->goals[tile] - count) * ag_tile_pixel_count(&film->tiling, tile);
    }
    schedule->pass_end = ag_pass_end_after(ag_film_census(film).fewest);
    schedule->tile = 0;
    schedule->takers = takers;
    schedule->open = true;
}

/* The samples that the tile lacks in this pass. */
static uint32_t lack(const ag_schedule *schedule, uint32_t tile) {
    const uint32_t end = ag_min_u32(schedule->film->goals[tile], schedule->pass_end);
    return end - ag_min_u32(schedule->issued[tile], end);
}

static ag_chunk cut(ag_schedule *schedule, uint32_t slots) {
    const ag_tiling *tiling = &schedule->film->tiling;
    while (lack(schedule, schedule->tile) == 0)
        if (++schedule->tile == tiling->count) {
            schedule->tile = 0;
            schedule->pass_end = ag_pass_end_after(schedule->pass_end);
        }
    const uint32_t first = schedule->tile, issued = schedule->issued[first];
    const uint32_t fitting = power_of_two_up_to(slots / ag_tile_pixel_count(tiling, first));
    ag_chunk chunk = {.first_tile = first,
                      .first_sample = schedule->film->spans[0].first + issued,
                      .sample_count = ag_min_u32(lack(schedule, first), fitting)};
    for (uint32_t tile = first; tile < tiling->count; tile++) {
        const uint32_t size = ag_tile_pixel_count(tiling, tile) * chunk.sample_count;
        if (size > slots || schedule->issued[tile] != issued || lack(schedule, tile) < chunk.sample_count)
            break;
        slots -= size;
        schedule->remaining -= size;
        schedule->issued[tile] += chunk.sample_count;
        chunk.tile_count++;
    }
    return chunk;
}

bool ag_schedule_take(ag_schedule *schedule, uint32_t slots, ag_chunk *chunk) {
    pthread_mutex_lock(&schedule->lock);
    const bool has_work = schedule->open && schedule->remaining > 0;
    if (has_work) {
        const uint64_t share = schedule->remaining / (UINT64_C(2) * schedule->takers) + LAST_SLOTS;
        *chunk = cut(schedule, share < slots ? (uint32_t)share : slots);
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
    const bool covers = schedule->pass_end > 1 || schedule->remaining == 0;
    pthread_mutex_unlock(&schedule->lock);
    return covers;
}
