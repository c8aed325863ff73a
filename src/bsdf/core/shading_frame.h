/* The frame in which lobes work, and the way directions enter and leave it. Private to src/bsdf.
 *
 * A direction counts only if the true and the shading normal put it on the same side. Under a normal map that
 * alone would turn grazing views black, so there the viewer's direction is first lifted: turned towards the
 * mapped normal until its mirror image clears the true surface. The lift is one to one and its Jacobian is
 * known, so paths that start at a light can undo it. A material may ask for it under vertex normals too. */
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
    vfloat tilt;       /* Radians between the two normals; 0 in lanes that lift no viewer. */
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

/* Sets the tilt of a frame that has its normals: in the `mapped` lanes, and in those of the `smooth` ones
 * where a lift may move the viewer. That spares fine meshes the cost. Up to a tilt t of 20 degrees, a lift
 * ends at the elevation 3 t, where the ratio of the viewer's two cosines is sin 2t / sin 3t < 3/4. */
AG_INLINE void ag_set_tilt(ag_shading_frame *frame, const vvec3 *given, ag_transport transport, vmask mapped,
                           vmask smooth) {
    const vvec3 normal = frame->axes.z, true_normal = frame->true_normal;
    if (vany(smooth) && transport == AG_TRANSPORT_RADIANCE)
        mapped |= smooth & ((v3_dot(*given, normal) < 0.75f * v3_dot(*given, true_normal)) |
                            (v3_dot(normal, true_normal) < 0.94f));
    else if (vany(smooth))
        mapped |= smooth & (v3_max(v3_abs(v3_sub(normal, true_normal))) > 1e-5f);
    frame->any_tilt = vany(mapped);
    if (frame->any_tilt)
        ag_measure_tilt(frame, mapped);
}

/* Faces the side of `given`, whose sign is that of `side`. `first` is the materials' first lobe. Returns the
 * shading normal on the front. */
AG_INLINE vvec3 ag_shading_frame_at(ag_shading_frame *frame, const ag_materials *materials,
                                    const ag_surface *surface, const ag_lobe *first, const vvec3 *given,
                                    vfloat side, ag_transport transport) {
    vvec3 normal = surface->shading_normal;
    if (first->any_flags & AG_LOBE_NORMAL_MAP)
        normal = ag_mapped_normal(materials, surface, ag_lobe_has(first, AG_LOBE_NORMAL_MAP));
    frame->axes = vframe_around(normal);
    if (first->any_flags & AG_LOBE_USES_TANGENT)
        ag_align_with_tangent(&frame->axes, surface, ag_lobe_has(first, AG_LOBE_USES_TANGENT));
    frame->axes.z = v3_mul_sign(normal, side);
    frame->true_normal = v3_mul_sign(surface->normal, side);
    frame->any_tilt = false;
    if (first->any_flags & (AG_LOBE_NORMAL_MAP | AG_LOBE_LIFTS_VIEWER))
        ag_set_tilt(frame, given, transport, ag_lobe_has(first, AG_LOBE_NORMAL_MAP),
                    ag_lobe_has(first, AG_LOBE_LIFTS_VIEWER));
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
