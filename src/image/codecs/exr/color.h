/* Bringing a part's colours to linear sRGB. */
#ifndef AG_IMAGE_CODECS_EXR_COLOR_H
#define AG_IMAGE_CODECS_EXR_COLOR_H

#include "image/codecs/exr/part.h"
#include "image/decoder.h"

/* The name that a channel of the part has once it is converted: R, G and B for a layer's RY, Y and BY. */
void ag_exr_converted_name(const ag_exr_part *part, size_t channel, char name[AG_CHANNEL_NAME_SIZE]);

/* Turns luminance and chroma into RGB, and converts each RGB layer from the file's primaries. `channels` has
 * one for each of the part's. Says whether there was anything to convert. */
bool ag_exr_convert_colors(const ag_exr_input *input, const ag_exr_part *part, ag_decoding how,
                           const ag_channel *channels, size_t pixel_count);

#endif
