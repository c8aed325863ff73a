#include "base/sort.h"

#include <stdlib.h>

static int compare_floats(const void *a, const void *b) {
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

void ag_sort_floats(float *values, size_t count) {
    qsort(values, count, sizeof *values, compare_floats);
}
