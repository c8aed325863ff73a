#include "lights/kinds/emission.h"

#include "image/texture/lookup.h"
#include "lights/light_class.h"

vrgb ag_emission_radiance(const ag_description *description, const vrow *emission, vvec2 uv, vmask active) {
    vrgb radiance = emission->xyz;
    for (vmask left = active & ag_emission_is_textured(emission); vany(left);) {
        uint32_t index = 0;
        const vmask alike = ag_take_alike((vuint)emission->w, &left, &index);
        const ag_material *material = &description->materials[index];
        for (uint32_t i = 0; i < material->emission_count; i++) {
            const ag_input *input = &material->emissions[i];
            if (!input->texture)
                continue;
            const vrgb texel = ag_texture_lookup(input->texture, uv, alike);
            radiance = v3_select(alike, v3_add(radiance, v3_mul(texel, vrgb_of(input->value))), radiance);
        }
    }
    return radiance;
}
