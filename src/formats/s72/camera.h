/* CAMERA objects. */
#ifndef AG_FORMATS_S72_CAMERA_H
#define AG_FORMATS_S72_CAMERA_H

#include "formats/s72/document.h"

bool ag_s72_read_camera(ag_s72_document *document, ag_s72_object *object, ag_error *err);

#endif
