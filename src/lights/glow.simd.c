#include "lights/glow.h"

#include "image/texture_lookup.h"
#include "lights/kind.h"

vrgb ag_glow_radiance(const ag_description *description, const vrow *glow, vvec2 uv, vmask active) {
    vrgb radiance = glow->xyz;
    for (vmask left = active & ag_glow_is_textured(glow); vany(left);) {
        uint32_t index = 0;
        const vmask alike = ag_take_alike((vuint)glow->w, &left, &index);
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
