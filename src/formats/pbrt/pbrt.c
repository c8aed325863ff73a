/* The scene files of pbrt, the renderer of Pharr, Jakob and Humphreys's book. */
#include "formats/format.h"
#include "formats/pbrt/describe.h"
#include "formats/pbrt/files.h"
#include "formats/pbrt/lights/images.h"
#include "formats/pbrt/shapes/shapes.h"
#include "formats/pbrt/syntax/parser.h"
#include "formats/pbrt/textures/textures.h"

#include <stdlib.h>

typedef struct pbrt_scene {
    char *path;
    ag_pbrt_document document;
    ag_pbrt_stores stores;
} pbrt_scene;

static ag_match pbrt_recognises(const ag_file_start *start) {
    ag_scanner in = ag_scanner_of(start->text, strlen(start->text), NULL, '#');
    ag_token word;
    if (!ag_scan_word(&in, &word))
        return AG_MATCH_UNKNOWN;
    const size_t length = strcspn(word.text, "\"[");
    word.length = length < word.length ? length : word.length;
    return ag_pbrt_directive_named(word) == AG_PBRT_DIRECTIVE_COUNT ? AG_MATCH_UNKNOWN : AG_MATCH_CERTAIN;
}

static void forget(pbrt_scene *self) {
    ag_pbrt_document *document = &self->document;
    ag_pbrt_shape_cache_free(document->shapes);
    ag_pbrt_texture_cache_free(document->textures);
    ag_pbrt_light_images_free(document->light_images);
    ag_pbrt_free_files(document, &self->stores);
    ag_name_map_free(&document->other_files);
    ag_name_map_free(&document->references);
    ag_arena_free(&document->arena);
    *self = (pbrt_scene){.path = self->path, .document = {.path = self->path, .notes = document->notes}};
}

static void pbrt_close(void *opened) {
    pbrt_scene *self = opened;
    forget(self);
    free(self->path);
    free(self);
}

/* Reading waits for the first selection, which tells how many threads it may use. */
static void *pbrt_open(const char *path, const ag_notes *notes, ag_error *err) {
    pbrt_scene *self = calloc(1, sizeof *self);
    if (self && (self->path = strdup(path))) {
        self->document = (ag_pbrt_document){.path = self->path, .notes = notes ? *notes : (ag_notes){0}};
        return self;
    }
    free(self);
    ag_fail_out_of_memory(err, path);
    return NULL;
}

static bool pbrt_describe(void *opened, const ag_selection *selection, ag_builder *builder, ag_error *err) {
    pbrt_scene *self = opened;
    const uint32_t threads = selection->threads > 0 ? selection->threads : 1;
    ag_error unread;
    err = err ? err : &unread;
    if (selection->scenario)
        return ag_fail(err, self->path, "there is no scenario \"%s\"; the format has none",
                       selection->scenario);
    if (selection->camera && strcmp(selection->camera, "camera") != 0)
        return ag_fail(err, self->path, "there is no camera \"%s\"; the only one is \"camera\"",
                       selection->camera);
    if (self->document.files.count == 0 &&
        !ag_pbrt_read_files(&self->document, &self->stores, threads, err)) {
        forget(self);
        return false;
    }
    return ag_pbrt_describe(&self->document, threads, builder, err);
}

const ag_format ag_format_pbrt = {.name = "pbrt",
                                  .extensions = {".pbrt"},
                                  .may_be_compressed = true,
                                  .recognises = pbrt_recognises,
                                  .open = pbrt_open,
                                  .describe = pbrt_describe,
                                  .close = pbrt_close};
