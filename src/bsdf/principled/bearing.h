/* A direction in a layer's frame, and where it was before a normal map lifted it (bsdf/core/shading_frame.h).
 * Private to src/bsdf.
 *
 * The lift only steers reflections clear of the true surface. Fresnel's term is taken between the true
 * directions, as if the normal had turned instead, so that a grazing view keeps its gleam. */
#ifndef AG_BSDF_PRINCIPLED_BEARING_H
#define AG_BSDF_PRINCIPLED_BEARING_H

#include "bsdf/core/shading_frame.h"

typedef struct ag_bearing {
    vvec3 local, unlifted;
    vmask lifted;
} ag_bearing;

/* `entered` is `world` in the frame. */
AG_INLINE ag_bearing ag_bearing_of(const ag_shading_frame *frame, const vvec3 *world,
                                   const ag_frame_direction *entered) {
    ag_bearing bearing = {entered->local, entered->local, entered->jacobian < 1.0f};
    if (frame->any_tilt)
        bearing.unlifted = v3_select(bearing.lifted, vframe_to_local(&frame->axes, *world), bearing.local);
    return bearing;
}

/* The cosine for Fresnel's term between two directions, whose local ones have `cosine` with their half
 * vector. */
AG_INLINE vfloat ag_fresnel_cosine(const ag_bearing *a, const ag_bearing *b, vfloat cosine) {
    const vmask lifted = a->lifted | b->lifted;
    return vany(lifted) ? vselect(lifted, 0.5f * v3_length(v3_add(a->unlifted, b->unlifted)), cosine)
                        : cosine;
}

/* The same between a direction and its mirror image. */
AG_INLINE vfloat ag_mirror_cosine(const ag_bearing *bearing) {
    const vvec3 image = {-bearing->local.x, -bearing->local.y, bearing->local.z};
    return ag_fresnel_cosine(bearing, &(ag_bearing){image, image, vmask_of(false)}, vabs(image.z));
}

#endif
