/* Lights that are not surfaces. A `power` or an `illuminance` multiplies what the other parameters give. */
#include "formats/pbrt/lights/lights.h"

#include "base/color.h"
#include "formats/pbrt/core/axes.h"
#include "formats/pbrt/lights/images.h"
#include "formats/pbrt/lights/strength.h"

#include <stdio.h>

static const ag_dvec3 ORIGIN = {0.0, 0.0, 0.0};

/* `per_unit` is how much of the named quantity a white light of strength 1 has. */
static void normalise(ag_pbrt_params *params, const char *name, double per_unit, ag_light *light) {
    const float wanted = ag_pbrt_float(params, name, 0.0f);
    if (wanted > 0.0f && per_unit > 0.0)
        light->color = ag_rgb_scale(light->color, (float)(wanted / per_unit));
}

static ag_light lamp_at(ag_pbrt_params *params, ag_dvec3 position) {
    const ag_dtransform to_world = ag_builder_to_world(params->loader->builder, &params->transform);
    return (ag_light){.kind = AG_LIGHT_POINT,
                      .color = ag_pbrt_strength(params, "I"),
                      .position = ag_narrow(ag_dtransform_point(&to_world, position))};
}

static ag_vec3 read_heading(ag_pbrt_params *params) {
    const ag_dvec3 own = ag_dsub(ag_pbrt_point(params, "to", (ag_dvec3){0.0, 0.0, 1.0}),
                                 ag_pbrt_point(params, "from", ORIGIN));
    const ag_dtransform *to_file = &params->transform;
    const ag_dvec3 heading = {ag_ddot(ag_dtransform_row(to_file, 0), own),
                              ag_ddot(ag_dtransform_row(to_file, 1), own),
                              ag_ddot(ag_dtransform_row(to_file, 2), own)};
    if (!(ag_dlength(heading) > 0.0))
        ag_pbrt_fail(params, "\"from\" and \"to\" are the same point");
    return ag_narrow(ag_dscale(heading, 1.0 / ag_dlength(heading)));
}

static ag_transform frame_of(ag_vec3 x, ag_vec3 y, ag_vec3 z) {
    return (ag_transform){{{x.x, y.x, z.x, 0}, {x.y, y.y, z.y, 0}, {x.z, y.z, z.z, 0}}};
}

/* A map with +z in the middle. pbrt counts its rows from the top, so +y is at the bottom. */
static ag_direction_map equal_area_map(const ag_pbrt_params *params, const ag_texture *texture,
                                       ag_pbrt_axes axes) {
    if (texture && texture->width != texture->height)
        ag_pbrt_fail(params,
                     "its image is %u x %u, but an equal-area map is square; \"mapname\" takes one of "
                     "latitude and longitude",
                     texture->width, texture->height);
    return (ag_direction_map){.texture = texture,
                              .to_world = frame_of(axes.x, ag_scale(axes.y, -1.0f), axes.z),
                              .layout = AG_MAP_EQUAL_AREA};
}

/* pbrt-v3's, with +z at the top. */
static ag_direction_map polar_map(const ag_texture *texture, ag_pbrt_axes axes) {
    return (ag_direction_map){
        .texture = texture, .to_world = frame_of(axes.x, axes.z, axes.y), .bilinear = true};
}

static ag_light read_point(ag_pbrt_params *params) {
    ag_light light = lamp_at(params, ag_pbrt_point(params, "from", ORIGIN));
    normalise(params, "power", 4.0 * M_PI, &light);
    return light;
}

static ag_light read_spot(ag_pbrt_params *params) {
    ag_light light = lamp_at(params, ag_pbrt_point(params, "from", ORIGIN));
    ag_pbrt_rigid_axes(params); /* For its warning. */
    const double outer = ag_pbrt_float(params, "coneangle", 30.0f) * (M_PI / 180.0);
    const double inner = outer - ag_pbrt_float(params, "conedeltaangle", 5.0f) * (M_PI / 180.0);
    light.profile = AG_PROFILE_SPOT_SMOOTHSTEP;
    light.direction = read_heading(params);
    light.outer_angle = ag_clamp((float)outer, 0.0f, AG_PI);
    light.inner_angle = ag_min((float)fabs(inner), light.outer_angle); /* Only its cosine counts. */
    normalise(params, "power", M_PI * (2.0 - cos(inner) - cos(outer)), &light);
    return light;
}

static ag_light read_goniometric(ag_pbrt_params *params) {
    ag_light light = lamp_at(params, ORIGIN);
    const ag_pbrt_axes own = ag_pbrt_rigid_axes(params), swapped = {own.x, own.z, own.y};
    const char *path = ag_pbrt_path(params, "filename"), *old_path = ag_pbrt_path(params, "mapname");
    if (path)
        light.map = equal_area_map(params, ag_pbrt_grey_light_map(params, path), swapped);
    else if (old_path)
        light.map = polar_map(ag_pbrt_light_map(params, old_path), swapped);
    else
        ag_pbrt_warn(params, "has no \"filename\", so it shines evenly");
    light.profile = light.map.texture ? AG_PROFILE_MAP : AG_PROFILE_UNIFORM;
    normalise(params, "power", 4.0 * M_PI * (light.map.texture ? light.map.texture->mean.r : 1.0), &light);
    return light;
}

/* The sum of the texels' luminance, each times `weight` of its place in [-1, 1]^2, over their number. */
static double weighed_mean(const ag_direction_map *map,
                           double (*weight)(const ag_direction_map *, double, double)) {
    const ag_texture *texture = map->texture;
    double sum = 0.0;
    for (uint32_t y = 0; y < texture->height; y++)
        for (uint32_t x = 0; x < texture->width; x++)
            sum +=
                ag_luminance(ag_texture_texel(texture, x, y, 0)) *
                weight(map, (2.0 * x + 1.0) / texture->width - 1.0, (2.0 * y + 1.0) / texture->height - 1.0);
    return sum / (double)ag_texel_count(texture);
}

/* The solid angle that the whole slide would fill if all of it lay here. */
static double slide_solid_angle(const ag_direction_map *map, double u, double v) {
    const double x = u * map->half_slide.x, y = v * map->half_slide.y;
    return 4.0 * map->half_slide.x * map->half_slide.y * pow(1.0 + x * x + y * y, -1.5);
}

/* pbrt-v3 projects its picture upside down. */
static ag_light read_projection(ag_pbrt_params *params) {
    ag_light light = lamp_at(params, ORIGIN);
    const bool is_old = !ag_pbrt_has(params, "filename") && ag_pbrt_has(params, "mapname");
    const char *path = ag_pbrt_path(params, is_old ? "mapname" : "filename");
    const float degrees = ag_pbrt_float(params, "fov", is_old ? 45.0f : 90.0f);
    if (!(degrees > 0.0f && degrees < 180.0f))
        ag_pbrt_fail(params, "\"fov\" is %g, not between 0 and 180", (double)degrees);
    if (!path)
        ag_pbrt_fail(params, "needs a \"filename\"");
    const ag_texture *slide = path ? ag_pbrt_light_map(params, path) : NULL;
    if (!slide)
        return light;
    const ag_pbrt_axes axes = ag_pbrt_rigid_axes(params);
    const float half_texel =
        tanf(degrees * (AG_PI / 360.0f)) / (float)ag_min_u32(slide->width, slide->height);
    light.profile = AG_PROFILE_MAP;
    light.map = (ag_direction_map){
        .texture = slide,
        .to_world = frame_of(axes.x, ag_scale(axes.y, is_old ? -1.0f : 1.0f), axes.z),
        .bilinear = is_old,
        .layout = AG_MAP_SLIDE,
        .half_slide = {half_texel * (float)slide->width, half_texel * (float)slide->height}};
    if (ag_pbrt_has(params, "power"))
        normalise(params, "power", weighed_mean(&light.map, slide_solid_angle), &light);
    return light;
}

static ag_light read_distant(ag_pbrt_params *params) {
    ag_light light = {
        .kind = AG_LIGHT_DISTANT, .color = ag_pbrt_strength(params, "L"), .direction = read_heading(params)};
    normalise(params, "illuminance", 1.0, &light);
    return light;
}

/* The cosine from +z, times the solid angle that pbrt gives the whole map, which is half the true one. */
static double projected_solid_angle(const ag_direction_map *map, double u, double v) {
    (void)map;
    return 2.0 * M_PI * fmax(1.0 - pow(fabs(u) + fabs(v), 2.0), 0.0);
}

static ag_light read_infinite(ag_pbrt_params *params) {
    ag_light light = {.kind = AG_LIGHT_ENVIRONMENT, .color = ag_pbrt_strength(params, "L")};
    const char *path = ag_pbrt_picture_in_place_of_radiance(params),
               *old_path = ag_pbrt_path(params, "mapname");
    if (ag_pbrt_find(params, "portal"))
        ag_pbrt_warn(params, "the \"portal\" is ignored, so the light also enters by any other opening");
    if (path)
        light.map = equal_area_map(params, ag_pbrt_light_map(params, path), ag_pbrt_rigid_axes(params));
    else if (old_path)
        light.map = polar_map(ag_pbrt_light_map(params, old_path), ag_pbrt_rigid_axes(params));
    if (!light.map.texture)
        normalise(params, "illuminance", M_PI, &light);
    else if (path && ag_pbrt_has(params, "illuminance"))
        normalise(params, "illuminance", weighed_mean(&light.map, projected_solid_angle), &light);
    return light;
}

bool ag_pbrt_read_light(ag_pbrt_params *params) {
    static const char *const TYPES[] = {"point", "spot", "goniometric", "projection", "distant", "infinite"};
    static ag_light (*const READERS[])(ag_pbrt_params *) = {read_point,      read_spot,    read_goniometric,
                                                            read_projection, read_distant, read_infinite};
    ag_pbrt_loader *loader = params->loader;
    const size_t type = ag_pbrt_type_among(params, TYPES, AG_COUNT_OF(TYPES));
    if (type == AG_NOT_FOUND)
        return false;
    ag_light light = READERS[type](params);
    char name[32]; /* Recorded paths are chosen by their light's name. */
    const int length =
        snprintf(name, sizeof name, "%s %u", TYPES[type], loader->builder->description->light_count);
    light.name = ag_arena_string(loader->arena, name, (size_t)length);
    return !loader->has_failed && (light.name || ag_pbrt_fail_out_of_memory(params)) &&
           (ag_builder_add_light(loader->builder, &light, NULL, loader->err) || ag_pbrt_blame(params));
}
