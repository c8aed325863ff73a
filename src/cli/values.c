#include "cli/values.h"

#include <ctype.h>
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Reads digits at *text, and moves it past them. */
static bool scan_whole(const char **text, uint64_t largest, uint64_t *value) {
    if (!isdigit((unsigned char)**text))
        return false;
    char *end = NULL;
    errno = 0;
    *value = strtoull(*text, &end, 10);
    *text = end;
    return errno == 0 && *value <= largest;
}

/* The whole text must be `count` numbers, with one of the separators between each two. */
static bool scan_list(const char *text, const char *separators, uint32_t *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint64_t value = 0;
        if (i > 0 && (*text == '\0' || !strchr(separators, *text++)))
            return false;
        if (!scan_whole(&text, UINT32_MAX, &value))
            return false;
        values[i] = (uint32_t)value;
    }
    return *text == '\0';
}

const char *cli_text(const char *text, void *target) {
    *(const char **)target = text;
    return *text ? NULL : "a value";
}

const char *cli_text_output(const char *text, void *target) {
    return cli_text(strcmp(text, "-") == 0 ? "/dev/stdout" : text, target);
}

const char *cli_texts(const char *text, void *target) {
    cli_list *list = target;
    return list->count < CLI_MAX_REPEATS ? cli_text(text, &list->items[list->count++]) : "fewer repeats";
}

const char *cli_index(const char *text, void *target) {
    return scan_list(text, "", target, 1) ? NULL : "a whole number from 0 to 4294967295";
}

const char *cli_count(const char *text, void *target) {
    uint32_t *count = target;
    return scan_list(text, "", count, 1) && *count > 0 ? NULL : "a whole number from 1 to 4294967295";
}

const char *cli_seed(const char *text, void *target) {
    return scan_whole(&text, UINT64_MAX, target) && *text == '\0' ? NULL
                                                                  : "a whole number from 0 to 2^64 - 1";
}

const char *cli_number(const char *text, void *target) {
    char *end = NULL;
    const double value = strtod(text, &end);
    *(double *)target = value;
    return end != text && *end == '\0' && fabs(value) <= FLT_MAX ? NULL : "a finite number, such as -1.5";
}

const char *cli_float(const char *text, void *target) {
    double value = 0.0;
    const char *expected = cli_number(text, &value);
    *(float *)target = expected ? 0.0f : (float)value;
    return expected;
}

const char *cli_positive(const char *text, void *target) {
    return !cli_number(text, target) && *(double *)target >= FLT_MIN ? NULL : "a number above 0, such as 0.5";
}

const char *cli_resolution(const char *text, void *target) {
    uint32_t sides[2];
    if (!scan_list(text, "xX", sides, 2) || sides[0] == 0 || sides[1] == 0)
        return "a width and a height above 0, such as 1280x720";
    *(cli_pair *)target = (cli_pair){sides[0], sides[1]};
    return NULL;
}

const char *cli_range(const char *text, void *target) {
    uint32_t ends[2];
    if (!scan_list(text, ":", ends, 2) || ends[0] > ends[1])
        return "two whole numbers in rising order, such as 0:16";
    *(cli_pair *)target = (cli_pair){ends[0], ends[1]};
    return NULL;
}

const char *cli_rectangle(const char *text, void *target) {
    uint32_t values[4];
    if (!scan_list(text, ",", values, 4) || values[2] == 0 || values[3] == 0)
        return "X,Y,W,H in whole pixels, with W and H above 0";
    *(ag_rectangle *)target = (ag_rectangle){values[0], values[1], values[2], values[3]};
    return NULL;
}

const char *cli_vector(const char *text, void *target) {
    cli_triple *triple = target;
    for (int i = 0; i < 3; i++) {
        char *end = NULL;
        triple->values[i] = strtod(text, &end);
        if (end == text || *end != (i < 2 ? ',' : '\0') || !(fabs(triple->values[i]) <= FLT_MAX))
            return "three finite numbers, such as 0,1.5,-4";
        text = end + 1;
    }
    *triple->given = triple->values;
    return NULL;
}
