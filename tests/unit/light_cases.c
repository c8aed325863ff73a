#include "light_cases.h"

#include "chi_square.h"

static const ag_rgb WARM = {3.0f, 2.0f, 1.0f};
static const ag_transform TURNED = {{{0.36f, 0.48f, -0.8f, 0}, {-0.8f, 0.6f, 0, 0}, {0.48f, 0.64f, 0.6f, 0}}};
static const ag_cube_face FACES[6] = {{{1, 0, 0}, {0, 0, 1}, {0, 1, 0}},  {{-1, 0, 0}, {0, 0, -1}, {0, 1, 0}},
                                      {{0, 1, 0}, {1, 0, 0}, {0, 0, 1}},  {{0, -1, 0}, {1, 0, 0}, {0, 0, -1}},
                                      {{0, 0, -1}, {1, 0, 0}, {0, 1, 0}}, {{0, 0, 1}, {-1, 0, 0}, {0, 1, 0}}};

/* Black, dim and bright texels. */
static float patchy(uint32_t x, uint32_t y, uint32_t layer) {
    return x == 2 && y == 3 ? 60.0f : (float)((x * 7 + y * 3 + layer) % 5);
}

static void near_triangle(light_rig *rig) {
    rig_add_face(rig, AG_EMITTER_TRIANGLE, RIG_WHITE, (ag_vec3){-1.0f, 0.3f, -0.7f},
                 (ag_vec3){1.5f, 0.6f, -0.2f}, (ag_vec3){0.1f, 0.4f, 1.6f});
}

static void grazing_parallelogram(light_rig *rig) {
    rig_add_face(rig, AG_EMITTER_PARALLELOGRAM, RIG_WHITE, (ag_vec3){-0.5f, 0.01f, -0.5f},
                 (ag_vec3){0.5f, 0.01f, -0.5f}, (ag_vec3){-0.5f, 0.01f, 0.5f});
}

static void far_triangle(light_rig *rig) {
    rig_add_face(rig, AG_EMITTER_TRIANGLE, RIG_BRIGHT, (ag_vec3){0.0f, 2.5f, 0.0f},
                 (ag_vec3){0.4f, 2.6f, 0.1f}, (ag_vec3){0.1f, 2.4f, 0.3f});
}

static void near_parallelogram(light_rig *rig) {
    rig_add_face(rig, AG_EMITTER_PARALLELOGRAM, RIG_WHITE, (ag_vec3){-1.0f, 0.5f, -1.0f},
                 (ag_vec3){1.0f, 0.7f, -0.8f}, (ag_vec3){-0.4f, 0.4f, 0.9f});
}

static void textured_parallelogram(light_rig *rig) {
    rig_add_face(rig, AG_EMITTER_PARALLELOGRAM, RIG_TEXTURED, (ag_vec3){0.5f, 2.0f, 0.0f},
                 (ag_vec3){1.0f, 2.0f, 0.0f}, (ag_vec3){0.5f, 2.2f, 0.6f});
}

static void two_halves(light_rig *rig) {
    const ag_vec3 a = {-0.5f, 1.2f, -0.5f}, b = {0.5f, 1.3f, -0.4f}, c = {0.6f, 1.4f, 0.4f},
                  d = {-0.4f, 1.3f, 0.3f};
    rig_add_face(rig, AG_EMITTER_TRIANGLE, RIG_WHITE, a, b, c);
    rig_add_face(rig, AG_EMITTER_TRIANGLE, RIG_WHITE, a, c, d);
}

static void sphere(light_rig *rig) {
    rig_add_ellipsoid(rig, RIG_WHITE,
                      (ag_transform){{{0.6f, 0, 0, 0.3f}, {0, 0.6f, 0, 1.0f}, {0, 0, 0.6f, 0}}});
}

static void mirrored_ellipsoid(light_rig *rig) {
    rig_add_ellipsoid(
        rig, RIG_TEXTURED,
        (ag_transform){{{-0.9f, 0.2f, 0, -0.4f}, {0.1f, 0.3f, 0, 1.4f}, {0, 0.2f, 0.5f, 0.2f}}});
}

static ag_light lamp(float radius) {
    return (ag_light){
        .kind = AG_LIGHT_POINT, .color = WARM, .position = {0.2f, 1.5f, -0.3f}, .radius = radius};
}

static ag_light spot(float radius, ag_profile profile, float inner_angle, float outer_angle) {
    ag_light light = lamp(radius);
    light.direction = (ag_vec3){-0.2f, -1.0f, 0.3f};
    light.profile = profile;
    light.inner_angle = inner_angle;
    light.outer_angle = outer_angle;
    return light;
}

static void point(light_rig *rig) {
    rig_add_light(rig, lamp(0.0f));
}

static void soft_spot(light_rig *rig) {
    rig_add_light(rig, spot(0.0f, AG_PROFILE_SPOT_COSINE, 0.2f, 0.7f));
}

static void hard_spot(light_rig *rig) {
    rig_add_light(rig, spot(0.0f, AG_PROFILE_SPOT_ANGLE, 0.5f, 0.5f));
}

static void goniometric(light_rig *rig) {
    ag_light light = lamp(0.0f);
    light.profile = AG_PROFILE_MAP;
    light.map = (ag_direction_map){
        .texture = rig_texture(rig, 12, 7, 1, patchy), .to_world = TURNED, .bilinear = true};
    rig_add_light(rig, light);
}

static void limited_sphere_light(light_rig *rig) {
    ag_light light = lamp(0.4f);
    light.limit = 2.0f;
    rig_add_light(rig, light);
}

static void enclosing_sphere_light(light_rig *rig) {
    rig_add_light(rig, lamp(1.7f));
}

static void spot_with_radius(light_rig *rig) {
    rig_add_light(rig, spot(0.5f, AG_PROFILE_SPOT_ANGLE, 0.3f, 0.6f));
}

static ag_light sun_light(float angular_radius) {
    return (ag_light){.kind = AG_LIGHT_DISTANT,
                      .color = WARM,
                      .direction = {0.3f, -1.0f, 0.4f},
                      .angular_radius = angular_radius};
}

static void directional(light_rig *rig) {
    rig_add_light(rig, sun_light(0.0f));
}

static void sun(light_rig *rig) {
    rig_add_light(rig, sun_light(0.01f));
}

static void half_sky_sun(light_rig *rig) {
    rig_add_light(rig, sun_light(0.5f * AG_PI));
}

static void add_environment(light_rig *rig, ag_direction_map map) {
    rig_add_light(rig, (ag_light){.kind = AG_LIGHT_ENVIRONMENT, .color = WARM, .map = map});
}

static void plain_environment(light_rig *rig) {
    add_environment(rig, (ag_direction_map){0});
}

static void polar_environment(light_rig *rig) {
    add_environment(rig,
                    (ag_direction_map){.texture = rig_texture(rig, 45, 19, 1, patchy), .to_world = TURNED});
}

/* Smooth, so that its blocks are coarse, but for one small bright spot. */
static float sunny(uint32_t x, uint32_t y, uint32_t layer) {
    return x == 40 && y == 70 ? 3000.0f : 1.0f + 0.01f * (float)(x + y + 20 * layer);
}

static void sunny_polar_environment(light_rig *rig) {
    add_environment(rig,
                    (ag_direction_map){.texture = rig_texture(rig, 301, 150, 1, sunny), .to_world = TURNED});
}

static void sunny_cube_environment(light_rig *rig) {
    add_environment(rig, (ag_direction_map){.texture = rig_texture(rig, 75, 75, 6, sunny),
                                            .faces = FACES,
                                            .to_world = TURNED,
                                            .bilinear = true});
}

static void cube_environment(light_rig *rig) {
    add_environment(rig, (ag_direction_map){.texture = rig_texture(rig, 5, 5, 6, patchy),
                                            .faces = FACES,
                                            .to_world = TURNED,
                                            .bilinear = true});
}

static void equal_area_environment(light_rig *rig) {
    add_environment(rig, (ag_direction_map){.texture = rig_texture(rig, 11, 11, 1, patchy),
                                            .to_world = TURNED,
                                            .layout = AG_MAP_EQUAL_AREA});
}

/* It shines down. */
static void projector(light_rig *rig) {
    ag_light light = lamp(0.0f);
    light.profile = AG_PROFILE_MAP;
    light.map = (ag_direction_map){.texture = rig_texture(rig, 12, 7, 1, patchy),
                                   .to_world = {{{0.6f, 0.8f, 0, 0}, {0, 0, -1, 0}, {0.8f, -0.6f, 0, 0}}},
                                   .layout = AG_MAP_SLIDE,
                                   .half_slide = {1.2f, 0.7f}};
    rig_add_light(rig, light);
}

static void sky(light_rig *rig) {
    rig_add_light(rig, (ag_light){.kind = AG_LIGHT_SKY,
                                  .color = ag_grey(0.02f),
                                  .direction = {1.0f, -0.6f, 0.2f},
                                  .angular_radius = 0.02f,
                                  .zenith = {0.0f, 1.0f, 0.0f},
                                  .turbidity = 4.5f,
                                  .ground_albedo = 0.3f});
}

static void mixture(light_rig *rig) {
    far_triangle(rig);
    sphere(rig);
    soft_spot(rig);
    spot_with_radius(rig);
    directional(rig);
    sun(rig);
    polar_environment(rig);
    plain_environment(rig);
}

static void crowd(light_rig *rig) {
    scatter_lights(rig, 90);
}

const light_case LIGHT_CASES[] = {{"near triangle", near_triangle},
                                  {"far triangle", far_triangle},
                                  {"grazing parallelogram", grazing_parallelogram},
                                  {"near parallelogram", near_parallelogram},
                                  {"textured parallelogram", textured_parallelogram},
                                  {"two halves of a parallelogram", two_halves},
                                  {"sphere", sphere},
                                  {"mirrored ellipsoid", mirrored_ellipsoid},
                                  {"point", point},
                                  {"soft spot", soft_spot},
                                  {"hard spot", hard_spot},
                                  {"goniometric", goniometric},
                                  {"sphere light with a limit", limited_sphere_light},
                                  {"sphere light around the reference point", enclosing_sphere_light},
                                  {"sphere light spot", spot_with_radius},
                                  {"directional", directional},
                                  {"sun", sun},
                                  {"sun that fills half the sky", half_sky_sun},
                                  {"plain environment", plain_environment},
                                  {"polar environment", polar_environment},
                                  {"cube environment", cube_environment},
                                  {"sunny polar environment", sunny_polar_environment},
                                  {"sunny cube environment", sunny_cube_environment},
                                  {"equal-area environment", equal_area_environment},
                                  {"projector", projector},
                                  {"sky", sky},
                                  {"mixture", mixture},
                                  {"crowd", crowd},
                                  {NULL, NULL}};

light_rig *rig_of(const light_case *example, float scale) {
    light_rig *rig = rig_new();
    example->fill(rig);
    return rig_build(rig, scale);
}

/* In the cube from -1 to 1. */
static ag_vec3 random_vector(uint32_t index, int lane) {
    const vvec3 u = random_points(0x10000000u + index);
    return ag_sub(ag_scale(v3_lane(&u, lane), 2.0f), (ag_vec3){1.0f, 1.0f, 1.0f});
}

void scatter_lights(light_rig *rig, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        const ag_vec3 at = ag_scale(random_vector(i, 0), 2.5f), a = random_vector(i, 1),
                      b = random_vector(i, 2);
        const uint32_t material = i % 7 == 0 ? RIG_BRIGHT : RIG_WHITE, kind = i % 8;
        ag_light light = spot(kind % 2 ? 0.15f : 0.0f, kind < 2 ? AG_PROFILE_UNIFORM : AG_PROFILE_SPOT_ANGLE,
                              fabsf(b.x), fabsf(b.x) + fabsf(b.y));
        light.position = at;
        light.direction = a;
        light.color = ag_rgb_scale(WARM, 0.05f * expf(2.0f * b.z));
        light.limit = i % 3 == 0 ? 3.0f : 0.0f;
        if (kind < 4)
            rig_add_light(rig, light);
        else if (i % 32 == 4)
            rig_add_ellipsoid(rig, material,
                              (ag_transform){{{0.1f, 0, 0, at.x}, {0, 0.2f, 0, at.y}, {0, 0, 0.15f, at.z}}});
        else
            rig_add_face(rig, kind % 2 ? AG_EMITTER_TRIANGLE : AG_EMITTER_PARALLELOGRAM, material, at,
                         ag_add(at, ag_scale(a, 0.4f)), ag_add(at, ag_scale(b, 0.4f)));
    }
}
