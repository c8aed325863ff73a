/* Channels whose names differ only after the last dot form a layer. */
#ifndef AG_IMAGE_CODECS_EXR_LAYERS_H
#define AG_IMAGE_CODECS_EXR_LAYERS_H

#include <openexr.h>
#include <stdbool.h>
#include <stddef.h>

const char *ag_exr_last_word(const char *name);
bool ag_exr_share_layer(const char *a, const char *b);

/* Finds the channels that end in each of three words, in the layer of channel `member`. */
bool ag_exr_find_three(const exr_attr_chlist_t *channels, size_t member, const char *const words[3],
                       size_t found[3]);

/* A DWA chunk does not say in which order it holds its RGB layers. Before 3.3, OpenEXR sorted them by name.
 * Since then it takes them as they first appear among the channels, and so do we. */
bool ag_exr_layer_orders_differ(const exr_attr_chlist_t *channels);

#endif
