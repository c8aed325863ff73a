#include "cli/display.h"

#include "cli/clock.h"
#include "cli/tev.h"
#include "cli/values.h"

#include <netdb.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { NAP_MILLISECONDS = 10, PAUSE_MILLISECONDS = 500, FAREWELL_MILLISECONDS = 2000 };
enum { PAUSE_PER_READ = 30 }; /* Keeps reading a large film to about 3 % of one CPU. */

struct cli_display {
    cli_address address;
    struct addrinfo *found;
    char name[256];
    const ag_film *film;
    float *rgba;
    cli_tev tev;
    pthread_t thread;
    atomic_long deadline;          /* 0 until the render is over. */
    _Atomic(const char *) problem; /* NULL while all is well. */
    bool problem_was_reported;
};

const char *cli_host_and_port(const char *text, void *target) {
    cli_address *address = target;
    const char *colon = strrchr(text, ':');
    uint32_t port = 0;
    if (!colon || colon == text || cli_count(colon + 1, &port) != NULL || port > UINT16_MAX)
        return "HOST:PORT, such as localhost:14158";
    const int brackets = text[0] == '[' && colon[-1] == ']'; /* Around an IPv6 address. */
    snprintf(address->host, sizeof address->host, "%.*s", (int)(colon - text) - 2 * brackets,
             text + brackets);
    snprintf(address->port, sizeof address->port, "%hu", (uint16_t)port);
    return NULL;
}

static bool is_over(void *user) {
    const long deadline = ((cli_display *)user)->deadline;
    return deadline != 0 && cli_milliseconds() > deadline;
}

/* Returns how long to pause. */
static long show(cli_display *self) {
    long reading = 0;
    bool shown = self->tev.socket >= 0 || cli_tev_connect(&self->tev, self->found);
    if (shown) {
        const long start = cli_milliseconds();
        ag_film_read(self->film, self->rgba);
        reading = cli_milliseconds() - start;
        shown = cli_tev_send(&self->tev, self->rgba);
    }
    self->problem = shown ? NULL : self->tev.problem;
    return PAUSE_MILLISECONDS + PAUSE_PER_READ * reading;
}

static void *keep_showing(void *user) {
    cli_display *self = user;
    for (long next = cli_milliseconds() + PAUSE_MILLISECONDS / 5; self->deadline == 0;) {
        if (cli_milliseconds() >= next) {
            const long pause = show(self);
            next = cli_milliseconds() + pause;
        }
        nanosleep(&(struct timespec){.tv_nsec = NAP_MILLISECONDS * 1000000L}, NULL);
    }
    show(self);
    return NULL;
}

static void say_problem(const cli_address *address, const char *problem) {
    cli_say(CLI_SUCCESS, "cannot reach the viewer at %s:%s (%s); the render does not need it", address->host,
            address->port, problem);
}

static void release(cli_display *self) {
    if (self->found)
        freeaddrinfo(self->found);
    free(self->rgba);
    free(self);
}

/* Returns the problem, or NULL. */
static const char *launch(cli_display *self) {
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    const int lookup = getaddrinfo(self->address.host, self->address.port, &hints, &self->found);
    if (lookup != 0)
        return gai_strerror(lookup);
    self->rgba = calloc((size_t)self->tev.width * self->tev.height, 4 * sizeof *self->rgba);
    if (!self->rgba)
        return "out of memory";
    const int cause = pthread_create(&self->thread, NULL, keep_showing, self);
    return cause == 0 ? NULL : strerror(cause);
}

cli_display *cli_display_start(const cli_address *address, const char *name, const ag_film *film) {
    if (address->port[0] == '\0')
        return NULL;
    cli_display *self = calloc(1, sizeof *self);
    if (!self) {
        say_problem(address, "out of memory");
        return NULL;
    }
    self->address = *address;
    self->film = film;
    snprintf(self->name, sizeof self->name, "%s", name);
    self->tev = (cli_tev){
        -1,   self->name, ag_film_width(film), ag_film_height(film), ag_film_placement(film), is_over,
        self, NULL};
    const char *problem = launch(self);
    if (!problem)
        return self;
    say_problem(address, problem);
    release(self);
    return NULL;
}

void cli_display_report(cli_display *display) {
    if (!display)
        return;
    const char *problem = display->problem;
    if (problem && !display->problem_was_reported)
        say_problem(&display->address, problem);
    else if (!problem && display->problem_was_reported)
        cli_say(CLI_SUCCESS, "reached the viewer at %s:%s", display->address.host, display->address.port);
    display->problem_was_reported = problem != NULL;
}

void cli_display_finish(cli_display *display) {
    if (!display)
        return;
    display->deadline = cli_milliseconds() + FAREWELL_MILLISECONDS;
    pthread_join(display->thread, NULL);
    cli_display_report(display);
    cli_tev_close(&display->tev);
    release(display);
}
