/* Elementary functions in lanes, within a few units in the last place. The polynomials are Chebyshev fits
 * over the reduced ranges. */
#ifndef AG_BASE_SIMD_LANE_MATH_H
#define AG_BASE_SIMD_LANE_MATH_H

#include "base/simd/lane_vec.h"

/* coefficients[0] + coefficients[1] x + ... */
AG_INLINE vfloat vpolynomial(vfloat x, const float *coefficients, int count) {
    vfloat sum = vfloat_of(coefficients[count - 1]);
#pragma GCC unroll 16
    for (int power = count - 2; power >= 0; power--)
        sum = sum * x + coefficients[power];
    return sum;
}

/* The cosine and sine of 2 pi turns. */
static inline vvec2 vcos_sin_turns(vfloat turns) {
    static const float SINE[] = {6.28318529f, -41.3416626f, 81.5925482f, -75.4018403f};
    static const float COSINE[] = {1.0f, -19.7392088f, 64.9393691f, -85.4488228f, 59.4242205f};
    const vfloat quarters = vfloor(turns * 4.0f + 0.5f), rest = turns - quarters * 0.25f;
    const vfloat sine = rest * vpolynomial(rest * rest, SINE, 4);
    const vfloat cosine = vpolynomial(rest * rest, COSINE, 5);
    const vuint quadrant = (vuint)vtruncate(quarters);
    const vmask swapped = (quadrant & 1u) != 0u;
    return (vvec2){vmul_sign(vselect(swapped, sine, cosine), (vfloat)((quadrant + 1u) << 30)),
                   vmul_sign(vselect(swapped, cosine, sine), (vfloat)(quadrant << 30))};
}

static inline vvec2 vcos_sin(vfloat radians) {
    return vcos_sin_turns(radians * (0.5f * AG_INV_PI));
}

/* 0 below -87, and never above e^88, so that the result is a normal number. */
static inline vfloat vexp(vfloat x) {
    static const float EXP[] = {1.0f,          1.0f,           0.500000005f,  0.166665052f,
                                0.0416663528f, 0.00836915645f, 0.00139411189f};
    const vfloat bounded = vclamp(x, -87.0f, 88.0f), doublings = vfloor(bounded * 1.44269504f + 0.5f);
    /* ln 2 in two parts, the first with few enough bits to make its product exact. */
    const vfloat rest = bounded - doublings * 0.693359375f + doublings * 2.12194440e-4f;
    const vfloat scale = (vfloat)((vtruncate(doublings) + 127) << 23);
    return vkeep(~(x < -87.0f), vpolynomial(rest, EXP, 7) * scale);
}

/* For finite x >= 0. Gives about -88 for 0. */
static inline vfloat vlog(vfloat x) {
    static const float ATANH[] = {2.0f, 2.0f / 3.0f, 2.0f / 5.0f, 2.0f / 7.0f, 2.0f / 9.0f};
    const vint exponent = ((vint)vabs(x) - (vint)vfloat_of(0.70710678f)) >> 23;
    const vfloat mantissa = (vfloat)((vuint)vabs(x) - ((vuint)exponent << 23));
    const vfloat ratio = (mantissa - 1.0f) / (mantissa + 1.0f);
    return ratio * vpolynomial(ratio * ratio, ATANH, 5) + vto_float(exponent) * 0.693147181f;
}

/* For base >= 0. A base of 0 gives 0. */
static inline vfloat vpow(vfloat base, vfloat exponent) {
    return vkeep(base > 0.0f, vexp(exponent * vlog(base)));
}

/* In [-pi, pi]. The origin gives 0. */
static inline vfloat vatan2(vfloat y, vfloat x) {
    static const float ATAN[] = {1.0f,          -0.333330668f, 0.199924836f,   -0.142025705f, 0.106367541f,
                                 -0.074954454f, 0.042587607f,  -0.0160050302f, 0.00283406423f};
    const vfloat larger = vmax(vabs(x), vabs(y));
    const vfloat ratio = vkeep(larger > 0.0f, vmin(vabs(x), vabs(y)) / larger);
    vfloat angle = ratio * vpolynomial(ratio * ratio, ATAN, 9);
    angle = vselect(vabs(y) > vabs(x), 0.5f * AG_PI - angle, angle);
    return vmul_sign(vselect(x < 0.0f, AG_PI - angle, angle), y);
}

/* Accepts a cosine that rounding has pushed past 1. */
static inline vfloat vacos(vfloat x) {
    return vatan2(vsafe_sqrt((1.0f - x) * (1.0f + x)), x);
}

static inline vfloat verf(vfloat x) {
    static const float CENTRE[] = {1.12837917f,    -0.376126269f,    0.112835975f,   -0.0268543288f,
                                   0.00518931194f, -0.000801885498f, 7.88249708e-05f};
    static const float TAIL[] = {0.282099718f,  0.282012607f,  0.247192516f,  0.177744897f,
                                 0.0637126242f, 0.0783546319f, -0.222916649f, 0.0923567322f};
    const vfloat t = 2.0f / (2.0f + vabs(x)), complement = t * vpolynomial(t, TAIL, 8) * vexp(-x * x);
    return vselect(vabs(x) < 1.0f, x * vpolynomial(x * x, CENTRE, 7), vmul_sign(1.0f - complement, x));
}

/* For exponents up to 127. */
AG_INLINE vfloat vpower_of_two(vuint exponent) {
    return (vfloat)((exponent + 127u) << 23);
}

/* Over the lanes. */
AG_INLINE double vsum(vfloat values) {
    double sum = 0.0;
    for (int lane = 0; lane < AG_LANES; lane++)
        sum += values[lane];
    return sum;
}

#endif
