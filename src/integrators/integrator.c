#include "integrators/integrator.h"

#include <string.h>

const ag_kernels *ag_kernels_choose(uint32_t max_lanes) {
    const uint32_t allowed = max_lanes ? max_lanes : UINT32_MAX;
#ifdef AG_WITH_avx512
    if (allowed >= ag_kernels_avx512.lanes && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512vl"))
        return &ag_kernels_avx512;
#endif
#ifdef AG_WITH_avx2
    if (allowed >= ag_kernels_avx2.lanes && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
        __builtin_cpu_supports("bmi2"))
        return &ag_kernels_avx2;
#endif
    (void)allowed;
    return &ag_kernels_portable;
}

const ag_integrator *ag_kernels_find(const ag_kernels *kernels, const char *name) {
    for (int i = 0; i < AG_INTEGRATOR_COUNT; i++)
        if (strcmp(kernels->integrators[i]->name, name) == 0)
            return kernels->integrators[i];
    return NULL;
}
