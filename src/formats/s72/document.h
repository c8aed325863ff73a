/* A Scene'72 file, with everything that its roots reach read into memory. */
#ifndef AG_FORMATS_S72_DOCUMENT_H
#define AG_FORMATS_S72_DOCUMENT_H

#include "base/io/file.h"
#include "base/io/json.h"
#include "formats/pose.h"
#include "image/texture/cache.h"
#include "scene/description.h"

#define AG_S72_NONE UINT32_MAX

typedef enum ag_s72_type {
    AG_S72_SCENE,
    AG_S72_NODE,
    AG_S72_MESH,
    AG_S72_CAMERA,
    AG_S72_DRIVER,
    AG_S72_MATERIAL,
    AG_S72_ENVIRONMENT,
    AG_S72_LIGHT,
    AG_S72_UNKNOWN
} ag_s72_type;

typedef struct ag_s72_object { /* An element of the top-level array. */
    ag_json json;
    const char *name;
    ag_s72_type type;
    bool reached;
    uint32_t index; /* Once reached: in the document's list for its type, or AG_S72_NONE if it is skipped. */
} ag_s72_object;

typedef enum ag_s72_channel {
    AG_S72_TRANSLATION,
    AG_S72_SCALE,
    AG_S72_ROTATION,
    AG_S72_CHANNELS
} ag_s72_channel;

typedef struct ag_s72_driver ag_s72_driver;

typedef struct ag_s72_size { /* Of a subtree once it is flattened. */
    uint64_t nodes;          /* 0 if it holds nothing but nodes. */
    uint64_t instances, lights;
} ag_s72_size;

typedef struct ag_s72_node {
    const ag_s72_object *object;
    ag_pose_value values[AG_S72_CHANNELS];
    const ag_s72_driver *drivers[AG_S72_CHANNELS]; /* NULL where the value holds. */
    uint32_t mesh, camera, environment, light;     /* Or AG_S72_NONE. */
    uint32_t *children;
    uint32_t child_count;
    ag_s72_size size;
} ag_s72_node;

typedef struct ag_s72_light {
    ag_light light; /* Not yet placed. */
    bool shadow_on, shadow_off;
} ag_s72_light;

typedef struct ag_s72_texture_use { /* A reference to an image. */
    ag_json src;
    const char *path;
    ag_texture_options options;
    const ag_s72_object *object; /* The one that holds it. */
} ag_s72_texture_use;

typedef struct ag_s72_document {
    ag_arena arena;
    const char *path;
    ag_notes notes;
    ag_json_document *json;
    bool is_v1;

    ag_s72_object *objects;
    uint32_t object_count;
    uint32_t counts[AG_S72_UNKNOWN]; /* How many objects there are of each type. */
    ag_name_map names[AG_S72_UNKNOWN];

    ag_s72_node *nodes;       /* The first stands for the scene: its children are the roots. */
    uint32_t *children_first; /* The nodes, each after all below it. */
    ag_mesh *meshes;
    ag_material *materials;
    ag_view *cameras;
    ag_light *environments;
    ag_s72_light *lights;
    uint32_t node_count, mesh_count, material_count, camera_count, environment_count, light_count;
    uint32_t default_material; /* AG_S72_NONE until a mesh needs it. */
    uint64_t mesh_elements;    /* The vertices and indices read so far. */
    double duration;
    bool has_skipped_meshes;

    ag_name_map source_paths; /* Every result of ag_s72_source_path. */
    ag_texture_cache textures;
    AG_LIST(ag_s72_texture_use) texture_uses; /* Those that are still to be loaded. */
    ag_bsdf_table **tables;                   /* One for each material; NULL for most. */
    ag_name_map buffer_paths;
    ag_bytes *buffers;
    size_t buffer_capacity;
} ag_s72_document;

#endif
