/* The tangents that the builder derives. */
#include "scene/tangents.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static const ag_vec3 UP[] = {{0, 0, 1}, {0, 0, 1}, {0, 0, 1}, {0, 0, 1}, {0, 0, 1}, {0, 0, 1}};

static void expect(const ag_mesh *mesh, uint32_t vertex, float radians, float sign) {
    assert_float_equal(mesh->tangents[vertex].x, cosf(radians), 1e-5f);
    assert_float_equal(mesh->tangents[vertex].y, sinf(radians), 1e-5f);
    assert_float_equal(mesh->tangents[vertex].w, sign, 0.0f);
}

/* A corner of 90 degrees with dP/du = (1, 0), and one of 45 with dP/du = (1, 1) / 2, in a vertex of its own.
 */
static void equal_vertices_share_a_mean_by_angle(void **state) {
    (void)state;
    const ag_vec2 uvs[] = {{0, 0}, {1, 0}, {0, 1}, {-0.0f, 0}, {0, 1}, {-2, 2}};
    for (int i = 0; i < 3; i++) {
        const float size = (const float[]){1.0f, 1e-12f, 1e12f}[i];
        const ag_vec3 positions[] = {{0, 0, 0}, {size, 0, 0}, {0, size, 0},
                                     {0, 0, 0}, {0, size, 0}, {-size, size, 0}};
        ag_mesh mesh = {.vertex_count = 6,
                        .triangle_count = 2,
                        .positions = positions,
                        .normals = UP,
                        .second_uvs = uvs,
                        .triangles = (const uint32_t[]){0, 1, 2, 3, 4, 5},
                        .tangent_rule = AG_TANGENTS_MIKK_OF_SECOND_UVS};
        ag_arena arena = {0};
        assert_true(ag_mesh_derive_tangents(&mesh, &arena));
        const float mean = atan2f(sqrtf(0.5f), 2.0f + sqrtf(0.5f));
        expect(&mesh, 0, mean, 1.0f);
        expect(&mesh, 3, mean, 1.0f);
        expect(&mesh, 1, 0.0f, 1.0f);
        expect(&mesh, 5, 0.25f * AG_PI, 1.0f);
        ag_arena_free(&arena);
    }
}

static void a_mirrored_seam_is_split(void **state) {
    (void)state;
    ag_mesh mesh = {.vertex_count = 5,
                    .triangle_count = 1,
                    .quad_count = 1,
                    .normals = UP,
                    .positions = (const ag_vec3[]){{0, 0, 0}, {0, 1, 0}, {1, 0, 0}, {-1, 1, 0}, {-1, 0, 0}},
                    .uvs = (const ag_vec2[]){{0, 0}, {0, 1}, {1, 0}, {1, 1}, {1, 0}},
                    .alphas = (const float[]){0.1f, 0.2f, 0.3f, 0.4f, 0.5f},
                    .triangles = (const uint32_t[]){0, 2, 1},
                    .quads = (const uint32_t[]){0, 1, 3, 4},
                    .tangent_rule = AG_TANGENTS_MIKK};
    ag_arena arena = {0};
    assert_true(ag_mesh_derive_tangents(&mesh, &arena));
    assert_int_equal(mesh.vertex_count, 7);
    for (int i = 0; i < 3; i++)
        expect(&mesh, mesh.triangles[i], 0.0f, 1.0f);
    for (int i = 0; i < 4; i++)
        expect(&mesh, mesh.quads[i], AG_PI, -1.0f);
    assert_float_equal(mesh.alphas[mesh.quads[1]], 0.2f, 0.0f);
    assert_float_equal(mesh.positions[mesh.quads[1]].y, 1.0f, 0.0f);
    ag_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(equal_vertices_share_a_mean_by_angle),
                                       cmocka_unit_test(a_mirrored_seam_is_split)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
