/* The entities that are no shapes: the view, the background, lights and fills. */
#include "formats/nff/entities.h"

#include "base/limits.h"
#include "scene/orthonormal.h"

#include <string.h>

#define LEAST_SINE 1e-6f /* Between "up" and the line of sight. */

static const ag_nff_fill DEFAULT_FILL = {
    .kind = AG_NFF_FILL_DEFAULT, .phong = {.color = {0.8f, 0.8f, 0.8f}, .diffuse = 1.0f}, .ior = 1.0f};

static float within(ag_nff_parser *parser, const char *what, float value, float low, float high) {
    if (value < low || value > high)
        ag_nff_warn(&parser->statement, "%s is outside %g to %g; using the nearer end", what, (double)low,
                    (double)high);
    return ag_clamp(value, low, high);
}

static ag_rgb color_at(ag_nff_parser *parser, const float *numbers) {
    const float high = 1e6f;
    return (ag_rgb){within(parser, "a colour", numbers[0], 0.0f, high),
                    within(parser, "a colour", numbers[1], 0.0f, high),
                    within(parser, "a colour", numbers[2], 0.0f, high)};
}

/* Any field starts a view, as files leave out the `v`. */
static bool add_view(ag_nff_parser *parser, const float *numbers, size_t count) {
    (void)numbers, (void)count;
    if (parser->view.line == 0)
        parser->view.line = parser->statement.line;
    return true;
}

static bool add_from(ag_nff_parser *parser, const float *numbers, size_t count) {
    if (parser->view.has_from)
        ag_nff_warn(&parser->statement, "the file has several views; the last counts");
    parser->view.from = ag_nff_vec3(numbers);
    parser->view.exact_from = ag_nff_exact_point(parser, 0);
    parser->view.has_from = true;
    return add_view(parser, numbers, count);
}

static bool add_at(ag_nff_parser *parser, const float *numbers, size_t count) {
    parser->view.at = ag_nff_vec3(numbers);
    parser->view.exact_at = ag_nff_exact_point(parser, 0);
    parser->view.has_at = true;
    return add_view(parser, numbers, count);
}

static bool add_up(ag_nff_parser *parser, const float *numbers, size_t count) {
    parser->view.up = ag_nff_vec3(numbers);
    parser->view.has_up = true;
    return add_view(parser, numbers, count);
}

static bool add_angle(ag_nff_parser *parser, const float *numbers, size_t count) {
    if (!(numbers[0] >= 1e-6f && numbers[0] < 180.0f))
        return ag_nff_fail(&parser->statement, "angle must be above 0 and below 180 degrees, found %g",
                           (double)numbers[0]);
    parser->view.angle = numbers[0];
    return add_view(parser, numbers, count);
}

static bool add_hither(ag_nff_parser *parser, const float *numbers, size_t count) {
    parser->view.hither = ag_max(numbers[0], 0.0f);
    return add_view(parser, numbers, count);
}

static bool add_resolution(ag_nff_parser *parser, const float *numbers, size_t count) {
    (void)count;
    for (int i = 0; i < 2; i++)
        if (numbers[i] < 1.0f || numbers[i] > (float)AG_MAX_IMAGE_SIDE || numbers[i] != floorf(numbers[i]))
            return ag_nff_fail(&parser->statement,
                               "resolution needs whole numbers from 1 to the limit of %u, found %.9g",
                               AG_MAX_IMAGE_SIDE, (double)numbers[i]);
    parser->document->width = (uint32_t)numbers[0];
    parser->document->height = (uint32_t)numbers[1];
    return true;
}

/* Hashes hold the difference of the rounded points, so that stays wherever it gives a view. */
static ag_vec3 line_of_sight(const ag_nff_parser *parser) {
    const ag_vec3 rounded = ag_sub(parser->view.at, parser->view.from);
    const ag_vec3 side = ag_cross(ag_normalize(rounded), ag_normalize(parser->view.up));
    const bool gives_a_view = parser->view.has_up ? ag_length(side) >= LEAST_SINE : ag_length(rounded) > 0.0f;
    return gives_a_view && !parser->document->is_recentred
               ? rounded
               : ag_narrow(ag_dsub(parser->view.exact_at, parser->view.exact_from));
}

bool ag_nff_finish_view(ag_nff_parser *parser) {
    if (parser->view.line == 0)
        return true;
    parser->statement.line = parser->view.line;
    if (!parser->view.has_from || !parser->view.has_at)
        return ag_nff_fail(&parser->statement, "the view has no \"%s\"",
                           parser->view.has_from ? "at" : "from");
    const ag_vec3 sight = line_of_sight(parser), forward = ag_normalize(sight);
    if (ag_length(forward) == 0.0f)
        return ag_nff_fail(&parser->statement, "the view's \"from\" and \"at\" are the same point");
    if (!parser->view.has_up) {
        ag_nff_warn(&parser->statement, "the view has no \"up\"; choosing one");
        parser->view.up = fabsf(forward.z) < 0.9f ? (ag_vec3){0, 0, 1} : (ag_vec3){0, 1, 0};
    }
    const ag_vec3 side = ag_cross(forward, ag_normalize(parser->view.up));
    if (ag_length(side) < LEAST_SINE)
        return ag_nff_fail(&parser->statement, "the view's \"up\" is zero or along the line of sight");
    ag_vec3 right = ag_normalize(side);
    if (!ag_is_perpendicular(right, forward)) /* The product of nearly parallel vectors loses digits. */
        right = ag_normalize(ag_cross(forward, ag_cross(right, forward)));
    ag_nff_document *document = parser->document;
    document->view_line = parser->view.line;
    document->at = parser->view.at;
    document->view = (ag_view){.name = "view",
                               .framing = AG_FRAMING_PIXEL_CENTRES,
                               .position = parser->view.from,
                               .right = right,
                               .up = ag_cross(right, forward),
                               .forward = forward,
                               .half_height = tanf(parser->view.angle * (AG_PI / 360.0f)),
                               .focus_distance = ag_length(sight),
                               .near = parser->view.hither,
                               .far = INFINITY};
    return true;
}

static bool add_background(ag_nff_parser *parser, const float *numbers, size_t count) {
    (void)count;
    if (parser->has_background)
        ag_nff_warn(&parser->statement, "the file has several backgrounds; the last counts");
    parser->document->background = color_at(parser, numbers);
    parser->has_background = true;
    return true;
}

static bool add_light_with_color(ag_nff_parser *parser, ag_nff_light light, const float *rest, size_t count) {
    if (count == 1 || count == 2)
        return ag_nff_fail(&parser->statement, "a light's colour needs 3 numbers, found %zu", count);
    light.line = parser->statement.line;
    light.has_color = count > 0;
    if (light.has_color)
        light.color = color_at(parser, rest);
    return AG_NFF_APPEND(parser, parser->document->lights, light);
}

static bool add_light(ag_nff_parser *parser, const float *numbers, size_t count) {
    return add_light_with_color(parser, (ag_nff_light){.position = ag_nff_vec3(numbers)}, numbers + 3,
                                count - 3);
}

static bool add_area_light(ag_nff_parser *parser, const float *numbers, size_t count) {
    const ag_nff_light light = {.position = ag_nff_vec3(numbers),
                                .edges = {ag_nff_vec3(numbers + 3), ag_nff_vec3(numbers + 6)},
                                .is_rectangle = true};
    if (ag_length(ag_cross(light.edges[0], light.edges[1])) == 0.0f)
        return ag_nff_fail(&parser->statement, "the edges of the area light span no area");
    return add_light_with_color(parser, light, numbers + 9, count - 9);
}

static bool add_fill(ag_nff_parser *parser, ag_nff_fill fill) {
    parser->fill = (uint32_t)parser->document->fills.count;
    parser->inside_out_fill = AG_NFF_NO_FILL;
    return AG_NFF_APPEND(parser, parser->document->fills, fill);
}

bool ag_nff_current_fill(ag_nff_parser *parser, bool inside_out, uint32_t *material) {
    ag_nff_document *document = parser->document;
    if (parser->fill == AG_NFF_NO_FILL && !add_fill(parser, DEFAULT_FILL))
        return false;
    if (inside_out && parser->inside_out_fill == AG_NFF_NO_FILL) {
        ag_nff_fill copy = document->fills.items[parser->fill];
        copy.inside_out = true;
        document->corrected_parts |= AG_PART_GEOMETRY | AG_PART_MATERIALS; /* Shapes number their fills. */
        parser->inside_out_fill = (uint32_t)document->fills.count;
        if (!AG_NFF_APPEND(parser, document->fills, copy))
            return false;
    }
    *material = inside_out ? parser->inside_out_fill : parser->fill;
    return true;
}

static bool add_given_fill(ag_nff_parser *parser, const float *numbers, size_t count) {
    const float most_weight = 10.0f, most_ior = 100.0f;
    ag_nff_fill fill = {
        .number = parser->given_fill_count++,
        .phong = {.color = color_at(parser, numbers),
                  .diffuse = count > 3 ? within(parser, "Kd", numbers[3], 0.0f, most_weight) : 1.0f,
                  .specular = count > 4 ? within(parser, "Ks", numbers[4], 0.0f, most_weight) : 0.0f,
                  .shine = count > 5 ? numbers[5] : 0.0f,
                  .transmittance = count > 6 ? within(parser, "T", numbers[6], 0.0f, most_weight) : 0.0f},
        .ior = 1.0f};
    if (fill.phong.shine < 0.0f && fill.phong.specular > 0.0f)
        ag_nff_warn(&parser->statement, "a negative Shine gives no highlight");
    if (count > 7 && !ag_nff_is_opaque(&fill) && numbers[7] > 0.0f)
        fill.ior = within(parser, "an index of refraction", numbers[7], 1.0f / most_ior, most_ior);
    else if (count > 7 && !ag_nff_is_opaque(&fill))
        ag_nff_warn(&parser->statement, "an index of refraction must be above 0; using 1");
    if (parser->in_lamp)
        ag_nff_warn(&parser->statement, "\"f\" does not end a lamp; shapes shine until \"L 0 0 0 0\"");
    return add_fill(parser, fill);
}

/* Other programs' `L` has other counts of numbers. */
static bool add_lamp(ag_nff_parser *parser, const float *numbers, size_t count) {
    if (count != 4) {
        ag_nff_warn(&parser->statement, "skipping each \"L\" that is not followed by a colour and a power");
        return true;
    }
    ag_nff_document *document = parser->document;
    document->corrected_parts |= AG_PART_GEOMETRY | AG_PART_MATERIALS | AG_PART_LIGHTS;
    const float power = within(parser, "a lamp's power", numbers[3], 0.0f, AG_MAX_NFF_NUMBER);
    parser->in_lamp = power > 0.0f;
    if (!parser->in_lamp)
        return true;
    const ag_nff_fill fill = {
        .kind = AG_NFF_FILL_LAMP, .number = (uint32_t)document->lamps.count, .ior = 1.0f};
    const ag_nff_lamp lamp = {.color = ag_rgb_scale(color_at(parser, numbers), power),
                              .attenuation = {0.0f, 0.0f, 1.0f},
                              .material = (uint32_t)document->fills.count,
                              .line = parser->statement.line,
                              .first_part = document->lamp_parts.count};
    return AG_NFF_APPEND(parser, document->fills, fill) && AG_NFF_APPEND(parser, document->lamps, lamp);
}

static bool add_attenuation(ag_nff_parser *parser, const float *numbers, size_t count) {
    (void)count;
    const float least = ag_min(numbers[0], ag_min(numbers[1], numbers[2]));
    if (!parser->in_lamp)
        ag_nff_warn(&parser->statement, "skipping each \"atten\" that follows no lamp");
    else if (least < 0.0f || numbers[0] + numbers[1] + numbers[2] == 0.0f)
        ag_nff_warn(&parser->statement, "\"atten\" is negative or all 0; using 0 0 1");
    else
        memcpy(parser->document->lamps.items[parser->document->lamps.count - 1].attenuation, numbers,
               3 * sizeof *numbers);
    return true;
}

static const ag_nff_entity ENTITIES[] = {
    {"f", "fill", 3, 8, add_given_fill, 0, 0},
    {"l", "light", 3, 6, add_light, 0, 6},
    {"b", "background", 3, 3, add_background, 0, 0},
    {"v", "view", 0, 0, add_view, 0, 0},
    {"from", "from", 3, 3, add_from, 0, 3},
    {"at", "at", 3, 3, add_at, 0, 3},
    {"up", "up", 3, 3, add_up, 0, 0},
    {"angle", "angle", 1, 1, add_angle, 0, 0},
    {"hither", "hither", 1, 1, add_hither, 0, 0},
    {"resolution", "resolution", 2, 2, add_resolution, 0, 0},
    {"la", "area light", 9, 12, add_area_light, 0, 12},
    {"L", "lamp", 0, SIZE_MAX, add_lamp, 0, 0},
    {"atten", "attenuation", 3, 3, add_attenuation, 0, 0},
};

const ag_nff_entity *ag_nff_setting_of(ag_token keyword) {
    return ag_nff_find_entity(keyword, ENTITIES, AG_COUNT_OF(ENTITIES));
}
