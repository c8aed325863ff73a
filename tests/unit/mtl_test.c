/* MTL's numbers as the inputs of the principled material. */
#include "render/scene.h"
#include "scene/principled.h"
#include "scratch.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

#include <cmocka.h>

typedef struct mapping {
    const char *statements;
    float base_red, metallic, roughness, specular, transmission, ior, alpha;
} mapping;

static ag_scene *load(const char *header, const char *name, const char *statements) {
    char text[512];
    scratch_write("a.mtl", text,
                  (size_t)snprintf(text, sizeof text, "%s\nnewmtl %s\n%s", header, name, statements));
    scratch_write("a.obj", text,
                  (size_t)snprintf(text, sizeof text,
                                   "mtllib a.mtl\nusemtl %s\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3", name));
    ag_scene *scene = ag_scene_open("a.obj", NULL, NULL);
    assert_true(scene && ag_scene_describe(scene, NULL, NULL));
    return scene;
}

static float input_of(const ag_scene *scene, ag_principled_input input) {
    return scene->description.materials->bsdf->inputs.items[input].value.r;
}

static void check(const char *header, const char *name, const mapping *row) {
    ag_scene *scene = load(header, name, row->statements);
    const ag_material *material = scene->description.materials;
    const float expected[] = {row->base_red,     row->metallic, row->roughness, row->specular,
                              row->transmission, row->ior,      row->alpha};
    const float found[] = {input_of(scene, AG_PRINCIPLED_BASE_COLOR),
                           input_of(scene, AG_PRINCIPLED_METALLIC),
                           input_of(scene, AG_PRINCIPLED_ROUGHNESS),
                           input_of(scene, AG_PRINCIPLED_SPECULAR_LEVEL),
                           input_of(scene, AG_PRINCIPLED_TRANSMISSION),
                           material->bsdf->ior,
                           material->alpha.mode == AG_ALPHA_BLEND ? material->alpha.factor : 1.0f};
    ag_scene_free(scene);
    for (size_t i = 0; i < AG_COUNT_OF(found); i++)
        if (!(fabsf(found[i] - expected[i]) < 1e-6f))
            fail_msg("column %zu is %g, not %g, for:\n%s", i, (double)found[i], (double)expected[i],
                     row->statements);
}

/* What Blender 5.0.1 imports. */
static void blenders_rules(void **state) {
    (void)state;
    static const mapping ROWS[] = {
        {"", 0.8f, 0, 1, 0, 0, 1.5f, 1},
        {"illum 2\nKd .1 .2 .3", 0.1f, 0, 0, 1, 0, 1.5f, 1},
        {"illum 3\nKd .6 .6 .6\nKa .2 .3 .4\nKs .5 .5 .2\nNs 250", 0.6f, 0.3f, 0.5f, 0.4f, 0, 1.5f, 1},
        {"illum 5\nKd .6 .6 .6", 0.6f, 1, 1, 0, 0, 1.5f, 1},
        {"Ns 2000\nNi 0\nKs 2 2 2", 0.8f, 0, 0, 2, 0, 1.5f, 1},
        {"illum 9\nd .4\nTr .9\nNi 1.3", 0.8f, 0, 1, 0, 0, 1.3f, 0.4f},
        {"Tf .2 .4 .9", 0.8f, 0, 1, 0, 0.5f, 1.5f, 1},
        {"Pr .2\nPm .3\nNs 10\nTf 1 1 1", 0.8f, 0.3f, 0.2f, 0, 1, 1.5f, 1}};
    for (size_t i = 0; i < AG_COUNT_OF(ROWS); i++)
        check("", "m", &ROWS[i]);
    check("# Blender 5.0.1 MTL File", "m",
          &(mapping){"illum 6\nKa 1 1 1\nKd 0 0 0\nNi 1.5\nd .5", 0, 1, 1, 0, 0, 1.5f, 0.5f});

    ag_scene *scene = load("", "m", "Ps .4\nPc .5\nPcr .6\naniso .7\nanisor .8");
    assert_float_equal(input_of(scene, AG_PRINCIPLED_SHEEN_WEIGHT), 0.4f, 0.0f);
    assert_float_equal(input_of(scene, AG_PRINCIPLED_COAT_WEIGHT), 0.125f, 0.0f);
    assert_float_equal(input_of(scene, AG_PRINCIPLED_COAT_ROUGHNESS), 0.6f, 0.0f);
    assert_float_equal(input_of(scene, AG_PRINCIPLED_ANISOTROPY), 0.7f, 0.0f);
    assert_float_equal(input_of(scene, AG_PRINCIPLED_ANISOTROPY_ROTATION), 0.8f, 0.0f);
    ag_scene_free(scene);
}

static void what_other_exporters_mean(void **state) {
    (void)state;
    static const mapping ROWS[] = {
        {"Ns 0\nd 1\nTr 0\nTf 1 1 1\nillum 2\nKd .5 .5 .5\nKs 0 0 0", 0.5f, 0, 1, 0, 0, 1.5f,
         1}, /* 3ds Max */
        {"Ns 0\nd .3\nTr .7\nTf .3 .3 .3\nillum 2\nKs 0 0 0", 0.8f, 0, 1, 0, 0, 1.5f, 0.3f},
        {"illum 4\nKd .5 .5 .5\nKa .2 .2 .2\nTf 1 1 1\nNi 1", 0.5f, 0, 1, 0, 0, 1.5f, 1}, /* Maya */
        {"illum 4\nKd .5 .5 .5\nKa 0 0 0\nTf .3 .3 .3\nNi 1", 0.5f, 0, 1, 0, 0, 1.5f, 0.3f},
        {"Kd 1 1 1\nKs 1 1 1\nTr 1\nillum 2\nNs 0", 1, 0, 1, 1, 0, 1.5f, 1}, /* MeshLab */
        {"Tr .25", 0.8f, 0, 1, 0, 0, 1.5f, 0.75f},
        {"illum 7\nKd 0 0 0", 1, 0, 0, 0.5f, 1, 1.5f, 1}, /* Glass */
        {"illum 4\nKd 0 0 0\nTf .9 .5 .5\nNi 1.33\nNs 250", 0.9f, 0, 0.5f, 0.5f, 1, 1.33f, 1},
        {"illum 5\nKa 0 0 0\nKd .01 .01 .01\nKs .9 .9 .9", 0.9f, 1, 0, 0.9f, 0, 1.5f, 1}}; /* A mirror */
    for (size_t i = 0; i < AG_COUNT_OF(ROWS); i++)
        check("", "m", &ROWS[i]);
    check("", "blinn1SG", &(mapping){"illum 4\nKa 0 0 0\nTf 1 1 1\nNi 1.4", 0.8f, 0, 1, 0, 0, 1.4f, 1});
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(blenders_rules),
                                       cmocka_unit_test(what_other_exporters_mean)};
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
