#include "bsdf/principled/sheen.h"

#include "base/simd/warp.h"
#include "bsdf/principled/sheen_table.h"

/* Light from where it reflects next to nothing still reaches viewers near the horizon, so it is sampled. */
static const float LEAST_REFLECTANCE = 0.005f;

AG_INLINE vvec3 look_up_row(vuint row, ag_table_place column, vmask active) {
    const vuint entry = row * (uint32_t)(AG_SHEEN_STEPS + 1) + column.index;
    return v3_lerp(AG_GATHER_ROW(ag_sheen_table, a, entry, active).xyz,
                   AG_GATHER_ROW(ag_sheen_table, a, entry + 1u, active).xyz, column.fraction);
}

/* Fibres have no mirror image to keep clear of the surface, so they see the viewer where it truly is. One
 * that a normal map puts below their horizon grazes them. */
static ag_sheen_response respond(const ag_sheen *sheen, const ag_bearing *bearing, vmask active) {
    const vvec3 *direction = &bearing->unlifted;
    const vfloat cosine = vmul_sign(direction->z, bearing->local.z);
    const ag_table_place column = ag_place_among(vsafe_sqrt(cosine), AG_SHEEN_STEPS);
    const vvec3 lobe = v3_lerp(look_up_row(sheen->row.index, column, active),
                               look_up_row(sheen->row.index + 1u, column, active), sheen->row.fraction);
    const vfloat sine = vsqrt(vsquare(direction->x) + vsquare(direction->y));
    const vfloat albedo = v3_mean(sheen->color) * vat_least(lobe.z, LEAST_REFLECTANCE);
    return (ag_sheen_response){lobe.x,
                               lobe.y,
                               lobe.z,
                               v2_select(sine > 1e-12f, (vvec2){direction->x / sine, direction->y / sine},
                                         (vvec2){vfloat_of(1.0f), vfloat_of(0.0f)}),
                               vkeep(active, ag_cover_pmf(albedo, sheen->below)),
                               vat_least(1.0f - vkeep(active, v3_max(sheen->color) * lobe.z), 0.0f)};
}

void ag_sheen_at(ag_sheen *sheen, const ag_lobe_group *inputs, const vrgb *color, vfloat below) {
    ag_layer *layer = &sheen->layer;
    sheen->color = *color;
    sheen->below = below;
    sheen->row = ag_place_among(ag_read_input(inputs, AG_PRINCIPLED_SHEEN_ROUGHNESS).x, AG_SHEEN_STEPS);
    sheen->at_given = respond(sheen, &layer->bearing, layer->given.valid);
    layer->flags = (vuint)(layer->lanes & (AG_LOBE_PRESENT | AG_LOBE_NON_DELTA));
    layer->pmf = sheen->at_given.pmf;
    layer->albedo = v3_keep(layer->given.valid, v3_scale(*color, sheen->at_given.reflectance));
    layer->passes = v3_all(sheen->at_given.passes);
}

/* The lobe's density over the cosine of `to`. */
AG_INLINE vfloat shape(const ag_sheen_response *from, const vvec3 *to) {
    const vfloat along = to->x * from->azimuth.x + to->y * from->azimuth.y,
                 across = to->y * from->azimuth.x - to->x * from->azimuth.y;
    const vvec3 restored = {from->a * along + from->b * to->z, from->a * across, to->z};
    return AG_INV_PI * vsquare(from->a / v3_dot(restored, restored));
}

static void eval(const ag_layer *layer, const ag_bearing *bearing, vmask active, ag_layer_value *out) {
    const ag_sheen *sheen = (const ag_sheen *)layer;
    const vvec3 *given = &layer->query.given, *next = &bearing->local;
    const ag_sheen_response at_next =
        ag_looks_from_next(&layer->query) ? respond(sheen, bearing, active) : sheen->at_given;
    const bool from_camera = layer->query.transport == AG_TRANSPORT_RADIANCE;
    const ag_sheen_response *viewer = from_camera ? &sheen->at_given : &at_next;
    active &= layer->given.valid & (next->z > 0.0f);
    const vfloat forward = shape(&sheen->at_given, next), backward = shape(&at_next, given);
    const vrgb f = v3_scale(sheen->color, viewer->reflectance * (from_camera ? forward : backward) *
                                              ag_bump_shadowing(layer, next));
    *out = (ag_layer_value){
        {v3_keep(active, f), vkeep(active, forward * next->z), vkeep(active, backward * given->z)},
        v3_all(viewer->passes),
        at_next.pmf};
}

static void sample(const ag_layer *layer, const vvec3 *u, vmask active, ag_layer_sample *out) {
    const ag_sheen_response *lobe = &((const ag_sheen *)layer)->at_given;
    const vvec3 plain = ag_warp_to_cosine_hemisphere((vvec2){u->x, u->y});
    const vfloat along = plain.x - lobe->b * plain.z;
    const vvec3 next = {along * lobe->azimuth.x - plain.y * lobe->azimuth.y,
                        along * lobe->azimuth.y + plain.y * lobe->azimuth.x, lobe->a * plain.z};
    *out = (ag_layer_sample){.lobe = {v3_normalize(next), active, vmask_of(false), v3_zero()}};
}

const ag_layer_class ag_sheen_class = {.eval = eval, .sample = sample};
