/* Finding and reading the MTL files and the textures that an OBJ file's faces need. */
#ifndef AG_FORMATS_OBJ_LIBRARIES_H
#define AG_FORMATS_OBJ_LIBRARIES_H

#include "formats/obj/contents.h"
#include "formats/obj/mtl.h"

typedef struct ag_obj_libraries { /* {0} is empty. */
    ag_mtl_library mtl;
    ag_picture_cache pictures;
    ag_name_map files; /* All that were read. */
} ag_obj_libraries;

/* A library, a material or a texture that is missing draws a warning. Free *out also after a failure. */
bool ag_obj_read_libraries(const char *path, const ag_obj_contents *contents, uint32_t threads,
                           const ag_notes *notes, ag_obj_libraries *out, ag_error *err);
void ag_obj_libraries_free(ag_obj_libraries *libraries); /* Leaves it empty. */

#endif
