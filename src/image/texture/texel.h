/* Decoding one texel of a texture's storage. */
#ifndef AG_IMAGE_TEXTURE_TEXEL_H
#define AG_IMAGE_TEXTURE_TEXEL_H

#include "base/simd/lanes.h"
#include "image/texture/texture.h"

typedef float ag_texel __attribute__((vector_size(16))); /* Red, green, blue, and a finite spare. */

/* Float storage ends with a spare sample, so that its last texel can be loaded as four. */
enum { AG_SPARE_SAMPLES = 1 };

AG_INLINE ag_texel ag_texel_of_bytes(const uint8_t *bytes) {
#if AG_LANES > 4 /* GCC would convert them one at a time. */
    return _mm_cvtepi32_ps(_mm_cvtepu8_epi32(_mm_loadu_si32(bytes)));
#else
    return (ag_texel){bytes[0], bytes[1], bytes[2], bytes[3]};
#endif
}

enum { AG_VIEWED_CHANNELS = 0 }; /* In place of a number of channels: those that a view has chosen. */

AG_INLINE ag_texel ag_viewed_texel_at(const ag_texture *texture, ag_sample_type type, size_t index) {
    const size_t red = index * texture->channels + texture->first_sample, step = texture->sample_step;
    const float *decoded = texture->decoded;
    if (type == AG_SAMPLE_FLOAT) {
        const float *samples = (const float *)texture->samples + red;
        return (ag_texel){samples[0], samples[step], samples[2 * step], 0.0f};
    }
    if (type == AG_SAMPLE_U16) {
        const uint16_t *samples = (const uint16_t *)texture->samples + red;
        return (ag_texel){decoded[samples[0]], decoded[samples[step]], decoded[samples[2 * step]], 0.0f};
    }
    const uint8_t *samples = (const uint8_t *)texture->samples + red;
    return (ag_texel){decoded[samples[0]], decoded[samples[step]], decoded[samples[2 * step]], 0.0f};
}

/* `type` and `channels` are the texture's. Given as constants, they leave no branch. */
AG_INLINE ag_texel ag_texel_at(const ag_texture *texture, ag_sample_type type, size_t channels,
                               size_t index) {
    if (channels == AG_VIEWED_CHANNELS)
        return ag_viewed_texel_at(texture, type, index);
    const size_t red = index * channels, step = channels > 1;
    const float *decoded = texture->decoded;
    if (type == AG_SAMPLE_FLOAT) {
        const float *samples = (const float *)texture->samples + red;
        ag_texel texel = {*samples, *samples, *samples, *samples};
        if (channels > 1)
            memcpy(&texel, samples, sizeof texel);
        return texel;
    }
    if (type == AG_SAMPLE_U16) {
        const uint16_t *samples = (const uint16_t *)texture->samples + red;
        return (ag_texel){decoded[samples[0]], decoded[samples[step]], decoded[samples[2 * step]],
                          decoded[samples[0]]};
    }
    const uint8_t *samples = (const uint8_t *)texture->samples + red;
    if (channels == 4)
        return (ag_texel_of_bytes(samples) + 0.5f) * decoded[samples[3]];
    return (ag_texel){decoded[samples[0]], decoded[samples[step]], decoded[samples[2 * step]],
                      decoded[samples[0]]};
}

#endif
