/* A distribution of directions that follows one block of a table, for one way of tracing paths.
 *
 * The given directions are cut into slices, evenly in azimuth and in sin / (sin + cos) of the polar angle,
 * which is nearly even in that angle and cheaper. Each has a bilinear density over the square of
 * chart.h, mixed with cosine sampling, which samples the table's diffuse floor and keeps the pdf above 0
 * everywhere. All directions here have z > 0. */
#ifndef AG_BSDF_TABULATED_DENSITY_H
#define AG_BSDF_TABULATED_DENSITY_H

#include "bsdf/core/lobe.h"
#include "bsdf/tabulated/chart.h"
#include "scene/bsdf_table.h"

typedef struct ag_table_slice { /* In rows of four, for base/simd/gather.h. */
    /* From the given direction to the chart's pivot, at the slice's corners: [azimuth][polar angle]. */
    ag_vec2 shifts[2][2];
    ag_rgb albedo; /* Rough, and never 0. */
    float cosine_share;
} ag_table_slice;

typedef struct ag_table_node {
    float density;    /* Per unit area of the square. */
    float cumulative; /* Its integral along the ring up to here. */
} ag_table_node;

typedef struct ag_table_density {
    uint32_t polar_slices, azimuth_slices; /* An isotropic table has one slice of azimuth. */
    uint32_t rings, spokes;                /* Cells along x and y; there is one more node each way. */
    float core, span;                      /* Of the chart. */
    ag_table_slice *slices;                /* [azimuth][polar angle] */
    ag_table_node *nodes;                  /* [slice][ring][spoke] */
    ag_table_node *marginals;              /* [slice][ring]: the density of x, and its integral up to here. */
    bool has_shifts;                       /* Some slice does. */
} ag_table_density;

/* False when memory runs out. */
bool ag_table_density_fit(ag_table_density *density, const ag_table_block *block, ag_transport transport,
                          ag_arena *arena);

typedef struct ag_table_view { /* A density as it is for some given directions. */
    const ag_table_density *density;
    vuint slice;
    ag_table_chart chart;
    vfloat cosine_share;
} ag_table_view;

vrgb ag_table_density_albedo(const ag_table_density *density, const vvec3 *given); /* Rough, and never 0. */

void ag_table_view_from(ag_table_view *view, const ag_table_density *density, const vvec3 *given);
vfloat ag_table_view_pdf_w(const ag_table_view *view, const vvec3 *next);
/* A direction with z <= 0 is a failed sample. */
vvec3 ag_table_view_sample(const ag_table_view *view, vvec2 u);

/* An isotropic table's chart turns with the given direction. An anisotropic one's stays with the tangent. */
AG_INLINE ag_table_chart ag_table_density_chart(const ag_table_density *density, vvec3 given, vvec2 shift) {
    const vvec2 heading = ag_heading(given), tangent = {vfloat_of(1.0f), vfloat_of(0.0f)};
    return (ag_table_chart){density->has_shifts ? ag_chart_pivot(given, heading, shift) : given,
                            density->azimuth_slices == 1 ? heading : tangent, density->core, density->span};
}

#endif
