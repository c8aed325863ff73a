#include "formats/s72/light.h"

#include "formats/s72/objects.h"
#include "formats/s72/texture.h"

enum { SUN, SPHERE, SPOT };

/* Vulkan's cube faces. Its t runs down the picture and our v up, so each v axis is its tc negated. */
static const ag_cube_face CUBE_FACES[6] = {
    {{1, 0, 0}, {0, 0, -1}, {0, 1, 0}}, {{-1, 0, 0}, {0, 0, 1}, {0, 1, 0}},
    {{0, 1, 0}, {1, 0, 0}, {0, 0, -1}}, {{0, -1, 0}, {1, 0, 0}, {0, 0, 1}},
    {{0, 0, 1}, {1, 0, 0}, {0, 1, 0}},  {{0, 0, -1}, {-1, 0, 0}, {0, 1, 0}}};

/* Files round pi upwards too, as 3.1416 or 3.142. */
static bool read_half_angle(ag_json value, float half_turns, float *out, ag_error *err) {
    float angle = 0.0f;
    if (!ag_json_float(value, &angle, err))
        return false;
    if (angle < 0.0f || angle > half_turns * 3.15f)
        return ag_json_fail(value, err, "expected radians from 0 to %g, found %g",
                            (double)(half_turns * AG_PI), (double)angle);
    *out = 0.5f * ag_min(angle, half_turns * AG_PI);
    return true;
}

static bool read_sun(ag_json json, ag_light *light, ag_error *err) {
    static const char *const keys[] = {"angle", "strength"};
    ag_json_warn_unknown_keys(json, keys, AG_COUNT_OF(keys));
    float strength = 0.0f;
    if (!read_half_angle(ag_json_get(json, "angle"), 1.0f, &light->angular_radius, err) ||
        !ag_json_amount(ag_json_get(json, "strength"), &strength, err))
        return false;
    light->kind = AG_LIGHT_DISTANT;
    light->color = ag_rgb_scale(light->color, strength);
    return true;
}

static bool read_cone(ag_json json, ag_light *light, ag_error *err) {
    float blend = 0.0f;
    if (!read_half_angle(ag_json_get(json, "fov"), 2.0f, &light->outer_angle, err) ||
        !ag_json_float_in(ag_json_get(json, "blend"), 0.0f, 1.0f, &blend, err))
        return false;
    light->profile = AG_PROFILE_SPOT_ANGLE;
    light->inner_angle = light->outer_angle * (1.0f - blend);
    return true;
}

static bool read_sphere(ag_json json, bool is_spot, ag_light *light, ag_error *err) {
    static const char *const keys[] = {"radius", "power", "limit", "fov", "blend"};
    ag_json_warn_unknown_keys(json, keys, is_spot ? 5 : 3);
    float power = 0.0f;
    if (!ag_json_amount(ag_json_get(json, "radius"), &light->radius, err) ||
        !ag_json_amount(ag_json_get(json, "power"), &power, err) ||
        !AG_JSON_OPTIONAL(ag_json_amount, json, "limit", &light->limit, err))
        return false;
    if (ag_json_exists(ag_json_get(json, "limit")) && light->limit == 0.0f) /* It reaches nothing. */
        power = 0.0f;
    light->kind = AG_LIGHT_POINT;
    light->color = ag_rgb_scale(light->color, power / (4.0f * AG_PI));
    return !is_spot || read_cone(json, light, err);
}

static bool read_tint(ag_json value, ag_rgb *tint, ag_error *err) {
    return ag_json_rgb(value, tint, err) && ag_json_amount(ag_json_at(value, 0), &tint->r, err) &&
           ag_json_amount(ag_json_at(value, 1), &tint->g, err) &&
           ag_json_amount(ag_json_at(value, 2), &tint->b, err);
}

bool ag_s72_read_light(ag_s72_document *document, ag_s72_object *object, ag_error *err) {
    static const char *const keys[] = {"sun", "sphere", "spot", "type", "name", "tint", "shadow"};
    const ag_json json = object->json;
    ag_json_warn_unknown_keys(json, keys, AG_COUNT_OF(keys));
    ag_light light = {.name = object->name, .color = ag_grey(1.0f)};
    float shadow = -1.0f;
    size_t kind = 0;
    if (!ag_s72_find_kind(json, keys, SPOT + 1, &kind, err) ||
        !AG_JSON_OPTIONAL(read_tint, json, "tint", &light.color, err) ||
        !AG_JSON_OPTIONAL(ag_json_amount, json, "shadow", &shadow, err))
        return false;
    if (kind == AG_NOT_FOUND) { /* The exporter writes this for an area light. */
        ag_json_warn(json, "skipping lights that have no \"sun\", \"sphere\" or \"spot\"");
        return true;
    }
    const ag_json definition = ag_json_get(json, keys[kind]);
    if (!(kind == SUN ? read_sun(definition, &light, err)
                      : read_sphere(definition, kind == SPOT, &light, err)))
        return false;
    object->index = document->light_count++;
    document->lights[object->index] =
        (ag_s72_light){light, .shadow_on = shadow > 0.0f, .shadow_off = shadow == 0.0f};
    return true;
}

bool ag_s72_read_environment(ag_s72_document *document, ag_s72_object *object, ag_error *err) {
    static const char *const keys[] = {"type", "name", "radiance"};
    ag_json_warn_unknown_keys(object->json, keys, AG_COUNT_OF(keys));
    object->index = document->environment_count++;
    ag_light *light = &document->environments[object->index];
    *light = (ag_light){.name = object->name,
                        .kind = AG_LIGHT_ENVIRONMENT,
                        .color = ag_grey(1.0f),
                        .map = {.faces = CUBE_FACES, .bilinear = true}};
    return ag_s72_read_texture(document, ag_json_get(object->json, "radiance"), AG_TEXTURE_RADIANCE,
                               &light->map.texture, err);
}
