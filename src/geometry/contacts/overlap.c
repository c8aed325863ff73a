#include "geometry/contacts/overlap.h"

#include <string.h>

/* A cut adds a corner to a convex polygon. With rounding it may add more, and at worst doubles them. */
enum { MAX_CORNERS = 3 << 3 };

typedef struct polygon {
    ag_vec3 corners[MAX_CORNERS];
    uint32_t count;
} polygon;

typedef struct triangle {
    ag_vec3 corners[3];
    ag_vec3 normal; /* The corners run anticlockwise about it. */
} triangle;

static const ag_region EVERYWHERE = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};

/* A patch has two: its halves on either side of the diagonal from corner 0. */
static triangle triangle_of(const ag_placed *placed, uint32_t half) {
    const ag_vec3 *corners = placed->corners;
    triangle made = {{corners[0], corners[1 + half], corners[2 + half]}, placed->normal};
    if (placed->corner_count == 4 || placed->placement)
        made.normal =
            ag_normalize(ag_cross(ag_sub(made.corners[1], corners[0]), ag_sub(made.corners[2], corners[0])));
    return made;
}

/* Above 0 on the inner side of an edge, and exactly 0 at both of its ends. */
static float side_of_edge(const triangle *face, int edge, ag_vec3 point) {
    const ag_vec3 start = face->corners[edge], end = face->corners[(edge + 1) % 3];
    return ag_dot(ag_cross(ag_sub(end, start), ag_sub(point, start)), face->normal);
}

/* The quick way out for neighbours in a mesh. */
static bool an_edge_parts_them(const triangle *face, const triangle *other) {
    for (int edge = 0; edge < 3; edge++)
        if (side_of_edge(face, edge, other->corners[0]) <= 0.0f &&
            side_of_edge(face, edge, other->corners[1]) <= 0.0f &&
            side_of_edge(face, edge, other->corners[2]) <= 0.0f)
            return true;
    return false;
}

/* Sutherland and Hodgman 1974, "Reentrant Polygon Clipping". */
static polygon clip(const triangle *subject, const triangle *window) {
    polygon kept = {.count = 3};
    memcpy(kept.corners, subject->corners, sizeof subject->corners);
    for (int edge = 0; edge < 3; edge++) {
        const polygon given = kept;
        kept.count = 0;
        for (uint32_t i = 0; i < given.count; i++) {
            const ag_vec3 from = given.corners[i], to = given.corners[(i + 1) % given.count];
            const float here = side_of_edge(window, edge, from), next = side_of_edge(window, edge, to);
            if (here >= 0.0f)
                kept.corners[kept.count++] = from;
            if ((here >= 0.0f) != (next >= 0.0f))
                kept.corners[kept.count++] = ag_add(from, ag_scale(ag_sub(to, from), here / (here - next)));
        }
    }
    return kept;
}

static float distance_from_plane(const polygon *common, const triangle *face) {
    float most = 0.0f;
    for (uint32_t i = 0; i < common->count; i++) {
        const float distance = fabsf(ag_dot(ag_sub(common->corners[i], face->corners[0]), face->normal));
        most = isnan(distance) ? INFINITY : ag_max(most, distance);
    }
    return most;
}

/* 0 if the polygon is no wider than rounding. */
static float area_of(const polygon *common, float error) {
    float twice_area = 0.0f, perimeter = 0.0f, reach = 0.0f;
    for (uint32_t i = 0; i < common->count; i++) {
        const ag_vec3 corner = common->corners[i], next = common->corners[(i + 1) % common->count];
        const ag_vec3 edge = ag_sub(next, corner);
        twice_area += ag_length(ag_cross(ag_sub(corner, common->corners[0]), edge));
        perimeter += ag_length(edge);
        reach = ag_max(reach, ag_length(corner));
    }
    return twice_area > (error + 0x1p-22f * reach) * perimeter ? 0.5f * twice_area : 0.0f;
}

/* A hit's u and v on a triangle are the weights of its corners 1 and 2. */
static void widen_region(ag_region *region, const ag_placed *placed, const polygon *common, float error) {
    if (placed->corner_count == 4) {
        *region = EVERYWHERE;
        return;
    }
    const triangle face = triangle_of(placed, 0);
    const float per_area = 0.5f / placed->area;
    const float edges = ag_length(ag_sub(face.corners[1], face.corners[0])) +
                        ag_length(ag_sub(face.corners[2], face.corners[0]));
    const float margin = 0x1p-20f + 4.0f * error * edges * per_area;
    for (uint32_t i = 0; i < common->count; i++) {
        const float u = side_of_edge(&face, 2, common->corners[i]) * per_area;
        const float v = side_of_edge(&face, 0, common->corners[i]) * per_area;
        *region = ag_region_union(*region, (ag_region){{u - margin, v - margin}, {u + margin, v + margin}});
    }
}

static float sum_of_errors(const ag_geometry *geometry, const ag_placed *a, const ag_placed *b) {
    return ag_placed_error(geometry, a, b) + ag_placed_error(geometry, b, a);
}

static ag_vec3 sum_of_roundings(const ag_geometry *geometry, const ag_placed *a, const ag_placed *b) {
    return ag_add(ag_placed_rounding(geometry, a), ag_placed_rounding(geometry, b));
}

/* How far a patch strays from its two triangles. */
static float bulge_of(const ag_placed *placed) {
    if (placed->corner_count != 4)
        return 0.0f;
    const ag_vec3 *corners = placed->corners;
    const ag_vec3 twist = ag_add(ag_sub(corners[0], corners[1]), ag_sub(corners[2], corners[3]));
    return 0.25f * fabsf(ag_dot(twist, placed->normal));
}

/* The larger one's plane is the better known, and the smaller one's corners are. Of the meshes' rounding,
 * only what truly parts them counts as error, so that far faces which meet exactly get no wide gap. */
static float common_area_of_polygons(const ag_geometry *geometry, const ag_placed *a, const ag_placed *b,
                                     ag_overlap *out) {
    const ag_placed *larger = a->area > b->area ? a : b, *smaller = larger == a ? b : a;
    float sum = 0.0f;
    for (uint32_t i = 0; i + 2 < larger->corner_count; i++)
        for (uint32_t j = 0; j + 2 < smaller->corner_count; j++) {
            const triangle window = triangle_of(larger, i), subject = triangle_of(smaller, j);
            if (an_edge_parts_them(&window, &subject) || an_edge_parts_them(&subject, &window))
                continue;
            const ag_vec3 rounding = sum_of_roundings(geometry, a, b), normal = window.normal;
            const float slack =
                fabsf(rounding.x * normal.x) + fabsf(rounding.y * normal.y) + fabsf(rounding.z * normal.z);
            const polygon common = clip(&subject, &window);
            const float distance = distance_from_plane(&common, &window),
                        own_error = sum_of_errors(geometry, a, b);
            if (!(distance <= own_error + slack))
                continue;
            const float error =
                own_error + ag_min(distance, slack) + ag_min(bulge_of(a) + bulge_of(b), slack);
            const float area = area_of(&common, error);
            if (area > 0.0f) {
                out->error = ag_max(out->error, error);
                widen_region(&out->sides[0].region, a, &common, out->error);
                widen_region(&out->sides[1].region, b, &common, out->error);
            }
            sum += area;
        }
    return sum;
}

/* From any corner, and either way round. */
static bool same_corners(const ag_placed *a, const ag_placed *b, float error) {
    for (uint32_t order = 0; order < 8; order++) {
        uint32_t i = 0;
        while (i < 4 &&
               ag_length(ag_sub(a->corners[i], b->corners[(order + (order < 4 ? i : 4 - i)) % 4])) <= error)
            i++;
        if (i == 4)
            return true;
    }
    return false;
}

/* Point `index` of a few that no other quadric passes through. On a cone, its parity tells the end. */
static ag_vec3 point_on_quadric(const ag_placed *placed, uint32_t index) {
    const ag_ball *ends = placed->quadric->ends;
    const float turn = 2.4f * (float)index;
    ag_ball ball = ends[0];
    ag_vec3 outwards = {cosf(turn), sinf(turn), sinf(0.7f * turn)};
    if (placed->quadric->kind == AG_SHAPE_CONE) {
        ball = ends[index % 2];
        outwards = ag_cross(outwards, ag_normalize(ag_sub(ends[1].centre, ends[0].centre)));
    }
    const ag_vec3 point = ag_add(ball.centre, ag_scale(ag_normalize(outwards), ball.radius));
    return placed->placement ? ag_transform_point(&placed->placement->to_world, point) : point;
}

/* In its own space, and as if a cone had no ends. *along is 0 at a cone's base and 1 at its apex. */
static float distance_to_quadric(const ag_placed *placed, ag_vec3 point, float *along) {
    const ag_ball *ends = placed->quadric->ends;
    if (placed->placement)
        point = ag_transform_point(&placed->placement->to_object, point);
    const ag_vec3 offset = ag_sub(point, ends[0].centre);
    if (placed->quadric->kind == AG_SHAPE_SPHERE)
        return fabsf(ag_length(offset) - ends[0].radius);
    const ag_vec3 span = ag_sub(ends[1].centre, ends[0].centre), axis = ag_normalize(span);
    const float length = ag_length(span), growth = ends[1].radius - ends[0].radius;
    *along = ag_dot(offset, axis) / length;
    return fabsf(ag_length(ag_cross(offset, axis)) - ends[0].radius - growth * *along) * length /
           hypotf(length, growth);
}

/* The part of `b` that `a` covers. */
static float share_of_quadric(const ag_placed *a, const ag_placed *b, float error) {
    enum { POINTS = 12 };
    const float own_error = error / ag_placed_stretch(b).least;
    float along[2] = {0.0f, 1.0f};
    for (uint32_t i = 0; i < POINTS; i++)
        if (!(distance_to_quadric(b, point_on_quadric(a, i), &along[i % 2]) <= own_error))
            return 0.0f;
    return fabsf(ag_clamp(along[1], 0.0f, 1.0f) - ag_clamp(along[0], 0.0f, 1.0f));
}

static float common_area_of_quadrics(const ag_placed *a, const ag_placed *b, float error) {
    const ag_placed *larger = a->area > b->area ? a : b, *smaller = larger == a ? b : a;
    const float area = ag_min(share_of_quadric(smaller, larger, error) * larger->area, smaller->area);
    return area > 8.0f * error * sqrtf(smaller->area) ? area : 0.0f;
}

static float common_area(const ag_geometry *geometry, const ag_placed *a, const ag_placed *b,
                         ag_overlap *out) {
    if (a->quadric || a->corner_count + b->corner_count == 8) {
        out->error = sum_of_errors(geometry, a, b);
        if (a->quadric && common_area_of_quadrics(a, b, out->error) == 0.0f)
            out->error += ag_length(sum_of_roundings(geometry, a, b));
        if (a->quadric || same_corners(a, b, out->error)) {
            out->sides[0].region = out->sides[1].region = EVERYWHERE;
            return a->quadric ? common_area_of_quadrics(a, b, out->error) : a->area;
        }
    }
    return common_area_of_polygons(geometry, a, b, out);
}

/* Across an axis, a triangle's plane has no rounding error of its own. */
static bool lie_exactly(const ag_geometry *geometry, const ag_placed *a, const ag_placed *b) {
    const ag_vec3 normal = a->normal;
    if (a->corner_count != 3 || b->corner_count != 3 || a->placement || b->placement ||
        (normal.x != 0.0f) + (normal.y != 0.0f) + (normal.z != 0.0f) != 1)
        return false;
    const float allowed = 0.25f * ag_min(ag_placed_error(geometry, a, b), ag_placed_error(geometry, b, a));
    for (int i = 0; i < 3; i++)
        if (fabsf(ag_dot(ag_sub(b->corners[i], a->corners[0]), normal)) > allowed)
            return false;
    return true;
}

bool ag_find_overlap(const ag_geometry *geometry, const ag_placed *a, const ag_placed *b, ag_overlap *out) {
    const float cosine = ag_dot(a->normal, b->normal);
    const bool may_overlap =
        a->quadric && b->quadric ? a->quadric->kind == b->quadric->kind : fabsf(cosine) > AG_PARALLEL_COSINE;
    if (!may_overlap)
        return false;
    out->error = 0.0f;
    out->sides[0].region = out->sides[1].region = ag_region_empty();
    const float covered = common_area(geometry, a, b, out);
    if (!(covered > 0.0f))
        return false;
    out->is_exact = lie_exactly(geometry, a, b);
    out->opposed = cosine < 0.0f;
    for (int i = 0; i < 2; i++) {
        const ag_placed *placed = i == 0 ? a : b;
        out->sides[i] = (ag_overlap_side){placed->primitive, placed->area, covered, ag_placed_stretch(placed),
                                          out->sides[i].region};
    }
    return true;
}
