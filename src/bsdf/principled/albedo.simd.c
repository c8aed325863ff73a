#include "bsdf/principled/albedo.h"

#include "bsdf/microfacet/fresnel.h"
#include "bsdf/microfacet/microfacet.h"

/* The grazing term only corrects a reflectance, so it needs fewer points. */
static const int32_t POINTS[] = {
    [AG_ALBEDO_MIRROR] = 512, [AG_ALBEDO_GRAZING] = 128, [AG_ALBEDO_GLASS] = 256};
static const float GOLDEN_TURN = 0.618033989f;
static const float LEAST_COSINE = 2e-4f, LEAST_ALPHA = 1e-7f; /* In place of 0 at the edges of a table. */

AG_INLINE vfloat critical_cosine(vfloat eta) {
    return vsafe_sqrt((1.0f - eta) * (1.0f + eta));
}

ag_table_place ag_albedo_column_at(vfloat cosine, vfloat eta) {
    const vfloat critical = critical_cosine(eta);
    const vmask total = cosine < critical;
    const ag_table_place refracting = ag_albedo_column((cosine - critical) / (1.0f - critical));
    if (!vany(total))
        return refracting;
    const vfloat root = vsqrt(cosine);
    const ag_table_place below =
        ag_place_among(root / (root + vsqrt(critical - cosine)), AG_ALBEDO_TOTAL_STEPS);
    return (ag_table_place){vselect_uint(total, below.index, refracting.index),
                            vselect(total, below.fraction, refracting.fraction)};
}

/* The inverse of ag_albedo_column_at. */
static float cosine_of_column(int column, float eta) {
    const float critical = critical_cosine(vfloat_of(eta))[0];
    if (column < AG_ALBEDO_TOTAL_STEPS) {
        const float x = (float)column / AG_ALBEDO_TOTAL_STEPS;
        return critical * x * x / (x * x + (1.0f - x) * (1.0f - x));
    }
    const float x = (float)(column - AG_ALBEDO_TOTAL_STEPS) / AG_ALBEDO_STEPS;
    return critical + (1.0f - critical) * x * x;
}

/* The inverse of ag_albedo_slice_of, kept away from 1 and from infinity. */
static float eta_of_slice(uint32_t slice) {
    const float x = ag_clamp((float)(slice % (AG_ALBEDO_SLICES / 2)) / AG_ALBEDO_STEPS, 0.01f, 0.999f);
    const float eta = (1.0f + x * x) / (1.0f - x * x);
    return slice < AG_ALBEDO_SLICES / 2 ? eta : 1.0f / eta;
}

static vfloat scattered(ag_albedo_kind kind, const ag_lobe *lobe, const ag_lobe_query *query, vvec3 u) {
    const bool reflects_only = kind != AG_ALBEDO_GLASS;
    const vvec3 given = query->given;
    const vvec3 normal = ag_microfacet_sample(lobe, &given, reflects_only, vmask_of(true), &u);
    const vvec3 mirrored = ag_reflect(given, normal);
    const vfloat reflected =
        vkeep(mirrored.z > 0.0f, ag_unshadowed(lobe, query, mirrored, &normal, reflects_only));
    if (kind == AG_ALBEDO_MIRROR)
        return reflected;
    const vfloat eta = query->eta, cosine = vat_least(v3_dot(given, normal), 1e-9f);
    if (kind == AG_ALBEDO_GRAZING)
        return reflected * ag_fresnel_rise(cosine, eta, ag_fresnel_head_on(eta));
    const vfloat refracted_cosine = ag_refracted_cosine(cosine, eta);
    const vvec3 bent = ag_refract(given, normal, cosine, refracted_cosine, eta);
    return vlerp(vkeep(bent.z < 0.0f, ag_unshadowed(lobe, query, bent, &normal, false)), reflected,
                 ag_fresnel_dielectric(cosine, refracted_cosine, eta));
}

/* Over a golden lattice on half of the visible normals; the other half is their mirror image. The lattice is
 * squeezed towards the steep normals, which are few but lose most. */
static float integrate(ag_albedo_kind kind, float alpha, float cosine, float eta) {
    ag_lobe lobe = {.roughness = {vfloat_of(alpha), vfloat_of(alpha)}};
    ag_lobe_set_flags(&lobe, vuint_of(AG_PRINCIPLED_MICROFACETS));
    const ag_lobe_query query = {.given = v3_of((ag_vec3){sqrtf(1.0f - cosine * cosine), 0.0f, cosine}),
                                 .eta = vfloat_of(eta)};
    const int32_t points = POINTS[kind] * (eta < 1.0f ? 4 : 1); /* The onset of total reflection is abrupt. */
    float sum = 0.0f;
    for (int32_t first = 0; first < points; first += AG_LANES) {
        const vfloat point = vto_float(vlane_index() + first) + 0.5f;
        const vfloat x = point / (float)points, turns = point * GOLDEN_TURN;
        const vvec3 u = {1.0f - x * x, 0.5f * (turns - vfloor(turns)), vfloat_of(0.0f)};
        const vfloat terms = 2.0f * x * scattered(kind, &lobe, &query, u);
        for (int lane = 0; lane < AG_LANES; lane++)
            sum += terms[lane];
    }
    return sum / (float)points;
}

static void fill_row(ag_albedo_slice *slice, ag_albedo_kind kind, uint32_t row, float eta) {
    if (slice->has_row[row])
        return;
    slice->has_row[row] = true;
    const float roughness = (float)row / AG_ALBEDO_STEPS, alpha = ag_max(roughness * roughness, LEAST_ALPHA);
    float last_value = 0.0f, last_cosine = 0.0f;
    for (int column = eta < 1.0f ? 0 : AG_ALBEDO_TOTAL_STEPS; column < AG_ALBEDO_COLUMNS; column++) {
        const float cosine = ag_clamp(cosine_of_column(column, eta), LEAST_COSINE, 1.0f);
        const float value = slice->values[row][column][0] = integrate(kind, alpha, cosine, eta);
        if (row > 0)
            slice->values[row - 1][column][1] = value;
        slice->means[row] += 0.5f * (value + last_value) * (cosine * cosine - last_cosine * last_cosine);
        last_value = value;
        last_cosine = cosine;
    }
}

/* A lookup that rounding puts just outside the intervals gives next to no weight to what is not filled. */
void ag_fill_albedos(ag_albedo_tables *tables, ag_albedo_kind kind, ag_interval roughness, ag_interval eta) {
    const uint32_t first_row = ag_albedo_row(vfloat_of(roughness.low)).index[0],
                   last_row = ag_albedo_row(vfloat_of(roughness.high)).index[0] + 1;
    const uint32_t ends[] = {ag_albedo_slice_of(vfloat_of(eta.low)).index[0],
                             ag_albedo_slice_of(vfloat_of(eta.high)).index[0]};
    const bool rises = ends[0] <= ends[1], is_mirror = kind == AG_ALBEDO_MIRROR;
    ag_albedo_slice *slices = kind == AG_ALBEDO_GLASS ? tables->glass : tables->grazing;
    for (uint32_t i = ends[!rises]; i <= ends[rises] + 1; i++) {
        ag_albedo_slice *slice = is_mirror ? &tables->mirror : &slices[i];
        const float slice_eta = is_mirror ? 1.0f : eta_of_slice(i);
        fill_row(slice, kind, 0, slice_eta);
        for (uint32_t row = first_row; row <= last_row; row++)
            fill_row(slice, kind, row, slice_eta);
    }
}
