/* How much light GGX scatters in one bounce, by roughness, angle and index of refraction. A scene's tables
 * are integrated when it is loaded, and only where its materials will look. Private to src/bsdf. */
#ifndef AG_BSDF_PRINCIPLED_ALBEDO_H
#define AG_BSDF_PRINCIPLED_ALBEDO_H

#include "bsdf/core/lobe.h"
#include "bsdf/microfacet/table_place.h"

/* What all the principled material's microfacets are. */
enum { AG_PRINCIPLED_MICROFACETS = AG_LOBE_NON_DELTA | AG_LOBE_CORRELATED_GGX };

enum {
    AG_ALBEDO_STEPS = 32,       /* Of the roughness, the index, and the angles that can refract. */
    AG_ALBEDO_TOTAL_STEPS = 16, /* Of the angles at which reflection is total. */
    AG_ALBEDO_ROWS = AG_ALBEDO_STEPS + 1,
    AG_ALBEDO_COLUMNS = AG_ALBEDO_TOTAL_STEPS + AG_ALBEDO_STEPS + 1,
    AG_ALBEDO_SLICES = 2 * (AG_ALBEDO_STEPS + 1) /* For indices from 1 up, then from 1 down. */
};

typedef struct ag_albedo_slice { /* For one index: a row for each roughness, and a column for each angle. */
    /* Each value is followed by that of the next row, so that one gather reads the corners of a cell. */
    float values[AG_ALBEDO_ROWS][AG_ALBEDO_COLUMNS][2];
    float means[AG_ALBEDO_ROWS + 2]; /* Weighted by the cosine. A gather reads past the last. */
    bool has_row[AG_ALBEDO_ROWS];
} ag_albedo_slice;

typedef enum ag_albedo_kind {
    AG_ALBEDO_MIRROR,  /* Reflection with no Fresnel term. It has one slice. */
    AG_ALBEDO_GRAZING, /* Reflection weighted by ag_fresnel_rise. */
    AG_ALBEDO_GLASS    /* Reflection and refraction. */
} ag_albedo_kind;

typedef struct ag_albedo_tables {
    ag_albedo_slice mirror, grazing[AG_ALBEDO_SLICES], glass[AG_ALBEDO_SLICES];
} ag_albedo_tables;

typedef struct ag_interval {
    float low, high;
} ag_interval;

/* Makes lookups valid for these roughnesses and 0, at these indices. */
void ag_fill_albedos(ag_albedo_tables *tables, ag_albedo_kind kind, ag_interval roughness, ag_interval eta);

AG_INLINE ag_table_place ag_albedo_row(vfloat roughness) {
    return ag_place_among(roughness, AG_ALBEDO_STEPS);
}

/* Slices are even in the fourth root of the reflectance head on. */
AG_INLINE ag_table_place ag_albedo_slice_of(vfloat eta) {
    ag_table_place slice = ag_place_among(vsqrt(vabs(eta - 1.0f) / (eta + 1.0f)), AG_ALBEDO_STEPS);
    slice.index += (vuint)(eta < 1.0f) & (uint32_t)(AG_ALBEDO_SLICES / 2);
    return slice;
}

/* For an index of at least 1. Columns crowd towards the horizon, where albedos change fastest. */
AG_INLINE ag_table_place ag_albedo_column(vfloat cosine) {
    ag_table_place column = ag_place_among(vsqrt(cosine), AG_ALBEDO_STEPS);
    column.index += (uint32_t)AG_ALBEDO_TOTAL_STEPS;
    return column;
}

/* For any index. Below 1 they also crowd from both sides towards the critical angle, which has the same
 * column in every slice. */
ag_table_place ag_albedo_column_at(vfloat cosine, vfloat eta);

AG_INLINE vfloat ag_albedo_in_slice(const ag_albedo_slice *slices, vuint slice, ag_table_place row,
                                    ag_table_place column, vmask active) {
    const vuint word = slice * (uint32_t)(sizeof *slices / sizeof(float)) +
                       2u * (row.index * (uint32_t)AG_ALBEDO_COLUMNS + column.index);
    const vrow cell = vgather_row(slices->values, sizeof(float), word, active);
    return vlerp(vlerp(cell.xyz.x, cell.xyz.y, row.fraction), vlerp(cell.xyz.z, cell.w, row.fraction),
                 column.fraction);
}

AG_INLINE vfloat ag_mean_albedo_in_slice(const ag_albedo_slice *slices, vuint slice, ag_table_place row,
                                         vmask active) {
    const vuint word = slice * (uint32_t)(sizeof *slices / sizeof(float)) + row.index;
    const vrow means = vgather_row(slices->means, sizeof(float), word, active);
    return vlerp(means.xyz.x, means.xyz.y, row.fraction);
}

AG_INLINE vfloat ag_albedo(const ag_albedo_slice *slices, ag_table_place slice, ag_table_place row,
                           ag_table_place column, vmask active) {
    return vlerp(ag_albedo_in_slice(slices, slice.index, row, column, active),
                 ag_albedo_in_slice(slices, slice.index + 1u, row, column, active), slice.fraction);
}

AG_INLINE vfloat ag_mean_albedo(const ag_albedo_slice *slices, ag_table_place slice, ag_table_place row,
                                vmask active) {
    return vlerp(ag_mean_albedo_in_slice(slices, slice.index, row, active),
                 ag_mean_albedo_in_slice(slices, slice.index + 1u, row, active), slice.fraction);
}

/* Light that one bounce loses comes back in later ones, each of which keeps `fresnel` of it. This is the
 * share that comes back, relative to a first bounce: Kulla and Conty 2017, "Revisiting Physically Based
 * Shading at Imageworks". */
AG_INLINE vrgb ag_later_bounces(vrgb fresnel, vfloat mean_albedo) {
    const vrgb kept = v3_scale(fresnel, mean_albedo), left = v3_add(v3_sub(v3_one(), fresnel), kept);
    return (vrgb){kept.x / left.x, kept.y / left.y, kept.z / left.z};
}

/* What multiplies single scattering of this albedo to make up for those bounces: Turquin 2019, "Practical
 * multiple scattering compensation for microfacet models". */
AG_INLINE vrgb ag_multiple_scattering(vrgb later_bounces, vfloat albedo) {
    return v3_add_scaled(v3_one(), later_bounces, 1.0f / albedo - 1.0f);
}

#endif
