/* The layers that a film can have beside its picture. X(NAME, name) joins the public bit AG_AOV_NAME to the
 * class ag_name_aov, in aovs/name.c. The list grows only at its end: checkpoints record its order. */
#ifndef AG_FILM_AOV_KINDS_H
#define AG_FILM_AOV_KINDS_H

#define AG_AOV_KINDS(X)                                                                                      \
    X(ALBEDO, albedo)                                                                                        \
    X(NORMAL, normal)                                                                                        \
    X(DEPTH, depth)                                                                                          \
    X(VARIANCE, variance)                                                                                    \
    X(SAMPLES, samples)                                                                                      \
    X(STRATEGIES, strategies)

#endif
