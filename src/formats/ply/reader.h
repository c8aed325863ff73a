/* Reading a PLY file's polygons, for any format that refers to one. */
#ifndef AG_FORMATS_PLY_READER_H
#define AG_FORMATS_PLY_READER_H

#include "base/error.h"
#include "formats/polygons/soup.h"

typedef struct ag_ply { /* {0} is empty. */
    /* The faces are as the file has them, uncut. Only texture coordinates and colours that the faces carry
     * are by corner. A run's material is the number of its texture. */
    ag_soup soup;
    AG_LIST(const char *) textures; /* As the file names them. */
    bool is_blenders;               /* A comment names Blender. */
    ag_arena arena;
} ag_ply;

/* From a file's bytes, which it does not keep. `file` is for errors and notes. Free *out also after a
 * failure. */
bool ag_ply_parse(const void *bytes, size_t size, const char *file, const ag_notes *notes, ag_ply *out,
                  ag_error *err);
bool ag_ply_read(const char *path, const ag_notes *notes, ag_ply *out, ag_error *err);
void ag_ply_free(ag_ply *ply); /* Leaves it empty. */

#endif
