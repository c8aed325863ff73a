#include "formats/gltf/document.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    const char *noun, *key;
    const char *extension; /* That holds the list; NULL for the root. */
} LISTS[AG_GLTF_KIND_COUNT] = {[AG_GLTF_ACCESSOR] = {"accessor", "accessors", NULL},
                               [AG_GLTF_ANIMATION] = {"animation", "animations", NULL},
                               [AG_GLTF_BUFFER] = {"buffer", "buffers", NULL},
                               [AG_GLTF_BUFFER_VIEW] = {"bufferView", "bufferViews", NULL},
                               [AG_GLTF_CAMERA] = {"camera", "cameras", NULL},
                               [AG_GLTF_IMAGE] = {"image", "images", NULL},
                               [AG_GLTF_LIGHT] = {"light", "lights", "KHR_lights_punctual"},
                               [AG_GLTF_MATERIAL] = {"material", "materials", NULL},
                               [AG_GLTF_MESH] = {"mesh", "meshes", NULL},
                               [AG_GLTF_NODE] = {"node", "nodes", NULL},
                               [AG_GLTF_SAMPLER] = {"sampler", "samplers", NULL},
                               [AG_GLTF_SCENE] = {"scene", "scenes", NULL},
                               [AG_GLTF_SKIN] = {"skin", "skins", NULL},
                               [AG_GLTF_TEXTURE] = {"texture", "textures", NULL},
                               [AG_GLTF_VARIANT] = {"variant", "variants", "KHR_materials_variants"}};

const char *ag_gltf_noun(ag_gltf_kind kind) {
    return LISTS[kind].noun;
}

void *ag_gltf_allocate(ag_gltf_document *document, size_t count, size_t size, ag_error *err) {
    void *items = ag_arena_alloc(&document->arena, count, size);
    if (!items)
        ag_fail_out_of_memory(err, document->path);
    return items;
}

const char *ag_gltf_numbered_name(ag_gltf_document *document, ag_gltf_kind kind, uint32_t index) {
    char name[32];
    const int length = snprintf(name, sizeof name, "%s%u", LISTS[kind].noun, index);
    return ag_arena_string(&document->arena, name, (size_t)length);
}

static const char *name_of(ag_gltf_document *document, ag_gltf_kind kind, ag_json item, uint32_t index) {
    const char *given = NULL;
    const bool is_named = ag_json_string(ag_json_get(item, "name"), &given, NULL) && *given;
    return is_named ? given : ag_gltf_numbered_name(document, kind, index);
}

static bool index_list(ag_gltf_document *document, ag_gltf_kind kind, ag_error *err) {
    const ag_json root = ag_json_root(document->json);
    const ag_json array = ag_json_get(
        LISTS[kind].extension ? ag_gltf_extension(root, LISTS[kind].extension) : root, LISTS[kind].key);
    if (!ag_gltf_expect_optional(array, AG_JSON_ARRAY, err))
        return false;
    ag_gltf_list *list = &document->lists[kind];
    const size_t count = ag_json_count(array);
    list->items = ag_gltf_allocate(document, count, sizeof *list->items, err);
    list->names = (const char **)ag_gltf_allocate(document, count, sizeof *list->names, err);
    if (!list->items || !list->names)
        return false;
    AG_JSON_FOR_EACH (item, array) {
        if (!ag_json_expect(item, AG_JSON_OBJECT, err))
            return false;
        list->items[list->count] = item;
        list->names[list->count] = name_of(document, kind, item, list->count);
        if (!list->names[list->count++])
            return ag_fail_out_of_memory(err, document->path);
    }
    return true;
}

bool ag_gltf_index_lists(ag_gltf_document *document, ag_error *err) {
    for (int kind = 0; kind < AG_GLTF_KIND_COUNT; kind++)
        if (!index_list(document, (ag_gltf_kind)kind, err))
            return false;
    return true;
}

uint32_t ag_gltf_numbered(const ag_gltf_document *document, ag_gltf_kind kind, const char *name) {
    const size_t length = strlen(LISTS[kind].noun);
    if (strncmp(name, LISTS[kind].noun, length) != 0)
        return AG_GLTF_NONE;
    const char *digits = name + length;
    if (!*digits || digits[strspn(digits, "0123456789")] != '\0')
        return AG_GLTF_NONE;
    const unsigned long long number = strtoull(digits, NULL, 10);
    return number < ag_gltf_count(document, kind) ? (uint32_t)number : AG_GLTF_NONE;
}

bool ag_gltf_index(const ag_gltf_document *document, ag_gltf_kind kind, ag_json value, uint32_t *index,
                   ag_error *err) {
    if (!ag_json_uint(value, index, err))
        return false;
    return *index < ag_gltf_count(document, kind) ||
           ag_json_fail(value, err, "there is no %s %u; the file has %u", LISTS[kind].noun, *index,
                        ag_gltf_count(document, kind));
}

bool ag_gltf_optional_index(const ag_gltf_document *document, ag_gltf_kind kind, ag_json value,
                            uint32_t *index, ag_error *err) {
    *index = AG_GLTF_NONE;
    return !ag_json_exists(value) || ag_gltf_index(document, kind, value, index, err);
}
