/* A column for each angle of incidence: a polar plot of the plane of incidence, over a map of each hemisphere
 * that the table scatters into. All share one logarithmic scale. */
#include "analysis/tabulated/tabulated.h"
#include "base/io/file.h"
#include "base/number.h"
#include "base/sized.h"
#include "bsdf/tabulated/lookup.h"
#include "image/codecs/image_file.h"
#include "image/label.h"

enum { PANEL = 264, RADIUS = 120, TITLE = 40, CAPTION = 34, LEGEND = 52, DECADES = 5, SUPERSAMPLES = 2 };
enum { CURVE_STEPS = 3600 }; /* Around the polar plot, from the normal towards the mirror direction. */

/* Display values. */
static const ag_rgb PAPER = {0.07f, 0.08f, 0.10f}, GRID = {0.24f, 0.26f, 0.30f}, INK = {0.88f, 0.89f, 0.92f};
static const ag_rgb FAINT = {0.58f, 0.60f, 0.66f}, LIGHT = {1.0f, 0.8f, 0.25f}, DELTA = {0.4f, 0.85f, 1.0f};

typedef struct plot {
    const ag_tabulated *table;
    ag_image image;
    ag_rgb_planes planes;
    float azimuth;
    float top; /* The base-10 logarithm of the scale's upper end. */
} plot;

typedef struct column {
    const plot *sheet;
    float polar;
    vvec3 light;
    ag_rgb deltas[2]; /* Reflected and transmitted. */
    ag_rgb curve[CURVE_STEPS];
    ag_table_part mapped; /* The part whose map is being drawn. */
} column;

/* `viewer` is in a frame whose +x leads away from the light. */
static ag_rgb value_towards(const column *from, ag_vec3 viewer) {
    const ag_table_block *block =
        &from->sheet->table->source->blocks[viewer.z < 0.0f ? AG_TABLE_BTDF : AG_TABLE_BRDF];
    if (!block->values)
        return (ag_rgb){0};
    const vvec3 turned =
        ag_rotate_z(v3_of(viewer), vcos_sin_turns(vfloat_of(from->sheet->azimuth / 360.0f + 0.5f)));
    const vrgb value = ag_table_lookup(block, &from->light, &turned, vmask_of(true));
    return vrgb_lane(&value, 0);
}

static void measure_column(column *out, const plot *sheet, float polar) {
    out->sheet = sheet;
    out->polar = polar;
    out->light = ag_table_light_at(polar, sheet->azimuth);
    for (int side = 0; side < 2; side++)
        out->deltas[side] = ag_table_directional_albedo(sheet->table->prepared,
                                                        (ag_table_part)(AG_TABLE_SPECULAR_REFLECTANCE + side),
                                                        polar, sheet->azimuth);
    for (int step = 0; step < CURVE_STEPS; step++) {
        const float angle = 2.0f * AG_PI * ((float)step + 0.5f) / CURVE_STEPS;
        out->curve[step] = value_towards(out, (ag_vec3){sinf(angle), 0.0f, cosf(angle)});
    }
}

/* From 0 at the scale's lower end to 1 at its upper end. */
static float scaled(const plot *sheet, float value) {
    return ag_clamp(1.0f + (log10f(value) - sheet->top) / DECADES, 0.0f, 1.0f);
}

static ag_rgb mix(ag_rgb a, ag_rgb b, float t) {
    return ag_rgb_add(ag_rgb_scale(a, 1.0f - t), ag_rgb_scale(b, t));
}

static ag_rgb heat(float level) {
    static const ag_rgb STOPS[DECADES + 1] = {{0.0f, 0.0f, 0.02f},   {0.20f, 0.07f, 0.42f},
                                              {0.55f, 0.15f, 0.48f}, {0.88f, 0.32f, 0.30f},
                                              {0.99f, 0.66f, 0.25f}, {1.0f, 1.0f, 0.82f}};
    const float below = ag_min(floorf(level * DECADES), DECADES - 1);
    return mix(STOPS[(int)below], STOPS[(int)below + 1], level * DECADES - below);
}

/* Points of a panel are in units of its radius, from its middle, with y up. */
static bool on_circles(float radius, int count) {
    return fabsf(radius * (float)count - roundf(radius * (float)count)) < 0.5f * (float)count / RADIUS;
}

static bool on_ray(ag_vec2 at, float degrees_from_up) {
    const float x = sinf(degrees_from_up * AG_PI / 180.0f), y = cosf(degrees_from_up * AG_PI / 180.0f);
    return at.x * x + at.y * y > 0.0f && fabsf(at.x * y - at.y * x) < 0.8f / RADIUS;
}

static ag_rgb shade_polar_plot(const column *from, ag_vec2 at, float radius) {
    if (ag_rgb_max(from->deltas[0]) > 0.0f && on_ray(at, from->polar))
        return DELTA;
    if (ag_rgb_max(from->deltas[1]) > 0.0f && on_ray(at, 180.0f - from->polar))
        return DELTA;
    if (on_ray(at, -from->polar) && (int)(radius * 24.0f) % 2 == 1)
        return LIGHT;
    if (on_ray(at, 90.0f) || on_ray(at, -90.0f))
        return INK;
    const int step = (int)((atan2f(at.x, at.y) * 0.5f * AG_INV_PI + 1.0f) * CURVE_STEPS) % CURVE_STEPS;
    const ag_rgb value = from->curve[step];
    const ag_rgb filled = {(float)(radius < scaled(from->sheet, value.r)),
                           (float)(radius < scaled(from->sheet, value.g)),
                           (float)(radius < scaled(from->sheet, value.b))};
    return ag_rgb_add(on_circles(radius, DECADES) ? GRID : PAPER, ag_rgb_scale(filled, 0.58f));
}

/* Seen from above, with the polar angle as the radius. */
static ag_rgb shade_map(const column *from, ag_vec2 at, float radius) {
    if (fabsf(hypotf(at.x + from->polar / 90.0f, at.y) * RADIUS - 5.0f) < 0.8f)
        return LIGHT;
    const float polar = 0.5f * AG_PI * ag_min(radius, 0.9999f), outwards = sinf(polar) / radius;
    const ag_vec3 viewer = {at.x * outwards, at.y * outwards,
                            from->mapped == AG_TABLE_BTDF ? -cosf(polar) : cosf(polar)};
    const ag_rgb color = heat(scaled(from->sheet, ag_rgb_mean(value_towards(from, viewer))));
    return on_circles(radius, 3) ? mix(color, INK, 0.22f) : color;
}

static void draw_panel(plot *sheet, const column *from, uint32_t left, uint32_t top,
                       ag_rgb (*shade)(const column *from, ag_vec2 at, float radius)) {
    enum { FINE = PANEL * SUPERSAMPLES };
    for (uint32_t y = 0; y < FINE; y++)
        for (uint32_t x = 0; x < FINE; x++) {
            const ag_vec2 at = {((float)x + 0.5f - 0.5f * FINE) / (RADIUS * SUPERSAMPLES),
                                (0.5f * FINE - (float)y - 0.5f) / (RADIUS * SUPERSAMPLES)};
            const float radius = hypotf(at.x, at.y);
            if (radius > 1.0f + 0.5f / RADIUS)
                continue;
            const size_t pixel =
                (size_t)(top + y / SUPERSAMPLES) * sheet->image.width + left + x / SUPERSAMPLES;
            const ag_rgb change = ag_rgb_add(shade(from, at, radius), ag_rgb_scale(PAPER, -1.0f));
            ag_planes_set(sheet->planes, pixel,
                          ag_rgb_add(ag_planes_get(sheet->planes, pixel),
                                     ag_rgb_scale(change, 1.0f / (SUPERSAMPLES * SUPERSAMPLES))));
        }
}

static void label(plot *sheet, uint32_t middle, uint32_t top, uint32_t scale, ag_rgb color,
                  const char *format, ...) AG_PRINTF(6, 7);
static void label(plot *sheet, uint32_t middle, uint32_t top, uint32_t scale, ag_rgb color,
                  const char *format, ...) {
    char text[128];
    va_list arguments;
    va_start(arguments, format);
    ag_vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    ag_label_draw(&sheet->image, (int32_t)middle - (int32_t)ag_label_width(text, scale) / 2, (int32_t)top,
                  scale, color, text);
}

static void draw_column(plot *sheet, column *from, uint32_t left) {
    static const char *const SIDES[] = {"reflected", "transmitted"};
    const uint32_t middle = left + PANEL / 2;
    uint32_t top = TITLE;
    label(sheet, middle, top, 2, LIGHT, "light at %g°", from->polar);
    draw_panel(sheet, from, left, top + 16, shade_polar_plot);
    for (uint32_t side = 0; side < 2; side++) {
        const ag_rgb delta = from->deltas[side];
        if (ag_rgb_max(delta) > 0.0f)
            label(sheet, middle, top + PANEL + 10 + 10 * side, 1, DELTA, "specular, %s: %.3f %.3f %.3f",
                  SIDES[side], delta.r, delta.g, delta.b);
    }
    for (int side = 0; side < AG_TABLE_NON_DELTA_PARTS; side++) {
        if (!sheet->table->source->blocks[side].values)
            continue;
        top += PANEL + CAPTION;
        from->mapped = (ag_table_part)side;
        draw_panel(sheet, from, left, top, shade_map);
        const ag_rgb albedo =
            ag_table_directional_albedo(sheet->table->prepared, from->mapped, from->polar, sheet->azimuth);
        label(sheet, middle, top + PANEL, 1, INK, "%s: %.3f %.3f %.3f", SIDES[side], albedo.r, albedo.g,
              albedo.b);
    }
}

static void draw_legend(plot *sheet) {
    enum { WIDTH = 200, HEIGHT = 10 };
    const uint32_t middle = sheet->image.width / 2, left = middle - WIDTH / 2,
                   top = sheet->image.height - LEGEND;
    for (uint32_t y = 0; y < HEIGHT; y++)
        for (uint32_t x = 0; x < WIDTH; x++)
            ag_planes_set(sheet->planes, (size_t)(top + y) * sheet->image.width + left + x,
                          heat((float)x / WIDTH));
    for (uint32_t decade = 0; decade <= DECADES; decade++)
        label(sheet, left + WIDTH * decade / DECADES, top + HEIGHT + 4, 1, INK, "%g",
              pow(10.0, (double)sheet->top + decade - DECADES));
    label(sheet, middle, top + HEIGHT + 18, 1, FAINT, "1/sr; a polar plot has a ring per decade");
}

static bool draw(plot *sheet, const float *angles, uint32_t count) {
    const ag_table_block *blocks = sheet->table->source->blocks;
    const uint32_t rows =
        1U + (blocks[AG_TABLE_BRDF].values != NULL) + (blocks[AG_TABLE_BTDF].values != NULL);
    sheet->image = (ag_image){.width = count * PANEL, .height = TITLE + rows * (PANEL + CAPTION) + LEGEND};
    column *columns = ag_arena_alloc(&sheet->image.arena, count, sizeof *columns);
    if (!columns || !ag_image_add_rgb(&sheet->image, NULL, &sheet->planes))
        return false;
    for (size_t pixel = 0; pixel < ag_image_pixel_count(&sheet->image); pixel++)
        ag_planes_set(sheet->planes, pixel, PAPER);
    float largest = 1e-6f;
    for (uint32_t i = 0; i < count; i++) {
        measure_column(&columns[i], sheet, angles[i]);
        for (int step = 0; step < CURVE_STEPS; step++)
            largest = ag_max(largest, ag_rgb_max(columns[i].curve[step]));
    }
    sheet->top = ceilf(log10f(largest));
    label(sheet, sheet->image.width / 2, 10, 2, INK, "%s", ag_path_name(sheet->table->source->file));
    for (uint32_t i = 0; i < count; i++)
        draw_column(sheet, &columns[i], i * PANEL);
    draw_legend(sheet);
    return true;
}

static bool check(const ag_plot_options *options, ag_error *err) {
    if (options->polar_angle_count > AG_PLOT_MAX_ANGLES)
        return ag_fail(err, NULL, "a plot has at most %d angles", AG_PLOT_MAX_ANGLES);
    for (size_t i = 0; i < options->polar_angle_count; i++)
        if (!(options->polar_angles[i] >= 0.0f && options->polar_angles[i] <= 90.0f))
            return ag_fail(err, NULL, "the angle %g is not from 0 to 90 degrees", options->polar_angles[i]);
    return fabsf(options->azimuth) <= 360.0f ||
           ag_fail(err, NULL, "the azimuth %g is not from -360 to 360 degrees", options->azimuth);
}

bool ag_tabulated_plot(const ag_tabulated *table, const ag_plot_options *options, const char *path,
                       ag_error *err) {
    static const float DEFAULT_ANGLES[] = {0.0f, 30.0f, 45.0f, 60.0f, 75.0f};
    ag_plot_options chosen;
    if (!ag_sized_read(&chosen, sizeof chosen, options, err) || !AG_CHECK_RESERVED(&chosen, err))
        return false;
    if (chosen.polar_angle_count == 0) {
        chosen.polar_angles = DEFAULT_ANGLES;
        chosen.polar_angle_count = AG_COUNT_OF(DEFAULT_ANGLES);
    }
    if (!check(&chosen, err) || !ag_image_check_writable(path, err))
        return false;
    plot sheet = {.table = table, .azimuth = chosen.azimuth};
    const bool written = draw(&sheet, chosen.polar_angles, (uint32_t)chosen.polar_angle_count)
                             ? ag_image_write(path, &sheet.image, (ag_tonemap){.curve = AG_TONE_RAW}, err)
                             : ag_fail_out_of_memory(err, path);
    ag_image_free(&sheet.image);
    return written;
}
