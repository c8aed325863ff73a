/* Rough diffuse reflection: the qualitative model of Oren and Nayar 1994, "Generalization of Lambert's
 * Reflectance Model". It is sampled as Lambert's is. */
#include "bsdf/core/class.h"
#include "bsdf/lobes/lambert.h"

static void eval(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next, vmask active,
                 ag_lobe_value *out) {
    const vvec3 *given = &query->given;
    const vfloat sigma2 = vat_most(vsquare(lobe->roughness.x), 1e6f);
    const vfloat a = 1.0f - 0.5f * sigma2 / (sigma2 + 0.33f), b = 0.45f * sigma2 / (sigma2 + 0.09f);
    const vfloat backwards = vat_least(given->x * next->x + given->y * next->y, 0.0f);
    ag_lambert_eval(lobe, query, next, active, out);
    out->f = v3_scale(out->f, a + b * backwards / vmax(given->z, next->z));
}

const ag_bsdf_class ag_oren_nayar_class = {
    .flags = AG_LOBE_NON_DELTA | AG_LOBE_DIFFUSE, .eval = eval, .sample = ag_lambert_sample};
