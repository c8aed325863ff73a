#include "formats/mufflon/principled.h"

#include "formats/mufflon/values.h"
#include "scene/principled.h"

typedef enum form { /* What a key may hold instead of a texture. */
                    FRACTION,
                    AMOUNT, /* Any number that is not negative. */
                    TURNS,
                    COLOR,
                    RADIANCE,
                    NOTHING
} form;

static const struct {
    const char *key;
    form form;
} INPUTS[] = {
    [AG_PRINCIPLED_BASE_COLOR] = {"baseColor", COLOR},
    [AG_PRINCIPLED_METALLIC] = {"metallic", FRACTION},
    [AG_PRINCIPLED_ROUGHNESS] = {"roughness", FRACTION},
    [AG_PRINCIPLED_SPECULAR_LEVEL] = {"specularLevel", AMOUNT},
    [AG_PRINCIPLED_SPECULAR_TINT] = {"specularTint", COLOR},
    [AG_PRINCIPLED_TRANSMISSION] = {"transmission", FRACTION},
    [AG_PRINCIPLED_ANISOTROPY] = {"anisotropy", FRACTION},
    [AG_PRINCIPLED_ANISOTROPY_ROTATION] = {"anisotropyRotation", TURNS},
    [AG_PRINCIPLED_ANISOTROPY_MAP] = {"anisotropyMap", NOTHING},
    [AG_PRINCIPLED_COAT_WEIGHT] = {"coatWeight", FRACTION},
    [AG_PRINCIPLED_COAT_ROUGHNESS] = {"coatRoughness", FRACTION},
    [AG_PRINCIPLED_COAT_IOR] = {"coatIor", AMOUNT},
    [AG_PRINCIPLED_COAT_TINT] = {"coatTint", COLOR},
    [AG_PRINCIPLED_COAT_NORMAL] = {"coatNormalMap", NOTHING},
    [AG_PRINCIPLED_SHEEN_WEIGHT] = {"sheenWeight", FRACTION},
    [AG_PRINCIPLED_SHEEN_TINT] = {"sheenTint", COLOR},
    [AG_PRINCIPLED_SHEEN_ROUGHNESS] = {"sheenRoughness", FRACTION},
};

static void warn_of_unknown_keys(ag_json json) {
    static const char *const OTHERS[] = {AG_MUFFLON_TOP_KEYS, "type",     "ior",      "thin",
                                         "absorption",        "emission", "normalMap"};
    const char *keys[AG_COUNT_OF(INPUTS) + AG_COUNT_OF(OTHERS)];
    for (size_t i = 0; i < AG_COUNT_OF(keys); i++)
        keys[i] = i < AG_COUNT_OF(INPUTS) ? INPUTS[i].key : OTHERS[i - AG_COUNT_OF(INPUTS)];
    ag_json_warn_unknown_keys(json, keys, AG_COUNT_OF(keys));
}

/* Leaves *out as it is if the value is absent. */
static bool read_input(ag_json value, form expected, ag_mufflon_assets *assets, ag_input *out,
                       ag_error *err) {
    if (!ag_json_exists(value))
        return true;
    if (ag_json_kind_of(value) == AG_JSON_STRING || expected == NOTHING) {
        const ag_texture_use use = expected == COLOR      ? AG_TEXTURE_COLOR
                                   : expected == RADIANCE ? AG_TEXTURE_RADIANCE
                                                          : AG_TEXTURE_VECTOR;
        out->value = ag_grey(1.0f);
        return ag_mufflon_texture(value, assets, use, &out->texture, err);
    }
    if (expected == COLOR || expected == RADIANCE)
        return ag_mufflon_color(value, &out->value, err);
    float number;
    if (!(expected == TURNS ? ag_json_float(value, &number, err)
                            : ag_mufflon_non_negative(value, &number, err)))
        return false;
    out->value = ag_grey(number);
    return expected != FRACTION || number <= 1.0f ||
           ag_json_fail(value, err, "expected a number from 0 to 1");
}

bool ag_mufflon_principled(ag_json json, ag_mufflon_assets *assets, ag_arena *arena, ag_material *out,
                           ag_error *err) {
    warn_of_unknown_keys(json);
    ag_principled principled = ag_principled_defaults();
    for (size_t i = 0; i < AG_COUNT_OF(INPUTS); i++)
        if (!read_input(ag_json_get(json, INPUTS[i].key), INPUTS[i].form, assets, &principled.inputs[i], err))
            return false;
    bool thin = false;
    ag_rgb absorption = ag_grey(0.0f);
    if (!read_input(ag_json_get(json, "emission"), RADIANCE, assets, &principled.emission, err) ||
        !AG_JSON_OPTIONAL(ag_mufflon_positive, json, "ior", &principled.ior, err) ||
        !AG_JSON_OPTIONAL(ag_json_bool, json, "thin", &thin, err) ||
        !AG_JSON_OPTIONAL(ag_mufflon_color, json, "absorption", &absorption, err) ||
        !AG_JSON_OPTIONAL(ag_mufflon_texture, json, "normalMap", assets, AG_TEXTURE_VECTOR, &out->normal_map,
                          err))
        return false;
    principled.inputs[AG_PRINCIPLED_THIN].value = ag_grey(thin ? 1.0f : 0.0f);
    if (!ag_principled_apply(&principled, arena, out))
        return ag_fail_out_of_memory(err, ag_json_file(json));
    if (ag_principled_refracts(out->bsdf))
        out->inside.absorption = absorption;
    else if (ag_rgb_max(absorption) > 0.0f)
        ag_json_warn(ag_json_get(json, "absorption"), "only a solid that transmits can absorb; ignoring it");
    return true;
}
