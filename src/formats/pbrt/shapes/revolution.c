#include "formats/pbrt/shapes/revolution.h"

#include <string.h>

enum {
    SEGMENTS = 128,   /* In a whole turn. */
    CURVED_ROWS = 64, /* Along a meridian that bends. */
    TAPERED_ROWS = 16 /* Along a straight one: triangles shear the texture where a row narrows. */
};

typedef struct meridian_point {
    ag_dvec3 position, slope; /* The slope has the direction of dP/dv. */
} meridian_point;

static meridian_point meridian_at(const ag_revolution *surface, double v) {
    const ag_dvec3 start = surface->start, end = surface->end;
    if (surface->meridian == AG_MERIDIAN_LINE)
        return (meridian_point){ag_dadd(ag_dscale(start, 1.0 - v), ag_dscale(end, v)), ag_dsub(end, start)};
    if (surface->meridian == AG_MERIDIAN_PARABOLA) {
        const double z = (1.0 - v) * start.z + v * end.z, radius = sqrt(z / end.z);
        return (meridian_point){{radius, 0.0, z}, {1.0, 0.0, 2.0 * end.z * radius}};
    }
    const double z = sin((1.0 - v) * asin(start.z) + v * asin(end.z)), radius = sqrt(1.0 - z * z);
    return (meridian_point){{radius, 0.0, z}, {-z, 0.0, radius}};
}

/* A parabola's rows are even in the radius, which keeps its tip round. */
static double row_height(const ag_revolution *surface, uint32_t row, uint32_t rows) {
    const double share = (double)row / rows;
    if (surface->meridian != AG_MERIDIAN_PARABOLA || row == 0 || row == rows)
        return share;
    const double first = sqrt(surface->start.z / surface->end.z), radius = first + share * (1.0 - first);
    return (radius * radius - first * first) / (1.0 - first * first);
}

static uint32_t row_count(const ag_revolution *surface) {
    const ag_dvec3 start = surface->start, end = surface->end;
    if (surface->meridian != AG_MERIDIAN_LINE || start.x * end.y != start.y * end.x)
        return CURVED_ROWS;
    return surface->needs_uvs && (start.x != end.x || start.y != end.y) ? TAPERED_ROWS : 1;
}

static ag_dvec3 turned(ag_dvec3 a, double angle) {
    return (ag_dvec3){a.x * cos(angle) - a.y * sin(angle), a.x * sin(angle) + a.y * cos(angle), a.z};
}

/* dP/du's direction. On the axis, it is that of the meridian's middle. */
static ag_dvec3 around_axis(const ag_revolution *surface, ag_dvec3 position) {
    const ag_dvec3 off =
        position.x != 0.0 || position.y != 0.0 ? position : meridian_at(surface, 0.5).position;
    return (ag_dvec3){-off.y, off.x, 0.0};
}

static bool is_on_axis(ag_vec3 position) {
    return position.x == 0.0f && position.y == 0.0f;
}

static void connect(ag_mesh *mesh, uint32_t *corners, uint32_t rows, uint32_t columns) {
    for (uint32_t cell = 0; cell < rows * columns; cell++) {
        const uint32_t low = cell / columns * (columns + 1) + cell % columns, high = low + columns + 1;
        const uint32_t halves[2][3] = {{low, low + 1, high + 1}, {high + 1, high, low}};
        for (int i = 0; i < 2; i++)
            if (!is_on_axis(mesh->positions[halves[i][0]]))
                memcpy(&corners[(size_t)3 * mesh->triangle_count++], halves[i], sizeof halves[i]);
    }
}

bool ag_revolve(const ag_revolution *surface, ag_mesh *mesh, ag_arena *arena) {
    const uint32_t rows = row_count(surface), columns = (uint32_t)ceil(SEGMENTS * surface->turns);
    const uint32_t count = (rows + 1) * (columns + 1);
    const double step = 2.0 * M_PI * surface->turns / columns;
    /* This gives a polygon the area of its circle. All shapes share it, so that they meet without a gap. */
    const double wider = sqrt(2.0 * M_PI / SEGMENTS / sin(2.0 * M_PI / SEGMENTS));
    ag_vec3 *positions = ag_arena_alloc(arena, count, sizeof *positions);
    ag_vec3 *normals = ag_arena_alloc(arena, count, sizeof *normals);
    ag_vec2 *uvs = ag_arena_alloc(arena, count, sizeof *uvs);
    uint32_t *corners = ag_arena_alloc(arena, (size_t)6 * rows * columns, sizeof *corners);
    if (!positions || !normals || !uvs || !corners)
        return false;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t column = i % (columns + 1);
        const double v = row_height(surface, i / (columns + 1), rows);
        const double angle = column == columns && surface->turns == 1.0 ? 0.0 : step * column;
        const meridian_point point = meridian_at(surface, v);
        const ag_dvec3 widened = {wider * point.position.x, wider * point.position.y, point.position.z};
        const ag_dvec3 normal = ag_dcross(around_axis(surface, point.position), point.slope);
        positions[i] = ag_narrow(turned(widened, angle));
        normals[i] = ag_normalize(ag_narrow(turned(normal, angle)));
        uvs[i] = (ag_vec2){(float)column / (float)columns, (float)v};
    }
    *mesh = (ag_mesh){
        .vertex_count = count, .positions = positions, .normals = normals, .uvs = uvs, .triangles = corners};
    connect(mesh, corners, rows, columns);
    return true;
}
