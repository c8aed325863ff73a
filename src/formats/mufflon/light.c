#include "formats/mufflon/light.h"

#include "formats/mufflon/values.h"
#include "scene/defaults.h"

typedef struct source {
    ag_json light;
    uint32_t frame;
    ag_dvec3 origin;
    ag_mufflon_assets *assets;
} source;

/* Not the order of OpenGL or Direct3D: the last two faces are swapped, and each has axes of its own. */
static const ag_cube_face cube_faces[] = {
    {{1, 0, 0}, {0, 0, 1}, {0, 1, 0}},  {{-1, 0, 0}, {0, 0, -1}, {0, 1, 0}},
    {{0, 1, 0}, {1, 0, 0}, {0, 0, 1}},  {{0, -1, 0}, {1, 0, 0}, {0, 0, -1}},
    {{0, 0, -1}, {1, 0, 0}, {0, 1, 0}}, {{0, 0, 1}, {-1, 0, 0}, {0, 1, 0}},
};

static ag_json member(const source *s, const char *key) {
    return ag_mufflon_in_frame(s->light, key, s->frame);
}

static bool has(const source *s, const char *key) {
    return ag_json_exists(ag_json_get(s->light, key));
}

/* From the member `key`, or else from a temperature. */
static bool read_color(const source *s, const char *key, ag_light *out, ag_error *err) {
    ag_mufflon_warn_of_rival(s->light, key, "temperature");
    if (has(s, key))
        return ag_mufflon_color(member(s, key), &out->color, err);
    if (has(s, "temperature"))
        return ag_mufflon_temperature(member(s, "temperature"), &out->color, err);
    return ag_json_fail(s->light, err, "needs \"%s\" or \"temperature\"", key);
}

static bool read_position(const source *s, ag_light *out, ag_error *err) {
    return ag_json_point(member(s, "position"), s->origin, &out->position, err);
}

static bool read_map(const source *s, ag_light *out, ag_error *err) {
    out->map.faces = cube_faces;
    return ag_mufflon_texture(ag_json_get(s->light, "map"), s->assets, AG_TEXTURE_RADIANCE, &out->map.texture,
                              err);
}

static bool read_point(const source *s, ag_light *out, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(s->light, "type", "scale", "position", "intensity", "flux", "temperature");
    ag_mufflon_warn_of_rival(s->light, "intensity", "flux");
    const bool is_flux = has(s, "flux") && !has(s, "intensity");
    if (!read_position(s, out, err) || !read_color(s, is_flux ? "flux" : "intensity", out, err))
        return false;
    if (is_flux)
        out->color = ag_rgb_scale(out->color, 0.25f * AG_INV_PI);
    return true;
}

/* Keeps *radians if neither key is there. */
static bool read_half_angle(const source *s, const char *angle_key, const char *cosine_key, float *radians,
                            ag_error *err) {
    ag_mufflon_warn_of_rival(s->light, cosine_key, angle_key);
    float cosine = 0.0f;
    if (has(s, cosine_key)) {
        if (!ag_json_float_in(member(s, cosine_key), -1.0f, 1.0f, &cosine, err))
            return false;
        *radians = acosf(cosine);
    } else if (has(s, angle_key) && !ag_mufflon_non_negative(member(s, angle_key), radians, err)) {
        return false;
    }
    if (*radians > 3.15f) /* Files round pi upwards too. */
        ag_json_warn(member(s, angle_key), "a half angle is in radians, and at most pi; using that");
    *radians = ag_min(*radians, AG_PI);
    return true;
}

static bool read_spot(const source *s, ag_light *out, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(s->light, "type", "scale", "position", "direction", "intensity", "temperature",
                          "width", "cosWidth", "falloffStart", "cosFalloffStart");
    if (!has(s, "width") && !has(s, "cosWidth"))
        return ag_json_fail(s->light, err, "needs \"width\" or \"cosWidth\"");
    out->profile = AG_PROFILE_SPOT_COSINE;
    out->inner_angle = AG_PI;
    if (!read_position(s, out, err) || !ag_mufflon_direction(member(s, "direction"), &out->direction, err) ||
        !read_color(s, "intensity", out, err) ||
        !read_half_angle(s, "width", "cosWidth", &out->outer_angle, err) ||
        !read_half_angle(s, "falloffStart", "cosFalloffStart", &out->inner_angle, err))
        return false;
    if ((has(s, "falloffStart") || has(s, "cosFalloffStart")) && out->inner_angle > 1.001f * out->outer_angle)
        ag_json_warn(s->light, "the falloff starts beyond the spot's width; its edge is hard");
    out->inner_angle = ag_min(out->inner_angle, out->outer_angle);
    return true;
}

static bool read_goniometric(const source *s, ag_light *out, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(s->light, "type", "scale", "position", "map");
    out->profile = AG_PROFILE_MAP;
    return read_position(s, out, err) && read_map(s, out, err);
}

/* What the format calls its radiance is the irradiance on a surface that faces it. */
static bool read_directional(const source *s, ag_light *out, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(s->light, "type", "scale", "direction", "radiance", "temperature");
    out->kind = AG_LIGHT_DISTANT;
    return ag_mufflon_direction(member(s, "direction"), &out->direction, err) &&
           read_color(s, "radiance", out, err);
}

static bool read_envmap(const source *s, ag_light *out, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(s->light, "type", "scale", "map");
    out->kind = AG_LIGHT_ENVIRONMENT;
    return !has(s, "map") || read_map(s, out, err);
}

static bool read_sky(const source *s, ag_light *out, ag_error *err) {
    static const char *const models[] = {"hosek"};
    AG_MUFFLON_KNOWN_KEYS(s->light, "type", "scale", "model", "turbidity", "albedo", "solarRadius", "sunDir");
    out->kind = AG_LIGHT_SKY;
    out->color = ag_grey(AG_SKY_UNIT);
    out->zenith = (ag_vec3){0.0f, 1.0f, 0.0f};
    out->turbidity = 1.0f;
    out->angular_radius = AG_SUN_RADIUS;
    ag_vec3 to_sun = out->zenith;
    size_t model = 0;
    if (!AG_JSON_OPTIONAL(ag_mufflon_kind, s->light, "model", models, AG_COUNT_OF(models), "using that",
                          &model, err) ||
        !AG_JSON_OPTIONAL(ag_json_float_in, s->light, "turbidity", 1.0f, 10.0f, &out->turbidity, err) ||
        !AG_JSON_OPTIONAL(ag_json_float_in, s->light, "albedo", 0.0f, 1.0f, &out->ground_albedo, err) ||
        !AG_JSON_OPTIONAL(ag_json_float_in, s->light, "solarRadius", 0.0f, 0.5f * AG_PI, &out->angular_radius,
                          err) ||
        (has(s, "sunDir") && !ag_mufflon_direction(member(s, "sunDir"), &to_sun, err)))
        return false;
    if (to_sun.y < 0.0f)
        ag_json_warn(member(s, "sunDir"),
                     "the sky's model ends at the horizon; the sky stays as bright as at sunset");
    out->direction = ag_scale(to_sun, -1.0f);
    return true;
}

static bool apply_scale(const source *s, ag_light *out, ag_error *err) {
    ag_rgb scale = ag_grey(1.0f);
    if (has(s, "scale") && !ag_mufflon_color(member(s, "scale"), &scale, err))
        return false;
    out->color = ag_rgb_mul(out->color, scale);
    return true;
}

bool ag_mufflon_light(ag_json light, uint32_t frame, ag_dvec3 origin, ag_mufflon_assets *assets,
                      ag_light *out, ag_error *err) {
    static const char *const types[] = {"point", "spot", "goniometric", "directional", "envmap", "sky"};
    static bool (*const readers[])(const source *, ag_light *, ag_error *) = {
        read_point, read_spot, read_goniometric, read_directional, read_envmap, read_sky};
    *out =
        (ag_light){.kind = AG_LIGHT_POINT, .color = ag_grey(1.0f), .map.to_world = ag_transform_identity()};
    /* What the exporter leaves of a background that it cannot convert. */
    if (ag_json_count(light) == 1 && ag_json_exists(ag_json_get(light, "scale"))) {
        ag_json_warn(light, "has nothing but a scale; the light is left out");
        return true;
    }
    size_t type = AG_NOT_FOUND;
    if (!ag_json_expect(light, AG_JSON_OBJECT, err) ||
        !ag_mufflon_kind(ag_json_get(light, "type"), types, AG_COUNT_OF(types), "the light is left out",
                         &type, err))
        return false;
    if (type == AG_NOT_FOUND)
        return true;
    out->name = ag_json_key(light);
    const source s = {light, frame, origin, assets};
    return readers[type](&s, out, err) && apply_scale(&s, out, err);
}
