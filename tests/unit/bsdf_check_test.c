/* ag_material_check accepts every specimen and the limits themselves, and names each fault. */
#include "chi_square.h"
#include "specimens.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static ag_material material_of(const ag_bsdf_node *node) {
    ag_material material = ag_material_named("subject");
    material.bsdf = node;
    return material;
}

static void assert_accepted(ag_material material) {
    ag_error err;
    if (!ag_material_check(&material, &err))
        fail_msg("%s: %s", material.name, err.message);
}

static void assert_refused(ag_material material, const char *cause) {
    ag_error err;
    assert_false(ag_material_check(&material, &err));
    if (strstr(err.message, cause) == NULL)
        fail_msg("\"%s\" does not say \"%s\"", err.message, cause);
}

static void sound_materials_pass(void **state) {
    const specimen_set *set = *state;
    for (uint32_t i = 0; i < set->count; i++)
        assert_accepted(set->sources[i]);
    assert_accepted(material_of(NULL));
}

static void faults_of_nodes_are_named(void **state) {
    (void)state;
    const ag_bsdf_node leaf = {.kind = AG_BSDF_LAMBERT};
    const struct {
        ag_bsdf_node node;
        const char *cause;
    } cases[] = {
        {{.kind = AG_BSDF_KIND_COUNT}, "unknown kind"},
        {{.albedo.value.b = NAN}, "\"lambert\" has a number that is not finite"},
        {{.kind = AG_BSDF_EPIC, .metalness.value.r = INFINITY}, "not finite"},
        {{.kind = AG_BSDF_TORRANCE, .roughness.value.g = NAN}, "not finite"},
        {{.kind = AG_BSDF_BLEND, .factors = {0.0f, -INFINITY}}, "not finite"},
        {{.kind = AG_BSDF_TORRANCE, .ndf = (ag_ndf)3}, "microfacets"},
        {{.kind = AG_BSDF_TORRANCE, .shadowing = (ag_shadowing)2}, "microfacets"},
        {{.kind = AG_BSDF_TABLE}, "needs a table"},
        {{.kind = AG_BSDF_FRESNEL}, "above 0"},
        {{.kind = AG_BSDF_FRESNEL, .ior = NAN}, "not finite"},
        {{.kind = AG_BSDF_FRESNEL, .ior = 1.5f, .extinction = -1.0f}, "extinction"},
        {{.children = {NULL, &leaf}}, "cannot have children"},
        {{.inputs = {&leaf.albedo, 1}}, "list of 0 inputs"},
        {{.inputs = {NULL, 1}}, "list of 0 inputs"},
    };
    for (size_t i = 0; i < AG_COUNT_OF(cases); i++) {
        const ag_bsdf_node parent = {.kind = AG_BSDF_BLEND, .children = {&leaf, &cases[i].node}};
        assert_refused(material_of(&cases[i].node), cases[i].cause);
        assert_refused(material_of(&parent), cases[i].cause);
    }
}

static void faults_of_materials_are_named(void **state) {
    const specimen_set *set = *state;
    const ag_input dim = {.value = ag_grey(1.0f)}, blinding = {.value = ag_grey(INFINITY)};
    const ag_medium air = {.ior = 1.0f};
    const struct {
        ag_material material;
        const char *cause;
    } cases[] = {
        {{.inside = air}, "refraction outside"},
        {{.outside = air, .inside.ior = INFINITY}, "refraction inside"},
        {{.outside = air, .inside = {1.0f, ag_grey(NAN)}}, "absorption inside"},
        {{.emission_count = 1}, "missing"},
        {{.emissions = &blinding, .emission_count = 1}, "emission is not finite"},
        {{.emissions = &dim, .emission_count = 1, .unlit = &dim}, "unlit material cannot"},
        {{.unlit = &blinding}, "unlit colour"},
        {{.alpha = {AG_ALPHA_BLEND, .factor = NAN, .texture = set->textures[0]}}, "alpha or its cutoff"},
        {{.displacement.scale = NAN}, "displacement"},
        {{.phong = &(ag_phong){.shine = INFINITY}}, "Phong"},
    };
    for (size_t i = 0; i < AG_COUNT_OF(cases); i++)
        assert_refused(cases[i].material, cases[i].cause);
}

static void limits_hold_exactly(void **state) {
    (void)state;
    ag_bsdf_node chain[AG_MAX_BSDF_DEPTH + 2] = {{.kind = AG_BSDF_LAMBERT}};
    for (size_t i = 1; i < AG_COUNT_OF(chain); i++)
        chain[i] = (ag_bsdf_node){.kind = AG_BSDF_BLEND, .children = {&chain[i - 1]}};
    assert_accepted(material_of(&chain[AG_MAX_BSDF_DEPTH]));
    assert_refused(material_of(&chain[AG_MAX_BSDF_DEPTH + 1]), "nested past the limit of 32");

    const ag_bsdf_node cycle = {.kind = AG_BSDF_BLEND, .children = {&cycle, &cycle}};
    assert_refused(material_of(&cycle), "nested");

    for (size_t i = 1; i <= 6; i++) /* Each now has twice the leaves of the one before. */
        chain[i].children[1] = &chain[i - 1];
    chain[7].children[1] = &chain[0];
    assert_accepted(material_of(&chain[6]));
    assert_refused(material_of(&chain[7]), "limit of 64 leaves");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sound_materials_pass),
        cmocka_unit_test(faults_of_nodes_are_named),
        cmocka_unit_test(faults_of_materials_are_named),
        cmocka_unit_test(limits_hold_exactly),
    };
    return cmocka_run_group_tests(tests, build_specimens, free_specimens);
}
