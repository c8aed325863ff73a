#include "integrators/integrator.h"

#include <argali/version.h>

const char *ag_version(void) {
    return AG_VERSION;
}

const char *ag_instruction_set(void) {
    return ag_kernels_choose(0)->instruction_set;
}
