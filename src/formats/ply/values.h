/* The numbers after a PLY header, in any of the three encodings. */
#ifndef AG_FORMATS_PLY_VALUES_H
#define AG_FORMATS_PLY_VALUES_H

#include "formats/ply/header.h"

typedef struct ag_ply_values {
    ag_ply_encoding encoding;
    ag_scanner in;
    const char *start; /* Of the file. */
    const char *last;  /* Of the value that was read last. */
    const ag_ply_element *element;
    uint32_t item; /* This and the element are for errors. */
    ag_error *err;
} ag_ply_values;

/* A binary value may be NaN or infinite. A text that is either gives NaN. */
bool ag_ply_read_value(ag_ply_values *values, ag_ply_type type, double *out);

/* At the line or the byte of the last value, and with the item's name: "face 7: ...". */
bool ag_ply_fail(const ag_ply_values *values, const char *format, ...) AG_PRINTF(2, 3);

#endif
