#include "bsdf/fresnel.h"

/* With the complex index eta + i k, the refracted wave has eta cos = a + i b. Born and Wolf, "Principles of
 * Optics", in the chapter on metals. */
static vfloat fresnel_conductor(vfloat cosine, vfloat eta, vfloat k) {
    const vfloat cosine2 = cosine * cosine, sine2 = 1.0f - cosine2, real = eta * eta - k * k - sine2;
    const vfloat norm = vsqrt(real * real + 4.0f * vsquare(eta * k)); /* a^2 + b^2 */
    const vfloat mixed = 2.0f * cosine * vsafe_sqrt(0.5f * (norm + real));
    const vfloat across = (norm + cosine2 - mixed) / (norm + cosine2 + mixed);
    const vfloat even = norm * cosine2 + sine2 * sine2;
    return vclamp(0.5f * across * (1.0f + (even - mixed * sine2) / (even + mixed * sine2)), 0.0f, 1.0f);
}

AG_INLINE vfloat step_weight(const vrow *step, vfloat cosine, vmask behind, vmask active) {
    const vfloat eta = vselect(behind, step->xyz.z, step->xyz.x), extinction = step->xyz.y;
    const vmask conducts = active & (extinction > 0.0f);
    vfloat reflected = ag_fresnel_dielectric(cosine, ag_refracted_cosine(cosine, eta), eta);
    if (vany(conducts))
        reflected = vselect(conducts, fresnel_conductor(cosine, eta, extinction), reflected);
    return vselect(((vuint)step->w & 1u) != 0u, reflected, 1.0f - reflected);
}

vfloat ag_fresnel_steps(const ag_lobe *lobe, const ag_materials *materials, vfloat cosine, vmask behind) {
    cosine = vclamp(cosine, 1e-9f, 1.0f);
    vfloat product = vfloat_of(1.0f);
    vmask active = ag_lobe_has(lobe, AG_TRAIT_UNDER_FRESNEL);
    vrow step = lobe->last_step;
    for (;;) {
        product = vselect(active, product * step_weight(&step, cosine, behind, active), product);
        const vuint before = (vuint)step.w >> 1;
        active &= before != 0u;
        if (!vany(active))
            return product;
        step = AG_GATHER_ROW(materials->steps, eta, before, active);
    }
}

/* Light that crosses is measured on the front, whichever way it travels, which keeps the weight reciprocal.
 * A sheet does not refract: its half vector is that of the mirrored pair. */
vfloat ag_fresnel_steps_between(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next,
                                bool delta) {
    const vmask crosses = next->z < 0.0f, refracts = crosses & ag_lobe_has(lobe, 1u << AG_LOBE_DIELECTRIC);
    const vvec3 front = v3_select(refracts & query->behind, *next, query->given);
    vfloat cosine = front.z;
    if (!delta) {
        const vvec3 other =
            v3_select(refracts, v3_scale(*next, query->eta), (vvec3){next->x, next->y, vabs(next->z)});
        const vvec3 half = v3_add(query->given, other);
        cosine = v3_dot(front, half) / v3_length(half);
    }
    return ag_fresnel_steps(lobe, query->materials, vabs(cosine), query->behind & ~crosses);
}
