/* The integrators, and the copies of them that the build makes. */
#ifndef AG_INTEGRATORS_KERNELS_H
#define AG_INTEGRATORS_KERNELS_H

#include "integrators/integrator.h"

extern const ag_integrator ag_path_tracer, ag_bidirectional_tracer, ag_light_tracer, ag_whitted_tracer;
extern const ag_kernels ag_kernels_portable, ag_kernels_avx2, ag_kernels_avx512;

#endif
