/* A glTF file once it is open: its JSON, the lists that indices lead into, and what was read from them. */
#ifndef AG_FORMATS_GLTF_DOCUMENT_H
#define AG_FORMATS_GLTF_DOCUMENT_H

#include "base/io/file.h"
#include "base/io/json.h"
#include "image/texture/picture.h"
#include "scene/description.h"

#define AG_GLTF_NONE UINT32_MAX

typedef enum ag_gltf_kind {
    AG_GLTF_ACCESSOR,
    AG_GLTF_ANIMATION,
    AG_GLTF_BUFFER,
    AG_GLTF_BUFFER_VIEW,
    AG_GLTF_CAMERA,
    AG_GLTF_IMAGE,
    AG_GLTF_LIGHT,
    AG_GLTF_MATERIAL,
    AG_GLTF_MESH,
    AG_GLTF_NODE,
    AG_GLTF_SAMPLER,
    AG_GLTF_SCENE,
    AG_GLTF_SKIN,
    AG_GLTF_TEXTURE,
    AG_GLTF_VARIANT,
    AG_GLTF_KIND_COUNT
} ag_gltf_kind;

typedef struct ag_gltf_list {
    ag_json *items;     /* Objects. */
    const char **names; /* The file's, or such as "camera2". */
    uint32_t count;
} ag_gltf_list;

typedef struct ag_gltf_span { /* Bytes that the document owns. */
    const uint8_t *data;      /* NULL until they are read. */
    size_t size;
} ag_gltf_span;

typedef struct ag_gltf_document {
    ag_arena arena;
    const char *path, *version;
    ag_notes notes;
    ag_json_document *json;
    ag_gltf_list lists[AG_GLTF_KIND_COUNT];

    ag_bytes glb;              /* The whole of a binary file. */
    ag_gltf_span binary_chunk; /* Within it. */
    ag_name_map source_paths;  /* Of buffers and images. A buffer's value is its index in `files`. */
    ag_bytes *files;
    size_t file_count, file_capacity;
    uint64_t expanded_bytes; /* Of compressed views and sparse accessors. */
    ag_picture_cache pictures;

    /* One for each item of their list. The first four are filled when they are first needed. */
    ag_gltf_span *buffers, *views;
    ag_picture_request *images;
    struct ag_gltf_accessor *accessors;
    struct ag_gltf_mesh *meshes;
    struct ag_gltf_skin *skins;
    struct ag_gltf_node *nodes;
    struct ag_gltf_animation *animations;
    ag_view *cameras;
    ag_light *lights;

    uint32_t *parents_first; /* Every node, each after its parent. */
    ag_name_list scenarios;  /* The scenes, then the variants, then the animations. */
} ag_gltf_document;

bool ag_gltf_index_lists(ag_gltf_document *document, ag_error *err);

static inline uint32_t ag_gltf_count(const ag_gltf_document *document, ag_gltf_kind kind) {
    return document->lists[kind].count;
}
static inline ag_json ag_gltf_item(const ag_gltf_document *document, ag_gltf_kind kind, uint32_t index) {
    return document->lists[kind].items[index];
}
static inline const char *ag_gltf_name(const ag_gltf_document *document, ag_gltf_kind kind, uint32_t index) {
    return document->lists[kind].names[index];
}

const char *ag_gltf_noun(ag_gltf_kind kind);
/* A name such as "camera2", which an item has whatever else it is called. NULL when memory runs out. */
const char *ag_gltf_numbered_name(ag_gltf_document *document, ag_gltf_kind kind, uint32_t index);
/* The item that has such a name, or AG_GLTF_NONE. */
uint32_t ag_gltf_numbered(const ag_gltf_document *document, ag_gltf_kind kind, const char *name);

/* Reads an index into a list. The optional one is AG_GLTF_NONE if it is absent. */
bool ag_gltf_index(const ag_gltf_document *document, ag_gltf_kind kind, ag_json value, uint32_t *index,
                   ag_error *err);
bool ag_gltf_optional_index(const ag_gltf_document *document, ag_gltf_kind kind, ag_json value,
                            uint32_t *index, ag_error *err);

static inline bool ag_gltf_expect_optional(ag_json value, ag_json_kind kind, ag_error *err) {
    return !ag_json_exists(value) || ag_json_expect(value, kind, err);
}
static inline ag_json ag_gltf_extension(ag_json object, const char *name) {
    return ag_json_get(ag_json_get(object, "extensions"), name);
}

/* Zeroed, and freed with the document. NULL, with *err filled, when memory runs out. */
void *ag_gltf_allocate(ag_gltf_document *document, size_t count, size_t size, ag_error *err);

#endif
