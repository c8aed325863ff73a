#include "formats/pbrt/shapes/ply_files.h"

#include "base/io/gzip.h"
#include "base/limits.h"
#include "base/threads.h"

#include <stdlib.h>

/* Notes wait until the threads are done, so that they come in the scene's order. */
static void keep_note(void *user, const char *line) {
    ag_pbrt_ply_file *file = user;
    if (AG_LIST_RESERVE(file->notes, 1) && (file->notes.items[file->notes.count] = strdup(line)))
        file->notes.count++;
}

/* The triangles close up where they are. */
static bool sort_faces(ag_pbrt_ply_file *file) {
    const ag_soup *soup = &file->ply.soup;
    uint32_t *corners = soup->corners[AG_CORNER_POINT].items;
    for (size_t face = 0, first = 0; face < soup->face_sizes.count; first += soup->face_sizes.items[face++]) {
        const ag_index_list given = {.items = &corners[first], .count = soup->face_sizes.items[face]};
        if (given.count == 3)
            memmove(&corners[(size_t)3 * file->mesh.triangle_count++], given.items, 3 * sizeof *corners);
        else if (given.count > 4)
            file->has_polygons = true;
        else if (!AG_LIST_EXTEND(file->quads, given))
            return false;
    }
    file->mesh.triangles = corners;
    file->mesh.quads = file->quads.items;
    file->mesh.quad_count = (uint32_t)(file->quads.count / 4);
    return true;
}

static bool is_far(const ag_soup *soup) {
    ag_box box = ag_box_empty();
    for (size_t i = 0; i < soup->points.count; i++)
        box = ag_box_include(box, soup->points.items[i]);
    return ag_length(ag_box_centre(box)) > 16.0f * ag_box_diagonal(box);
}

/* pbrt reads no colours, and no texture coordinates that belong to faces. */
static bool make_mesh(ag_pbrt_ply_file *file) {
    ag_soup *soup = &file->ply.soup;
    const uint32_t vertex_count = (uint32_t)soup->points.count;
    file->has_remainders = soup->residuals.count > 0 && is_far(soup);
    if (!sort_faces(file) || (file->has_remainders && !AG_LIST_EXTEND(soup->points, soup->residuals)))
        return false;
    file->mesh.vertex_count = vertex_count;
    file->mesh.positions = soup->points.items;
    file->mesh.normals = soup->normals.items;
    file->mesh.uvs = soup->corners[AG_CORNER_UV].count == 0 ? soup->uvs.items : NULL;
    ag_soup unused = {.residuals = soup->residuals, .colors = soup->colors, .face_sizes = soup->face_sizes};
    ag_soup_free(&unused);
    soup->residuals = unused.residuals;
    soup->colors = unused.colors;
    soup->face_sizes = unused.face_sizes;
    return true;
}

static void read_file(const char *path, ag_pbrt_ply_file *file) {
    const ag_notes notes = {keep_note, file};
    ag_error err;
    ag_bytes bytes = {0};
    const bool is_parsed = ag_file_unpack(path, AG_MAX_BINARY_FILE_BYTES, &bytes, &err) &&
                           ag_ply_parse(bytes.data, bytes.size, path, &notes, &file->ply, &err);
    ag_bytes_free(&bytes);
    if (is_parsed && (file->ply.soup.face_sizes.count > 0 || ag_fail(&err, path, "the file has no faces")) &&
        (make_mesh(file) || ag_fail_out_of_memory(&err, path)))
        return;
    file->error = malloc(sizeof err);
    if (file->error)
        *file->error = err;
}

static void read_listed(void *context, size_t index, uint32_t thread) {
    const ag_pbrt_ply_files *self = context;
    (void)thread;
    read_file(self->paths.names[index], &self->files.items[index]);
}

static void give_notes(const ag_pbrt_ply_file *file, const ag_notes *notes) {
    for (size_t i = 0; i < file->notes.count; i++)
        ag_note(notes, "%s", file->notes.items[i]);
}

bool ag_pbrt_read_ply_files(ag_pbrt_document *document, uint32_t threads, ag_pbrt_ply_files *out) {
    static const ag_pbrt_ply_file UNREAD = {0};
    if (!ag_pbrt_list_files(document, AG_PBRT_SHAPE, "filename", &out->paths) ||
        !AG_LIST_PAD(out->files, out->paths.count, &UNREAD))
        return false;
    ag_parallel_for(threads, out->files.count, read_listed, out);
    for (size_t i = 0; i < out->files.count; i++) {
        out->paths.values[i] = i;
        give_notes(&out->files.items[i], &document->notes);
    }
    return true;
}

size_t ag_pbrt_find_ply_file(ag_pbrt_ply_files *self, const char *path, const ag_notes *notes) {
    size_t index = ag_name_map_get(&self->paths, path);
    if (index != AG_NOT_FOUND)
        return index;
    index = self->files.count;
    if (!AG_LIST_APPEND(self->files, (ag_pbrt_ply_file){0}) || !ag_name_map_put(&self->paths, path, index))
        return AG_NOT_FOUND;
    read_file(path, &self->files.items[index]);
    give_notes(&self->files.items[index], notes);
    return index;
}

void ag_pbrt_ply_files_free(ag_pbrt_ply_files *self) {
    for (size_t i = 0; i < self->files.count; i++) {
        ag_pbrt_ply_file *file = &self->files.items[i];
        for (size_t k = 0; k < file->notes.count; k++)
            free(file->notes.items[k]);
        free((void *)file->notes.items);
        free(file->error);
        free(file->quads.items);
        ag_ply_free(&file->ply);
    }
    free(self->files.items);
    ag_name_map_free(&self->paths);
}
