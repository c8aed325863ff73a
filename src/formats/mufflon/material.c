/* The keys that count only at the top of a material, whatever its type. */
#include "formats/mufflon/material.h"

#include "formats/mufflon/layers.h"
#include "formats/mufflon/values.h"

static bool read_outer_medium(ag_json medium, ag_medium *out, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(medium, "ior", "refractionIndex", "absorption");
    float extinction = 0.0f;
    if (!ag_json_expect(medium, AG_JSON_OBJECT, err) ||
        !ag_mufflon_index(medium, &out->ior, &extinction, err))
        return false;
    if (extinction > 0.0f)
        ag_json_warn(medium, "light cannot travel in a conductor; using the real part of its index");
    return AG_JSON_OPTIONAL(ag_mufflon_color, medium, "absorption", &out->absorption, err);
}

static bool read_cutout(ag_json alpha, ag_mufflon_assets *assets, ag_material *out, ag_error *err) {
    if (out->emission_count == 0) {
        out->alpha = ag_cutout(NULL);
        return ag_mufflon_texture(alpha, assets, AG_TEXTURE_SCALAR, &out->alpha.texture, err);
    }
    ag_json_warn(alpha, "an emissive material cannot have a cut-out; ignoring it");
    return true;
}

static bool read_displacement(ag_json json, ag_mufflon_assets *assets, ag_displacement *out, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(json, "map", "bias", "scale");
    out->scale = 1.0f;
    return ag_json_expect(json, AG_JSON_OBJECT, err) &&
           ag_mufflon_texture(ag_json_get(json, "map"), assets, AG_TEXTURE_SCALAR, &out->map, err) &&
           AG_JSON_OPTIONAL(ag_json_float, json, "bias", &out->bias, err) &&
           AG_JSON_OPTIONAL(ag_json_float, json, "scale", &out->scale, err);
}

bool ag_mufflon_material(ag_json material, ag_mufflon_assets *assets, ag_arena *arena, ag_material *out,
                         ag_error *err) {
    *out = ag_material_named(ag_json_key(material));
    return AG_JSON_OPTIONAL(read_outer_medium, material, "outerMedium", &out->outside, err) &&
           ag_mufflon_layers(material, assets, arena, out, err) &&
           AG_JSON_OPTIONAL(read_cutout, material, "alpha", assets, out, err) &&
           AG_JSON_OPTIONAL(read_displacement, material, "displacement", assets, &out->displacement, err);
}
