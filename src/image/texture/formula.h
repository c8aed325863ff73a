/* Textures that are computed: patterns, and arithmetic on other textures. A formula is an ag_texture, so it
 * serves wherever a material takes one. Its minimum and maximum are bounds, and its mean is an estimate.
 *
 * The functions fold what they can: arithmetic on constants gives a constant, and arithmetic on constants
 * and one view gives a view. Results live in the arena, and need their operands. They are NULL if memory runs
 * out or an operand is NULL, so that only the last of a series needs a check. */
#ifndef AG_IMAGE_TEXTURE_FORMULA_H
#define AG_IMAGE_TEXTURE_FORMULA_H

#include "base/transform.h"
#include "image/texture/view.h"

/* Gives a point its coordinates (s, t, r), from q = transform x (u, v, 0) or transform x the position. */
typedef enum ag_mapping_kind {
    AG_MAPPING_UV,         /* q, of the first texture coordinates. */
    AG_MAPPING_SPACE,      /* q. This and the rest take the position in world space. */
    AG_MAPPING_SPHERICAL,  /* The angle from z over pi, the azimuth over 2 pi, and 0. */
    AG_MAPPING_CYLINDRICAL /* 1/2 + the azimuth in [-pi, pi] over 2 pi, z, and 0. */
} ag_mapping_kind;

typedef struct ag_mapping {
    ag_mapping_kind kind;
    ag_transform transform;
} ag_mapping;

/* Checkpoints hash these numbers. a, b and c are the operands. */
typedef enum ag_operation {
    AG_FORMULA_CONSTANT, /* 0, which the offset moves. */
    AG_FORMULA_COPY,     /* a */
    AG_FORMULA_SUM,      /* a + b */
    AG_FORMULA_PRODUCT,  /* a b */
    AG_FORMULA_MIX,      /* (1 - c) a + c b */
    AG_FORMULA_CLAMP,    /* a, kept between the two parameters. */
    AG_FORMULA_POWER,    /* max(a, 0) to the first parameter. */
    AG_FORMULA_MAPPED,   /* a, with (s, t) for its texture coordinates. */
    /* The patterns, which are grey and have no operands. */
    AG_PATTERN_RAMP,      /* s */
    AG_PATTERN_CHECKERS,  /* 1 where floor(s) + floor(t) + floor(r) is odd, else 0. */
    AG_PATTERN_FACING,    /* |the true normal . the first row of the mapping's transform| */
    AG_PATTERN_DOTS,      /* 1 within the discs that about half of the cells in (s, t) have, else 0. */
    AG_PATTERN_FBM,       /* Octaves of Perlin's noise. The parameters are their number, and their gain. */
    AG_PATTERN_TURBULENCE /* The same, of the noise's absolute value. */
} ag_operation;

enum {
    AG_MAX_OPERANDS = 3,
    AG_MAX_OCTAVES = 16,
    AG_MAX_FORMULA_SIZE = 256 /* A lookup recurses, and evaluates an operand as often as it is used. */
};

typedef struct ag_formula {
    ag_operation operation;
    const ag_texture *operands[AG_MAX_OPERANDS]; /* The unused are NULL. */
    ag_mapping mapping;
    float parameters[2];
    ag_rgb scale, offset; /* The value is scale x the operation's + offset. */
    float frequency; /* Like ag_texture_resolution, per unit of distance. 0 if the position has no say. */
    uint32_t size;   /* The textures that a lookup may visit, with itself. It saturates. */
    bool needs_more_than_uv; /* It depends on the second texture coordinates, the position or the normal. */
} ag_formula;

static inline bool ag_is_constant_texture(const ag_texture *texture) { /* Then its mean is its value. */
    return texture->formula && texture->formula->operation == AG_FORMULA_CONSTANT;
}

/* Of its bounds. A material may use a formula only if they are, and if its size is within the limit. */
bool ag_texture_is_finite(const ag_texture *texture);
/* The most texels that a unit of u or v crosses. A pattern counts as a picture of some hundreds. */
float ag_texture_resolution(const ag_texture *texture);

const ag_texture *ag_constant_texture(ag_rgb value, ag_arena *arena);
/* Parameters that the pattern has no use for are 0. */
const ag_texture *ag_pattern_texture(ag_operation pattern, const ag_mapping *mapping, float first,
                                     float second, ag_arena *arena);
const ag_texture *ag_texture_mapped(const ag_texture *a, const ag_mapping *mapping, ag_arena *arena);

/* All work on each channel by itself. */
const ag_texture *ag_texture_affine(const ag_texture *a, ag_rgb scale, ag_rgb offset, ag_arena *arena);
const ag_texture *ag_texture_sum(const ag_texture *a, const ag_texture *b, ag_arena *arena);
const ag_texture *ag_texture_product(const ag_texture *a, const ag_texture *b, ag_arena *arena);
const ag_texture *ag_texture_mix(const ag_texture *a, const ag_texture *b, const ag_texture *share_of_b,
                                 ag_arena *arena);
const ag_texture *ag_texture_clamp(const ag_texture *a, float low, float high, ag_arena *arena);
const ag_texture *ag_texture_power(const ag_texture *a, float exponent, ag_arena *arena); /* Above 0. */

#endif
