/* Linked into a copy of the command, this puts the library where a host program may put it.
 *
 * FAULT_INJECTION_LOCALE=1      calls setlocale(LC_ALL, ""), and exits unless numbers then have a decimal
 * comma. FAULT_INJECTION_ALLOCATION=N  makes Argali's own Nth allocation fail. With 0, prints how many there
 * were. */
#include <errno.h>
#include <locale.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_NO_LOCALE = 77 };

static atomic_long allocations;
static long failing_allocation;

static void print_count(void) {
    fprintf(stderr, "%ld\n", atomic_load(&allocations));
}

/* In a coverage build, gcov allocates at exit and does not check the result. */
static void stop_failing(void) {
    failing_allocation = 0;
}

__attribute__((constructor)) static void set_up(void) {
    if (getenv("FAULT_INJECTION_LOCALE") &&
        (!setlocale(LC_ALL, "") || strcmp(localeconv()->decimal_point, ",") != 0))
        exit(EXIT_NO_LOCALE);
    const char *number = getenv("FAULT_INJECTION_ALLOCATION");
    failing_allocation = number ? strtol(number, NULL, 10) : 0;
    atexit(number && failing_allocation == 0 ? print_count : stop_failing);
}

static bool fails(void) {
    if (atomic_fetch_add(&allocations, 1) + 1 != failing_allocation)
        return false;
    errno = ENOMEM;
    return true;
}

/* The linker's --wrap sends calls of `name` to __wrap_name, and calls of __real_name to `name`. */
#define WRAP(name, parameters, arguments)                                                                    \
    void *real_##name parameters __asm__("__real_" #name);                                                   \
    void *wrapped_##name parameters __asm__("__wrap_" #name);                                                \
    void *wrapped_##name parameters {                                                                        \
        return fails() ? NULL : real_##name arguments;                                                       \
    }

WRAP(malloc, (size_t size), (size))
WRAP(calloc, (size_t count, size_t size), (count, size))
WRAP(realloc, (void *items, size_t size), (items, size))
WRAP(aligned_alloc, (size_t alignment, size_t size), (alignment, size))
WRAP(strdup, (const char *text), (text))
WRAP(open_memstream, (char **text, size_t *size), (text, size))
