/* Elapsed time, and waiting. Neither follows changes to the time of day. */
#ifndef AG_BASE_CLOCK_H
#define AG_BASE_CLOCK_H

#include <pthread.h>
#include <time.h>

#define AG_REPORT_SECONDS 0.05 /* Between calls of the progress callback. */

/* From an arbitrary start. */
static inline double ag_clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static inline struct timespec ag_timespec_of(double seconds) {
    const time_t whole = (time_t)seconds;
    return (struct timespec){.tv_sec = whole, .tv_nsec = (long)((seconds - (double)whole) * 1e9)};
}

static inline void ag_sleep(double seconds) {
    const struct timespec duration = ag_timespec_of(seconds);
    nanosleep(&duration, NULL);
}

static inline void ag_condition_init(pthread_cond_t *condition) {
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
}

/* May return early. */
static inline void ag_condition_wait(pthread_cond_t *condition, pthread_mutex_t *lock, double seconds) {
    const struct timespec deadline = ag_timespec_of(ag_clock_seconds() + seconds);
    pthread_cond_timedwait(condition, lock, &deadline);
}

#endif
