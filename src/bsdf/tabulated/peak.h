/* Finding where a table's peak lies and how wide it is, from its values alone. */
#ifndef AG_BSDF_TABULATED_PEAK_H
#define AG_BSDF_TABULATED_PEAK_H

#include "bsdf/core/lobe.h"
#include "bsdf/tabulated/lookup.h"

typedef struct ag_table_probe { /* A block seen from one direction, which all lanes hold. */
    const ag_table_block *block;
    ag_transport transport;
    vvec3 given;
} ag_table_probe;

/* 0 where next.z <= 0. */
static inline vrgb ag_table_probe_f(const ag_table_probe *probe, vvec3 next) {
    return ag_table_lookup_traced(probe->block, probe->transport, &probe->given, &next, next.z > 0.0f);
}

/* The shift of ag_chart_pivot that centres a chart on the peak: (0, 0) unless the peak is clearly away from
 * the mirror direction. */
ag_vec2 ag_table_peak_shift(const ag_table_probe *probe);

/* 1 - half.z where the peak has fallen to half on its steepest side, up to `widest`. */
float ag_table_peak_width(const ag_table_probe *probe, ag_vec2 shift, float widest);

#endif
