/* A render's recorder listens while samples are traced. If it has missed some, because they came from a
 * checkpoint or from other processes, all are traced again: a sample depends only on its pixel and index. */
#include "base/clock.h"
#include "base/progress.h"
#include "base/sized.h"
#include "render/render.h"
#include "tracing/recorder.h"

#include <argali/paths.h>

/* It is empty if they do not meet. */
static ag_region overlap(ag_region a, ag_region b) {
    const uint32_t x = ag_max_u32(a.x, b.x), y = ag_max_u32(a.y, b.y);
    if (x - a.x >= a.width || x - b.x >= b.width || y - a.y >= a.height || y - b.y >= b.height)
        return (ag_region){0};
    return (ag_region){x, y, ag_min_u32(a.width - (x - a.x), b.width - (x - b.x)),
                       ag_min_u32(a.height - (y - a.y), b.height - (y - b.y))};
}

bool ag_render_record_paths(ag_render *render, const ag_recording_options *given, ag_error *err) {
    const ag_description *description = &render->scene->description;
    ag_recording_options options;
    if (!ag_sized_read(&options, sizeof options, given, err) || !AG_CHECK_RESERVED(&options, err))
        return false;
    if (render->recorder)
        return ag_fail(err, NULL, "the render already records paths");
    if (description->width > UINT16_MAX || description->height > UINT16_MAX)
        return ag_fail(err, description->file, "a light paths file holds at most %d pixels each way",
                       UINT16_MAX);
    const ag_rectangle asked = options.region;
    const ag_region crop = render->task.crop;
    const ag_region region =
        asked.width ? overlap((ag_region){asked.x, asked.y, asked.width, asked.height}, crop) : crop;
    if (region.width == 0)
        return ag_fail(err, description->file,
                       "the paths' region %u,%u,%u,%u lies outside the rendered pixels, %u,%u,%u,%u", asked.x,
                       asked.y, asked.width, asked.height, crop.x, crop.y, crop.width, crop.height);
    render->recorder = ag_recorder_create(region, options.paths_per_pixel, &render->notes);
    if (!render->recorder)
        return ag_fail_out_of_memory(err, NULL);
    if (render->config.cluster.count == 1)
        ag_worker_pool_record(render->pool, render->recorder);
    return true;
}

/* Without splats, a sample can only reach its own pixel. */
static bool can_reach_recorder(const ag_render *render, const ag_chunk *chunk) {
    for (uint32_t tile = chunk->first_tile; tile < chunk->first_tile + chunk->tile_count; tile++) {
        ag_region region = ag_tile_region(&render->film->tiling, tile);
        region.x += render->task.crop.x;
        region.y += render->task.crop.y;
        if (render->film->layout.splats || overlap(region, render->recorder->region).width > 0)
            return true;
    }
    return false;
}

static bool take_chunk(void *context, ag_chunk *chunk) {
    ag_render *render = context;
    while (ag_schedule_take(&render->schedule, chunk))
        if (can_reach_recorder(render, chunk))
            return true;
    return false;
}

static ag_progress measure_progress(ag_render *render, uint64_t total, double seconds) {
    const double done = (double)(total - ag_schedule_remaining(&render->schedule));
    return ag_progress_at(done / (double)total, seconds, done / ag_tiling_pixels(&render->film->tiling));
}

/* Traces the film's samples again, in the jobs that first traced them. */
static bool replay(ag_render *render, uint64_t total, ag_progress_callback *callback, void *user,
                   bool *cancelled, ag_error *err) {
    if (!ag_render_hold_geometry(render, err))
        return false;
    const double start = ag_clock_seconds();
    ag_recorder_clear(render->recorder);
    ag_worker_pool_record(render->pool, render->recorder);
    ag_schedule_open_replay(&render->schedule);
    ag_worker_pool_start(render->pool, AG_TRACE_FOR_RECORDER, take_chunk, render);
    do {
        const ag_progress progress = measure_progress(render, total, ag_clock_seconds() - start);
        *cancelled = *cancelled || (callback && !callback(user, &progress));
        if (*cancelled) {
            ag_schedule_close(&render->schedule);
            ag_worker_pool_interrupt(render->pool);
        }
    } while (!ag_worker_pool_wait(render->pool, AG_REPORT_SECONDS));
    const bool traced = ag_worker_pool_join(render->pool, err);
    ag_render_release_geometry(render);
    render->recorder->samples = traced && !*cancelled ? total : 0;
    if (render->config.cluster.count > 1)
        ag_worker_pool_record(render->pool, NULL);
    return traced;
}

bool ag_render_write_paths(ag_render *render, const char *path, ag_progress_callback *callback, void *user,
                           ag_error *err) {
    if (!render->recorder)
        return ag_fail(err, path, "the render records no paths");
    const ag_sample_counts counts = ag_film_sample_counts(render->film);
    if (render->recorder->samples != counts.total) {
        bool cancelled = false;
        if (render->film->layout.splats)
            ag_note(&render->notes,
                    "%s: tracing every sample again, to find the paths of those traced elsewhere", path);
        if (!replay(render, counts.total, callback, user, &cancelled, err))
            return false;
        if (cancelled)
            ag_note(&render->notes, "%s: warning: interrupted, so it lacks the paths of some samples", path);
    }
    return ag_recorder_write(render->recorder, &render->scene->world, path, &render->notes, err);
}
