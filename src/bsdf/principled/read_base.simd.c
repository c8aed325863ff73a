/* From the inputs at a point to the parts of the base. */
#include "bsdf/principled/base.h"

#include "base/simd/lane_math.h"

/* Returns the anisotropy, and turns the tangent to its direction. */
static vfloat read_anisotropy(const ag_lobe_group *inputs, vuint parts, vframe *axes) {
    vfloat anisotropy = ag_read_input(inputs, AG_PRINCIPLED_ANISOTROPY).x;
    vvec2 turn =
        vcos_sin_turns(vclamp(ag_read_input(inputs, AG_PRINCIPLED_ANISOTROPY_ROTATION).x, -1e6f, 1e6f));
    const vmask mapped = ag_has_part(parts, AG_HAS_ANISOTROPY_MAP),
                turned = ag_has_part(parts, AG_HAS_ANISOTROPY);
    if (vany(mapped)) {
        const vrgb texel = ag_read_texture(inputs, AG_PRINCIPLED_ANISOTROPY_MAP, mapped);
        const vfloat x = 2.0f * texel.x - 1.0f, y = 2.0f * texel.y - 1.0f, length = vsqrt(x * x + y * y);
        turn =
            v2_select(mapped & (length > 1e-6f) & vis_finite(length),
                      (vvec2){(turn.x * x - turn.y * y) / length, (turn.x * y + turn.y * x) / length}, turn);
        anisotropy = vselect(mapped, anisotropy * texel.z, anisotropy);
    }
    const vvec3 x = axes->x, y = axes->y;
    axes->x = v3_select(turned, v3_add_scaled(v3_scale(x, turn.x), y, turn.y), x);
    axes->y = v3_select(turned, v3_add_scaled(v3_scale(y, turn.x), x, -turn.y), y);
    return vkeep(turned, vclamp(anisotropy, 0.0f, 1.0f));
}

/* The alphas of Burley 2012, "Physically-Based Shading at Disney". */
AG_INLINE void set_reflector(ag_base *base, const ag_lobe_group *inputs, vuint parts, vfloat roughness) {
    vvec2 alpha = {vsquare(roughness), vsquare(roughness)};
    if (vany(ag_has_part(parts, AG_HAS_ANISOTROPY))) {
        const vfloat anisotropy = read_anisotropy(inputs, parts, &base->layer.frame.axes);
        const vfloat aspect = vsqrt(1.0f - 0.9f * anisotropy);
        alpha = (vvec2){vat_most(alpha.x / aspect, 1.0f), alpha.y * aspect};
        roughness = vselect(anisotropy > 0.0f, vsqrt(vsqrt(alpha.x * alpha.y)), roughness);
    }
    ag_set_reflector(&base->reflector, inputs->materials->albedos, alpha, roughness, inputs->lanes);
}

void ag_read_base(ag_base *base, const ag_lobe_group *inputs, vuint parts, const vrgb *color, vfloat eta) {
    const vfloat zero = vfloat_of(0.0f), roughness = ag_read_fraction(inputs, AG_PRINCIPLED_ROUGHNESS);
    const vfloat metallic =
        vany(ag_has_part(parts, AG_HAS_METAL)) ? ag_read_fraction(inputs, AG_PRINCIPLED_METALLIC) : zero;
    const vfloat transmission = vany(ag_has_part(parts, AG_HAS_SHEET | AG_HAS_GLASS))
                                    ? ag_read_fraction(inputs, AG_PRINCIPLED_TRANSMISSION)
                                    : zero;
    const vrgb tint =
        vany(ag_has_part(parts, AG_HAS_TINT)) ? ag_read_input(inputs, AG_PRINCIPLED_SPECULAR_TINT) : v3_one();
    const vfloat dielectric = vkeep(inputs->lanes, 1.0f - metallic);
    base->metal_weight = vkeep(inputs->lanes, metallic);
    base->clear_weight = dielectric * transmission;
    base->diffuse_weight = dielectric * (1.0f - transmission);
    base->gloss_weight = vselect(ag_has_part(parts, AG_HAS_GLASS), base->diffuse_weight, dielectric);
    base->color = ag_clamp_color(*color, 0.0f, INFINITY);
    base->reflectance = ag_clamp_color(base->color, 0.0f, 1.0f);
    base->brightness = v3_mean(base->color) + 0.05f;
    base->has_metal = base->metal_weight > 0.0f;
    base->has_gloss = ag_has_part(parts, AG_HAS_GLOSS) & (base->gloss_weight > 0.0f);
    base->has_sheet =
        ag_has_part(parts, AG_HAS_SHEET) & (base->clear_weight > 0.0f) & (v3_max(base->color) > 0.0f);
    base->has_glass = ag_has_part(parts, AG_HAS_GLASS) & (base->clear_weight > 0.0f);

    set_reflector(base, inputs, parts, roughness);
    if (vany(base->has_metal)) {
        base->edge = ag_f82_edge(base->reflectance, ag_clamp_color(tint, 0.0f, 1.0f));
        base->metal_bounces =
            ag_later_bounces(ag_mean_f82(base->reflectance, base->edge), base->reflector.mean_albedo);
    }
    if (vany(base->has_gloss)) {
        ag_set_gloss(&base->gloss, &base->reflector,
                     ag_eta_at_level(eta, ag_read_input(inputs, AG_PRINCIPLED_SPECULAR_LEVEL).x), tint);
        base->has_gloss &= base->gloss.head_on > 0.0f;
    }
    if (vany(base->has_glass))
        ag_set_glass(&base->glass, &base->reflectance, &tint, roughness, eta, base->has_glass);
}
