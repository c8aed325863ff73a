/* Single vectors, colours and boxes, for loading and set-up. Rendering uses base/simd/lanes.h. */
#ifndef AG_BASE_VEC_H
#define AG_BASE_VEC_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#define AG_PI 3.14159265358979323846f
#define AG_INV_PI 0.31830988618379067154f
#define AG_BELOW_ONE 0x1.fffffep-1f

typedef struct ag_vec2 {
    float x, y;
} ag_vec2;

typedef struct ag_vec3 {
    float x, y, z;
} ag_vec3;

typedef struct ag_vec4 {
    float x, y, z, w;
} ag_vec4;

typedef struct ag_rgb { /* Linear sRGB. */
    float r, g, b;
} ag_rgb;

typedef struct ag_box {
    ag_vec3 low, high;
} ag_box;

static inline float ag_min(float a, float b) {
    return a < b ? a : b;
}
static inline float ag_max(float a, float b) {
    return a > b ? a : b;
}
static inline uint32_t ag_min_u32(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}
static inline uint32_t ag_max_u32(uint32_t a, uint32_t b) {
    return a > b ? a : b;
}
/* NaN becomes `low`. */
static inline float ag_clamp(float x, float low, float high) {
    return ag_min(ag_max(x, low), high);
}

static inline ag_vec3 ag_add(ag_vec3 a, ag_vec3 b) {
    return (ag_vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}
static inline ag_vec3 ag_sub(ag_vec3 a, ag_vec3 b) {
    return (ag_vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}
static inline ag_vec3 ag_scale(ag_vec3 a, float s) {
    return (ag_vec3){a.x * s, a.y * s, a.z * s};
}
static inline float ag_dot(ag_vec3 a, ag_vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline ag_vec3 ag_cross(ag_vec3 a, ag_vec3 b) {
    return (ag_vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* Squares in double, so that very small and very large vectors keep their length. */
static inline float ag_length(ag_vec3 a) {
    return (float)sqrt((double)a.x * a.x + (double)a.y * a.y + (double)a.z * a.z);
}

static inline bool ag_is_finite(ag_vec3 a) {
    return isfinite(a.x) && isfinite(a.y) && isfinite(a.z);
}

/* Gives (0, 0, 0) for a vector that has no direction. */
static inline ag_vec3 ag_normalize(ag_vec3 a) {
    const float length = ag_length(a);
    if (!(length > 0.0f) || !isfinite(length))
        return (ag_vec3){0};
    return (ag_vec3){a.x / length, a.y / length, a.z / length};
}

static inline ag_rgb ag_grey(float value) {
    return (ag_rgb){value, value, value};
}
static inline ag_rgb ag_rgb_add(ag_rgb a, ag_rgb b) {
    return (ag_rgb){a.r + b.r, a.g + b.g, a.b + b.b};
}
static inline ag_rgb ag_rgb_mul(ag_rgb a, ag_rgb b) {
    return (ag_rgb){a.r * b.r, a.g * b.g, a.b * b.b};
}
static inline ag_rgb ag_rgb_scale(ag_rgb a, float s) {
    return (ag_rgb){a.r * s, a.g * s, a.b * s};
}
static inline bool ag_rgb_equal(ag_rgb a, ag_rgb b) {
    return a.r == b.r && a.g == b.g && a.b == b.b;
}
static inline float ag_rgb_max(ag_rgb a) {
    return ag_max(a.r, ag_max(a.g, a.b));
}
static inline float ag_rgb_mean(ag_rgb a) {
    return (a.r + a.g + a.b) / 3.0f;
}

static inline ag_box ag_box_empty(void) {
    return (ag_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline bool ag_box_is_empty(ag_box box) {
    return !(box.low.x <= box.high.x);
}

static inline ag_box ag_box_union(ag_box a, ag_box b) {
    return (ag_box){{ag_min(a.low.x, b.low.x), ag_min(a.low.y, b.low.y), ag_min(a.low.z, b.low.z)},
                    {ag_max(a.high.x, b.high.x), ag_max(a.high.y, b.high.y), ag_max(a.high.z, b.high.z)}};
}

static inline ag_box ag_box_include(ag_box box, ag_vec3 p) {
    return ag_box_union(box, (ag_box){p, p});
}
/* From 0 to 7. */
static inline ag_vec3 ag_box_corner(ag_box box, int corner) {
    return (ag_vec3){corner & 1 ? box.high.x : box.low.x, corner & 2 ? box.high.y : box.low.y,
                     corner & 4 ? box.high.z : box.low.z};
}
static inline ag_vec3 ag_box_centre(ag_box box) {
    return ag_scale(ag_add(box.low, box.high), 0.5f);
}
static inline float ag_box_diagonal(ag_box box) {
    return ag_length(ag_sub(box.high, box.low));
}

#endif
