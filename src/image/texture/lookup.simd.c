/* Addresses and weights are found in lanes. Texels are then fetched and blended for one active lane at a
 * time, with the channels side by side: that needs no gathers, and idle lanes cost nothing. */
#include "image/texture/lookup.h"

#include "base/color.h"
#include "base/simd/gather.h"
#include "base/simd/lane_math.h"
#include "image/texture/formula_lookup.h"
#include "image/texture/texel.h"
#include "image/texture/view.h"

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
        prefetch_rows(texture->samples, texture->channels * ag_sample_bytes(type), at, active);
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

AG_INLINE void blend_type(const ag_texture *texture, ag_sample_type type, bool is_view, const footprint *at,
                          vmask active, ag_texel *out) {
    if (is_view)
        blend(texture, type, AG_VIEWED_CHANNELS, at, active, out);
    else if (texture->channels == 1)
        blend(texture, type, 1, at, active, out);
    else if (type == AG_SAMPLE_U8 && texture->channels == 4)
        blend(texture, type, 4, at, active, out);
    else
        blend(texture, type, 3, at, active, out);
}

AG_INLINE vrgb look_up(const ag_texture *texture, bool is_view, vvec2 uv, vuint layer,
                       ag_texture_sampling sampling, vmask active) {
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
        blend_type(texture, AG_SAMPLE_U8, is_view, &at, active, texels);
    else if (texture->type == AG_SAMPLE_U16)
        blend_type(texture, AG_SAMPLE_U16, is_view, &at, active, texels);
    else
        blend_type(texture, AG_SAMPLE_FLOAT, is_view, &at, active, texels);
    return vgather_row(texels, sizeof *texels, (vuint)vlane_index(), vmask_of(true)).xyz;
}

/* Folds a mirrored coordinate into [0, 1], where mirroring and clamping filter alike. */
AG_INLINE vfloat folded(vfloat coordinate, ag_wrap wrap) {
    return wrap == AG_WRAP_MIRROR ? vabs(coordinate - 2.0f * vfloor(0.5f * coordinate + 0.5f)) : coordinate;
}

/* IEC 61966-2-1. */
AG_INLINE vfloat srgb_to_linear(vfloat encoded) {
    return vselect(encoded <= 0.04045f, encoded / 12.92f,
                   vat_most(vpow((encoded + 0.055f) / 1.055f, vfloat_of(2.4f)), 1.0f));
}

/* Black texels beyond an edge dim what clamping gives by this much. */
static vfloat share_inside(vfloat coordinate, uint32_t size, ag_wrap wrap, bool nearest) {
    if (wrap != AG_WRAP_BLACK)
        return vfloat_of(1.0f);
    return nearest ? vkeep((coordinate >= 0.0f) & (coordinate < 1.0f), vfloat_of(1.0f))
                   : vclamp((0.5f - vabs(coordinate - 0.5f)) * (float)size + 0.5f, 0.0f, 1.0f);
}

/* `at` is in the picture's coordinates. */
static vrgb filter_view(const ag_texture *texture, vvec2 at, vmask active) {
    const ag_texture_view *view = texture->view;
    const ag_texture_sampling sampling = {view->nearest, view->wrap_u != AG_WRAP_REPEAT,
                                          view->wrap_v != AG_WRAP_REPEAT};
    vrgb value = look_up(texture, true, (vvec2){folded(at.x, view->wrap_u), folded(at.y, view->wrap_v)},
                         vuint_of(0), sampling, active);
    if (ag_has_black_border(view))
        value = v3_scale(value, share_inside(at.x, texture->width, view->wrap_u, view->nearest) *
                                    share_inside(at.y, texture->height, view->wrap_v, view->nearest));
    return view->filters_encoded
               ? (vrgb){srgb_to_linear(value.x), srgb_to_linear(value.y), srgb_to_linear(value.z)}
               : value;
}

static vfloat luminance_at(const ag_texture *texture, vvec2 at, vmask active) {
    const ag_rgb weights = {ag_luminance((ag_rgb){.r = 1.0f}), ag_luminance((ag_rgb){.g = 1.0f}),
                            ag_luminance((ag_rgb){.b = 1.0f})};
    return v3_dot(filter_view(texture, at, active), vrgb_of(weights));
}

/* Takes differences across one texel, which counts as square. The transform turns the slopes with the
 * picture, but its scale is left out: a relief that is tiled more finely is lower too. */
static vrgb bump_normal(const ag_texture *texture, vvec2 at, vmask active) {
    const float du = 0.5f / (float)texture->width, dv = 0.5f / (float)texture->height;
    const vfloat rise_u = luminance_at(texture, (vvec2){at.x + du, at.y}, active) -
                          luminance_at(texture, (vvec2){at.x - du, at.y}, active);
    const vfloat rise_v = luminance_at(texture, (vvec2){at.x, at.y + dv}, active) -
                          luminance_at(texture, (vvec2){at.x, at.y - dv}, active);
    const float(*m)[3] = texture->view->transform;
    const float size = sqrtf(fabsf(m[0][0] * m[1][1] - m[0][1] * m[1][0]));
    const float steepness = size > 0.0f ? texture->view->bump_height * (float)texture->width / size : 0.0f;
    const vvec3 normal =
        v3_normalize((vvec3){-steepness * (rise_u * m[0][0] + rise_v * m[1][0]),
                             -steepness * (rise_u * m[0][1] + rise_v * m[1][1]), vfloat_of(1.0f)});
    return v3_scale(v3_add(normal, v3_one()), vfloat_of(0.5f));
}

static __attribute__((noinline)) vrgb look_up_view(const ag_texture *texture, vvec2 uv, vmask active) {
    const ag_texture_view *view = texture->view;
    const float(*m)[3] = view->transform;
    const vvec2 at = {m[0][0] * uv.x + m[0][1] * uv.y + m[0][2], m[1][0] * uv.x + m[1][1] * uv.y + m[1][2]};
    vrgb channel = view->channel == AG_CHANNEL_BUMPS       ? bump_normal(texture, at, active)
                   : view->channel == AG_CHANNEL_LUMINANCE ? v3_all(luminance_at(texture, at, active))
                                                           : filter_view(texture, at, active);
    if (view->channel == AG_CHANNEL_MEAN)
        channel = v3_all(v3_mean(channel));
    return v3_keep(active, v3_add(v3_mul(channel, vrgb_of(view->scale)), vrgb_of(view->offset)));
}

vrgb ag_texture_lookup(const ag_texture *texture, vvec2 uv, vmask active) {
    if (texture->view)
        return look_up_view(texture, uv, active);
    if (texture->formula)
        return ag_formula_lookup(texture, &(ag_texture_point){.uv = uv, .second_uv = uv}, active);
    return look_up(texture, false, uv, vuint_of(0), (ag_texture_sampling){0}, active);
}

vrgb ag_texture_lookup_layer(const ag_texture *texture, vvec2 uv, vuint layer, ag_texture_sampling sampling,
                             vmask active) {
    return look_up(texture, false, uv, layer, sampling, active);
}
