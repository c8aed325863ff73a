/* The version of the library. */
#ifndef ARGALI_VERSION_H
#define ARGALI_VERSION_H

#include <argali/error.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Of these headers, for `#if`. */
#define AG_VERSION_MAJOR 1
#define AG_VERSION_MINOR 0
#define AG_VERSION_PATCH 0

#define AG_QUOTE_VERSION_(major, minor, patch) #major "." #minor "." #patch
#define AG_SPELL_VERSION_(major, minor, patch) AG_QUOTE_VERSION_(major, minor, patch)
#define AG_VERSION AG_SPELL_VERSION_(AG_VERSION_MAJOR, AG_VERSION_MINOR, AG_VERSION_PATCH) /* "1.2.3" */

AG_API const char *ag_version(void); /* Of the library that is running. */
/* The widest instruction set that the library has and this CPU runs, such as "AVX2". */
AG_API const char *ag_instruction_set(void);

#ifdef __cplusplus
}
#endif

#endif
