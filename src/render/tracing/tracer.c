#include "render/tracing/tracer.h"

#include "render/paths/recorder.h"
#include "render/tracing/denormals.h"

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

static void keep_trail(void *user, const ag_trail *trail) {
    ag_tracer *tracer = user;
    if (!ag_recorder_add(tracer->recorder, trail))
        tracer->out_of_memory = true;
}

ag_tracer *ag_tracer_create(const ag_integrator *integrator, const ag_task *task, bool features,
                            bool strategies) {
    ag_tracer *tracer = ag_alloc_aligned(1, sizeof *tracer);
    if (!tracer)
        return NULL;
    tracer->integrator = integrator;
    tracer->task = task;
    tracer->worker = integrator->start(task);
    tracer->sink = (ag_sink){.samples = malloc(AG_MAX_JOB_SLOTS * sizeof(ag_sample)),
                             .features = features ? malloc(AG_MAX_JOB_SLOTS * sizeof(ag_features)) : NULL,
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
    const size_t slots = (size_t)pixel_count * sample_count;
    memset(sink->samples, 0, slots * sizeof *sink->samples);
    if (sink->features)
        memset(sink->features, 0, slots * sizeof *sink->features);
    sink->rays = (ag_ray_counts){0};
    tracer->splats.count = tracer->strategies.count = 0;
    tracer->job = (ag_job){tracer->pixels, pixel_count, first_sample, sample_count};
    if (tracer->recorder) {
        sink->trail = keep_trail;
        sink->trail_region = tracer->recorder->region;
        tracer->recorder->samples += slots;
    }

    const uint64_t mode = ag_float_mode();
    ag_set_float_mode(mode | AG_FLUSH_DENORMALS);
    const bool finished = tracer->integrator->run(tracer->worker, &tracer->job, sink);
    ag_set_float_mode(mode);
    return finished && !tracer->out_of_memory;
}
