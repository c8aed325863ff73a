#include "formats/pbrt/textures/definition.h"

#include "image/texture/noise.h"

static const ag_texture *bilerp(const ag_mapping *mapping, const ag_texture *const *corners,
                                ag_arena *arena) {
    const ag_mapping of_u = {AG_MAPPING_UV, {{{1.0f, 0.0f}}}}, of_v = {AG_MAPPING_UV, {{{0.0f, 1.0f}}}};
    const ag_texture *s =
        ag_texture_mapped(ag_pattern_texture(AG_PATTERN_RAMP, &of_u, 0, 0, arena), mapping, arena);
    const ag_texture *t =
        ag_texture_mapped(ag_pattern_texture(AG_PATTERN_RAMP, &of_v, 0, 0, arena), mapping, arena);
    return ag_texture_mix(ag_texture_mix(corners[0], corners[1], s, arena),
                          ag_texture_mix(corners[2], corners[3], s, arena), t, arena);
}

/* pbrt adds the mean of one more octave to a turbulence. */
static const ag_texture *noise(const ag_pbrt_texture *self, ag_arena *arena) {
    const float rest = self->pattern == AG_PATTERN_TURBULENCE
                           ? AG_MEAN_ABSOLUTE_NOISE * powf(self->gain, ag_max(self->octaves, 0.0f))
                           : 0.0f;
    return ag_texture_affine(
        ag_pattern_texture(self->pattern, &self->mapping, self->octaves, self->gain, arena), ag_grey(1.0f),
        ag_grey(rest), arena);
}

/* Waves, times the strength of a wind that changes ten times as slowly. */
static const ag_texture *windy(const ag_mapping *mapping, ag_arena *arena) {
    const ag_transform tenth = {{{0.1f, 0.0f, 0.0f}, {0.0f, 0.1f, 0.0f}, {0.0f, 0.0f, 0.1f}}};
    const ag_mapping slow = {mapping->kind, ag_transform_compose(&tenth, &mapping->transform)};
    const ag_texture *wind = ag_pattern_texture(AG_PATTERN_FBM, &slow, 3.0f, 0.5f, arena);
    return ag_texture_product(ag_texture_power(ag_texture_product(wind, wind, arena), 0.5f, arena),
                              ag_pattern_texture(AG_PATTERN_FBM, mapping, 6.0f, 0.5f, arena), arena);
}

static const ag_texture *combine(const ag_pbrt_texture *self, const ag_texture *const *operands,
                                 ag_pbrt_reading reading, ag_arena *arena) {
    switch (self->kind) {
    case AG_PBRT_IMAGE_TEXTURE:
        return ag_pbrt_image_texture(&self->place, &self->image, &self->mapping, self->is_float, reading);
    case AG_PBRT_CONSTANT_TEXTURE:
        break;
    case AG_PBRT_UNSUPPORTED_TEXTURE:
        ag_pbrt_warn(&self->place, "the texture class \"%s\" is not supported; using a plain grey",
                     self->place.type);
        break;
    case AG_PBRT_PRODUCT_TEXTURE:
        return ag_texture_product(operands[0], operands[1], arena);
    case AG_PBRT_MIX_TEXTURE:
        return ag_texture_mix(operands[0], operands[1], operands[2], arena);
    case AG_PBRT_PATTERN_TEXTURE:
        return ag_texture_mix(operands[0], operands[1],
                              ag_pattern_texture(self->pattern, &self->mapping, 0, 0, arena), arena);
    case AG_PBRT_BILERP_TEXTURE:
        return bilerp(&self->mapping, operands, arena);
    case AG_PBRT_NOISE_TEXTURE:
        return noise(self, arena);
    case AG_PBRT_WINDY_TEXTURE:
        return windy(&self->mapping, arena);
    }
    return operands[0];
}

const ag_texture *ag_pbrt_build_texture(const ag_pbrt_texture *self, ag_pbrt_reading reading) {
    const ag_pbrt_loader *loader = self->place.loader;
    if (self->built[reading] || loader->has_failed)
        return self->built[reading];
    const ag_texture *operands[AG_PBRT_MAX_OPERANDS] = {NULL};
    for (uint32_t i = 0; i < self->operand_count; i++)
        operands[i] = self->operands[i].named ? ag_pbrt_build_texture(self->operands[i].named, reading)
                                              : ag_constant_texture(self->operands[i].value, loader->arena);
    const ag_texture *texture = combine(self, operands, reading, loader->arena);
    if (!texture)
        ag_pbrt_fail_out_of_memory(&self->place); /* An earlier failure stands. */
    else if (texture->formula && texture->formula->size > AG_MAX_FORMULA_SIZE)
        ag_pbrt_fail(&self->place, "it comes to more than the limit of %d lookups", AG_MAX_FORMULA_SIZE);
    else if (!ag_texture_is_finite(texture))
        ag_pbrt_fail(&self->place, "its values are too large");
    else
        self->built[reading] = texture;
    return self->built[reading];
}
