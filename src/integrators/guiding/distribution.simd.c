#include "integrators/guiding/distribution.h"

#include "base/simd/gather.h"
#include "base/simd/lane_math.h"
#include "base/simd/lane_record.h"

AG_INLINE vuint find_leaf(const ag_guiding_field *field, vvec3 position, vuint node, vmask active) {
    for (;;) {
        const vrow row = AG_GATHER_ROW(field->nodes, split, node, active);
        const vuint axis = (vuint)row.xyz.y, index = (vuint)row.xyz.z;
        const vmask inner = active & (axis != (uint32_t)AG_NO_AXIS);
        if (!vany(inner))
            return index & (vuint)active;
        const vfloat along = vselect(axis == 0u, position.x, vselect(axis == 1u, position.y, position.z));
        node = vselect_uint(inner, index - (vuint)(along >= row.xyz.x), node);
    }
}

void ag_guiding_distribution_at(const ag_guiding_field *field, const vvec3 *position, vuint root,
                                vmask active, ag_guiding_distribution *out) {
    const vuint leaf = find_leaf(field, *position, root, active);
    const vrow about = AG_GATHER_ROW(field->leaves, worth, leaf, active);
    out->leaf = leaf;
    out->connecting = vkeep(active, about.xyz.x);
    out->scattering = vkeep(active, about.xyz.y);
    out->splitting = vkeep(active, about.xyz.z);
    out->share = vkeep(active, about.w);
    active = out->share > 0.0f;
    if (!vany(active))
        return;
    const vrow place = AG_GATHER_ROW(field->leaves, centre, leaf, active);
    const vvec3 offset = v3_scale(v3_sub(*position, place.xyz), place.w);
    for (int i = 0; i < AG_GUIDING_LOBES; i++) {
        const vrow axis = AG_GATHER_ROW(field->leaves, lobes[i].axis, leaf, active);
        const vrow s = AG_GATHER_ROW(field->leaves, lobes[i].slope_s, leaf, active);
        const vrow t = AG_GATHER_ROW(field->leaves, lobes[i].slope_t, leaf, active);
        const vrow shape = AG_GATHER_ROW(field->leaves, lobes[i].ss, leaf, active);
        out->lobes[i] = (ag_placed_lobe){vframe_around(axis.xyz),
                                         ag_lobe_mean(s.xyz, s.w, t.xyz, t.w, offset),
                                         shape.xyz.x,
                                         shape.xyz.y,
                                         shape.xyz.z,
                                         axis.w};
    }
}

vfloat ag_guiding_pdf(const ag_guiding_distribution *distribution, const vvec3 *direction) {
    vfloat sum = {0}, closeness;
    for (int i = 0; i < AG_GUIDING_LOBES; i++)
        sum += ag_lobe_density(&distribution->lobes[i], *direction, &closeness);
    return sum;
}

/* The radius has the distribution function 1 - (1 + |z|^2)^-4. */
vvec3 ag_guiding_direction(const ag_guiding_distribution *distribution, vvec2 u) {
    ag_placed_lobe lobe = distribution->lobes[0];
    vfloat start = {0}, end = lobe.weight;
    for (int i = 1; i < AG_GUIDING_LOBES; i++) {
        const ag_placed_lobe *next = &distribution->lobes[i];
        const vmask reached = (u.x >= end) & (next->weight > 0.0f);
        AG_MERGE_LANES(&lobe, next, reached);
        start = vselect(reached, end, start);
        end += next->weight;
    }
    const vfloat beyond = 1.0f - vclamp((u.x - start) / lobe.weight, 0.0f, AG_BELOW_ONE);
    const vfloat radius = vsafe_sqrt(1.0f / vsqrt(vsqrt(beyond)) - 1.0f);
    const vvec2 turn = vcos_sin_turns(u.y);
    const vfloat s = radius * turn.x / lobe.ss, t = (radius * turn.y - lobe.ts * s) / lobe.tt;
    return ag_from_stereographic(&lobe.frame, (vvec2){lobe.mean.x + s, lobe.mean.y + t});
}
