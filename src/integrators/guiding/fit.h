/* Fitting the guiding field to samples. */
#ifndef AG_INTEGRATORS_GUIDING_FIT_H
#define AG_INTEGRATORS_GUIDING_FIT_H

#include "integrators/guiding/field.h"
#include "integrators/guiding/samples.h"
#include "integrators/shared_state.h"

/* Improves the leaf's lobes, and chooses their share. With too few samples it changes nothing. */
void ag_guiding_leaf_fit(ag_guiding_leaf *leaf, const ag_guiding_sample *samples, size_t count);

/* Splits the leaves that have many samples, and fits all. It reorders the samples and gives them their new
 * leaves. For each new leaf, origins[leaf] becomes the leaf that it was split from; `origins` may be NULL.
 * False if it was interrupted or memory ran out. */
bool ag_guiding_field_refine(ag_guiding_field *field, ag_guiding_samples *samples, uint32_t *origins,
                             const ag_parallel *parallel);

#endif
