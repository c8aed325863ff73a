/* The thread that calls ag_render_run traces nothing. It starts rounds, reports on them and stops them. */
#include "base/clock.h"
#include "cluster/follower.h"
#include "cluster/leader.h"
#include "cluster/messages.h"
#include "render/advice.h"
#include "render/plan.h"

#include <inttypes.h>

typedef struct run {
    ag_render *render;
    ag_leader leader;
    ag_progress_callback *callback;
    void *user;
    double last_time, next_report, next_pause; /* On the clock. */
    uint64_t samples;                          /* Of all pixels: in the film, or being traced. */
    bool cancelled, out_of_time;
} run;

static double advance_clock(run *self) {
    const double now = ag_clock_seconds();
    self->render->seconds += now - self->last_time;
    self->render->film->seconds += now - self->last_time;
    self->last_time = now;
    return now;
}

static ag_progress measure_progress(const run *self) {
    const ag_render *render = self->render;
    const ag_render_options *options = &render->config.options;
    const double pixels = ag_tiling_pixels(&render->film->tiling), reached = (double)self->samples / pixels;
    double wanted = options->end_sample - options->first_sample;
    if (options->target_error > 0.0 && render->error > 0.0) /* The error falls as the root of the count. */
        wanted = fmin(wanted, render->error_samples * pow(render->error / options->target_error, 2.0));

    const double traced = reached - (double)render->resumed_samples / pixels;
    double fraction = reached / wanted, left = INFINITY;
    if (traced > 0.0 && wanted < AG_MAX_SAMPLES)
        left = fmax(0.0, wanted - reached) * render->seconds / traced;
    if (options->time_limit > 0.0) {
        fraction = fmax(fraction, render->seconds / options->time_limit);
        left = fmin(left, fmax(0.0, options->time_limit - render->seconds));
    }
    return (ag_progress){.samples_per_pixel = reached,
                         .fraction = fmin(fraction, 1.0),
                         .seconds = render->seconds,
                         .seconds_left = isfinite(left) ? left : -1.0,
                         .error = render->error};
}

static void report(run *self, bool paused) {
    ag_progress progress = measure_progress(self);
    progress.paused = paused;
    if (self->callback && !self->callback(self->user, &progress))
        self->cancelled = true;
    if (!self->cancelled && progress.fraction < 1.0)
        ag_advise_on_speed(self->render, &progress);
    self->next_report = ag_clock_seconds() + AG_REPORT_SECONDS;
}

/* Reports if that is due, and closes the schedule if the round must end. Returns how long nothing is due. */
static double supervise(run *self) {
    ag_render *render = self->render;
    const double now = advance_clock(self), limit = render->config.options.time_limit;
    const double time_left = limit > 0.0 ? limit - render->seconds : INFINITY;
    if (now >= self->next_report)
        report(self, false);
    self->out_of_time = time_left <= 0.0 && ag_schedule_covers_image(&render->schedule);
    if (self->cancelled || self->out_of_time || now >= self->next_pause)
        ag_schedule_close(&render->schedule);
    /* In a cluster, others may hold later chunks, and dropping one would leave a gap before those. */
    if (self->cancelled && render->config.cluster.count == 1)
        ag_worker_pool_interrupt(render->pool);
    return fmin(fmax(time_left, AG_POLL_SECONDS), AG_REPORT_SECONDS);
}

static bool take_chunk(void *schedule, ag_chunk *chunk) {
    return ag_schedule_take(schedule, chunk);
}

/* Says whether the round is over, in every process. */
static bool wait_for_round(run *self, double seconds) {
    ag_render *render = self->render;
    if (self->leader.awaited == 0)
        return ag_worker_pool_wait(render->pool, seconds);
    ag_sleep(AG_POLL_SECONDS);
    ag_leader_serve(&self->leader);
    self->cancelled |= self->leader.cancelled;
    if (ag_worker_pool_has_failed(render->pool))
        ag_schedule_close(&render->schedule);
    return false;
}

static bool run_round(run *self) {
    ag_render *render = self->render;
    ag_schedule *schedule = &render->schedule;
    ag_schedule_open(schedule);
    const uint64_t at_end = self->samples + ag_schedule_remaining(schedule);
    double quiet = supervise(self);
    ag_leader_start_round(&self->leader);
    ag_worker_pool_start(render->pool, AG_TRACE_FOR_FILM, take_chunk, schedule);
    while (!wait_for_round(self, quiet)) {
        self->samples = at_end - ag_schedule_remaining(schedule);
        quiet = supervise(self);
    }
    if (!ag_worker_pool_join(render->pool, &self->leader.error) || self->leader.failed)
        return false;
    self->samples = ag_film_sample_counts(render->film).total;
    ag_epochs_cache(ag_worker_pool_epochs(render->pool), render->film);
    return true;
}

static void report_faults(ag_render *render) {
    ag_counters *counters = &render->film->counters;
    for (uint32_t i = 0; i < counters->fault_count; i++)
        ag_note(&render->notes, "sample %u of pixel (%u, %u) is not finite, and counts as black",
                counters->faults[i].index, counters->faults[i].x, counters->faults[i].y);
    if (counters->fault_count > 0)
        ag_note(&render->notes, "non-finite samples in all: %" PRIu64, counters->non_finite);
    counters->fault_count = 0;
}

/* A large film on a slow disk gets fewer pauses, so that nine tenths of the time go to tracing. */
static void plan_pause(run *self, double last_length) {
    const double interval = self->render->config.options.pause_interval;
    self->next_pause = interval > 0.0
                           ? ag_clock_seconds() + fmax(fmax(interval, AG_REPORT_SECONDS), 9.0 * last_length)
                           : INFINITY;
}

static ag_outcome run_rounds(run *self) {
    ag_outcome outcome = AG_OUTCOME_FAILED;
    while (!self->leader.failed && ag_plan_round(self->render, &outcome, &self->leader.error)) {
        if (self->cancelled)
            return AG_OUTCOME_CANCELLED;
        if (self->out_of_time)
            return AG_OUTCOME_TIME_LIMIT;
        if (advance_clock(self) >= self->next_pause) {
            report(self, true);
            plan_pause(self, ag_clock_seconds() - self->last_time);
        }
        if (!run_round(self))
            return AG_OUTCOME_FAILED;
    }
    return outcome;
}

static ag_outcome lead(ag_render *render, const ag_process *process, ag_progress_callback *callback,
                       void *user, ag_error *err) {
    run self = {.render = render,
                .leader.process = process,
                .callback = callback,
                .user = user,
                .last_time = ag_clock_seconds(),
                .samples = ag_film_sample_counts(render->film).total};
    render->has_begun = true;
    ag_leader_greet(&self.leader);
    render->all_threads = self.leader.all_threads;
    plan_pause(&self, 0.0);
    const ag_outcome outcome = run_rounds(&self);
    ag_leader_dismiss(&self.leader, outcome);
    if (outcome != AG_OUTCOME_FAILED && outcome != AG_OUTCOME_CANCELLED)
        ag_check_for_missing_light(render);
    advance_clock(&self);
    render->has_failed = outcome == AG_OUTCOME_FAILED;
    if (!render->has_failed)
        report(&self, false);
    else if (err)
        *err = self.leader.error;
    report_faults(render);
    return outcome;
}

ag_outcome ag_render_run(ag_render *render, ag_progress_callback *callback, void *user, ag_error *err) {
    if (render->has_failed) {
        ag_fail(err, NULL, "the render has failed before, and cannot go on");
        return AG_OUTCOME_FAILED;
    }
    if (!ag_render_hold_geometry(render, err))
        return AG_OUTCOME_FAILED;
    const ag_process process = {&render->config.cluster, render->film, &render->schedule, render->pool,
                                render->config.options.threads};
    const ag_outcome outcome = ag_render_follows(render) ? ag_follow(&process, callback, user, err)
                                                         : lead(render, &process, callback, user, err);
    ag_render_release_geometry(render);
    return outcome;
}
