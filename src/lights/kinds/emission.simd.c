#include "lights/kinds/emission.h"

#include "lights/light_class.h"
#include "scene/paint.h"

AG_INLINE vrgb radiance_at(const ag_description *description, const vrow *emission, const vvec2 *uv,
                           const vvec2 *second_uv, vmask active) {
    vrgb radiance = emission->xyz;
    for (vmask left = active & ag_emission_is_textured(emission); vany(left);) {
        uint32_t index = 0;
        const vmask alike = ag_take_alike((vuint)emission->w, &left, &index);
        const ag_material *material = &description->materials[index];
        for (uint32_t i = 0; i < material->emission_count; i++) {
            const ag_input *input = &material->emissions[i];
            if (!input->texture)
                continue;
            const vrgb texel = ag_texture_lookup(
                input->texture, *(ag_uses_second_uvs(input->texture) ? second_uv : uv), alike);
            radiance = v3_select(alike, v3_add(radiance, v3_mul(texel, vrgb_of(input->value))), radiance);
        }
    }
    return radiance;
}

vrgb ag_emission_radiance(const ag_description *description, const vrow *emission, vvec2 uv, vmask active) {
    return radiance_at(description, emission, &uv, &uv, active);
}

vrgb ag_emission_at(const ag_description *description, const vrow *emission, const ag_surface *point,
                    vmask active) {
    return radiance_at(description, emission, &point->uv, &point->second_uv, active);
}

/* `first` is the first of three corners, in emitter 0. */
AG_INLINE vvec2 interpolate(const ag_vec2 *first, vuint emitter, vvec3 weights, vmask active) {
    const vrow start = vgather_row(first, sizeof(ag_emitter), emitter, active);
    const vrow end = vgather_row(first + 1, sizeof(ag_emitter), emitter, active);
    return (vvec2){v3_dot(weights, (vvec3){start.xyz.x, end.xyz.x, end.xyz.z}),
                   v3_dot(weights, (vvec3){start.xyz.y, end.xyz.y, end.w})};
}

vrgb ag_detailed_radiance(const ag_lights *lights, vuint emitter, const vrow *emission, vvec2 st,
                          vmask active) {
    if (!vany(active))
        return v3_zero();
    const vvec3 weights = {1.0f - st.x - st.y, st.x, st.y};
    vvec3 corners[3];
    for (int i = 0; i < 3; i++)
        corners[i] = AG_GATHER_ROW(lights->emitters, corners[i], emitter, active).xyz;
    const vvec3 along = v3_sub(corners[1], corners[0]), across = v3_sub(corners[2], corners[0]);
    const ag_surface point = {.position = v3_add_scaled(v3_add_scaled(corners[0], along, st.x), across, st.y),
                              .normal = v3_normalize(v3_cross(v3_normalize(along), v3_normalize(across))),
                              .uv = interpolate(lights->emitters->uvs, emitter, weights, active),
                              .second_uv =
                                  interpolate(lights->emitters->second_uvs, emitter, weights, active),
                              .material = (vuint)emission->w};
    const vfloat alpha = v3_dot(weights, AG_GATHER_ROW(lights->emitters, alphas, emitter, active).xyz);
    return v3_scale(ag_emission_at(lights->description, emission, &point, active),
                    ag_coverage_at(lights->description->materials, &point, alpha, active));
}
