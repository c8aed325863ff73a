#include "bsdf/lobes/lambert.h"

#include "bsdf/core/class.h"

const ag_bsdf_class ag_lambert_class = {
    .flags = AG_LOBE_NON_DELTA | AG_LOBE_DIFFUSE, .eval = ag_lambert_eval, .sample = ag_lambert_sample};
