#include "lights/ellipsoid.h"

#include <float.h>

enum { PROBES_PER_SIDE = 4 };

static float mean_brightness(const ag_material *material) {
    ag_vec2 probes[PROBES_PER_SIDE * PROBES_PER_SIDE];
    for (int row = 0; row < PROBES_PER_SIDE; row++) {
        const float v = acosf(1.0f - 2.0f * ((float)row + 0.5f) / PROBES_PER_SIDE) * AG_INV_PI;
        for (int column = 0; column < PROBES_PER_SIDE; column++)
            probes[row * PROBES_PER_SIDE + column] = (ag_vec2){((float)column + 0.5f) / PROBES_PER_SIDE, v};
    }
    return ag_glow_brightness(material, probes, AG_COUNT_OF(probes));
}

static ag_vec3 row_of(const ag_transform *t, int row) {
    return (ag_vec3){t->m[row][0], t->m[row][1], t->m[row][2]};
}

static ag_vec3 row_lengths(const ag_transform *t) {
    return (ag_vec3){ag_length(row_of(t, 0)), ag_length(row_of(t, 1)), ag_length(row_of(t, 2))};
}

bool ag_ellipsoid_prepare(const ag_lights *lights, const ag_emitter *emitter, ag_ellipsoid *ellipsoid,
                          ag_source_bound *bound) {
    const ag_transform *to_world = &emitter->to_world;
    ag_transform inverse;
    if (!ag_transform_invert(to_world, &inverse))
        return false;
    const float volume_ratio = (float)fabs(ag_transform_determinant(to_world));
    /* From the root mean square of the stretch in area: exact for a sphere, and 16 % high at worst. */
    const float area = 4.0f * AG_PI * volume_ratio * ag_length(row_lengths(&inverse)) / sqrtf(3.0f);
    const float flux = AG_PI * area * mean_brightness(&lights->description->materials[emitter->material]);
    if (!(volume_ratio >= FLT_MIN && flux > 0.0f && flux < INFINITY))
        return false;

    const ag_vec3 centre = ag_transform_point(to_world, (ag_vec3){0}), extent = row_lengths(to_world);
    *ellipsoid = (ag_ellipsoid){.to_world = *to_world,
                                .inverse_x = row_of(&inverse, 0),
                                .volume_ratio = volume_ratio,
                                .inverse_y = row_of(&inverse, 1),
                                .error = 0x1p-22f * ag_length(centre) + 0x1p-19f * ag_length(extent),
                                .inverse_z = row_of(&inverse, 2),
                                .glow = lights->glows[emitter->material]};
    *bound = (ag_source_bound){.box = {ag_sub(centre, extent), ag_add(centre, extent)},
                               .anchor = centre,
                               .bias = 1.0f,
                               .flux = flux,
                               .reach = INFINITY};
    return true;
}
