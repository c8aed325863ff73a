/* Reading an OBJ file on all threads. */
#ifndef AG_FORMATS_OBJ_READER_H
#define AG_FORMATS_OBJ_READER_H

#include "base/error.h"
#include "formats/obj/contents.h"

/* The text is never in memory whole, unless it is UTF-16 or UTF-32. Free *out also after a failure. */
bool ag_obj_read(const char *path, uint32_t threads, const ag_notes *notes, ag_obj_contents *out,
                 ag_error *err);
void ag_obj_contents_free(ag_obj_contents *contents); /* Leaves it empty. */

#endif
