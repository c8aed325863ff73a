/* A temporary folder as the working directory of a group of tests. */
#ifndef TESTS_UNIT_SCRATCH_H
#define TESTS_UNIT_SCRATCH_H

#include <stddef.h>

/* The set-up and tear-down of cmocka_run_group_tests. */
int scratch_enter(void **state);
int scratch_leave(void **state);

/* Returns `path`. */
const char *scratch_write(const char *path, const void *bytes, size_t size);
#define SCRATCH_LITERAL(path, literal) scratch_write(path, literal, sizeof(literal) - 1)

#endif
