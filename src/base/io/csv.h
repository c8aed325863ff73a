/* Rows of a table as programs and spreadsheets save it. Fields are separated by commas, semicolons, tabs or
 * blanks. A header may give the columns in any order and letter case, among others and below a title. */
#ifndef AG_BASE_IO_CSV_H
#define AG_BASE_IO_CSV_H

#include "base/io/scan.h"

enum { AG_CSV_MAX_COLUMNS = 16 };

typedef struct ag_csv {
    ag_scanner in; /* On the line of the latest row. */
    const char *const *names;
    size_t count;                         /* Of the wanted columns. */
    size_t positions[AG_CSV_MAX_COLUMNS]; /* Of each in a row. */
    size_t width;                         /* The most fields that a row may have. */
    char separator;
    bool has_header;
} ag_csv;

/* Without a header, rows start with the `count` columns of `names` and have up to `spare` more. */
bool ag_csv_start(ag_csv *csv, ag_scanner in, const char *const *names, size_t count, size_t spare,
                  ag_error *err);

/* Moves past comments, empty rows and repeated headers. False if no row is left. */
bool ag_csv_has_row(ag_csv *csv);
/* Fills `count` fields, in the order of the names. */
bool ag_csv_read_row(ag_csv *csv, ag_token *fields, ag_error *err);

#endif
