/* Ear clipping. Clipping an ear changes only its two neighbours, and only a dent can lie inside a would-be
 * ear, so the work is the number of corners times the number of dents. */
#include "formats/polygons/polygon.h"

#include <stdlib.h>

typedef struct corner {
    double x, y;
    uint32_t before, after;
    bool is_ear, is_clipped;
} corner;

typedef struct outline { /* Counterclockwise. */
    corner *corners;
    uint32_t *dents; /* The corners that were not convex at the start. */
    uint32_t dent_count;
} outline;

ag_vec3 ag_polygon_normal(const ag_vec3 *corners, uint32_t count) {
    double x = 0.0, y = 0.0, z = 0.0;
    for (uint32_t i = 0; i < count; i++) {
        const ag_vec3 a = corners[i], b = corners[(i + 1) % count];
        x += ((double)a.y - b.y) * ((double)a.z + b.z - 2.0 * corners->z);
        y += ((double)a.z - b.z) * ((double)a.x + b.x - 2.0 * corners->x);
        z += ((double)a.x - b.x) * ((double)a.y + b.y - 2.0 * corners->y);
    }
    const double length = sqrt(x * x + y * y + z * z);
    return length > 0.0 ? (ag_vec3){(float)(x / length), (float)(y / length), (float)(z / length)}
                        : (ag_vec3){0};
}

/* Drops the axis that is nearest the normal, which keeps the other two coordinates exact. */
static corner project(ag_vec3 point, ag_vec3 normal) {
    const float x = fabsf(normal.x), y = fabsf(normal.y), z = fabsf(normal.z);
    if (x >= y && x >= z)
        return (corner){.x = point.y, .y = normal.x > 0.0f ? point.z : -point.z};
    if (y >= z)
        return (corner){.x = point.z, .y = normal.y > 0.0f ? point.x : -point.x};
    return (corner){.x = point.x, .y = normal.z > 0.0f ? point.y : -point.y};
}

/* Above 0 if a, b, c turn left. */
static double turn(const corner *a, const corner *b, const corner *c) {
    return (b->x - a->x) * (c->y - a->y) - (b->y - a->y) * (c->x - a->x);
}

static double turn_at(const outline *shape, uint32_t index) {
    const corner *b = &shape->corners[index];
    return turn(&shape->corners[b->before], b, &shape->corners[b->after]);
}

static bool coincide(const corner *a, const corner *b) {
    return a->x == b->x && a->y == b->y;
}

static bool is_ear(const outline *shape, uint32_t index) {
    const corner *b = &shape->corners[index], *a = &shape->corners[b->before], *c = &shape->corners[b->after];
    const double bend = turn(a, b, c);
    if (bend == 0.0) /* A repeated corner or a spike can go at once; one on a straight edge waits its turn. */
        return (b->x - a->x) * (c->x - b->x) + (b->y - a->y) * (c->y - b->y) <= 0.0;
    if (bend < 0.0)
        return false;
    for (uint32_t i = 0; i < shape->dent_count; i++) {
        const corner *p = &shape->corners[shape->dents[i]];
        if (turn(c, a, p) >= 0.0 && turn(a, b, p) >= 0.0 && turn(b, c, p) >= 0.0 && !p->is_clipped &&
            !coincide(p, a) && !coincide(p, b) && !coincide(p, c))
            return false;
    }
    return true;
}

/* An outline that crosses itself can run out of ears; any convex corner then has to do. */
static uint32_t next_ear(const outline *shape, uint32_t start) {
    uint32_t index = start, fallback = start;
    do {
        if (shape->corners[index].is_ear)
            return index;
        if (turn_at(shape, index) > 0.0)
            fallback = index;
        index = shape->corners[index].after;
    } while (index != start);
    return fallback;
}

/* A star has no dent, and so no lack of ears, but it turns round more than once. */
static bool is_star(const outline *shape, uint32_t count) {
    uint32_t turns = 0;
    for (const corner *b = shape->corners; b < shape->corners + count; b++)
        turns += shape->corners[b->before].x < b->x && shape->corners[b->after].x <= b->x;
    return shape->dent_count == 0 && turns > 1;
}

static ag_triangulation clip_ears(outline *shape, uint32_t count, uint32_t *triangles) {
    for (uint32_t i = 0; i < count; i++)
        if (turn_at(shape, i) <= 0.0)
            shape->dents[shape->dent_count++] = i;
    for (uint32_t i = 0; i < count; i++)
        shape->corners[i].is_ear = is_ear(shape, i);

    const bool star = is_star(shape, count);
    double covered = 0.0, dropped = 0.0; /* Areas, of what turns left and of what turns right. */
    uint32_t *out = triangles;
    for (uint32_t left = count, start = 1; left >= 3; left--) {
        const uint32_t index = next_ear(shape, start);
        corner *ear = &shape->corners[index];
        const double bend = turn_at(shape, index);
        *(bend > 0.0 ? &covered : &dropped) += fabs(bend);
        if (bend > 0.0) {
            *out++ = ear->before;
            *out++ = index;
            *out++ = ear->after;
        }
        ear->is_clipped = true;
        shape->corners[ear->before].after = ear->after;
        shape->corners[ear->after].before = ear->before;
        shape->corners[ear->before].is_ear = is_ear(shape, ear->before);
        shape->corners[ear->after].is_ear = is_ear(shape, ear->after);
        start = shape->corners[ear->after].after; /* Skipping a corner avoids a fan of slivers. */
    }
    return (ag_triangulation){(uint32_t)(out - triangles) / 3, star || dropped > 1e-3 * covered};
}

/* Of an outline whose area is 0, such as a bow tie. */
static bool leaves_its_line(const ag_vec3 *corners, uint32_t count) {
    for (uint32_t i = 0; i + 2 < count; i++) {
        const ag_vec3 a = ag_normalize(ag_sub(corners[i + 1], corners[i]));
        if (ag_length(ag_cross(a, ag_normalize(ag_sub(corners[i + 2], corners[i])))) > 1e-3f)
            return true;
    }
    return false;
}

bool ag_polygon_triangulate(const ag_vec3 *corners, uint32_t count, uint32_t *triangles,
                            ag_triangulation *out) {
    *out = (ag_triangulation){0};
    const ag_vec3 normal = ag_polygon_normal(corners, count);
    if (count < 3 || ag_length(normal) == 0.0f) {
        out->crosses_itself = leaves_its_line(corners, count);
        return true;
    }
    outline shape = {.corners = calloc(count, sizeof(corner)), .dents = calloc(count, sizeof(uint32_t))};
    const bool allocated = shape.corners && shape.dents;
    if (allocated) {
        for (uint32_t i = 0; i < count; i++) {
            shape.corners[i] = project(corners[i], normal);
            shape.corners[i].before = (i + count - 1) % count;
            shape.corners[i].after = (i + 1) % count;
        }
        *out = clip_ears(&shape, count, triangles);
    }
    free(shape.corners);
    free(shape.dents);
    return allocated;
}
