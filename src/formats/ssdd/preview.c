/* An SSDD file as a scene: a ball of the material on a chequered floor, in a studio. */
#include "formats/format.h"
#include "formats/ssdd/ssdd.h"
#include "image/texture.h"

#include <stdlib.h>
#include <string.h>

enum { SIDE = 512, STUDIO_WIDTH = 256, STUDIO_HEIGHT = 128, SQUARE_TEXELS = 32 };
enum { BALL, FLOOR, OBJECT_COUNT }; /* Each has a mesh, an instance and a material. */

static const char *const CAMERA_NAME = "preview";

typedef struct preview {
    ag_bsdf_table *table;
    ag_texture *studio, *chequer;
    ag_layer layers[OBJECT_COUNT];
} preview;

typedef struct softbox { /* In degrees: the azimuth from +x towards +z, and the height above the horizon. */
    float azimuth, elevation, half_width, half_height;
    ag_rgb radiance;
} softbox;

/* 1 inside, falling to 0 over about a texel. */
static float coverage(float distance, float half_size) {
    return ag_clamp(0.5f + (half_size - fabsf(distance)) / 2.0f, 0.0f, 1.0f);
}

static ag_rgb studio_radiance(float azimuth, float elevation) {
    static const softbox SOFTBOXES[] = {{145.0f, 42.0f, 20.0f, 13.0f, {11.0f, 10.3f, 9.2f}},
                                        {20.0f, 22.0f, 5.0f, 20.0f, {3.2f, 3.6f, 4.4f}},
                                        {300.0f, 58.0f, 26.0f, 4.0f, {5.0f, 5.0f, 5.0f}}};
    ag_rgb radiance = ag_grey(0.22f + 0.18f * elevation / 90.0f);
    for (size_t i = 0; i < AG_COUNT_OF(SOFTBOXES); i++) {
        const softbox *box = &SOFTBOXES[i];
        const float share = coverage(azimuth - box->azimuth, box->half_width) *
                            coverage(elevation - box->elevation, box->half_height);
        radiance = ag_rgb_add(radiance, ag_rgb_scale(box->radiance, share));
    }
    return radiance;
}

static ag_texture *make_studio(const char *file, ag_error *err) {
    ag_rgb *texels = malloc(sizeof *texels * STUDIO_WIDTH * STUDIO_HEIGHT);
    if (!texels) {
        ag_fail_out_of_memory(err, file);
        return NULL;
    }
    for (int y = 0; y < STUDIO_HEIGHT; y++)
        for (int x = 0; x < STUDIO_WIDTH; x++)
            texels[y * STUDIO_WIDTH + x] =
                studio_radiance(360.0f * ((float)x + 0.5f) / STUDIO_WIDTH,
                                180.0f * ((float)y + 0.5f) / STUDIO_HEIGHT - 90.0f);
    ag_texture *studio =
        ag_texture_from_floats(STUDIO_WIDTH, STUDIO_HEIGHT, 1, 3, (const float *)texels, err);
    free(texels);
    return studio;
}

static ag_texture *make_chequer(ag_error *err) {
    enum { TEXELS = 2 * SQUARE_TEXELS };
    float albedos[TEXELS * TEXELS];
    for (int y = 0; y < TEXELS; y++)
        for (int x = 0; x < TEXELS; x++)
            albedos[y * TEXELS + x] = (x < SQUARE_TEXELS) == (y < SQUARE_TEXELS) ? 0.42f : 0.18f;
    return ag_texture_from_floats(TEXELS, TEXELS, 1, 1, albedos, err);
}

static void preview_close(void *opened) {
    preview *document = opened;
    if (!document)
        return;
    ag_ssdd_free(document->table);
    ag_texture_free(document->studio);
    ag_texture_free(document->chequer);
    free(document);
}

static bool fill_preview(preview *document, const char *path, const ag_notes *notes, ag_error *err) {
    document->table = ag_ssdd_load(path, notes, err);
    document->studio = document->table ? make_studio(path, err) : NULL;
    document->chequer = document->studio ? make_chequer(err) : NULL;
    document->layers[BALL] = (ag_layer){.kind = AG_LAYER_TABLE, .table = document->table};
    document->layers[FLOOR] =
        (ag_layer){.kind = AG_LAYER_LAMBERT, .albedo = {ag_grey(1.0f), document->chequer}};
    return document->chequer != NULL;
}

static void *preview_open(const char *path, const ag_notes *notes, ag_error *err) {
    preview *document = calloc(1, sizeof *document);
    if (document ? fill_preview(document, path, notes, err) : ag_fail_out_of_memory(err, path))
        return document;
    preview_close(document);
    return NULL;
}

static bool add_objects(const preview *document, ag_description *out) {
    static const ag_sphere SPHERE = {{0.0f, 1.0f, 0.0f}, 1.0f, BALL};
    static const ag_vec3 CORNERS[] = {{-16, 0, 0}, {0, 0, 16}, {16, 0, 0}, {0, 0, -16}};
    static const ag_vec2 UVS[] = {{0, 0}, {24, 0}, {24, 24}, {0, 24}};
    static const uint32_t QUAD[] = {0, 1, 2, 3};
    static const ag_mesh MESHES[OBJECT_COUNT] = {
        [BALL] = {.name = "ball", .sphere_count = 1, .spheres = &SPHERE, .material = BALL},
        [FLOOR] = {.name = "floor",
                   .vertex_count = 4,
                   .quad_count = 1,
                   .positions = CORNERS,
                   .uvs = UVS,
                   .quads = QUAD,
                   .material = FLOOR}};
    out->mesh_count = out->instance_count = out->material_count = OBJECT_COUNT;
    out->meshes = ag_arena_copy(&out->arena, MESHES, OBJECT_COUNT, sizeof *out->meshes);
    out->instances = ag_arena_alloc(&out->arena, OBJECT_COUNT, sizeof *out->instances);
    out->materials = ag_arena_alloc(&out->arena, OBJECT_COUNT, sizeof *out->materials);
    if (!out->meshes || !out->instances || !out->materials)
        return false;
    for (uint32_t i = 0; i < OBJECT_COUNT; i++) {
        out->instances[i] = (ag_instance){MESHES[i].name, i, ag_transform_identity()};
        out->materials[i] = ag_material_named(MESHES[i].name);
        out->materials[i].layer = &document->layers[i];
    }
    return true;
}

static bool add_studio(const preview *document, ag_description *out) {
    const ag_light studio = {
        .name = "studio",
        .kind = AG_LIGHT_ENVIRONMENT,
        .color = ag_grey(1.0f),
        .map = {.texture = document->studio, .to_world = ag_transform_identity(), .bilinear = true}};
    out->light_count = 1;
    out->lights = ag_arena_copy(&out->arena, &studio, 1, sizeof studio);
    return out->lights != NULL;
}

static ag_view preview_view(void) {
    const ag_vec3 position = {0.0f, 4.0f, 5.6f}, target = {0.0f, 0.92f, 0.0f}, right = {1.0f, 0.0f, 0.0f};
    const ag_vec3 forward = ag_normalize(ag_sub(target, position));
    return (ag_view){.name = CAMERA_NAME,
                     .position = position,
                     .right = right,
                     .up = ag_cross(right, forward),
                     .forward = forward,
                     .half_height = 0.21f,
                     .focus_distance = 6.0f,
                     .far = INFINITY};
}

static bool preview_describe(void *opened, const ag_selection *selection, ag_description *out,
                             ag_error *err) {
    const preview *document = opened;
    const char *file = document->table->file;
    if (selection->scenario)
        return ag_fail(err, file, "no scenario \"%s\": a table's preview has none", selection->scenario);
    if (selection->camera && strcmp(selection->camera, CAMERA_NAME) != 0)
        return ag_fail(err, file, "no camera \"%s\": the only one is \"%s\"", selection->camera, CAMERA_NAME);
    *out = (ag_description){.file = file,
                            .has_view = true,
                            .view = preview_view(),
                            .width = SIDE,
                            .height = SIDE,
                            .up = {0.0f, 1.0f, 0.0f},
                            .cameras = {&CAMERA_NAME, 1},
                            .frame_count = 1};
    return (add_objects(document, out) && add_studio(document, out)) || ag_fail_out_of_memory(err, file);
}

const ag_format ag_format_ssdd = {.name = "SSDD",
                                  .extension = ".ssdd",
                                  .recognises = ag_ssdd_recognises,
                                  .open = preview_open,
                                  .describe = preview_describe,
                                  .close = preview_close};
