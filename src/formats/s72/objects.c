#include "formats/s72/objects.h"

#include "formats/blame.h"

#include <stdlib.h>
#include <string.h>

static const char *const TYPES[AG_S72_UNKNOWN] = {"SCENE",  "NODE",     "MESH",        "CAMERA",
                                                  "DRIVER", "MATERIAL", "ENVIRONMENT", "LIGHT"};

static bool read_version(ag_s72_document *document, ag_json root, ag_error *err) {
    const ag_json magic = ag_json_first(root);
    if (ag_json_kind_of(root) != AG_JSON_ARRAY || ag_json_kind_of(magic) != AG_JSON_STRING)
        return ag_fail(err, document->path, "a Scene'72 file is an array that starts with \"s72-v2\"");
    const char *version = NULL;
    if (!ag_json_string(magic, &version, err))
        return false;
    document->is_v1 = strcmp(version, "s72-v1") == 0;
    if (!document->is_v1 && strcmp(version, "s72-v2") != 0)
        return ag_json_fail(magic, err, "unknown version \"%s\"; \"s72-v1\" and \"s72-v2\" are supported",
                            version);
    return true;
}

static bool index_object(ag_s72_document *document, uint32_t position, ag_error *err) {
    ag_s72_object *object = &document->objects[position];
    const char *type = NULL;
    if (!ag_json_expect(object->json, AG_JSON_OBJECT, err) ||
        !ag_json_string(ag_json_get(object->json, "type"), &type, err))
        return false;
    const size_t known = ag_name_index(type, TYPES, AG_COUNT_OF(TYPES));
    if (known == AG_NOT_FOUND) {
        ag_json_warn(object->json, "skipping objects of the unknown type \"%s\"; %s", type,
                     ag_name_hint(type, TYPES, AG_COUNT_OF(TYPES)).text);
        return true;
    }
    if (!AG_JSON_OPTIONAL(ag_json_string, object->json, "name", &object->name, err))
        return false;
    object->type = (ag_s72_type)known;
    document->counts[known]++;
    if (document->is_v1 || object->type == AG_S72_DRIVER) /* Nothing refers to these by name. */
        return true;
    if (ag_name_map_get(&document->names[known], object->name) != AG_NOT_FOUND) {
        ag_json_warn(object->json, "an earlier %s has the same name, and is the one used", type);
        return true;
    }
    return ag_name_map_put(&document->names[known], object->name, position) ||
           ag_fail_out_of_memory(err, document->path);
}

bool ag_s72_index_objects(ag_s72_document *document, ag_error *err) {
    const ag_json root = ag_json_root(document->json);
    if (!read_version(document, root, err))
        return false;
    document->objects = ag_arena_alloc(&document->arena, ag_json_count(root), sizeof *document->objects);
    if (!document->objects)
        return ag_fail_out_of_memory(err, document->path);
    AG_JSON_FOR_EACH (item, root) {
        const uint32_t position = document->object_count++;
        document->objects[position] =
            (ag_s72_object){.json = item, .name = "", .type = AG_S72_UNKNOWN, .index = AG_S72_NONE};
        if (position > 0 && !index_object(document, position, err))
            return false;
    }
    return true;
}

static ag_s72_object *resolve_position(ag_s72_document *document, ag_json reference, ag_s72_type type,
                                       ag_error *err) {
    uint32_t position = 0;
    if (!ag_json_uint(reference, &position, err))
        return NULL;
    if (position < document->object_count && document->objects[position].type == type)
        return &document->objects[position];
    ag_json_fail(reference, err, "element %u of the file is no %s", position, TYPES[type]);
    return NULL;
}

ag_s72_object *ag_s72_resolve(ag_s72_document *document, ag_json reference, ag_s72_type type, ag_error *err) {
    if (document->is_v1)
        return resolve_position(document, reference, type, err);
    const char *name = NULL;
    if (!ag_json_string(reference, &name, err))
        return NULL;
    const ag_name_map *names = &document->names[type];
    const size_t position = ag_name_map_get(names, name);
    if (position != AG_NOT_FOUND)
        return &document->objects[position];
    ag_json_fail(reference, err, "no %s is named \"%s\"; %s", TYPES[type], name,
                 ag_name_hint(name, names->names, names->count).text);
    return NULL;
}

bool ag_s72_use(ag_s72_document *document, ag_json reference, ag_s72_type type, ag_s72_reader *read,
                uint32_t *index, ag_error *err) {
    *index = AG_S72_NONE;
    if (!ag_json_exists(reference))
        return true;
    ag_s72_object *object = ag_s72_resolve(document, reference, type, err);
    if (!object)
        return false;
    const size_t first_use = document->texture_uses.count;
    if (!object->reached && !read(document, object, err))
        return ag_s72_blame(object, err);
    for (size_t i = first_use; i < document->texture_uses.count; i++)
        if (!document->texture_uses.items[i].object)
            document->texture_uses.items[i].object = object;
    object->reached = true;
    *index = object->index;
    return true;
}

bool ag_s72_blame(const ag_s72_object *object, ag_error *err) {
    if (err && !strstr(err->message, " (in ")) { /* An object that it refers to may have the blame already. */
        const ag_error cause = *err;
        ag_fail(err, cause.file, "%s (in %s \"%s\")", cause.message, TYPES[object->type], object->name);
        err->line = cause.line;
        err->offset = cause.offset;
    }
    return false;
}

bool ag_s72_blame_refused(const ag_s72_object *object, ag_error *err) {
    return ag_blame_json(object->json, err) || ag_s72_blame(object, err);
}

bool ag_s72_find_kind(ag_json object, const char *const *kinds, size_t count, size_t *kind, ag_error *err) {
    *kind = AG_NOT_FOUND;
    for (size_t i = 0; i < count; i++) {
        const ag_json value = ag_json_get(object, kinds[i]);
        if (!ag_json_exists(value))
            continue;
        if (*kind != AG_NOT_FOUND)
            return ag_json_fail(object, err, "\"%s\" and \"%s\" exclude each other", kinds[*kind], kinds[i]);
        if (!ag_json_expect(value, AG_JSON_OBJECT, err))
            return false;
        *kind = i;
    }
    return true;
}

char *ag_s72_source_path(ag_s72_document *document, ag_json src, ag_error *err) {
    const char *reference = NULL;
    if (!ag_json_string(src, &reference, err))
        return NULL;
    char *path = ag_path_resolve(document->path, reference);
    if (path && ag_name_map_put(&document->source_paths, path, 0))
        return path;
    free(path);
    ag_fail_out_of_memory(err, document->path);
    return NULL;
}
