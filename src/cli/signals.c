#include "cli/signals.h"

#include "cli/cli.h"
#include "cli/clock.h"

#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

/* timeout(1) and mpirun send one signal twice, to the process and to its group. That is not a second one. */
enum { ECHO_MILLISECONDS = 300 };

static atomic_bool deferred;
static atomic_int received;
static atomic_long received_at; /* In milliseconds. */

static void on_signal(int number) {
    const long now = cli_milliseconds();
    if (deferred && received == 0) {
        received_at = now;
        received = number;
    } else if (!deferred || now - received_at > ECHO_MILLISECONDS) {
        _exit(CLI_SIGNALLED + number);
    }
}

void cli_signals_catch(void) {
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    struct sigaction inherited; /* nohup(1) asks for a hang-up to be ignored. */
    if (sigaction(SIGHUP, NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
        sigaction(SIGHUP, &action, NULL);
    signal(SIGPIPE, SIG_IGN); /* A closed log must not cost the render. */
}

void cli_signals_defer(void) {
    deferred = true;
}

int cli_signal_received(void) {
    return received;
}
