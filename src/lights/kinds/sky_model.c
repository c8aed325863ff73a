#include "lights/kinds/sky_model.h"

#include "lights/sources.h"

#include <stdlib.h>

enum { TURBIDITIES = 10, CONTROL_POINTS = 6, DOME_VALUES = 10, SUN_PIECES = 45, SUN_TERMS = 4 };
enum { TABLE_WIDTH = 128, TABLE_HEIGHT = 64 };

/* [turbidity][ground albedo 0 or 1][control point][channel]: A to G, I, H, and the mean radiance. */
static const float DOME[TURBIDITIES * 2 * CONTROL_POINTS * 3 * DOME_VALUES] = {
#include "../../../third_party/hosek-wilkie/dome_rgb.inc"
};

/* [turbidity][piece][channel]: a cubic in the elevation above the piece's start, lowest power first. */
static const float SUN[TURBIDITIES * SUN_PIECES * 3 * SUN_TERMS] = {
#include "../../../third_party/hosek-wilkie/sun_rgb.inc"
};

static double sun_elevation(const ag_light *light) {
    return asin((double)ag_clamp(-ag_dot(light->direction, light->zenith), -1.0f, 1.0f));
}

/* Both tables run along this coordinate, which gives a low sun more room. */
static double elevation_coordinate(double elevation) {
    return cbrt(fmax(elevation, 0.0) / M_PI_2);
}

/* The tables' turbidities are whole numbers from 1, and are mixed linearly. */
static double turbidity_weight(const ag_light *light, int index) {
    return fmax(1.0 - fabs(ag_clamp(light->turbidity, 1.0f, TURBIDITIES) - 1.0 - index), 0.0);
}

static float dome_value(const ag_light *light, int channel, int value) {
    static const double BINOMIALS[CONTROL_POINTS] = {1, 5, 10, 10, 5, 1};
    const double x = elevation_coordinate(sun_elevation(light));
    const double albedo = ag_clamp(light->ground_albedo, 0.0f, 1.0f);
    double sum = 0.0;
    for (int curve = 0; curve < TURBIDITIES * 2; curve++) {
        const double weight = turbidity_weight(light, curve / 2) * (curve % 2 ? albedo : 1.0 - albedo);
        for (int point = 0; weight > 0.0 && point < CONTROL_POINTS; point++) {
            const double bezier = BINOMIALS[point] * pow(x, point) * pow(1.0 - x, CONTROL_POINTS - 1 - point);
            sum += weight * bezier *
                   DOME[((curve * CONTROL_POINTS + point) * 3 + channel) * DOME_VALUES + value];
        }
    }
    return (float)sum;
}

ag_sky ag_sky_of(const ag_light *light) {
    ag_sky sky = {.zenith = light->zenith, .to_sun = ag_scale(light->direction, -1.0f)};
    for (int channel = 0; channel < 3; channel++) {
        float v[DOME_VALUES];
        for (int value = 0; value < DOME_VALUES; value++)
            v[value] = dome_value(light, channel, value);
        sky.channels[channel] = (ag_sky_channel){v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[8], v[7], v[9]};
    }
    return sky;
}

static float sun_channel(const ag_light *light, double elevation, int channel) {
    const int piece = (int)fmin(elevation_coordinate(elevation) * SUN_PIECES, SUN_PIECES - 1);
    const double x = elevation - M_PI_2 * pow((double)piece / SUN_PIECES, 3.0);
    double sum = 0.0;
    for (int turbidity = 0; turbidity < TURBIDITIES; turbidity++) {
        const int first = ((turbidity * SUN_PIECES + piece) * 3 + channel) * SUN_TERMS;
        const float *cubic = &SUN[first];
        sum +=
            turbidity_weight(light, turbidity) * (cubic[0] + x * (cubic[1] + x * (cubic[2] + x * cubic[3])));
    }
    return (float)fmax(sum, 0.0);
}

ag_rgb ag_sky_sun_irradiance(const ag_light *light) {
    const double elevation = sun_elevation(light);
    if (elevation < 0.0)
        return ag_grey(0.0f);
    return (ag_rgb){sun_channel(light, elevation, 0), sun_channel(light, elevation, 1),
                    sun_channel(light, elevation, 2)};
}

/* The rows follow the horizon, where the sky changes fastest. */
static ag_transform zenith_as_y(ag_vec3 zenith) {
    const vframe around = vframe_around(v3_of(zenith));
    const ag_vec3 x = v3_lane(&around.x, 0), z = v3_lane(&around.y, 0);
    return (ag_transform){
        {{x.x, zenith.x, z.x, 0.0f}, {x.y, zenith.y, z.y, 0.0f}, {x.z, zenith.z, z.z, 0.0f}}};
}

ag_spherical_distribution *ag_sky_tabulate(const ag_sky *sky, ag_rgb color, ag_arena *arena) {
    const ag_direction_grid grid = {
        .width = TABLE_WIDTH, .height = TABLE_HEIGHT, .to_world = zenith_as_y(sky->zenith)};
    float *brightness = calloc((size_t)TABLE_WIDTH * TABLE_HEIGHT, sizeof *brightness);
    if (!brightness)
        return NULL;
    for (uint32_t first = 0; first < TABLE_WIDTH * TABLE_HEIGHT; first += AG_LANES) {
        vvec3 direction = v3_zero();
        for (uint32_t cell = first; cell < first + AG_LANES; cell++) {
            const ag_vec3 local = ag_direction_grid_middle(&grid, cell % TABLE_WIDTH, cell / TABLE_WIDTH);
            v3_set_lane(&direction, (int)(cell - first), ag_transform_vector(&grid.to_world, local));
        }
        const vrgb radiance = ag_sky_radiance(sky, &direction);
        for (int lane = 0; lane < AG_LANES; lane++)
            brightness[first + (uint32_t)lane] = ag_brightness(ag_rgb_mul(color, vrgb_lane(&radiance, lane)));
    }
    ag_spherical_distribution *distribution =
        ag_spherical_distribution_build(&grid, brightness, AG_FOR_ILLUMINATION, arena);
    free(brightness);
    return distribution;
}
