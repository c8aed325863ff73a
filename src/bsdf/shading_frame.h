/* The frame in which lobes work, and the way directions enter and leave it. Private to src/bsdf.
 *
 * A direction counts only if the true and the shading normal put it on the same side. Under a normal map that
 * alone would turn grazing views black, so there the viewer's direction is first lifted: turned towards the
 * mapped normal until its mirror image clears the true surface. The lift is one to one and its Jacobian is
 * known, so paths that start at a light can undo it. */
#ifndef AG_BSDF_SHADING_FRAME_H
#define AG_BSDF_SHADING_FRAME_H

#include "bsdf/records.h"
#include "scene/surface.h"

#define AG_MIN_COSINE                                                                                        \
    1e-6f /* Directions nearer to a horizon scatter nothing, so that quotients stay finite. */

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
    vfloat stretch;     /* Solid angle in the frame per solid angle in the world. */
    vmask valid;
} ag_frame_direction;

/* Sets the axes and the true normal for the front side; `flags` are the materials'. */
void ag_shading_frame_at(ag_shading_frame *frame, const ag_materials *materials, const ag_surface *surface,
                         vuint flags);

/* Both need frame->any_tilt, change *direction in place and return the stretch. */
vfloat ag_lift_viewer(const ag_shading_frame *frame, vvec3 *direction);
vfloat ag_lower_viewer(const ag_shading_frame *frame, vvec3 *direction);

AG_INLINE void ag_shading_frame_turn(ag_shading_frame *frame, vfloat side) {
    frame->axes.z = v3_mul_sign(frame->axes.z, side);
    frame->true_normal = v3_mul_sign(frame->true_normal, side);
    if (frame->any_tilt)
        frame->downhill = v3_mul_sign(frame->downhill, side);
}

AG_INLINE void ag_check_sides(const ag_shading_frame *frame, vvec3 world, ag_frame_direction *direction) {
    const vfloat true_cosine = v3_dot(world, frame->true_normal);
    direction->true_cosine = vabs(true_cosine);
    direction->valid =
        vmin(vmul_sign(direction->local.z, true_cosine), direction->true_cosine) > AG_MIN_COSINE;
}

AG_INLINE void ag_enter_frame(const ag_shading_frame *frame, const vvec3 *world, bool is_viewer,
                              ag_frame_direction *out) {
    vvec3 lifted = *world;
    out->stretch = is_viewer && frame->any_tilt ? ag_lift_viewer(frame, &lifted) : vfloat_of(1.0f);
    out->local = vframe_to_local(&frame->axes, lifted);
    ag_check_sides(frame, *world, out);
}

/* Returns the direction in the world. */
AG_INLINE vvec3 ag_leave_frame(const ag_shading_frame *frame, const vvec3 *local, bool is_viewer,
                               ag_frame_direction *out) {
    vvec3 world = vframe_to_world(&frame->axes, *local);
    out->stretch = is_viewer && frame->any_tilt ? ag_lower_viewer(frame, &world) : vfloat_of(1.0f);
    out->local = *local;
    ag_check_sides(frame, world, out);
    return world;
}

#endif
