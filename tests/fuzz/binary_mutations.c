/* Awkward numbers, and changes behind compression and checksums. */
#include "mutations.h"

#include "base/memory.h"

#include <endian.h>
#include <math.h>
#include <zlib.h>

enum { MAX_INFLATED_BYTES = 1 << 15, REPACKING_ATTEMPTS = 4 };

static size_t replace_word(fuzz_buffer file, unsigned *seed) {
    static const float REALS[] = {0.0f, 1.0f, -1.0f, 1e-42f, 1e-20f, 1e14f, 3e38f, INFINITY, NAN};
    static const uint32_t WHOLES[] = {1, 2, 3, 6, 64, 0x10000, INT32_MAX, UINT32_MAX};
    const void *word = fuzz_pick(seed, 2) ? (const void *)&REALS[fuzz_pick(seed, AG_COUNT_OF(REALS))]
                                          : &WHOLES[fuzz_pick(seed, AG_COUNT_OF(WHOLES))];
    if (file.size >= sizeof *WHOLES)
        memcpy(file.data + fuzz_pick(seed, file.size - sizeof *WHOLES + 1), word, sizeof *WHOLES);
    return file.size;
}

static size_t mutate_bytes(fuzz_buffer file, unsigned *seed) {
    return fuzz_pick(seed, 2) ? replace_word(file, seed)
                              : LLVMFuzzerMutate(file.data, file.size, file.capacity);
}

/* Finds a zlib stream at or after packed->start, and gives its inflated size, or 0 if there is none. */
static size_t inflate_next(fuzz_buffer file, fuzz_span *packed, uint8_t inflated[MAX_INFLATED_BYTES]) {
    for (; packed->start + 2 < file.size; packed->start++) {
        const uint8_t *head = file.data + packed->start;
        uLongf size = MAX_INFLATED_BYTES;
        uLong length = file.size - packed->start;
        if (head[0] == 0x78 && (head[0] << 8 | head[1]) % 31 == 0 && /* RFC 1950 */
            uncompress2(inflated, &size, head, &length) == Z_OK) {
            packed->length = length;
            return size;
        }
    }
    return 0;
}

/* Changes what a zlib stream holds. The new stream must fit in the place of the old, so that the lengths and
 * offsets around it stay true in any format. False if none did. */
static bool repack(fuzz_buffer file, unsigned *seed) {
    static uint8_t inflated[MAX_INFLATED_BYTES], changed[MAX_INFLATED_BYTES], deflated[MAX_INFLATED_BYTES];
    fuzz_span packed = {fuzz_pick(seed, file.size), 0};
    const size_t size = inflate_next(file, &packed, inflated);
    for (int attempt = 0; size > 0 && attempt < REPACKING_ATTEMPTS; attempt++) {
        mutate_bytes((fuzz_buffer){memcpy(changed, inflated, size), size, size}, seed);
        uLongf length = packed.length < sizeof deflated ? packed.length : sizeof deflated;
        if (compress2(deflated, &length, changed, size, Z_BEST_COMPRESSION) == Z_OK) {
            memcpy(file.data + packed.start, deflated, length);
            return true;
        }
    }
    return false;
}

size_t fuzz_mutate_binary(fuzz_buffer file, unsigned *seed) {
    return fuzz_pick(seed, 4) == 0 && repack(file, seed) ? file.size : mutate_bytes(file, seed);
}

/* Puts 2^n - 1, 2^n or 2^n + 1 in place of a whole number in LEB128. */
static size_t replace_number(fuzz_buffer file, unsigned *seed) {
    fuzz_span old = {fuzz_pick(seed, file.size), 1};
    while (old.start > 0 && file.data[old.start - 1] >= 0x80)
        old.start--;
    while (old.start + old.length < file.size && file.data[old.start + old.length - 1] >= 0x80)
        old.length++;
    __extension__ unsigned __int128 value = 1;
    value = (value << fuzz_pick(seed, fuzz_pick(seed, 2) ? 8 : 128)) + fuzz_pick(seed, 3) - 1;
    uint8_t bytes[19];
    size_t length = 0;
    for (; value >= 0x80; value >>= 7)
        bytes[length++] = (uint8_t)(value | 0x80);
    bytes[length++] = (uint8_t)value;
    return fuzz_splice(file, old, bytes, length);
}

size_t fuzz_mutate_checkpoint(fuzz_buffer file, unsigned *seed) {
    const size_t size = fuzz_pick(seed, 2) ? replace_number(file, seed) : mutate_bytes(file, seed);
    if (size >= sizeof(uint32_t)) {
        const uint32_t checksum = htole32((uint32_t)crc32_z(0, file.data, size - sizeof checksum));
        memcpy(file.data + size - sizeof checksum, &checksum, sizeof checksum);
    }
    return size;
}
