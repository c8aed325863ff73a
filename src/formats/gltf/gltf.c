/* glTF 2.0, as text or as GLB. Opening reads and checks what is small; describing builds one frame's meshes
 * and materials, and lends the file's arrays where they need no change. */
#include "formats/format.h"
#include "formats/gltf/asset.h"
#include "formats/gltf/camera.h"
#include "formats/gltf/container.h"
#include "formats/gltf/dim_lights.h"
#include "formats/gltf/instances.h"
#include "formats/gltf/light.h"
#include "formats/gltf/mesh.h"
#include "formats/json_start.h"

#include <stdlib.h>
#include <string.h>

enum { DEFAULT_FRAMES_PER_SECOND = 24 };

/* Keys come in any order, so the start may hold any of them. Those that Mufflon has too do not count. */
static ag_match gltf_recognises(const ag_file_start *start) {
    static const char *const lists[] = {"accessors", "animations", "buffers", "bufferViews", "extensionsUsed",
                                        "images",    "meshes",     "nodes",   "scenes"};
    if (ag_gltf_is_binary(start->bytes, start->size))
        return AG_MATCH_CERTAIN;
    for (size_t i = 0; i < AG_COUNT_OF(lists); i++)
        if (ag_json_peek_member(start->text, lists[i]) == '[')
            return AG_MATCH_PLAUSIBLE;
    return ag_json_peek_member(start->text, "asset") == '{' ? AG_MATCH_PLAUSIBLE : AG_MATCH_UNKNOWN;
}

static void gltf_close(void *opened) {
    ag_gltf_document *document = opened;
    if (!document)
        return;
    for (size_t i = 0; i < document->file_count; i++)
        ag_bytes_free(&document->files[i]);
    free(document->files);
    ag_bytes_free(&document->glb);
    ag_name_map_free(&document->source_paths);
    ag_picture_cache_free(&document->pictures);
    ag_json_free(document->json);
    ag_arena_free(&document->arena);
    free(document);
}

static bool allocate_lists(ag_gltf_document *document, ag_error *err) {
#define ALLOCATE(list, kind)                                                                                 \
    (document->list = ag_gltf_allocate(document, ag_gltf_count(document, kind), sizeof *document->list, err))
    return ALLOCATE(buffers, AG_GLTF_BUFFER) && ALLOCATE(views, AG_GLTF_BUFFER_VIEW) &&
           ALLOCATE(images, AG_GLTF_IMAGE) && ALLOCATE(accessors, AG_GLTF_ACCESSOR) &&
           ALLOCATE(meshes, AG_GLTF_MESH) && ALLOCATE(skins, AG_GLTF_SKIN) && ALLOCATE(nodes, AG_GLTF_NODE) &&
           ALLOCATE(animations, AG_GLTF_ANIMATION) && ALLOCATE(cameras, AG_GLTF_CAMERA) &&
           ALLOCATE(lights, AG_GLTF_LIGHT);
#undef ALLOCATE
}

static bool read_each(ag_gltf_document *document, ag_gltf_kind kind,
                      bool (*read)(ag_gltf_document *, uint32_t, ag_error *), ag_error *err) {
    for (uint32_t i = 0; i < ag_gltf_count(document, kind); i++)
        if (!read(document, i, err))
            return false;
    return true;
}

static bool read_document(ag_gltf_document *document, const char *path, ag_error *err) {
    document->path = ag_arena_string(&document->arena, path, strlen(path));
    if (!document->path)
        return ag_fail_out_of_memory(err, path);
    return ag_gltf_read_container(document, err) && ag_gltf_check_asset(document, err) &&
           ag_gltf_index_lists(document, err) && allocate_lists(document, err) &&
           ag_gltf_list_scenarios(document, err) &&
           read_each(document, AG_GLTF_CAMERA, ag_gltf_read_camera, err) &&
           read_each(document, AG_GLTF_LIGHT, ag_gltf_read_light, err) &&
           read_each(document, AG_GLTF_MESH, ag_gltf_read_mesh, err) &&
           read_each(document, AG_GLTF_SKIN, ag_gltf_read_skin, err) && ag_gltf_read_nodes(document, err) &&
           read_each(document, AG_GLTF_ANIMATION, ag_gltf_read_animation, err);
}

static void *gltf_open(const char *path, const ag_notes *notes, ag_error *err) {
    ag_gltf_document *document = malloc(sizeof *document);
    if (document)
        *document = (ag_gltf_document){.notes = notes ? *notes : (ag_notes){0}};
    if (document ? read_document(document, path, err) : ag_fail_out_of_memory(err, path))
        return document;
    gltf_close(document);
    return NULL;
}

static void describe_file(const ag_gltf_frame *frame, double rate, ag_description *out) {
    const ag_gltf_document *document = frame->document;
    const double rounding = 1.0 + 1e-6; /* Times are floats. */
    out->other_files = &document->source_paths;
    out->up = (ag_vec3){0, 1, 0};
    out->version = document->version;
    out->cameras =
        (ag_name_list){document->lists[AG_GLTF_CAMERA].names, ag_gltf_count(document, AG_GLTF_CAMERA)};
    out->scenarios = document->scenarios;
    out->scenario = frame->scenario.name;
    out->duration = frame->duration;
    out->frame_count = (uint32_t)fmin(floor(frame->duration * rounding * rate) + 1.0, UINT32_MAX);
}

static bool gltf_describe(void *opened, const ag_selection *selection, ag_builder *builder, ag_error *err) {
    const double rate =
        selection->frames_per_second > 0.0 ? selection->frames_per_second : DEFAULT_FRAMES_PER_SECOND;
    ag_gltf_frame frame = {.document = opened,
                           .culls_backs = selection->one_sided,
                           .time = selection->has_time ? selection->time : selection->frame / rate};
    ag_description *out = builder->description;
    const bool is_posed =
        ag_gltf_choose_scenario(frame.document, selection->scenario, &out->arena, &frame.scenario, err) &&
        ag_gltf_pose_frame(&frame, err);
    describe_file(&frame, rate, out);
    const bool described = is_posed && ag_gltf_place_camera(&frame, selection->camera, builder, err) &&
                           ag_gltf_place_meshes(&frame, selection->threads, builder, err) &&
                           ag_gltf_place_lights(&frame, builder, err) &&
                           ag_gltf_check_brightness(builder, err);
    ag_arena_free(&frame.arena);
    return described;
}

const ag_format ag_format_gltf = {.name = "glTF",
                                  .extensions = {".gltf", ".glb"},
                                  .recognises = gltf_recognises,
                                  .open = gltf_open,
                                  .describe = gltf_describe,
                                  .close = gltf_close};
