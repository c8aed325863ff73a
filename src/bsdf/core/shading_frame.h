/* The frame in which lobes work, and the way directions enter and leave it. Private to src/bsdf.
 *
 * A direction counts only if the true and the shading normal put it on the same side. Under a normal map that
 * alone would turn grazing views black, so there the viewer's direction is first lifted: turned towards the
 * mapped normal until its mirror image clears the true surface. The lift is one to one and its Jacobian is
 * known, so paths that start at a light can undo it. */
#ifndef AG_BSDF_CORE_SHADING_FRAME_H
#define AG_BSDF_CORE_SHADING_FRAME_H

#include "bsdf/core/lobe.h"
#include "scene/surface.h"

/* Directions nearer to a horizon scatter nothing, so that quotients stay finite. */
#define AG_MIN_COSINE 1e-6f

typedef struct ag_shading_frame {
    vframe axes; /* z is the shading normal on the side of `given`; x and y are the same for both sides. */
    vvec3 true_normal; /* On the side of `given`. */
    bool any_tilt;     /* The rest is set only if this is true. */
    vfloat tilt;       /* Radians between the two normals under a normal map; 0 in other lanes. */
    vvec3 downhill;    /* The direction in the true surface that the shading normal leans away from. */
} ag_shading_frame;

typedef struct ag_frame_direction {
    vvec3 local;
    vfloat true_cosine; /* Not negative. */
    vfloat jacobian;    /* Solid angle in the frame per solid angle in the world. */
    vmask valid;
} ag_frame_direction;

/* The shading normal, after the normal map in the `mapped` lanes. */
vvec3 ag_mapped_normal(const ag_materials *materials, const ag_surface *surface, vmask mapped);
/* The same, from the texels of any normal map. */
vvec3 ag_normal_of_texels(const ag_surface *surface, const vrgb *texels, vmask mapped);
/* Turns x towards the surface's tangent, in the lanes that want it and have one. */
void ag_align_with_tangent(vframe *axes, const ag_surface *surface, vmask wanted);
void ag_measure_tilt(ag_shading_frame *frame, vmask mapped);

typedef struct ag_moved_viewer {
    vvec3 direction;
    vfloat jacobian;
} ag_moved_viewer;

/* Both need frame->any_tilt. */
ag_moved_viewer ag_lift_viewer(const ag_shading_frame *frame, vvec3 direction);
ag_moved_viewer ag_lower_viewer(const ag_shading_frame *frame, vvec3 direction);

/* Faces the side whose sign is that of `side`. `first` is the materials' first lobe. Returns the shading
 * normal on the front. */
AG_INLINE vvec3 ag_shading_frame_at(ag_shading_frame *frame, const ag_materials *materials,
                                    const ag_surface *surface, const ag_lobe *first, vfloat side) {
    vvec3 normal = surface->shading_normal;
    frame->any_tilt = (first->any_flags & AG_LOBE_NORMAL_MAP) != 0;
    if (frame->any_tilt)
        normal = ag_mapped_normal(materials, surface, ag_lobe_has(first, AG_LOBE_NORMAL_MAP));
    frame->axes = vframe_around(normal);
    if (first->any_flags & AG_LOBE_USES_TANGENT)
        ag_align_with_tangent(&frame->axes, surface, ag_lobe_has(first, AG_LOBE_USES_TANGENT));
    frame->axes.z = v3_mul_sign(normal, side);
    frame->true_normal = v3_mul_sign(surface->normal, side);
    if (frame->any_tilt)
        ag_measure_tilt(frame, ag_lobe_has(first, AG_LOBE_NORMAL_MAP));
    return normal;
}

AG_INLINE void ag_check_sides(const ag_shading_frame *frame, vvec3 world, ag_frame_direction *direction) {
    const vfloat true_cosine = v3_dot(world, frame->true_normal);
    direction->true_cosine = vabs(true_cosine);
    direction->valid =
        vmin(vmul_sign(direction->local.z, true_cosine), direction->true_cosine) > AG_MIN_COSINE;
}

AG_INLINE void ag_enter_frame(const ag_shading_frame *frame, const vvec3 *world, bool is_viewer,
                              ag_frame_direction *out) {
    ag_moved_viewer lifted = {*world, vfloat_of(1.0f)};
    if (is_viewer && frame->any_tilt)
        lifted = ag_lift_viewer(frame, *world);
    out->local = vframe_to_local(&frame->axes, lifted.direction);
    out->jacobian = lifted.jacobian;
    ag_check_sides(frame, *world, out);
}

/* Returns the direction in the world. */
AG_INLINE vvec3 ag_leave_frame(const ag_shading_frame *frame, const vvec3 *local, bool is_viewer,
                               ag_frame_direction *out) {
    ag_moved_viewer world = {vframe_to_world(&frame->axes, *local), vfloat_of(1.0f)};
    if (is_viewer && frame->any_tilt)
        world = ag_lower_viewer(frame, world.direction);
    out->local = *local;
    out->jacobian = world.jacobian;
    ag_check_sides(frame, world.direction, out);
    return world.direction;
}

#endif
