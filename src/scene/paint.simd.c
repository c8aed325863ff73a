#include "scene/paint.h"

AG_INLINE vfloat coverage_of(const ag_alpha *alpha, const ag_surface *surface, vfloat vertex_alpha,
                             vmask active) {
    vfloat value = vfloat_of(alpha->factor);
    if (alpha->texture)
        value *= ag_texture_at(alpha->texture, surface, active).x;
    if (alpha->uses_vertex_alpha)
        value *= vertex_alpha;
    return alpha->mode == AG_ALPHA_MASK ? vkeep(~(value < alpha->cutoff), vfloat_of(1.0f))
                                        : vclamp(value, 0.0f, 1.0f);
}

vfloat ag_coverage_at(const ag_material *materials, const ag_surface *surface, vfloat vertex_alpha,
                      vmask active) {
    vfloat coverage = vfloat_of(1.0f);
    for (uint32_t index = 0; vany(active);) {
        const vmask same = ag_take_material(surface, &active, &index);
        if (materials[index].alpha.mode != AG_ALPHA_OPAQUE)
            coverage =
                vselect(same, coverage_of(&materials[index].alpha, surface, vertex_alpha, same), coverage);
    }
    return coverage;
}

vrgb ag_unlit_color_at(const ag_material *materials, const ag_surface *surface, vmask active) {
    vrgb colors = v3_zero();
    for (uint32_t index = 0; vany(active);) {
        const vmask same = ag_take_material(surface, &active, &index);
        const ag_input *unlit = materials[index].unlit;
        vrgb color = vrgb_of(unlit->value);
        if (unlit->texture)
            color = v3_mul(color, ag_texture_at(unlit->texture, surface, same));
        colors = v3_select(same, materials[index].uses_vertex_color ? v3_mul(color, surface->color) : color,
                           colors);
    }
    return colors;
}
