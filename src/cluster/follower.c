#include "cluster/follower.h"

#include "base/clock.h"
#include "base/io/memory_stream.h"
#include "cluster/messages.h"
#include "film/band.h"
#include "film/checkpoint/packing.h"

/* Enough work to outlast a slow answer, and too little for a slow node to hold up the rest. */
static const double STOCK_SECONDS = 0.06;

typedef struct follower {
    const ag_process *process;
    ag_progress_callback *callback;
    void *user;
    double next_report;
    bool cancels;

    /* Chunks are fetched ahead, so that no thread waits for an answer. */
    pthread_mutex_t lock;
    pthread_cond_t stocked, running_low;
    ag_chunk stock[AG_CHUNKS_PER_MESSAGE];
    uint32_t first, count, capacity;
    uint64_t taken; /* In this round. */
    double round_start;
    bool sold_out;
} follower;

static bool take_chunk(void *context, ag_chunk *chunk) {
    follower *self = context;
    pthread_mutex_lock(&self->lock);
    while (self->count == 0 && !self->sold_out)
        pthread_cond_wait(&self->stocked, &self->lock);
    const bool taken = self->count > 0;
    if (taken) {
        *chunk = self->stock[self->first++ % AG_CHUNKS_PER_MESSAGE];
        self->taken++;
        if (--self->count <= self->capacity / 2)
            pthread_cond_signal(&self->running_low);
    }
    pthread_mutex_unlock(&self->lock);
    return taken;
}

/* No chunks means that the round has no more. */
static void restock(follower *self, const ag_chunk *chunks, uint32_t count) {
    pthread_mutex_lock(&self->lock);
    for (uint32_t i = 0; i < count; i++)
        self->stock[(self->first + self->count++) % AG_CHUNKS_PER_MESSAGE] = chunks[i];
    self->sold_out = count == 0;
    pthread_cond_broadcast(&self->stocked);
    pthread_mutex_unlock(&self->lock);
}

/* Waits a while for the stock to run low. The request is for no chunks if it has not. */
static ag_message_head await_need(follower *self) {
    pthread_mutex_lock(&self->lock);
    if (self->count > self->capacity / 2)
        ag_condition_wait(&self->running_low, &self->lock, AG_REPORT_SECONDS);
    const double pace = (double)self->taken / (ag_clock_seconds() - self->round_start + STOCK_SECONDS);
    const double wanted = fmax(pace * STOCK_SECONDS, 2.0 * self->process->threads);
    self->capacity =
        self->process->schedule->whole_epochs ? 1 : (uint32_t)fmin(wanted, AG_CHUNKS_PER_MESSAGE);
    const ag_message_head ask = {AG_MESSAGE_ASK, self->capacity - ag_min_u32(self->count, self->capacity),
                                 self->cancels};
    pthread_mutex_unlock(&self->lock);
    return ask;
}

static void report(follower *self) {
    if (!self->callback || ag_clock_seconds() < self->next_report)
        return;
    self->cancels |= !self->callback(self->user, &(ag_progress){.seconds_left = -1.0, .error = -1.0});
    self->next_report = ag_clock_seconds() + AG_REPORT_SECONDS;
}

static bool trace_round(follower *self, ag_error *err) {
    const ag_cluster *cluster = self->process->cluster;
    ag_worker_pool *pool = self->process->pool;
    self->sold_out = false;
    self->taken = 0;
    self->round_start = ag_clock_seconds();
    ag_worker_pool_start(pool, AG_TRACE_FOR_FILM, take_chunk, self);
    while (!self->sold_out && !ag_worker_pool_has_failed(pool)) {
        report(self);
        const ag_message ask = {.head = await_need(self)};
        if (ask.head.count == 0)
            continue;
        ag_send(cluster, 0, &ask, 0);
        ag_message *reply = ag_receive(cluster).message;
        restock(self, reply->chunks, reply->head.count);
        free(reply);
    }
    restock(self, NULL, 0);
    return ag_worker_pool_join(pool, err);
}

static void send_failure(const ag_process *process, const ag_error *err) {
    ag_send_error(process->cluster, 0, (ag_message_head){.kind = AG_MESSAGE_FAILURE}, err);
}

/* The first band carries the counters. Each later one is packed while rank 0 adds the one before. */
static bool send_band(const ag_process *process, ag_message_head head, uint32_t index) {
    ag_band band;
    ag_film_band(process->film, index, &band);
    if (index == 0)
        band.film.counters = process->film->counters;
    ag_error err;
    ag_memory_stream out;
    if (ag_memory_stream_open(&out, &err)) {
        fwrite(&head, sizeof head, 1, out.stream);
        ag_film_pack(&band.film, out.stream);
    }
    char *message = ag_memory_stream_close(&out, true, &err);
    if (index > 0)
        free(ag_receive(process->cluster).message); /* MORE */
    if (!message) {
        send_failure(process, &err);
        return false;
    }
    process->cluster->send(process->cluster->user, 0, message, out.size);
    free(message);
    return true;
}

static void send_share(const ag_process *process) {
    for (uint32_t band = 0; band < ag_film_band_count(process->film); band++)
        if (!send_band(process, (ag_message_head){.kind = AG_MESSAGE_SHARE, .count = band}, band))
            return;
}

static ag_outcome obey(follower *self, ag_error *err) {
    const ag_process *process = self->process;
    send_band(process, (ag_message_head){.kind = AG_MESSAGE_HELLO, .count = process->threads}, 0);
    ag_message *order = NULL;
    while ((order = ag_receive(process->cluster).message)->head.kind == AG_MESSAGE_ROUND) {
        free(order);
        ag_error failure;
        if (trace_round(self, &failure))
            send_share(process);
        else
            send_failure(process, &failure);
        ag_film_clear(process->film);
    }
    const ag_outcome outcome = (ag_outcome)order->head.count;
    if (outcome == AG_OUTCOME_FAILED)
        ag_fail(err, NULL, "%s", order->text);
    free(order);
    return outcome;
}

ag_outcome ag_follow(const ag_process *process, ag_progress_callback *callback, void *user, ag_error *err) {
    follower self = {.process = process, .callback = callback, .user = user};
    pthread_mutex_init(&self.lock, NULL);
    ag_condition_init(&self.stocked);
    ag_condition_init(&self.running_low);
    const ag_outcome outcome = obey(&self, err);
    pthread_cond_destroy(&self.running_low);
    pthread_cond_destroy(&self.stocked);
    pthread_mutex_destroy(&self.lock);
    return outcome;
}
