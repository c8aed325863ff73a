#include "bsdf/core/shading_frame.h"

#include "base/simd/lane_math.h"
#include "scene/paint.h"

static const float MIN_MAPPED_COSINE = 0.05f; /* Between a mapped normal and the true one. */

void ag_align_with_tangent(vframe *axes, const ag_surface *surface, vmask wanted) {
    const vvec3 scaled = v3_scale(surface->tangent, 1.0f / v3_max(v3_abs(surface->tangent)));
    const vvec3 flat = v3_add_scaled(scaled, axes->z, -v3_dot(scaled, axes->z));
    const vmask aligned = wanted & (v3_dot(flat, flat) > 1e-6f);
    const vvec3 x = v3_normalize(flat);
    axes->x = v3_select(aligned, x, axes->x);
    axes->y = v3_select(aligned, v3_mul_sign(v3_cross(axes->z, x), surface->bitangent_sign), axes->y);
}

static vrgb look_up_normals(const ag_materials *materials, const ag_surface *surface, vmask mapped) {
    vrgb texels = v3_zero();
    while (vany(mapped)) {
        const uint32_t material = surface->material[vfirst(mapped)];
        const vmask same = mapped & (surface->material == material);
        texels =
            v3_select(same, ag_texture_at(materials->sources[material].normal_map, surface, same), texels);
        mapped &= ~same;
    }
    return texels;
}

AG_INLINE vframe tangent_basis(const ag_surface *surface, vmask mapped) {
    vframe basis = vframe_around(surface->shading_normal);
    ag_align_with_tangent(&basis, surface, mapped);
    return basis;
}

AG_INLINE vvec3 normal_of_texels(const ag_surface *surface, vframe basis, vrgb texels, vmask mapped) {
    const vvec3 decoded = vframe_to_world(&basis, v3_sub(v3_add(texels, texels), v3_one()));
    const vfloat length = v3_length(decoded);
    const vvec3 normal =
        v3_select((length > 1e-6f) & vis_finite(length), v3_scale(decoded, 1.0f / length), basis.z);
    const vfloat shortfall = vat_least(MIN_MAPPED_COSINE - v3_dot(normal, surface->normal), 0.0f);
    return v3_select(mapped, v3_normalize(v3_add_scaled(normal, surface->normal, shortfall)), basis.z);
}

vvec3 ag_mapped_normal(const ag_materials *materials, const ag_surface *surface, vmask mapped) {
    const vframe basis = tangent_basis(surface, mapped);
    return normal_of_texels(surface, basis, look_up_normals(materials, surface, mapped), mapped);
}

vvec3 ag_normal_of_texels(const ag_surface *surface, const vrgb *texels, vmask mapped) {
    return normal_of_texels(surface, tangent_basis(surface, mapped), *texels, mapped);
}

void ag_measure_tilt(ag_shading_frame *frame, vmask mapped) {
    const vfloat cosine = v3_dot(frame->axes.z, frame->true_normal);
    const vvec3 downhill = v3_sub(v3_scale(frame->true_normal, cosine), frame->axes.z);
    const vfloat sine = v3_length(downhill);
    const vmask tilted = mapped & (sine > 1e-4f);
    frame->tilt = vkeep(tilted, vatan2(sine, cosine));
    frame->downhill = v3_keep(tilted, v3_scale(downhill, 1.0f / sine));
}

/* The lift turns about the axis that both normals are perpendicular to. With elevations measured from
 * `downhill`, the mirror image of a direction clears the true surface above twice the tilt. So elevations in
 * [0, end] are squeezed linearly into [2 tilt, end], and the others stay. */
typedef struct squeeze {
    vfloat elevation, end, slope;
} squeeze;

static squeeze squeeze_at(const ag_shading_frame *frame, vvec3 direction) {
    const vfloat up = v3_dot(direction, frame->true_normal), along = v3_dot(direction, frame->downhill);
    const vfloat slope = vat_most((0.5f * AG_PI - frame->tilt) / (0.5f * AG_PI + frame->tilt), 1.0f / 3.0f);
    return (squeeze){vatan2(vabs(up), vmul_sign(along, up)), 2.0f * frame->tilt / (1.0f - slope), slope};
}

/* Moves the squeezed lanes to `elevation`. */
static ag_moved_viewer move_to(const ag_shading_frame *frame, const squeeze *from, vfloat elevation,
                               vvec3 direction) {
    const vmask moves = from->elevation < from->end;
    const vfloat up = v3_dot(direction, frame->true_normal), along = v3_dot(direction, frame->downhill);
    const vvec2 turn = vcos_sin(vkeep(moves, elevation - from->elevation));
    vvec3 moved = v3_add_scaled(direction, frame->downhill, along * (turn.x - 1.0f) - up * turn.y);
    moved = v3_add_scaled(moved, frame->true_normal, up * (turn.x - 1.0f) + along * turn.y);
    return (ag_moved_viewer){v3_select(moves, moved, direction),
                             vselect(moves, from->slope, vfloat_of(1.0f))};
}

ag_moved_viewer ag_lift_viewer(const ag_shading_frame *frame, vvec3 direction) {
    const squeeze from = squeeze_at(frame, direction);
    return move_to(frame, &from, 2.0f * frame->tilt + from.elevation * from.slope, direction);
}

/* A direction that no viewer is lifted to becomes the zero vector, which is on neither side. */
ag_moved_viewer ag_lower_viewer(const ag_shading_frame *frame, vvec3 direction) {
    const squeeze from = squeeze_at(frame, direction);
    const vfloat elevation = (from.elevation - 2.0f * frame->tilt) / from.slope;
    const ag_moved_viewer moved = move_to(frame, &from, elevation, direction);
    return (ag_moved_viewer){v3_keep(~(elevation < 0.0f), moved.direction), moved.jacobian};
}
