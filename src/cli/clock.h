/* Elapsed time, which does not follow changes to the time of day. */
#ifndef AG_CLI_CLOCK_H
#define AG_CLI_CLOCK_H

#include <time.h>

/* From an arbitrary start. Safe in a signal handler. */
static inline long cli_milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

#endif
