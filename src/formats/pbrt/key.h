/* Short names for bytes, so that an ag_name_map can find things by their content. Different bytes can have
 * the same key, though seldom, so what is found must still be compared. */
#ifndef AG_FORMATS_PBRT_KEY_H
#define AG_FORMATS_PBRT_KEY_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct ag_pbrt_key {
    char text[9];
} ag_pbrt_key;

/* `size` is a multiple of 4. The hash is Fibonacci hashing of each word, of which the top 48 bits are kept.
 */
static inline ag_pbrt_key ag_pbrt_key_of(const void *bytes, size_t size) {
    uint64_t hash = 0;
    for (size_t at = 0; at < size; at += sizeof(uint32_t)) {
        uint32_t word;
        memcpy(&word, (const char *)bytes + at, sizeof word);
        hash = ((hash << 32 | hash >> 32) ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    }
    ag_pbrt_key key = {""};
    for (size_t i = 0; i + 1 < sizeof key.text; i++, hash <<= 6)
        key.text[i] = (char)('0' + (hash >> 58));
    return key;
}

#endif
