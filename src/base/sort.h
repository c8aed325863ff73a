/* Putting numbers in order, for medians and other quantiles. */
#ifndef AG_BASE_SORT_H
#define AG_BASE_SORT_H

#include <stddef.h>

/* Ascending. None may be NaN. */
void ag_sort_floats(float *values, size_t count);

#endif
