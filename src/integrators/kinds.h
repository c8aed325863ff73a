/* The integrators. Each names the constant ag_integrator `ag_NAME_integrator` in a *.simd.c file of its own.
 */
#ifndef AG_INTEGRATORS_KINDS_H
#define AG_INTEGRATORS_KINDS_H

#define AG_INTEGRATORS(X)                                                                                    \
    X(path)                                                                                                  \
    X(bdpt)                                                                                                  \
    X(vcm)                                                                                                   \
    X(auto)                                                                                                  \
    X(light)                                                                                                 \
    X(whitted)

#endif
