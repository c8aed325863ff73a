#include "formats/pbrt/textures/classes.h"

#include "formats/pbrt/core/definitions.h"
#include "formats/pbrt/textures/definition.h"
#include "formats/pbrt/textures/spectra.h"

const ag_pbrt_texture *ag_pbrt_texture_parameter(ag_pbrt_params *params, const char *name, bool is_float) {
    const ag_pbrt_parameter *found = ag_pbrt_find(params, name);
    if (!found || found->type != AG_PBRT_TYPE_TEXTURE ||
        !ag_pbrt_tuple(params, name, AG_PBRT_TYPE_TEXTURE, 1))
        return NULL;
    return is_float ? ag_pbrt_named_float_texture(params, found->strings[0])
                    : ag_pbrt_named_spectrum_texture(params, found->strings[0]);
}

static void read_operand(ag_pbrt_params *params, const char *name, bool is_float, float fallback,
                         ag_pbrt_texture *self) {
    ag_pbrt_operand *out = &self->operands[self->operand_count++];
    out->named = ag_pbrt_texture_parameter(params, name, is_float);
    if (!out->named)
        out->value = is_float ? ag_grey(ag_pbrt_float(params, name, fallback))
                              : ag_pbrt_color(params, name, AG_PBRT_UNBOUNDED, ag_grey(fallback));
    else if (out->named->kind == AG_PBRT_CONSTANT_TEXTURE)
        *out = out->named->operands[0];
    if (out->named)
        self->depth = ag_max_u32(self->depth, out->named->depth + 1);
}

static void read_constant(ag_pbrt_params *params, ag_pbrt_texture *self) {
    read_operand(params, "value", self->is_float, 1.0f, self);
}

static void read_image(ag_pbrt_params *params, ag_pbrt_texture *self) {
    self->mapping = ag_pbrt_read_mapping(params);
    self->image = ag_pbrt_read_image(params);
}

/* pbrt moves a constant factor into an image's own scale, which comes before inverting and clamping. */
static void read_scale(ag_pbrt_params *params, ag_pbrt_texture *self) {
    const bool is_old = ag_pbrt_has(params, "tex1") || ag_pbrt_has(params, "tex2");
    read_operand(params, is_old ? "tex1" : "tex", self->is_float, 1.0f, self);
    read_operand(params, is_old ? "tex2" : "scale", self->is_float || !is_old, 1.0f, self);
    for (int i = 0; i < 2; i++) {
        const ag_pbrt_texture *scaled = self->operands[i].named;
        const ag_pbrt_operand factor = self->operands[1 - i];
        if (scaled && scaled->kind == AG_PBRT_IMAGE_TEXTURE && scaled->is_float == self->is_float &&
            !factor.named) {
            *self = *scaled;
            self->image.view.scale = ag_rgb_mul(self->image.view.scale, factor.value);
            return;
        }
    }
}

static void read_mix(ag_pbrt_params *params, ag_pbrt_texture *self) {
    read_operand(params, "tex1", self->is_float, 0.0f, self);
    read_operand(params, "tex2", self->is_float, 1.0f, self);
    read_operand(params, "amount", true, 0.5f, self);
}

static void read_direction_mix(ag_pbrt_params *params, ag_pbrt_texture *self) {
    read_operand(params, "tex2", self->is_float, 1.0f, self);
    read_operand(params, "tex1", self->is_float, 0.0f, self);
    const ag_transform to_file = ag_dtransform_narrow(&params->transform);
    const ag_vec3 axis =
        ag_normalize(ag_transform_vector(&to_file, ag_pbrt_vector(params, "dir", (ag_vec3){.y = 1.0f})));
    self->pattern = AG_PATTERN_FACING;
    self->mapping = (ag_mapping){AG_MAPPING_SPACE, {{{axis.x, axis.y, axis.z}}}};
}

static void read_checkerboard(ag_pbrt_params *params, ag_pbrt_texture *self) {
    read_operand(params, "tex1", self->is_float, 1.0f, self);
    read_operand(params, "tex2", self->is_float, 0.0f, self);
    const int32_t dimension = ag_pbrt_integer(params, "dimension", 2);
    if (dimension != 2 && dimension != 3)
        ag_pbrt_fail_at(params, ag_pbrt_find(params, "dimension"), "must be 2 or 3");
    ag_pbrt_ignore(params, "aamode");
    self->pattern = AG_PATTERN_CHECKERS;
    self->mapping = dimension == 3 ? ag_pbrt_solid_mapping(params) : ag_pbrt_read_mapping(params);
}

/* pbrt paints the dots with `outside`, and the ground with `inside`. */
static void read_dots(ag_pbrt_params *params, ag_pbrt_texture *self) {
    read_operand(params, "inside", self->is_float, 1.0f, self);
    read_operand(params, "outside", self->is_float, 0.0f, self);
    self->pattern = AG_PATTERN_DOTS;
    self->mapping = ag_pbrt_read_mapping(params);
}

static void read_bilerp(ag_pbrt_params *params, ag_pbrt_texture *self) {
    static const char *const CORNERS[] = {"v00", "v10", "v01", "v11"};
    for (int i = 0; i < 4; i++)
        read_operand(params, CORNERS[i], self->is_float, i < 2 ? 0.0f : 1.0f, self);
    self->mapping = ag_pbrt_read_mapping(params);
}

static void read_solid(ag_pbrt_params *params, ag_pbrt_texture *self) {
    self->mapping = ag_pbrt_solid_mapping(params);
}

static void read_octaves(ag_pbrt_params *params, ag_pbrt_texture *self) {
    read_solid(params, self);
    self->octaves = (float)ag_pbrt_integer(params, "octaves", 8);
    self->gain = ag_pbrt_float(params, "roughness", 0.5f);
}

static void read_fbm(ag_pbrt_params *params, ag_pbrt_texture *self) {
    read_octaves(params, self);
    self->pattern = AG_PATTERN_FBM;
}

static void read_wrinkled(ag_pbrt_params *params, ag_pbrt_texture *self) {
    read_octaves(params, self);
    self->pattern = AG_PATTERN_TURBULENCE;
}

/* The mean of pbrt's veined grey. */
static void read_marble(ag_pbrt_params *params, ag_pbrt_texture *self) {
    ag_pbrt_ignore_rest(params);
    self->operands[self->operand_count++].value = (ag_rgb){0.8f, 0.8f, 0.85f};
}

static void read_unsupported(ag_pbrt_params *params, ag_pbrt_texture *self) {
    ag_pbrt_ignore_rest(params);
    self->operands[self->operand_count++].value = ag_grey(0.5f);
}

static const struct {
    const char *name;
    ag_pbrt_texture_kind kind;
    void (*read)(ag_pbrt_params *params, ag_pbrt_texture *self);
} CLASSES[] = {
    {"imagemap", AG_PBRT_IMAGE_TEXTURE, read_image},
    {"constant", AG_PBRT_CONSTANT_TEXTURE, read_constant},
    {"scale", AG_PBRT_PRODUCT_TEXTURE, read_scale},
    {"mix", AG_PBRT_MIX_TEXTURE, read_mix},
    {"checkerboard", AG_PBRT_PATTERN_TEXTURE, read_checkerboard},
    {"directionmix", AG_PBRT_PATTERN_TEXTURE, read_direction_mix},
    {"dots", AG_PBRT_PATTERN_TEXTURE, read_dots},
    {"bilerp", AG_PBRT_BILERP_TEXTURE, read_bilerp},
    {"fbm", AG_PBRT_NOISE_TEXTURE, read_fbm},
    {"wrinkled", AG_PBRT_NOISE_TEXTURE, read_wrinkled},
    {"windy", AG_PBRT_WINDY_TEXTURE, read_solid},
    {"marble", AG_PBRT_UNSUPPORTED_TEXTURE, read_marble},
    {"ptex", AG_PBRT_UNSUPPORTED_TEXTURE, read_unsupported},
    {"uv", AG_PBRT_UNSUPPORTED_TEXTURE, read_unsupported},
};

const ag_pbrt_texture *ag_pbrt_read_texture(ag_pbrt_params *params, bool is_float) {
    const char *names[AG_COUNT_OF(CLASSES)];
    for (size_t i = 0; i < AG_COUNT_OF(CLASSES); i++)
        names[i] = CLASSES[i].name;
    const size_t index = ag_pbrt_type_among(params, names, AG_COUNT_OF(CLASSES));
    ag_pbrt_texture *self = index == AG_NOT_FOUND ? NULL : ag_pbrt_alloc(params, 1, sizeof *self);
    if (!self)
        return NULL;
    *self = (ag_pbrt_texture){.kind = CLASSES[index].kind, .place = *params, .is_float = is_float};
    CLASSES[index].read(params, self);
    self->built = (const ag_texture **)ag_pbrt_alloc(params, AG_PBRT_READING_COUNT, sizeof(ag_texture *));
    if (self->depth >= AG_MAX_FORMULA_SIZE)
        ag_pbrt_fail(params, "textures nest deeper than the limit of %d", AG_MAX_FORMULA_SIZE);
    return params->loader->has_failed ? NULL : self;
}
