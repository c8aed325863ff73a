/* The channels that a film gives an image. */
#ifndef AG_FILM_CHANNELS_H
#define AG_FILM_CHANNELS_H

#include "film/estimate.h"
#include "image/image.h"

/* A channel's value in a pixel of the view's tile. `plane` and `index` are those that it was listed with. */
typedef double ag_channel_reader(const ag_tile_view *view, ag_plane_kind plane, uint32_t pixel,
                                 uint32_t index);

ag_channel_reader ag_read_mean; /* The sum, divided by the pixel's number of samples. */

typedef struct ag_channel_list ag_channel_list;

/* Lists a channel for each letter, with indices that count up from `first_index`. */
void ag_list_layer(ag_channel_list *list, const char *layer, const char *letters, ag_channel_reader *read,
                   ag_plane_kind plane, uint32_t first_index);

enum { /* Bits that may join those of ag_aov in `aovs`. */
       AG_DENOISED_LAYER = 1 << 29,
       AG_DENOISED_PICTURE = 1 << 30, /* In place of the raw one. */
       AG_ALL_LAYERS = AG_ALL_AOVS | AG_DENOISED_LAYER
};

/* Fills a zeroed *image with the picture and the layers in `aovs` that the film has. Free it also after a
 * failure, which means that memory ran out. */
bool ag_film_develop(const ag_film *film, uint32_t aovs, ag_image *image);

#endif
