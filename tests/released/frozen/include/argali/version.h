/* The version of the library. */
#ifndef ARGALI_VERSION_H
#define ARGALI_VERSION_H

#include <argali/error.h>

#ifdef __cplusplus
extern "C" {
#endif

#define AG_VERSION "1.0.0"

AG_API const char *ag_version(void); /* Of the library that is running. */
/* The widest instruction set that the library has and this CPU runs, such as "AVX2". */
AG_API const char *ag_instruction_set(void);

#ifdef __cplusplus
}
#endif

#endif
