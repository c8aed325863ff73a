/* What all the parts of the pbrt loader share while they describe a scene. */
#ifndef AG_FORMATS_PBRT_CORE_LOADER_H
#define AG_FORMATS_PBRT_CORE_LOADER_H

#include "base/list.h"
#include "formats/pbrt/syntax/statement.h"
#include "scene/builder.h"

/* Each is defined by the part that reads it. */
typedef struct ag_pbrt_texture ag_pbrt_texture;
typedef struct ag_pbrt_material ag_pbrt_material;
typedef struct ag_pbrt_medium ag_pbrt_medium;
typedef struct ag_pbrt_area_light ag_pbrt_area_light;
typedef struct ag_pbrt_shape_cache ag_pbrt_shape_cache;
typedef struct ag_pbrt_texture_cache ag_pbrt_texture_cache;
typedef struct ag_pbrt_light_images ag_pbrt_light_images;

/* What is read once, and serves every description. A far scene is described several times. */
typedef struct ag_pbrt_document {
    const char *path; /* Of the first file, whose folder every other path starts from. */
    ag_notes notes;
    ag_arena arena;
    AG_LIST(ag_pbrt_file *) files; /* The first, and those that it includes. */
    ag_name_map other_files;       /* The paths of all that was read, but the first file. */
    ag_name_map references;        /* From a name in the scene to its index in `other_files`. */
    bool is_version_3;             /* It has a WorldEnd. */
    ag_pbrt_shape_cache *shapes;   /* These caches are NULL until their parts make them. */
    ag_pbrt_texture_cache *textures;
    ag_pbrt_light_images *light_images;
} ag_pbrt_document;

typedef struct ag_pbrt_warning {
    const char *file;
    uint32_t line;
    size_t count;
} ag_pbrt_warning;

typedef struct ag_pbrt_loader {
    ag_pbrt_document *document;
    ag_builder *builder;
    ag_arena *arena;  /* The description's. */
    uint32_t threads; /* At least 1. */
    float exposure;   /* The film's factor, which every light is multiplied by. The view sets it. */

    ag_error *err;   /* Never NULL. */
    bool has_failed; /* *err holds the first failure, and later ones leave it alone. */

    ag_name_map warning_texts; /* To indices in `warnings`. */
    AG_LIST(ag_pbrt_warning) warnings;
    struct ag_pbrt_definitions *definitions;
} ag_pbrt_loader;

/* The path of a file that the scene names, which is then counted among the scene's files. It lasts as long as
 * the document. NULL only when memory runs out. */
const char *ag_pbrt_resolve(ag_pbrt_document *document, const char *reference);

/* For reading many files at once, on threads: puts the path that the string `parameter` names, in every
 * `directive` of the document, into *paths. False when memory runs out. */
bool ag_pbrt_list_files(ag_pbrt_document *document, ag_pbrt_directive directive, const char *parameter,
                        ag_name_map *paths);

/* Counts a warning. Each text is given once, at the place where it first came. */
void ag_pbrt_count_warning(ag_pbrt_loader *loader, const char *file, uint32_t line, const char *text);
/* Hands the warnings to the builder's notes, and releases them. */
void ag_pbrt_give_warnings(ag_pbrt_loader *loader);

#endif
