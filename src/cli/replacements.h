/* The option --material NAME=FILE.ssdd. */
#ifndef AG_CLI_REPLACEMENTS_H
#define AG_CLI_REPLACEMENTS_H

#include "cli/values.h"

typedef struct cli_replacements { /* {0} is empty. */
    ag_replacement items[CLI_MAX_REPEATS];
    size_t count;
    char names[1 << 16]; /* The items' materials, one after another. */
    size_t names_used;
} cli_replacements;

cli_parser cli_replacement; /* cli_replacements */

#endif
