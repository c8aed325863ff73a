#include "formats/pbrt/textures/pictures.h"

#include <stdlib.h>

/* Of looking for textures that others use. What they miss is decoded when it is asked for. */
enum { MOST_ROUNDS = 4 };

struct ag_pbrt_texture_cache {
    ag_picture_cache pictures;
    ag_name_map used_materials;
};

typedef struct survey {
    ag_pbrt_document *document;
    AG_LIST(const ag_pbrt_statement *) textures;
    ag_name_map used_textures;
    AG_LIST(ag_picture_request) requests;
} survey;

static ag_picture_request request_for(const char *path) {
    return (ag_picture_request){.name = path, .is_verbatim = true};
}

static bool want_file(survey *self, const char *reference) {
    if (!reference[0])
        return true;
    const char *path = ag_pbrt_resolve(self->document, reference);
    return path && AG_LIST_APPEND(self->requests, request_for(path));
}

static bool note_use(survey *self, const ag_pbrt_parameter *parameter, const char *value) {
    if (parameter->type == AG_PBRT_TYPE_TEXTURE)
        return ag_name_map_put(&self->used_textures, value, 0);
    return (strcmp(parameter->name, "normalmap") != 0 && strcmp(parameter->name, "filename") != 0) ||
           want_file(self, value);
}

/* Notes the textures and pictures that the statement names. */
static bool note_uses(survey *self, const ag_pbrt_statement *statement) {
    const bool is_image =
        statement->directive == AG_PBRT_TEXTURE && strcmp(statement->strings[2], "imagemap") == 0;
    for (size_t i = 0; i < statement->parameter_count; i++) {
        const ag_pbrt_parameter *parameter = &statement->parameters[i];
        const bool has_names = parameter->type == AG_PBRT_TYPE_TEXTURE ||
                               (parameter->type == AG_PBRT_TYPE_STRING &&
                                (is_image || strcmp(parameter->name, "filename") != 0));
        for (size_t k = 0; has_names && k < parameter->count; k++)
            if (!note_use(self, parameter, parameter->strings[k]))
                return false;
    }
    return true;
}

/* Goes backwards, since a texture mostly uses earlier ones. Those that are done become NULL. */
static bool follow_uses(survey *self) {
    const size_t count = self->textures.count;
    for (size_t step = 0; step < MOST_ROUNDS * count; step++) {
        const ag_pbrt_statement **texture = &self->textures.items[count - 1 - step % count];
        if (!*texture || ag_name_map_get(&self->used_textures, (*texture)->strings[0]) == AG_NOT_FOUND)
            continue;
        if (!note_uses(self, *texture))
            return false;
        *texture = NULL;
    }
    return true;
}

/* The parts of a mix count as used, even if the mix is not. */
static bool note_materials(survey *self, const ag_pbrt_statement *statement) {
    ag_name_map *used = &self->document->textures->used_materials;
    if (statement->directive == AG_PBRT_NAMED_MATERIAL)
        return ag_name_map_put(used, statement->strings[0], 0);
    for (size_t i = 0; i < statement->parameter_count; i++) {
        const ag_pbrt_parameter *parameter = &statement->parameters[i];
        const bool has_names = parameter->type == AG_PBRT_TYPE_STRING && strstr(parameter->name, "material");
        for (size_t k = 0; has_names && k < parameter->count; k++)
            if (!ag_name_map_put(used, parameter->strings[k], 0))
                return false;
    }
    return true;
}

static bool note_textures(survey *self, const ag_pbrt_statement *statement) {
    if (statement->directive == AG_PBRT_TEXTURE)
        return AG_LIST_APPEND(self->textures, statement);
    return (statement->directive == AG_PBRT_MAKE_NAMED_MATERIAL &&
            !ag_pbrt_uses_material(self->document, statement->strings[0])) ||
           note_uses(self, statement);
}

static bool note_all(survey *self, bool (*note)(survey *, const ag_pbrt_statement *)) {
    for (size_t i = 0; i < self->document->files.count; i++) {
        const ag_pbrt_file *file = self->document->files.items[i];
        for (size_t k = 0; k < file->count; k++)
            if (!note(self, &file->statements[k]))
                return false;
    }
    return true;
}

bool ag_pbrt_prepare_textures(ag_pbrt_loader *loader) {
    ag_pbrt_document *document = loader->document;
    if (document->textures)
        return true;
    document->textures = calloc(1, sizeof *document->textures);
    survey self = {.document = document};
    const bool is_done = document->textures && note_all(&self, note_materials) &&
                         note_all(&self, note_textures) && follow_uses(&self) &&
                         ag_picture_cache_load(&document->textures->pictures, self.requests.items,
                                               self.requests.count, loader->threads, &document->notes);
    free((void *)self.textures.items);
    free(self.requests.items);
    ag_name_map_free(&self.used_textures);
    return is_done;
}

void ag_pbrt_texture_cache_free(ag_pbrt_texture_cache *cache) {
    if (!cache)
        return;
    ag_picture_cache_free(&cache->pictures);
    ag_name_map_free(&cache->used_materials);
    free(cache);
}

bool ag_pbrt_uses_material(const ag_pbrt_document *document, const char *name) {
    return ag_name_map_get(&document->textures->used_materials, name) != AG_NOT_FOUND;
}

const ag_picture *ag_pbrt_picture(const ag_pbrt_params *params, const char *path) {
    ag_pbrt_loader *loader = params->loader;
    ag_picture_request request = request_for(path);
    if (loader->has_failed)
        return NULL;
    if (!ag_picture_cache_load(&loader->document->textures->pictures, &request, 1, 1,
                               &loader->document->notes)) {
        ag_pbrt_fail_out_of_memory(params);
    } else if (!request.picture) {
        *loader->err = *request.error;
        ag_pbrt_blame(params);
    }
    return request.picture;
}
