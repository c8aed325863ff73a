/* Values against the published formulas, which are written here in angles and in double precision. */
#include "chi_square.h"
#include "specimens.h"

#include "image/texture/texture.h"

#include <complex.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

typedef struct angles {
    double x, y, z, theta, phi;
} angles;

static angles angles_of(double x, double y, double z) {
    const double length = sqrt(x * x + y * y + z * z);
    return (angles){x / length, y / length, z / length, atan2(hypot(x, y), z), atan2(y, x)};
}

static double dot(angles a, angles b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static double square(double x) {
    return x * x;
}

static double reflectance(double cosine, double complex eta) {
    const double complex refracted = csqrt(1.0 - (1.0 - square(cosine)) / (eta * eta));
    return 0.5 * (square(cabs((cosine - eta * refracted) / (cosine + eta * refracted))) +
                  square(cabs((eta * cosine - refracted) / (eta * cosine + refracted))));
}

static double distribution(const ag_bsdf_node *node, angles h) {
    const double ax = node->roughness.value.r, ay = node->roughness.value.g;
    const double narrowness = square(cos(h.phi) / ax) + square(sin(h.phi) / ay);
    if (node->ndf == AG_NDF_COSINE) {
        const double ex = 2.0 / square(ax) - 2.0, ey = 2.0 / square(ay) - 2.0;
        return sqrt((ex + 2.0) * (ey + 2.0)) / (2.0 * M_PI) *
               pow(h.z, ex * square(cos(h.phi)) + ey * square(sin(h.phi)));
    }
    const double slope2 = square(tan(h.theta)) * narrowness;
    const double shape = node->ndf == AG_NDF_GGX ? 1.0 / square(1.0 + slope2) : exp(-slope2);
    return shape / (M_PI * ax * ay * pow(h.z, 4.0));
}

static double masking(const ag_bsdf_node *node, angles w, angles h) {
    if (node->shadowing == AG_SHADOWING_V_CAVITY)
        return fmin(1.0, 2.0 * h.z * fabs(w.z / dot(w, h)));
    const double alpha = hypot(node->roughness.value.r * cos(w.phi), node->roughness.value.g * sin(w.phi));
    const double a = 1.0 / (alpha * fabs(tan(w.theta)));
    if (node->ndf == AG_NDF_GGX)
        return 2.0 / (1.0 + sqrt(1.0 + 1.0 / square(a)));
    return 2.0 / (1.0 + erf(a) + exp(-a * a) / (a * sqrt(M_PI)));
}

static double shadowing(const ag_bsdf_node *node, angles viewer, angles light, angles h) {
    const double a = masking(node, viewer, h), b = masking(node, light, h);
    if (node->shadowing == AG_SHADOWING_SMITH)
        return a * b;
    return viewer.z * light.z > 0.0 ? fmin(a, b) : fmax(0.0, a + b - 1.0);
}

typedef struct geometry { /* The viewer has z > 0. */
    angles viewer, light, half;
    double eta; /* Across the surface, over the viewer's. */
    bool transmits;
} geometry;

static double reflection(const ag_bsdf_node *node, const geometry *at) {
    return distribution(node, at->half) * shadowing(node, at->viewer, at->light, at->half) /
           (4.0 * at->viewer.z * at->light.z);
}

/* Walter et al. 2007, equation 21, without its Fresnel term. */
static double refraction(const ag_bsdf_node *node, const geometry *at) {
    const double seen = dot(at->viewer, at->half), lit = dot(at->light, at->half);
    if (seen <= 0.0 || lit >= 0.0)
        return 0.0;
    return seen * lit / (at->viewer.z * at->light.z) * distribution(node, at->half) *
           shadowing(node, at->viewer, at->light, at->half) / square(seen + at->eta * lit);
}

static double oren_nayar(double sigma, const geometry *at) {
    const double a = 1.0 - square(sigma) / (2.0 * square(sigma) + 0.66);
    const double b = 0.45 * square(sigma) / (square(sigma) + 0.09);
    const double high = fmax(at->viewer.theta, at->light.theta),
                 low = fmin(at->viewer.theta, at->light.theta);
    return (a + b * fmax(0.0, cos(at->viewer.phi - at->light.phi)) * sin(high) * tan(low)) / M_PI;
}

static double red_of(const ag_input *input) {
    return input->value.r * (input->texture != NULL ? input->texture->mean.r : 1.0f);
}

static double epic(const ag_bsdf_node *node, const geometry *at) {
    const double albedo = red_of(&node->albedo), metalness = red_of(&node->metalness);
    const double alpha = square(red_of(&node->roughness)), k = alpha / 2.0, v = at->viewer.z, l = at->light.z;
    const double d = square(alpha) / (M_PI * square(square(at->half.z) * (square(alpha) - 1.0) + 1.0));
    const double g = v / (v * (1.0 - k) + k) * l / (l * (1.0 - k) + k);
    const double f0 = 0.04 * (1.0 - metalness) + albedo * metalness;
    const double f = f0 + (1.0 - f0) * pow(1.0 - dot(at->viewer, at->half), 5.0);
    return albedo * (1.0 - metalness) / M_PI + d * f * g / (4.0 * v * l);
}

/* The red channel. */
static double formula(const ag_bsdf_node *node, const geometry *at) {
    const double cosine = fabs(dot(at->viewer, at->half)), albedo = red_of(&node->albedo);
    const double f =
        reflectance(cosine, node->kind == AG_BSDF_FRESNEL ? node->ior + I * node->extinction : at->eta);
    switch (node->kind) {
    case AG_BSDF_BLEND:
        return node->factors[0] * formula(node->children[0], at) +
               node->factors[1] * formula(node->children[1], at);
    case AG_BSDF_FRESNEL:
        return f * formula(node->children[0], at) + (1.0 - f) * formula(node->children[1], at);
    case AG_BSDF_DIELECTRIC:
        return at->transmits ? (1.0 - f) * refraction(node, at) : f * reflection(node, at);
    case AG_BSDF_WALTER:
        if (at->transmits)
            return refraction(node, at);
        return 1.0 - square(cosine) > square(at->eta) ? reflection(node, at) : 0.0;
    case AG_BSDF_LAMBERT:
        return at->transmits ? 0.0 : albedo / M_PI;
    case AG_BSDF_OREN_NAYAR:
        return at->transmits ? 0.0 : albedo * oren_nayar(red_of(&node->roughness), at);
    case AG_BSDF_TORRANCE:
        return at->transmits ? 0.0 : albedo * reflection(node, at);
    default:
        return at->transmits ? 0.0 : epic(node, at);
    }
}

static const float IOR = 1.5f;
static const double TANGENT_AZIMUTH = 0.7;

static angles in_tangent_frame(ag_vec3 direction, double side) {
    const double c = cos(TANGENT_AZIMUTH), s = sin(TANGENT_AZIMUTH);
    return angles_of(c * direction.x + s * direction.y, c * direction.y - s * direction.x,
                     side * direction.z);
}

static geometry geometry_of(ag_vec3 viewer, ag_vec3 light) {
    const double side = viewer.z > 0.0f ? 1.0 : -1.0;
    const angles v = in_tangent_frame(viewer, side), l = in_tangent_frame(light, side);
    const double eta = pow(IOR, side), index = l.z < 0.0 ? eta : 1.0, up = copysign(1.0, v.z + index * l.z);
    const angles half =
        angles_of(up * (v.x + index * l.x), up * (v.y + index * l.y), up * (v.z + index * l.z));
    return (geometry){v, l, half, eta, l.z < 0.0};
}

static ag_materials *build(const ag_material *material, ag_error *err) {
    return ag_materials_build(&(ag_description){.materials = (ag_material *)material, .material_count = 1},
                              NULL, err);
}

static void check_node(const ag_bsdf_node *node, bool also_from_behind) {
    ag_error err;
    const ag_material material = {.bsdf = node, .outside.ior = 1.0f, .inside.ior = IOR};
    ag_materials *materials = build(&material, &err);
    assert_non_null(materials);
    ag_surface surface = flat_surface();
    surface.tangent =
        v3_scale(direction_at(60.0f, (float)(TANGENT_AZIMUTH * 180.0 / M_PI)), vfloat_of(1e-3f));
    for (uint32_t packet = 0; packet < 1000 / AG_LANES; packet++) {
        vvec3 viewer = random_directions(2 * packet);
        viewer.z = also_from_behind ? viewer.z : vabs(viewer.z);
        const vvec3 light = random_directions(2 * packet + 1);
        ag_bsdf bsdf;
        ag_bsdf_value out;
        ag_bsdf_at(&bsdf, materials, &surface, &viewer, AG_TRANSPORT_RADIANCE, false, vmask_of(true));
        ag_bsdf_eval(&bsdf, &light, vmask_of(true), &out);
        for (int lane = 0; lane < AG_LANES; lane++) {
            const geometry at = geometry_of(v3_lane(&viewer, lane), v3_lane(&light, lane));
            const double expected = fmax(formula(node, &at), 0.0) * fabs(at.light.z);
            if (!(fabs(out.value.x[lane] - expected) <= 1e-3 * expected + 1e-6))
                fail_msg("kind %d, distribution %d, shadowing %d: %g is not %g", node->kind, node->ndf,
                         node->shadowing, out.value.x[lane], expected);
        }
    }
    ag_materials_free(materials);
}

static const ag_bsdf_node MATTE = {.kind = AG_BSDF_LAMBERT, .albedo.value = {0.6f, 0.1f, 0.1f}};

static ag_bsdf_node rough(ag_bsdf_kind kind, float x, float y) {
    return (ag_bsdf_node){.kind = kind, .albedo.value = ag_grey(1.0f), .roughness.value = {x, y, 0.0f}};
}

static void diffuse_lobes(void **state) {
    (void)state;
    const ag_bsdf_node clay = rough(AG_BSDF_OREN_NAYAR, 0.6f, 0.0f);
    check_node(&MATTE, true);
    check_node(&clay, true);
}

/* No formula is published for Smith's shadowing of the cosine distribution. */
static void microfacet_lobes(void **state) {
    (void)state;
    for (int kind = AG_BSDF_TORRANCE; kind <= AG_BSDF_DIELECTRIC; kind++)
        for (int model = 0; model < 5; model++) {
            ag_bsdf_node node = rough((ag_bsdf_kind)kind, 0.25f, 0.6f);
            node.ndf = (ag_ndf)(model / 2);
            node.shadowing = (ag_shadowing)(model % 2);
            check_node(&node, true);
        }
}

static void epic_node_with_textures(void **state) {
    (void)state;
    ag_error err;
    ag_texture *half = ag_texture_from_floats(1, 1, 1, 1, (const float[]){0.5f}, &err);
    const ag_bsdf_node node = {.kind = AG_BSDF_EPIC,
                               .albedo = {ag_grey(0.9f), half},
                               .metalness = {ag_grey(0.6f), half},
                               .roughness = {ag_grey(0.8f), half}};
    check_node(&node, true);
    check_node(&(ag_bsdf_node){.kind = AG_BSDF_BLEND, .children = {&MATTE, &node}, .factors = {0.2f, 0.7f}},
               true);
    ag_texture_free(half);
}

static void combinations(void **state) {
    (void)state;
    const ag_bsdf_node gloss = rough(AG_BSDF_TORRANCE, 0.3f, 0.3f), same = rough(AG_BSDF_WALTER, 0.3f, 0.3f),
                       other = rough(AG_BSDF_WALTER, 0.5f, 0.2f);
    const ag_bsdf_node plastic = {.kind = AG_BSDF_FRESNEL, .children = {&gloss, &MATTE}, .ior = 1.8f};
    const ag_bsdf_node metal = {
        .kind = AG_BSDF_FRESNEL, .children = {&gloss, &plastic}, .ior = 0.3f, .extinction = 2};
    const ag_bsdf_node frosted = {.kind = AG_BSDF_FRESNEL, .children = {&gloss, &other}, .ior = IOR};
    check_node(&plastic, true);
    check_node(&metal, true);
    check_node(&frosted, false);
    check_node(&(ag_bsdf_node){.kind = AG_BSDF_FRESNEL, .children = {&gloss, &same}, .ior = IOR}, false);
    check_node(&(ag_bsdf_node){.kind = AG_BSDF_BLEND, .children = {&metal, &frosted}, .factors = {0.4f, 2}},
               false);
    check_node(&(ag_bsdf_node){.kind = AG_BSDF_BLEND, .children = {&gloss, &MATTE}, .factors = {-0.3f, 1}},
               true);
}

/* The choice between the two directions is the only use of u.z, so the reflected share is exact. */
static void smooth_glass_follows_snell_and_fresnel(void **state) {
    (void)state;
    ag_error err;
    const ag_bsdf_node node = rough(AG_BSDF_DIELECTRIC, 0.0f, 0.0f);
    const ag_material material = {.bsdf = &node, .outside.ior = 1.2f, .inside.ior = 1.2f * IOR};
    ag_materials *materials = build(&material, &err);
    const ag_surface surface = flat_surface();
    for (int polar = 0; polar <= 180; polar += 4) {
        const vvec3 given = direction_at((float)polar, 0.0f);
        const float eta = polar < 90 ? IOR : 1.0f / IOR, f = (float)reflectance(fabsf(given.z[0]), eta);
        vvec3 u = v3_all(vfloat_of(f - 1e-4f));
        u.z[1] = ag_min(f + 1e-4f, AG_BELOW_ONE);
        ag_bsdf bsdf;
        ag_bsdf_sample sample;
        ag_bsdf_at(&bsdf, materials, &surface, &given, AG_TRANSPORT_RADIANCE, false, vmask_of(true));
        ag_bsdf_sample_f(&bsdf, &u, vmask_of(true), &sample);
        for (int lane = 0; lane < 2; lane++) {
            const bool refracts = lane == 1 && f < 0.999f;
            const float ratio = refracts ? eta : 1.0f;
            assert_true(sample.delta[lane] && (sample.next.z[lane] * given.z[lane] < 0.0f) == refracts);
            assert_true(fabsf(sample.next.x[lane] * ratio + given.x[lane]) < 2e-6f);
            assert_true(fabsf(sample.weight.x[lane] * ratio * ratio - 1.0f) < 1e-5f);
        }
    }
    ag_materials_free(materials);
}

static void too_many_lobes_are_refused_by_name(void **state) {
    (void)state;
    ag_error err;
    ag_bsdf_node nodes[7] = {MATTE}; /* Each has twice the leaves of the one before. */
    for (size_t i = 1; i < AG_COUNT_OF(nodes); i++)
        nodes[i] = (ag_bsdf_node){
            .kind = AG_BSDF_BLEND, .children = {&nodes[i - 1], &nodes[i - 1]}, .factors = {0.5f, 0.5f}};
    check_node(&nodes[5], true);
    ag_material material = ag_material_named("onion");
    material.bsdf = &nodes[6];
    assert_null(build(&material, &err));
    assert_non_null(strstr(err.message, "\"onion\" has more than 32 lobes"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(diffuse_lobes),
        cmocka_unit_test(microfacet_lobes),
        cmocka_unit_test(epic_node_with_textures),
        cmocka_unit_test(combinations),
        cmocka_unit_test(smooth_glass_follows_snell_and_fresnel),
        cmocka_unit_test(too_many_lobes_are_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
