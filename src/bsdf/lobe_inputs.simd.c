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
static void settle_microfacets(ag_lobe *lobe, vfloat eta, vmask active) {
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
    const vmask microfacets = active & ag_lobe_has(lobe, AG_TRAIT_MICROFACETS);
    const vmask smooth = microfacets & ~(vmin(vmax(alpha.x, alpha.y), most) >= least);
    alpha = (vvec2){vkeep(~smooth, vmin(vmax(alpha.x, least), most)),
                    vkeep(~smooth, vmin(vmax(alpha.y, least), most))};
    lobe->roughness = v2_select(microfacets, alpha, lobe->roughness);
    if (vany(smooth))
        ag_lobe_set_traits(lobe,
                           lobe->traits & ~((vuint)smooth & (uint32_t)(AG_TRAIT_SPREADS | AG_TRAIT_CROSSES)));
}

void ag_settle_record(ag_lobe_record *record, float eta) {
    ag_lobe lobe = {.roughness = {vfloat_of(record->roughness.x), vfloat_of(record->roughness.y)}};
    ag_lobe_set_traits(&lobe, vuint_of(record->traits));
    settle_microfacets(&lobe, vfloat_of(eta), vmask_of(true));
    record->roughness = (ag_vec2){lobe.roughness.x[0], lobe.roughness.y[0]};
    record->traits = lobe.traits[0];
}

/* Splits an Epic layer's albedo between this, its diffuse half, and the reflectance that it returns. */
static vrgb split_by_metalness(const ag_materials *materials, ag_lobe *lobe, const vrow *parameters,
                               const vvec2 *uv) {
    vfloat metalness = parameters->xyz.z;
    if (any_has_map(lobe, AG_MAP_METALNESS))
        metalness *= look_up(materials, lobe, AG_MAP_METALNESS, uv).x;
    metalness = vclamp(metalness, 0.0f, 1.0f);
    const vrgb albedo = lobe->color;
    lobe->color = v3_select(ag_lobe_has(lobe, AG_TRAIT_METALNESS),
                            v3_scale(albedo, parameters->w * (1.0f - metalness)), albedo);
    return v3_lerp(v3_all(vfloat_of(DIELECTRIC_REFLECTANCE)), albedo, metalness);
}

/* `lobe` is in an array. The diffuse half of an Epic layer sets the reflectance of the place after it. */
static void read_parameters(const ag_materials *materials, const ag_surface *surface, const vfloat *eta,
                            ag_lobe *lobe) {
    const vrow row = AG_GATHER_ROW(materials->lobes, roughness, lobe->record, vmask_of(true));
    lobe->roughness = (vvec2){row.xyz.x, row.xyz.y};
    if (any_has_map(lobe, AG_MAP_ROUGHNESS)) {
        const vrgb texels = look_up(materials, lobe, AG_MAP_ROUGHNESS, &surface->uv);
        lobe->roughness = (vvec2){row.xyz.x * texels.x, row.xyz.y * texels.y};
        settle_microfacets(lobe, *eta, ag_lobe_has(lobe, AG_TRAIT_FIRST_MAP << AG_MAP_ROUGHNESS));
    }
    if (lobe->any_traits & AG_TRAIT_METALNESS)
        lobe[1].normal_reflectance = split_by_metalness(materials, lobe, &row, &surface->uv);
}

AG_INLINE void read_lobe(const ag_materials *materials, const ag_surface *surface, vuint record,
                         const vfloat *eta, ag_lobe *lobe) {
    const vrow row = AG_GATHER_ROW(materials->lobes, color, record, vmask_of(true));
    lobe->record = record;
    lobe->color = row.xyz;
    lobe->roughness = (vvec2){vfloat_of(0.0f), vfloat_of(0.0f)};
    ag_lobe_set_traits(lobe, (vuint)row.w);
    if (any_has_map(lobe, AG_MAP_ALBEDO))
        lobe->color = v3_mul(lobe->color, look_up(materials, lobe, AG_MAP_ALBEDO, &surface->uv));
    if (lobe->any_traits & AG_TRAIT_VERTEX_COLOR)
        lobe->color = v3_select(ag_lobe_has(lobe, AG_TRAIT_VERTEX_COLOR), v3_mul(lobe->color, surface->color),
                                lobe->color);
    if (lobe->any_traits & (AG_TRAIT_ROUGH | AG_TRAIT_METALNESS))
        read_parameters(materials, surface, eta, lobe);
    if (lobe->any_traits & AG_TRAIT_UNDER_FRESNEL)
        lobe->last_step = AG_GATHER_ROW(materials->lobes, last_step, lobe->record, vmask_of(true));
}

static void read_more_lobes(const ag_materials *materials, const ag_surface *surface, ag_mixture *mixture) {
    vmask active = ag_lobe_has(&mixture->lobes[0], AG_TRAIT_MORE_LOBES);
    const vrow material = AG_GATHER_ROW(materials->records, second_lobe, surface->material, active);
    mixture->query.eta = material.xyz.z;
    for (vuint record = (vuint)material.xyz.x; vany(active); record += 1u) {
        read_lobe(materials, surface, record & (vuint)active, &mixture->query.eta,
                  &mixture->lobes[mixture->lobe_count++]);
        active &= (vint)material.xyz.y > (int32_t)mixture->lobe_count;
    }
}

void ag_read_lobes(const ag_materials *materials, const ag_surface *surface, vmask active,
                   ag_mixture *mixture) {
    mixture->lobe_count = 1;
    mixture->query.eta = vfloat_of(1.0f);
    read_lobe(materials, surface, (surface->material + 1u) & (vuint)active, &mixture->query.eta,
              mixture->lobes);
    if (mixture->lobes[0].any_traits & AG_TRAIT_MORE_LOBES)
        read_more_lobes(materials, surface, mixture);
}
