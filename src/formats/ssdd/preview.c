/* An SSDD file as a scene: a ball of the material on a chequered floor, in a studio. */
#include "formats/format.h"
#include "formats/ssdd/ssdd.h"
#include "image/texture/texture.h"

#include <stdlib.h>
#include <string.h>

enum { SIDE = 512, STUDIO_WIDTH = 256, STUDIO_HEIGHT = 128, SQUARE_TEXELS = 32 };
enum { BALL, FLOOR, OBJECT_COUNT }; /* Each has a mesh, an instance and a material. */

static const char *const CAMERA_NAME = "preview";

typedef struct preview {
    ag_bsdf_table *table;
    ag_texture *studio, *chequer;
    ag_bsdf_node nodes[OBJECT_COUNT];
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

static ag_match preview_recognises(const ag_file_start *start) {
    return ag_ssdd_recognises(start->text) ? AG_MATCH_CERTAIN : AG_MATCH_UNKNOWN;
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
    document->nodes[BALL] = (ag_bsdf_node){.kind = AG_BSDF_TABLE, .table = document->table};
    document->nodes[FLOOR] =
        (ag_bsdf_node){.kind = AG_BSDF_LAMBERT, .albedo = {ag_grey(1.0f), document->chequer}};
    return document->chequer != NULL;
}

static void *preview_open(const char *path, const ag_notes *notes, ag_error *err) {
    preview *document = calloc(1, sizeof *document);
    if (document ? fill_preview(document, path, notes, err) : ag_fail_out_of_memory(err, path))
        return document;
    preview_close(document);
    return NULL;
}

static bool add_objects(const preview *document, ag_builder *builder, ag_error *err) {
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
    for (uint32_t i = 0; i < OBJECT_COUNT; i++) {
        ag_material material = ag_material_named(MESHES[i].name);
        material.bsdf = &document->nodes[i];
        if (!ag_builder_add_material(builder, &material, NULL, err) ||
            !ag_builder_add_world_mesh(builder, &MESHES[i], err))
            return false;
    }
    return true;
}

static bool add_studio(const preview *document, ag_builder *builder, ag_error *err) {
    const ag_light studio = {
        .name = "studio",
        .kind = AG_LIGHT_ENVIRONMENT,
        .color = ag_grey(1.0f),
        .map = {.texture = document->studio, .to_world = ag_transform_identity(), .bilinear = true}};
    return ag_builder_add_light(builder, &studio, NULL, err);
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

static bool preview_describe(void *opened, const ag_selection *selection, ag_builder *builder,
                             ag_error *err) {
    const preview *document = opened;
    const char *file = document->table->file;
    if (selection->scenario)
        return ag_fail(err, file, "no scenario \"%s\": a table's preview has none", selection->scenario);
    if (selection->camera && strcmp(selection->camera, CAMERA_NAME) != 0)
        return ag_fail(err, file, "no camera \"%s\": the only one is \"%s\"", selection->camera, CAMERA_NAME);
    ag_description *out = builder->description;
    out->width = out->height = SIDE;
    out->up = (ag_vec3){0.0f, 1.0f, 0.0f};
    out->cameras = (ag_name_list){&CAMERA_NAME, 1};
    const ag_view view = preview_view();
    return ag_builder_set_view(builder, &view, err) && add_objects(document, builder, err) &&
           add_studio(document, builder, err);
}

const ag_format ag_format_ssdd = {.name = "SSDD",
                                  .extensions = {".ssdd"},
                                  .recognises = preview_recognises,
                                  .open = preview_open,
                                  .describe = preview_describe,
                                  .close = preview_close};
