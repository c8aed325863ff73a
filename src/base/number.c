#include "base/number.h"

#include "base/c_locale.h"
#include "base/memory.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_NUMBER_LENGTH = 400 }; /* Holds the largest double written with %f. */

typedef struct decimal { /* digits x 10^exponent */
    uint64_t digits;
    int exponent;
    bool negative;
    bool exact; /* No digit was dropped. */
} decimal;

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static const char *take_sign(const char *at, const char *end, bool *negative) {
    if (end - at >= 3 && memcmp(at, "\xE2\x88\x92", 3) == 0) { /* The minus sign of typeset text. */
        *negative = true;
        return at + 3;
    }
    *negative = at < end && *at == '-';
    return at < end && (*at == '-' || *at == '+') ? at + 1 : at;
}

static const char *take_digits(const char *at, const char *end, decimal *number) {
    for (; at < end && is_digit(*at); at++) {
        if (number->digits < UINT64_MAX / 10 - 1)
            number->digits = number->digits * 10 + (uint64_t)(*at - '0');
        else
            number->exact = false;
    }
    return at;
}

/* `at` follows the letter e. */
static bool take_exponent(const char *at, const char *end, decimal *number) {
    decimal power = {0};
    at = take_sign(at, end, &power.negative);
    if (at == end || take_digits(at, end, &power) != end)
        return false;
    const int size = power.digits < 9999 ? (int)power.digits : 9999;
    number->exponent += power.negative ? -size : size;
    return true;
}

static bool split_decimal(const char *text, size_t length, char point, decimal *number) {
    const char *end = text + length;
    *number = (decimal){.exact = true};
    const char *first = take_sign(text, end, &number->negative);
    const char *at = take_digits(first, end, number);
    bool has_digits = at > first;
    if (at < end && *at == point) {
        const char *fraction = at + 1;
        at = take_digits(fraction, end, number);
        number->exponent = (int)(fraction - at);
        has_digits |= at > fraction;
    }
    return has_digits && (at == end || ((*at == 'e' || *at == 'E') && take_exponent(at + 1, end, number)));
}

static ag_number_status diagnose(const char *text, size_t length) {
    static const char *const NOT_FINITE[] = {"nan", "inf", "infinity", "nan(ind)"};
    decimal number;
    if (split_decimal(text, length, ',', &number) && is_digit(text[length - 1]))
        return AG_NUMBER_DECIMAL_COMMA;
    const char *word = take_sign(text, text + length, &number.negative);
    const size_t letters = length - (size_t)(word - text);
    for (size_t i = 0; i < AG_COUNT_OF(NOT_FINITE); i++)
        if (letters == strlen(NOT_FINITE[i]) && strncasecmp(word, NOT_FINITE[i], letters) == 0)
            return AG_NUMBER_NOT_FINITE;
    return AG_NUMBER_MALFORMED;
}

static double convert_slowly(const char *text, size_t length) {
    char terminated[MAX_NUMBER_LENGTH + 1], *out = terminated;
    for (const char *at = text; at < text + length;) {
        bool negative;
        const char *after_sign = take_sign(at, text + length, &negative);
        *out++ = negative ? '-' : *at;
        at = negative ? after_sign : at + 1;
    }
    *out = '\0';
    locale_t earlier = ag_c_locale_enter();
    const double value = strtod(terminated, NULL);
    ag_c_locale_leave(earlier);
    return value;
}

/* The 17 digits that programs print are too many for a double, but not for a long double. Rounding twice goes
 * wrong only if the first lands just halfway between two doubles. */
static bool convert_in_extended_precision(const decimal *number, double power, double *out) {
    if (LDBL_MANT_DIG < 64)
        return false;
    const long double digits = (long double)number->digits;
    const long double wide = number->exponent < 0 ? digits / power : digits * power;
    const double rounded = (double)wide;
    const long double mirrored = wide + (wide - rounded);
    if (mirrored != rounded && mirrored == (double)mirrored)
        return false;
    *out = number->negative ? -rounded : rounded;
    return true;
}

ag_number_status ag_parse_double(const char *text, size_t length, double *out) {
    static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    decimal number;
    if (length == 0 || length > MAX_NUMBER_LENGTH)
        return AG_NUMBER_MALFORMED;
    if (!split_decimal(text, length, '.', &number))
        return diagnose(text, length);
    /* Clinger 1990: if both factors are exact doubles, one operation rounds correctly. */
    const size_t power = (size_t)abs(number.exponent);
    if (number.exact && number.digits <= UINT64_C(1) << DBL_MANT_DIG && power < AG_COUNT_OF(POWERS)) {
        const double digits = number.negative ? -(double)number.digits : (double)number.digits;
        *out = number.exponent < 0 ? digits / POWERS[power] : digits * POWERS[power];
        return AG_NUMBER_OK;
    }
    if (number.exact && power < AG_COUNT_OF(POWERS) &&
        convert_in_extended_precision(&number, POWERS[power], out))
        return AG_NUMBER_OK;
    const double value = convert_slowly(text, length);
    if (!isfinite(value))
        return AG_NUMBER_NOT_FINITE;
    *out = value;
    return AG_NUMBER_OK;
}

ag_number_status ag_parse_float(const char *text, size_t length, float *out) {
    double value = 0.0;
    const ag_number_status status = ag_parse_double(text, length, &value);
    if (status != AG_NUMBER_OK)
        return status;
    if (!isfinite((float)value))
        return AG_NUMBER_NOT_FINITE;
    *out = (float)value;
    return AG_NUMBER_OK;
}

ag_number_status ag_parse_integer(const char *text, size_t length, int64_t *out) {
    double value = 0.0;
    const ag_number_status status = ag_parse_double(text, length, &value);
    if (status != AG_NUMBER_OK)
        return status;
    decimal number;
    split_decimal(text, length, '.', &number);
    if (number.exact && number.exponent == 0 && number.digits <= INT64_MAX) { /* Keeps digits past 2^53. */
        *out = number.negative ? -(int64_t)number.digits : (int64_t)number.digits;
        return AG_NUMBER_OK;
    }
    if (fabs(value) >= 0x1p63)
        return AG_NUMBER_NOT_FINITE;
    if (value != floor(value))
        return AG_NUMBER_NOT_WHOLE;
    *out = (int64_t)value;
    return AG_NUMBER_OK;
}

const char *ag_number_problem(ag_number_status status) {
    static const char *const PROBLEMS[] = {
        [AG_NUMBER_OK] = "is a number",
        [AG_NUMBER_MALFORMED] = "is not a number",
        [AG_NUMBER_DECIMAL_COMMA] = "has a decimal comma; write a point",
        [AG_NUMBER_NOT_FINITE] = "is too large or not finite",
        [AG_NUMBER_NOT_WHOLE] = "is not a whole number",
    };
    return PROBLEMS[status];
}

ag_number_text ag_format_digits(double value, int significant_digits) {
    ag_number_text number;
    ag_snprintf(number.text, sizeof number.text, "%.*g", significant_digits, value);
    return number;
}

ag_number_text ag_format_float(float value) {
    for (int digits = FLT_DIG;; digits++) { /* %g drops trailing zeros, so fewer digits need no try. */
        const ag_number_text number = ag_format_digits(value, digits);
        float back = NAN;
        ag_parse_float(number.text, strlen(number.text), &back);
        if (back == value || digits == FLT_DECIMAL_DIG)
            return number;
    }
}

ag_number_text ag_format_double(double value) {
    for (int digits = DBL_DIG;; digits++) {
        const ag_number_text number = ag_format_digits(value, digits);
        double back = NAN;
        ag_parse_double(number.text, strlen(number.text), &back);
        if (back == value || digits == DBL_DECIMAL_DIG)
            return number;
    }
}

int ag_vsnprintf(char *text, size_t size, const char *format, va_list arguments) {
    locale_t earlier = ag_c_locale_enter();
    const int length = vsnprintf(text, size, format, arguments);
    ag_c_locale_leave(earlier);
    return length;
}

int ag_snprintf(char *text, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = ag_vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return length;
}

int ag_fprintf(FILE *stream, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    locale_t earlier = ag_c_locale_enter();
    const int length = vfprintf(stream, format, arguments);
    ag_c_locale_leave(earlier);
    va_end(arguments);
    return length;
}
