/* Writes what a recorder holds. A pixel's paths go brightest first, and names in the order of their use. */
#include "base/names.h"
#include "formats/aspaths/aspaths.h"
#include "tracing/recorder.h"

#include <inttypes.h>
#include <stdlib.h>

/* The last number goes to all the names that do not fit. */
enum { OVERFLOW_NUMBER = AG_ASPATHS_MAX_COUNT - 1 };
static const char *const OVERFLOW_NAME = "(other objects)";

enum { CACHED_NAMES = 1021 };

typedef struct cached_name { /* Found by its address, which saves hashing its text at every vertex. */
    const char *name;
    size_t number;
} cached_name;

typedef struct writer {
    const ag_recorder *recorder;
    const ag_world *world;
    uint32_t width, height;
    ag_name_map names; /* Each name's value is its place in the map. */
    cached_name cache[CACHED_NAMES];
    uint32_t path_count, overlong_count;
} writer;

static const char *name_of(const ag_world *world, const ag_recorded_vertex *vertex) {
    const char *name = world->description->view.name;
    if (vertex->kind == AG_VERTEX_LIGHT)
        name = ag_world_light_name(world, vertex->index);
    else if (vertex->kind == AG_VERTEX_SURFACE)
        name = world->description->instances[vertex->index].name;
    return name ? name : "";
}

/* Adds the name if it is new. AG_NOT_FOUND when memory runs out. */
static size_t number_of(writer *out, const ag_recorded_vertex *vertex) {
    const char *name = name_of(out->world, vertex);
    cached_name *cached = &out->cache[(uintptr_t)name % CACHED_NAMES];
    if (cached->name == name)
        return cached->number;
    *cached = (cached_name){name, ag_name_map_get(&out->names, name)};
    if (cached->number == AG_NOT_FOUND && ag_name_map_put(&out->names, name, out->names.count))
        cached->number = out->names.count - 1;
    return cached->number;
}

static bool add_names(writer *out, const ag_path_record *record, ag_vertex_kind kind) {
    for (uint32_t i = 0; i < record->vertex_count; i++)
        if (record->vertices[i].kind == kind && number_of(out, &record->vertices[i]) == AG_NOT_FOUND)
            return false;
    return true;
}

/* The camera and the lights come first, so that they are the last to lose their names. */
static bool collect_names(writer *out) {
    static const ag_vertex_kind KINDS[] = {AG_VERTEX_CAMERA, AG_VERTEX_LIGHT, AG_VERTEX_SURFACE};
    for (size_t kind = 0; kind < AG_COUNT_OF(KINDS); kind++)
        for (size_t i = 0; i < ag_recorder_pixel_count(out->recorder); i++) {
            const ag_pixel_paths *pixel = &out->recorder->pixels[i];
            for (uint32_t path = pixel->count; path-- > 0;)
                if (!add_names(out, pixel->heap[path], KINDS[kind]))
                    return false;
        }
    return true;
}

static const ag_pixel_paths *paths_at(const ag_recorder *recorder, uint32_t x, uint32_t y) {
    static const ag_pixel_paths NONE = {0};
    const ag_pixel pixel = {(uint16_t)x, (uint16_t)y};
    return ag_region_holds(recorder->region, pixel) ? &recorder->pixels[ag_recorder_index(recorder, pixel)]
                                                    : &NONE;
}

static void put_index(const writer *out, uint64_t offset, FILE *stream) {
    for (uint32_t y = 0; y < out->height; y++)
        for (uint32_t x = 0; x < out->width; x++) {
            const ag_pixel_paths *pixel = paths_at(out->recorder, x, y);
            ag_aspaths_put_entry(stream, offset, pixel->count);
            for (uint32_t path = 0; path < pixel->count; path++)
                offset += ag_aspaths_path_size(pixel->heap[path]->vertex_count);
        }
}

static void put_path(writer *out, const ag_path_record *record, FILE *stream) {
    const ag_vec2 film = {record->film.x / (float)out->width, record->film.y / (float)out->height};
    ag_aspaths_put_path(stream, film, record->vertex_count);
    out->overlong_count += record->vertex_count == AG_ASPATHS_MAX_COUNT;
    for (uint32_t i = 0; i < record->vertex_count; i++) {
        const ag_recorded_vertex *vertex = &record->vertices[i];
        const size_t name = number_of(out, vertex);
        const ag_vec3 position = ag_narrow(ag_point_in_file(out->world->description, vertex->position));
        ag_aspaths_put_vertex(stream,
                              &(ag_aspaths_vertex){name < OVERFLOW_NUMBER ? (uint32_t)name : OVERFLOW_NUMBER,
                                                   position, vertex->radiance});
    }
}

static bool put_all(writer *out, FILE *stream) {
    const bool overflows = out->names.count > AG_ASPATHS_MAX_COUNT;
    const size_t name_count = overflows ? AG_ASPATHS_MAX_COUNT : out->names.count;
    const char **names = out->names.names;
    if (overflows) {
        names =
            (const char **)ag_arena_copy(&out->names.arena, (const void *)names, name_count, sizeof *names);
        if (!names)
            return false;
        names[OVERFLOW_NUMBER] = OVERFLOW_NAME;
    }
    ag_aspaths_put_header(stream, out->path_count, out->width, out->height);
    put_index(out, ag_aspaths_first_offset(out->width, out->height, names, name_count), stream);
    ag_aspaths_put_names(stream, names, name_count);
    for (size_t i = 0; i < ag_recorder_pixel_count(out->recorder); i++) {
        const ag_pixel_paths *pixel = &out->recorder->pixels[i];
        for (uint32_t path = pixel->count; path-- > 0;)
            put_path(out, pixel->heap[path], stream);
    }
    return true;
}

static void note_losses(const writer *out, const char *path, const ag_notes *notes) {
    uint64_t dropped = 0;
    for (int i = 0; i < AG_RECORDER_LOCKS; i++)
        dropped += out->recorder->locks[i].dropped;
    if (dropped > 0)
        ag_note(notes, "%s: dropped %" PRIu64 " of %" PRIu64 " paths, keeping the brightest %u in each pixel",
                path, dropped, dropped + out->path_count, out->recorder->paths_per_pixel);
    if (out->names.count > AG_ASPATHS_MAX_COUNT)
        ag_note(notes, "%s: warning: the format holds %d names, so %zu objects are called \"%s\"", path,
                AG_ASPATHS_MAX_COUNT, out->names.count - OVERFLOW_NUMBER, OVERFLOW_NAME);
    if (out->overlong_count > 0)
        ag_note(notes, "%s: warning: %u paths were cut to the %d vertices that the format holds", path,
                out->overlong_count, AG_ASPATHS_MAX_COUNT);
}

bool ag_recorder_write(ag_recorder *recorder, const ag_world *world, const char *path, const ag_notes *notes,
                       ag_error *err) {
    writer out = {.recorder = recorder,
                  .world = world,
                  .width = world->description->width,
                  .height = world->description->height};
    for (size_t i = 0; i < ag_recorder_pixel_count(recorder); i++) {
        ag_pixel_paths *pixel = &recorder->pixels[i];
        if (pixel->count > 1)
            qsort((void *)pixel->heap, pixel->count, sizeof(ag_path_record *), ag_path_record_compare);
        out.path_count += pixel->count;
    }
    ag_output file;
    if (!ag_output_open(&file, path, err))
        return false;
    const bool written = collect_names(&out) && put_all(&out, file.stream) ? ag_output_commit(&file, err)
                                                                           : ag_fail_out_of_memory(err, path);
    ag_output_abandon(&file);
    if (written)
        note_losses(&out, path, notes);
    ag_name_map_free(&out.names);
    return written;
}
