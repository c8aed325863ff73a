#include "render/tracing/crew.h"

#include "render/clock.h"
#include "render/tracing/deposit.h"

#include <stdlib.h>
#include <string.h>

enum { STACK_BYTES = 8 << 20 };

typedef struct member {
    _Alignas(64) ag_crew *crew;
    pthread_t thread;
    ag_tracer *tracer; /* Made on its own thread, so that its memory is near that CPU. */
    ag_depositor depositor;
} member;

struct ag_crew {
    const ag_integrator *integrator;
    ag_task task;
    ag_film *film;
    struct ag_recorder *recorder;
    member *members;
    uint32_t size, started;
    int start_error;
    ag_chunk_source *source;
    void *context;
    atomic_bool out_of_memory;
    pthread_mutex_t lock;
    pthread_cond_t all_ended;
    uint32_t ended;
};

ag_crew *ag_crew_create(const ag_integrator *integrator, const ag_task *task, ag_film *film, float clamp,
                        uint32_t threads) {
    ag_crew *crew = malloc(sizeof *crew);
    member *members = ag_alloc_aligned(threads, sizeof *members);
    if (!crew || !members) {
        free(crew);
        free(members);
        return NULL;
    }
    *crew =
        (ag_crew){.integrator = integrator, .task = *task, .film = film, .members = members, .size = threads};
    crew->task.abandon = &crew->out_of_memory;
    for (uint32_t i = 0; i < threads; i++)
        members[i] = (member){.crew = crew, .depositor = {.film = film, .clamp = clamp}};
    pthread_mutex_init(&crew->lock, NULL);
    ag_condition_init(&crew->all_ended);
    return crew;
}

void ag_crew_free(ag_crew *crew) {
    if (!crew)
        return;
    for (uint32_t i = 0; i < crew->size; i++) {
        ag_tracer_free(crew->members[i].tracer);
        free(crew->members[i].depositor.sorted);
    }
    pthread_cond_destroy(&crew->all_ended);
    pthread_mutex_destroy(&crew->lock);
    free(crew->members);
    free(crew);
}

void ag_crew_record(ag_crew *crew, struct ag_recorder *recorder) {
    crew->recorder = recorder;
}

static uint32_t list_pixels(const ag_crew *crew, const ag_chunk *chunk, ag_pixel *pixels) {
    uint32_t count = 0;
    for (uint32_t tile = chunk->first_tile; tile < chunk->first_tile + chunk->tile_count; tile++) {
        const ag_region region = ag_tile_region(&crew->film->tiling, tile);
        const uint32_t left = crew->task.crop.x + region.x, top = crew->task.crop.y + region.y;
        for (uint32_t y = top; y < top + region.height; y++)
            for (uint32_t x = left; x < left + region.width; x++)
                pixels[count++] = (ag_pixel){(uint16_t)x, (uint16_t)y};
    }
    return count;
}

static bool trace_chunk(member *self, const ag_chunk *chunk) {
    const ag_crew *crew = self->crew;
    const uint32_t aovs = crew->film->layout.aovs;
    if (!self->tracer)
        self->tracer =
            ag_tracer_create(crew->integrator, &crew->task, aovs & AG_FEATURE_AOVS, aovs & AG_AOV_STRATEGIES);
    if (!self->tracer)
        return false;
    self->tracer->recorder = crew->recorder;
    const uint32_t pixels = list_pixels(crew, chunk, self->tracer->pixels);
    return ag_tracer_run(self->tracer, pixels, chunk->first_sample, chunk->sample_count) &&
           ag_deposit(&self->depositor, self->tracer, chunk);
}

static void *work(void *argument) {
    member *self = argument;
    ag_crew *crew = self->crew;
    for (ag_chunk chunk; !crew->out_of_memory && crew->source(crew->context, &chunk);)
        if (!trace_chunk(self, &chunk))
            crew->out_of_memory = true;
    pthread_mutex_lock(&crew->lock);
    if (++crew->ended == crew->started)
        pthread_cond_signal(&crew->all_ended);
    pthread_mutex_unlock(&crew->lock);
    return NULL;
}

/* If some threads cannot start, the others do their share. */
void ag_crew_start(ag_crew *crew, ag_chunk_source *source, void *context) {
    crew->source = source;
    crew->context = context;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_mutex_lock(&crew->lock);
    for (crew->started = crew->ended = 0; crew->started < crew->size; crew->started++) {
        member *next = &crew->members[crew->started];
        crew->start_error = pthread_create(&next->thread, &attributes, work, next);
        if (crew->start_error)
            break;
    }
    pthread_mutex_unlock(&crew->lock);
    pthread_attr_destroy(&attributes);
}

bool ag_crew_wait(ag_crew *crew, double seconds) {
    pthread_mutex_lock(&crew->lock);
    if (crew->ended < crew->started)
        ag_condition_wait(&crew->all_ended, &crew->lock, seconds);
    const bool ended = crew->ended == crew->started;
    pthread_mutex_unlock(&crew->lock);
    return ended;
}

bool ag_crew_has_failed(const ag_crew *crew) {
    return crew->started == 0 || crew->out_of_memory;
}

bool ag_crew_join(ag_crew *crew, ag_error *err) {
    for (uint32_t i = 0; i < crew->started; i++) {
        pthread_join(crew->members[i].thread, NULL);
        ag_tally_add(&crew->film->tally, &crew->members[i].depositor.tally);
        crew->members[i].depositor.tally = (ag_tally){0};
    }
    if (crew->started == 0)
        return ag_fail(err, NULL, "cannot start a thread: %s", strerror(crew->start_error));
    return !crew->out_of_memory || ag_fail_out_of_memory(err, NULL);
}
