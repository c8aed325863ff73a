/* Numbers to and from text, the same in every locale. ag_fail and ag_note follow no locale either. */
#ifndef AG_BASE_NUMBER_H
#define AG_BASE_NUMBER_H

#include "base/error.h"

#include <stdio.h>

typedef enum ag_number_status {
    AG_NUMBER_OK,
    AG_NUMBER_MALFORMED,
    AG_NUMBER_DECIMAL_COMMA,
    AG_NUMBER_NOT_FINITE, /* "nan", "inf", or too large for the type. */
    AG_NUMBER_NOT_WHOLE
} ag_number_status;

/* All `length` bytes must be one decimal number, such as "-1", "+.5", "2." or "1E-3". */
ag_number_status ag_parse_double(const char *text, size_t length, double *out);
ag_number_status ag_parse_float(const char *text, size_t length, float *out);
ag_number_status ag_parse_integer(const char *text, size_t length, int64_t *out); /* Also "3.0" and "1e3". */

/* Continues a sentence that starts with the quoted text: "has a decimal comma; write a point". */
const char *ag_number_problem(ag_number_status status);

/* Returned by value, so that ag_format_float(x).text can be an argument of printf or ag_fail. */
typedef struct ag_number_text {
    char text[32];
} ag_number_text;

ag_number_text ag_format_float(float value);   /* With the fewest digits that read back as the same value. */
ag_number_text ag_format_double(double value); /* Likewise. */
ag_number_text ag_format_digits(double value, int significant_digits); /* As %.*g; at most 17. */

/* snprintf, vsnprintf and fprintf in the C locale. */
int ag_snprintf(char *text, size_t size, const char *format, ...) AG_PRINTF(3, 4);
int ag_vsnprintf(char *text, size_t size, const char *format, va_list arguments) AG_PRINTF(3, 0);
int ag_fprintf(FILE *stream, const char *format, ...) AG_PRINTF(2, 3);

#endif
