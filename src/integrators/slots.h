/* The samples of a job, a packet at a time, and their camera rays. */
#ifndef AG_INTEGRATORS_SLOTS_H
#define AG_INTEGRATORS_SLOTS_H

#include "base/sampler.h"
#include "camera/projection.h"
#include "integrators/pixel_filter.h"

enum { AG_DIMENSION_FILM, AG_DIMENSION_LENS, AG_CAMERA_DIMENSIONS };

typedef struct ag_slots {
    vmask active;
    vuint slot, x, y;
    vuint index; /* Of the sample, within its pixel. */
} ag_slots;

/* The slots from `first` on that are below `end`. */
static inline ag_slots ag_slots_from(const ag_job *job, uint32_t first, uint32_t end) {
    ag_slots slots = {.active = (vuint)vlane_index() < end - first, .slot = first + (vuint)vlane_index()};
    const ag_pixel *pixel = &job->pixels[first / job->sample_count];
    uint32_t sample = first % job->sample_count;
    if (sample + AG_LANES <= job->sample_count) {
        slots.x = vuint_of(pixel->x);
        slots.y = vuint_of(pixel->y);
        slots.index = job->first_sample + sample + (vuint)vlane_index();
        return slots;
    }
    AG_FOR_EACH_LANE (lane, slots.active) {
        slots.x[lane] = pixel->x;
        slots.y[lane] = pixel->y;
        slots.index[lane] = job->first_sample + sample;
        if (++sample == job->sample_count)
            sample = 0, pixel++;
    }
    return slots;
}

static inline ag_sampler ag_slots_sampler(const ag_task *task, const ag_slots *slots) {
    const vuint stream = slots->y << 16 | slots->x;
    if (task->replicates <= 1)
        return ag_sampler_start(task->seed, stream, vuint_of(0), slots->index);
    return ag_sampler_start(task->seed, stream, slots->index % task->replicates,
                            slots->index / task->replicates);
}

/* Returns the active lanes that are not behind the letterbox. */
static inline vmask ag_slots_camera_rays(const ag_task *task, const ag_filter_table *filter,
                                         const ag_slots *slots, const ag_sampler *sampler, vvec2 *film,
                                         ag_rays *rays) {
    const vvec2 u = ag_sampler_2d(sampler, vuint_of(AG_DIMENSION_FILM));
    *film = (vvec2){vto_float((vint)slots->x) + ag_filter_position(filter, u.x),
                    vto_float((vint)slots->y) + ag_filter_position(filter, u.y)};
    const vvec2 lens =
        task->camera.view.lens_radius > 0.0f ? ag_sampler_2d(sampler, vuint_of(AG_DIMENSION_LENS)) : u;
    return slots->active & ag_camera_rays(&task->camera, *film, lens, rays);
}

#endif
