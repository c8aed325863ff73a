/* The parsers under test. A target writes its input to files in the working folder, which seeds.py has
 * furnished, and reads them back as far as they go. */
#ifndef TESTS_FUZZ_TARGETS_H
#define TESTS_FUZZ_TARGETS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct fuzz_target {
    const char *name;
    const char *file;
    /* If not NULL, the input holds two files: text, a zero byte, and then this one. */
    const char *companion;
    bool mutates_text, mutates_binary;
    bool ends_in_checksum; /* A CRC-32, which a mutation must renew to get any further. */
    void (*read)(const char *file, uint32_t variation);
} fuzz_target;

const fuzz_target *fuzz_target_named(const char *name); /* Exits if there is none. */
size_t fuzz_first_file_size(const fuzz_target *target, const uint8_t *input, size_t size);
void fuzz_run(const fuzz_target *target, const uint8_t *input, size_t size);

#endif
