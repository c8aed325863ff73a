/* pbrt-v3's materials become those that pbrt-v4's --upgrade makes of them. The readers of those know the old
 * names of the parameters that they keep. */
#include "formats/pbrt/materials/metals.h"

static bool is_grey(ag_input input, float value) {
    return !input.texture && ag_rgb_equal(input.value, ag_grey(value));
}

/* For a colour that the new material has no place for. Nothing is lost if it is the grey `harmless`. */
static void drop_color(ag_pbrt_params *params, const char *name, float harmless, const char *new_type) {
    if (!is_grey(ag_pbrt_color_input(params, name, AG_PBRT_UNBOUNDED, ag_grey(harmless)), harmless))
        ag_pbrt_warn(params, "\"%s\" is left out, as the material becomes pbrt-v4's \"%s\"", name, new_type);
}

void ag_pbrt_read_matte(ag_pbrt_params *params, ag_pbrt_material *out) {
    ag_pbrt_read_diffuse(params, out);
    if (!is_grey(ag_pbrt_float_input(params, "sigma", 0.0f), 0.0f))
        ag_pbrt_warn(params, "\"sigma\" is left out, as the material becomes pbrt-v4's \"diffuse\"");
}

void ag_pbrt_read_substrate(ag_pbrt_params *params, ag_pbrt_material *out) {
    ag_pbrt_read_coated_diffuse(params, out);
    drop_color(params, "Ks", 1.0f, "coateddiffuse");
}

void ag_pbrt_read_plastic(ag_pbrt_params *params, ag_pbrt_material *out) {
    ag_pbrt_read_coated_diffuse(params, out);
    if (is_grey(ag_pbrt_color_input(params, "Ks", AG_PBRT_UNBOUNDED, ag_grey(1.0f)), 0.0f))
        ag_pbrt_read_diffuse(params, out);
    else
        drop_color(params, "Ks", 1.0f, "coateddiffuse");
}

/* --upgrade refuses an opacity. */
void ag_pbrt_read_uber(ag_pbrt_params *params, ag_pbrt_material *out) {
    ag_pbrt_read_plastic(params, out);
    drop_color(params, "Kr", 0.0f, "coateddiffuse");
    drop_color(params, "Kt", 0.0f, "coateddiffuse");
    const ag_input opacity = ag_pbrt_color_input(params, "opacity", AG_PBRT_UNBOUNDED, ag_grey(1.0f));
    const ag_rgb mean = ag_pbrt_mean_of(opacity);
    if (ag_rgb_max(mean) > 1.01f * ag_rgb_mean(mean))
        ag_pbrt_warn(params, "\"opacity\" cannot have a colour; its red is used");
    out->transparency = ag_pbrt_share_of(params, opacity, -1.0f, ag_grey(1.0f));
}

void ag_pbrt_read_glass(ag_pbrt_params *params, ag_pbrt_material *out) {
    ag_pbrt_read_dielectric(params, out);
    drop_color(params, "Kr", 1.0f, "dielectric");
    drop_color(params, "Kt", 1.0f, "dielectric");
}

void ag_pbrt_read_mirror(ag_pbrt_params *params, ag_pbrt_material *out) {
    ag_pbrt_read_metal(params, &(ag_pbrt_metal_names){"eta", "k", "metal-Ag-eta", "metal-Ag-k"}, 1.0f,
                       ag_pbrt_set_kind(out, AG_BSDF_CONDUCTOR));
    if (ag_pbrt_find(params, "Kr"))
        ag_pbrt_warn(params, "\"Kr\" is left out, as the material becomes pbrt-v4's smooth silver");
}

void ag_pbrt_read_translucent(ag_pbrt_params *params, ag_pbrt_material *out) {
    ag_pbrt_read_diffuse_transmission(params, out);
    drop_color(params, "reflect", 0.0f, "diffusetransmission");
    drop_color(params, "transmit", 1.0f, "diffusetransmission");
    drop_color(params, "Ks", 0.0f, "diffusetransmission");
    ag_pbrt_ignore(params, "roughness");
    ag_pbrt_ignore(params, "remaproughness");
}

void ag_pbrt_read_disney(ag_pbrt_params *params, ag_pbrt_material *out) {
    ag_pbrt_warn(params, "all but \"color\" is left out, as the material becomes pbrt-v4's \"diffuse\"");
    out->bsdf = (ag_bsdf_node){.kind = AG_BSDF_LAMBERT,
                               .albedo = ag_pbrt_color_input(params, "color", AG_PBRT_ALBEDO, ag_grey(0.5f))};
    ag_pbrt_ignore_rest(params);
}
