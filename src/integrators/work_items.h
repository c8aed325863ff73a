/* The samples of a job, a packet at a time, and their camera rays. */
#ifndef AG_INTEGRATORS_WORK_ITEMS_H
#define AG_INTEGRATORS_WORK_ITEMS_H

#include "base/simd/sampler.h"
#include "camera/projection.h"
#include "integrators/pixel_filter.h"
#include "integrators/task.h"

enum { AG_DIMENSION_FILM, AG_DIMENSION_LENS, AG_CAMERA_DIMENSIONS };

typedef struct ag_work_items {
    vmask active;
    vuint item, x, y;
    vuint index; /* Of the sample, within its pixel. */
} ag_work_items;

/* The items from `first` on that are below `end`. */
static inline ag_work_items ag_work_items_from(const ag_job *job, uint32_t first, uint32_t end) {
    ag_work_items items = {.active = (vuint)vlane_index() < end - first,
                           .item = first + (vuint)vlane_index()};
    const ag_pixel *pixel = &job->pixels[first / job->sample_count];
    uint32_t sample = first % job->sample_count;
    if (sample + AG_LANES <= job->sample_count) {
        items.x = vuint_of(pixel->x);
        items.y = vuint_of(pixel->y);
        items.index = job->first_sample + sample + (vuint)vlane_index();
        return items;
    }
    AG_FOR_EACH_LANE (lane, items.active) {
        items.x[lane] = pixel->x;
        items.y[lane] = pixel->y;
        items.index[lane] = job->first_sample + sample;
        if (++sample == job->sample_count)
            sample = 0, pixel++;
    }
    return items;
}

static inline ag_sampler ag_work_items_sampler(const ag_task *task, const ag_work_items *items) {
    const vuint stream = items->y << 16 | items->x;
    if (task->batches <= 1)
        return ag_sampler_start(task->seed, stream, vuint_of(0), items->index);
    return ag_sampler_start(task->seed, stream, items->index % task->batches, items->index / task->batches);
}

/* Returns the active lanes that are not behind the letterbox. */
static inline vmask ag_work_items_camera_rays(const ag_task *task, const ag_filter_table *filter,
                                              bool in_negative_part, const ag_work_items *items,
                                              const ag_sampler *sampler, vvec2 *film, ag_rays *rays) {
    const vvec2 u = ag_sampler_2d(sampler, vuint_of(AG_DIMENSION_FILM));
    const vvec2 offset = ag_filter_position(filter, in_negative_part, u);
    *film = (vvec2){vto_float((vint)items->x) + offset.x, vto_float((vint)items->y) + offset.y};
    const vvec2 lens =
        task->camera.view.lens_radius > 0.0f ? ag_sampler_2d(sampler, vuint_of(AG_DIMENSION_LENS)) : u;
    return items->active & ag_camera_rays(&task->camera, *film, lens, rays);
}

#endif
