#include "base/transform.h"

#include "base/dtransform.h"

#include <float.h>

ag_transform ag_transform_identity(void) {
    return (ag_transform){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
}

/* Row `row` of t times (x, y, z, w), rounded once. */
static float apply_row(const ag_transform *t, int row, ag_vec3 v, double w) {
    const float *m = t->m[row];
    return (float)((double)m[0] * v.x + (double)m[1] * v.y + (double)m[2] * v.z + m[3] * w);
}

static ag_vec3 column(const ag_transform *t, int index) {
    return (ag_vec3){t->m[0][index], t->m[1][index], t->m[2][index]};
}

ag_transform ag_transform_compose(const ag_transform *outer, const ag_transform *inner) {
    ag_transform product;
    for (int row = 0; row < 3; row++)
        for (int col = 0; col < 4; col++)
            product.m[row][col] = apply_row(outer, row, column(inner, col), col == 3 ? 1.0 : 0.0);
    return product;
}

static double cofactor(const ag_dtransform *t, int row, int col) {
    const double *a = t->m[(row + 1) % 3], *b = t->m[(row + 2) % 3];
    return a[(col + 1) % 3] * b[(col + 2) % 3] - a[(col + 2) % 3] * b[(col + 1) % 3];
}

double ag_dtransform_determinant(const ag_dtransform *t) {
    return t->m[0][0] * cofactor(t, 0, 0) + t->m[0][1] * cofactor(t, 0, 1) + t->m[0][2] * cofactor(t, 0, 2);
}

double ag_transform_determinant(const ag_transform *t) {
    const ag_dtransform wide = ag_dtransform_widen(t);
    return ag_dtransform_determinant(&wide);
}

bool ag_dtransform_invert(const ag_dtransform *t, ag_dtransform *inverse) {
    const double determinant = ag_dtransform_determinant(t);
    if (determinant == 0.0 || !isfinite(determinant))
        return false;
    ag_dtransform result = {0};
    for (int row = 0; row < 3; row++) {
        double *entries = result.m[row];
        for (int col = 0; col < 3; col++) {
            entries[col] = cofactor(t, col, row) / determinant;
            entries[3] -= entries[col] * t->m[col][3];
        }
        for (int col = 0; col < 4; col++)
            if (!(fabs(entries[col]) <= FLT_MAX))
                return false;
    }
    *inverse = result;
    return true;
}

bool ag_transform_invert(const ag_transform *t, ag_transform *inverse) {
    ag_dtransform wide = ag_dtransform_widen(t);
    if (!ag_dtransform_invert(&wide, &wide))
        return false;
    *inverse = ag_dtransform_narrow(&wide);
    return true;
}

ag_vec3 ag_transform_point(const ag_transform *t, ag_vec3 point) {
    return (ag_vec3){apply_row(t, 0, point, 1.0), apply_row(t, 1, point, 1.0), apply_row(t, 2, point, 1.0)};
}

ag_vec3 ag_transform_vector(const ag_transform *t, ag_vec3 vector) {
    return (ag_vec3){apply_row(t, 0, vector, 0.0), apply_row(t, 1, vector, 0.0),
                     apply_row(t, 2, vector, 0.0)};
}

ag_vec3 ag_transform_normal(const ag_transform *inverse, ag_vec3 normal) {
    return ag_normalize((ag_vec3){ag_dot(column(inverse, 0), normal), ag_dot(column(inverse, 1), normal),
                                  ag_dot(column(inverse, 2), normal)});
}

ag_box ag_transform_box(const ag_transform *t, ag_box box) {
    if (ag_box_is_empty(box))
        return box;
    ag_box moved = ag_box_empty();
    for (int corner = 0; corner < 8; corner++)
        moved = ag_box_include(moved, ag_transform_point(t, ag_box_corner(box, corner)));
    return moved;
}
