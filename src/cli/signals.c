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
static atomic_long ordered_at; /* In milliseconds; 0 before the first order. */

/* A warning may come any number of times: the kernel repeats SIGXCPU for each second of CPU time. */
static void on_warning(int number) {
    if (!deferred)
        _exit(CLI_SIGNALLED + number);
    atomic_compare_exchange_strong(&received, &(int){0}, number);
}

static void on_order(int number) {
    const long now = cli_milliseconds();
    long first = 0;
    if (!atomic_compare_exchange_strong(&ordered_at, &first, now) && now - first > ECHO_MILLISECONDS)
        _exit(CLI_SIGNALLED + number);
    on_warning(number);
}

static void catch_signal(int number, void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

void cli_signals_catch(void) {
    catch_signal(SIGUSR1, on_warning);
    catch_signal(SIGUSR2, on_warning);
    catch_signal(SIGXCPU, on_warning);
    catch_signal(SIGINT, on_order);
    catch_signal(SIGTERM, on_order);
    struct sigaction inherited; /* nohup(1) asks for a hang-up to be ignored. */
    if (sigaction(SIGHUP, NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
        catch_signal(SIGHUP, on_order);
    signal(SIGPIPE, SIG_IGN); /* A closed log must not cost the render. */
}

void cli_signals_defer(void) {
    deferred = true;
}

int cli_signal_received(void) {
    return received;
}
