#include "image/texture/noise.h"

#include "base/simd/gather.h"

enum { PERIOD = 256 };

static const uint32_t PERMUTATION[PERIOD] = {
#include "../../../third_party/perlin/permutation.inc"
};

AG_INLINE vuint permuted(vuint index) {
    return vgather_uint(PERMUTATION, index & (PERIOD - 1u), vmask_of(true));
}

/* The offset along one of a cube's twelve edge directions, four of which come twice. */
AG_INLINE vfloat along_gradient(vuint hash, vvec3 offset) {
    const vint choice = (vint)(hash & 15u);
    const vmask in_xy = (choice < 4) | ((choice >> 1) == 6);
    const vfloat first = vselect(in_xy | (choice < 8), offset.x, offset.y);
    const vfloat second = vselect(in_xy, offset.y, offset.z);
    return vselect((choice & 1) != 0, -first, first) + vselect((choice & 2) != 0, -second, second);
}

AG_INLINE vfloat faded(vfloat t) {
    return t * t * t * (10.0f + t * (6.0f * t - 15.0f));
}

static vfloat noise_at(const vvec3 *point) {
    const vvec3 cell = {vfloor(point->x), vfloor(point->y), vfloor(point->z)}, within = v3_sub(*point, cell);
    const vvec3 far = {faded(within.x), faded(within.y), faded(within.z)}, near = v3_sub(v3_one(), far);
    vfloat sum = vfloat_of(0.0f);
    for (uint32_t x = 0; x < 2; x++) {
        const vuint plane = permuted((vuint)vtruncate(cell.x) + x);
        for (uint32_t y = 0; y < 2; y++) {
            const vuint line = permuted(plane + (vuint)vtruncate(cell.y) + y);
            for (uint32_t z = 0; z < 2; z++)
                sum += (x ? far.x : near.x) * (y ? far.y : near.y) * (z ? far.z : near.z) *
                       along_gradient(permuted(line + (vuint)vtruncate(cell.z) + z),
                                      v3_sub(within, v3_of((ag_vec3){(float)x, (float)y, (float)z})));
        }
    }
    return sum;
}

vfloat ag_fractal_noise(const vvec3 *point, uint32_t octaves, float gain, bool is_absolute) {
    vfloat sum = vfloat_of(0.0f);
    float frequency = 1.0f, strength = 1.0f;
    for (uint32_t i = 0; i < octaves; i++) {
        const vvec3 at = v3_scale(*point, vfloat_of(frequency));
        const vfloat noise = noise_at(
            &(vvec3){vclamp(at.x, -1e9f, 1e9f), vclamp(at.y, -1e9f, 1e9f), vclamp(at.z, -1e9f, 1e9f)});
        sum += strength * (is_absolute ? vabs(noise) : noise);
        frequency *= 1.99f;
        strength *= gain;
    }
    return sum;
}

static vfloat noise_near(vvec2 cell, float x, float y) {
    return noise_at(&(vvec3){cell.x + x, cell.y + y, vfloat_of(0.5f)});
}

vmask ag_is_in_dot(vvec2 point) {
    const float play = 0.5f - AG_DOT_RADIUS;
    const vvec2 cell = {vfloor(point.x + 0.5f), vfloor(point.y + 0.5f)};
    const vfloat x = point.x - cell.x - play * noise_near(cell, 1.5f, 2.8f);
    const vfloat y = point.y - cell.y - play * noise_near(cell, 4.5f, 9.8f);
    return (noise_near(cell, 0.5f, 0.5f) > 0.0f) & (x * x + y * y < AG_DOT_RADIUS * AG_DOT_RADIUS);
}
