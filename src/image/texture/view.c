#include "image/texture/view.h"

#include "base/color.h"

#include <string.h>

/* Fills the mean and the bounds of the channel, before its scale and offset. */
static void summarise(const ag_channel_summary all[AG_RGBA], ag_view_channel channel, ag_texture *out) {
    const bool is_single = channel <= AG_CHANNEL_ALPHA;
    const ag_channel_summary r = all[is_single ? channel : 0], g = all[is_single ? channel : 1],
                             b = all[is_single ? channel : 2];
    out->mean = (ag_rgb){r.mean, g.mean, b.mean};
    out->minimum = (ag_rgb){r.minimum, g.minimum, b.minimum};
    out->maximum = (ag_rgb){r.maximum, g.maximum, b.maximum};
    if (channel == AG_CHANNEL_LUMINANCE) {
        out->mean = ag_grey(ag_luminance(out->mean));
        out->minimum = ag_grey(ag_luminance(out->minimum));
        out->maximum = ag_grey(ag_luminance(out->maximum));
    } else if (channel == AG_CHANNEL_MEAN) {
        out->mean = ag_grey(ag_rgb_mean(out->mean));
        out->minimum = ag_grey(ag_rgb_mean(out->minimum));
        out->maximum = ag_grey(ag_rgb_mean(out->maximum));
    } else if (channel == AG_CHANNEL_BUMPS) {
        out->mean = (ag_rgb){0.5f, 0.5f, 1.0f};
        out->minimum = ag_grey(0.0f);
        out->maximum = ag_grey(1.0f);
    }
}

static void rescale_summary(const ag_texture_view *view, ag_texture *out) {
    const ag_rgb a = ag_rgb_add(ag_rgb_mul(view->scale, out->minimum), view->offset);
    const ag_rgb b = ag_rgb_add(ag_rgb_mul(view->scale, out->maximum), view->offset);
    out->mean = ag_rgb_add(ag_rgb_mul(view->scale, out->mean), view->offset);
    out->minimum = (ag_rgb){ag_min(a.r, b.r), ag_min(a.g, b.g), ag_min(a.b, b.b)};
    out->maximum = (ag_rgb){ag_max(a.r, b.r), ag_max(a.g, b.g), ag_max(a.b, b.b)};
}

/* Takes the summaries of the linear samples, whose mean gives only an estimate. False if memory runs out. */
static bool decode_by_gamma(float gamma, ag_texture *texture, ag_channel_summary all[AG_RGBA],
                            ag_arena *arena) {
    const size_t levels = (size_t)1 << 8 * ag_sample_bytes(texture->type);
    float *table = ag_arena_alloc(arena, levels, sizeof *table);
    for (size_t i = 0; table && i < levels; i++)
        table[i] = powf(texture->decoded[i], gamma);
    for (int i = 0; i < AG_RGBA; i++)
        all[i] = (ag_channel_summary){powf(all[i].mean, gamma), powf(all[i].minimum, gamma),
                                      powf(all[i].maximum, gamma)};
    texture->decoded = table;
    return table != NULL;
}

const ag_texture *ag_view_picture(const ag_picture *picture, const ag_texture_view *view, ag_arena *arena) {
    ag_texture *texture = ag_arena_copy(arena, picture->texture, 1, sizeof *texture);
    ag_texture_view *kept = ag_arena_copy(arena, view, 1, sizeof *kept);
    if (!texture || !kept)
        return NULL;
    const bool is_encoded = view->channel != AG_CHANNEL_ALPHA || view->encodes_alpha;
    const bool has_gamma = is_encoded && view->gamma > 0.0f && texture->type != AG_SAMPLE_FLOAT;
    const bool is_srgb = is_encoded && !has_gamma &&
                         (texture->states_encoding ? texture->encoding == AG_ENCODING_SRGB : view->is_srgb);
    texture->view = kept;
    texture->encoding = is_srgb ? AG_ENCODING_SRGB : AG_ENCODING_LINEAR;
    kept->filters_encoded &= is_srgb && texture->type != AG_SAMPLE_FLOAT && view->channel == AG_CHANNEL_RGB;
    texture->decoded = picture->decoded[is_srgb && !kept->filters_encoded];
    ag_channel_summary all[AG_RGBA];
    memcpy(all, picture->summaries[is_srgb], sizeof all);
    if (has_gamma && !decode_by_gamma(view->gamma, texture, all, arena))
        return NULL;
    for (int i = 0; i < AG_RGBA && ag_has_black_border(view); i++)
        all[i].minimum = ag_min(all[i].minimum, 0.0f), all[i].maximum = ag_max(all[i].maximum, 0.0f);
    summarise(all, view->channel, texture);
    rescale_summary(view, texture);

    if (view->channel <= AG_CHANNEL_ALPHA) {
        const int sample = ag_sample_of_channel(texture, (int)view->channel);
        texture->first_sample = sample < 0 ? 0 : (uint32_t)sample;
        if (sample < 0) {
            kept->offset = texture->mean;
            kept->scale = ag_grey(0.0f);
        }
    } else {
        texture->sample_step = texture->channels >= 3;
    }
    return texture;
}
