/* Help with a misspelt name, in the words of the library's own errors. */
#ifndef ARGALI_SUGGEST_H
#define ARGALI_SUGGEST_H

#include <argali/error.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The name that is a few typing errors away, or NULL. */
AG_API const char *ag_suggest_nearest(const char *name, const char *const *names, size_t count);

/* Writes `did you mean "path"?` or `the choices are "a", "b"`, and returns `text`. */
AG_API const char *ag_suggest(const char *name, const char *const *names, size_t count, char *text,
                              size_t size);

#ifdef __cplusplus
}
#endif

#endif
