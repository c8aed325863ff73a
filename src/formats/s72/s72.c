/* Scene'72, versions 1 and 2. */
#include "base/limits.h"
#include "formats/json_start.h"
#include "formats/s72/driver.h"
#include "formats/s72/flatten.h"
#include "formats/s72/graph.h"
#include "formats/s72/objects.h"
#include "formats/s72/shortcuts.h"
#include "formats/s72/stream.h"
#include "formats/s72/texture.h"
#include "formats/ssdd/ssdd.h"

#include <stdlib.h>
#include <string.h>

enum { DEFAULT_HEIGHT = 720, DEFAULT_FRAMES_PER_SECOND = 24 };

static ag_match s72_recognises(const ag_file_start *start) {
    const char *bracket = ag_json_skip_blanks(start->text);
    const bool has_version = *bracket == '[' && strncmp(ag_json_skip_blanks(bracket + 1), "\"s72-", 5) == 0;
    return has_version ? AG_MATCH_CERTAIN : AG_MATCH_UNKNOWN;
}

static void s72_close(void *opened) {
    ag_s72_document *document = opened;
    if (!document)
        return;
    for (uint32_t i = 0; i < document->material_count; i++)
        ag_ssdd_free(document->tables[i]);
    for (int type = 0; type < AG_S72_UNKNOWN; type++)
        ag_name_map_free(&document->names[type]);
    ag_name_map_free(&document->source_paths);
    ag_texture_cache_free(&document->textures);
    free(document->texture_uses.items);
    ag_json_free(document->json);
    ag_arena_free(&document->arena);
    free(document);
}

/* One more than the file has, for the scene's own node and the default material. */
static void *allocate_list(ag_s72_document *document, ag_s72_type type, size_t size) {
    return ag_arena_alloc(&document->arena, (size_t)document->counts[type] + 1, size);
}

static bool allocate_lists(ag_s72_document *document, ag_error *err) {
    document->nodes = allocate_list(document, AG_S72_NODE, sizeof *document->nodes);
    document->children_first = allocate_list(document, AG_S72_NODE, sizeof *document->children_first);
    document->meshes = allocate_list(document, AG_S72_MESH, sizeof *document->meshes);
    document->materials = allocate_list(document, AG_S72_MATERIAL, sizeof *document->materials);
    document->tables = allocate_list(document, AG_S72_MATERIAL, sizeof *document->tables);
    document->cameras = allocate_list(document, AG_S72_CAMERA, sizeof *document->cameras);
    document->environments = allocate_list(document, AG_S72_ENVIRONMENT, sizeof *document->environments);
    document->lights = allocate_list(document, AG_S72_LIGHT, sizeof *document->lights);
    return (document->nodes && document->children_first && document->meshes && document->materials &&
            document->tables && document->cameras && document->environments && document->lights) ||
           ag_fail_out_of_memory(err, document->path);
}

static bool read_document(ag_s72_document *document, const char *path, ag_error *err) {
    document->path = ag_arena_string(&document->arena, path, strlen(path));
    if (!document->path)
        return ag_fail_out_of_memory(err, path);
    document->json = ag_json_read(path, &document->notes, err);
    const bool read = document->json && ag_s72_index_objects(document, err) &&
                      allocate_lists(document, err) && ag_s72_read_graph(document, err) &&
                      ag_s72_read_drivers(document, err);
    ag_s72_close_streams(document);
    return read;
}

static void *s72_open(const char *path, const ag_notes *notes, ag_error *err) {
    ag_s72_document *document = malloc(sizeof *document);
    if (document)
        *document =
            (ag_s72_document){.notes = notes ? *notes : (ag_notes){0}, .default_material = AG_S72_NONE};
    if (document ? read_document(document, path, err) : ag_fail_out_of_memory(err, path))
        return document;
    s72_close(document);
    return NULL;
}

/* Looks up the object that an element of the document's lists was read from, and blames it. */
static bool blame_element(const ag_s72_document *document, ag_s72_type type, uint32_t index, ag_error *err) {
    for (uint32_t i = 0; i < document->object_count; i++)
        if (document->objects[i].type == type && document->objects[i].index == index)
            return ag_s72_blame_refused(&document->objects[i], err);
    return false;
}

/* They keep their indices, since the builder has none yet. */
static bool add_materials_and_meshes(const ag_s72_document *document, ag_builder *builder, ag_error *err) {
    for (uint32_t i = 0; i < document->material_count; i++)
        if (!ag_builder_add_material(builder, &document->materials[i], NULL, err))
            return blame_element(document, AG_S72_MATERIAL, i, err);
    for (uint32_t i = 0; i < document->mesh_count; i++)
        if (!ag_builder_add_mesh(builder, &document->meshes[i], NULL, err))
            return blame_element(document, AG_S72_MESH, i, err);
    return true;
}

static bool list_cameras(const ag_s72_document *document, ag_description *out, ag_error *err) {
    const char **names = ag_arena_alloc(&out->arena, document->camera_count, sizeof *names);
    if (!names)
        return ag_fail_out_of_memory(err, document->path);
    for (uint32_t i = 0; i < document->camera_count; i++)
        names[i] = document->cameras[i].name;
    out->cameras = (ag_name_list){names, document->camera_count};
    return true;
}

static bool choose_resolution(const char *camera, ag_description *out, ag_error *err) {
    if (camera && !out->has_view &&
        ag_name_index(camera, out->cameras.names, out->cameras.count) != AG_NOT_FOUND)
        return ag_fail(err, out->file, "the transform of camera \"%s\" is singular or overflows", camera);
    if (camera && !out->has_view)
        return ag_fail(err, out->file, "no camera \"%s\"; %s", camera,
                       ag_name_hint(camera, out->cameras.names, out->cameras.count).text);
    const float aspect = out->has_view ? out->view.half_width / out->view.half_height : 16.0f / 9.0f;
    out->height = DEFAULT_HEIGHT;
    out->width = (uint32_t)ag_clamp(roundf(DEFAULT_HEIGHT * aspect), 1.0f, (float)AG_MAX_IMAGE_SIDE);
    return true;
}

static bool s72_describe(void *opened, const ag_selection *selection, ag_builder *builder, ag_error *err) {
    ag_s72_document *document = opened;
    if (selection->scenario)
        return ag_fail(err, document->path, "no scenario \"%s\": Scene'72 has no scenarios",
                       selection->scenario);
    const double rate =
        selection->frames_per_second > 0.0 ? selection->frames_per_second : DEFAULT_FRAMES_PER_SECOND;
    const double time = selection->has_time ? selection->time : selection->frame / rate;
    const double rounding = 0.0005; /* The exporter writes times to the millisecond. */
    const double last_frame = document->duration > 0.0 ? floor((document->duration + rounding) * rate) : 0.0;
    ag_description *out = builder->description;
    out->other_files = &document->source_paths;
    out->has_first_defaults = true;
    out->up = (ag_vec3){0, 0, 1};
    out->version = document->is_v1 ? "s72-v1" : "s72-v2";
    out->frame_count = (uint32_t)fmin(last_frame + 1.0, UINT32_MAX);
    out->duration = document->duration;
    out->has_skipped_shapes = document->has_skipped_meshes;
    if (ag_s72_needs_shortcuts(document))
        out->corrected_parts =
            AG_PART_GEOMETRY | AG_PART_LIGHTS | (document->camera_count ? 0 : AG_PART_CAMERA);
    return ag_s72_load_textures(document, selection->threads, err) && list_cameras(document, out, err) &&
           add_materials_and_meshes(document, builder, err) &&
           ag_s72_flatten(document, selection, time, builder, err) &&
           choose_resolution(selection->camera, out, err);
}

const ag_format ag_format_s72 = {.name = "Scene'72",
                                 .extensions = {".s72"},
                                 .recognises = s72_recognises,
                                 .open = s72_open,
                                 .describe = s72_describe,
                                 .close = s72_close};
