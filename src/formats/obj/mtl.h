/* MTL files: libraries of materials, as they are written. */
#ifndef AG_FORMATS_OBJ_MTL_H
#define AG_FORMATS_OBJ_MTL_H

#include "base/list.h"
#include "base/names.h"
#include "image/texture/view.h"

/* X(NAME, its keyword) */
#define AG_MTL_VALUES(X)                                                                                     \
    X(KA, "Ka")                                                                                              \
    X(KD, "Kd")                                                                                              \
    X(KS, "Ks")                                                                                              \
    X(KE, "Ke")                                                                                              \
    X(TF, "Tf") X(NS, "Ns") X(NI, "Ni") X(D, "d") X(TR, "Tr") X(ILLUM, "illum") X(PR, "Pr") X(PM, "Pm")      \
        X(PS, "Ps") X(PC, "Pc") X(PCR, "Pcr") X(ANISO, "aniso") X(ANISOR, "anisor")

#define AG_MTL_ENUMERATOR(NAME, keyword) AG_MTL_##NAME,
typedef enum ag_mtl_value { AG_MTL_VALUES(AG_MTL_ENUMERATOR) AG_MTL_VALUE_COUNT } ag_mtl_value;
#undef AG_MTL_ENUMERATOR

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

#endif
