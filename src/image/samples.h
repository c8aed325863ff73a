/* How a file or a texture stores one channel of one pixel. */
#ifndef AG_IMAGE_SAMPLES_H
#define AG_IMAGE_SAMPLES_H

#include <stddef.h>
#include <stdint.h>

typedef enum ag_sample_type { AG_SAMPLE_U8, AG_SAMPLE_U16, AG_SAMPLE_FLOAT } ag_sample_type;

static inline size_t ag_sample_bytes(ag_sample_type type) {
    return type == AG_SAMPLE_U8 ? sizeof(uint8_t) : type == AG_SAMPLE_U16 ? sizeof(uint16_t) : sizeof(float);
}

/* Of integer samples. Floats are always linear. */
typedef enum ag_encoding {
    AG_ENCODING_LINEAR,
    AG_ENCODING_SRGB,
    AG_ENCODING_RGBE /* 2^(a - 128) (rgb + 0.5) / 256, and black if a is 0. Needs four 8-bit channels. */
} ag_encoding;

#endif
