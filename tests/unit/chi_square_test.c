/* The harness accepts right samplers, however narrow, and rejects slightly wrong ones. */
#include "chi_square.h"

#include "base/simd/warp.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

typedef struct cone {
    float height;
    float kept;      /* The share of samples that succeed. */
    float pdf_scale; /* Right if it equals `kept`. */
    float skew;      /* Right if 0. */
} cone;

static vframe cone_frame(void) {
    return vframe_around(v3_of((ag_vec3){0.48f, -0.6f, 0.64f}));
}

static vmask sample_cone(const void *context, const vvec3 *u, vvec3 *direction) {
    const cone *shape = context;
    const vframe frame = cone_frame();
    const vvec2 skewed = {u->x + shape->skew * u->x * (1.0f - u->x), u->y};
    *direction = vframe_to_world(&frame, ag_warp_to_cone(skewed, vfloat_of(shape->height)));
    return u->z < shape->kept;
}

static vfloat cone_pdf_w(const void *context, const vvec3 *direction) {
    const cone *shape = context;
    const vvec3 chord = v3_sub(*direction, cone_frame().z);
    return vkeep(0.5f * v3_dot(chord, chord) <= shape->height,
                 vfloat_of(shape->pdf_scale / (2.0f * AG_PI * shape->height)));
}

static bool accepts(cone shape) {
    return chi_square_accepts(&(direction_sampler){&shape, sample_cone, cone_pdf_w, 0});
}

static void accepts_right_samplers(void **state) {
    (void)state;
    static const float HEIGHTS[] = {2.0f, 1.0f, 0.3f, 1e-2f, 1e-4f, 1e-6f};
    for (size_t i = 0; i < sizeof HEIGHTS / sizeof *HEIGHTS; i++) {
        assert_true(accepts((cone){HEIGHTS[i], 1.0f, 1.0f, 0.0f}));
        assert_true(accepts((cone){HEIGHTS[i], 0.3f, 0.3f, 0.0f}));
    }
}

static void rejects_wrong_samplers(void **state) {
    (void)state;
    assert_false(accepts((cone){1.0f, 1.0f, 1.01f, 0.0f}));
    assert_false(accepts((cone){1.0f, 0.99f, 1.0f, 0.0f}));
    assert_false(accepts((cone){1.0f, 1.0f, 1.0f, 0.15f}));
    assert_false(accepts((cone){1e-4f, 1.0f, 1.0f, 0.15f}));
    assert_false(accepts((cone){1.0f, 1.0f, NAN, 0.0f}));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(accepts_right_samplers),
        cmocka_unit_test(rejects_wrong_samplers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
