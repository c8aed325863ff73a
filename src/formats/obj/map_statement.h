/* The options and the file name of a statement such as `map_Kd -s 2 2 old wood.png`. */
#ifndef AG_FORMATS_OBJ_MAP_STATEMENT_H
#define AG_FORMATS_OBJ_MAP_STATEMENT_H

#include "base/io/scan.h"
#include "formats/obj/mtl.h"

/* Reads the rest of the line. With no file name there, map->reference is NULL. *skipped is the last option
 * that would have changed the picture, or NULL. */
bool ag_mtl_read_map(ag_scanner *in, ag_arena *arena, ag_mtl_map *map, const char **skipped, ag_error *err);

/* As ag_token_to_float, within a limit that keeps products of two finite. */
bool ag_mtl_number(const ag_scanner *in, ag_token word, const char *what, float *out, ag_error *err);

#endif
