/* The one symbol that each instruction set's copy of the lane code exports. */
#include "base/simd/lanes.h"
#include "integrators/integrator.h"

#define ADDRESS_OF(name) &ag_##name##_integrator,
#define CONTENTS {AG_INTEGRATORS(ADDRESS_OF)}, &ag_denoising_guide_tracer, ag_assess, ag_check_media

#if AG_LANES == 16
const ag_kernels ag_kernels_avx512 = {"AVX-512", AG_LANES, CONTENTS};
#elif AG_LANES == 8
const ag_kernels ag_kernels_avx2 = {"AVX2", AG_LANES, CONTENTS};
#else
const ag_kernels ag_kernels_portable = {"portable", AG_LANES, CONTENTS};
#endif
