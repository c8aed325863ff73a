/* The Stanford polygon format, as a scene of its own. */
#include "base/io/scan.h"
#include "base/number.h"
#include "formats/ply/reader.h"
#include "formats/polygons/find_file.h"
#include "formats/polygons/model.h"
#include "formats/polygons/plain.h"
#include "image/texture/view.h"

#include <stdlib.h>

typedef struct ply_document {
    char *path;
    ag_notes notes;
    ag_ply ply; /* Its soup has become the model. */
    ag_model model;
    ag_picture_cache pictures;
    ag_name_map files;
} ply_document;

static ag_match ply_recognises(const ag_file_start *start) {
    ag_scanner in = ag_scanner_of(start->text, strlen(start->text), NULL, 0);
    ag_token word;
    return ag_scan_word(&in, &word) && ag_token_is_ignoring_case(word, "ply") ? AG_MATCH_CERTAIN
                                                                              : AG_MATCH_UNKNOWN;
}

static void ply_close(void *opened) {
    ply_document *self = opened;
    ag_ply_free(&self->ply);
    ag_model_free(&self->model);
    ag_picture_cache_free(&self->pictures);
    ag_name_map_free(&self->files);
    free(self->path);
    free(self);
}

static void *ply_open(const char *path, const ag_notes *notes, ag_error *err) {
    ply_document *self = calloc(1, sizeof *self);
    if (!self) {
        ag_fail_out_of_memory(err, path);
        return NULL;
    }
    self->notes = notes ? *notes : (ag_notes){0};
    self->path = strdup(path);
    if ((self->path || ag_fail_out_of_memory(err, path)) && ag_ply_read(path, notes, &self->ply, err) &&
        ag_model_from_soup(&self->ply.soup, path, notes, &self->model, err))
        return self;
    ply_close(self);
    return NULL;
}

/* NULL when memory runs out. */
static const ag_picture_request *load_pictures(ply_document *self, uint32_t threads, ag_arena *arena) {
    const size_t count = self->ply.textures.count;
    ag_picture_request *requests = ag_arena_alloc(arena, count, sizeof *requests);
    for (size_t i = 0; requests && i < count; i++) {
        bool exists = false;
        requests[i].name = ag_find_model_file(self->path, self->ply.textures.items[i], arena, &exists);
        if (!requests[i].name || (exists && !ag_name_map_put(&self->files, requests[i].name, 0)))
            return NULL;
    }
    return requests && ag_picture_cache_load(&self->pictures, requests, count, threads, &self->notes)
               ? requests
               : NULL;
}

static bool add_textured_material(const ply_document *self, size_t number, const ag_picture_request *request,
                                  ag_builder *builder, ag_error *err) {
    ag_arena *arena = &builder->description->arena;
    ag_texture_view view = ag_plain_view();
    view.is_srgb = true;
    const bool is_usable = request->picture && self->model.vertices.uvs.count > 0;
    if (!is_usable)
        ag_note(&self->notes, "%s: warning: skipping the texture %s: %s", self->path, request->name,
                request->picture ? "the model has no texture coordinates" : request->error->message);
    char text[32];
    const int length = ag_snprintf(text, sizeof text, "texture%zu", number);
    const char *name = ag_arena_string(arena, text, (size_t)length);
    const ag_texture *texture = is_usable ? ag_view_picture(request->picture, &view, arena) : NULL;
    if (!name || (is_usable && !texture))
        return ag_fail_out_of_memory(err, self->path);
    return ag_builder_add_plain_material(builder, name, texture, self->model.vertices.colors.count > 0, err);
}

static bool ply_describe(void *opened, const ag_selection *selection, ag_builder *builder, ag_error *err) {
    ply_document *self = opened;
    ag_description *description = builder->description;
    if (!ag_check_model_selection(selection, self->path, err))
        return false;
    description->up = self->ply.is_blenders ? (ag_vec3){0.0f, 0.0f, 1.0f} : (ag_vec3){0.0f, 1.0f, 0.0f};
    description->other_files = &self->files;
    const ag_picture_request *requests = load_pictures(self, selection->threads, &description->arena);
    if (!requests)
        return ag_fail_out_of_memory(err, self->path);
    for (size_t i = 0; i < self->ply.textures.count; i++)
        if (!add_textured_material(self, i, &requests[i], builder, err))
            return false;
    return ag_builder_add_plain_material(builder, "default", NULL, self->model.vertices.colors.count > 0,
                                         err) &&
           ag_builder_add_model(builder, &self->model, AG_TANGENTS_OF_FACES, err);
}

const ag_format ag_format_ply = {.name = "PLY",
                                 .extensions = {".ply"},
                                 .recognises = ply_recognises,
                                 .open = ply_open,
                                 .describe = ply_describe,
                                 .close = ply_close};
