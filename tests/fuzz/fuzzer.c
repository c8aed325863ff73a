/* libFuzzer's entry points. */
#include "mutations.h"
#include "targets.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const fuzz_target *target;
static bool loads_only;

/* NOLINTNEXTLINE(readability-non-const-parameter): libFuzzer declares it so. */
int LLVMFuzzerInitialize(int *argc, char ***argv) {
    static const char OPTION[] = "-dict=";
    target = fuzz_chosen_target();
    loads_only = fuzz_loads_only();
    for (int i = 1; i < *argc; i++)
        if (strncmp((*argv)[i], OPTION, strlen(OPTION)) == 0)
            fuzz_load_dictionary((*argv)[i] + strlen(OPTION));
    return 0;
}

static size_t mutate(fuzz_buffer file, fuzz_syntax syntax, unsigned *seed) {
    if (file.size == 0)
        return file.capacity > 0 ? LLVMFuzzerMutate(file.data, 0, file.capacity) : 0;
    if (syntax == FUZZ_CHECKPOINT)
        return fuzz_mutate_checkpoint(file, seed);
    return syntax == FUZZ_BINARY ? fuzz_mutate_binary(file, seed)
                                 : fuzz_mutate_text(file, syntax == FUZZ_JSON, seed);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed) {
    const size_t first = fuzz_first_file_size(target, data, size), rest = size - first;
    if (rest == 0)
        return mutate((fuzz_buffer){data, size, capacity}, target->syntax, &seed);
    if (fuzz_pick(&seed, 100) < target->companion_percent)
        return first + 1 +
               mutate((fuzz_buffer){data + first + 1, rest - 1, capacity - first - 1}, FUZZ_BINARY, &seed);
    memmove(data + capacity - rest, data + first, rest);
    const size_t text = mutate((fuzz_buffer){data, first, capacity - rest}, target->syntax, &seed);
    memmove(data + text, data + capacity - rest, rest);
    return text + rest;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_run(target, loads_only, data, size);
    return 0;
}
