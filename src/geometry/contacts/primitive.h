/* One face or shape where an instance places it. */
#ifndef AG_GEOMETRY_CONTACTS_PRIMITIVE_H
#define AG_GEOMETRY_CONTACTS_PRIMITIVE_H

#include "geometry/tables.h"

typedef struct ag_placed {
    uint32_t primitive;
    const ag_shape *quadric;       /* NULL for a polygon. */
    const ag_placement *placement; /* NULL if it is not moved. */
    uint32_t corner_count;         /* Of a polygon: 3, or 4 for a patch. */
    ag_vec3 corners[4];            /* They run anticlockwise about `normal`, unless the placement mirrors. */
    ag_vec3 normal;                /* Out of a polygon's front; a patch's mean. */
    float area;
} ag_placed;

/* With placement 0, a shared primitive stays in the space of its model. */
void ag_place(const ag_geometry *geometry, uint32_t primitive, uint32_t placement, ag_placed *out);

/* The `error` of a surface point on it, where `other` lies on it too. */
float ag_placed_error(const ag_geometry *geometry, const ag_placed *placed, const ag_placed *other);

/* Its mesh's `rounding`, along the axes of the space that it is placed in. */
ag_vec3 ag_placed_rounding(const ag_geometry *geometry, const ag_placed *placed);

/* Bounds on the distance that it moves in the world, for each unit along its normal in its own space. */
typedef struct ag_stretch {
    float least, most;
} ag_stretch;
ag_stretch ag_placed_stretch(const ag_placed *placed);
ag_stretch ag_placement_stretch(const ag_placement *placement); /* In any direction. */
float ag_placement_area_scale(const ag_placement *placement);   /* Exact if it keeps angles. */

#endif
