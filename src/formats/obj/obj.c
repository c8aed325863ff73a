/* Wavefront OBJ, with its MTL libraries. */
#include "base/io/scan.h"
#include "formats/obj/libraries.h"
#include "formats/obj/material.h"
#include "formats/obj/reader.h"
#include "formats/polygons/model.h"
#include "formats/polygons/plain.h"

#include <stdlib.h>

typedef struct obj_document {
    char *path;
    ag_notes notes;
    bool is_read;
    ag_obj_contents contents; /* Its soup has become the model. */
    ag_obj_libraries libraries;
    ag_model model;
} obj_document;

static bool is_number(ag_token word) {
    return word.text[0] == '-' || word.text[0] == '.' || (word.text[0] >= '0' && word.text[0] <= '9');
}

/* NFF has `v` too, but no number follows it there. */
static ag_match obj_recognises(const ag_file_start *start) {
    ag_scanner in = ag_scanner_of(start->text, strlen(start->text), NULL, '#');
    for (ag_token word; ag_scan_word(&in, &word); ag_scan_next_line(&in)) {
        if (ag_token_is(word, "mtllib") || ag_token_is(word, "usemtl"))
            return AG_MATCH_CERTAIN;
        if (ag_token_is(word, "v") || ag_token_is(word, "vn") || ag_token_is(word, "vt"))
            return ag_scan_word_in_line(&in, &word) && is_number(word) ? AG_MATCH_CERTAIN : AG_MATCH_UNKNOWN;
        if (!ag_token_is(word, "o") && !ag_token_is(word, "g") && !ag_token_is(word, "s"))
            break;
    }
    return AG_MATCH_UNKNOWN;
}

static void forget(obj_document *document) {
    ag_model_free(&document->model);
    ag_obj_libraries_free(&document->libraries);
    ag_obj_contents_free(&document->contents);
}

static void obj_close(void *opened) {
    obj_document *document = opened;
    forget(document);
    free(document->path);
    free(document);
}

/* Reading waits for the first selection, which tells how many threads it may use. */
static void *obj_open(const char *path, const ag_notes *notes, ag_error *err) {
    obj_document *document = calloc(1, sizeof *document);
    if (document && (document->path = strdup(path))) {
        document->notes = notes ? *notes : (ag_notes){0};
        return document;
    }
    free(document);
    ag_fail_out_of_memory(err, path);
    return NULL;
}

static bool read_once(obj_document *self, uint32_t threads, ag_error *err) {
    self->is_read =
        self->is_read ||
        (ag_obj_read(self->path, threads, &self->notes, &self->contents, err) &&
         ag_obj_read_libraries(self->path, &self->contents, threads, &self->notes, &self->libraries, err) &&
         ag_model_from_soup(&self->contents.soup, self->path, &self->notes, &self->model, err));
    if (!self->is_read)
        forget(self);
    return self->is_read;
}

/* One that no library defines is as if it had no statement, as in Blender. */
static bool add_material(const obj_document *self, const char *name, ag_builder *builder,
                         bool *needs_tangents, ag_error *err) {
    const ag_mtl_library *library = &self->libraries.mtl;
    const size_t index = ag_name_map_get(&library->index, name);
    const bool has_colors = self->model.vertices.colors.count > 0;
    if (index == AG_NOT_FOUND && (!*name || has_colors))
        return ag_builder_add_plain_material(builder, *name ? name : "default", NULL, has_colors, err);
    const ag_mtl_material *source =
        index == AG_NOT_FOUND ? &(ag_mtl_material){.file = self->path} : &library->materials.items[index];
    *needs_tangents |= source->maps[AG_MTL_MAP_BUMP].picture || source->maps[AG_MTL_MAP_NORMAL].picture ||
                       source->values[AG_MTL_ANISO].r > 0.0f;
    return ag_obj_add_material(builder, name, source, has_colors, err);
}

static bool obj_describe(void *opened, const ag_selection *selection, ag_builder *builder, ag_error *err) {
    obj_document *self = opened;
    if (!ag_check_model_selection(selection, self->path, err) || !read_once(self, selection->threads, err))
        return false;
    builder->description->up = (ag_vec3){0.0f, 1.0f, 0.0f};
    builder->description->other_files = &self->libraries.files;
    bool needs_tangents = false;
    for (size_t i = 0; i < self->contents.materials.count; i++)
        if (!add_material(self, self->contents.materials.names[i], builder, &needs_tangents, err))
            return false;
    needs_tangents &= self->model.vertices.uvs.count > 0;
    return ag_builder_add_model(builder, &self->model,
                                needs_tangents ? AG_TANGENTS_MIKK : AG_TANGENTS_OF_FACES, err);
}

const ag_format ag_format_obj = {.name = "OBJ",
                                 .extensions = {".obj"},
                                 .recognises = obj_recognises,
                                 .open = obj_open,
                                 .describe = obj_describe,
                                 .close = obj_close};
