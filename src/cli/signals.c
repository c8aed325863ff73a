#include "cli/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <time.h>

/* timeout(1) and mpirun send one signal twice, to the process and to its group. That is not a second one. */
enum { ECHO_MILLISECONDS = 300 };

static atomic_int received;
static atomic_long received_at; /* In milliseconds. */

static void on_signal(int number) {
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    const long now = clock.tv_sec * 1000 + clock.tv_nsec / 1000000;
    if (received == 0) {
        received_at = now;
        received = number;
    } else if (now - received_at > ECHO_MILLISECONDS) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

void cli_signals_catch(void) {
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    signal(SIGPIPE, SIG_IGN); /* A closed log must not cost the render. */
}

int cli_signal_received(void) {
    return received;
}
