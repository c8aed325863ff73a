/* Changes that keep a file well-formed, as flipping bytes seldom does. Each returns the new size. */
#ifndef TESTS_FUZZ_MUTATIONS_H
#define TESTS_FUZZ_MUTATIONS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct fuzz_buffer {
    uint8_t *data;
    size_t size, capacity;
} fuzz_buffer;

typedef struct fuzz_span {
    size_t start, length;
} fuzz_span;

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity);

static inline size_t fuzz_pick(unsigned *seed, size_t count) {
    return (size_t)rand_r(seed) % count;
}

/* Changes nothing if there is no room. `fresh` lies outside the buffer. */
static inline size_t fuzz_splice(fuzz_buffer file, fuzz_span old, const void *fresh, size_t length) {
    if (file.size - old.length + length > file.capacity)
        return file.size;
    uint8_t *at = file.data + old.start;
    memmove(at + length, at + old.length, file.size - old.start - old.length);
    memcpy(at, fresh, length);
    return file.size - old.length + length;
}

void fuzz_load_dictionary(const char *path); /* In libFuzzer's format. Exits on failure. */

/* The file is not empty. */
size_t fuzz_mutate_text(fuzz_buffer file, bool is_json, unsigned *seed);
size_t fuzz_mutate_binary(fuzz_buffer file, unsigned *seed);
size_t fuzz_mutate_checkpoint(fuzz_buffer file, unsigned *seed); /* It renews the checksum. */

#endif
