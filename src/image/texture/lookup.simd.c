/* Addresses and weights are found in lanes. Texels are then fetched and blended for one active lane at a
 * time, with the channels side by side: that needs no gathers, and idle lanes cost nothing. */
#include "image/texture/lookup.h"

#include "base/simd/gather.h"
#include "image/texture/texel.h"

enum { CACHED_TEXELS = 256 * 256 }; /* A texture of up to this many is likely to stay in the cache. */

typedef struct axis { /* The two texels around a coordinate, and the weight of the second. */
    vint low, high;
    vfloat weight;
} axis;

AG_INLINE axis axis_of(vfloat coordinate, uint32_t size, bool clamp, bool nearest) {
    const vint last = vint_of((int32_t)size - 1), first = vint_of(0);
    const vfloat periods = vkeep(vmask_of(!clamp), vfloor(coordinate));
    const vfloat position = vclamp(coordinate - periods, 0.0f, 1.0f) * (float)size;
    if (nearest)
        return (axis){.low = vmin_int(vtruncate(position), last)};
    const vint high = vtruncate(position + 0.5f), low = high - 1;
    return (axis){vselect_int(low < 0, clamp ? first : last, low),
                  vselect_int(high > last, clamp ? last : first, high), position + 0.5f - vto_float(high)};
}

typedef struct footprint {
    vuint corners[4]; /* Low and high in u at the low v, then at the high v. */
    vfloat u_weight, v_weight;
    bool nearest; /* Only the first corner counts. */
} footprint;

/* Decoding a lane takes so many instructions that the next lane's cache misses would not overlap its own. */
AG_INLINE void prefetch_rows(const char *samples, size_t texel_bytes, const footprint *at, vmask active) {
    AG_FOR_EACH_LANE (lane, active) {
        __builtin_prefetch(samples + at->corners[0][lane] * texel_bytes);
        if (!at->nearest)
            __builtin_prefetch(samples + at->corners[3][lane] * texel_bytes);
    }
}

AG_INLINE void blend(const ag_texture *texture, ag_sample_type type, size_t channels, const footprint *at,
                     vmask active, ag_texel *out) {
    if ((size_t)texture->width * texture->height > CACHED_TEXELS)
        prefetch_rows(texture->samples, channels * ag_sample_bytes(type), at, active);
    AG_FOR_EACH_LANE (lane, active) {
        const ag_texel a = ag_texel_at(texture, type, channels, at->corners[0][lane]);
        if (at->nearest) {
            out[lane] = a;
            continue;
        }
        const ag_texel b = ag_texel_at(texture, type, channels, at->corners[1][lane]);
        const ag_texel c = ag_texel_at(texture, type, channels, at->corners[2][lane]);
        const ag_texel d = ag_texel_at(texture, type, channels, at->corners[3][lane]);
        const ag_texel low = a + (b - a) * at->u_weight[lane], high = c + (d - c) * at->u_weight[lane];
        out[lane] = low + (high - low) * at->v_weight[lane];
    }
}

AG_INLINE void blend_type(const ag_texture *texture, ag_sample_type type, const footprint *at, vmask active,
                          ag_texel *out) {
    if (texture->channels == 1)
        blend(texture, type, 1, at, active, out);
    else if (type == AG_SAMPLE_U8 && texture->channels == 4)
        blend(texture, type, 4, at, active, out);
    else
        blend(texture, type, 3, at, active, out);
}

AG_INLINE vrgb look_up(const ag_texture *texture, vvec2 uv, vuint layer, ag_texture_sampling sampling,
                       vmask active) {
    const axis u = axis_of(uv.x, texture->width, sampling.clamp_u, sampling.nearest);
    const axis v = axis_of(uv.y, texture->height, sampling.clamp_v, sampling.nearest);
    const vuint low_row = (layer * texture->height + (vuint)v.low) * texture->width;
    const vuint high_row = (layer * texture->height + (vuint)v.high) * texture->width;
    const footprint at = {
        {low_row + (vuint)u.low, low_row + (vuint)u.high, high_row + (vuint)u.low, high_row + (vuint)u.high},
        u.weight,
        v.weight,
        sampling.nearest};
    ag_texel texels[AG_LANES];
#pragma GCC unroll 16
    for (int lane = 0; lane < AG_LANES; lane++)
        texels[lane] = (ag_texel){0};
    if (texture->type == AG_SAMPLE_U8)
        blend_type(texture, AG_SAMPLE_U8, &at, active, texels);
    else if (texture->type == AG_SAMPLE_U16)
        blend_type(texture, AG_SAMPLE_U16, &at, active, texels);
    else
        blend_type(texture, AG_SAMPLE_FLOAT, &at, active, texels);
    return vgather_row(texels, sizeof *texels, (vuint)vlane_index(), vmask_of(true)).xyz;
}

vrgb ag_texture_lookup(const ag_texture *texture, vvec2 uv, vmask active) {
    return look_up(texture, uv, vuint_of(0), (ag_texture_sampling){0}, active);
}

vrgb ag_texture_lookup_layer(const ag_texture *texture, vvec2 uv, vuint layer, ag_texture_sampling sampling,
                             vmask active) {
    return look_up(texture, uv, layer, sampling, active);
}
