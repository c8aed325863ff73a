/* Joining the chunks of an OBJ file, in order. */
#ifndef AG_FORMATS_OBJ_JOINER_H
#define AG_FORMATS_OBJ_JOINER_H

#include "formats/obj/chunk.h"
#include "formats/obj/contents.h"

typedef struct ag_obj_joiner { /* Set the first three, and leave the rest 0. */
    const char *file;
    const ag_notes *notes;
    ag_obj_contents *out;

    uint32_t lines; /* Before the next chunk. */
    ag_obj_reach forwards[AG_OBJ_INDEX_KINDS];
    AG_LIST(char) material; /* The name in force, terminated; or empty. */
    uint32_t material_line, smoothing_group;
    ag_name_map material_numbers, warned;
    AG_LIST(ag_rgb) polypaint;
} ag_obj_joiner;

bool ag_obj_join(ag_obj_joiner *joiner, const ag_obj_chunk *chunk, ag_error *err);
bool ag_obj_finish_joining(ag_obj_joiner *joiner, ag_error *err);
void ag_obj_joiner_free(ag_obj_joiner *joiner);

#endif
