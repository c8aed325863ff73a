#include "scene/light.h"

#include "image/texture/texture.h"
#include "scene/orthonormal.h"

#define KIND_ENTRY(KIND, name, uses, input_count) {#name, uses, input_count},
static const struct {
    const char *name;
    uint32_t uses, input_count;
} KINDS[] = {AG_LIGHT_KINDS(KIND_ENTRY)};

bool ag_light_kind_is_distant(ag_light_kind kind) {
    return !(KINDS[kind].uses & AG_USES_POSITION);
}

const char *ag_light_type_name(const ag_light *light) {
    if (light->profile == AG_PROFILE_MAP && light->map.layout == AG_MAP_SLIDE)
        return "projector";
    if (light->kind == AG_LIGHT_POINT && light->profile != AG_PROFILE_UNIFORM)
        return light->profile == AG_PROFILE_MAP ? "goniometric" : "spot";
    if (light->kind == AG_LIGHT_POINT && light->radius > 0.0f)
        return "sphere";
    return light->kind == AG_LIGHT_DISTANT && light->angular_radius > 0.0f ? "sun" : KINDS[light->kind].name;
}

static bool check_finite(ag_vec3 value, const char *what, ag_error *err) {
    return ag_is_finite(value) || ag_fail(err, NULL, "the light's %s is not finite", what);
}

static bool check_color(ag_rgb color, const char *what, ag_error *err) {
    return check_finite((ag_vec3){color.r, color.g, color.b}, what, err);
}

static bool check_range(float value, float low, float high, const char *what, ag_error *err) {
    return check_finite((ag_vec3){.x = value}, what, err) &&
           ((value >= low && value <= high) || ag_fail(err, NULL, "the light's %s is %g, not from %g to %g",
                                                       what, (double)value, (double)low, (double)high));
}

static bool check_direction(ag_vec3 direction, bool is_used, const char *what, ag_error *err) {
    return check_finite(direction, what, err) &&
           (!is_used || ag_is_unit(direction) ||
            ag_fail(err, NULL, "the light's %s has length %g, not 1", what, (double)ag_length(direction)));
}

static bool check_map(const ag_light *light, ag_error *err) {
    const ag_direction_map *map = &light->map;
    if (!map->texture)
        return true;
    const float(*m)[4] = map->to_world.m;
    if (!ag_is_orthonormal((ag_vec3){m[0][0], m[1][0], m[2][0]}, (ag_vec3){m[0][1], m[1][1], m[2][1]},
                           (ag_vec3){m[0][2], m[1][2], m[2][2]}) ||
        !ag_is_finite((ag_vec3){m[0][3], m[1][3], m[2][3]}))
        return ag_fail(err, NULL, "the transform of the light's map is not orthogonal");
    if ((unsigned)map->layout > (map->texture->layers == 1 ? AG_MAP_SLIDE : AG_MAP_POLAR) ||
        (map->layout == AG_MAP_SLIDE && light->kind != AG_LIGHT_POINT))
        return ag_fail(err, NULL, "the light's map cannot have layout %u", (unsigned)map->layout);
    if (map->layout == AG_MAP_SLIDE)
        return check_range(map->half_slide.x, 1e-6f, 1e6f, "slide's half width", err) &&
               check_range(map->half_slide.y, 1e-6f, 1e6f, "slide's half height", err);
    if (map->texture->layers == 1)
        return true;
    if (map->texture->layers != 6)
        return ag_fail(err, NULL, "the light's map has %u layers, not 1 or 6", map->texture->layers);
    for (int i = 0; i < 6; i++)
        if (!map->faces ||
            !ag_is_orthonormal(map->faces[i].centre, map->faces[i].u_axis, map->faces[i].v_axis))
            return ag_fail(err, NULL, "face %d of the light's cube map lacks orthonormal axes", i);
    return true;
}

static bool check_inputs(const ag_light *light, ag_error *err) {
    const uint32_t count = light->inputs.items ? light->inputs.count : 0;
    if (light->inputs.count != KINDS[light->kind].input_count || count != light->inputs.count)
        return ag_fail(err, NULL, "a light of kind \"%s\" takes %u inputs", KINDS[light->kind].name,
                       KINDS[light->kind].input_count);
    for (uint32_t i = 0; i < count; i++)
        if (!check_color(light->inputs.items[i].value, "input", err))
            return false;
    return true;
}

bool ag_light_check(const ag_light *light, ag_error *err) {
    if ((unsigned)light->kind >= AG_LIGHT_KIND_COUNT)
        return ag_fail(err, NULL, "the light's kind, %u, is unknown", (unsigned)light->kind);
    if ((unsigned)light->profile >= AG_PROFILE_COUNT)
        return ag_fail(err, NULL, "the light's profile, %u, is unknown", (unsigned)light->profile);
    const uint32_t uses = KINDS[light->kind].uses;
    const bool is_spot = light->profile != AG_PROFILE_UNIFORM && light->profile != AG_PROFILE_MAP;
    const bool is_sky = uses & AG_USES_ATMOSPHERE;
    return check_color(light->color, "colour", err) && check_color(light->phong_color, "Phong colour", err) &&
           (!light->backdrop || check_color(*light->backdrop, "backdrop", err)) &&
           check_finite(light->position, "position", err) &&
           check_direction(light->direction, is_spot || (uses & AG_USES_DIRECTION), "direction", err) &&
           check_range(light->radius, 0.0f, INFINITY, "radius", err) &&
           check_range(light->limit, 0.0f, INFINITY, "limit", err) &&
           check_range(light->outer_angle, 0.0f, AG_PI, "outer angle", err) &&
           check_range(light->inner_angle, 0.0f, light->outer_angle, "inner angle", err) &&
           check_range(light->angular_radius, 0.0f, 0.5f * AG_PI, "angular radius", err) &&
           check_direction(light->zenith, is_sky, "zenith", err) &&
           check_range(light->turbidity, is_sky ? 1.0f : 0.0f, 10.0f, "turbidity", err) &&
           check_range(light->ground_albedo, 0.0f, 1.0f, "ground albedo", err) && check_map(light, err) &&
           check_inputs(light, err);
}
