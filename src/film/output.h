/* Writing a film as image files. */
#ifndef AG_FILM_OUTPUT_H
#define AG_FILM_OUTPUT_H

#include "film/film.h"
#include "image/tonemap.h"

/* `options` may be NULL. */
bool ag_film_tonemap(const ag_film *film, const ag_tone_options *options, ag_tonemap *out, ag_error *err);

#endif
