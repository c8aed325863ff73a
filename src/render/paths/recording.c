/* A render's recorder listens while samples are traced. If it has missed some, because they came from a
 * checkpoint or from other processes, all are traced again: a sample depends only on its pixel and index. */
#include "base/threads.h"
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

typedef struct replay {
    const ag_render *render;
    ag_tracer **tracers; /* One for each thread, made when it is needed. */
    atomic_bool out_of_memory;
} replay;

static bool trace_again(ag_tracer *tracer, ag_region region, uint32_t first_sample, uint32_t sample_count) {
    enum { SAMPLES_PER_JOB = AG_MAX_JOB_SLOTS / AG_TILE_PIXELS };
    uint32_t pixels = 0;
    for (uint32_t y = region.y; y < region.y + region.height; y++)
        for (uint32_t x = region.x; x < region.x + region.width; x++)
            tracer->pixels[pixels++] = (ag_pixel){(uint16_t)x, (uint16_t)y};
    for (uint32_t done = 0; done < sample_count; done += SAMPLES_PER_JOB)
        if (!ag_tracer_run(tracer, pixels, first_sample + done,
                           ag_min_u32(sample_count - done, SAMPLES_PER_JOB)))
            return false;
    return true;
}

static void replay_tile(void *context, size_t tile, uint32_t thread) {
    replay *self = context;
    const ag_render *render = self->render;
    ag_region region = ag_tile_region(&render->film->tiling, (uint32_t)tile);
    region.x += render->task.crop.x;
    region.y += render->task.crop.y;
    if (!render->recipe.integrator->splats) /* A splat may come from any pixel's sample. */
        region = overlap(region, render->recorder->region);
    if (region.width == 0 || self->out_of_memory)
        return;
    if (!self->tracers[thread])
        self->tracers[thread] = ag_tracer_create(render->recipe.integrator, &render->task, false, false);
    ag_tracer *tracer = self->tracers[thread];
    if (tracer)
        tracer->recorder = render->recorder;
    const ag_sample_span *span = &render->film->spans[0];
    if (!tracer || !trace_again(tracer, region, span->first, span->counts[tile]))
        self->out_of_memory = true;
}

static bool replay_film(ag_render *render, uint64_t samples) {
    const uint32_t threads = render->recipe.options.threads;
    replay self = {.render = render, .tracers = (ag_tracer **)calloc(threads, sizeof(ag_tracer *))};
    if (!self.tracers)
        return false;
    ag_recorder_clear(render->recorder);
    ag_parallel_for(threads, render->film->tiling.count, replay_tile, &self);
    for (uint32_t i = 0; i < threads; i++)
        ag_tracer_free(self.tracers[i]);
    free((void *)self.tracers);
    render->recorder->samples = self.out_of_memory ? 0 : samples;
    return !self.out_of_memory;
}

bool ag_render_write_paths(ag_render *render, const char *path, ag_error *err) {
    if (!render->recorder)
        return ag_fail(err, path, "the render records no paths");
    const uint64_t samples = ag_film_census(render->film).total;
    if (render->recorder->samples != samples) {
        if (render->recipe.integrator->splats)
            ag_note(&render->notes,
                    "%s: tracing every sample again, to find the paths of those traced elsewhere", path);
        if (!replay_film(render, samples))
            return ag_fail_out_of_memory(err, path);
    }
    return ag_recorder_write(render->recorder, &render->scene->world, path, &render->notes, err);
}
