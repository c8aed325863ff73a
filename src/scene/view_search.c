#include "scene/view_search.h"

#include "scene/subject.h"

#include <string.h>

/* The coordinates are rounded already, so the view is widened by this share of their size. */
#define ROUNDING 0x1p-21
/* However narrow the view, the scale grows with depth, as the rounding of a camera ray does. */
#define LEAST_SLOPE 0x1p-12

enum { MAX_CORNERS = 3 + AG_VIEW_PLANES };

typedef struct placed_search { /* Within one instance. */
    ag_view_search *search;
    const ag_dtransform *to_world;
    ag_half_space planes[AG_VIEW_PLANES]; /* In object space. */
} placed_search;

static double height_above(const ag_half_space *plane, ag_dvec3 point) {
    return ag_ddot(plane->normal, point) + plane->offset;
}

static ag_half_space plane_at_eye(const ag_view_search *search, ag_dvec3 normal, double margin) {
    return (ag_half_space){normal, margin - ag_ddot(normal, search->eye)};
}

static double scale_per_depth(const ag_view_search *search) {
    return fmin(fmax(search->slope, LEAST_SLOPE), 1.0);
}

/* The first plane cuts off the depths at which nothing has a scale below this one. */
static void look_below(ag_view_search *search, double scale) {
    const double depth = scale > search->half_width ? scale / scale_per_depth(search) : -INFINITY;
    search->planes[0] = plane_at_eye(search, ag_dscale(search->forward, -1.0), depth);
}

ag_view_search ag_view_search_start(const ag_view *view, uint64_t budget) {
    const double extent =
        ag_max(view->half_width + fabsf(view->shift.x), view->half_height + fabsf(view->shift.y));
    const bool is_perspective = view->projection != AG_PROJECTION_ORTHOGRAPHIC;
    ag_view_search search = {.scale = INFINITY,
                             .eye = ag_widen(view->position),
                             .forward = ag_widen(view->forward),
                             .half_width = is_perspective ? 0.0 : extent,
                             .slope = is_perspective ? extent : 0.0,
                             .budget = budget};
    const double remoteness = ag_dlength(search.eye), slack = ROUNDING * remoteness;
    search.planes[1] = plane_at_eye(&search, search.forward, slack - view->near);
    /* Twice the extent covers wide pictures, so that the answer does not depend on the resolution. */
    const ag_dvec3 spread = ag_dscale(search.forward, 2.0 * search.slope + ROUNDING);
    for (int side = 0; side < 4; side++) {
        const ag_dvec3 inwards =
            ag_dscale(ag_widen(side < 2 ? view->right : view->up), side % 2 ? 1.0 : -1.0);
        search.planes[2 + side] =
            plane_at_eye(&search, ag_dadd(spread, inwards), 2.0 * search.half_width + slack);
    }
    /* A far point has scale < (remoteness + its distance) / AG_FAR_RATIO, which bounds the scale unless the
     * view is narrow. */
    const bool is_narrow = scale_per_depth(&search) * AG_FAR_RATIO < 4.0;
    look_below(&search, is_narrow ? INFINITY : 2.0 * remoteness / AG_FAR_RATIO);
    return search;
}

static double depth_of(const ag_view_search *search, ag_dvec3 point) {
    return ag_ddot(ag_dsub(point, search->eye), search->forward);
}

/* A close-up of a large primitive counts as a wide view of it, since its own size sets its rounding error. */
static void offer(ag_view_search *search, ag_dvec3 point, double depth, double size) {
    depth = fmax(depth, 0.0);
    const double scale = fmax(fmax(search->half_width, scale_per_depth(search) * depth), fmin(size, depth));
    if (!(scale < search->scale))
        return;
    search->is_found = true;
    search->point = point;
    search->scale = scale;
    look_below(search, 0.5 * scale);
}

/* A wall that the camera lies in says nothing of what it sees, unless the wall is far itself. */
static bool holds_the_eye(const ag_view_search *search, double size, double gap, double rounding) {
    return gap <= rounding && size * AG_FAR_RATIO > ag_dlength(search->eye);
}

static void move_planes(placed_search *in) {
    for (int i = 0; i < AG_VIEW_PLANES; i++) {
        const ag_half_space *plane = &in->search->planes[i];
        in->planes[i] = (ag_half_space){{ag_ddot(plane->normal, ag_dtransform_column(in->to_world, 0)),
                                         ag_ddot(plane->normal, ag_dtransform_column(in->to_world, 1)),
                                         ag_ddot(plane->normal, ag_dtransform_column(in->to_world, 2))},
                                        height_above(plane, ag_dtransform_column(in->to_world, 3))};
    }
}

static bool may_hold_box(const ag_half_space planes[AG_VIEW_PLANES], ag_dvec3 centre, ag_dvec3 half) {
    for (int i = 0; i < AG_VIEW_PLANES; i++)
        if (height_above(&planes[i], centre) + ag_ddot(ag_dabs(planes[i].normal), half) < 0.0)
            return false;
    return true;
}

static bool may_hold_triangle(const ag_half_space planes[AG_VIEW_PLANES], const ag_dvec3 corners[3]) {
    for (const ag_half_space *plane = planes; plane < planes + AG_VIEW_PLANES; plane++)
        if (height_above(plane, corners[0]) < 0.0 && height_above(plane, corners[1]) < 0.0 &&
            height_above(plane, corners[2]) < 0.0)
            return false;
    return true;
}

/* Sutherland and Hodgman 1974, "Reentrant Polygon Clipping". Returns the new number of corners. */
static int clip(const ag_half_space *plane, ag_dvec3 corners[MAX_CORNERS], int count) {
    ag_dvec3 kept[MAX_CORNERS];
    int kept_count = 0;
    for (int i = 0; i < count; i++) {
        const ag_dvec3 from = corners[i], to = corners[(i + 1) % count];
        const double start = height_above(plane, from), end = height_above(plane, to);
        if (start >= 0.0 && kept_count < MAX_CORNERS)
            kept[kept_count++] = from;
        if ((start >= 0.0) != (end >= 0.0) && kept_count < MAX_CORNERS)
            kept[kept_count++] = ag_dadd(from, ag_dscale(ag_dsub(to, from), start / (start - end)));
    }
    memcpy(corners, kept, (size_t)kept_count * sizeof *kept);
    return kept_count;
}

static void search_triangle(placed_search *in, const ag_vec3 *positions, uint32_t a, uint32_t b, uint32_t c) {
    const ag_dvec3 given[] = {ag_widen(positions[a]), ag_widen(positions[b]), ag_widen(positions[c])};
    if (!may_hold_triangle(in->planes, given))
        return;
    ag_view_search *search = in->search;
    ag_dvec3 corners[MAX_CORNERS], magnitude = ag_dabs(search->eye);
    for (int i = 0; i < 3; i++) {
        corners[i] = ag_dtransform_point(in->to_world, given[i]);
        magnitude = ag_dadd(magnitude, ag_dabs(corners[i]));
    }
    const ag_dvec3 edge = ag_dsub(corners[1], corners[0]), other_edge = ag_dsub(corners[2], corners[0]);
    const ag_dvec3 normal = ag_dcross(edge, other_edge);
    const double size = fmax(ag_dlength(edge), ag_dlength(other_edge));
    if (holds_the_eye(search, size, fabs(ag_ddot(normal, ag_dsub(search->eye, corners[0]))),
                      0x1p-24 * ag_ddot(ag_dabs(normal), magnitude)))
        return;
    int count = 3;
    for (int i = 1; i < AG_VIEW_PLANES; i++)
        count = clip(&search->planes[i], corners, count);
    for (int i = 0; i < count; i++)
        offer(search, corners[i], depth_of(search, corners[i]), size);
    move_planes(in);
}

/* Offers the point of the ball that is nearest to `eye`, which is in object space. */
static void search_ball(placed_search *in, ag_dvec3 eye, ag_dvec3 centre, double radius) {
    ag_view_search *search = in->search;
    const ag_dvec3 outwards = ag_dsub(eye, centre);
    const double length = ag_dlength(outwards);
    const ag_dvec3 spoke = length > 0.0 ? ag_dscale(outwards, radius / length) : (ag_dvec3){radius, 0.0, 0.0};
    const ag_dvec3 point = ag_dtransform_point(in->to_world, ag_dadd(centre, spoke));
    const double size = ag_dlength(ag_dsub(point, ag_dtransform_point(in->to_world, centre)));
    const double distance = ag_dlength(ag_dsub(point, search->eye));
    if (holds_the_eye(search, size, distance, 0x1p-23 * (ag_dlength(search->eye) + size)))
        return;
    offer(search, point, distance, size);
    move_planes(in);
}

static void search_cone(placed_search *in, ag_dvec3 eye, const ag_cone *cone) {
    const ag_dvec3 base = ag_widen(cone->base), axis = ag_dsub(ag_widen(cone->apex), base);
    const double radius = ag_max(cone->base_radius, cone->apex_radius);
    const ag_dvec3 half = ag_dadd(ag_dabs(ag_dscale(axis, 0.5)), (ag_dvec3){radius, radius, radius});
    if (!may_hold_box(in->planes, ag_dadd(base, ag_dscale(axis, 0.5)), half))
        return;
    const double along = fmin(fmax(ag_ddot(ag_dsub(eye, base), axis) / ag_ddot(axis, axis), 0.0), 1.0);
    search_ball(in, eye, ag_dadd(base, ag_dscale(axis, along)),
                cone->base_radius + along * (cone->apex_radius - cone->base_radius));
}

static void search_quadrics(placed_search *in, const ag_mesh *mesh) {
    ag_dtransform to_object;
    if (!ag_dtransform_invert(in->to_world, &to_object))
        return;
    const ag_dvec3 eye = ag_dtransform_point(&to_object, in->search->eye);
    for (uint32_t i = 0; i < mesh->sphere_count; i++) {
        const ag_dvec3 centre = ag_widen(mesh->spheres[i].centre);
        const double radius = mesh->spheres[i].radius;
        if (may_hold_box(in->planes, centre, (ag_dvec3){radius, radius, radius}))
            search_ball(in, eye, centre, radius);
    }
    for (uint32_t i = 0; i < mesh->cone_count; i++)
        search_cone(in, eye, &mesh->cones[i]);
}

void ag_view_search_mesh(ag_view_search *search, const ag_mesh *mesh, ag_box bounds,
                         const ag_dtransform *to_world) {
    placed_search in = {.search = search, .to_world = to_world};
    move_planes(&in);
    const ag_dvec3 low = ag_widen(bounds.low), half = ag_dscale(ag_dsub(ag_widen(bounds.high), low), 0.5);
    if (ag_mesh_primitive_count(mesh) > search->budget || !may_hold_box(in.planes, ag_dadd(low, half), half))
        return;
    search->budget -= ag_mesh_primitive_count(mesh);
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        const uint32_t *face = &mesh->triangles[3 * i];
        search_triangle(&in, mesh->positions, face[0], face[1], face[2]);
    }
    for (size_t i = 0; i < mesh->quad_count; i++) {
        const uint32_t *face = &mesh->quads[4 * i];
        search_triangle(&in, mesh->positions, face[0], face[1], face[2]);
        search_triangle(&in, mesh->positions, face[0], face[2], face[3]);
    }
    if (mesh->sphere_count > 0 || mesh->cone_count > 0)
        search_quadrics(&in, mesh);
}

void ag_view_search_point(ag_view_search *search, ag_dvec3 point) {
    if (may_hold_box(search->planes, point, (ag_dvec3){0}))
        offer(search, point, depth_of(search, point), 0.0);
}
