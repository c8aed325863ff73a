/* libFuzzer's entry points. Flipping bytes seldom leaves a file well-formed, so half of the mutations put
 * an awkward value, or another of the file's own, in place of a whole number or word. */
#include "targets.h"

#include "base/memory.h"

#include <ctype.h>
#include <endian.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef struct span {
    size_t start, length;
} span;

static const fuzz_target *chosen_target(void) {
    return fuzz_target_named(getenv("FUZZ_TARGET"));
}

static size_t pick(unsigned *seed, size_t count) {
    return (size_t)rand_r(seed) % count;
}

static bool is_in_token(uint8_t letter) {
    return isalnum(letter) || (letter && strchr("+-._", letter));
}

static span pick_token(const uint8_t *text, size_t size, unsigned *seed) {
    size_t start = pick(seed, size);
    while (start < size && !is_in_token(text[start]))
        start++;
    size_t end = start;
    while (start > 0 && is_in_token(text[start - 1]))
        start--;
    while (end < size && is_in_token(text[end]))
        end++;
    return (span){start, end - start};
}

static size_t replace_token(uint8_t *text, size_t size, size_t capacity, unsigned *seed) {
    static const char *const AWKWARD[] = {"0",     "1",     "-1",    "2",     "3",          "0.5",
                                          "90",    "180",   "255",   "65536", "2147483648", "4294967295",
                                          "1e-45", "1e-20", "1e-7",  "1e9",   "1e14",       "3e38",
                                          "-3e38", "1e300", "1e999", "null",  "[]",         "{}"};
    const span old = pick_token(text, size, seed), other = pick_token(text, size, seed);
    const bool is_word = old.length > 0 && isalpha(text[old.start]);
    const char *awkward = AWKWARD[pick(seed, AG_COUNT_OF(AWKWARD))];
    char fresh[64];
    const size_t length = is_word ? other.length : strlen(awkward);
    if (length > sizeof fresh || size - old.length + length > capacity)
        return size;
    memcpy(fresh, is_word ? (const char *)text + other.start : awkward, length);
    memmove(text + old.start + length, text + old.start + old.length, size - old.start - old.length);
    memcpy(text + old.start, fresh, length);
    return size - old.length + length;
}

static size_t replace_word(uint8_t *data, size_t size, unsigned *seed) {
    static const union {
        float real;
        uint32_t whole;
    } AWKWARD[] = {{0.0f},
                   {1.0f},
                   {-1.0f},
                   {1e-42f},
                   {1e-20f},
                   {1e14f},
                   {3e38f},
                   {INFINITY},
                   {NAN},
                   {.whole = 1},
                   {.whole = 64},
                   {.whole = 2},
                   {.whole = 6},
                   {.whole = 0x10000},
                   {.whole = UINT32_MAX}};
    if (size >= sizeof *AWKWARD) {
        const size_t at = pick(seed, size - sizeof *AWKWARD + 1);
        memcpy(data + at, &AWKWARD[pick(seed, AG_COUNT_OF(AWKWARD))], sizeof *AWKWARD);
    }
    return size;
}

static size_t mutate(uint8_t *data, size_t size, size_t capacity, bool is_text, unsigned *seed) {
    if (size == 0 || pick(seed, 2))
        return capacity > 0 ? LLVMFuzzerMutate(data, size, capacity) : 0;
    return is_text ? replace_token(data, size, capacity, seed) : replace_word(data, size, seed);
}

static size_t renew_checksum(uint8_t *data, size_t size) {
    if (size >= sizeof(uint32_t)) {
        const uint32_t checksum = htole32((uint32_t)crc32_z(0, data, size - sizeof checksum));
        memcpy(data + size - sizeof checksum, &checksum, sizeof checksum);
    }
    return size;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed) {
    const fuzz_target *target = chosen_target();
    if (target->ends_in_checksum)
        return renew_checksum(data, mutate(data, size, capacity, false, &seed));
    const size_t first = fuzz_first_file_size(target, data, size), rest = size - first;
    if (rest == 0)
        return mutate(data, size, capacity, target->mutates_text, &seed);
    if (!target->mutates_text || (target->mutates_binary && pick(&seed, 8) == 0))
        return first + 1 + mutate(data + first + 1, rest - 1, capacity - first - 1, false, &seed);
    memmove(data + capacity - rest, data + first, rest);
    const size_t text = mutate(data, first, capacity - rest, true, &seed);
    memmove(data + text, data + capacity - rest, rest);
    return text + rest;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_run(chosen_target(), data, size);
    return 0;
}
