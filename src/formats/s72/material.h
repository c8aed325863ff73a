/* MATERIAL objects. */
#ifndef AG_FORMATS_S72_MATERIAL_H
#define AG_FORMATS_S72_MATERIAL_H

#include "formats/s72/document.h"

/* The index of the material that a mesh refers to, or of the default one if the reference is absent. */
bool ag_s72_use_material(ag_s72_document *document, ag_json reference, uint32_t *index, ag_error *err);

#endif
