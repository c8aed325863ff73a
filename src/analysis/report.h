/* Facts about a file, written as JSON or as lines for people by the same calls. */
#ifndef AG_ANALYSIS_REPORT_H
#define AG_ANALYSIS_REPORT_H

#include "base/io/json_writer.h"

typedef struct ag_report {
    ag_json_writer json; /* Its stream takes the lines too. */
    bool is_json;
    uint32_t depth;
    uint32_t list_depth; /* Inside the outermost open list; 0 if there is none. */
    uint64_t items;      /* Of that list. */
    bool mid_line;
} ag_report;

/* Keys are in snake_case, and NULL for the whole report and for a list's items. In text, each item of a list
 * takes one line, and a long list is cut short. */
void ag_report_begin_group(ag_report *out, const char *key);
void ag_report_end_group(ag_report *out);
void ag_report_begin_list(ag_report *out, const char *key);
void ag_report_end_list(ag_report *out);

void ag_report_text(ag_report *out, const char *key, const char *value); /* NULL is null, or no line. */
void ag_report_entry(ag_report *out, const char *name,
                     const char *value); /* A file's own key, kept as it is. */
void ag_report_flag(ag_report *out, const char *key, bool value);
void ag_report_count(ag_report *out, const char *key, uint64_t value);
void ag_report_number(ag_report *out, const char *key, double value);
void ag_report_floats(ag_report *out, const char *key, const float *values, size_t count);
/* With the 15 digits that a double holds, also in text. */
void ag_report_doubles(ag_report *out, const char *key, const double *values, size_t count);

/* Writes a name from a file, with ? for each character that could break the line or steer a terminal. */
void ag_put_printable(const char *text, FILE *stream);

#endif
