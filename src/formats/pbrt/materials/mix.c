/* pbrt picks one of two materials at each point. Argali weighs their lobes, which has the same mean. */
#include "formats/pbrt/core/definitions.h"
#include "formats/pbrt/materials/material.h"

enum { MAX_LEAVES = AG_MAX_BSDF_LEAVES / AG_PBRT_MAX_LEAF_LOBES };

/* pbrt-v3's `amount` is the share of its first material, so the two change places. */
static bool find_parts(ag_pbrt_params *params, const ag_pbrt_material *parts[2]) {
    const ag_pbrt_parameter *list = ag_pbrt_tuple(params, "materials", AG_PBRT_TYPE_STRING, 2);
    for (int i = 0; i < 2; i++) {
        const char *name =
            list ? list->strings[i] : ag_pbrt_string(params, i ? "namedmaterial1" : "namedmaterial2", NULL);
        if (!name)
            return ag_pbrt_fail(params, "needs two names in \"string materials\"");
        if (!(parts[i] = ag_pbrt_named_material(params, name)))
            return false;
        if (parts[i]->is_interface)
            return ag_pbrt_fail(params, "\"%s\" is an interface, which cannot be mixed", name);
    }
    return true;
}

static ag_input read_amount(ag_pbrt_params *params, bool is_version_3) {
    const ag_pbrt_parameter *amount = ag_pbrt_find(params, "amount");
    if (!is_version_3 || !amount || amount->type == AG_PBRT_TYPE_FLOAT)
        return ag_pbrt_float_input(params, "amount", 0.5f);
    const ag_input color = ag_pbrt_color_input(params, "amount", AG_PBRT_UNBOUNDED, ag_grey(0.5f));
    const ag_rgb mean = ag_pbrt_mean_of(color);
    if (ag_rgb_max(mean) > 1.01f * ag_rgb_mean(mean))
        ag_pbrt_warn(params, "\"amount\" cannot have a colour; its %s is used",
                     color.texture ? "red" : "mean");
    return color.texture ? color : ag_pbrt_number(ag_rgb_mean(mean));
}

static bool has_relief(const ag_pbrt_material *material) {
    return material->relief.heights || material->relief.normals;
}

/* Takes what a surface has only one of from the larger part, if that has it. */
static void share_surface(const ag_pbrt_params *params, const ag_pbrt_material *larger,
                          const ag_pbrt_material *smaller, ag_pbrt_material *out) {
    out->relief = has_relief(larger) ? larger->relief : smaller->relief;
    if (larger->relief.heights != smaller->relief.heights ||
        larger->relief.normals != smaller->relief.normals)
        ag_pbrt_warn(params,
                     "the two materials differ in their bump or normal maps; one map serves for both");
    out->ior = larger->ior > 0.0f ? larger->ior : smaller->ior;
    if (smaller->ior > 0.0f && smaller->ior != out->ior)
        ag_pbrt_warn(params, "the two materials refract by different indices; %g serves for both", out->ior);
    out->transparency = larger->transparency;
    if (larger->transparency.texture != smaller->transparency.texture ||
        larger->transparency.value.r != smaller->transparency.value.r)
        ag_pbrt_warn(params,
                     "the two materials differ in \"opacity\"; that of the larger share serves for both");
}

void ag_pbrt_read_mix(ag_pbrt_params *params, ag_pbrt_material *out) {
    const ag_pbrt_material *parts[2] = {NULL, NULL};
    const ag_input amount = read_amount(params, ag_pbrt_has(params, "namedmaterial1"));
    if (!find_parts(params, parts))
        return;
    const float mean = ag_pbrt_mean_of(amount).r;
    const ag_pbrt_material *larger = parts[mean > 0.5f], *smaller = parts[!(mean > 0.5f)];
    const uint32_t mix_count = larger->mix_count + smaller->mix_count + 1;
    if (mix_count >= MAX_LEAVES)
        ag_pbrt_warn(params, "more than %d materials are mixed; the smaller share is left out", MAX_LEAVES);
    if (mix_count >= MAX_LEAVES || (!amount.texture && (mean <= 0.0f || mean >= 1.0f))) {
        *out = *larger;
        return;
    }
    *ag_pbrt_set_kind(out, AG_BSDF_MIX) = amount;
    out->bsdf.children[0] = &parts[0]->bsdf;
    out->bsdf.children[1] = &parts[1]->bsdf;
    out->mix_count = mix_count;
    share_surface(params, larger, smaller, out);
}
