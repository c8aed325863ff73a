#include "formats/pbrt/state/matrices.h"

static ag_dvec3 three(const double *numbers) {
    return (ag_dvec3){numbers[0], numbers[1], numbers[2]};
}

static ag_dvec3 unit(ag_dvec3 v) {
    const double length = ag_dlength(v);
    return length > 0.0 ? (ag_dvec3){v.x / length, v.y / length, v.z / length} : (ag_dvec3){0};
}

static ag_dtransform of_rows(ag_dvec3 x, ag_dvec3 y, ag_dvec3 z, ag_dvec3 translation) {
    return (ag_dtransform){
        {{x.x, x.y, x.z, translation.x}, {y.x, y.y, y.z, translation.y}, {z.x, z.y, z.z, translation.z}}};
}

/* Exact at right angles, so that turned walls stay along the axes. */
static double cosine_of_degrees(double degrees) {
    const double within_a_turn = fmod(degrees, 360.0);
    return fabs(fmod(within_a_turn, 180.0)) == 90.0 ? 0.0 : cos(within_a_turn * (M_PI / 180.0));
}

/* Rodrigues: R = c I + s [a]x + (1 - c) a a^T. */
static bool rotation(const ag_pbrt_params *params, const double *numbers, ag_dtransform *out) {
    const ag_dvec3 a = unit(three(numbers + 1));
    if (ag_dlength(a) == 0.0 && numbers[0] != 0.0)
        return ag_pbrt_fail(params, "the axis has no length");
    const double c = cosine_of_degrees(numbers[0]), s = cosine_of_degrees(numbers[0] - 90.0);
    *out = of_rows(ag_dadd((ag_dvec3){c, -s * a.z, s * a.y}, ag_dscale(a, (1.0 - c) * a.x)),
                   ag_dadd((ag_dvec3){s * a.z, c, -s * a.x}, ag_dscale(a, (1.0 - c) * a.y)),
                   ag_dadd((ag_dvec3){-s * a.y, s * a.x, c}, ag_dscale(a, (1.0 - c) * a.z)), (ag_dvec3){0});
    return true;
}

/* From the world to the camera, whose frame is left-handed: x is to the picture's right, and z ahead. */
static bool look_at(const ag_pbrt_params *params, const double *numbers, ag_dtransform *out) {
    const ag_dvec3 eye = three(numbers), z = unit(ag_dsub(three(numbers + 3), eye));
    const ag_dvec3 across = ag_dcross(unit(three(numbers + 6)), z), x = unit(across), y = ag_dcross(z, x);
    if (ag_dlength(z) == 0.0)
        return ag_pbrt_fail(params, "the eye and the target are the same point");
    if (ag_dlength(across) < 1e-12)
        return ag_pbrt_fail(params, "the up vector is zero, or lies along the line of sight");
    *out = of_rows(x, y, z, (ag_dvec3){-ag_ddot(x, eye), -ag_ddot(y, eye), -ag_ddot(z, eye)});
    return true;
}

static bool from_columns(const ag_pbrt_params *params, const double *numbers, ag_dtransform *out) {
    const double w = numbers[15];
    if (!(ag_dlength((ag_dvec3){numbers[3], numbers[7], numbers[11]}) < 1e-5 * fabs(w)))
        return ag_pbrt_fail(params, "the matrix is not affine: its numbers go column by column, so the 4th, "
                                    "8th and 12th must be 0, and the last must not");
    for (int row = 0; row < 3; row++)
        for (int col = 0; col < 4; col++)
            out->m[row][col] = numbers[4 * col + row] / w;
    return true;
}

bool ag_pbrt_matrix_of(const ag_pbrt_params *params, ag_dtransform *out) {
    const double *numbers = params->statement->numbers;
    switch (params->statement->directive) {
    case AG_PBRT_IDENTITY:
        *out = ag_dtransform_translation((ag_dvec3){0});
        return true;
    case AG_PBRT_TRANSLATE:
        *out = ag_dtransform_translation(three(numbers));
        return true;
    case AG_PBRT_SCALE:
        *out = (ag_dtransform){{{numbers[0], 0, 0, 0}, {0, numbers[1], 0, 0}, {0, 0, numbers[2], 0}}};
        return true;
    case AG_PBRT_ROTATE:
        return rotation(params, numbers, out);
    case AG_PBRT_LOOK_AT:
        return look_at(params, numbers, out);
    default:
        return from_columns(params, numbers, out);
    }
}

static bool is_invertible(const ag_dtransform *matrix) {
    const ag_transform rounded = ag_dtransform_narrow(matrix);
    ag_transform inverse;
    return ag_transform_invert(&rounded, &inverse);
}

/* The cofactors of a matrix of rank 2 take the direction that it loses to the normal of its plane. */
bool ag_pbrt_make_invertible(ag_dtransform *matrix) {
    if (is_invertible(matrix))
        return true;
    ag_dvec3 cofactors[3];
    double area = 0.0;
    for (int row = 0; row < 3; row++) {
        cofactors[row] =
            ag_dcross(ag_dtransform_row(matrix, (row + 1) % 3), ag_dtransform_row(matrix, (row + 2) % 3));
        area = hypot(area, ag_dlength(cofactors[row]));
    }
    if (!(area > 0.0 && isfinite(area)))
        return false;
    for (int row = 0; row < 3; row++) {
        const ag_dvec3 trace = ag_dscale(cofactors[row], 1e-6 / sqrt(area));
        matrix->m[row][0] += trace.x;
        matrix->m[row][1] += trace.y;
        matrix->m[row][2] += trace.z;
    }
    return is_invertible(matrix);
}

bool ag_pbrt_same_matrix(const ag_dtransform *a, const ag_dtransform *b) {
    bool is_same = true;
    for (int row = 0; row < 3; row++)
        for (int col = 0; col < 4; col++)
            is_same &= a->m[row][col] == b->m[row][col];
    return is_same;
}
