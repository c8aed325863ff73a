/* Rays out of a camera and connections into it are inverse to each other, and so are a filter's two uses. */
#include "camera/projection.h"
#include "chi_square.h"
#include "integrators/pixel_filter.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static ag_camera camera_of(ag_projection projection, float lens_radius) {
    const ag_view view = {.projection = projection,
                          .framing = AG_FRAMING_STRETCH,
                          .position = {1.0f, 2.0f, 3.0f},
                          .right = {0.0f, 0.6f, 0.8f},
                          .up = {1.0f, 0.0f, 0.0f},
                          .forward = {0.0f, -0.8f, 0.6f},
                          .half_width = 0.9f,
                          .half_height = 0.4f,
                          .lens_radius = lens_radius,
                          .focus_distance = 3.0f,
                          .far = INFINITY};
    return ag_camera_fit(&view, 40, 30);
}

static vvec3 point_along(const ag_camera *camera, vvec2 film, vvec2 lens, vfloat distance, ag_rays *rays) {
    assert_int_equal(vcount(ag_camera_rays(camera, film, lens, rays)), AG_LANES);
    return v3_add_scaled(rays->origin, rays->direction, distance);
}

static void assert_close(vfloat found, vfloat wanted, float allowed) {
    assert_int_equal(vcount(vabs(found - wanted) <= allowed), AG_LANES);
}

static void check_camera(const ag_camera *camera) {
    for (uint32_t packet = 0; packet < 200; packet += 2) {
        const vvec3 u = random_points(packet), v = random_points(packet + 1);
        const vvec2 film = {40.0f * u.x, 30.0f * u.y}, lens = {v.x, v.y};
        const vfloat distance = 1.0f + 5.0f * u.z;
        ag_rays rays, beside;
        const vvec3 point = point_along(camera, film, lens, distance, &rays);
        ag_camera_sample sample;
        ag_camera_connect(camera, &point, lens, &sample);
        assert_int_equal(vcount(sample.valid), AG_LANES);
        assert_close(sample.film.x, film.x, 1e-4f);
        assert_close(sample.film.y, film.y, 1e-4f);
        assert_close(sample.distance, distance, 1e-5f);

        /* One pixel's rays cross an area of 1 / density; central differences measure it. */
        vvec3 sides[2];
        for (int axis = 0; axis < 2; axis++) {
            const float x = axis == 0 ? 0.5f : 0.0f, y = 0.5f - x;
            sides[axis] =
                v3_sub(point_along(camera, (vvec2){film.x + x, film.y + y}, lens, distance, &beside),
                       point_along(camera, (vvec2){film.x - x, film.y - y}, lens, distance, &beside));
        }
        const vfloat area = vabs(v3_dot(v3_cross(sides[0], sides[1]), rays.direction));
        assert_close(area * ag_camera_density(camera, &rays.direction, distance), vfloat_of(1.0f), 1e-3f);
    }
}

static void connections_undo_rays(void **state) {
    (void)state;
    const ag_camera cameras[] = {camera_of(AG_PROJECTION_PERSPECTIVE, 0.0f),
                                 camera_of(AG_PROJECTION_PERSPECTIVE, 0.3f),
                                 camera_of(AG_PROJECTION_ORTHOGRAPHIC, 0.0f)};
    for (int i = 0; i < 3; i++) {
        ag_camera camera = cameras[i];
        check_camera(&camera);
        camera.view.shift = (ag_vec2){0.2f, -0.1f};
        camera.view.skew = 0.3f;
        check_camera(&camera);
    }
}

static vvec3 heading_at(const ag_camera *camera, vvec2 film) {
    ag_rays rays;
    ag_camera_rays(camera, film, film, &rays);
    return rays.direction;
}

static void panoramas_cover_the_sphere_and_have_no_seams(void **state) {
    (void)state;
    for (ag_projection kind = AG_PROJECTION_EQUIRECTANGULAR; kind <= AG_PROJECTION_EQUAL_AREA; kind++) {
        const ag_camera camera = camera_of(kind, 0.0f);
        const vfloat one = vfloat_of(1.0f);
        double steradians = 0.0;
        for (uint32_t packet = 0; packet < 4096 / AG_LANES; packet++) {
            const vvec3 u = random_points(packet);
            const vvec2 film = {40.0f * u.x, 30.0f * (0.01f + 0.98f * u.y)};
            ag_rays rays;
            const vvec3 point = point_along(&camera, film, film, one, &rays);
            ag_camera_sample sample;
            ag_camera_connect(&camera, &point, film, &sample);
            assert_close(sample.film.x, film.x, 1e-3f);
            assert_close(sample.film.y, film.y, 1e-3f);
            for (int edge = 0; edge < 4; edge++) {
                const vvec2 on = edge < 2 ? (vvec2){40.0f * (float)edge * one, film.y}
                                          : (vvec2){film.x, 30.0f * (float)(edge - 2) * one};
                const vvec3 before = heading_at(&camera, (vvec2){on.x - 0.01f, on.y - 0.01f});
                const vvec3 after = heading_at(&camera, (vvec2){on.x + 0.01f, on.y + 0.01f});
                assert_close(v3_length(v3_sub(before, after)), vfloat_of(0.0f), 0.01f);
            }
        }
        for (int row = 0; row < 300; row++) {
            const vvec3 heading = heading_at(&camera, (vvec2){7.0f * one, 0.1f * ((float)row + 0.5f) * one});
            steradians += 40 * 0.1 / ag_camera_density(&camera, &heading, one)[0];
        }
        assert_true(fabs(steradians - 4.0 * M_PI) < 1e-3);
    }
}

enum { BINS = 20 }; /* Each is a quarter of a pixel wide. */

/* Adds to each bin the weight that camera paths give it, by the midpoint rule. */
static void draw_part(const ag_filter_table *table, bool is_negative, double weight, double bins[BINS]) {
    enum { STEPS = 100000 };
    for (int i = 0; i < STEPS; i++) {
        const vvec2 u = {vfloat_of(((float)i + 0.5f) / STEPS), vfloat_of(0.5f)};
        bins[(int)(4.0f * ag_filter_position(table, is_negative, u).x[0] + 8.0f)] += weight / STEPS;
    }
}

/* The share of pixel 0's weight that lies in each bin, found both ways. */
static void check_filter(const ag_pixel_filter *filter) {
    enum { FILM_STEPS = 40, CHOICES = 1000 };
    static ag_filter_table table;
    ag_filter_tabulate(&table, filter, false);
    double sampled[BINS] = {0.0};
    draw_part(&table, false, 1.0 + table.negative_mass, sampled);
    if (table.negative_mass > 0.0f)
        draw_part(&table, true, -table.negative_mass, sampled);
    for (int bin = 0; bin < BINS; bin++) {
        double splatted = 0.0;
        for (int step = 0; step < FILM_STEPS; step++)
            for (int choice = 0; choice < CHOICES; choice++) {
                const float film = ((float)bin + ((float)step + 0.5f) / FILM_STEPS) / 4.0f - 2.0f;
                const vfloat u = vfloat_of(((float)choice + 0.5f) / CHOICES);
                vfloat factor;
                if (ag_filter_pixel(&table, 0, vfloat_of(film), u, &factor)[0] == 0.0f)
                    splatted += factor[0] * 0.25 / (FILM_STEPS * CHOICES);
            }
        assert_true(fabs(splatted - sampled[bin]) < 1.0 / AG_FILTER_QUANTILES);
    }
}

static void splats_follow_the_filter_that_rays_are_drawn_from(void **state) {
    (void)state;
    static const char *const NAMES[] = {"box", "gaussian", "blackman-harris", "triangle", "mitchell"};
    for (int i = 0; i < 5; i++) {
        ag_pixel_filter filter;
        assert_true(ag_filter_named(NAMES[i], &filter, NULL));
        check_filter(&filter);
    }
    check_filter(&(ag_pixel_filter){.kind = AG_FILTER_RECTANGLE, .radii = {0.3f, 2.0f}});
    check_filter(&(ag_pixel_filter){AG_FILTER_LOWERED_GAUSSIAN, {1.5f, 1.0f}, {0.7f}});
    check_filter(&(ag_pixel_filter){AG_FILTER_LANCZOS, {2.4f, 0.9f}, {3.0f}});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(connections_undo_rays),
        cmocka_unit_test(panoramas_cover_the_sphere_and_have_no_seams),
        cmocka_unit_test(splats_follow_the_filter_that_rays_are_drawn_from),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
