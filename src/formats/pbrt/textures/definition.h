/* What a Texture directive said. It becomes a texture when something first uses it. */
#ifndef AG_FORMATS_PBRT_TEXTURES_DEFINITION_H
#define AG_FORMATS_PBRT_TEXTURES_DEFINITION_H

#include "formats/pbrt/textures/images.h"

/* a, b, c and d are the operands. */
typedef enum ag_pbrt_texture_kind {
    AG_PBRT_IMAGE_TEXTURE,
    AG_PBRT_CONSTANT_TEXTURE,    /* a */
    AG_PBRT_UNSUPPORTED_TEXTURE, /* a, with a warning. */
    AG_PBRT_PRODUCT_TEXTURE,     /* a b */
    AG_PBRT_MIX_TEXTURE,         /* From a to b, by c. */
    AG_PBRT_PATTERN_TEXTURE,     /* From a to b, by the pattern. */
    AG_PBRT_BILERP_TEXTURE,      /* From a to b and from c to d by s, then between those by t. */
    AG_PBRT_NOISE_TEXTURE,
    AG_PBRT_WINDY_TEXTURE
} ag_pbrt_texture_kind;

enum { AG_PBRT_MAX_OPERANDS = 4 };

typedef struct ag_pbrt_operand {
    const ag_pbrt_texture *named; /* If NULL, the value counts. */
    ag_rgb value;
} ag_pbrt_operand;

struct ag_pbrt_texture {
    ag_pbrt_texture_kind kind;
    ag_pbrt_params place; /* For messages. */
    bool is_float;
    ag_pbrt_operand operands[AG_PBRT_MAX_OPERANDS];
    uint32_t operand_count;
    uint32_t depth; /* Of the definitions that it rests on. */
    ag_mapping mapping;
    ag_pbrt_image image;
    ag_operation pattern;
    float octaves, gain;
    const ag_texture **built; /* For each reading; NULL until then. */
};

/* The same each time. NULL on failure. */
const ag_texture *ag_pbrt_build_texture(const ag_pbrt_texture *self, ag_pbrt_reading reading);

#endif
