/* Float texels that nothing could be rendered with. */
#ifndef AG_IMAGE_TEXTURE_REPAIR_H
#define AG_IMAGE_TEXTURE_REPAIR_H

#include "image/texture/texture.h"

/* Makes NaN 0, and clamps infinities. In a colour or a radiance, negative samples become 0 too. Each of the
 * three draws one note. */
void ag_repair_texels(ag_texture *texture, ag_texture_use use, const char *file, const ag_notes *notes);

#endif
