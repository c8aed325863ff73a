#include "lights/kinds/emission.h"

#include "image/texture/texture.h"
#include "lights/sources.h"

/* A few lookups can miss a bright detail, so this much of the estimate is the whole texture's mean. */
#define WHOLE_TEXTURE_SHARE 0.1f

ag_emission ag_emission_of(const ag_description *description, uint32_t material) {
    const ag_material *emitting = &description->materials[material];
    ag_emission emission = {.textured = ag_emission_needs_details(emitting) ? material : AG_UNTEXTURED};
    for (uint32_t i = 0; i < emitting->emission_count; i++) {
        if (emitting->emissions[i].texture)
            emission.textured = material;
        else
            emission.constant = ag_rgb_add(emission.constant, emitting->emissions[i].value);
    }
    return emission;
}

static float input_brightness(const ag_input *input, const ag_vec2 *uvs, uint32_t uv_count) {
    if (!input->texture)
        return ag_brightness(input->value);
    float sum = 0.0f;
    for (uint32_t i = 0; i < uv_count; i++) {
        const ag_rgb texel = ag_texture_value(input->texture, uvs[i], (ag_texture_sampling){0});
        sum += ag_brightness(ag_rgb_mul(input->value, texel));
    }
    const float whole = ag_brightness(ag_rgb_mul(input->value, input->texture->mean));
    return (1.0f - WHOLE_TEXTURE_SHARE) * sum / (float)uv_count + WHOLE_TEXTURE_SHARE * whole;
}

float ag_emission_brightness(const ag_material *material, const ag_vec2 *uvs, uint32_t uv_count) {
    float sum = 0.0f;
    for (uint32_t i = 0; i < material->emission_count; i++)
        sum += input_brightness(&material->emissions[i], uvs, uv_count);
    return sum;
}
