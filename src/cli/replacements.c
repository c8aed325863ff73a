#include "cli/replacements.h"

#include <string.h>
#include <unistd.h>

/* Either side may hold an = too, so this is the first that leaves a file which exists, or else the first. */
static const char *find_separator(const char *text) {
    for (const char *at = strchr(text, '='); at; at = strchr(at + 1, '='))
        if (access(at + 1, F_OK) == 0)
            return at;
    return strchr(text, '=');
}

const char *cli_replacement(const char *text, void *target) {
    cli_replacements *list = target;
    const char *separator = find_separator(text);
    if (!separator || separator == text || separator[1] == '\0')
        return "a material's name and a table, such as floor=paint.ssdd";
    const size_t length = (size_t)(separator - text);
    if (list->count == CLI_MAX_REPEATS || length >= sizeof list->names - list->names_used)
        return "fewer or shorter names";
    char *name = memcpy(list->names + list->names_used, text, length);
    name[length] = '\0';
    list->names_used += length + 1;
    list->items[list->count++] = (ag_replacement){name, separator + 1};
    return NULL;
}
