#include "formats/obj/libraries.h"

#include "base/io/file.h"
#include "base/number.h"
#include "formats/polygons/find_file.h"

#include <stdlib.h>

enum { MOST_NAMES_IN_A_LINE = 64 };

typedef struct search {
    const char *path;
    const ag_obj_contents *contents;
    const ag_notes *notes;
    ag_obj_libraries *out;
    bool lacks_a_library;
    ag_error *err;
} search;

static bool read_if_found(const search *self, const char *name, bool *exists) {
    ag_obj_libraries *out = self->out;
    const char *file = ag_find_model_file(self->path, name, &out->mtl.arena, exists);
    if (file && (!*exists || ag_name_map_get(&out->files, file) != AG_NOT_FOUND))
        return true;
    if (!file || !ag_name_map_put(&out->files, file, 0))
        return ag_fail_out_of_memory(self->err, self->path);
    return ag_mtl_read(&out->mtl, file, &self->contents->materials, self->notes, self->err);
}

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

/* Copies one name, which ends at a blank that follows a closing quote or an extension. "\ " is a blank. */
static const char *take_name(const char *text, char *name) {
    bool is_quoted = false, has_dot = false;
    for (; *text && !(is_blank(*text) && has_dot && !is_quoted); text++) {
        text += text[0] == '\\' && text[1] == ' ';
        is_quoted ^= *text == '"';
        has_dot = *text == '.' || (has_dot && *text != '/' && *text != '\\');
        *name++ = *text;
    }
    *name = '\0';
    return text + strspn(text, " \t");
}

/* The format separates names by blanks, but most exporters write one name, whatever it holds. */
static bool read_line_of_libraries(search *self, const char *text, size_t line) {
    bool exists = false;
    char *name = ag_arena_alloc(&self->out->mtl.arena, strlen(text) + 1, 1);
    if (!name)
        return ag_fail_out_of_memory(self->err, self->path);
    if (!read_if_found(self, text, &exists))
        return false;
    for (int count = 0; !exists && *text && *text != '#' && count < MOST_NAMES_IN_A_LINE; count++) {
        bool is_found = false;
        text = take_name(text, name);
        if (!read_if_found(self, name, &is_found))
            return false;
        if (!is_found)
            ag_note(self->notes, "%s:%zu: warning: cannot find the material library \"%s\"", self->path, line,
                    name);
        self->lacks_a_library |= !is_found;
    }
    return true;
}

/* The first one that faces use, and how many there are. */
static size_t find_undefined(const search *self, size_t *count) {
    const ag_name_map *used = &self->contents->materials;
    size_t first = 0;
    *count = 0;
    for (size_t i = used->count; i-- > 0;)
        if (*used->names[i] && ag_name_map_get(&self->out->mtl.index, used->names[i]) == AG_NOT_FOUND) {
            first = i;
            ++*count;
        }
    return first;
}

/* A model that was renamed with its library still names the old one. */
static bool read_namesake(const search *self) {
    const char *name = ag_path_name(self->path);
    const int stem = (int)(ag_path_extension(name) - name);
    const size_t size = (size_t)stem + sizeof ".mtl";
    char *namesake = ag_arena_alloc(&self->out->mtl.arena, size, 1);
    if (!namesake)
        return ag_fail_out_of_memory(self->err, self->path);
    ag_snprintf(namesake, size, "%.*s.mtl", stem, name);
    return read_if_found(self, namesake, &(bool){false});
}

static bool read_materials(search *self) {
    const ag_name_map *lines = &self->contents->libraries, *used = &self->contents->materials;
    for (size_t i = 0; i < lines->count; i++)
        if (!read_line_of_libraries(self, lines->names[i], lines->values[i]))
            return false;
    size_t count = 0;
    find_undefined(self, &count);
    if (count > 0 && !read_namesake(self))
        return false;
    const size_t first = find_undefined(self, &count);
    if (count > 0 && !self->lacks_a_library)
        ag_note(self->notes,
                "%s:%zu: warning: no library defines the material \"%s\"; using grey (%zu in all)",
                self->path, used->values[first], used->names[first], count);
    return true;
}

typedef struct map_use {
    ag_mtl_map *map;
    const char *library;
} map_use;

typedef struct picture_list {
    AG_LIST(ag_picture_request) requests;
    AG_LIST(map_use) uses;
} picture_list;

static bool request_picture(const search *self, map_use use, picture_list *list) {
    ag_arena *arena = &self->out->mtl.arena;
    bool exists = false;
    const char *name = ag_find_model_file(use.library, use.map->reference, arena, &exists);
    const char *beside_model =
        exists ? NULL : ag_find_model_file(self->path, use.map->reference, arena, &exists);
    name = exists && beside_model ? beside_model : name;
    return name && (!exists || ag_name_map_put(&self->out->files, name, 0)) &&
           AG_LIST_APPEND(list->requests, (ag_picture_request){.name = name}) &&
           AG_LIST_APPEND(list->uses, use);
}

static bool hand_out_pictures(const search *self, const picture_list *list) {
    ag_name_map warned = {0};
    bool has_memory = true;
    for (size_t i = 0; has_memory && i < list->requests.count; i++) {
        const ag_picture_request *request = &list->requests.items[i];
        const map_use use = list->uses.items[i];
        use.map->picture = request->picture;
        if (request->picture || ag_name_map_get(&warned, request->name) != AG_NOT_FOUND)
            continue;
        ag_note(self->notes, "%s:%u: warning: skipping the texture %s: %s", use.library, use.map->line,
                request->name, request->error->message);
        has_memory = ag_name_map_put(&warned, request->name, 0);
    }
    ag_name_map_free(&warned);
    return has_memory;
}

static bool has_picture(const search *self, uint32_t material) {
    const ag_mtl_library *library = &self->out->mtl;
    const size_t index = ag_name_map_get(&library->index, self->contents->materials.names[material]);
    for (size_t slot = 0; index != AG_NOT_FOUND && slot < AG_MTL_SLOT_COUNT; slot++)
        if (library->materials.items[index].maps[slot].picture)
            return true;
    return false;
}

static void warn_of_unmapped_faces(const search *self) {
    const ag_soup *soup = &self->contents->soup;
    const ag_index_list *uvs = &soup->corners[AG_CORNER_UV];
    size_t count = 0;
    for (size_t face = 0, corner = 0, run = 0; corner < uvs->count; face++) {
        bool lacks_uvs = false;
        for (const size_t end = corner + soup->face_sizes.items[face]; corner < end; corner++)
            lacks_uvs |= uvs->items[corner] == AG_NO_INDEX;
        run = ag_soup_advance_run(soup, run, face);
        count += lacks_uvs && has_picture(self, ag_soup_run(soup, run).material);
    }
    if (count > 0)
        ag_note(self->notes, "%s: warning: taking (0, 0) where textured faces have no vt (%zu in all)",
                self->path, count);
}

static bool read_pictures(const search *self, uint32_t threads) {
    ag_obj_libraries *out = self->out;
    picture_list list = {0};
    bool has_memory = true;
    for (size_t i = 0; i < out->mtl.materials.count; i++) {
        ag_mtl_material *material = &out->mtl.materials.items[i];
        for (ag_mtl_map *map = material->maps; has_memory && map < material->maps + AG_MTL_SLOT_COUNT; map++)
            has_memory = !map->reference || request_picture(self, (map_use){map, material->file}, &list);
    }
    has_memory = has_memory &&
                 ag_picture_cache_load(&out->pictures, list.requests.items, list.requests.count, threads,
                                       self->notes) &&
                 hand_out_pictures(self, &list);
    bool has_pictures = false;
    for (size_t i = 0; i < list.requests.count; i++)
        has_pictures |= list.requests.items[i].picture != NULL;
    if (has_pictures && self->contents->soup.uvs.count == 0)
        ag_note(self->notes,
                "%s: warning: the model has no texture coordinates, so each texture shows one colour",
                self->path);
    else if (has_pictures)
        warn_of_unmapped_faces(self);
    free(list.requests.items);
    free(list.uses.items);
    return has_memory || ag_fail_out_of_memory(self->err, self->path);
}

bool ag_obj_read_libraries(const char *path, const ag_obj_contents *contents, uint32_t threads,
                           const ag_notes *notes, ag_obj_libraries *out, ag_error *err) {
    *out = (ag_obj_libraries){0};
    search self = {.path = path, .contents = contents, .notes = notes, .out = out, .err = err};
    return read_materials(&self) && read_pictures(&self, threads);
}

void ag_obj_libraries_free(ag_obj_libraries *libraries) {
    ag_mtl_library_free(&libraries->mtl);
    ag_picture_cache_free(&libraries->pictures);
    ag_name_map_free(&libraries->files);
}
