#include "formats/polygons/smoothing.h"

#include "base/limits.h"
#include "formats/polygons/polygon.h"
#include "formats/polygons/welder.h"

#include <stdlib.h>

typedef struct smoother {
    ag_soup *soup;
    ag_welder welder; /* Of points and groups. */
    size_t first_sum; /* The normal of the welder's first vertex. */
    ag_vec3 *outline;
} smoother;

static float angle_at(const ag_vec3 *outline, uint32_t count, uint32_t i) {
    const ag_vec3 ahead = ag_normalize(ag_sub(outline[(i + 1) % count], outline[i]));
    const ag_vec3 behind = ag_normalize(ag_sub(outline[(i + count - 1) % count], outline[i]));
    return acosf(ag_clamp(ag_dot(ahead, behind), -1.0f, 1.0f));
}

static bool lacks_a_normal(const ag_soup *soup, size_t first_corner, uint32_t count) {
    const ag_index_list *normals = &soup->corners[AG_CORNER_NORMAL];
    for (size_t i = first_corner; i < first_corner + count; i++)
        if (normals->count == 0 || normals->items[i] == AG_NO_INDEX)
            return true;
    return false;
}

static bool start(smoother *self) {
    ag_soup *soup = self->soup;
    self->outline = malloc(AG_MAX_POLYGON_VERTICES * sizeof *self->outline);
    return self->outline && ag_welder_start(&self->welder, soup->points.count) &&
           AG_LIST_PAD(soup->corners[AG_CORNER_NORMAL], soup->corners[AG_CORNER_POINT].count,
                       &(uint32_t){AG_NO_INDEX});
}

static bool add_face(smoother *self, size_t first_corner, uint32_t count, uint32_t group) {
    ag_soup *soup = self->soup;
    if (!self->outline && !start(self))
        return false;
    ag_soup_outline(soup, first_corner, count, self->outline);
    const ag_vec3 normal = ag_polygon_normal(self->outline, count);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t *index = &soup->corners[AG_CORNER_NORMAL].items[first_corner + i];
        if (*index != AG_NO_INDEX)
            continue;
        const ag_corner key = {{soup->corners[AG_CORNER_POINT].items[first_corner + i], group}};
        const uint32_t vertex = ag_weld(&self->welder, &key);
        if (vertex == AG_NO_INDEX || !AG_LIST_PAD(soup->normals, self->first_sum + vertex + 1, &(ag_vec3){0}))
            return false;
        *index = (uint32_t)(self->first_sum + vertex);
        ag_vec3 *sum = &soup->normals.items[*index];
        *sum = ag_add(*sum, ag_scale(normal, angle_at(self->outline, count, i)));
    }
    return true;
}

bool ag_soup_smooth(ag_soup *soup) {
    smoother self = {.soup = soup, .first_sum = soup->normals.count};
    bool has_memory = true;
    for (size_t face = 0, corner = 0, run = 0; has_memory && face < soup->face_sizes.count; face++) {
        run = ag_soup_advance_run(soup, run, face);
        const uint32_t count = soup->face_sizes.items[face], group = ag_soup_run(soup, run).smoothing_group;
        if (group > 0 && lacks_a_normal(soup, corner, count))
            has_memory = add_face(&self, corner, count, group);
        corner += count;
    }
    for (size_t i = self.first_sum; i < soup->normals.count; i++) {
        ag_vec3 *sum = &soup->normals.items[i]; /* Those of a sheet's two sides cancel, but for rounding. */
        *sum = ag_length(*sum) > 1e-4f ? ag_normalize(*sum) : (ag_vec3){0};
    }
    ag_welder_free(&self.welder);
    free(self.outline);
    return has_memory;
}
