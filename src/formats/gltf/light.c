#include "formats/gltf/light.h"

#include "formats/blame.h"

/* Blender's exporter multiplies lights by this, but not emission. */
static const float LUMENS_PER_WATT = 683.0f;

enum { DIRECTIONAL, POINT, SPOT };

static bool read_color(ag_json value, ag_rgb *color, ag_error *err) {
    return ag_json_rgb(value, color, err) && ag_json_amount(ag_json_at(value, 0), &color->r, err) &&
           ag_json_amount(ag_json_at(value, 1), &color->g, err) &&
           ag_json_amount(ag_json_at(value, 2), &color->b, err);
}

/* The extension leaves the curve open. Blender's falls over the share 1 - inner / outer of the solid angle.
 */
static bool read_cone(ag_json json, ag_light *light, ag_error *err) {
    float inner = 0.0f, outer = 0.25f * AG_PI;
    if (!AG_JSON_OPTIONAL(ag_json_float_in, json, "outerConeAngle", 0.0f, AG_PI, &outer, err) ||
        !AG_JSON_OPTIONAL(ag_json_float_in, json, "innerConeAngle", 0.0f, AG_PI, &inner, err))
        return false;
    if (inner > outer)
        ag_json_warn(json, "a spot's inner cone is wider than its outer one, so it gets a sharp edge");
    light->profile = AG_PROFILE_SPOT_SMOOTHSTEP;
    light->outer_angle = outer;
    light->inner_angle =
        inner < outer ? ag_min(2.0f * asinf(sinf(0.5f * outer) * sqrtf(inner / outer)), outer) : outer;
    return true;
}

bool ag_gltf_read_light(ag_gltf_document *document, uint32_t index, ag_error *err) {
    static const char *const types[] = {"directional", "point", "spot"};
    const ag_json json = ag_gltf_item(document, AG_GLTF_LIGHT, index);
    ag_light *light = &document->lights[index];
    *light = (ag_light){.name = ag_gltf_name(document, AG_GLTF_LIGHT, index), .color = ag_grey(1.0f)};
    size_t type = 0;
    float intensity = 1.0f;
    if (!ag_json_choice(ag_json_get(json, "type"), types, AG_COUNT_OF(types), &type, err) ||
        !AG_JSON_OPTIONAL(read_color, json, "color", &light->color, err) ||
        !AG_JSON_OPTIONAL(ag_json_amount, json, "intensity", &intensity, err) ||
        (type != DIRECTIONAL && !AG_JSON_OPTIONAL(ag_json_amount, json, "range", &light->limit, err)))
        return false;
    light->kind = type == DIRECTIONAL ? AG_LIGHT_DISTANT : AG_LIGHT_POINT;
    light->color = ag_rgb_scale(light->color, intensity / LUMENS_PER_WATT);
    return type != SPOT || read_cone(ag_json_get(json, "spot"), light, err);
}

bool ag_gltf_place_lights(const ag_gltf_frame *frame, ag_builder *builder, ag_error *err) {
    const ag_gltf_document *document = frame->document;
    for (uint32_t node = 0; node < ag_gltf_count(document, AG_GLTF_NODE); node++) {
        if (document->nodes[node].light == AG_GLTF_NONE || !ag_gltf_is_shown(frame, node))
            continue;
        const ag_json json = ag_gltf_item(document, AG_GLTF_NODE, node);
        const ag_rigid_frame placed = ag_gltf_rigid_frame(frame, node, builder);
        ag_light light = document->lights[document->nodes[node].light];
        light.position = placed.origin;
        light.direction = ag_scale(placed.z, -1.0f);
        const bool needs_direction = light.kind == AG_LIGHT_DISTANT || light.profile != AG_PROFILE_UNIFORM;
        if (needs_direction && ag_length(light.direction) == 0.0f)
            ag_json_warn(json,
                         "skipping lights whose node is scaled to nothing, so that they have no direction");
        else if (!ag_builder_add_light(builder, &light, NULL, err))
            return ag_blame_json(json, err);
    }
    return true;
}
