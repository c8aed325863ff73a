/* The Neutral File Format of Eric Haines's Standard Procedural Databases. */
#include "base/io/file.h"
#include "base/text.h"
#include "formats/format.h"
#include "formats/nff/document.h"

#include <stdlib.h>
#include <string.h>

enum { DEFAULT_SIDE = 512 };

/* Polygons are cut up as they are read, in single precision, so each origin needs a reading of its own. */
typedef struct nff_file {
    char *path;
    ag_text text;
    ag_nff_document document;
    ag_name_map warnings; /* Of that reading. */
    bool is_read, has_lost_warnings;
} nff_file;

static ag_match nff_recognises(const ag_file_start *start) {
    return ag_nff_looks_like(start->text) ? AG_MATCH_PLAUSIBLE : AG_MATCH_UNKNOWN;
}

static void free_document(const ag_nff_document *document) {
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
    free(document->collapsed.items);
}

static void nff_close(void *opened) {
    nff_file *file = opened;
    if (!file)
        return;
    free_document(&file->document);
    ag_name_map_free(&file->warnings);
    ag_text_free(&file->text);
    free(file->path);
    free(file);
}

static void keep_warning(void *user, const char *line) {
    nff_file *file = user;
    file->has_lost_warnings |= !ag_name_map_put(&file->warnings, line, 0);
}

static void pass_on_warnings(const nff_file *file, const ag_notes *notes) {
    for (size_t i = 0; i < file->warnings.count; i++)
        ag_note(notes, "%s", file->warnings.names[i]);
}

static bool read_from(nff_file *file, ag_dvec3 origin, bool is_recentred, ag_error *err) {
    free_document(&file->document);
    ag_name_map_free(&file->warnings);
    file->has_lost_warnings = false;
    file->document = (ag_nff_document){.path = file->path,
                                       .notes = {keep_warning, file},
                                       .origin = origin,
                                       .is_recentred = is_recentred,
                                       .width = DEFAULT_SIDE,
                                       .height = DEFAULT_SIDE};
    file->is_read = ag_nff_parse(&file->document, file->text.data, file->text.size, err) &&
                    (!file->has_lost_warnings || ag_fail_out_of_memory(err, file->path));
    return file->is_read;
}

static void *nff_open(const char *path, const ag_notes *notes, ag_error *err) {
    nff_file *file = calloc(1, sizeof *file);
    if (file)
        file->path = strdup(path);
    if (!file || !file->path)
        ag_fail_out_of_memory(err, path);
    else if (ag_text_read(path, &file->text, err) && read_from(file, (ag_dvec3){0}, false, err))
        return file;
    else
        pass_on_warnings(file, notes);
    nff_close(file);
    return NULL;
}

static bool nff_describe(void *opened, const ag_selection *selection, ag_builder *builder, ag_error *err) {
    nff_file *file = opened;
    ag_nff_document *document = &file->document;
    const ag_description *out = builder->description;
    const bool is_current = file->is_read && !document->is_recentred && !out->is_recentred;
    if (!is_current && !read_from(file, out->origin, out->is_recentred, err))
        return false;
    document->notes = builder->notes;
    pass_on_warnings(file, &document->notes);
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
