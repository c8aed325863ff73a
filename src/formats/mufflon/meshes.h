/* Unpacks levels of detail into meshes. */
#ifndef AG_FORMATS_MUFFLON_MESHES_H
#define AG_FORMATS_MUFFLON_MESHES_H

#include "formats/mufflon/binary.h"
#include "scene/builder.h"

typedef struct ag_mff_level {
    uint32_t object, level;
    ag_tessellation tessellation;
    bool only_if_displaced; /* So it is for the file's tessellation, but not for an object's own. */
} ag_mff_level;

typedef struct ag_mff_request {
    const ag_mff_level *levels;
    uint32_t level_count;
    const uint32_t *materials; /* For each material of the file, its index in the description. */
    uint32_t frame, threads;
    /* Unless NULL, bones work in double precision, and this gets the point of object space that each mesh is
     * then relative to. It starts zeroed. */
    ag_dvec3 *origins;
    const ag_notes *notes;
} ag_mff_request;

/* Adds a mesh for each requested level, in that order. */
bool ag_mff_unpack_meshes(const ag_mff *file, const ag_mff_request *request, ag_builder *builder,
                          ag_error *err);

#endif
