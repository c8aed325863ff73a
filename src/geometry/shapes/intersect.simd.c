#include "geometry/shapes/intersect.h"

/* The roots of a t^2 + 2 b t + c without cancellation. One is infinite if a is 0. */
AG_INLINE void solve_quadratic(vfloat a, vfloat b, vfloat c, vfloat discriminant, vfloat roots[2]) {
    const vfloat q = -b - vmul_sign(vsafe_sqrt(discriminant), b);
    roots[0] = c / q;
    roots[1] = q / a;
}

/* The discriminant comes from the ray's closest point, which keeps small and distant spheres round: Haines
 * et al. 2019, "Precision Improvements for Ray/Sphere Intersection". */
static void intersect_sphere(ag_ball ball, vvec3 origin, vvec3 direction, vmask active,
                             ag_intersection out[2]) {
    const vvec3 start = v3_sub(origin, v3_of(ball.centre));
    const vfloat a = v3_dot(direction, direction), b = v3_dot(start, direction), inverse_a = 1.0f / a;
    const vvec3 closest = v3_add_scaled(start, direction, -b * inverse_a);
    const vfloat inside = ball.radius * ball.radius - v3_dot(closest, closest);
    const vfloat c = v3_dot(start, start) - ball.radius * ball.radius;
    out[0].found = out[1].found = active & (inside >= 0.0f) & ((c < 0.0f) | (b < 0.0f));
    if (!vany(out[0].found))
        return;
    const vfloat half_chord = vmul_sign(vsafe_sqrt(inside * inverse_a), b);
    out[1].distance = -b * inverse_a - half_chord;
    out[0].distance = c * inverse_a / out[1].distance;
    out[0].at = ag_sphere_coordinates(v3_add_scaled(closest, direction, half_chord));
    out[1].at = ag_sphere_coordinates(v3_add_scaled(closest, direction, -half_chord));
}

static void intersect_cone(const ag_ball ends[2], vvec3 origin, vvec3 direction, vmask active,
                           ag_intersection out[2]) {
    const vvec3 span = v3_of(ag_sub(ends[1].centre, ends[0].centre));
    const vfloat inverse_length = 1.0f / v3_length(span);
    const vframe frame = vframe_around(v3_scale(span, inverse_length));
    const vvec3 far_start = vframe_to_local(&frame, v3_sub(origin, v3_of(ends[0].centre)));
    const vvec3 d = vframe_to_local(&frame, direction);
    /* Starting from the ray's closest point to the base keeps the coefficients as small as the cone. */
    const vfloat shift = -v3_dot(far_start, d) / v3_dot(d, d);
    const vvec3 o = v3_add_scaled(far_start, d, shift);
    const vfloat slope = (ends[1].radius - ends[0].radius) * inverse_length;
    const vfloat radius = ends[0].radius + slope * o.z, growth = slope * d.z;
    /* b^2 - a c by Lagrange's identity, which does not cancel for a long, thin cone. */
    const vfloat discriminant = vsquare(d.x * radius - o.x * growth) + vsquare(d.y * radius - o.y * growth) -
                                vsquare(o.x * d.y - o.y * d.x);
    out[0].found = out[1].found = active & (discriminant >= 0.0f);
    if (!vany(out[0].found))
        return;
    vfloat roots[2];
    solve_quadratic(d.x * d.x + d.y * d.y - growth * growth, o.x * d.x + o.y * d.y - radius * growth,
                    o.x * o.x + o.y * o.y - radius * radius, discriminant, roots);
    for (int i = 0; i < 2; i++) {
        const vvec3 point = v3_add_scaled(o, d, roots[i]);
        out[i].distance = shift + roots[i];
        out[i].at = (vvec2){ag_cone_coordinate((vvec2){point.x, point.y}), point.z * inverse_length};
        out[i].found &= (out[i].at.y >= 0.0f) & (out[i].at.y <= 1.0f);
    }
}

/* Finds the lines of constant s that the ray meets, then the place on each: Reshetov 2019, "Cool Patches". */
static void intersect_patch(const ag_vertex *vertices, const uint32_t corners[4], vvec3 origin,
                            vvec3 direction, vmask active, ag_intersection out[2]) {
    const ag_vec3 p00 = vertices[corners[0]].position, p10 = vertices[corners[1]].position;
    const ag_vec3 p11 = vertices[corners[2]].position, p01 = vertices[corners[3]].position;
    /* With this the products below hold at most the square of a length, and stay in range at any scale. */
    const ag_vec3 diagonal = ag_sub(p11, p00), other_diagonal = ag_sub(p10, p01);
    const float per_size = 1.0f / sqrtf(ag_dot(diagonal, diagonal) + ag_dot(other_diagonal, other_diagonal));
    direction = v3_scale(direction, vfloat_of(per_size));
    const vvec3 start = v3_sub(v3_of(p00), origin), along = v3_of(ag_sub(p10, p00));
    const vvec3 first_line = v3_of(ag_sub(p01, p00));
    const vvec3 twist = v3_of(ag_sub(ag_sub(p11, p10), ag_sub(p01, p00)));
    const vvec3 start_moment = v3_cross(start, direction), along_moment = v3_cross(along, direction);
    const vfloat a = v3_dot(along_moment, twist), c = v3_dot(start_moment, first_line);
    const vfloat b = 0.5f * (v3_dot(start_moment, twist) + v3_dot(along_moment, first_line));
    vfloat roots[2];
    solve_quadratic(a, b, c, b * b - a * c, roots);
    for (int i = 0; i < 2; i++) {
        const vfloat s = roots[i];
        const vvec3 line = v3_add_scaled(first_line, twist, s), across = v3_cross(direction, line);
        const vvec3 scaled = v3_scale(across, 1.0f / v3_dot(across, across));
        const vvec3 moment = v3_cross(scaled, v3_add_scaled(start, along, s));
        const vfloat t = v3_dot(moment, direction);
        out[i] = (ag_intersection){active & (b * b >= a * c) & (s >= 0.0f) & (s <= 1.0f) & (t >= 0.0f) &
                                       (t <= 1.0f),
                                   v3_dot(moment, line) * per_size,
                                   {s, t}};
    }
}

AG_INLINE vvec3 transform_vector(const ag_transform *t, vvec3 a) {
    return (vvec3){t->m[0][0] * a.x + t->m[0][1] * a.y + t->m[0][2] * a.z,
                   t->m[1][0] * a.x + t->m[1][1] * a.y + t->m[1][2] * a.z,
                   t->m[2][0] * a.x + t->m[2][1] * a.y + t->m[2][2] * a.z};
}

void ag_shape_intersect(const ag_geometry *geometry, const ag_shape *shape, const vvec3 *origin,
                        const vvec3 *direction, vmask active, ag_intersection out[2]) {
    vvec3 o = *origin, d = *direction;
    if (shape->placement) {
        const ag_placement *placement = &geometry->placements[shape->placement];
        const ag_transform *to_world = &placement->to_world;
        const ag_vec3 translation = {to_world->m[0][3], to_world->m[1][3], to_world->m[2][3]};
        o = transform_vector(&placement->to_object, v3_sub(o, v3_of(translation)));
        d = transform_vector(&placement->to_object, d);
    }
    if (shape->kind == AG_SHAPE_SPHERE)
        intersect_sphere(shape->ends[0], o, d, active, out);
    else if (shape->kind == AG_SHAPE_CONE)
        intersect_cone(shape->ends, o, d, active, out);
    else
        intersect_patch(geometry->vertices, shape->corners, o, d, active, out);
}
