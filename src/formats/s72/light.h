/* LIGHT and ENVIRONMENT objects. */
#ifndef AG_FORMATS_S72_LIGHT_H
#define AG_FORMATS_S72_LIGHT_H

#include "formats/s72/document.h"

bool ag_s72_read_light(ag_s72_document *document, ag_s72_object *object, ag_error *err);
bool ag_s72_read_environment(ag_s72_document *document, ag_s72_object *object, ag_error *err);

#endif
