/* The inside of ag_tabulated, for the files that implement argali/tabulated.h. */
#ifndef AG_ANALYSIS_TABULATED_TABULATED_H
#define AG_ANALYSIS_TABULATED_TABULATED_H

#include "bsdf/tabulated/tabulated_bsdf.h"

struct ag_tabulated {
    ag_bsdf_table *source;
    ag_tabulated_bsdf *prepared;
};

#endif
