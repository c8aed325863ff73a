#include "image/texture/formula_lookup.h"

#include "base/simd/lane_math.h"
#include "image/texture/formula.h"
#include "image/texture/lookup.h"
#include "image/texture/noise.h"

AG_INLINE vfloat row_times(const float row[4], vvec3 a) {
    return row[0] * a.x + row[1] * a.y + row[2] * a.z;
}

/* Far enough for any pattern, and near enough for an integer. NaN becomes a number. */
AG_INLINE vfloat bounded(vfloat coordinate) {
    return vclamp(coordinate, -1e9f, 1e9f);
}

static vvec3 coordinates_of(const ag_mapping *mapping, const ag_texture_point *point) {
    const vfloat zero = vfloat_of(0.0f);
    const vvec3 p =
        mapping->kind == AG_MAPPING_UV ? (vvec3){point->uv.x, point->uv.y, zero} : point->position;
    const float(*m)[4] = mapping->transform.m;
    const vvec3 q = {bounded(row_times(m[0], p) + m[0][3]), bounded(row_times(m[1], p) + m[1][3]),
                     bounded(row_times(m[2], p) + m[2][3])};
    if (mapping->kind == AG_MAPPING_UV || mapping->kind == AG_MAPPING_SPACE)
        return q;
    const vfloat turns = vatan2(q.y, q.x) * (0.5f * AG_INV_PI);
    if (mapping->kind == AG_MAPPING_CYLINDRICAL)
        return (vvec3){0.5f + turns, q.z, zero};
    return (vvec3){vatan2(vsafe_sqrt(q.x * q.x + q.y * q.y), q.z) * AG_INV_PI, turns - vfloor(turns), zero};
}

static vfloat pattern_at(const ag_formula *formula, const ag_texture_point *point) {
    if (formula->operation == AG_PATTERN_FACING)
        return vclamp(vabs(row_times(formula->mapping.transform.m[0], point->normal)), 0.0f, 1.0f);
    const vvec3 at = coordinates_of(&formula->mapping, point);
    switch (formula->operation) {
    case AG_PATTERN_RAMP:
        return at.x;
    case AG_PATTERN_CHECKERS:
        return vto_float((vtruncate(vfloor(at.x)) ^ vtruncate(vfloor(at.y)) ^ vtruncate(vfloor(at.z))) & 1);
    case AG_PATTERN_DOTS:
        return vkeep(ag_is_in_dot((vvec2){at.x, at.y}), vfloat_of(1.0f));
    default:
        return ag_fractal_noise(&at, (uint32_t)formula->parameters[0], formula->parameters[1],
                                formula->operation == AG_PATTERN_TURBULENCE);
    }
}

AG_INLINE vmask differs_from(vrgb color, float value) {
    return (color.x != value) | (color.y != value) | (color.z != value);
}

/* Each operand is looked up only where it has a share, so checkers cost one lookup for each lane. */
AG_INLINE vrgb mix_at(const ag_formula *formula, const ag_texture_point *point, vmask active) {
    const vrgb share = ag_formula_lookup(formula->operands[2], point, active);
    const vrgb a = ag_formula_lookup(formula->operands[0], point, active & differs_from(share, 1.0f));
    const vrgb b = ag_formula_lookup(formula->operands[1], point, active & differs_from(share, 0.0f));
    return v3_add(v3_mul(a, v3_sub(v3_one(), share)), v3_mul(b, share));
}

AG_INLINE vrgb mapped_at(const ag_formula *formula, const ag_texture_point *point, vmask active) {
    const vvec3 at = coordinates_of(&formula->mapping, point);
    const ag_texture_point moved = {{at.x, at.y}, {at.x, at.y}, point->position, point->normal};
    return ag_formula_lookup(formula->operands[0], &moved, active);
}

static vfloat power_of(vfloat base, float exponent) {
    return exponent == 0.5f ? vsafe_sqrt(base) : vkeep(base > 0.0f, vpow(base, vfloat_of(exponent)));
}

AG_INLINE vrgb operation_at(const ag_formula *formula, const ag_texture_point *point, vmask active) {
    if (formula->operation == AG_FORMULA_CONSTANT)
        return v3_zero();
    if (formula->operation >= AG_PATTERN_RAMP)
        return v3_all(pattern_at(formula, point));
    if (formula->operation == AG_FORMULA_MIX)
        return mix_at(formula, point, active);
    if (formula->operation == AG_FORMULA_MAPPED)
        return mapped_at(formula, point, active);
    const vrgb a = ag_formula_lookup(formula->operands[0], point, active);
    const float first = formula->parameters[0], second = formula->parameters[1];
    switch (formula->operation) {
    case AG_FORMULA_SUM:
        return v3_add(a, ag_formula_lookup(formula->operands[1], point, active));
    case AG_FORMULA_PRODUCT:
        return v3_mul(a, ag_formula_lookup(formula->operands[1], point, active & differs_from(a, 0.0f)));
    case AG_FORMULA_CLAMP:
        return (vrgb){vclamp(a.x, first, second), vclamp(a.y, first, second), vclamp(a.z, first, second)};
    case AG_FORMULA_POWER:
        return (vrgb){power_of(a.x, first), power_of(a.y, first), power_of(a.z, first)};
    default:
        return a;
    }
}

vrgb ag_formula_lookup(const ag_texture *texture, const ag_texture_point *point, vmask active) {
    const ag_formula *formula = texture->formula;
    if (!vany(active))
        return v3_zero();
    if (!formula)
        return ag_texture_lookup(texture, ag_uses_second_uvs(texture) ? point->second_uv : point->uv, active);
    const vrgb value = operation_at(formula, point, active);
    return v3_keep(active, v3_add(v3_mul(value, vrgb_of(formula->scale)), vrgb_of(formula->offset)));
}
