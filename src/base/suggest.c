#include "base/names.h"

#include <argali/suggest.h>
#include <stdio.h>

const char *ag_suggest_nearest(const char *name, const char *const *names, size_t count) {
    return ag_nearest_name(name, names, count);
}

const char *ag_suggest(const char *name, const char *const *names, size_t count, char *text, size_t size) {
    snprintf(text, size, "%s", ag_name_hint(name, names, count).text);
    return text;
}
