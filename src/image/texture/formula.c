#include "image/texture/formula.h"

#include "image/texture/noise.h"

enum { PATTERN_RESOLUTION = 512, MOST_RESOLUTION = 1 << 20 };

static const ag_rgb WHITE = {1.0f, 1.0f, 1.0f}, BLACK = {0.0f, 0.0f, 0.0f};
static const float RAMP_BOUND = 1e9f;

typedef struct summary { /* Of one channel. */
    float mean, low, high;
} summary;

static float channel_of(ag_rgb color, int channel) {
    return channel == 0 ? color.r : channel == 1 ? color.g : color.b;
}

static summary summary_of(const ag_texture *texture, int channel) {
    return texture ? (summary){channel_of(texture->mean, channel), channel_of(texture->minimum, channel),
                               channel_of(texture->maximum, channel)}
                   : (summary){0};
}

static summary add(summary a, summary b) {
    return (summary){a.mean + b.mean, a.low + b.low, a.high + b.high};
}

static summary multiply(summary a, summary b) {
    const float corners[] = {a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high};
    return (summary){a.mean * b.mean, ag_min(ag_min(corners[0], corners[1]), ag_min(corners[2], corners[3])),
                     ag_max(ag_max(corners[0], corners[1]), ag_max(corners[2], corners[3]))};
}

static summary exactly(float value) {
    return (summary){value, value, value};
}

static summary mix_at(summary a, summary b, float share) {
    return add(multiply(a, exactly(1.0f - share)), multiply(b, exactly(share)));
}

/* It is linear in the share, so the extremes lie at the share's. */
static summary mix(summary a, summary b, summary share) {
    const summary least = mix_at(a, b, share.low), most = mix_at(a, b, share.high);
    return (summary){mix_at(a, b, share.mean).mean, ag_min(least.low, most.low),
                     ag_max(least.high, most.high)};
}

/* Lamps are sampled by their mean, so it must not be 0 unless the whole texture is. */
static summary clamp(summary a, float low, float high) {
    const summary kept = {a.mean, ag_clamp(a.low, low, high), ag_clamp(a.high, low, high)};
    return a.mean > low && a.mean < high ? kept
                                         : (summary){0.5f * (kept.low + kept.high), kept.low, kept.high};
}

static summary power(summary a, float exponent) {
    const summary base = clamp(a, 0.0f, INFINITY);
    return (summary){powf(base.mean, exponent), powf(base.low, exponent), powf(base.high, exponent)};
}

static float sum_of_octaves(const ag_formula *formula) {
    float sum = 0.0f;
    for (int i = 0; i < (int)formula->parameters[0]; i++)
        sum = sum * fabsf(formula->parameters[1]) + 1.0f;
    return sum;
}

static summary summarise_operation(const ag_formula *formula, int channel) {
    const summary a = summary_of(formula->operands[0], channel),
                  b = summary_of(formula->operands[1], channel);
    switch (formula->operation) {
    case AG_FORMULA_CONSTANT:
    case AG_FORMULA_COPY:
    case AG_FORMULA_MAPPED:
        break;
    case AG_FORMULA_SUM:
        return add(a, b);
    case AG_FORMULA_PRODUCT:
        return multiply(a, b);
    case AG_FORMULA_MIX:
        return mix(a, b, summary_of(formula->operands[2], channel));
    case AG_FORMULA_CLAMP:
        return clamp(a, formula->parameters[0], formula->parameters[1]);
    case AG_FORMULA_POWER:
        return power(a, formula->parameters[0]);
    case AG_PATTERN_RAMP:
        return (summary){0.5f, -RAMP_BOUND, RAMP_BOUND};
    case AG_PATTERN_CHECKERS:
    case AG_PATTERN_FACING:
        return (summary){0.5f, 0.0f, 1.0f};
    case AG_PATTERN_DOTS:
        return (summary){0.5f * AG_PI * AG_DOT_RADIUS * AG_DOT_RADIUS, 0.0f, 1.0f};
    case AG_PATTERN_FBM:
    case AG_PATTERN_TURBULENCE: {
        const bool is_absolute = formula->operation == AG_PATTERN_TURBULENCE;
        const summary noise = {is_absolute ? AG_MEAN_ABSOLUTE_NOISE : 0.0f,
                               is_absolute && formula->parameters[1] >= 0.0f ? 0.0f : -AG_NOISE_BOUND,
                               AG_NOISE_BOUND};
        return multiply(noise, exactly(sum_of_octaves(formula)));
    }
    }
    return a;
}

static void summarise(const ag_formula *formula, ag_texture *out) {
    summary all[3];
    for (int i = 0; i < 3; i++)
        all[i] = add(multiply(summarise_operation(formula, i), exactly(channel_of(formula->scale, i))),
                     exactly(channel_of(formula->offset, i)));
    out->mean = (ag_rgb){all[0].mean, all[1].mean, all[2].mean};
    out->minimum = (ag_rgb){all[0].low, all[1].low, all[2].low};
    out->maximum = (ag_rgb){all[0].high, all[1].high, all[2].high};
}

static uint32_t size_of(const ag_texture *texture) {
    return texture->formula ? texture->formula->size : 1;
}

bool ag_texture_is_finite(const ag_texture *texture) {
    const ag_rgb all = ag_rgb_add(texture->mean, ag_rgb_add(texture->minimum, texture->maximum));
    return isfinite(all.r + all.g + all.b);
}

float ag_texture_resolution(const ag_texture *texture) {
    const float width = (float)texture->width, height = (float)texture->height;
    if (!texture->view)
        return ag_max(width, height);
    const float(*m)[3] = texture->view->transform;
    return ag_max(width * hypotf(m[0][0], m[0][1]), height * hypotf(m[1][0], m[1][1]));
}

/* Takes the operation, its `operand_count` operands and its parameters, and works out the rest. */
static const ag_texture *finish(ag_formula formula, int operand_count, ag_arena *arena) {
    const bool is_pattern = formula.operation >= AG_PATTERN_RAMP;
    float resolution = is_pattern ? PATTERN_RESOLUTION : 1.0f;
    formula.size = 1;
    formula.frequency = 0.0f;
    formula.needs_more_than_uv =
        formula.mapping.kind != AG_MAPPING_UV || formula.operation == AG_PATTERN_FACING;
    for (int i = 0; i < operand_count; i++) {
        const ag_texture *operand = formula.operands[i];
        if (!operand)
            return NULL;
        formula.size = ag_min_u32(formula.size + size_of(operand), AG_MAX_FORMULA_SIZE + 1);
        formula.needs_more_than_uv |=
            operand->formula ? operand->formula->needs_more_than_uv : ag_uses_second_uvs(operand);
        resolution = ag_max(resolution, ag_texture_resolution(operand));
        formula.frequency = ag_max(formula.frequency, operand->formula ? operand->formula->frequency : 0.0f);
    }
    for (int i = 0; i < 3 && formula.mapping.kind != AG_MAPPING_UV; i++) {
        const float *row = formula.mapping.transform.m[i];
        formula.frequency =
            ag_max(formula.frequency, resolution * ag_length((ag_vec3){row[0], row[1], row[2]}));
    }
    const uint32_t side = (uint32_t)ag_min(resolution, MOST_RESOLUTION);
    ag_texture texture = {.width = side, .height = side, .layers = 1, .file_channels = 3};
    summarise(&formula, &texture);
    if (ag_rgb_equal(texture.minimum, texture.maximum)) {
        formula = (ag_formula){.operation = AG_FORMULA_CONSTANT, .offset = texture.minimum, .size = 1};
        texture.mean = texture.minimum;
    }
    texture.formula = ag_arena_copy(arena, &formula, 1, sizeof formula);
    return texture.formula ? ag_arena_copy(arena, &texture, 1, sizeof texture) : NULL;
}

const ag_texture *ag_constant_texture(ag_rgb value, ag_arena *arena) {
    return finish((ag_formula){.operation = AG_FORMULA_CONSTANT, .offset = value}, 0, arena);
}

const ag_texture *ag_pattern_texture(ag_operation pattern, const ag_mapping *mapping, float first,
                                     float second, ag_arena *arena) {
    const float parameter = ag_clamp(first, 0.0f, AG_MAX_OCTAVES);
    return finish(
        (ag_formula){pattern, .mapping = *mapping, .parameters = {parameter, second}, .scale = WHITE}, 0,
        arena);
}

const ag_texture *ag_texture_mapped(const ag_texture *a, const ag_mapping *mapping, ag_arena *arena) {
    return finish((ag_formula){AG_FORMULA_MAPPED, {a}, *mapping, .scale = WHITE}, 1, arena);
}

/* Applies a further scale and offset to those at *scale and *offset. */
static void compose(ag_rgb *scale, ag_rgb *offset, ag_rgb outer_scale, ag_rgb outer_offset) {
    *scale = ag_rgb_mul(*scale, outer_scale);
    *offset = ag_rgb_add(ag_rgb_mul(*offset, outer_scale), outer_offset);
}

static const ag_texture *rescale_view(const ag_texture *a, const ag_texture *copy, ag_arena *arena) {
    ag_texture_view view = *a->view;
    compose(&view.scale, &view.offset, copy->formula->scale, copy->formula->offset);
    ag_texture texture = *a;
    texture.mean = copy->mean;
    texture.minimum = copy->minimum;
    texture.maximum = copy->maximum;
    texture.view = ag_arena_copy(arena, &view, 1, sizeof view);
    return texture.view ? ag_arena_copy(arena, &texture, 1, sizeof texture) : NULL;
}

const ag_texture *ag_texture_affine(const ag_texture *a, ag_rgb scale, ag_rgb offset, ag_arena *arena) {
    if (!a || (ag_rgb_equal(scale, WHITE) && ag_rgb_equal(offset, BLACK)))
        return a;
    ag_formula formula = a->formula ? *a->formula : (ag_formula){AG_FORMULA_COPY, {a}, .scale = WHITE};
    compose(&formula.scale, &formula.offset, scale, offset);
    int operand_count = 0;
    while (operand_count < AG_MAX_OPERANDS && formula.operands[operand_count])
        operand_count++;
    const ag_texture *result = finish(formula, operand_count, arena);
    return result && a->view && !ag_is_constant_texture(result) ? rescale_view(a, result, arena) : result;
}

static bool is_constant(const ag_texture *texture) {
    return texture && ag_is_constant_texture(texture);
}

const ag_texture *ag_texture_sum(const ag_texture *a, const ag_texture *b, ag_arena *arena) {
    return is_constant(a)   ? ag_texture_affine(b, WHITE, a->mean, arena)
           : is_constant(b) ? ag_texture_affine(a, WHITE, b->mean, arena)
                            : finish((ag_formula){AG_FORMULA_SUM, {a, b}, .scale = WHITE}, 2, arena);
}

const ag_texture *ag_texture_product(const ag_texture *a, const ag_texture *b, ag_arena *arena) {
    return is_constant(a)   ? ag_texture_affine(b, a->mean, BLACK, arena)
           : is_constant(b) ? ag_texture_affine(a, b->mean, BLACK, arena)
                            : finish((ag_formula){AG_FORMULA_PRODUCT, {a, b}, .scale = WHITE}, 2, arena);
}

static ag_rgb difference(ag_rgb a, ag_rgb b) {
    return ag_rgb_add(a, ag_rgb_scale(b, -1.0f));
}

const ag_texture *ag_texture_mix(const ag_texture *a, const ag_texture *b, const ag_texture *share_of_b,
                                 ag_arena *arena) {
    if (is_constant(share_of_b))
        return ag_texture_sum(ag_texture_affine(a, difference(WHITE, share_of_b->mean), BLACK, arena),
                              ag_texture_product(b, share_of_b, arena), arena);
    if (is_constant(a) && is_constant(b))
        return ag_texture_affine(share_of_b, difference(b->mean, a->mean), a->mean, arena);
    return finish((ag_formula){AG_FORMULA_MIX, {a, b, share_of_b}, .scale = WHITE}, 3, arena);
}

const ag_texture *ag_texture_clamp(const ag_texture *a, float low, float high, ag_arena *arena) {
    if (a && -ag_rgb_max(ag_rgb_scale(a->minimum, -1.0f)) >= low && ag_rgb_max(a->maximum) <= high)
        return a;
    return finish((ag_formula){AG_FORMULA_CLAMP, {a}, .parameters = {low, high}, .scale = WHITE}, 1, arena);
}

const ag_texture *ag_texture_power(const ag_texture *a, float exponent, ag_arena *arena) {
    return finish((ag_formula){AG_FORMULA_POWER, {a}, .parameters = {exponent}, .scale = WHITE}, 1, arena);
}
