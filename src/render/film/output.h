/* Writing a film as image files. */
#ifndef AG_RENDER_FILM_OUTPUT_H
#define AG_RENDER_FILM_OUTPUT_H

#include "image/tonemap.h"
#include "render/film/film.h"

/* `options` may be NULL. */
bool ag_film_tonemap(const ag_film *film, const ag_tone_options *options, ag_tonemap *out, ag_error *err);

#endif
