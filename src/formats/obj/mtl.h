/* MTL files: libraries of materials, as they are written. */
#ifndef AG_FORMATS_OBJ_MTL_H
#define AG_FORMATS_OBJ_MTL_H

#include "base/list.h"
#include "base/names.h"
#include "image/texture/view.h"

typedef enum ag_mtl_value {
    AG_MTL_KA,
    AG_MTL_KD,
    AG_MTL_KS,
    AG_MTL_KE,
    AG_MTL_TF, /* The last that is a colour. */
    AG_MTL_NS,
    AG_MTL_NI,
    AG_MTL_D,
    AG_MTL_TR,
    AG_MTL_ILLUM,
    AG_MTL_PR,
    AG_MTL_PM,
    AG_MTL_PS,
    AG_MTL_PC,
    AG_MTL_PCR,
    AG_MTL_ANISO,
    AG_MTL_ANISOR,
    AG_MTL_VALUE_COUNT
} ag_mtl_value;

typedef enum ag_mtl_slot {
    AG_MTL_MAP_KD,
    AG_MTL_MAP_KS,
    AG_MTL_MAP_KE,
    AG_MTL_MAP_ROUGHNESS,
    AG_MTL_MAP_METALLIC,
    AG_MTL_MAP_SHEEN,
    AG_MTL_MAP_D,
    AG_MTL_MAP_BUMP,
    AG_MTL_MAP_NORMAL,
    AG_MTL_SLOT_COUNT
} ag_mtl_slot;

typedef struct ag_mtl_map {
    const char *reference; /* NULL: the material has no such map. */
    uint32_t line;
    ag_texture_view view; /* With -o, -s, -clamp and -mm, and with -imfchan unless its channel is RGB. */
    float bump_factor;
    const ag_picture *picture; /* Once it is loaded; NULL if it cannot be. */
} ag_mtl_map;

typedef struct ag_mtl_material {
    const char *file;
    uint32_t line;
    bool is_blenders; /* Blender wrote the file. */
    bool has[AG_MTL_VALUE_COUNT];
    ag_rgb values[AG_MTL_VALUE_COUNT]; /* A single number is grey. */
    ag_mtl_map maps[AG_MTL_SLOT_COUNT];
} ag_mtl_material;

typedef struct ag_mtl_library { /* {0} is empty. */
    ag_arena arena;
    ag_name_map index;
    AG_LIST(ag_mtl_material) materials;
} ag_mtl_library;

/* Adds those of a file's materials that `wanted` names, and warns of what it skips in them. `path` must
 * outlive the library. */
bool ag_mtl_read(ag_mtl_library *library, const char *path, const ag_name_map *wanted, const ag_notes *notes,
                 ag_error *err);
void ag_mtl_library_free(ag_mtl_library *library); /* Leaves it empty. */

const char *ag_mtl_keyword(ag_mtl_value which);

#endif
