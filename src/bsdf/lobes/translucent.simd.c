/* Ideal diffuse transmission through a sheet: Lambert's lobe, on the other side. */
#include "bsdf/core/class.h"
#include "bsdf/lobes/lambert.h"

static void eval(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next, vmask active,
                 ag_lobe_value *out) {
    ag_lambert_eval(lobe, query, &(vvec3){next->x, next->y, -next->z}, active, out);
}

static void sample(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *u, vmask active,
                   ag_lobe_sample *out) {
    ag_lambert_sample(lobe, query, u, active, out);
    out->next.z = -out->next.z;
}

const ag_bsdf_class ag_translucent_class = {
    .flags = AG_LOBE_NON_DELTA | AG_LOBE_TRANSMISSION | AG_LOBE_DIFFUSE, .eval = eval, .sample = sample};
