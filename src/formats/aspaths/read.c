/* The paths are walked from first to last, and then every index entry must lead to the start of one. */
#include "base/io/reader.h"
#include "base/limits.h"
#include "base/text.h"
#include "formats/aspaths/aspaths.h"

#include <inttypes.h>
#include <stdlib.h>

ag_aspaths_vertex ag_aspaths_vertex_of(const ag_aspaths_path *path, uint32_t index) {
    const uint8_t *at = path->bytes + ag_aspaths_path_size(index);
    return (ag_aspaths_vertex){ag_load_u16le(at),
                               {ag_load_f32le(at + 2), ag_load_f32le(at + 6), ag_load_f32le(at + 10)},
                               {ag_load_f32le(at + 14), ag_load_f32le(at + 18), ag_load_f32le(at + 22)}};
}

ag_vec2 ag_aspaths_film_of(const ag_aspaths_path *path) {
    return (ag_vec2){ag_load_f32le(path->bytes), ag_load_f32le(path->bytes + 4)};
}

static uint64_t offset_of(const ag_aspaths *file, const uint8_t *bytes) {
    return (uint64_t)(bytes - file->bytes.data);
}

static bool read_header(ag_reader *in, ag_aspaths *file, ag_error *err) {
    if (strncmp((const char *)in->data, AG_ASPATHS_SIGNATURE, AG_ASPATHS_SIGNATURE_BYTES) != 0)
        return ag_reader_fail(in, err,
                              "this is no light paths file: it does not start with " AG_ASPATHS_SIGNATURE);
    in->offset = AG_ASPATHS_SIGNATURE_BYTES;
    uint16_t version, width, height;
    if (!ag_read_u16le(in, &version, "version", err))
        return false;
    if (version != AG_ASPATHS_VERSION)
        return ag_fail_at_offset(err, in->file, AG_ASPATHS_SIGNATURE_BYTES,
                                 "the version is %u, and only %d is known", version, AG_ASPATHS_VERSION);
    if (!ag_read_u32le(in, &file->path_count, "path count", err) ||
        !ag_read_u16le(in, &width, "width", err) || !ag_read_u16le(in, &height, "height", err))
        return false;
    file->width = width;
    file->height = height;
    return true;
}

static bool read_name(ag_reader *in, ag_arena *arena, const char **name, ag_error *err) {
    uint16_t length;
    const uint8_t *bytes;
    if (!ag_read_u16le(in, &length, "name length", err) || !ag_read_span(in, length, 1, &bytes, "name", err))
        return false;
    ag_text text = {0};
    *name = ag_text_decode(bytes, length, &text) ? ag_arena_string(arena, text.data, text.size) : NULL;
    ag_text_free(&text);
    return *name || ag_fail_out_of_memory(err, in->file);
}

static bool read_names(ag_reader *in, ag_aspaths *file, ag_error *err) {
    uint16_t count;
    if (!ag_read_u16le(in, &count, "name count", err))
        return false;
    file->names = ag_arena_alloc(&file->arena, count, sizeof *file->names);
    if (!file->names)
        return ag_fail_out_of_memory(err, in->file);
    for (; file->name_count < count; file->name_count++)
        if (!read_name(in, &file->arena, &file->names[file->name_count], err))
            return false;
    return true;
}

static bool check_vertices(const ag_aspaths *file, const ag_aspaths_path *path, ag_error *err) {
    for (uint32_t i = 0; i < path->vertex_count; i++) {
        const ag_aspaths_vertex vertex = ag_aspaths_vertex_of(path, i);
        const uint64_t offset = offset_of(file, path->bytes) + ag_aspaths_path_size(i);
        if (vertex.name >= file->name_count)
            return ag_fail_at_offset(err, file->file, offset,
                                     "a vertex has name number %u, but there are %u names", vertex.name,
                                     file->name_count);
        if (!ag_is_finite(vertex.position))
            return ag_fail_at_offset(err, file->file, offset, "a vertex's position is not finite");
    }
    return true;
}

static bool read_path(ag_reader *in, const ag_aspaths *file, ag_aspaths_path *path, ag_error *err) {
    if (!ag_read_span(in, 2, sizeof(float), &path->bytes, "path's film position", err) ||
        !ag_read_u16le(in, &path->vertex_count, "path's vertex count", err))
        return false;
    if (path->vertex_count < 2)
        return ag_fail_at_offset(err, in->file, offset_of(file, path->bytes),
                                 "a path needs 2 vertices or more, and this has %u", path->vertex_count);
    return ag_read_span(in, path->vertex_count, AG_ASPATHS_VERTEX_BYTES, NULL, "path's vertices", err) &&
           check_vertices(file, path, err);
}

static bool read_paths(ag_reader *in, ag_aspaths *file, ag_error *err) {
    if (file->path_count > ag_reader_left(in) / ag_aspaths_path_size(2))
        return ag_reader_fail(
            in, err, "the file ends too soon: the header's %u paths do not fit in the %zu bytes left",
            file->path_count, ag_reader_left(in));
    file->paths = ag_arena_alloc(&file->arena, file->path_count, sizeof *file->paths);
    if (!file->paths)
        return ag_fail_out_of_memory(err, in->file);
    for (uint32_t i = 0; i < file->path_count; i++)
        if (!read_path(in, file, &file->paths[i], err))
            return false;
    return ag_reader_left(in) == 0 ||
           ag_reader_fail(in, err, "%zu bytes follow the last of the header's %u paths", ag_reader_left(in),
                          file->path_count);
}

typedef struct entry {
    uint64_t place, offset; /* In the file: its own, and that of its first path. */
    uint16_t x, y, count;
} entry;

static entry entry_at(const ag_aspaths *file, size_t pixel) {
    const size_t place = AG_ASPATHS_HEADER_BYTES + pixel * AG_ASPATHS_ENTRY_BYTES;
    return (entry){place, ag_load_u64le(file->bytes.data + place), (uint16_t)(pixel % file->width),
                   (uint16_t)(pixel / file->width), ag_load_u16le(file->bytes.data + place + 8)};
}

/* Gives path_count if none starts there. */
static size_t path_at(const ag_aspaths *file, uint64_t offset) {
    size_t low = 0, high = file->path_count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (offset_of(file, file->paths[middle].bytes) < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low < file->path_count && offset_of(file, file->paths[low].bytes) == offset ? low
                                                                                       : file->path_count;
}

/* Files a run of paths under the entry's pixel, if they all exist and none is filed yet. */
static bool claim(ag_aspaths *file, const entry *by, size_t first, size_t count) {
    for (size_t i = first; i < first + count; i++)
        if (i >= file->path_count || file->paths[i].is_indexed)
            return false;
    for (ag_aspaths_path *path = file->paths + first; path < file->paths + first + count; path++)
        *path = (ag_aspaths_path){path->bytes, by->x, by->y, path->vertex_count, true};
    return true;
}

static bool follow_entry(ag_aspaths *file, const entry *pixel, ag_error *err) {
    const size_t first = path_at(file, pixel->offset);
    if (first == file->path_count)
        return ag_fail_at_offset(err, file->file, pixel->place,
                                 "the index gives pixel %u,%u the offset %" PRIu64 ", where no path starts",
                                 pixel->x, pixel->y, pixel->offset);
    return claim(file, pixel, first, pixel->count) ||
           ag_fail_at_offset(
               err, file->file, pixel->place, "the index gives pixel %u,%u %u paths, which run %s", pixel->x,
               pixel->y, pixel->count,
               first + pixel->count > file->path_count ? "past the last one" : "into another pixel's");
}

/* appleseed writes all of a pixel's paths even when their count wraps around. */
static void unwrap_counts(ag_aspaths *file, const ag_notes *notes) {
    enum { WRAP = AG_ASPATHS_MAX_COUNT + 1 };
    for (size_t i = 0; i < (size_t)file->width * file->height; i++) {
        const entry pixel = entry_at(file, i);
        const size_t first = path_at(file, pixel.offset);
        size_t count = pixel.count;
        while (claim(file, &pixel, first + count, WRAP))
            count += WRAP;
        if (count > pixel.count)
            ag_note(notes, "%s: warning: pixel %u,%u has %zu paths, but its count has wrapped around to %u",
                    file->file, pixel.x, pixel.y, count, pixel.count);
    }
}

static const ag_aspaths_path *first_unindexed(const ag_aspaths *file) {
    for (uint32_t i = 0; i < file->path_count; i++)
        if (!file->paths[i].is_indexed)
            return &file->paths[i];
    return NULL;
}

static bool follow_index(ag_aspaths *file, const ag_notes *notes, ag_error *err) {
    for (size_t i = 0; i < (size_t)file->width * file->height; i++) {
        const entry pixel = entry_at(file, i);
        if (pixel.count > 0 && !follow_entry(file, &pixel, err))
            return false;
    }
    if (first_unindexed(file))
        unwrap_counts(file, notes);
    const ag_aspaths_path *stray = first_unindexed(file);
    return !stray || ag_fail_at_offset(err, file->file, offset_of(file, stray->bytes),
                                       "the index gives this path to no pixel");
}

bool ag_aspaths_read(const char *path, ag_aspaths *out, const ag_notes *notes, ag_error *err) {
    *out = (ag_aspaths){0};
    out->file = ag_arena_string(&out->arena, path, strlen(path));
    if (!out->file)
        return ag_fail_out_of_memory(err, path);
    if (!ag_file_read(path, AG_MAX_BINARY_FILE_BYTES, &out->bytes, err))
        return false;
    ag_reader in = ag_reader_of(out->bytes.data, out->bytes.size, path);
    return read_header(&in, out, err) &&
           ag_read_span(&in, (uint64_t)out->width * out->height, AG_ASPATHS_ENTRY_BYTES, NULL, "index",
                        err) &&
           read_names(&in, out, err) && read_paths(&in, out, err) && follow_index(out, notes, err);
}

void ag_aspaths_free(ag_aspaths *file) {
    ag_bytes_free(&file->bytes);
    ag_arena_free(&file->arena);
    *file = (ag_aspaths){0};
}
