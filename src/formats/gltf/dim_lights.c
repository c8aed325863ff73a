#include "formats/gltf/dim_lights.h"

#include "scene/defaults.h"
#include "scene/framing.h"

/* A white surface shows this irradiance as a radiance of 0.03. */
static const double DIM_IRRADIANCE = 0.1;
/* How near a lamp is taken to come to what it lights, in diagonals of the scene. */
static const double NEAREST = 0.25;

/* Five watts in Blender. A model whose lights are all weaker is a lamp on show, or is in other units. */
static const double WEAK_INTENSITY = 0.4;

static double irradiance(const ag_light *light, ag_box bounds) {
    if (light->kind == AG_LIGHT_DISTANT)
        return ag_rgb_max(light->color);
    const double distance =
        fmax(ag_length(ag_sub(light->position, ag_box_centre(bounds))), NEAREST * ag_box_diagonal(bounds));
    return ag_rgb_max(light->color) / (distance * distance);
}

/* Core glTF cannot emit more than 1. Models use that for labels and dials, and expect a viewer's light. */
static bool has_lamp(const ag_description *description) {
    for (uint32_t i = 0; i < description->material_count; i++)
        if (description->materials[i].emission_count > 0 &&
            ag_rgb_max(description->materials[i].emissions->value) > 1.0f)
            return true;
    return false;
}

bool ag_gltf_check_brightness(ag_builder *builder, ag_error *err) {
    const ag_description *description = builder->description;
    const bool is_staged = description->has_view || ag_staging_has_view(&builder->staging);
    const bool emits = ag_has_luminous_surface(description);
    if (builder->staging.has_environment || (is_staged ? emits : has_lamp(description)) ||
        (description->light_count == 0 && !emits))
        return true;
    ag_box bounds;
    if (!ag_description_bounds(description, &bounds))
        return ag_fail_out_of_memory(err, description->file);
    double total = 0.0, strongest = 0.0;
    for (uint32_t i = 0; i < description->light_count; i++) {
        total += irradiance(&description->lights[i], bounds);
        strongest = fmax(strongest, ag_rgb_max(description->lights[i].color));
    }
    const bool is_dim = total < DIM_IRRADIANCE || (!is_staged && strongest < WEAK_INTENSITY);
    if (ag_box_is_empty(bounds) || !is_dim)
        return true;
    ag_note(&builder->notes, "%s: %s; %s", description->file,
            description->light_count > 0 ? "its lights are dim, as 683 lux count as 1"
                                         : "the scene has no light, and emits no more than 1",
            is_staged ? "if the file means otherwise, an exposure of 9.4 stops undoes that"
                      : "adding a default sky, which a black environment turns off");
    return is_staged || (ag_builder_complete_view(builder, &builder->notes, err) &&
                         ag_builder_add_default_sky(builder, NULL, NULL, err));
}
