/* The principled material keeps the energy that it should, and has the reflectances that its inputs name. */
#include "image/texture/texture.h"
#include "scene/principled.h"
#include "specimens.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

/* Between the tables' rows and columns, as well as on them. */
static const float ROUGHNESSES[] = {0.0f, 0.05f, 0.11f, 0.2f, 0.33f, 0.5f, 0.64f, 0.8f, 1.0f};
static const float POLAR_ANGLES[] = {0.0f, 50.0f, 77.0f, 87.0f, 95.0f, 130.0f, 138.0f, 142.0f, 170.0f};

static ag_principled white(void) {
    ag_principled principled = ag_principled_defaults();
    principled.inputs[AG_PRINCIPLED_BASE_COLOR].value = ag_grey(1.0f);
    return principled;
}

static ag_principled with(ag_principled principled, ag_principled_input input, float value) {
    principled.inputs[input].value = ag_grey(value);
    return principled;
}

typedef struct rig {
    ag_arena arena;
    ag_material source;
    ag_materials *materials;
} rig;

static void set_up_mapped(rig *out, const ag_principled *principled, const ag_texture *normal_map) {
    ag_error err;
    *out = (rig){.source = ag_material_named("principled")};
    assert_true(ag_principled_apply(principled, &out->arena, &out->source));
    out->source.normal_map = normal_map;
    assert_true(ag_material_check(&out->source, &err));
    out->materials =
        ag_materials_build(&(ag_description){.materials = &out->source, .material_count = 1}, NULL, &err);
    assert_non_null(out->materials);
}

static void set_up(rig *out, const ag_principled *principled) {
    set_up_mapped(out, principled, NULL);
}

static void tear_down(rig *done) {
    ag_materials_free(done->materials);
    ag_arena_free(&done->arena);
}

/* What a viewer sees when both sides are in equilibrium, in red. The points are a Kronecker lattice, whose
 * error is a few thousandths here. */
static double leaning_furnace(const rig *at, float polar, float lean) {
    enum { POINTS = 4096 };
    ag_surface surface = flat_surface();
    surface.shading_normal = direction_at(lean, 200.0f);
    const vvec3 given = direction_at(polar, 20.0f);
    ag_bsdf bsdf;
    ag_bsdf_at(&bsdf, at->materials, &surface, &given, AG_TRANSPORT_RADIANCE, false, vmask_of(true));
    double sum = 0.0;
    for (int32_t first = 0; first < POINTS; first += AG_LANES) {
        const vfloat point = vto_float(vlane_index() + first) + 0.5f, y = point * 0.618033989f,
                     z = point * 0.414213562f;
        ag_bsdf_sample sample;
        ag_bsdf_sample_f(&bsdf, &(vvec3){point / (float)POINTS, y - vfloor(y), z - vfloor(z)}, vmask_of(true),
                         &sample);
        for (int lane = 0; lane < AG_LANES; lane++)
            sum += sample.weight.x[lane] * sample.eta[lane] * sample.eta[lane];
    }
    return sum / POINTS;
}

static double furnace(const rig *at, float polar) {
    return leaning_furnace(at, polar, 0.0f);
}

static void assert_vanishes(const char *name, ag_principled principled, ag_principled_input roughness) {
    for (size_t i = 0; i < AG_COUNT_OF(ROUGHNESSES); i++) {
        rig at;
        principled = with(principled, roughness, ROUGHNESSES[i]);
        set_up(&at, &principled);
        for (size_t angle = 0; angle < AG_COUNT_OF(POLAR_ANGLES); angle++) {
            const double seen = furnace(&at, POLAR_ANGLES[angle]);
            if (!(fabs(seen - 1.0) < 0.01))
                fail_msg("%s of roughness %g gives %g at %g degrees", name, ROUGHNESSES[i], seen,
                         POLAR_ANGLES[angle]);
        }
        tear_down(&at);
    }
}

static void white_materials_vanish_in_a_furnace(void **state) {
    (void)state;
    const ag_principled_input roughness = AG_PRINCIPLED_ROUGHNESS;
    ag_principled glass = with(white(), AG_PRINCIPLED_TRANSMISSION, 1.0f), plastic = white();
    assert_vanishes("metal", with(white(), AG_PRINCIPLED_METALLIC, 1.0f), roughness);
    assert_vanishes("plastic", plastic, roughness);
    assert_vanishes("glass", glass, roughness);
    assert_vanishes("a sheet", with(glass, AG_PRINCIPLED_THIN, 1.0f), roughness);
    assert_vanishes("a coat", with(plastic, AG_PRINCIPLED_COAT_WEIGHT, 1.0f), AG_PRINCIPLED_COAT_ROUGHNESS);
    assert_vanishes("sheen", with(plastic, AG_PRINCIPLED_SHEEN_WEIGHT, 1.0f), AG_PRINCIPLED_SHEEN_ROUGHNESS);
    glass.ior = 2.42f;
    plastic.ior = 0.7f;
    assert_vanishes("diamond", glass, roughness);
    assert_vanishes("plastic of a low index", plastic, roughness);
}

static void assert_albedo(ag_principled principled, float polar, double expected) {
    rig at;
    set_up(&at, &principled);
    const double seen = furnace(&at, polar);
    tear_down(&at);
    if (!(fabs(seen - expected) < 0.005 * expected))
        fail_msg("%g at %g degrees, not %g", seen, polar, expected);
}

static void smooth_surfaces_have_their_closed_forms(void **state) {
    (void)state;
    const ag_principled smooth = with(white(), AG_PRINCIPLED_ROUGHNESS, 0.0f),
                        black = with(smooth, AG_PRINCIPLED_BASE_COLOR, 0.0f),
                        grey = with(smooth, AG_PRINCIPLED_BASE_COLOR, 0.25f);
    const float brewster = 56.309932f, near_82 = 81.786789f; /* atan(1.5) and acos(1/7) */
    assert_albedo(black, 0.0f, 0.04);
    assert_albedo(black, brewster, 0.5 * 25.0 / 169.0);
    assert_albedo(with(black, AG_PRINCIPLED_SPECULAR_LEVEL, 1.0f), 0.0f, 0.08);
    assert_albedo(with(black, AG_PRINCIPLED_SPECULAR_TINT, 0.5f), 0.0f, 0.02);
    assert_albedo(grey, 0.0f, 0.04 + 0.96 * 0.25);

    const ag_principled metal =
        with(with(grey, AG_PRINCIPLED_METALLIC, 1.0f), AG_PRINCIPLED_SPECULAR_TINT, 0.5f);
    assert_albedo(metal, 0.0f, 0.25);
    assert_albedo(metal, near_82, 0.5 * (0.25 + 0.75 * pow(6.0 / 7.0, 5.0)));

    const ag_principled glass = with(grey, AG_PRINCIPLED_TRANSMISSION, 1.0f);
    assert_albedo(glass, 0.0f, 0.04 + 0.96 * 0.5);
    assert_albedo(with(glass, AG_PRINCIPLED_SPECULAR_TINT, 2.0f), 0.0f, 0.08 + 0.92 * 0.5);
    assert_albedo(with(glass, AG_PRINCIPLED_THIN, 1.0f), 0.0f, 0.04 + 0.96 * 0.25);

    const ag_principled coated =
        with(with(metal, AG_PRINCIPLED_COAT_WEIGHT, 1.0f), AG_PRINCIPLED_COAT_TINT, 0.5f);
    assert_albedo(with(coated, AG_PRINCIPLED_COAT_IOR, 2.0f), 0.0f, 1.0 / 9.0 + 8.0 / 9.0 * 0.5 * 0.25);
}

/* The roughest sheen is a white slab of optical depth 1 that scatters isotropically, a classic of radiative
 * transfer. */
static void the_roughest_sheen_reflects_as_a_cloud(void **state) {
    (void)state;
    const ag_principled black =
        with(with(white(), AG_PRINCIPLED_BASE_COLOR, 0.0f), AG_PRINCIPLED_SPECULAR_LEVEL, 0.0f);
    const ag_principled cloud =
        with(with(black, AG_PRINCIPLED_SHEEN_WEIGHT, 1.0f), AG_PRINCIPLED_SHEEN_ROUGHNESS, 1.0f);
    rig at;
    set_up(&at, &cloud);
    assert_float_equal(furnace(&at, 0.0f), 0.3413f, 0.004f); /* The table's walks leave an error of 0.001. */
    tear_down(&at);
}

static float albedo_towards(const ag_principled *principled, const ag_texture *normal_map, vvec3 given) {
    rig at;
    set_up_mapped(&at, principled, normal_map);
    const ag_surface surface = flat_surface();
    ag_bsdf bsdf;
    ag_bsdf_at(&bsdf, at.materials, &surface, &given, AG_TRANSPORT_RADIANCE, false, vmask_of(true));
    const float albedo = ag_bsdf_albedo(&bsdf, vmask_of(true)).x[0];
    tear_down(&at);
    return albedo;
}

/* The normal leans 20 degrees away from a viewer at 60, whose mirror image lies below the surface. */
static void sheen_gleams_where_a_normal_map_makes_the_view_graze(void **state) {
    (void)state;
    const ag_principled black =
        with(with(white(), AG_PRINCIPLED_BASE_COLOR, 0.0f), AG_PRINCIPLED_SPECULAR_LEVEL, 0.0f);
    const ag_principled velvet = with(black, AG_PRINCIPLED_SHEEN_WEIGHT, 1.0f);
    const vvec3 normal = direction_at(20.0f, 180.0f);
    ag_rgb texels[2] = {{0.5f + 0.5f * normal.x[0], 0.5f, 0.5f + 0.5f * normal.z[0]}};
    const ag_texture map = ag_texture_over(1, 1, texels);
    assert_float_equal(albedo_towards(&velvet, &map, direction_at(60.0f, 0.0f)),
                       albedo_towards(&velvet, NULL, direction_at(80.0f, 0.0f)), 1e-4f);
}

/* The normals of a coarse mesh lean away from viewers near its rim, even past them. Paint loses only the
 * wedge of its hemisphere that lies below the face, and a mirror nothing. */
static void the_rim_of_a_coarse_mesh_is_not_black(void **state) {
    (void)state;
    const ag_principled paint = with(white(), AG_PRINCIPLED_SPECULAR_LEVEL, 0.0f);
    const ag_principled mirror =
        with(with(white(), AG_PRINCIPLED_METALLIC, 1.0f), AG_PRINCIPLED_ROUGHNESS, 0.0f);
    rig matte, shiny;
    set_up(&matte, &paint);
    set_up(&shiny, &mirror);
    for (int lean = 2; lean <= 32; lean *= 2)
        for (int polar = 4; polar < 90; polar += 5) {
            assert_float_equal(leaning_furnace(&matte, (float)polar, (float)lean),
                               0.5f + 0.5f * cosf((float)lean * AG_PI / 180.0f), 0.003f);
            assert_float_equal(leaning_furnace(&shiny, (float)polar, (float)lean), 1.0f, 0.003f);
        }
    tear_down(&matte);
    tear_down(&shiny);
}

static void it_cannot_be_a_child(void **state) {
    (void)state;
    rig at;
    ag_error err;
    const ag_principled principled = white();
    set_up(&at, &principled);
    ag_material material = at.source;
    material.bsdf = &(ag_bsdf_node){.kind = AG_BSDF_BLEND, .children = {at.source.bsdf}, .factors = {1.0f}};
    assert_null(
        ag_materials_build(&(ag_description){.materials = &material, .material_count = 1}, NULL, &err));
    assert_non_null(strstr(err.message, "principled node below another"));
    tear_down(&at);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(white_materials_vanish_in_a_furnace),
        cmocka_unit_test(smooth_surfaces_have_their_closed_forms),
        cmocka_unit_test(the_roughest_sheen_reflects_as_a_cloud),
        cmocka_unit_test(sheen_gleams_where_a_normal_map_makes_the_view_graze),
        cmocka_unit_test(the_rim_of_a_coarse_mesh_is_not_black),
        cmocka_unit_test(it_cannot_be_a_child),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
