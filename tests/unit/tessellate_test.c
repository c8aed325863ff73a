/* Tessellated meshes stay closed, take the shape that geometry predicts, and keep to the budget. */
#include "base/limits.h"
#include "geometry/tessellation/tessellate.h"
#include "image/texture/texture.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum { MAP_SIDE = 64, MAX_VERTICES = 36 };

typedef struct stage { /* One mesh whose faces share no vertices, 5 in front of a camera of 64 x 64 pixels. */
    ag_description description;
    ag_mesh mesh;
    ag_instance instances[2];
    ag_material materials[2]; /* Only the first is displaced. */
    ag_texture *map;
    ag_vec3 positions[MAX_VERTICES], normals[MAX_VERTICES];
    ag_vec2 uvs[MAX_VERTICES];
    uint32_t triangles[MAX_VERTICES], quads[MAX_VERTICES];
} stage;

static int set_up(void **state) {
    stage *s = *state = calloc(1, sizeof *s);
    s->mesh = (ag_mesh){.name = "mesh",
                        .positions = s->positions,
                        .normals = s->normals,
                        .uvs = s->uvs,
                        .triangles = s->triangles,
                        .quads = s->quads};
    s->instances[0].to_world = s->instances[1].to_world = ag_transform_identity();
    s->description =
        (ag_description){.meshes = &s->mesh,
                         .mesh_count = 1,
                         .instances = s->instances,
                         .instance_count = 1,
                         .materials = s->materials,
                         .material_count = 2,
                         .width = 64,
                         .height = 64,
                         .view = {.position = {0, 0, 5}, .forward = {0, 0, -1}, .half_height = 0.32f}};
    return 0;
}

static int tear_down(void **state) {
    stage *s = *state;
    ag_arena_free(&s->description.arena);
    ag_texture_free(s->map);
    free(s);
    return 0;
}

static void add_face(stage *s, const ag_vec3 *corners, uint32_t count, bool smooth) {
    static const ag_vec2 uvs[] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    const ag_vec3 flat = ag_cross(ag_sub(corners[1], corners[0]), ag_sub(corners[2], corners[0]));
    uint32_t *face =
        count == 3 ? &s->triangles[3 * s->mesh.triangle_count++] : &s->quads[4 * s->mesh.quad_count++];
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t vertex = face[i] = s->mesh.vertex_count++;
        s->positions[vertex] = corners[i];
        s->normals[vertex] = ag_normalize(smooth ? corners[i] : flat);
        s->uvs[vertex] = uvs[i];
    }
}

static void add_square(stage *s) {
    add_face(s, (const ag_vec3[]){{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}}, 4, false);
}

/* Four triangles and four quads. */
static void add_cube(stage *s, float half_side, bool smooth) {
    static const uint32_t faces[6][4] = {{0, 4, 6, 2}, {5, 1, 3, 7}, {0, 1, 5, 4},
                                         {6, 7, 3, 2}, {1, 0, 2, 3}, {4, 5, 7, 6}};
    for (size_t face = 0; face < AG_COUNT_OF(faces); face++) {
        ag_vec3 c[4];
        for (size_t i = 0; i < 4; i++) {
            const uint32_t bits = faces[face][i];
            c[i] = ag_scale((ag_vec3){bits & 1 ? 1 : -1, bits & 2 ? 1 : -1, bits & 4 ? 1 : -1}, half_side);
        }
        add_face(s, c, face % 3 == 0 ? 3 : 4, smooth);
        if (face % 3 == 0)
            add_face(s, (const ag_vec3[]){c[2], c[3], c[0]}, 3, smooth);
    }
}

static float white(uint32_t x, uint32_t y) {
    (void)x, (void)y;
    return 1.0f;
}

static float ramp(uint32_t x, uint32_t y) {
    (void)y;
    return ((float)x + 0.5f) / MAP_SIDE;
}

static float jumble(uint32_t x, uint32_t y) {
    return (float)((x * x * 7 + y * 13 + x * y) % 17) / 16.0f;
}

static void displace(stage *s, float (*height)(uint32_t x, uint32_t y), float bias, float scale) {
    float values[MAP_SIDE * MAP_SIDE];
    for (uint32_t i = 0; i < MAP_SIDE * MAP_SIDE; i++)
        values[i] = height(i % MAP_SIDE, i / MAP_SIDE);
    s->map = ag_texture_from_floats(MAP_SIDE, MAP_SIDE, 1, 1, values, NULL);
    s->materials[0].displacement = (ag_displacement){.map = s->map, .bias = bias, .scale = scale};
}

/* Returns the finer mesh, and leaves the stage as it was. */
static ag_mesh tessellated(stage *s, ag_tessellation tessellation) {
    ag_mesh fine = s->mesh;
    fine.tessellation = tessellation;
    s->description.meshes = &fine;
    assert_true(ag_tessellate(&s->description, NULL, NULL));
    s->description.meshes = &s->mesh;
    return fine;
}

typedef struct edge {
    ag_vec3 from, to;
} edge;

static int compare_edges(const void *a, const void *b) {
    return memcmp(a, b, sizeof(edge));
}

/* Every edge must be run the other way by another face, between the very same positions. */
static void assert_closed(const ag_mesh *mesh) {
    const size_t in_triangles = 3 * (size_t)mesh->triangle_count;
    const size_t count = in_triangles + 4 * (size_t)mesh->quad_count;
    edge *edges = calloc(count, sizeof *edges);
    for (size_t i = 0; i < count; i++) {
        const uint32_t *indices = i < in_triangles ? mesh->triangles : mesh->quads;
        const size_t sides = i < in_triangles ? 3 : 4;
        const size_t at = i < in_triangles ? i : i - in_triangles;
        const size_t next = at - at % sides + (at + 1) % sides;
        edges[i] = (edge){mesh->positions[indices[at]], mesh->positions[indices[next]]};
    }
    qsort(edges, count, sizeof *edges, compare_edges);
    for (size_t i = 0; i < count; i++)
        assert_non_null(
            bsearch(&(edge){edges[i].to, edges[i].from}, edges, count, sizeof *edges, compare_edges));
    free(edges);
}

static void uniform_level_n_adds_n_vertices_to_each_edge(void **state) {
    stage *s = *state;
    add_cube(s, 1.0f, false);
    const ag_mesh fine = tessellated(s, (ag_tessellation){.level = 4.9f});
    assert_int_equal(fine.triangle_count, 12 * 5 * 5);
    assert_int_equal(fine.quad_count, 0);
    assert_int_equal(tessellated(s, (ag_tessellation){.level = 0.9f}).quad_count, 4);
    assert_ptr_equal(tessellated(s, (ag_tessellation){0}).positions, s->positions);
}

static void no_crack_opens_at_creases_seams_or_changes_of_material(void **state) {
    static const uint32_t face_materials[] = {0, 1, 0, 0, 1, 0, 1, 1};
    static const ag_tessellation ways[] = {{0}, {0.5f, false, true}, {6, false, true}, {0.7f, true, true}};
    stage *s = *state;
    displace(s, jumble, -0.1f, 0.3f);
    s->description.view.position = (ag_vec3){0.6f, 0.3f, 2.5f}; /* Near, with much of the cube out of view. */
    s->description.width = s->description.height = 16;
    for (uint32_t variant = 0; variant < 4; variant++) {
        s->mesh.vertex_count = s->mesh.triangle_count = s->mesh.quad_count = 0;
        add_cube(s, 0.93f, variant & 1);
        s->mesh.face_materials = variant & 2 ? face_materials : NULL;
        for (size_t i = 0; i < AG_COUNT_OF(ways); i++) {
            const ag_mesh fine = tessellated(s, ways[i]);
            assert_true(fine.triangle_count > 400 || ways[i].level == 0.5f);
            assert_closed(&fine);
        }
    }
}

static void a_level_map_grows_a_cube_into_a_larger_cube(void **state) {
    stage *s = *state;
    add_cube(s, 1.0f, false);
    displace(s, white, 0.05f, 0.2f);
    const ag_mesh fine = tessellated(s, (ag_tessellation){.level = 2});
    for (uint32_t i = 0; i < fine.vertex_count; i++)
        assert_float_equal(ag_dot(fine.positions[i], fine.normals[i]), 1.25f, 1e-5f);
}

static void a_face_without_a_map_keeps_its_shape(void **state) {
    static const uint32_t face_materials[] = {0, 0, 0, 0, 0, 0, 0, 1}; /* The last faces +Z. */
    stage *s = *state;
    add_cube(s, 1.0f, false);
    s->mesh.face_materials = face_materials;
    displace(s, jumble, 0.1f, 0.2f);
    const ag_mesh fine = tessellated(s, (ag_tessellation){0});
    float area = 0.0f;
    for (uint32_t face = 0; face < fine.triangle_count; face++) {
        const uint32_t *corners = &fine.triangles[3 * face];
        const ag_vec3 a = fine.positions[corners[0]], b = fine.positions[corners[1]],
                      c = fine.positions[corners[2]];
        if (fine.face_materials[face] == 1) {
            assert_true(a.z == 1.0f && b.z == 1.0f && c.z == 1.0f && fine.normals[corners[0]].z == 1.0f);
            area += 0.5f * ag_cross(ag_sub(b, a), ag_sub(c, a)).z;
        }
    }
    assert_float_equal(area, 4.0f, 1e-4f);
}

/* The map repeats, so the square's left and right sides are no part of the slope. */
static void assert_slope(const ag_mesh *fine, float slope, float normal_slope) {
    for (uint32_t i = 0; i < fine->vertex_count; i++) {
        const ag_vec3 p = fine->positions[i];
        if (fabsf(p.x) < 0.7f) {
            assert_float_equal(p.z, slope * (p.x + 1.0f), 1e-5f);
            assert_float_equal(fine->normals[i].x / fine->normals[i].z, -normal_slope, 1e-4f);
        }
    }
}

static void a_ramp_tilts_positions_and_normals(void **state) {
    stage *s = *state;
    add_square(s);
    displace(s, ramp, 0.0f, 0.5f);
    ag_mesh fine = tessellated(s, (ag_tessellation){0});
    assert_true(fine.vertex_count > 100);
    assert_slope(&fine, 0.25f, 0.25f);

    s->materials[0].displacement.in_texture_widths = true;
    s->materials[0].normal_map = s->map;
    fine = tessellated(s, (ag_tessellation){0});
    assert_slope(&fine, 0.5f, 0.0f);
}

/* Each end's tangent plane is 1/2 from the middle of an edge, along normals at right angles. */
static void phong_bends_an_edge_half_way_to_the_tangent_planes(void **state) {
    stage *s = *state;
    add_face(s, (const ag_vec3[]){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, 3, true);
    for (int phong = 0; phong < 2; phong++) {
        const ag_mesh fine = tessellated(s, (ag_tessellation){.level = 1, .phong = phong});
        assert_int_equal(fine.vertex_count, 6);
        for (uint32_t i = 0; i < fine.vertex_count; i++) {
            const ag_vec3 p = fine.positions[i];
            const bool is_corner = ag_length(p) == 1.0f;
            const float expected = is_corner || !phong ? 1.0f : 1.25f;
            assert_float_equal(p.x + p.y + p.z, expected, 1e-6f);
        }
    }
}

static float longest_edge(const ag_mesh *mesh) {
    float longest = 0.0f;
    for (uint32_t i = 0; i < 3 * mesh->triangle_count; i++) {
        const uint32_t next = mesh->triangles[i - i % 3 + (i + 1) % 3];
        longest =
            ag_max(longest, ag_length(ag_sub(mesh->positions[mesh->triangles[i]], mesh->positions[next])));
    }
    return longest;
}

static void assert_edges_near(stage *s, float level, float length) {
    const ag_mesh fine = tessellated(s, (ag_tessellation){.level = level, .adaptive = true});
    assert_in_range(100.0f * longest_edge(&fine) / length, 50, 105); /* Corners are 4 % further away. */
}

static void adaptive_edges_follow_the_pixels_and_the_map(void **state) {
    const float pixel = 0.05f;
    stage *s = *state;
    add_square(s);
    assert_int_equal(tessellated(s, (ag_tessellation){1, true, true}).triangle_count, 0);
    displace(s, white, 0.0f, 0.0f);
    assert_edges_near(s, 1.0f, pixel);
    assert_edges_near(s, 0.25f, 4 * pixel);
    s->description.view.position.z = 40.0f;
    assert_edges_near(s, 1.0f, 8 * pixel);
    s->instances[1].to_world.m[2][3] = 35.0f;
    s->description.instance_count = 2;
    assert_edges_near(s, 1.0f, pixel);
    s->description.view.projection = AG_PROJECTION_ORTHOGRAPHIC;
    s->description.instance_count = 1;
    s->description.view.half_height = 32 * pixel;
    assert_edges_near(s, 0.5f, 2 * pixel);
    s->description.width = s->description.height = 10000;
    assert_edges_near(s, 1.0f, 1.0f / MAP_SIDE); /* Half a texel. */
}

static void count_note(void *count, const char *text) {
    *(int *)count += strstr(text, "budget") != NULL;
}

static void levels_shrink_to_fit_the_budget(void **state) {
    stage *s = *state;
    int notes = 0;
    add_cube(s, 1.0f, false);
    s->mesh.tessellation.level = 1e30f;
    assert_true(ag_tessellate(&s->description, &(ag_notes){count_note, &notes}, NULL));
    assert_in_range(s->mesh.triangle_count, AG_TESSELLATION_BUDGET / 3, AG_TESSELLATION_BUDGET + 12);
    assert_int_equal(notes, 1);
}

static void the_default_level_has_a_smaller_budget(void **state) {
    stage *s = *state;
    add_square(s);
    displace(s, jumble, 0.0f, 0.1f);
    for (uint32_t i = 0; i < s->mesh.vertex_count; i++)
        s->uvs[i].x *= 1000.0f;
    s->description.width = s->description.height = 4000;
    assert_in_range(tessellated(s, (ag_tessellation){0}).triangle_count, AG_DEFAULT_TESSELLATION_BUDGET / 4,
                    AG_DEFAULT_TESSELLATION_BUDGET + 2);
}

static void degenerate_faces_stay_finite_and_overflow_is_an_error(void **state) {
    stage *s = *state;
    add_square(s);
    add_face(s, (const ag_vec3[]){{1, 1, 0}, {1, 1, 0}, {1, 1, 0}}, 3, false);
    add_face(s, (const ag_vec3[]){{2, 0, 0}, {3, 0, 0}, {4, 0, 0}}, 3, false);
    displace(s, jumble, 0.0f, 1.0f);
    const ag_mesh fine = tessellated(s, (ag_tessellation){.phong = true});
    for (uint32_t i = 0; i < fine.vertex_count; i++)
        assert_true(ag_is_finite(fine.positions[i]) && ag_is_finite(fine.normals[i]));
    ag_error err;
    s->materials[0].displacement.bias = s->materials[0].displacement.scale = 3e38f;
    assert_false(ag_tessellate(&s->description, NULL, &err));
    assert_non_null(strstr(err.message, "displaced further"));
}

#define STAGED(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        STAGED(uniform_level_n_adds_n_vertices_to_each_edge),
        STAGED(no_crack_opens_at_creases_seams_or_changes_of_material),
        STAGED(a_level_map_grows_a_cube_into_a_larger_cube),
        STAGED(a_face_without_a_map_keeps_its_shape),
        STAGED(a_ramp_tilts_positions_and_normals),
        STAGED(phong_bends_an_edge_half_way_to_the_tangent_planes),
        STAGED(adaptive_edges_follow_the_pixels_and_the_map),
        STAGED(levels_shrink_to_fit_the_budget),
        STAGED(the_default_level_has_a_smaller_budget),
        STAGED(degenerate_faces_stay_finite_and_overflow_is_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
