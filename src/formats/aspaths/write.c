#include "formats/aspaths/aspaths.h"

#include <string.h>

/* These store little-endian, and return the place after the value. */
static inline uint8_t *store(uint8_t *at, uint64_t value, int size) {
#pragma GCC unroll 8
    for (int byte = 0; byte < size; byte++)
        at[byte] = (uint8_t)(value >> 8 * byte);
    return at + size;
}

static inline uint8_t *store_float(uint8_t *at, float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return store(at, bits, 4);
}

static void put(FILE *stream, const void *bytes, size_t size) {
    (void)fwrite_unlocked(bytes, 1, size, stream);
}

static void put_count(FILE *stream, size_t count) {
    uint8_t bytes[2];
    store(bytes, count, 2);
    put(stream, bytes, sizeof bytes);
}

void ag_aspaths_put_header(FILE *stream, uint32_t path_count, uint32_t width, uint32_t height) {
    uint8_t bytes[AG_ASPATHS_HEADER_BYTES] = AG_ASPATHS_SIGNATURE;
    uint8_t *at = store(bytes + AG_ASPATHS_SIGNATURE_BYTES, AG_ASPATHS_VERSION, 2);
    at = store(at, path_count, 4);
    at = store(at, width, 2);
    store(at, height, 2);
    put(stream, bytes, sizeof bytes);
}

void ag_aspaths_put_entry(FILE *stream, uint64_t offset, uint32_t path_count) {
    uint8_t bytes[AG_ASPATHS_ENTRY_BYTES];
    store(store(bytes, path_count > 0 ? offset : AG_ASPATHS_NO_OFFSET, 8), path_count, 2);
    put(stream, bytes, sizeof bytes);
}

static size_t stored_length(const char *name) {
    size_t length = strnlen(name, AG_ASPATHS_MAX_COUNT);
    while (length > 0 && ((uint8_t)name[length] & 0xc0) == 0x80) /* Inside a UTF-8 sequence. */
        length--;
    return length;
}

void ag_aspaths_put_names(FILE *stream, const char *const *names, size_t count) {
    put_count(stream, count);
    for (size_t i = 0; i < count; i++) {
        put_count(stream, stored_length(names[i]));
        put(stream, names[i], stored_length(names[i]));
    }
}

uint64_t ag_aspaths_first_offset(uint32_t width, uint32_t height, const char *const *names, size_t count) {
    uint64_t offset = AG_ASPATHS_HEADER_BYTES + (uint64_t)width * height * AG_ASPATHS_ENTRY_BYTES + 2;
    for (size_t i = 0; i < count; i++)
        offset += 2 + stored_length(names[i]);
    return offset;
}

void ag_aspaths_put_path(FILE *stream, ag_vec2 film, uint32_t vertex_count) {
    uint8_t bytes[AG_ASPATHS_PATH_BYTES];
    store(store_float(store_float(bytes, film.x), film.y), vertex_count, 2);
    put(stream, bytes, sizeof bytes);
}

void ag_aspaths_put_vertex(FILE *stream, const ag_aspaths_vertex *vertex) {
    const float values[] = {vertex->position.x, vertex->position.y, vertex->position.z,
                            vertex->radiance.r, vertex->radiance.g, vertex->radiance.b};
    uint8_t bytes[AG_ASPATHS_VERTEX_BYTES];
    uint8_t *at = store(bytes, vertex->name, 2);
    for (size_t i = 0; i < AG_COUNT_OF(values); i++)
        at = store_float(at, values[i]);
    put(stream, bytes, sizeof bytes);
}
