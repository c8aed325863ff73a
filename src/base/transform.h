/* Affine maps. */
#ifndef AG_BASE_TRANSFORM_H
#define AG_BASE_TRANSFORM_H

#include "base/vec.h"

typedef struct ag_transform {
    float m[3][4]; /* Rows; applied to column vectors; the translation is column 3. */
} ag_transform;

ag_transform ag_transform_identity(void);
ag_transform ag_transform_compose(const ag_transform *outer, const ag_transform *inner);
double ag_transform_determinant(const ag_transform *t);
/* False if the map is singular, or if it or its inverse is not finite. */
bool ag_transform_invert(const ag_transform *t, ag_transform *inverse);

ag_vec3 ag_transform_point(const ag_transform *t, ag_vec3 point);
ag_vec3 ag_transform_vector(const ag_transform *t, ag_vec3 vector);
/* Takes the inverse of the map that moves the surface. The result is unit length, or zero. */
ag_vec3 ag_transform_normal(const ag_transform *inverse, ag_vec3 normal);
ag_box ag_transform_box(const ag_transform *t, ag_box box);

#endif
