/* Shared state keeps its bits however a render is cut up. A small integrator shows it: its state is a hash of
 * all training samples so far, taken in job order, and of a table that it fills for each epoch. */
#include "tracing/schedule.h"
#include "tracing/worker_pool.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum {
    WIDTH = 83,
    HEIGHT = 50,
    PIXELS = WIDTH * HEIGHT,
    TRAINING_END = 8,
    SAMPLES = 21,
    TABLE = 37,
    MAX_JOBS = 64
};

static uint32_t hash(uint32_t a, uint32_t b) {
    const uint64_t product = ((uint64_t)a << 32 | b) * UINT64_C(0x9e3779b97f4a7c15);
    return (uint32_t)((product ^ product >> 29) * UINT64_C(0xd6e8feb86659fd93) >> 32);
}

static uint32_t value_of(uint32_t learned, uint32_t entry, uint32_t pixel, uint32_t sample) {
    return hash(hash(learned, entry), hash(pixel, sample)) % 1024;
}

typedef struct toy_state {
    ag_epoch epoch;
    uint32_t learned, table[TABLE];
    uint32_t job_sums[MAX_JOBS];
    size_t job_count;
} toy_state;

static atomic_uint traced_items, loads;
static ag_worker_pool *pool_to_interrupt;

/* They end at 1, 2, 4 and 8, and then after every sample. */
static ag_epoch epoch_of(const ag_task *task, uint32_t sample) {
    (void)task;
    if (sample < 2 || sample >= TRAINING_END)
        return (ag_epoch){sample, sample + 1};
    return sample < 4 ? (ag_epoch){2, 4} : (ag_epoch){4, TRAINING_END};
}

static uint32_t training_end(const ag_task *task) {
    (void)task;
    return TRAINING_END;
}

static void *allocate(const ag_task *task) {
    (void)task;
    return calloc(1, sizeof(toy_state));
}

static void fill_entry(void *context, size_t index, uint32_t thread) {
    (void)thread;
    toy_state *state = context;
    state->table[index] = hash(state->epoch.first, (uint32_t)index);
    if (pool_to_interrupt && state->epoch.first == 4 && index == 0)
        ag_worker_pool_interrupt(pool_to_interrupt);
}

static bool prepare(void *shared, ag_epoch epoch, size_t training_jobs, const ag_parallel *parallel) {
    toy_state *state = shared;
    for (size_t job = 0; job < state->job_count; job++)
        state->learned += state->job_sums[job];
    memset(state->job_sums, 0, sizeof state->job_sums);
    state->job_count = training_jobs;
    state->epoch = epoch;
    return training_jobs <= MAX_JOBS && ag_parallel_run(parallel, TABLE, fill_entry, state);
}

/* A job that was learned twice would count twice. */
static bool learn(void *shared, void *worker, size_t job) {
    ((toy_state *)shared)->job_sums[job] += *(uint32_t *)worker;
    return true;
}

static void *save(const void *shared, size_t *size) {
    uint32_t *learned = malloc(sizeof *learned);
    if (learned)
        *learned = ((const toy_state *)shared)->learned;
    *size = sizeof *learned;
    return learned;
}

static bool load(void *shared, const void *bytes, size_t size) {
    if (size != sizeof(uint32_t))
        return false;
    memcpy(&((toy_state *)shared)->learned, bytes, size);
    loads++;
    return true;
}

static bool run(void *worker, const ag_job *job, ag_sink *sink) {
    const toy_state *state = job->shared;
    uint32_t sum = 0;
    for (uint32_t item = 0; item < job->pixel_count * job->sample_count; item++) {
        const ag_pixel at = job->pixels[item / job->sample_count];
        const uint32_t pixel = (uint32_t)at.y * WIDTH + at.x,
                       sample = job->first_sample + item % job->sample_count;
        if (!ag_epoch_holds(state->epoch, sample))
            return false;
        const uint32_t value = value_of(state->learned, state->table[pixel % TABLE], pixel, sample);
        sink->samples[item].radiance = ag_grey((float)value);
        sum += value;
    }
    *(uint32_t *)worker = job->trains ? sum : 0;
    traced_items += job->pixel_count * job->sample_count;
    return true;
}

static const ag_shared_state_class SHARED = {epoch_of, training_end, allocate, free,
                                             prepare,  learn,        save,     load};
static const ag_integrator TOY = {
    .name = "toy", .start = allocate, .run = run, .finish = free, .shared = &SHARED};
static const ag_task TASK = {.crop = {0, 0, WIDTH, HEIGHT}, .batches = 1};

/* The film must hold what one plain loop over the epochs gives. */
static void check_film(const ag_film *film, uint32_t first, uint32_t end) {
    static float expected[PIXELS], rgba[4 * PIXELS];
    memset(expected, 0, sizeof expected);
    for (uint32_t sample = 0, learned = 0, sum = 0; sample < end; sample++) {
        const ag_epoch epoch = epoch_of(&TASK, sample);
        if (sample == epoch.first && sample <= TRAINING_END)
            learned = sum;
        for (uint32_t pixel = 0; pixel < PIXELS; pixel++) {
            const uint32_t value = value_of(learned, hash(epoch.first, pixel % TABLE), pixel, sample);
            sum += value;
            expected[pixel] += sample >= first ? (float)value : 0.0f;
        }
    }
    ag_film_read(film, rgba);
    for (uint32_t pixel = 0; pixel < PIXELS; pixel++)
        assert_true(rgba[4 * pixel] == (float)((double)expected[pixel] / (end - first)));
}

static ag_film *make_film(uint32_t first) {
    ag_film *film = ag_film_create(&(ag_film_layout){.width = WIDTH, .height = HEIGHT, .batches = 1});
    assert_true(film && ag_film_allocate_sums(film, NULL) && ag_film_add_span(film, first));
    return film;
}

typedef struct session { /* What a process would have. */
    ag_film *film;
    ag_job_grid grid;
    ag_schedule schedule;
    ag_worker_pool *pool;
    uint32_t chunks_left;
} session;

static void open_session(session *self, ag_film *film, uint32_t threads, bool for_cluster) {
    *self = (session){.film = film, .grid = {film->tiling, &TOY, &TASK}};
    self->pool = ag_worker_pool_create(&self->grid, film, 0.0f, threads);
    assert_true(self->pool && ag_schedule_init(&self->schedule, &self->grid, film, for_cluster));
}

static void close_session(session *self) {
    ag_worker_pool_free(self->pool);
    ag_schedule_free(&self->schedule);
}

static bool take_chunk(void *context, ag_chunk *chunk) {
    session *self = context;
    return self->chunks_left > 0 && self->chunks_left-- && ag_schedule_take(&self->schedule, chunk);
}

static void run_round(session *self, uint32_t count, uint32_t most_chunks) {
    for (uint32_t tile = 0; tile < self->film->tiling.count; tile++)
        self->film->goals[tile] = count;
    self->chunks_left = most_chunks;
    ag_schedule_open(&self->schedule);
    ag_worker_pool_start(self->pool, AG_TRACE_FOR_FILM, take_chunk, self);
    assert_true(ag_worker_pool_join(self->pool, NULL));
}

static void render(ag_film *film, uint32_t count, uint32_t threads, uint32_t most_chunks, bool caches) {
    session self;
    open_session(&self, film, threads, false);
    run_round(&self, count, most_chunks);
    if (caches)
        ag_epochs_cache(ag_worker_pool_epochs(self.pool), film);
    close_session(&self);
}

static void any_number_of_threads_traces_each_sample_once(void **state) {
    (void)state;
    for (uint32_t threads = 1; threads <= 27; threads *= 3) {
        ag_film *film = make_film(0);
        traced_items = 0;
        render(film, SAMPLES, threads, UINT32_MAX, false);
        check_film(film, 0, SAMPLES);
        assert_int_equal(traced_items, PIXELS * SAMPLES);
        ag_film_free(film);
    }
}

static void a_range_trains_from_the_first_sample(void **state) {
    (void)state;
    static const uint32_t BOUNDS[] = {0, 3, 5, 7, 9, 15, SAMPLES};
    for (size_t i = 1; i < AG_COUNT_OF(BOUNDS); i++) {
        ag_film *film = make_film(BOUNDS[i - 1]);
        render(film, BOUNDS[i] - BOUNDS[i - 1], 3, UINT32_MAX, false);
        check_film(film, BOUNDS[i - 1], BOUNDS[i]);
        ag_film_free(film);
    }
}

static void a_render_resumes_after_any_chunk(void **state) {
    (void)state;
    for (int caches = 0; caches < 2; caches++) {
        ag_film *film = make_film(0);
        loads = 0;
        render(film, 5, 2, UINT32_MAX, caches); /* It ends inside a cell. */
        while (ag_film_sample_counts(film).fewest < SAMPLES)
            render(film, SAMPLES, 2, 2, caches);
        check_film(film, 0, SAMPLES);
        assert_int_equal(loads > 0, caches);
        ag_film_free(film);
    }
}

static void a_cache_spares_the_training_unless_it_is_refused(void **state) {
    (void)state;
    ag_film *film = make_film(0);
    render(film, 10, 2, UINT32_MAX, true);
    traced_items = 0;
    render(film, 11, 2, UINT32_MAX, true);
    assert_int_equal(traced_items, PIXELS);
    assert_true(ag_film_set_cache(film, "rubbish", 7));
    render(film, 12, 2, UINT32_MAX, true);
    assert_int_equal(traced_items, PIXELS * (2 + TRAINING_END));
    check_film(film, 0, 12);
    ag_film_free(film);
}

static void an_interrupted_epoch_adds_nothing_and_is_prepared_again(void **state) {
    (void)state;
    ag_film *film = make_film(0);
    session self;
    open_session(&self, film, 1, false);
    pool_to_interrupt = self.pool;
    run_round(&self, SAMPLES, UINT32_MAX);
    pool_to_interrupt = NULL;
    check_film(film, 0, 4);
    run_round(&self, SAMPLES, UINT32_MAX);
    check_film(film, 0, SAMPLES);
    close_session(&self);
    ag_film_free(film);
}

/* Two pools that take from one schedule, as the ranks of a cluster do. */
static void ranks_train_alone_and_then_take_whole_epochs(void **state) {
    (void)state;
    ag_film *film = make_film(0);
    session ranks[2];
    for (int i = 0; i < 2; i++)
        open_session(&ranks[i], film, 2, true);
    for (int turn = 0; ag_film_sample_counts(film).fewest < SAMPLES; turn++) {
        const bool is_trained = ag_film_sample_counts(film).fewest >= TRAINING_END;
        traced_items = 0;
        run_round(&ranks[turn % 2], SAMPLES, 1);
        const ag_sample_counts counts = ag_film_sample_counts(film);
        assert_true(!is_trained || counts.fewest == counts.most);
        assert_true(counts.fewest <= TRAINING_END + 2 || traced_items == PIXELS);
    }
    check_film(film, 0, SAMPLES);
    for (int i = 0; i < 2; i++)
        close_session(&ranks[i]);
    ag_film_free(film);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_number_of_threads_traces_each_sample_once),
        cmocka_unit_test(a_range_trains_from_the_first_sample),
        cmocka_unit_test(a_render_resumes_after_any_chunk),
        cmocka_unit_test(a_cache_spares_the_training_unless_it_is_refused),
        cmocka_unit_test(an_interrupted_epoch_adds_nothing_and_is_prepared_again),
        cmocka_unit_test(ranks_train_alone_and_then_take_whole_epochs)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
