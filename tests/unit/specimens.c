#include "specimens.h"

#include "base/simd/warp.h"
#include "chi_square.h"
#include "image/texture/texture.h"
#include "scene/ggx_nodes.h"
#include "scene/principled.h"

#include <stdio.h>
#include <stdlib.h>

static const ag_rgb WHITE = {1.0f, 1.0f, 1.0f}, ORANGE = {0.9f, 0.5f, 0.1f};
static const ag_bsdf_node MATTE = {.kind = AG_BSDF_LAMBERT, .albedo.value = {1.0f, 1.0f, 1.0f}};
static const ag_bsdf_node BLUE = {.kind = AG_BSDF_LAMBERT, .albedo.value = {0.1f, 0.3f, 0.8f}};
static const float GLASS = 1.5f;

static ag_bsdf_node microfacets(ag_bsdf_kind kind, ag_ndf ndf, ag_shadowing shadowing, float x, float y) {
    return (ag_bsdf_node){.kind = kind,
                          .albedo.value = WHITE,
                          .roughness.value = {x, y, 0.0f},
                          .ndf = ndf,
                          .shadowing = shadowing};
}

static ag_bsdf_node ggx(ag_bsdf_kind kind, float alpha) {
    return microfacets(kind, AG_NDF_GGX, AG_SHADOWING_SMITH, alpha, alpha);
}

static ag_bsdf_node epic(ag_rgb albedo, float metalness, float roughness) {
    return (ag_bsdf_node){.kind = AG_BSDF_EPIC,
                          .albedo.value = albedo,
                          .metalness.value = ag_grey(metalness),
                          .roughness.value = ag_grey(roughness)};
}

static const ag_bsdf_node *keep(specimen_set *set, ag_bsdf_node node) {
    return ag_arena_copy(&set->arena, &node, 1, sizeof node);
}

static ag_bsdf_node blend(specimen_set *set, float a, ag_bsdf_node first, float b, ag_bsdf_node second) {
    return (ag_bsdf_node){
        .kind = AG_BSDF_BLEND, .children = {keep(set, first), keep(set, second)}, .factors = {a, b}};
}

static ag_bsdf_node fresnel(specimen_set *set, float ior, float extinction, ag_bsdf_node over,
                            ag_bsdf_node under) {
    return (ag_bsdf_node){.kind = AG_BSDF_FRESNEL,
                          .children = {keep(set, over), keep(set, under)},
                          .ior = ior,
                          .extinction = extinction};
}

static const ag_texture *one_texel(specimen_set *set, float red, float green, float blue) {
    ag_error err;
    return set->textures[set->texture_count++] =
               ag_texture_from_floats(1, 1, 1, 3, (const float[]){red, green, blue}, &err);
}

static ag_material *add(specimen_set *set, specimen facts, ag_bsdf_node node) {
    set->specimens[set->count] = facts;
    ag_material *material = &set->sources[set->count];
    *material = ag_material_named(set->specimens[set->count++].name);
    material->bsdf = keep(set, node);
    material->inside.ior = GLASS;
    return material;
}

static void add_microfacets(specimen_set *set, const char *name, ag_bsdf_kind kind) {
    static const char *const NDFS[] = {"GGX", "Beckmann", "cosine"}, *const MODELS[] = {"V-cavity", "Smith"};
    static const ag_vec2 ALPHAS[] = {{0.3f, 0.3f}, {0.1f, 0.7f}};
    for (int ndf = AG_NDF_GGX; ndf <= AG_NDF_COSINE; ndf++)
        for (int model = AG_SHADOWING_V_CAVITY; model <= AG_SHADOWING_SMITH; model++)
            for (size_t i = 0; i < AG_COUNT_OF(ALPHAS); i++) {
                specimen facts = {0};
                (void)snprintf(facts.name, sizeof facts.name, "%s, %s, %s, alpha %g by %g", name, NDFS[ndf],
                               MODELS[model], ALPHAS[i].x, ALPHAS[i].y);
                add(set, facts,
                    microfacets(kind, (ag_ndf)ndf, (ag_shadowing)model, ALPHAS[i].x, ALPHAS[i].y));
            }
}

static void add_lobes(specimen_set *set) {
    const ag_bsdf_kind torrance = AG_BSDF_TORRANCE, dielectric = AG_BSDF_DIELECTRIC;
    add(set, (specimen){"Lambert", .lossless = true}, MATTE);
    add(set, (specimen){.name = "Oren-Nayar"},
        (ag_bsdf_node){.kind = AG_BSDF_OREN_NAYAR, .albedo.value = WHITE, .roughness.value = ag_grey(0.8f)});
    add_microfacets(set, "reflector", torrance);
    add_microfacets(set, "glass", dielectric);
    add(set, (specimen){.name = "narrow GGX"}, ggx(torrance, 0.005f));
    add(set, (specimen){.name = "widest GGX"}, ggx(torrance, 1.0f));
    add(set, (specimen){.name = "very wide Beckmann"},
        microfacets(torrance, AG_NDF_BECKMANN, AG_SHADOWING_SMITH, 3.0f, 3.0f));
    add(set, (specimen){.name = "widest cosine"},
        microfacets(torrance, AG_NDF_COSINE, AG_SHADOWING_SMITH, 1.0f, 1.0f));
    add(set, (specimen){.name = "Walter, Smith"}, ggx(AG_BSDF_WALTER, 0.3f));
    add(set, (specimen){.name = "Walter, V-cavity"},
        microfacets(AG_BSDF_WALTER, AG_NDF_BECKMANN, AG_SHADOWING_V_CAVITY, 0.2f, 0.5f));
    add(set, (specimen){.name = "glass under denser water"}, ggx(dielectric, 0.3f))->outside.ior = 1.8f;
    add(set, (specimen){"mirror", .lossless = true}, ggx(torrance, 0.0f));
    add(set, (specimen){"smooth glass", .lossless = true}, ggx(dielectric, 0.0f));
    add(set, (specimen){"smooth Walter", .lossless = true}, ggx(AG_BSDF_WALTER, 0.0f));
    add(set, (specimen){"rough glass in its own medium", .lossless = true}, ggx(dielectric, 0.3f))
        ->outside.ior = GLASS;
    add(set, (specimen){.name = "Epic metal"}, epic(WHITE, 1.0f, 0.5f));
    add(set, (specimen){"Epic plastic", .may_gain = true}, epic(ORANGE, 0.2f, 0.4f));
    add(set, (specimen){"smooth Epic plastic", .may_gain = true}, epic(ORANGE, 0.0f, 0.0f));
}

static void add_combinations(specimen_set *set) {
    const ag_bsdf_node gloss = ggx(AG_BSDF_TORRANCE, 0.2f), mirror = ggx(AG_BSDF_TORRANCE, 0.0f);
    const ag_bsdf_node frosted = ggx(AG_BSDF_WALTER, 0.4f), clear = ggx(AG_BSDF_WALTER, 0.0f);
    const ag_bsdf_node black = {.kind = AG_BSDF_LAMBERT};
    const ag_bsdf_node brushed =
        microfacets(AG_BSDF_TORRANCE, AG_NDF_BECKMANN, AG_SHADOWING_V_CAVITY, 0.5f, 0.1f);
    add(set, (specimen){.name = "blend of Lambert and GGX"}, blend(set, 0.7f, BLUE, 0.3f, gloss));
    add(set, (specimen){"blend of two Lamberts", .lossless = true}, blend(set, 0.25f, MATTE, 0.75f, MATTE));
    add(set, (specimen){.name = "blend of two reflectors"}, blend(set, 0.5f, brushed, 0.5f, gloss));
    add(set, (specimen){.name = "blend of Torrance and Walter"}, blend(set, 0.2f, gloss, 0.8f, frosted));
    add(set, (specimen){.name = "blend with a negative factor"}, blend(set, 1.0f, MATTE, -0.2f, gloss));
    add(set, (specimen){"NFF's matte, mirror and glass", .lossless = true},
        blend(set, 0.5f, clear, 1.0f, blend(set, 0.3f, mirror, 0.2f, MATTE)));
    add(set, (specimen){"Fresnel of GGX over Lambert", .may_gain = true},
        fresnel(set, GLASS, 0.0f, gloss, BLUE));
    add(set, (specimen){"Fresnel of a mirror over Lambert", .may_gain = true},
        fresnel(set, GLASS, 0.0f, mirror, BLUE));
    add(set, (specimen){"Fresnel of GGX over Walter", .may_gain = true},
        fresnel(set, GLASS, 0.0f, gloss, frosted));
    add(set, (specimen){"Fresnel of a mirror over smooth Walter", .lossless = true},
        fresnel(set, GLASS, 0.0f, blend(set, 0.5f, mirror, 0.5f, mirror), clear));
    add(set, (specimen){.name = "conductor"}, fresnel(set, 0.2f, 3.0f, brushed, black));
    add(set, (specimen){"Fresnel in a blend in Fresnel", .may_gain = true},
        fresnel(set, GLASS, 0.0f, mirror,
                blend(set, 0.6f, fresnel(set, 1.2f, 2.0f, gloss, BLUE), 0.4f,
                      fresnel(set, GLASS, 0.0f, brushed, frosted))));
}

static void add_textured(specimen_set *set) {
    ag_bsdf_node gloss = ggx(AG_BSDF_TORRANCE, 1.0f), matte = MATTE, mapped = epic(WHITE, 1.0f, 1.0f);
    gloss.roughness.texture = mapped.roughness.texture = one_texel(set, 0.4f, 0.15f, 0.0f);
    matte.albedo.texture = mapped.albedo.texture = mapped.metalness.texture =
        one_texel(set, 0.6f, 0.2f, 0.9f);
    add(set, (specimen){.name = "textured blend"}, blend(set, 0.5f, gloss, 0.5f, matte));
    add(set, (specimen){"textured Epic", .may_gain = true}, mapped)->uses_vertex_color = true;
    /* Neighbouring lanes get groups of lobes that overlap: at indices 0-1 and 2-3, and at 1-2. */
    const ag_bsdf_node plastic = epic(ORANGE, 0.3f, 0.6f);
    add(set, (specimen){"blend of two Epics", .may_gain = true}, blend(set, 0.4f, plastic, 0.6f, mapped));
    add(set, (specimen){"Epic after Lambert", .may_gain = true}, blend(set, 0.4f, BLUE, 0.6f, plastic));
}

static void add_bent_normals(specimen_set *set) {
    const ag_texture *gentle = one_texel(set, 0.35f, 0.55f, 0.95f),
                     *steep = one_texel(set, 0.1f, 0.3f, 0.75f);
    const ag_bsdf_node plastic = epic(ORANGE, 0.2f, 0.5f), frosted = ggx(AG_BSDF_DIELECTRIC, 0.3f);
    add(set, (specimen){"leaning Lambert", .lean = 0.5f, .bends_normals = true}, MATTE);
    add(set, (specimen){"leaning glass", .lean = 0.3f, .bends_normals = true}, frosted);
    add(set, (specimen){"leaning smooth glass", .lean = 0.3f, .bends_normals = true},
        ggx(AG_BSDF_DIELECTRIC, 0.0f));
    add(set, (specimen){"normal-mapped Lambert", .bends_normals = true}, MATTE)->normal_map = steep;
    add(set, (specimen){"normal-mapped Epic", .may_gain = true, .lean = 0.2f, .bends_normals = true}, plastic)
        ->normal_map = gentle;
    add(set, (specimen){"normal-mapped glass", .bends_normals = true}, frosted)->normal_map = gentle;
    add(set, (specimen){"normal-mapped mirror", .lossless = true, .bends_normals = true},
        ggx(AG_BSDF_TORRANCE, 0.0f))
        ->normal_map = steep;
}

#define NUMBER(x)                                                                                            \
    { ag_grey(x), NULL }
#define ALPHAS(along, across) NUMBER(along), NUMBER(across), NUMBER(0.0f)
#define NODE(set, KIND, ...) with_inputs(set, AG_BSDF_##KIND, (const ag_input[]){__VA_ARGS__})

static ag_bsdf_node with_inputs(specimen_set *set, ag_bsdf_kind kind, const ag_input *inputs) {
    const uint32_t count = ag_bsdf_kind_info_of(kind)->input_count;
    return (ag_bsdf_node){.kind = kind,
                          .albedo.value = WHITE,
                          .inputs = {ag_arena_copy(&set->arena, inputs, count, sizeof *inputs), count}};
}

static ag_bsdf_node mix(specimen_set *set, ag_input amount, ag_bsdf_node first, ag_bsdf_node second) {
    ag_bsdf_node node = NODE(set, MIX, amount);
    node.children[0] = keep(set, first);
    node.children[1] = keep(set, second);
    return node;
}

static void add_layered(specimen_set *set) {
    const ag_input patch = {WHITE, one_texel(set, 0.3f, 0.6f, 0.9f)}, one = NUMBER(1.0f), zero = NUMBER(0.0f);
    const ag_input glass = NUMBER(GLASS), five = NUMBER(5.0f),
                   by_reflectance = NUMBER(AG_INDEX_BY_REFLECTANCE);
    const ag_input index = {{0.2f, 0.9f, 1.1f}, NULL}, extinction = {{3.9f, 2.4f, 2.1f}, NULL};
    const ag_bsdf_node metal = NODE(set, CONDUCTOR, ALPHAS(0.1f, 0.5f), index, extinction),
                       paint =
                           NODE(set, COATED_DIFFUSE, patch, NUMBER(0.05f), one, glass, NUMBER(0.1f), five),
                       pane = NODE(set, THIN_DIELECTRIC, glass),
                       paper = {.kind = AG_BSDF_TRANSLUCENT, .albedo.value = WHITE};
    add(set, (specimen){.name = "coloured conductor"}, metal);
    add(set, (specimen){.name = "glass with correlated shadowing"},
        NODE(set, GGX_DIELECTRIC, patch, patch, one));
    add(set, (specimen){"pane or paper", .lossless = true}, mix(set, patch, pane, paper));
    add(set, (specimen){.name = "smooth coat on Lambert"},
        NODE(set, COATED_DIFFUSE, ALPHAS(0.0f, 0.0f), glass, zero, NUMBER(100.0f)));
    add(set, (specimen){.name = "smooth coat on smooth metal"},
        NODE(set, COATED_CONDUCTOR, ALPHAS(0.0f, 0.0f), glass, zero, five, ALPHAS(0.0f, 0.0f), index,
             extinction));
    add(set, (specimen){.name = "rough coat on brushed metal"},
        NODE(set, COATED_CONDUCTOR, ALPHAS(0.2f, 0.2f), glass, zero, five, patch, NUMBER(0.1f), zero,
             by_reflectance, one));
    add(set, (specimen){.name = "mix of a mix"}, mix(set, patch, paint, mix(set, patch, BLUE, metal)));
}

typedef struct setting {
    ag_principled_input input;
    ag_input to;
} setting;

#define SET(INPUT, number)                                                                                   \
    {                                                                                                        \
        AG_PRINCIPLED_##INPUT, {                                                                             \
            ag_grey(number), NULL                                                                            \
        }                                                                                                    \
    }
#define TINT(INPUT, color)                                                                                   \
    {                                                                                                        \
        AG_PRINCIPLED_##INPUT, {                                                                             \
            color, NULL                                                                                      \
        }                                                                                                    \
    }
#define MAP(INPUT, texture)                                                                                  \
    {                                                                                                        \
        AG_PRINCIPLED_##INPUT, {                                                                             \
            WHITE, texture                                                                                   \
        }                                                                                                    \
    }
#define ADD_PRINCIPLED(set, name, ...)                                                                       \
    add_principled(set, name, (const setting[]){__VA_ARGS__}, AG_COUNT_OF(((const setting[]){__VA_ARGS__})))

/* Its energy is right to the precision of its tables, which principled_test.c checks. */
static ag_material *add_principled(specimen_set *set, const char *name, const setting *settings,
                                   size_t count) {
    specimen facts = {.may_gain = true, .favours_viewer = true};
    (void)snprintf(facts.name, sizeof facts.name, "principled %s", name);
    ag_principled principled = ag_principled_defaults();
    for (size_t i = 0; i < count; i++)
        principled.inputs[settings[i].input] = settings[i].to;
    ag_material *material = add(set, facts, MATTE);
    if (!ag_principled_apply(&principled, &set->arena, material))
        abort();
    return material;
}

static void add_principled_materials(specimen_set *set) {
    const ag_texture *patch = one_texel(set, 0.7f, 0.2f, 0.9f), *bump = one_texel(set, 0.6f, 0.35f, 0.95f),
                     *other_bump = one_texel(set, 0.35f, 0.55f, 0.95f);
    ADD_PRINCIPLED(set, "plastic", TINT(BASE_COLOR, ORANGE))->uses_vertex_color = true;
    ADD_PRINCIPLED(set, "leaning, coated plastic", SET(COAT_WEIGHT, 1.0f), SET(COAT_ROUGHNESS, 0.4f));
    set->specimens[set->count - 1].lean = 0.25f;
    set->specimens[set->count - 1].bends_normals = true;
    ADD_PRINCIPLED(set, "black plastic under water", SET(BASE_COLOR, 0.0f))->outside.ior = 1.8f;
    ADD_PRINCIPLED(set, "brushed metal", SET(METALLIC, 1.0f), TINT(SPECULAR_TINT, ORANGE),
                   SET(ANISOTROPY, 0.8f), SET(ANISOTROPY_ROTATION, 0.1f), MAP(ANISOTROPY_MAP, patch));
    ADD_PRINCIPLED(set, "frosted glass", SET(TRANSMISSION, 1.0f), TINT(SPECULAR_TINT, ORANGE),
                   SET(ROUGHNESS, 0.6f));
    ADD_PRINCIPLED(set, "frosted sheet", SET(TRANSMISSION, 0.7f), SET(THIN, 1.0f));
    ADD_PRINCIPLED(set, "smooth sheet under a smooth coat", SET(TRANSMISSION, 0.7f), SET(THIN, 1.0f),
                   SET(ROUGHNESS, 0.0f), SET(COAT_WEIGHT, 1.0f), SET(COAT_ROUGHNESS, 0.0f),
                   MAP(COAT_NORMAL, bump));
    ADD_PRINCIPLED(set, "smooth glass under a coat and sheen", SET(TRANSMISSION, 1.0f), SET(METALLIC, 0.3f),
                   SET(ROUGHNESS, 0.0f), SET(COAT_WEIGHT, 1.0f), SET(COAT_ROUGHNESS, 0.4f),
                   SET(COAT_TINT, 0.5f), SET(SHEEN_WEIGHT, 1.0f));
    ADD_PRINCIPLED(set, "velvet", SET(BASE_COLOR, 0.0f), SET(SPECULAR_LEVEL, 0.0f), SET(SHEEN_WEIGHT, 1.0f),
                   SET(SHEEN_ROUGHNESS, 0.35f));
    ADD_PRINCIPLED(set, "with everything mapped", MAP(BASE_COLOR, patch), SET(METALLIC, 0.3f),
                   MAP(ROUGHNESS, patch), MAP(SPECULAR_LEVEL, patch), MAP(TRANSMISSION, patch),
                   MAP(ANISOTROPY, patch), MAP(COAT_WEIGHT, patch), MAP(COAT_ROUGHNESS, other_bump),
                   MAP(COAT_TINT, patch), MAP(COAT_NORMAL, bump), MAP(SHEEN_WEIGHT, patch),
                   MAP(SHEEN_ROUGHNESS, patch))
        ->normal_map = other_bump;
}

int build_specimens(void **state) {
    specimen_set *set = *state = calloc(1, sizeof *set);
    if (set == NULL)
        return -1;
    add_lobes(set);
    add_combinations(set);
    add_textured(set);
    add_bent_normals(set);
    add_principled_materials(set);
    add_layered(set);
    ag_error err;
    const ag_description description = {.materials = set->sources, .material_count = set->count};
    set->materials = ag_materials_build(&description, NULL, &err);
    return set->materials != NULL ? 0 : -1;
}

int free_specimens(void **state) {
    specimen_set *set = *state;
    ag_materials_free(set->materials);
    for (uint32_t i = 0; i < set->texture_count; i++)
        ag_texture_free(set->textures[i]);
    ag_arena_free(&set->arena);
    free(set);
    return 0;
}

ag_surface flat_surface(void) {
    const vvec3 up = v3_of((ag_vec3){0.0f, 0.0f, 1.0f});
    return (ag_surface){.normal = up,
                        .shading_normal = up,
                        .tangent = v3_of((ag_vec3){1.0f, 0.0f, 0.0f}),
                        .bitangent_sign = vfloat_of(1.0f),
                        .color = vrgb_of(ORANGE)};
}

void specimen_bsdf(const specimen_set *set, vuint index, vvec3 given, ag_transport transport, ag_bsdf *out) {
    ag_surface surface = flat_surface();
    surface.material = index;
    for (int lane = 0; lane < AG_LANES; lane++) {
        const float lean = set->specimens[index[lane]].lean;
        v3_set_lane(&surface.shading_normal, lane, (ag_vec3){0.0f, sinf(lean), cosf(lean)});
    }
    ag_bsdf_at(out, set->materials, &surface, &given, transport, true, vmask_of(true));
}

vvec3 direction_at(float polar, float azimuth) {
    const float theta = polar * AG_PI / 180.0f, phi = azimuth * AG_PI / 180.0f;
    return v3_of((ag_vec3){sinf(theta) * cosf(phi), sinf(theta) * sinf(phi), cosf(theta)});
}

vvec3 random_directions(uint32_t packet) {
    const vvec3 u = random_points(packet);
    return ag_warp_to_cone((vvec2){u.x, u.y}, vfloat_of(2.0f));
}
