#include "tracing/tracer.h"

#include "base/denormals.h"
#include "tracing/recorder.h"

#include <stdlib.h>
#include <string.h>

static void append(ag_tracer *tracer, ag_splat_list *list, const ag_splat *splat) {
    if (list->count < list->capacity ||
        ag_reserve(&list->items, &list->capacity, list->count + 1, sizeof *list->items))
        list->items[list->count++] = *splat;
    else
        tracer->out_of_memory = true;
}

static void keep_splat(void *user, const ag_splat *splat) {
    ag_tracer *tracer = user;
    append(tracer, &tracer->splats, splat);
}

static void keep_strategy(void *user, const ag_splat *part) {
    ag_tracer *tracer = user;
    append(tracer, &tracer->strategies, part);
}

static void keep_path(void *user, const ag_recorded_path *path) {
    ag_tracer *tracer = user;
    if (!ag_recorder_add(tracer->recorder, path))
        tracer->out_of_memory = true;
}

ag_tracer *ag_tracer_create(const ag_integrator *integrator, const ag_task *task, bool features,
                            bool strategies) {
    ag_tracer *tracer = ag_alloc_aligned(1, sizeof *tracer);
    if (!tracer)
        return NULL;
    tracer->integrator = integrator;
    tracer->task = task;
    tracer->job.pixels = tracer->pixels;
    tracer->worker = integrator->start(task);
    tracer->sink = (ag_sink){.samples = malloc(AG_MAX_JOB_ITEMS * sizeof(ag_sample)),
                             .features = features ? malloc(AG_MAX_JOB_ITEMS * sizeof(ag_features)) : NULL,
                             .user = tracer,
                             .splat = keep_splat,
                             .strategy = strategies ? keep_strategy : NULL};
    if (tracer->worker && tracer->sink.samples && (!features || tracer->sink.features))
        return tracer;
    ag_tracer_free(tracer);
    return NULL;
}

void ag_tracer_free(ag_tracer *tracer) {
    if (!tracer)
        return;
    tracer->integrator->finish(tracer->worker);
    free(tracer->sink.samples);
    free(tracer->sink.features);
    free(tracer->splats.items);
    free(tracer->strategies.items);
    free(tracer);
}

bool ag_tracer_run(ag_tracer *tracer, uint32_t pixel_count, uint32_t first_sample, uint32_t sample_count) {
    ag_sink *sink = &tracer->sink;
    const size_t items = (size_t)pixel_count * sample_count;
    memset(sink->samples, 0, items * sizeof *sink->samples);
    if (sink->features)
        memset(sink->features, 0, items * sizeof *sink->features);
    sink->rays = (ag_ray_counts){0};
    tracer->splats.count = tracer->strategies.count = 0;
    tracer->job.pixel_count = pixel_count;
    tracer->job.first_sample = first_sample;
    tracer->job.sample_count = sample_count;
    sink->path = tracer->recorder ? keep_path : NULL;
    if (tracer->recorder) {
        sink->recorded_region = tracer->recorder->region;
        tracer->recorder->samples += items;
    }

    const uint64_t mode = ag_flush_denormals();
    const bool finished = tracer->integrator->run(tracer->worker, &tracer->job, sink);
    ag_set_float_mode(mode);
    return finished && !tracer->out_of_memory;
}
