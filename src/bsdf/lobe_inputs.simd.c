#include "bsdf/lobe_inputs.h"

#include "image/texture_lookup.h"

/* Rounding in a half vector is about 1e-7; a lobe must be much wider than that, or be a delta. */
static const float MIN_ALPHA = 1e-4f, MAX_ALPHA = 100.0f;
static const float DIELECTRIC_REFLECTANCE = 0.04f; /* Of an Epic layer that is no metal. */

static bool any_has_map(const ag_lobe *lobe, ag_lobe_map map) {
    return (lobe->any_traits & (uint32_t)AG_TRAIT_FIRST_MAP << map) != 0;
}

/* White in the lanes that have no such texture. */
static vrgb look_up(const ag_materials *materials, const ag_lobe *lobe, ag_lobe_map map, const vvec2 *uv) {
    vrgb texels = v3_one();
    for (vmask left = ag_lobe_has(lobe, (uint32_t)AG_TRAIT_FIRST_MAP << map); vany(left);) {
        const uint32_t record = lobe->record[vfirst(left)];
        const vmask same = lobe->record == record;
        texels = v3_select(same, ag_texture_lookup(materials->lobes[record].maps[map], *uv, same), texels);
        left &= ~same;
    }
    return texels;
}

/* Turns roughness into alpha, and lobes that are too narrow into deltas. Refraction narrows a lobe, and
 * magnifies rounding, by the difference between the indices. */
static void settle_microfacets(ag_lobe *lobe, vfloat eta) {
    vvec2 alpha = lobe->roughness;
    vfloat least = vfloat_of(MIN_ALPHA);
    if (lobe->any_traits & 1u << AG_LOBE_EPIC) {
        const vfloat squared = vsquare(vclamp(alpha.x, 0.0f, 1.0f));
        alpha = v2_select(ag_lobe_has(lobe, 1u << AG_LOBE_EPIC), (vvec2){squared, squared}, alpha);
    }
    if (lobe->any_traits & 1u << AG_LOBE_DIELECTRIC)
        least =
            vmax(least, vkeep(ag_lobe_has(lobe, 1u << AG_LOBE_DIELECTRIC), 0.1f * least / vabs(eta - 1.0f)));
    const vfloat most = vselect(ag_lobe_has(lobe, AG_TRAIT_COSINE), vfloat_of(1.0f), vfloat_of(MAX_ALPHA));
    const vmask microfacets = ag_lobe_has(lobe, AG_TRAIT_MICROFACETS);
    const vmask smooth = microfacets & ~(vmin(vmax(alpha.x, alpha.y), most) >= least);
    alpha = (vvec2){vkeep(~smooth, vmin(vmax(alpha.x, least), most)),
                    vkeep(~smooth, vmin(vmax(alpha.y, least), most))};
    lobe->roughness = v2_select(microfacets, alpha, lobe->roughness);
    if (vany(smooth))
        ag_lobe_set_traits(lobe,
                           lobe->traits & ~((vuint)smooth & (uint32_t)(AG_TRAIT_SPREADS | AG_TRAIT_CROSSES)));
}

/* Splits an Epic layer's albedo between this, its diffuse half, and the reflectance that it returns. */
static vrgb split_by_metalness(const ag_materials *materials, ag_lobe *lobe, const vrow *parameters,
                               const vvec2 *uv) {
    const vfloat metalness =
        vclamp(parameters->xyz.z * look_up(materials, lobe, AG_MAP_METALNESS, uv).x, 0.0f, 1.0f);
    const vrgb albedo = lobe->color;
    lobe->color = v3_select(ag_lobe_has(lobe, AG_TRAIT_METALNESS),
                            v3_scale(albedo, parameters->w * (1.0f - metalness)), albedo);
    return v3_lerp(v3_all(vfloat_of(DIELECTRIC_REFLECTANCE)), albedo, metalness);
}

static void read_color(const ag_materials *materials, const ag_surface *surface, ag_lobe *lobe) {
    const vrow row = AG_GATHER_ROW(materials->lobes, color, lobe->record, vmask_of(true));
    lobe->color = row.xyz;
    ag_lobe_set_traits(lobe, (vuint)row.w);
    if (any_has_map(lobe, AG_MAP_ALBEDO))
        lobe->color = v3_mul(lobe->color, look_up(materials, lobe, AG_MAP_ALBEDO, &surface->uv));
    if (lobe->any_traits & AG_TRAIT_VERTEX_COLOR)
        lobe->color = v3_select(ag_lobe_has(lobe, AG_TRAIT_VERTEX_COLOR), v3_mul(lobe->color, surface->color),
                                lobe->color);
}

/* *reflectance passes from the diffuse half of an Epic layer to the specular half in the next place. */
static void read_parameters(const ag_materials *materials, const ag_surface *surface, vfloat eta,
                            ag_lobe *lobe, vrgb *reflectance) {
    const vrow row = AG_GATHER_ROW(materials->lobes, roughness, lobe->record, vmask_of(true));
    lobe->roughness = (vvec2){row.xyz.x, row.xyz.y};
    if (any_has_map(lobe, AG_MAP_ROUGHNESS)) {
        const vrgb texels = look_up(materials, lobe, AG_MAP_ROUGHNESS, &surface->uv);
        lobe->roughness = (vvec2){row.xyz.x * texels.x, row.xyz.y * texels.y};
    }
    if (lobe->any_traits & AG_TRAIT_MICROFACETS)
        settle_microfacets(lobe, eta);
    if (lobe->any_traits & AG_TRAIT_METALNESS)
        *reflectance = split_by_metalness(materials, lobe, &row, &surface->uv);
}

uint32_t ag_read_lobes(const ag_materials *materials, const ag_surface *surface, const vrow *material,
                       vmask active, ag_lobe *lobes) {
    const vuint first = (vuint)material->xyz.x;
    const vint count = (vint)material->xyz.y;
    vrgb reflectance = v3_zero();
    uint32_t place = 0;
    do {
        ag_lobe *lobe = &lobes[place];
        lobe->record = (first + place) & (vuint)active;
        lobe->roughness = (vvec2){vfloat_of(0.0f), vfloat_of(0.0f)};
        lobe->normal_reflectance = reflectance;
        read_color(materials, surface, lobe);
        if (lobe->any_traits & (AG_TRAIT_MICROFACETS | AG_TRAIT_METALNESS | 1u << AG_LOBE_OREN_NAYAR))
            read_parameters(materials, surface, material->w, lobe, &reflectance);
        active &= count > (int32_t)++place;
    } while (vany(active));
    return place;
}
