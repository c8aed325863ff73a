/* References to images. */
#ifndef AG_FORMATS_S72_TEXTURE_H
#define AG_FORMATS_S72_TEXTURE_H

#include "formats/s72/document.h"

/* *out is empty until ag_s72_load_textures has succeeded. */
bool ag_s72_read_texture(ag_s72_document *document, ag_json texture, ag_texture_use use,
                         const ag_texture **out, ag_error *err);
bool ag_s72_load_textures(ag_s72_document *document, uint32_t threads, ag_error *err);

#endif
