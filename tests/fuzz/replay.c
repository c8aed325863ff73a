/* Runs saved inputs without libFuzzer: FUZZ_TARGET=NAME [FUZZ_MODE=load] replay FILE... */
#include "targets.h"

#include "base/io/file.h"

#include <stdlib.h>

int main(int argc, char **argv) {
    const fuzz_target *target = fuzz_chosen_target();
    for (int i = 1; i < argc; i++) {
        ag_bytes input;
        ag_error err;
        if (!ag_file_read(argv[i], UINT32_MAX, &input, &err)) {
            fprintf(stderr, "%s: %s\n", err.file, err.message);
            return EXIT_FAILURE;
        }
        fuzz_run(target, fuzz_loads_only(), input.data, input.size);
        ag_bytes_free(&input);
        printf("survived %s\n", argv[i]);
    }
    return EXIT_SUCCESS;
}
