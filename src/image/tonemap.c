#include "image/tonemap.h"

#include "base/color.h"
#include "base/names.h"

static const char *const CURVE_NAMES[AG_TONE_CURVE_COUNT] = {"clamp", "reinhard", "aces", "hable", "raw"};

bool ag_tone_curve_named(const char *name, ag_tone_curve *out, ag_error *err) {
    const size_t index = ag_name_index(name, CURVE_NAMES, AG_TONE_CURVE_COUNT);
    if (index == AG_NOT_FOUND)
        return ag_fail(err, NULL, "unknown tone map \"%s\"; %s", name,
                       ag_name_hint(name, CURVE_NAMES, AG_TONE_CURVE_COUNT).text);
    *out = (ag_tone_curve)index;
    return true;
}

/* Narkowicz 2016, "ACES Filmic Tone Mapping Curve". */
static float aces(float x) {
    return x * (2.51f * x + 0.03f) / (x * (2.43f * x + 0.59f) + 0.14f);
}

/* Hable 2010, "Filmic Tonemapping Operators". */
static float hable(float x) {
    const float shoulder = 0.15f, linear = 0.5f, angle = 0.1f, toe = 0.2f, toe_top = 0.02f, toe_bottom = 0.3f;
    return (x * (shoulder * x + angle * linear) + toe * toe_top) /
               (x * (shoulder * x + linear) + toe * toe_bottom) -
           toe_top / toe_bottom;
}

static float display_value(ag_tone_curve curve, float x, float luminance) {
    const float hable_gain = 2.0f, hable_white = 11.2f;
    if (curve == AG_TONE_REINHARD)
        x /= 1.0f + luminance;
    else if (curve == AG_TONE_ACES)
        x = aces(x);
    else if (curve == AG_TONE_HABLE)
        x = hable(hable_gain * x) / hable(hable_white);
    x = ag_clamp(x, 0.0f, 1.0f);
    return curve == AG_TONE_RAW ? x : ag_linear_to_srgb(x);
}

ag_rgb ag_tonemap_apply(ag_tonemap tonemap, ag_rgb radiance) {
    const float largest = 1e15f; /* Its square is finite. */
    const ag_rgb exposed = ag_rgb_scale(radiance, exp2f(tonemap.exposure));
    const ag_rgb x = {ag_clamp(exposed.r, 0.0f, largest), ag_clamp(exposed.g, 0.0f, largest),
                      ag_clamp(exposed.b, 0.0f, largest)};
    const float luminance = ag_luminance(x);
    return (ag_rgb){display_value(tonemap.curve, x.r, luminance),
                    display_value(tonemap.curve, x.g, luminance),
                    display_value(tonemap.curve, x.b, luminance)};
}
