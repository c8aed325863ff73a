/* Affine maps in double precision, for placing things before they are rounded. */
#ifndef AG_BASE_DTRANSFORM_H
#define AG_BASE_DTRANSFORM_H

#include "base/dvec.h"
#include "base/transform.h"

typedef struct ag_dtransform {
    double m[3][4]; /* As in ag_transform. */
} ag_dtransform;

static inline ag_dtransform ag_dtransform_translation(ag_dvec3 by) {
    return (ag_dtransform){{{1, 0, 0, by.x}, {0, 1, 0, by.y}, {0, 0, 1, by.z}}};
}

static inline ag_dtransform ag_dtransform_widen(const ag_transform *t) {
    ag_dtransform wide;
    for (int row = 0; row < 3; row++)
        for (int col = 0; col < 4; col++)
            wide.m[row][col] = t->m[row][col];
    return wide;
}

static inline ag_transform ag_dtransform_narrow(const ag_dtransform *t) {
    ag_transform narrow;
    for (int row = 0; row < 3; row++)
        for (int col = 0; col < 4; col++)
            narrow.m[row][col] = (float)t->m[row][col];
    return narrow;
}

static inline ag_dvec3 ag_dtransform_row(const ag_dtransform *t, int row) {
    return (ag_dvec3){t->m[row][0], t->m[row][1], t->m[row][2]};
}

static inline ag_dvec3 ag_dtransform_column(const ag_dtransform *t, int col) {
    return (ag_dvec3){t->m[0][col], t->m[1][col], t->m[2][col]};
}

static inline ag_dvec3 ag_dtransform_point(const ag_dtransform *t, ag_dvec3 point) {
    return (ag_dvec3){ag_ddot(ag_dtransform_row(t, 0), point) + t->m[0][3],
                      ag_ddot(ag_dtransform_row(t, 1), point) + t->m[1][3],
                      ag_ddot(ag_dtransform_row(t, 2), point) + t->m[2][3]};
}

static inline ag_dtransform ag_dtransform_compose(const ag_dtransform *outer, const ag_dtransform *inner) {
    ag_dtransform product;
    for (int row = 0; row < 3; row++) {
        for (int col = 0; col < 4; col++)
            product.m[row][col] = ag_ddot(ag_dtransform_row(outer, row), ag_dtransform_column(inner, col));
        product.m[row][3] += outer->m[row][3];
    }
    return product;
}

double ag_dtransform_determinant(const ag_dtransform *t);
/* False if the map is singular, or if it or its inverse is beyond the range of floats. */
bool ag_dtransform_invert(const ag_dtransform *t, ag_dtransform *inverse);

#endif
