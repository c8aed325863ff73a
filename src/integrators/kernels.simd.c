/* The one symbol that each instruction set's copy of the lane code exports. */
#include "integrators/kernels.h"
#include "base/lanes.h"

static const ag_integrator *const INTEGRATORS[] = {&ag_path_tracer, &ag_bidirectional_tracer,
                                                   &ag_light_tracer, &ag_whitted_tracer, NULL};

#if AG_LANES == 16
const ag_kernels ag_kernels_avx512 = {"AVX-512", AG_LANES, INTEGRATORS};
#elif AG_LANES == 8
const ag_kernels ag_kernels_avx2 = {"AVX2", AG_LANES, INTEGRATORS};
#else
const ag_kernels ag_kernels_portable = {"portable", AG_LANES, INTEGRATORS};
#endif
