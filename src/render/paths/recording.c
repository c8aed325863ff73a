/* A render's recorder listens while samples are traced. If it has missed some, because they came from a
 * checkpoint or from other processes, all are traced again: a sample depends only on its pixel and index. */
#include "base/threads.h"
#include "render/clock.h"
#include "render/paths/recorder.h"
#include "render/render.h"
#include "render/sized.h"
#include "render/tracing/tracer.h"

#include <argali/paths.h>
#include <stdlib.h>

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
    if (!ag_sized_read(&options, sizeof options, given, err))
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
    if (render->recipe.cluster.count == 1)
        ag_crew_record(render->crew, render->recorder);
    return true;
}

enum { SAMPLES_PER_JOB = AG_MAX_JOB_SLOTS / AG_TILE_PIXELS };

/* A job is some samples of one tile. The jobs sweep the image, so that stopping early favours no part. */
typedef struct replay {
    const ag_render *render;
    ag_progress_callback *callback;
    void *user;
    double start, next_report; /* On the clock. */
    size_t job_count;
    ag_tracer **tracers; /* One for each thread, made when it is needed. */
    atomic_bool out_of_memory, cancelled;
} replay;

static void report(replay *self, size_t job) {
    const double now = ag_clock_seconds();
    if (!self->callback || now < self->next_report)
        return;
    const double fraction = (double)job / (double)self->job_count, seconds = now - self->start;
    const ag_progress progress = {.samples_per_pixel =
                                      (double)job * SAMPLES_PER_JOB / self->render->film->tiling.count,
                                  .fraction = fraction,
                                  .seconds = seconds,
                                  .seconds_left = job > 0 ? seconds / fraction - seconds : -1.0,
                                  .error = -1.0};
    self->cancelled = !self->callback(self->user, &progress);
    self->next_report = now + AG_REPORT_SECONDS;
}

/* The tile's pixels in the whole frame, less those whose samples cannot reach the recorded ones. */
static ag_region sources_in(const ag_render *render, uint32_t tile) {
    ag_region region = ag_tile_region(&render->film->tiling, tile);
    region.x += render->task.crop.x;
    region.y += render->task.crop.y;
    return render->recipe.integrator->splats ? region : overlap(region, render->recorder->region);
}

static bool trace_again(ag_tracer *tracer, ag_region region, uint32_t first_sample, uint32_t sample_count) {
    uint32_t pixels = 0;
    for (uint32_t y = region.y; y < region.y + region.height; y++)
        for (uint32_t x = region.x; x < region.x + region.width; x++)
            tracer->pixels[pixels++] = (ag_pixel){(uint16_t)x, (uint16_t)y};
    return ag_tracer_run(tracer, pixels, first_sample, sample_count);
}

static void replay_job(void *context, size_t job, uint32_t thread) {
    replay *self = context;
    if (self->cancelled || self->out_of_memory)
        return;
    const ag_render *render = self->render;
    const ag_sample_span *span = &render->film->spans[0];
    const uint32_t tile = (uint32_t)(job % render->film->tiling.count);
    const uint32_t done = (uint32_t)(job / render->film->tiling.count) * SAMPLES_PER_JOB;
    const ag_region region = sources_in(render, tile);
    if (region.width == 0 || done >= span->counts[tile])
        return;
    if (!self->tracers[thread])
        self->tracers[thread] = ag_tracer_create(render->recipe.integrator, &render->task, false, false);
    ag_tracer *tracer = self->tracers[thread];
    if (tracer)
        tracer->recorder = render->recorder;
    if (!tracer || !trace_again(tracer, region, span->first + done,
                                ag_min_u32(span->counts[tile] - done, SAMPLES_PER_JOB)))
        self->out_of_memory = true;
    if (thread == 0)
        report(self, job);
}

static bool replay_film(replay *self, ag_sample_census census) {
    const ag_render *render = self->render;
    const uint32_t threads = render->recipe.options.threads;
    self->tracers = (ag_tracer **)calloc(threads, sizeof(ag_tracer *));
    if (!self->tracers)
        return false;
    self->job_count =
        (size_t)render->film->tiling.count * ((census.most + SAMPLES_PER_JOB - 1) / SAMPLES_PER_JOB);
    ag_recorder_clear(render->recorder);
    ag_parallel_for(threads, self->job_count, replay_job, self);
    for (uint32_t i = 0; i < threads; i++)
        ag_tracer_free(self->tracers[i]);
    free((void *)self->tracers);
    render->recorder->samples = self->out_of_memory || self->cancelled ? 0 : census.total;
    return !self->out_of_memory;
}

bool ag_render_write_paths(ag_render *render, const char *path, ag_progress_callback *callback, void *user,
                           ag_error *err) {
    if (!render->recorder)
        return ag_fail(err, path, "the render records no paths");
    const ag_sample_census census = ag_film_census(render->film);
    if (render->recorder->samples != census.total) {
        replay again = {.render = render, .callback = callback, .user = user, .start = ag_clock_seconds()};
        if (render->recipe.integrator->splats)
            ag_note(&render->notes,
                    "%s: tracing every sample again, to find the paths of those traced elsewhere", path);
        if (!replay_film(&again, census))
            return ag_fail_out_of_memory(err, path);
        if (again.cancelled)
            ag_note(&render->notes, "%s: warning: interrupted, so it lacks the paths of some samples", path);
    }
    return ag_recorder_write(render->recorder, &render->scene->world, path, &render->notes, err);
}
