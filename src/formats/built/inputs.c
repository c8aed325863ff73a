#include "formats/built/inputs.h"

#include "base/limits.h"
#include "base/sized.h"

enum {
    PRINCIPLED = 1 << AG_PRINCIPLED_MATERIAL,
    LAMBERT = 1 << AG_LAMBERT_MATERIAL,
    MIRROR = 1 << AG_MIRROR_MATERIAL,
    CONDUCTOR = 1 << AG_CONDUCTOR_MATERIAL,
    DIELECTRIC = 1 << AG_DIELECTRIC_MATERIAL,
    BLEND = 1 << AG_BLEND_MATERIAL,
    ALL = 0xffff
};

typedef enum form { NUMBER, COLOR, MAP } form;
typedef enum variation { CONSTANT, TEXTURED } variation;

typedef struct rule {
    const char *name;
    uint32_t types;
    form form;
    variation variation;
    float least, most;
    float fallback; /* The principled material has its own. */
} rule;

#define FRACTION 0.0f, 1.0f
#define AMOUNT 0.0f, AG_MAX_BUILT_VALUE
#define SIGNED -1e6f, 1e6f
#define INDEX 1e-3f, 1e3f

static const rule RULES[AG_INPUT_COUNT] = {
    [AG_PRINCIPLED_BASE_COLOR] = {"base_color", PRINCIPLED, COLOR, TEXTURED, AMOUNT, 0},
    [AG_PRINCIPLED_METALLIC] = {"metallic", PRINCIPLED, NUMBER, TEXTURED, FRACTION, 0},
    [AG_PRINCIPLED_ROUGHNESS] = {"roughness", PRINCIPLED, NUMBER, TEXTURED, FRACTION, 0},
    [AG_PRINCIPLED_SPECULAR_LEVEL] = {"specular_level", PRINCIPLED, NUMBER, TEXTURED, AMOUNT, 0},
    [AG_PRINCIPLED_SPECULAR_TINT] = {"specular_tint", PRINCIPLED, COLOR, TEXTURED, AMOUNT, 0},
    [AG_PRINCIPLED_TRANSMISSION] = {"transmission", PRINCIPLED, NUMBER, TEXTURED, FRACTION, 0},
    [AG_PRINCIPLED_ANISOTROPY] = {"anisotropy", PRINCIPLED, NUMBER, TEXTURED, FRACTION, 0},
    [AG_PRINCIPLED_ANISOTROPY_ROTATION] = {"anisotropy_rotation", PRINCIPLED, NUMBER, TEXTURED, SIGNED, 0},
    [AG_PRINCIPLED_ANISOTROPY_MAP] = {"anisotropy_map", PRINCIPLED, MAP, TEXTURED, 1.0f, 1.0f, 0},
    [AG_PRINCIPLED_COAT_WEIGHT] = {"coat_weight", PRINCIPLED, NUMBER, TEXTURED, FRACTION, 0},
    [AG_PRINCIPLED_COAT_ROUGHNESS] = {"coat_roughness", PRINCIPLED, NUMBER, TEXTURED, FRACTION, 0},
    [AG_PRINCIPLED_COAT_IOR] = {"coat_ior", PRINCIPLED, NUMBER, TEXTURED, INDEX, 0},
    [AG_PRINCIPLED_COAT_TINT] = {"coat_tint", PRINCIPLED, COLOR, TEXTURED, FRACTION, 0},
    [AG_PRINCIPLED_COAT_NORMAL] = {"coat_normal_map", PRINCIPLED, MAP, TEXTURED, SIGNED, 0},
    [AG_PRINCIPLED_SHEEN_WEIGHT] = {"sheen_weight", PRINCIPLED, NUMBER, TEXTURED, FRACTION, 0},
    [AG_PRINCIPLED_SHEEN_TINT] = {"sheen_tint", PRINCIPLED, COLOR, TEXTURED, FRACTION, 0},
    [AG_PRINCIPLED_SHEEN_ROUGHNESS] = {"sheen_roughness", PRINCIPLED, NUMBER, TEXTURED, FRACTION, 0},
    [AG_PRINCIPLED_THIN] = {"thin", PRINCIPLED, NUMBER, CONSTANT, FRACTION, 0},
    [AG_INPUT_ALBEDO] = {"albedo", LAMBERT | MIRROR, COLOR, TEXTURED, AMOUNT, 1.0f},
    [AG_INPUT_GGX_ALPHA] = {"ggx_alpha", MIRROR | CONDUCTOR | DIELECTRIC, NUMBER, TEXTURED, 0.0f, 100.0f, 0},
    [AG_INPUT_IOR] = {"ior", PRINCIPLED | DIELECTRIC, NUMBER, CONSTANT, INDEX, 1.5f},
    [AG_INPUT_ABSORPTION] = {"absorption", PRINCIPLED | DIELECTRIC, COLOR, CONSTANT, AMOUNT, 0},
    [AG_INPUT_ETA] = {"eta", CONDUCTOR, COLOR, CONSTANT, INDEX, 0},
    [AG_INPUT_K] = {"k", CONDUCTOR, COLOR, CONSTANT, 0.0f, 1e3f, 0},
    [AG_INPUT_WEIGHT] = {"weight", BLEND, NUMBER, TEXTURED, FRACTION, 0.5f},
    [AG_INPUT_EMISSION] = {"emission", ALL, COLOR, TEXTURED, AMOUNT, 0},
    [AG_INPUT_OUTER_IOR] = {"outer_ior", ALL, NUMBER, CONSTANT, INDEX, 1.0f},
    [AG_INPUT_OUTER_ABSORPTION] = {"outer_absorption", ALL, COLOR, CONSTANT, AMOUNT, 0},
    [AG_INPUT_ALPHA] = {"alpha", ALL, NUMBER, TEXTURED, FRACTION, 1.0f},
    [AG_INPUT_ALPHA_CUTOFF] = {"alpha_cutoff", ALL, NUMBER, CONSTANT, FRACTION, 0.5f},
    [AG_INPUT_NORMAL_MAP] = {"normal_map", ALL, MAP, TEXTURED, SIGNED, 0}};

static bool find_rule(ag_material_type type, const char *name, size_t *index, ag_error *err) {
    const char *names[AG_INPUT_COUNT];
    size_t count = 0;
    for (*index = 0; *index < AG_INPUT_COUNT; ++*index) {
        if (!(RULES[*index].types & 1u << type))
            continue;
        if (strcmp(name, RULES[*index].name) == 0)
            return true;
        names[count++] = RULES[*index].name;
    }
    return ag_fail(err, NULL, "its type has no input \"%s\"; %s", name,
                   ag_name_hint(name, names, count).text);
}

static bool read_value(const ag_material_input *input, const rule *which, ag_rgb *out, ag_error *err) {
    const float *value = input->value;
    for (int i = 0; i < 3; i++) {
        if (i > 0 && which->form != COLOR) {
            if (value[i] != 0.0f && value[i] != value[0])
                return ag_fail(err, NULL, "\"%s\" is a number, not a colour", which->name);
        } else if (!(value[i] >= which->least && value[i] <= which->most)) {
            return ag_fail(err, NULL, "\"%s\" has %g, which is not from %g to %g", which->name,
                           (double)value[i], (double)which->least, (double)which->most);
        }
    }
    *out = which->form == COLOR ? (ag_rgb){value[0], value[1], value[2]} : ag_grey(value[0]);
    return true;
}

static bool check_use_of_texture(const ag_material_input *input, const rule *which, ag_rgb value,
                                 ag_error *err) {
    const char *fault = NULL;
    if ((unsigned)input->channel > AG_TEXTURE_ALPHA)
        fault = "has a `channel` that is no ag_texture_channel";
    else if (!input->texture && (which->form == MAP || input->channel != AG_TEXTURE_DEFAULT))
        fault = "needs a texture";
    else if (input->texture && which->variation == CONSTANT)
        fault = "cannot have a texture";
    else if (input->texture && ag_rgb_equal(value, ag_grey(0.0f)))
        fault = "has the value 0, which would multiply its texture";
    else if (which->form == MAP && input->channel != AG_TEXTURE_DEFAULT)
        fault = "needs red, green and blue, not one channel";
    return !fault || ag_fail(err, NULL, "\"%s\" %s", which->name, fault);
}

static bool choose_channel(const ag_material_input *input, const rule *which, const ag_picture *picture,
                           ag_view_channel *out, ag_error *err) {
    static const ag_view_channel CHANNELS[] = {[AG_TEXTURE_RED] = AG_CHANNEL_RED,
                                               [AG_TEXTURE_GREEN] = AG_CHANNEL_GREEN,
                                               [AG_TEXTURE_BLUE] = AG_CHANNEL_BLUE,
                                               [AG_TEXTURE_ALPHA] = AG_CHANNEL_ALPHA};
    const bool has_alpha = ag_sample_of_channel(picture->texture, AG_CHANNEL_ALPHA) >= 0;
    if (input->channel != AG_TEXTURE_DEFAULT)
        *out = CHANNELS[input->channel];
    else if (which->form != NUMBER)
        *out = AG_CHANNEL_RGB;
    else
        *out = which == &RULES[AG_INPUT_ALPHA] && has_alpha ? AG_CHANNEL_ALPHA : AG_CHANNEL_RED;
    if (which->form == MAP && picture->texture->file_channels < 3)
        return ag_fail(err, NULL, "\"%s\" needs red, green and blue, but its texture is grey", which->name);
    return has_alpha || *out != AG_CHANNEL_ALPHA ||
           ag_fail(err, NULL, "\"%s\" asks for alpha, which its texture lacks", which->name);
}

static bool read_texture(ag_scene_builder *builder, const ag_material_input *input, const rule *which,
                         ag_input *out, ag_error *err) {
    uint32_t index;
    if (!ag_built_find(builder, AG_BUILT_TEXTURE, input->texture, which->name, &index, err))
        return false;
    const ag_built_texture *texture = &builder->textures.items[index];
    ag_texture_view view = texture->view;
    if (!choose_channel(input, which, &texture->picture, &view.channel, err))
        return false;
    view.is_srgb =
        texture->encoding == AG_TEXELS_BY_USE ? which->form == COLOR : texture->encoding == AG_TEXELS_SRGB;
    if (which->form == MAP) {
        ag_view_scale_normals(&view, out->value.r, out->value.r);
        out->value = ag_grey(1.0f);
    }
    out->texture = ag_view_picture(&texture->picture, &view, &builder->description.arena);
    return out->texture || ag_fail_out_of_memory(err, NULL);
}

static bool read_input(ag_scene_builder *builder, ag_material_type type, ag_material_input input,
                       ag_built_inputs *all, ag_error *err) {
    size_t index;
    if (!AG_CHECK_RESERVED(&input, err) || !find_rule(type, input.name, &index, err))
        return false;
    const rule *which = &RULES[index];
    if (all->is_given[index])
        return ag_fail(err, NULL, "\"%s\" is given twice", which->name);
    all->is_given[index] = true;
    ag_input *out = &all->values[index];
    return read_value(&input, which, &out->value, err) &&
           check_use_of_texture(&input, which, out->value, err) &&
           (!input.texture || read_texture(builder, &input, which, out, err));
}

bool ag_built_read_inputs(ag_scene_builder *builder, const ag_material_spec *spec, ag_built_inputs *out,
                          ag_error *err) {
    const ag_principled principled = ag_principled_defaults();
    *out = (ag_built_inputs){0};
    for (size_t i = 0; i < AG_INPUT_COUNT; i++)
        out->values[i] = i < AG_PRINCIPLED_INPUT_COUNT ? principled.inputs[i]
                                                       : (ag_input){.value = ag_grey(RULES[i].fallback)};
    if (spec->type == AG_LAMBERT_MATERIAL)
        out->values[AG_INPUT_ALBEDO].value = ag_grey(0.5f);
    if (spec->input_count > AG_INPUT_COUNT)
        return ag_fail(err, NULL, "it has %zu inputs, which is more than there are", spec->input_count);
    for (size_t i = 0; i < spec->input_count; i++) {
        if (!spec->inputs || !spec->inputs[i].name)
            return ag_fail(err, NULL, "input %zu is missing, or has no name", i);
        if (!read_input(builder, spec->type, spec->inputs[i], out, err))
            return false;
    }
    return true;
}
