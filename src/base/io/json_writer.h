/* Writing JSON to a stream (open_memstream gives a string). The stream's error flag records failures. */
#ifndef AG_BASE_IO_JSON_WRITER_H
#define AG_BASE_IO_JSON_WRITER_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct ag_json_writer { /* Start with {.stream = ...}. */
    FILE *stream;
    uint32_t indented_levels; /* Containers nested deeper than this stay on one line. 0: all on one line. */
    uint32_t depth;
    bool after_value;
} ag_json_writer;

/* `key` names the member inside an object, and is NULL elsewhere. Closing the outermost container ends the
 * line. */
void ag_json_begin_object(ag_json_writer *out, const char *key);
void ag_json_end_object(ag_json_writer *out);
void ag_json_begin_array(ag_json_writer *out, const char *key);
void ag_json_end_array(ag_json_writer *out);

/* NULL becomes null, and invalid UTF-8 U+FFFD. <, > and & are escaped, so the result is safe in an HTML
 * script. */
void ag_json_write_string(ag_json_writer *out, const char *key, const char *value);
void ag_json_write_bool(ag_json_writer *out, const char *key, bool value);
void ag_json_write_uint(ag_json_writer *out, const char *key, uint64_t value);
/* What is not finite becomes null. */
void ag_json_write_float(ag_json_writer *out, const char *key, float value);
void ag_json_write_double(ag_json_writer *out, const char *key, double value);
void ag_json_write_floats(ag_json_writer *out, const char *key, const float *values, size_t count);

#endif
