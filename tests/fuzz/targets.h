/* The parsers under test. A target writes its input to files in the working folder, which seeds.py has
 * furnished, and reads them back as far as they go. */
#ifndef TESTS_FUZZ_TARGETS_H
#define TESTS_FUZZ_TARGETS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum fuzz_syntax { FUZZ_BINARY, FUZZ_CHECKPOINT, FUZZ_LINES, FUZZ_JSON } fuzz_syntax;

/* `variation` picks among the ways to use the file. */
typedef void fuzz_reader(const char *file, uint32_t variation);

typedef struct fuzz_target {
    const char *name;
    const char *file;
    fuzz_syntax syntax;
    fuzz_reader *load; /* Only parses and checks. */
    fuzz_reader *use;  /* Goes on to do what users do with such a file. */
    /* If not NULL, the input holds two files: text, a zero byte, and then this one. */
    const char *companion;
    uint32_t companion_percent; /* Of the mutations. */
} fuzz_target;

/* By the variables FUZZ_TARGET and FUZZ_MODE. They exit if those name nothing. */
const fuzz_target *fuzz_chosen_target(void);
bool fuzz_loads_only(void);

size_t fuzz_first_file_size(const fuzz_target *target, const uint8_t *input, size_t size);
void fuzz_run(const fuzz_target *target, bool loads_only, const uint8_t *input, size_t size);

#endif
