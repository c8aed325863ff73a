/* What an OBJ file holds: polygons, and the names of their materials and of the libraries that have those. */
#ifndef AG_FORMATS_OBJ_CONTENTS_H
#define AG_FORMATS_OBJ_CONTENTS_H

#include "base/names.h"
#include "formats/polygons/soup.h"

typedef struct ag_obj_contents { /* {0} is empty. The maps give the line that first has each name. */
    ag_soup soup;
    ag_name_map materials; /* Those that faces use, as the soup numbers them. "" is none. */
    ag_name_map libraries; /* What follows each `mtllib`, which may be several names. */
} ag_obj_contents;

#endif
