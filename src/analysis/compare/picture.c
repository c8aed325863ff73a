/* The false-colour pictures. That of the differences is red where the image is brighter than the reference,
 * and blue where it is darker. */
#include "analysis/compare/pair.h"

static const ag_rgb NON_FINITE_COLOR = {0.0f, 1.0f, 0.0f}, BIAS_COLOR = {1.0f, 1.0f, 0.0f};
static const ag_rgb DOUBT_COLOR = {0.5f, 0.5f, 0.5f};

/* A fixed logarithmic scale, so that pictures can be set side by side: black up to a difference of 0.1 %,
 * the full hue at 10 % and a pale one from 100 %. */
static ag_rgb color_of(double relative_difference) {
    const float decades = (float)log10(fmax(fabs(relative_difference), 1e-3)) + 3.0f;
    const float hue = ag_clamp(decades / 2.0f, 0.0f, 1.0f);
    const float pale = 0.7f * ag_clamp(decades - 2.0f, 0.0f, 1.0f);
    const float green = 0.25f * hue + 0.75f * pale;
    return relative_difference > 0.0 ? (ag_rgb){hue, green, pale} : (ag_rgb){pale, green, hue};
}

static double largest_relative_difference(const ag_pair *pair, size_t pixel, double floor) {
    double largest = 0.0;
    for (size_t c = 0; c < AG_COLOR_CHANNELS; c++) {
        const double difference = ag_pair_relative_difference(pair, c, pixel, floor);
        largest = fabs(difference) > fabs(largest) ? difference : largest;
    }
    return largest;
}

static void outline(const ag_biased_region *region, ag_rgb color, size_t image_width, ag_rgb_planes planes) {
    for (size_t y = 0; y < region->height; y++)
        for (size_t x = 0; x < region->width; x++)
            if (x == 0 || y == 0 || x + 1 == region->width || y + 1 == region->height)
                ag_planes_set(planes, (region->y + y) * image_width + region->x + x, color);
}

bool ag_draw_differences(const ag_pair *pair, double floor, const ag_comparison *result, ag_image *out) {
    *out = (ag_image){.width = pair->width, .height = pair->height};
    ag_rgb_planes planes;
    if (!ag_image_add_rgb(out, NULL, &planes))
        return false;
    for (size_t pixel = 0; pixel < ag_image_pixel_count(out); pixel++)
        ag_planes_set(planes, pixel,
                      ag_pair_is_finite(pair, pixel)
                          ? color_of(largest_relative_difference(pair, pixel, floor))
                          : NON_FINITE_COLOR);
    for (size_t i = 0; i < result->region_count; i++)
        outline(&result->regions[i], BIAS_COLOR, pair->width, planes);
    for (size_t i = 0; i < result->doubtful_region_count; i++)
        outline(&result->doubtful_regions[i], DOUBT_COLOR, pair->width, planes);
    return true;
}

/* From black through purple and orange to pale yellow, ever lighter, as FLIP's maps are usually drawn. */
static ag_rgb flip_color(float error) {
    static const ag_rgb STOPS[] = {
        {0.0f, 0.0f, 0.0f}, {0.3f, 0.1f, 0.5f}, {0.7f, 0.2f, 0.5f}, {1.0f, 0.5f, 0.4f}, {1.0f, 1.0f, 0.75f}};
    if (isnan(error))
        return NON_FINITE_COLOR;
    const uint32_t last = AG_COUNT_OF(STOPS) - 1,
                   below = ag_min_u32((uint32_t)(error * (float)last), last - 1);
    const float t = error * (float)last - (float)below;
    return ag_rgb_add(ag_rgb_scale(STOPS[below], 1.0f - t), ag_rgb_scale(STOPS[below + 1], t));
}

bool ag_draw_flip(const ag_comparison *result, bool in_color, ag_image *out) {
    *out = (ag_image){.width = result->width, .height = result->height};
    ag_rgb_planes planes;
    if (!ag_image_add_rgb(out, NULL, &planes))
        return false;
    for (size_t pixel = 0; pixel < ag_image_pixel_count(out); pixel++) {
        const float error = result->flip_map[pixel];
        ag_planes_set(planes, pixel, in_color ? flip_color(error) : ag_grey(error));
    }
    return true;
}
