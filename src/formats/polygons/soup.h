/* Polygons as OBJ and PLY files hold them: of any size, and with attributes that may differ between the
 * corners that meet in a point. Every number is finite and every index is in range. */
#ifndef AG_FORMATS_POLYGONS_SOUP_H
#define AG_FORMATS_POLYGONS_SOUP_H

#include "base/dvec.h"
#include "base/error.h"
#include "base/list.h"

#define AG_NO_INDEX UINT32_MAX
#define AG_NO_COLOR ((ag_rgb){-INFINITY, -INFINITY, -INFINITY}) /* Among points that have one. */

typedef enum ag_corner_index {
    AG_CORNER_POINT,
    AG_CORNER_UV,
    AG_CORNER_NORMAL,
    AG_CORNER_COLOR,
    AG_CORNER_INDEX_COUNT
} ag_corner_index;

typedef AG_LIST(uint32_t) ag_index_list;

typedef struct ag_face_run { /* It lasts until the next one starts. */
    size_t first_face;
    uint32_t material;
    uint32_t smoothing_group; /* In which corners without a normal share one. 0 is flat. */
} ag_face_run;

typedef struct ag_soup { /* {0} is empty. */
    /* A point is the sum of the two, which holds 48 bits. There are no residuals if the file has floats. */
    AG_LIST(ag_vec3) points, residuals;
    /* Each is empty, or has one item for each point, unless the corners have indices into it. */
    AG_LIST(ag_vec2) uvs;
    AG_LIST(ag_vec3) normals; /* Unit length, or zero. */
    AG_LIST(ag_rgb) colors;   /* Linear, once the file is read. */

    AG_LIST(uint16_t) face_sizes; /* From 3 to AG_MAX_POLYGON_VERTICES. */
    /* Face by face. All but the points' may be empty, or hold AG_NO_INDEX. */
    ag_index_list corners[AG_CORNER_INDEX_COUNT];
    AG_LIST(ag_face_run) runs; /* The first starts at face 0. With none, faces are flat and of material 0. */
} ag_soup;

static inline bool ag_soup_add_point(ag_soup *soup, ag_dvec3 point) {
    /* Without `volatile`, GCC 12's vectoriser drops the rounding, and the residual with it. */
    const volatile float x = (float)point.x, y = (float)point.y, z = (float)point.z;
    const ag_vec3 rounded = {x, y, z};
    return AG_LIST_APPEND(soup->points, rounded) &&
           AG_LIST_APPEND(soup->residuals, ag_narrow(ag_dsub(point, ag_widen(rounded))));
}

static inline ag_dvec3 ag_soup_point(const ag_soup *soup, size_t index) {
    const ag_dvec3 point = ag_widen(soup->points.items[index]);
    return soup->residuals.count > 0 ? ag_dadd(point, ag_widen(soup->residuals.items[index])) : point;
}

static inline ag_face_run ag_soup_run(const ag_soup *soup, size_t index) {
    return soup->runs.count > 0 ? soup->runs.items[index] : (ag_face_run){0};
}

/* The run of a face, given that of an earlier one. */
static inline size_t ag_soup_advance_run(const ag_soup *soup, size_t run, size_t face) {
    while (run + 1 < soup->runs.count && soup->runs.items[run + 1].first_face <= face)
        run++;
    return run;
}

/* Starts a run at the next face, unless the last one is the same. False when memory runs out. */
bool ag_soup_start_run(ag_soup *soup, ag_face_run run);

/* The positions of a face's corners, relative to the first: a far face keeps its shape. */
void ag_soup_outline(const ag_soup *soup, size_t first_corner, uint32_t count, ag_vec3 *outline);

/* From sRGB, where white is 1, or 255 if some value is well above 1. AG_NO_COLOR becomes white. */
void ag_soup_decode_colors(ag_soup *soup, const char *file, const ag_notes *notes);

void ag_soup_free(ag_soup *soup); /* Leaves it empty. */

#endif
