#include "formats/polygons/soup.h"

#include "base/color.h"

#include <stdlib.h>

bool ag_soup_start_run(ag_soup *soup, ag_face_run run) {
    if (soup->runs.count == 0)
        return AG_LIST_APPEND(soup->runs, run);
    ag_face_run *last = &soup->runs.items[soup->runs.count - 1];
    if (last->first_face == run.first_face)
        *last = run;
    return (last->material == run.material && last->smoothing_group == run.smoothing_group) ||
           AG_LIST_APPEND(soup->runs, run);
}

void ag_soup_outline(const ag_soup *soup, size_t first_corner, uint32_t count, ag_vec3 *outline) {
    const uint32_t *points = soup->corners[AG_CORNER_POINT].items + first_corner;
    const ag_dvec3 first = ag_soup_point(soup, points[0]);
    for (uint32_t i = 0; i < count; i++)
        outline[i] = ag_narrow(ag_dsub(ag_soup_point(soup, points[i]), first));
}

static float decode(float value, float white, bool *is_clamped) {
    *is_clamped |= isfinite(value) && (value < -1e-4f * white || value > 1.0001f * white);
    return isinf(value) ? 1.0f : ag_srgb_to_linear(ag_clamp(value / white, 0.0f, 1.0f));
}

void ag_soup_decode_colors(ag_soup *soup, const char *file, const ag_notes *notes) {
    float largest = 0.0f;
    for (size_t i = 0; i < soup->colors.count; i++)
        largest = ag_max(largest, ag_rgb_max(soup->colors.items[i]));
    const float white = largest >= 2.0f ? 255.0f : 1.0f;
    bool is_clamped = false;
    for (size_t i = 0; i < soup->colors.count; i++) {
        ag_rgb *color = &soup->colors.items[i];
        *color = (ag_rgb){decode(color->r, white, &is_clamped), decode(color->g, white, &is_clamped),
                          decode(color->b, white, &is_clamped)};
    }
    if (is_clamped)
        ag_note(notes, "%s: warning: keeping the vertex colours between 0 and %g", file, (double)white);
}

void ag_soup_free(ag_soup *soup) {
    free(soup->points.items);
    free(soup->residuals.items);
    free(soup->uvs.items);
    free(soup->normals.items);
    free(soup->colors.items);
    free(soup->face_sizes.items);
    for (int i = 0; i < AG_CORNER_INDEX_COUNT; i++)
        free(soup->corners[i].items);
    free(soup->runs.items);
    *soup = (ag_soup){0};
}
