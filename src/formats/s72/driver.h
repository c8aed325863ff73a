/* A node's translation, scale and rotation, and the drivers that animate them. */
#ifndef AG_FORMATS_S72_DRIVER_H
#define AG_FORMATS_S72_DRIVER_H

#include "formats/s72/document.h"

bool ag_s72_read_drivers(ag_s72_document *document, ag_error *err); /* After the graph. */
bool ag_s72_read_channels(ag_json node, ag_pose_value values[AG_S72_CHANNELS], ag_error *err);
ag_pose_value ag_s72_channel_at(const ag_s72_node *node, ag_s72_channel channel, double time);

#endif
