/* Patterns made of Perlin's gradient noise ("Improving Noise", 2002). Coordinates must fit an integer. */
#ifndef AG_IMAGE_TEXTURE_NOISE_H
#define AG_IMAGE_TEXTURE_NOISE_H

#include "base/simd/lane_vec.h"

#define AG_NOISE_BOUND 1.04f /* Of one octave, either way. */
#define AG_MEAN_ABSOLUTE_NOISE 0.2f
#define AG_DOT_RADIUS 0.35f

/* Each octave is 1.99 times as fine as the last, so that their lattices do not meet, and `gain` times as
 * strong. */
vfloat ag_fractal_noise(const vvec3 *point, uint32_t octaves, float gain, bool is_absolute);

/* The noise decides whether the unit cell around each whole point has a dot, and where. */
vmask ag_is_in_dot(vvec2 point);

#endif
