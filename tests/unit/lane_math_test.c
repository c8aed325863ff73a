/* The functions in lanes, against the C library in double precision. */
#include "base/simd/gather.h"
#include "base/simd/lane_math.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

/* The error is relative where the value is above `floor`, and relative to `floor` below it. */
static void assert_follows(vfloat (*ours)(vfloat), double (*exact)(double), float low, float high,
                           double floor) {
    enum { STEPS = 20000 };
    for (int step = 0; step <= STEPS; step++) {
        const float x = low + (high - low) * (float)step / (float)STEPS;
        const double found = ours(vfloat_of(x))[0], wanted = exact(x);
        if (!(fabs(found - wanted) <= 8.0 * 0x1p-24 * fmax(fabs(wanted), floor)))
            fail_msg("at %.9g: %.9g, not %.9g", x, found, wanted);
    }
}

static vfloat our_cosine(vfloat turns) {
    return vcos_sin_turns(turns).x;
}
static vfloat our_sine(vfloat turns) {
    return vcos_sin_turns(turns).y;
}
static double exact_cosine(double turns) {
    return cos(2.0 * M_PI * turns);
}
static double exact_sine(double turns) {
    return sin(2.0 * M_PI * turns);
}
static vfloat our_angle(vfloat y) {
    return vatan2(y, 1.0f - 0.5f * y * y);
}
static double exact_angle(double y) {
    return atan2(y, 1.0f - 0.5f * (float)y * (float)y);
}

static void elementary_functions_are_within_a_few_ulps(void **state) {
    (void)state;
    assert_follows(our_cosine, exact_cosine, -3.0f, 3.0f, 1e-6);
    assert_follows(our_sine, exact_sine, -3.0f, 3.0f, 1e-6);
    assert_follows(vexp, exp, -86.0f, 87.0f, 0.0);
    assert_follows(vlog, log, 1e-3f, 4.0f, 0.0);
    assert_follows(vlog, log, 1e-30f, 1e30f, 0.0);
    assert_follows(vacos, acos, -1.0f, 1.0f, 0.0);
    assert_follows(verf, erf, -6.0f, 6.0f, 0.0);
    assert_follows(our_angle, exact_angle, -20.0f, 20.0f, 0.0);
}

static void edge_values_stay_finite(void **state) {
    (void)state;
    const vfloat zero = {0};
    assert_true(vexp(vfloat_of(-INFINITY))[0] == 0.0f);
    assert_true(isfinite(vexp(vfloat_of(INFINITY))[0]));
    assert_true(vpow(zero, vfloat_of(0.5f))[0] == 0.0f);
    assert_true(vatan2(zero, zero)[0] == 0.0f);
    assert_true(vacos(vfloat_of(1.0000002f))[0] == 0.0f);
    assert_true(vclamp(vfloat_of(NAN), 2.0f, 3.0f)[0] == 2.0f);
}

static void rows_are_gathered_lane_by_lane(void **state) {
    (void)state;
    ag_vec4 table[2 * AG_LANES];
    for (int i = 0; i < 2 * AG_LANES; i++)
        table[i] = (ag_vec4){(float)i, (float)i + 0.25f, (float)i + 0.5f, (float)i + 0.75f};
    const vint index = 2 * (AG_LANES - vlane_index()) - 1;
    const vrow row = AG_GATHER_ROW(table, x, (vuint)index, vlane_index() != 1);
    for (int lane = 0; lane < AG_LANES; lane++) {
        const ag_vec4 found = {row.xyz.x[lane], row.xyz.y[lane], row.xyz.z[lane], row.w[lane]};
        assert_memory_equal(&found, &table[lane == 1 ? 0 : index[lane]], sizeof found);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(elementary_functions_are_within_a_few_ulps),
        cmocka_unit_test(edge_values_stay_finite),
        cmocka_unit_test(rows_are_gathered_lane_by_lane),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
