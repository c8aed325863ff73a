/* The Neutral File Format of Eric Haines's Standard Procedural Databases. */
#include "base/io/file.h"
#include "base/text.h"
#include "formats/format.h"
#include "formats/nff/document.h"

#include <stdlib.h>
#include <string.h>

enum { DEFAULT_SIDE = 512 };

static ag_match nff_recognises(const ag_file_start *start) {
    return ag_nff_looks_like(start->text) ? AG_MATCH_PLAUSIBLE : AG_MATCH_UNKNOWN;
}

static void nff_close(void *opened) {
    ag_nff_document *document = opened;
    if (!document)
        return;
    free(document->path);
    free(document->fills.items);
    free(document->lights.items);
    free(document->lamps.items);
    free(document->lamp_parts.items);
    free(document->planes.items);
    free(document->ellipsoids.items);
    free(document->spheres.items);
    free(document->cones.items);
    free(document->positions.items);
    free(document->normals.items);
    free(document->corners.items);
    free(document->triangle_materials.items);
    free(document);
}

static bool read_document(ag_nff_document *document, ag_error *err) {
    ag_text text;
    if (!ag_text_read(document->path, &text, err))
        return false;
    const bool parsed = ag_nff_parse(document, text.data, text.size, err);
    ag_text_free(&text);
    return parsed;
}

static void *nff_open(const char *path, const ag_notes *notes, ag_error *err) {
    ag_nff_document *document = malloc(sizeof *document);
    if (document)
        *document = (ag_nff_document){.path = strdup(path),
                                      .notes = notes ? *notes : (ag_notes){0},
                                      .width = DEFAULT_SIDE,
                                      .height = DEFAULT_SIDE};
    if (document && document->path ? read_document(document, err) : ag_fail_out_of_memory(err, path))
        return document;
    nff_close(document);
    return NULL;
}

static bool nff_describe(void *opened, const ag_selection *selection, ag_builder *builder, ag_error *err) {
    const ag_nff_document *document = opened;
    if (selection->scenario)
        return ag_fail(err, document->path, "no scenario \"%s\": NFF has no scenarios", selection->scenario);
    if (selection->camera &&
        !(document->view_line > 0 && strcmp(selection->camera, document->view.name) == 0))
        return ag_fail(err, document->path, "no camera \"%s\": %s", selection->camera,
                       document->view_line > 0 ? "the only one is \"view\"" : "there are none");
    return ag_nff_describe(document, selection->one_sided, builder, err);
}

const ag_format ag_format_nff = {.name = "NFF",
                                 .extensions = {".nff"},
                                 .recognises = nff_recognises,
                                 .open = nff_open,
                                 .describe = nff_describe,
                                 .close = nff_close};
