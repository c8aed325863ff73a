/* NFF as a series of statements: a word, and the numbers that follow it on any line. How many there should be
 * differs from writer to writer, so they are counted afterwards. */
#ifndef AG_FORMATS_NFF_STATEMENT_H
#define AG_FORMATS_NFF_STATEMENT_H

#include "base/io/scan.h"
#include "base/names.h"

typedef struct ag_nff_statement { /* Start with {.in, .notes}. */
    ag_scanner in;
    const ag_notes *notes;
    ag_error *err;
    uint32_t line; /* Of the word. */
    float *numbers;
    double *exact; /* The same, before they were rounded. */
    size_t count, capacity, exact_capacity;
    ag_name_map warnings;
} ag_nff_statement;

/* True also for a word that is meant as a number and is none, such as "1,5" or "nan". */
bool ag_nff_is_numeric(ag_token word);
bool ag_nff_number_follows(ag_scanner in);

/* Replaces the numbers by those up to the next word. Once there are `least`, a comment such as "#p 4" ends
 * them too: what follows it was left behind when an object was commented out. */
bool ag_nff_read_numbers(ag_nff_statement *statement, const char *what, size_t least);
void ag_nff_skip_numbers(ag_nff_statement *statement);

/* Both name the statement's line. A file gives each warning once. */
bool ag_nff_fail(const ag_nff_statement *statement, const char *format, ...) AG_PRINTF(2, 3);
void ag_nff_warn(ag_nff_statement *statement, const char *format, ...) AG_PRINTF(2, 3);

void ag_nff_statement_free(ag_nff_statement *statement);

#endif
