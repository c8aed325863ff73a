/* The inside of the public scene builder. It keeps checked items in the user's coordinates, and a scene reads
 * them as it would a file (formats/built/document.h). */
#ifndef AG_FORMATS_BUILT_ITEMS_H
#define AG_FORMATS_BUILT_ITEMS_H

#include "base/list.h"
#include "image/texture/view.h"
#include "scene/builder.h"

#include <argali/builder.h>
#include <stdatomic.h>

typedef enum ag_built_kind { /* From 1, since it is also the top of an ag_id. */
                             AG_BUILT_TEXTURE = 1,
                             AG_BUILT_MATERIAL,
                             AG_BUILT_MESH,
                             AG_BUILT_INSTANCE,
                             AG_BUILT_LIGHT,
                             AG_BUILT_CAMERA,
                             AG_BUILT_KIND_END
} ag_built_kind;

typedef struct ag_built_texture {
    ag_picture picture;
    ag_texture_view view; /* Its sampler and transform. */
    ag_texel_encoding encoding;
    bool has_transform;
    ag_texture *radiance; /* Made when an environment first needs it. */
} ag_built_texture;

typedef struct ag_built_traits { /* Of a material, with its parts. */
    bool is_textured, needs_tangents, refracts;
    bool can_be_part;
} ag_built_traits;

typedef struct ag_built_instance {
    const char *name;
    uint32_t mesh;
    ag_dtransform transform;
} ag_built_instance;

typedef struct ag_built_light {
    ag_light light;
    ag_dvec3 position;
} ag_built_light;

typedef struct ag_built_camera {
    ag_view view;
    ag_dvec3 position;
} ag_built_camera;

/* The lists may move as they grow. What their items point to never moves or changes, so scenes share it. */
struct ag_scene_builder {
    atomic_size_t users; /* The caller, and each scene. */
    ag_notes notes;
    ag_description description; /* Holds the name, the up axis, an arena, the materials and the meshes. */
    ag_builder checker;         /* Of that description. */
    uint32_t counts[AG_BUILT_KIND_END];
    AG_LIST(ag_built_texture) textures;
    AG_LIST(ag_built_traits) traits;
    AG_LIST(ag_built_instance) instances;
    AG_LIST(ag_built_light) lights;
    AG_LIST(ag_built_camera) cameras;
    ag_name_map camera_names, files;
    AG_LIST(ag_bsdf_table *) tables;
    AG_LIST(void *) arrays; /* Of meshes. They are not in the arena, so that a refusal can release them. */
};

/* Adds one item, given a copy of its spec that has a name. An error holds only the cause. */
typedef bool ag_built_adder(ag_scene_builder *self, const void *spec, ag_error *err);

/* Reads the caller's spec into `spec`, calls `add`, and names the item in an error. Returns 0 after one. */
ag_id ag_built_add(ag_scene_builder *self, ag_built_kind kind, const void *given, void *spec, size_t size,
                   ag_built_adder *add, ag_error *err);

/* The place of an item among those of its kind. `field` names the id in the error. */
bool ag_built_find(const ag_scene_builder *self, ag_built_kind kind, ag_id id, const char *field,
                   uint32_t *index, ag_error *err);

/* Lists a file among those that were read. */
bool ag_built_remember_file(ag_scene_builder *self, const char *path, ag_error *err);

static inline ag_dvec3 ag_built_vector(const double xyz[3]) {
    return (ag_dvec3){xyz[0], xyz[1], xyz[2]};
}

static inline bool ag_built_is_set(const double xyz[3]) {
    return xyz[0] != 0.0 || xyz[1] != 0.0 || xyz[2] != 0.0;
}

/* Makes it unit length. If it is 0, *out stays as it is. */
bool ag_built_read_up(const double xyz[3], ag_vec3 *out, ag_error *err);
bool ag_built_check_point(const double xyz[3], const char *field, ag_error *err);

#endif
