/* Every index here is in range in every lane, whatever the lane holds, so no mask is needed. */
#include "bsdf/tabulated/density.h"

#include "base/simd/gather.h"
#include "base/simd/warp.h"

typedef struct cell {
    vuint index;
    vfloat fraction;
} cell;

/* Cuts [0, 1] into `count` cells. */
AG_INLINE cell cell_at(vfloat position, uint32_t count) {
    const vfloat scaled = vclamp(position, 0.0f, 1.0f) * (float)count;
    const vint index = vmin_int(vtruncate(scaled), vint_of((int32_t)count - 1));
    return (cell){(vuint)index, scaled - vto_float(index)};
}

typedef struct slice_position {
    vuint index;
    vfloat polar_fraction, azimuth_fraction;
} slice_position;

AG_INLINE slice_position slice_of(const ag_table_density *density, const vvec3 *given) {
    const vfloat sine = v3_radius(*given);
    const cell polar = cell_at(sine / (sine + given->z), density->polar_slices);
    const cell azimuth =
        density->azimuth_slices > 1 ? cell_at(ag_azimuth_turns(*given), density->azimuth_slices) : (cell){0};
    return (slice_position){azimuth.index * density->polar_slices + polar.index, polar.fraction,
                            azimuth.fraction};
}

vrgb ag_table_density_albedo(const ag_table_density *density, const vvec3 *given) {
    return AG_GATHER_ROW(density->slices, albedo, slice_of(density, given).index, vmask_of(true)).xyz;
}

AG_INLINE vvec2 shift_along_edge(const ag_table_density *density, const slice_position *at, int edge) {
    const vrow ends = AG_GATHER_ROW(density->slices, shifts[edge], at->index, vmask_of(true));
    return (vvec2){vlerp(ends.xyz.x, ends.xyz.z, at->polar_fraction),
                   vlerp(ends.xyz.y, ends.w, at->polar_fraction)};
}

AG_INLINE vvec2 shift_at(const ag_table_density *density, const slice_position *at) {
    const vvec2 near = shift_along_edge(density, at, 0);
    if (density->azimuth_slices == 1)
        return near;
    const vvec2 far = shift_along_edge(density, at, 1);
    return (vvec2){vlerp(near.x, far.x, at->azimuth_fraction), vlerp(near.y, far.y, at->azimuth_fraction)};
}

void ag_table_view_from(ag_table_view *view, const ag_table_density *density, const vvec3 *given) {
    const slice_position at = slice_of(density, given);
    const vvec2 shift = density->has_shifts ? shift_at(density, &at) : (vvec2){0};
    *view = (ag_table_view){density, at.index, ag_table_density_chart(density, *given, shift),
                            AG_GATHER_ROW(density->slices, albedo, at.index, vmask_of(true)).w};
}

typedef struct node_pair { /* Two neighbours on a ring. */
    vfloat density, cumulative, next_density, next_cumulative;
} node_pair;

/* Between the ring that starts at node `first` and the one outside it. */
AG_INLINE node_pair pair_at(const ag_table_density *density, vuint first, vuint spoke, vfloat outwards) {
    const vuint index = first + spoke;
    const vrow inner = AG_GATHER_ROW(density->nodes, density, index, vmask_of(true));
    const vrow outer = AG_GATHER_ROW(density->nodes + density->spokes + 1, density, index, vmask_of(true));
    const vvec3 mixed = v3_lerp(inner.xyz, outer.xyz, outwards);
    return (node_pair){mixed.x, mixed.y, mixed.z, vlerp(inner.w, outer.w, outwards)};
}

AG_INLINE vuint first_node(const ag_table_view *view, vuint ring) {
    return (view->slice * (view->density->rings + 1) + ring) * (view->density->spokes + 1);
}

vfloat ag_table_view_pdf_w(const ag_table_view *view, const vvec3 *next) {
    const ag_table_density *density = view->density;
    const ag_chart_point point = ag_chart_from_direction(&view->chart, *next);
    const cell ring = cell_at(point.square.x, density->rings),
               spoke = cell_at(point.square.y, density->spokes);
    const node_pair pair = pair_at(density, first_node(view, ring.index), spoke.index, ring.fraction);
    const vfloat charted_w = vlerp(pair.density, pair.next_density, spoke.fraction) / point.solid_angle;
    return (1.0f - view->cosine_share) * vat_least(charted_w, 0.0f) +
           view->cosine_share * next->z * AG_INV_PI;
}

/* Samples from [0, 1] with a density that runs linearly from `start` to `end`. The part of `u` between `low`
 * and `high` is the random number. */
AG_INLINE vfloat sample_ramp(vfloat u, vfloat low, vfloat high, vfloat start, vfloat end) {
    const vfloat rest = vclamp((u - low) / (high - low), 0.0f, 1.0f);
    const vfloat a = start / (start + end), b = 1.0f - a;
    return vclamp(rest / (a + vsafe_sqrt(vlerp(a * a, b * b, rest))), 0.0f, 1.0f);
}

/* Also gives the density of x there. */
AG_INLINE cell sample_ring(const ag_table_view *view, vfloat u, vfloat *marginal) {
    const ag_table_density *density = view->density;
    const vmask all = vmask_of(true);
    const vuint first = view->slice * (density->rings + 1);
    vuint ring = {0};
    for (uint32_t candidates = density->rings; candidates > 1; candidates -= candidates / 2) {
        const vuint middle = ring + candidates / 2;
        const vfloat below = AG_GATHER_ROW(density->marginals, density, first + middle, all).xyz.y;
        ring = vselect_uint(below <= u, middle, ring);
    }
    const vrow ends = AG_GATHER_ROW(density->marginals, density, first + ring, all);
    const vfloat fraction = sample_ramp(u, ends.xyz.y, ends.w, ends.xyz.x, ends.xyz.z);
    *marginal = vlerp(ends.xyz.x, ends.xyz.z, fraction);
    return (cell){ring, fraction};
}

/* Finds where the integral along the ring reaches `target`. */
AG_INLINE cell sample_spoke(const ag_table_view *view, cell ring, vfloat target) {
    const ag_table_density *density = view->density;
    const vuint first = first_node(view, ring.index);
    vuint spoke = {0};
    for (uint32_t candidates = density->spokes; candidates > 1; candidates -= candidates / 2) {
        const vuint middle = spoke + candidates / 2;
        spoke =
            vselect_uint(pair_at(density, first, middle, ring.fraction).cumulative <= target, middle, spoke);
    }
    const node_pair pair = pair_at(density, first, spoke, ring.fraction);
    return (cell){
        spoke, sample_ramp(target, pair.cumulative, pair.next_cumulative, pair.density, pair.next_density)};
}

AG_INLINE vfloat position_of(cell at, uint32_t count) {
    return (vto_float((vint)at.index) + at.fraction) / (float)count;
}

vvec3 ag_table_view_sample(const ag_table_view *view, vvec2 u) {
    /* The cosine lobe takes the upper end of u.x, next to the chart's outermost ring. */
    const vfloat charted_share = 1.0f - view->cosine_share;
    const vmask charted = u.x < charted_share;
    vvec3 next = v3_zero();
    if (vany(charted)) {
        vfloat marginal;
        const cell ring = sample_ring(view, vat_most(u.x / charted_share, AG_BELOW_ONE), &marginal);
        const cell spoke = sample_spoke(view, ring, u.y * marginal);
        const vvec2 square = {position_of(ring, view->density->rings),
                              position_of(spoke, view->density->spokes)};
        next = ag_chart_from_square(&view->chart, square).direction;
    }
    if (vany(~charted)) {
        const vvec2 rest = {vclamp((u.x - charted_share) / view->cosine_share, 0.0f, AG_BELOW_ONE), u.y};
        next = v3_select(charted, next, ag_warp_to_cosine_hemisphere(rest));
    }
    return next;
}
