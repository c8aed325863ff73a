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
    for (int i = 0; i < 3; i++)
        check_camera(&cameras[i]);
}

/* The share of pixel 0's weight that lies on each quarter of a pixel, found both ways by the midpoint rule.
 */
static void check_filter(ag_pixel_filter kind) {
    enum { BINS = 20, STEPS = 100000, FILM_STEPS = 16, CHOICES = 1000 };
    static ag_filter_table table;
    ag_filter_tabulate(&table, kind);
    double sampled[BINS] = {0.0};
    for (int i = 0; i < STEPS; i++)
        sampled[(int)(4.0f * ag_filter_position(&table, vfloat_of(((float)i + 0.5f) / STEPS))[0] + 8.0f)]++;
    for (int bin = 0; bin < BINS; bin++) {
        double splatted = 0.0;
        for (int step = 0; step < FILM_STEPS; step++)
            for (int choice = 0; choice < CHOICES; choice++) {
                const float film = ((float)bin + ((float)step + 0.5f) / FILM_STEPS) / 4.0f - 2.0f;
                vfloat weight = vfloat_of(0.25f / (FILM_STEPS * CHOICES));
                const vfloat u = vfloat_of(((float)choice + 0.5f) / CHOICES);
                if (ag_filter_pixel(&table, vfloat_of(film), u, &weight)[0] == 0.0f)
                    splatted += weight[0];
            }
        assert_true(fabs(splatted - sampled[bin] / STEPS) < 1.0 / AG_FILTER_QUANTILES);
    }
}

static void splats_follow_the_filter_that_rays_are_drawn_from(void **state) {
    (void)state;
    check_filter(AG_PIXEL_FILTER_BOX);
    check_filter(AG_PIXEL_FILTER_GAUSSIAN);
    check_filter(AG_PIXEL_FILTER_BLACKMAN_HARRIS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(connections_undo_rays),
        cmocka_unit_test(splats_follow_the_filter_that_rays_are_drawn_from),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
