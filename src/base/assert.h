/* Checks of the code's own invariants, never of input. They abort, so only debug builds have them: those that
 * define AG_DEBUG, as `make debug` and the sanitizers do, and those that are not optimised. */
#ifndef AG_BASE_ASSERT_H
#define AG_BASE_ASSERT_H

#if defined(AG_DEBUG) || !defined(__OPTIMIZE__)
#include <assert.h>
#define AG_ASSERT(condition) assert(condition)
#else
#define AG_ASSERT(condition) ((void)sizeof(condition))
#endif

#endif
