/* The channels that a film gives an image. */
#ifndef AG_RENDER_FILM_CHANNELS_H
#define AG_RENDER_FILM_CHANNELS_H

#include "image/image.h"
#include "render/film/film.h"

typedef struct ag_layer_name {
    char text[24];
} ag_layer_name;

#define AG_LONGER_PATHS_LAYER "longer"

ag_layer_name ag_strategy_layer_name(uint32_t s, uint32_t t);

/* Fills a zeroed *image with the picture and the layers in `aovs` that the film has. Free it also after a
 * failure, which means that memory ran out. */
bool ag_film_develop(const ag_film *film, uint32_t aovs, ag_image *image);

#endif
