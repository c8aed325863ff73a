/* The matrices of pbrt's transform directives. */
#ifndef AG_FORMATS_PBRT_STATE_MATRICES_H
#define AG_FORMATS_PBRT_STATE_MATRICES_H

#include "formats/pbrt/core/parameters.h"

/* Of Identity, Translate, Scale, Rotate, LookAt, Transform or ConcatTransform. */
bool ag_pbrt_matrix_of(const ag_pbrt_params *params, ag_dtransform *out);

/* Makes a matrix invertible that presses shapes into a plane, by leaving them a trace of thickness. False if
 * it presses them into less, or is beyond the range of floats. */
bool ag_pbrt_make_invertible(ag_dtransform *matrix);

bool ag_pbrt_same_matrix(const ag_dtransform *a, const ag_dtransform *b);

#endif
