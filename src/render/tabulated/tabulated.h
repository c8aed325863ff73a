/* The inside of ag_tabulated, for the files that implement argali/tabulated.h. */
#ifndef AG_RENDER_TABULATED_TABULATED_H
#define AG_RENDER_TABULATED_TABULATED_H

#include "bsdf/table.h"

struct ag_tabulated {
    ag_bsdf_table *source;
    ag_table *prepared;
};

#endif
