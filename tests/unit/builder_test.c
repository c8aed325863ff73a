/* The builder keeps the order of its calls, refuses each broken promise by name, and then changes nothing. */
#include "image/texture/texture.h"
#include "scene/builder.h"
#include "scene/defaults.h"
#include "scene/orthonormal.h"

#include <string.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { MATTE, LAMP };

static const ag_input WHITE = {.value = {1, 1, 1}};
static const ag_light BULB = {.name = "bulb", .kind = AG_LIGHT_POINT, .color = {1, 1, 1}};
static const ag_view VIEW = {.name = "eye",
                             .right = {1, 0, 0},
                             .up = {0, 1, 0},
                             .forward = {0, 0, -1},
                             .half_height = 0.5f,
                             .far = INFINITY};

typedef struct shapes { /* A mesh with every array, each of which a test may damage. */
    ag_vec3 positions[4], normals[4];
    ag_vec2 uvs[4];
    ag_vec4 tangents[4];
    ag_rgb colors[4];
    uint32_t triangles[3], quads[4], face_materials[2];
    ag_sphere spheres[2];
    ag_cone cones[1];
    ag_mesh mesh;
} shapes;

static void make_shapes(shapes *s) {
    *s = (shapes){.positions = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}},
                  .normals = {{0, 0, 1}, {0, 0.6f, 0.8f}},
                  .tangents = {{1, 0, 0, 1}, {2, 0, 0, -1}, {0, 0, 0, 1}, {1, 0, 0, 1}},
                  .triangles = {0, 1, 2},
                  .quads = {0, 1, 2, 3},
                  .face_materials = {MATTE, LAMP},
                  .spheres = {{.radius = 1}, {.radius = 2, .material = LAMP}},
                  .cones = {{.apex = {0, 0, 1}, .base_radius = 1}}};
    s->mesh = (ag_mesh){.name = "shapes",
                        .vertex_count = 4,
                        .triangle_count = 1,
                        .quad_count = 1,
                        .sphere_count = 2,
                        .cone_count = 1,
                        .positions = s->positions,
                        .normals = s->normals,
                        .uvs = s->uvs,
                        .tangents = s->tangents,
                        .colors = s->colors,
                        .triangles = s->triangles,
                        .quads = s->quads,
                        .face_materials = s->face_materials,
                        .spheres = s->spheres,
                        .cones = s->cones};
}

typedef struct stage {
    ag_description description;
    ag_builder builder;
    ag_material matte, lamp;
    ag_error err;
} stage;

static int set_up(void **state) {
    stage *s = *state = test_calloc(1, sizeof *s);
    s->builder = ag_builder_start(&s->description, "made.scene");
    s->matte = ag_material_named("matte");
    s->lamp = ag_material_named("lamp");
    s->lamp.emissions = &WHITE;
    s->lamp.emission_count = 1;
    return !ag_builder_add_material(&s->builder, &s->matte, NULL, NULL) ||
           !ag_builder_add_material(&s->builder, &s->lamp, NULL, NULL);
}

static int tear_down(void **state) {
    stage *s = *state;
    ag_builder_free(&s->builder);
    ag_builder_free(&s->builder); /* It is {0} by now. */
    test_free(s);
    return 0;
}

static void assert_refused(const stage *s, bool added, const char *cause) {
    if (added)
        fail_msg("accepted, although \"%s\"", cause);
    assert_string_equal(s->err.file, "made.scene");
    if (!strstr(s->err.message, cause))
        fail_msg("\"%s\" does not say \"%s\"", s->err.message, cause);
}

static void items_keep_their_order_and_equal_ones_stay_apart(void **state) {
    stage *s = *state;
    shapes all;
    make_shapes(&all);
    enum { COUNT = 100 };
    for (uint32_t i = 0; i < COUNT; i++) {
        ag_instance instance = {.name = "copy", .to_world = ag_transform_identity()};
        ag_light light = BULB;
        light.position.x = (float)i;
        uint32_t index = 0;
        assert_true(ag_builder_add_mesh(&s->builder, &all.mesh, &instance.mesh, NULL));
        assert_true(ag_builder_add_instance(&s->builder, &instance, &index, NULL) && index == i);
        assert_true(ag_builder_add_light(&s->builder, &light, &index, NULL) && index == i);
        const ag_material *last = &s->description.materials[LAMP + i]; /* In a list that moves. */
        assert_true(ag_builder_add_material(&s->builder, last, &index, NULL) && index == LAMP + i + 1);
    }
    assert_int_equal(s->description.mesh_count, COUNT);
    for (uint32_t i = 0; i < COUNT; i++) {
        assert_ptr_equal(s->description.meshes[i].positions, all.positions);
        assert_int_equal(s->description.instances[i].mesh, i);
        assert_true(s->description.lights[i].position.x == (float)i);
        assert_ptr_equal(s->description.materials[LAMP + i + 1].emissions, &WHITE);
    }
}

static void assert_mesh_refused(stage *s, shapes *damaged, ag_mesh_part part, size_t index,
                                const char *cause) {
    assert_false(ag_builder_add_mesh(&s->builder, &damaged->mesh, NULL, NULL));
    assert_refused(s, ag_builder_add_world_mesh(&s->builder, &damaged->mesh, &s->err), cause);
    assert_int_equal(s->builder.mesh_fault.part, part);
    assert_int_equal(s->builder.mesh_fault.index, index);
    assert_int_equal(s->description.mesh_count + s->description.instance_count, 0);
    make_shapes(damaged);
}

static void a_refused_mesh_names_its_element(void **state) {
    shapes all;
    make_shapes(&all);
#define DAMAGE(change, ...) (all.change, assert_mesh_refused(*state, &all, __VA_ARGS__))
    DAMAGE(positions[3].z = INFINITY, AG_MESH_VERTEX, 3, "vertex 3 is not finite");
    DAMAGE(normals[2].x = 0.5f, AG_MESH_VERTEX, 2, "normal");
    DAMAGE(normals[1].x = NAN, AG_MESH_VERTEX, 1, "normal");
    DAMAGE(uvs[1].y = NAN, AG_MESH_VERTEX, 1, "texture coordinates");
    DAMAGE(tangents[0].w = 0, AG_MESH_VERTEX, 0, "tangent");
    DAMAGE(tangents[3].y = NAN, AG_MESH_VERTEX, 3, "tangent");
    DAMAGE(colors[2].b = INFINITY, AG_MESH_VERTEX, 2, "colour");
    DAMAGE(triangles[2] = 4, AG_MESH_TRIANGLE_CORNER, 2, "triangles refer to vertex 4, but there are 4");
    DAMAGE(quads[3] = UINT32_MAX, AG_MESH_QUAD_CORNER, 3, "quads refer to vertex");
    DAMAGE(face_materials[1] = 2, AG_MESH_FACE, 1, "face 1 refers to material 2, but there are 2");
    all.mesh.face_materials = NULL;
    DAMAGE(mesh.material = 2, AG_MESH_FACE, 0, "material 2");
    DAMAGE(spheres[1].radius = 0, AG_MESH_SPHERE, 1, "sphere 1 has no radius");
    DAMAGE(spheres[1].radius = -1, AG_MESH_SPHERE, 1, "negative radius");
    DAMAGE(spheres[0].centre.x = NAN, AG_MESH_SPHERE, 0, "not finite");
    DAMAGE(spheres[1].material = 2, AG_MESH_SPHERE, 1, "material 2");
    DAMAGE(cones[0].apex.z = 0, AG_MESH_CONE, 0, "ends");
    DAMAGE(cones[0].base.y = INFINITY, AG_MESH_CONE, 0, "ends");
    DAMAGE(cones[0].apex_radius = -1, AG_MESH_CONE, 0, "radius");
    DAMAGE(cones[0].material = 2, AG_MESH_CONE, 0, "material 2");
    DAMAGE(cones[0].material = LAMP, AG_MESH_CONE, 0, "emits");
    DAMAGE(mesh.quads = NULL, AG_MESH_WHOLE, 0, "without its array");
    DAMAGE(mesh.quad_count = UINT32_MAX, AG_MESH_WHOLE, 0, "limit");
    DAMAGE(mesh.tessellation.level = NAN, AG_MESH_WHOLE, 0, "tessellation");
    DAMAGE(mesh.name = NULL, AG_MESH_WHOLE, 0, "the mesh has no name");
}

static void an_instance_needs_a_mesh_and_an_inverse(void **state) {
    stage *s = *state;
    ag_instance instance = {.name = "one", .to_world = ag_transform_identity()};
    assert_refused(s, ag_builder_add_instance(&s->builder, &instance, NULL, &s->err), "mesh 0");
    assert_true(ag_builder_add_mesh(&s->builder, &(ag_mesh){.name = "empty"}, NULL, NULL));
    instance.to_world.m[1][1] = 0.0f;
    assert_refused(s, ag_builder_add_instance(&s->builder, &instance, NULL, &s->err), "singular");
    instance.to_world.m[1][1] = -2.0f;
    instance.to_world.m[2][3] = NAN;
    assert_refused(s, ag_builder_add_instance(&s->builder, &instance, NULL, &s->err), "overflows");
    assert_int_equal(s->description.instance_count, 0);
    instance.to_world.m[2][3] = 5.0f;
    assert_true(ag_builder_add_instance(&s->builder, &instance, NULL, NULL));
}

static void a_refused_view_is_not_set(void **state) {
    stage *s = *state;
    ag_view view;
#define SPOIL(change, cause)                                                                                 \
    (view = VIEW, view.change, assert_refused(s, ag_builder_set_view(&s->builder, &view, &s->err), cause))
    SPOIL(framing = (ag_framing)9, "unknown");
    SPOIL(position.y = NAN, "position");
    SPOIL(up.y = 2, "orthonormal");
    SPOIL(up = VIEW.right, "orthonormal");
    SPOIL(half_height = 0, "field of view");
    SPOIL(framing = AG_FRAMING_STRETCH, "field of view");
    SPOIL(lens_radius = INFINITY, "lens radius");
    SPOIL(lens_radius = 1, "no focus distance");
    SPOIL(near = -1, "near");
    SPOIL(far = 0, "far");
    assert_false(s->description.has_view);
    assert_true(ag_builder_set_view(&s->builder, &VIEW, NULL) && s->description.has_view);
}

static void materials_are_checked_when_added_and_when_replaced(void **state) {
    stage *s = *state;
    shapes all;
    make_shapes(&all);
    assert_true(ag_builder_add_world_mesh(&s->builder, &all.mesh, NULL));
    ag_material holed = s->lamp;
    holed.alpha = ag_cutout(&(ag_texture){0});
    assert_refused(s, ag_builder_replace_material(&s->builder, LAMP, &holed, &s->err), "sphere");
    holed.alpha.cutoff = NAN;
    assert_refused(s, ag_builder_add_material(&s->builder, &holed, NULL, &s->err), "cutoff");
    assert_refused(s, ag_builder_replace_material(&s->builder, MATTE, &s->lamp, &s->err), "cone");
    assert_refused(s, ag_builder_replace_material(&s->builder, 2, &s->matte, &s->err), "no material 2");
    assert_string_equal(s->description.materials[MATTE].name, "matte");
    assert_true(ag_builder_replace_material(&s->builder, LAMP, &s->matte, NULL));
    assert_string_equal(s->description.materials[LAMP].name, "matte");
    assert_int_equal(s->description.material_count, 2);
}

static void lights_are_checked_when_added_and_when_replaced(void **state) {
    stage *s = *state;
    ag_light sun = {.name = "sun", .kind = AG_LIGHT_DISTANT, .direction = {0, 0, 2}};
    assert_refused(s, ag_builder_replace_light(&s->builder, 0, &BULB, &s->err), "no light 0");
    assert_true(ag_builder_add_light(&s->builder, &BULB, NULL, NULL));
    assert_refused(s, ag_builder_add_light(&s->builder, &sun, NULL, &s->err), "length 2");
    assert_refused(s, ag_builder_replace_light(&s->builder, 0, &sun, &s->err), "length 2");
    sun.direction.z = 1;
    assert_true(ag_builder_replace_light(&s->builder, 0, &sun, NULL));
    assert_string_equal(s->description.lights[0].name, "sun");
    assert_int_equal(s->description.light_count, 1);
}

static void the_defaults_pass_the_checks(void **state) {
    stage *s = *state;
    assert_true(ag_builder_replace_material(&s->builder, LAMP, &s->matte, NULL));
    assert_true(ag_builder_add_defaults(&s->builder, NULL, NULL));
    assert_true(s->description.has_view);
    assert_int_equal(s->description.light_count, 2);
}

static void any_normal_of_a_file_can_be_made_valid(void **state) {
    (void)state;
    const ag_vec3 diagonal = ag_unit_or_zero((ag_vec3){0x1p-149f, 0x1p-149f, 0});
    assert_float_equal(diagonal.x, sqrtf(0.5f), 1e-6f);
    assert_true(ag_length(ag_unit_or_zero((ag_vec3){NAN, 1, 0})) == 0.0f);
}

#define STAGED(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        STAGED(items_keep_their_order_and_equal_ones_stay_apart),
        STAGED(a_refused_mesh_names_its_element),
        STAGED(an_instance_needs_a_mesh_and_an_inverse),
        STAGED(a_refused_view_is_not_set),
        STAGED(materials_are_checked_when_added_and_when_replaced),
        STAGED(lights_are_checked_when_added_and_when_replaced),
        STAGED(the_defaults_pass_the_checks),
        cmocka_unit_test(any_normal_of_a_file_can_be_made_valid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
