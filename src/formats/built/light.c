/* Lights that are not surfaces. */
#include "base/limits.h"
#include "formats/built/items.h"
#include "scene/defaults.h"
#include "scene/orthonormal.h"

enum {
    POINT = 1 << AG_POINT_LIGHT,
    SPOT = 1 << AG_SPOT_LIGHT,
    DISTANT = 1 << AG_DISTANT_LIGHT,
    ENVIRONMENT = 1 << AG_ENVIRONMENT_LIGHT,
    SKY = 1 << AG_SKY_LIGHT
};

static const char *const TYPE_NAMES[] = {"a point light", "a spot light", "a distant light", "an environment",
                                         "a sky"};

static bool check_fields(const ag_light_spec *spec, ag_error *err) {
    const struct {
        const char *name;
        bool is_set;
        uint32_t types;
        double number, most; /* If it is one number, from 0 up. */
    } fields[] = {
        {"position", ag_built_is_set(spec->position), POINT | SPOT, 0.0, 0.0},
        {"direction", ag_built_is_set(spec->direction), SPOT | DISTANT | SKY, 0.0, 0.0},
        {"radius", spec->radius != 0.0, POINT | SPOT, spec->radius, AG_MAX_COORDINATE},
        {"outer_degrees", spec->outer_degrees != 0.0, SPOT, spec->outer_degrees, 180.0},
        {"inner_degrees", spec->inner_degrees != 0.0, SPOT, spec->inner_degrees, spec->outer_degrees},
        {"radius_degrees", spec->radius_degrees != 0.0, DISTANT | SKY, spec->radius_degrees, 90.0},
        {"texture", spec->texture != 0, ENVIRONMENT, 0.0, 0.0},
        {"rotation_degrees", spec->rotation_degrees != 0.0, ENVIRONMENT, 0.0, 0.0},
        {"turbidity", spec->turbidity != 0.0, SKY, 0.0, 0.0},
        {"ground_albedo", spec->ground_albedo != 0.0, SKY, spec->ground_albedo, 1.0}};
    for (size_t i = 0; i < AG_COUNT_OF(fields); i++) {
        if (fields[i].is_set && !(fields[i].types & 1u << spec->type))
            return ag_fail(err, NULL, "%s has no `%s`", TYPE_NAMES[spec->type], fields[i].name);
        if (!(fields[i].number >= 0.0 && fields[i].number <= fields[i].most))
            return ag_fail(err, NULL, "`%s` is %g, not from 0 to %g", fields[i].name, fields[i].number,
                           fields[i].most);
    }
    for (int i = 0; i < 3; i++)
        if (!(spec->color[i] >= 0.0f && spec->color[i] <= AG_MAX_BUILT_VALUE))
            return ag_fail(err, NULL, "`color` has %g, which is not from 0 to %g", (double)spec->color[i],
                           (double)AG_MAX_BUILT_VALUE);
    return true;
}

static float radians(double degrees) {
    return (float)(degrees * (M_PI / 180.0));
}

/* In single precision, as the loaders do it. */
static bool read_direction(const ag_light_spec *spec, ag_light *light, ag_error *err) {
    light->direction = ag_unit_or_zero(ag_narrow(ag_built_vector(spec->direction)));
    return ag_is_unit(light->direction) || ag_fail(err, NULL, "`direction` must be finite, and not 0");
}

static bool read_spot(const ag_light_spec *spec, ag_light *light, ag_error *err) {
    light->profile = AG_PROFILE_SPOT_SMOOTHSTEP;
    light->inner_angle = radians(spec->inner_degrees);
    light->outer_angle = radians(spec->outer_degrees);
    return spec->outer_degrees > 0.0 || ag_fail(err, NULL, "a spot light needs `outer_degrees`");
}

/* A light reads a texture of its own channels, not a view. */
static bool read_map(ag_scene_builder *builder, ag_id id, ag_direction_map *map, ag_error *err) {
    uint32_t index;
    if (!ag_built_find(builder, AG_BUILT_TEXTURE, id, "texture", &index, err))
        return false;
    ag_built_texture *texture = &builder->textures.items[index];
    if (texture->has_transform)
        return ag_fail(err, NULL, "an environment's texture cannot have a transform");
    if (!texture->radiance)
        texture->radiance = ag_texture_without_alpha(
            texture->picture.texture,
            texture->encoding == AG_TEXELS_LINEAR ? AG_ENCODING_LINEAR : AG_ENCODING_SRGB, err);
    map->texture = texture->radiance;
    map->bilinear = !texture->view.nearest;
    return map->texture != NULL;
}

static bool read_environment(ag_scene_builder *builder, const ag_light_spec *spec, ag_light *light,
                             ag_error *err) {
    if (!isfinite(spec->rotation_degrees))
        return ag_fail(err, NULL, "`rotation_degrees` is not finite");
    *light = ag_environment_light(spec->name, (ag_input){.value = light->color}, builder->description.up,
                                  radians(fmod(spec->rotation_degrees, 360.0)), false);
    return !spec->texture || read_map(builder, spec->texture, &light->map, err);
}

static void read_sky(const ag_light_spec *spec, ag_vec3 zenith, ag_light *light) {
    light->kind = AG_LIGHT_SKY;
    light->color = ag_rgb_scale(light->color, AG_SKY_UNIT);
    light->zenith = zenith;
    light->turbidity = spec->turbidity != 0.0 ? (float)spec->turbidity : 3.0f;
    light->ground_albedo = (float)spec->ground_albedo;
    if (spec->radius_degrees == 0.0)
        light->angular_radius = AG_SUN_RADIUS;
}

static bool read_light(ag_scene_builder *builder, const ag_light_spec *spec, ag_light *light, ag_error *err) {
    *light = (ag_light){.name = spec->name,
                        .kind = spec->type == AG_DISTANT_LIGHT ? AG_LIGHT_DISTANT : AG_LIGHT_POINT,
                        .color = {spec->color[0], spec->color[1], spec->color[2]},
                        .radius = (float)spec->radius,
                        .angular_radius = radians(spec->radius_degrees)};
    if (spec->type == AG_ENVIRONMENT_LIGHT)
        return read_environment(builder, spec, light, err);
    if (spec->type == AG_SKY_LIGHT)
        read_sky(spec, builder->description.up, light);
    return ag_built_check_point(spec->position, "position", err) &&
           (spec->type == AG_POINT_LIGHT || read_direction(spec, light, err)) &&
           (spec->type != AG_SPOT_LIGHT || read_spot(spec, light, err));
}

static bool add_light(ag_scene_builder *builder, const void *given, ag_error *err) {
    const ag_light_spec *spec = given;
    ag_built_light item = {.position = ag_built_vector(spec->position)};
    if ((unsigned)spec->type >= AG_COUNT_OF(TYPE_NAMES))
        return ag_fail(err, NULL, "`type` is no ag_light_type");
    if (!check_fields(spec, err) || !read_light(builder, spec, &item.light, err) ||
        !ag_light_check(&item.light, err))
        return false;
    if (!AG_LIST_APPEND(builder->lights, item))
        return ag_fail_out_of_memory(err, NULL);
    if (ag_rgb_max(item.light.color) == 0.0f)
        ag_note(&builder->notes, "%s: \"%s\" gives no light, since its colour is 0",
                builder->description.file, spec->name);
    if (spec->type == AG_SKY_LIGHT && ag_dot(item.light.direction, item.light.zenith) > 0.0f)
        ag_note(&builder->notes, "%s: warning: the sun of \"%s\" has set, since its light travels upwards",
                builder->description.file, spec->name);
    return true;
}

bool ag_scene_builder_add_light(ag_scene_builder *builder, const ag_light_spec *light, ag_error *err) {
    ag_light_spec spec;
    return ag_built_add(builder, AG_BUILT_LIGHT, light, &spec, sizeof spec, add_light, err) != 0;
}
