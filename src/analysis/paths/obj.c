#include "analysis/paths/paths.h"
#include "base/number.h"

#include <inttypes.h>
#include <stdlib.h>

/* OBJ has no quoting: a blank ends a name, # starts a comment, and a backslash joins lines. */
static void put_name(const char *name, FILE *stream) {
    ag_fprintf(stream, "o paths_from_");
    for (const unsigned char *at = (const unsigned char *)name; *at; at++)
        (void)fputc(*at <= ' ' || *at == 0x7f || *at == '#' || *at == '\\' ? '_' : *at, stream);
    (void)fputc('\n', stream);
}

/* Vertices are numbered from 1 through the file, and `written` counts them. */
static void put_path(const ag_aspaths_path *path, uint64_t *written, FILE *stream) {
    for (uint32_t i = 0; i < path->vertex_count; i++) {
        const ag_vec3 at = ag_aspaths_vertex_of(path, i).position;
        ag_fprintf(stream, "v %.9g %.9g %.9g\n", at.x, at.y, at.z);
    }
    (void)fputc('l', stream);
    for (uint32_t i = 0; i < path->vertex_count; i++)
        ag_fprintf(stream, " %" PRIu64, ++*written);
    (void)fputc('\n', stream);
}

static int by_light(const void *first, const void *second) {
    const ag_aspaths_path *a = ((const ag_selected_path *)first)->path,
                          *b = ((const ag_selected_path *)second)->path;
    if (ag_path_light(a) != ag_path_light(b))
        return ag_path_light(a) < ag_path_light(b) ? -1 : 1;
    return (a > b) - (a < b);
}

static void put_paths(const ag_paths *paths, ag_selected_path *order, FILE *stream) {
    qsort(order, paths->selected_count, sizeof *order, by_light);
    ag_fprintf(stream, "# %u light paths, each from its light to the camera\n", paths->selected_count);
    uint64_t written = 0;
    for (uint32_t i = 0; i < paths->selected_count; i++) {
        const uint32_t light = ag_path_light(order[i].path);
        if (i == 0 || light != ag_path_light(order[i - 1].path))
            put_name(paths->file.names[light], stream);
        put_path(order[i].path, &written, stream);
    }
}

bool ag_paths_write_obj(const ag_paths *paths, const char *path, ag_error *err) {
    ag_arena arena = {0};
    ag_selected_path *order = ag_arena_copy(&arena, paths->selected, paths->selected_count, sizeof *order);
    ag_output file;
    const bool opened = order ? ag_output_open(&file, path, err) : ag_fail_out_of_memory(err, path);
    if (opened)
        put_paths(paths, order, file.stream);
    ag_arena_free(&arena);
    return opened && ag_output_commit(&file, err);
}
