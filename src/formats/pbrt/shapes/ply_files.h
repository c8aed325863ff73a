/* The PLY files that a scene names. Each is read once, however many shapes use it. */
#ifndef AG_FORMATS_PBRT_SHAPES_PLY_FILES_H
#define AG_FORMATS_PBRT_SHAPES_PLY_FILES_H

#include "formats/pbrt/core/loader.h"
#include "formats/ply/reader.h"

typedef struct ag_pbrt_ply_file {
    ag_mesh mesh;        /* Its triangles and quads, wound as in the file. */
    bool has_remainders; /* They follow the positions, as those of an ag_pbrt_parameter do. */
    bool has_polygons;   /* Of more than four corners, which `mesh` lacks. */
    ag_error *error;     /* Why it could not be read. With an empty mesh, NULL means that memory ran out. */
    /* The storage. */
    ag_ply ply;
    ag_index_list quads;
    AG_LIST(char *) notes;
} ag_pbrt_ply_file;

typedef struct ag_pbrt_ply_files { /* {0} is empty. */
    ag_name_map paths;             /* To indices in `files`. */
    AG_LIST(ag_pbrt_ply_file) files;
} ag_pbrt_ply_files;

/* Reads those that Shape directives name, on threads. False when memory runs out. */
bool ag_pbrt_read_ply_files(ag_pbrt_document *document, uint32_t threads, ag_pbrt_ply_files *out);
/* The index of a file, which is read now if it has not been. AG_NOT_FOUND when memory runs out. */
size_t ag_pbrt_find_ply_file(ag_pbrt_ply_files *self, const char *path, const ag_notes *notes);
void ag_pbrt_ply_files_free(ag_pbrt_ply_files *self);

#endif
