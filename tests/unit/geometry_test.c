/* Hits lie on their rays, and a ray that leaves a convex shape outwards never meets it again, at any scale,
 * baked or shared. */
#include "base/simd/warp.h"
#include "chi_square.h"
#include "geometry/embree/packet.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static const ag_vec3 CORNERS[] = {{-1, -1, 0}, {1, -1, 0}, {0.7f, 1.2f, 0}, {-1, 1, 0}, {1, 1, 0.8f}};
static const ag_vec2 UVS[] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {1, 1}};
static const uint32_t FLAT[] = {0, 1, 2, 3}, TWISTED[] = {0, 1, 4, 3};
static const ag_sphere BALL = {{0.1f, 0.2f, 0.0f}, 0.9f, 0};
static const ag_cone CONE = {{0.0f, -1.0f, 0.1f}, {0.2f, 1.0f, 0.0f}, 0.8f, 0.3f, 0};

typedef struct stage {
    ag_material material;
    ag_mesh mesh;
    ag_instance instances[2];
    ag_description description;
    ag_geometry *geometry;
} stage;

/* A mesh that is used twice stays shared if it is large; unused vertices make it so. */
static void build(stage *set, ag_mesh mesh, const ag_transform *to_world, bool shared) {
    enum { MANY = 1 << 20 };
    static ag_vec3 padded[MANY];
    memcpy(padded, CORNERS, sizeof CORNERS);
    mesh.positions = padded;
    mesh.vertex_count = shared ? MANY : AG_COUNT_OF(CORNERS);
    mesh.uvs = shared ? NULL : UVS;
    *set = (stage){
        ag_material_named("grey"), mesh, {{"a", 0, *to_world}, {"b", 0, *to_world}}, {.file = ""}, NULL};
    set->description.materials = &set->material;
    set->description.meshes = &set->mesh;
    set->description.instances = set->instances;
    set->description.material_count = set->description.mesh_count = 1;
    set->description.instance_count = shared ? 2 : 1;
    set->geometry = ag_geometry_build(&set->description, 1, NULL, NULL);
    assert_non_null(set->geometry);
}

static vvec3 moved(const ag_transform *to_world, vvec3 point) {
    for (int lane = 0; lane < AG_LANES; lane++)
        v3_set_lane(&point, lane, ag_transform_point(to_world, v3_lane(&point, lane)));
    return point;
}

/* Rays come from above, so they meet the front of a polygon, and mostly the outside of a cone. */
static vmask shoot(const stage *set, uint32_t packet, ag_rays *rays, ag_hits *hits, ag_surface *surface) {
    const vvec3 u = random_points(packet);
    const ag_transform *to_world = &set->instances[0].to_world;
    const vvec3 origin = moved(to_world, (vvec3){u.z - 0.5f, 0.5f * u.x - 0.25f, vfloat_of(4.0f)});
    const vvec3 target = moved(to_world, (vvec3){1.6f * u.x - 0.8f, 1.2f * u.y - 0.6f, vfloat_of(0.0f)});
    *rays = ag_rays_from(origin, v3_normalize(v3_sub(target, origin)));
    const vmask met = ag_geometry_intersect(set->geometry, rays, AG_RAYS_SCATTERED, vmask_of(true), hits);
    ag_geometry_surface(set->geometry, rays, hits, met, surface);
    return met;
}

/* A saddle may be met again, but not where the ray left it. */
static void check_departures(const stage *set, float size, bool convex) {
    enum { PACKETS = 4000 };
    uint32_t hit_count = 0;
    for (uint32_t packet = 0; packet < PACKETS; packet++) {
        ag_rays rays;
        ag_hits hits;
        ag_surface surface;
        const vmask met = shoot(set, packet, &rays, &hits, &surface);
        hit_count += vcount(met);
        const vvec3 on_ray = v3_add_scaled(rays.origin, rays.direction, hits.distance);
        const vfloat allowed = 1e-3f * size + 8.0f * surface.error;
        assert_false(vany(met & ~(v3_length(v3_sub(on_ray, surface.position)) <= allowed)));
        assert_false(vany(met & ~(v3_dot(surface.normal, rays.direction) < 0.0f)));

        const vvec3 u = random_points(PACKETS + packet);
        const vframe frame = vframe_around(surface.normal);
        const float lowest = convex ? 0.001f : 0.3f;
        const vvec3 away =
            vframe_to_world(&frame, ag_warp_to_cone((vvec2){u.x, u.y}, vfloat_of(1.0f - lowest)));
        rays = ag_rays_from(ag_leave_surface(surface.position, surface.normal, surface.error, away), away);
        rays.far = vfloat_of(convex ? INFINITY : 0.01f * size);
        assert_false(vany(ag_geometry_occluded(set->geometry, &rays, AG_RAYS_SCATTERED, met)));
    }
    assert_true(hit_count > PACKETS * AG_LANES / 2);
}

static void check_shape(ag_mesh mesh, bool convex) {
    static const float SIZES[] = {1.0f, 1e-6f, 1e6f, 1.0f}, OFFSETS[] = {0.0f, 0.0f, 1e6f, 1e4f};
    for (int placing = 0; placing < 8; placing++) {
        const float s = SIZES[placing / 2], offset = OFFSETS[placing / 2], flip = placing % 3 ? s : -s;
        const ag_transform to_world = {{{0.8f * flip, -0.6f * s, 0.1f * s, offset},
                                        {0.36f * flip, 0.48f * s, -0.9f * s, -0.3f * offset},
                                        {0.48f * flip, 0.64f * s, 0.6f * s, 0.7f * offset}}};
        stage set;
        build(&set, mesh, &to_world, placing % 2);
        check_departures(&set, s, convex);
        ag_geometry_free(set.geometry);
    }
}

static void rays_clear_a_triangle_pair(void **state) {
    (void)state;
    check_shape((ag_mesh){.triangle_count = 2, .triangles = (const uint32_t[]){0, 1, 2, 0, 2, 3}}, true);
}
static void rays_clear_a_flat_quad(void **state) {
    (void)state;
    check_shape((ag_mesh){.quad_count = 1, .quads = FLAT}, true);
}
static void rays_clear_a_patch(void **state) {
    (void)state;
    check_shape((ag_mesh){.quad_count = 1, .quads = TWISTED}, false);
}
static void rays_clear_a_sphere(void **state) {
    (void)state;
    check_shape((ag_mesh){.sphere_count = 1, .spheres = &BALL}, true);
}
static void rays_clear_a_cone(void **state) {
    (void)state;
    check_shape((ag_mesh){.cone_count = 1, .cones = &CONE}, true);
}

static void quads_interpolate_bilinearly(void **state) {
    (void)state;
    const ag_transform identity = ag_transform_identity();
    for (int twisted = 0; twisted < 2; twisted++) {
        const uint32_t *quad = twisted ? TWISTED : FLAT;
        stage set;
        build(&set, (ag_mesh){.quad_count = 1, .quads = quad}, &identity, false);
        for (uint32_t packet = 0; packet < 200; packet++) {
            ag_rays rays;
            ag_hits hits;
            ag_surface at;
            const vmask met = shoot(&set, packet, &rays, &hits, &at);
            const vvec3 low = v3_lerp(v3_of(CORNERS[quad[0]]), v3_of(CORNERS[quad[1]]), at.uv.x);
            const vvec3 high = v3_lerp(v3_of(CORNERS[quad[3]]), v3_of(CORNERS[quad[2]]), at.uv.x);
            assert_false(vany(met & ~(v3_length(v3_sub(v3_lerp(low, high, at.uv.y), at.position)) < 1e-5f)));
        }
        ag_geometry_free(set.geometry);
    }
}

/* Embree's manual lets it call back with packets of any width. Ray i comes straight down at the ball's centre
 * from the height 2 + i, and every third ray is inactive. */
static void callbacks_take_packets_of_any_width(void **state) {
    (void)state;
    enum { WIDEST = 16 };
    const ag_transform identity = ag_transform_identity();
    stage set;
    build(&set, (ag_mesh){.sphere_count = 1, .spheres = &BALL}, &identity, false);
    ag_embree_context context;
    ag_embree_context_start(&context, false);
    for (unsigned width = 1; width <= WIDEST; width *= 2) {
        struct RTCRayHit16 storage = {0};
        int valid[WIDEST];
        for (unsigned i = 0; i < width; i++) {
            valid[i] = i % 3 == 2 ? 0 : -1;
            float *field = (float *)&storage + i; /* Fields are `width` numbers apart. */
            const float ray[] = {BALL.centre.x, BALL.centre.y, 2.0f + (float)i, 0, 0, 0, -1, 0, 100};
            for (unsigned row = 0; row < AG_COUNT_OF(ray); row++)
                field[row * width] = ray[row];
        }
        ag_intersect_shape(&(struct RTCIntersectFunctionNArguments){.valid = valid,
                                                                    .geometryUserPtr = set.geometry->models,
                                                                    .context = &context,
                                                                    .rayhit = (struct RTCRayHitN *)&storage,
                                                                    .N = width});
        for (unsigned i = 0; i < width; i++) {
            const float far = ((float *)&storage)[8 * width + i];
            assert_true(fabsf(far - (valid[i] ? 2.0f + (float)i - BALL.radius : 100.0f)) < 1e-5f);
        }
    }
    ag_geometry_free(set.geometry);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rays_clear_a_triangle_pair),
        cmocka_unit_test(rays_clear_a_flat_quad),
        cmocka_unit_test(rays_clear_a_patch),
        cmocka_unit_test(rays_clear_a_sphere),
        cmocka_unit_test(rays_clear_a_cone),
        cmocka_unit_test(quads_interpolate_bilinearly),
        cmocka_unit_test(callbacks_take_packets_of_any_width),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
