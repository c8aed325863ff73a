/* Finding the libraries and textures of a model that was exported on another machine. */
#ifndef AG_FORMATS_POLYGONS_FIND_FILE_H
#define AG_FORMATS_POLYGONS_FIND_FILE_H

#include "base/memory.h"

/* As ag_path_resolve, without quotes around the reference. If that names no file, tries the reference without
 * its folders, one after another, and then all that with spaces for underscores. *exists tells if it found
 * one. The result lives in the arena. NULL when memory runs out. */
const char *ag_find_model_file(const char *referrer, const char *reference, ag_arena *arena, bool *exists);

#endif
