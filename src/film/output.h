/* Writing a film as image files. */
#ifndef AG_FILM_OUTPUT_H
#define AG_FILM_OUTPUT_H

#include "film/film.h"
#include "image/image.h"
#include "image/tonemap.h"

/* `options` may be NULL. */
bool ag_film_tonemap(const ag_film *film, const ag_tone_options *options, ag_tonemap *out, ag_error *err);

/* Fills *image with what an EXR file gets: the picture, the layers in `aovs` that the film has, and the
 * header. Free it also after a failure, which means that memory ran out. */
bool ag_film_develop_with_header(const ag_film *film, uint32_t aovs, ag_image *image);

#endif
