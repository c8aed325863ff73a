/* Embree's devices, used so that a program that hosts the library does not notice them. */
#ifndef AG_GEOMETRY_EMBREE_DEVICE_H
#define AG_GEOMETRY_EMBREE_DEVICE_H

#include "geometry/embree/api.h"

#include <stdint.h>

RTCDevice ag_embree_new_device(uint32_t threads); /* NULL on failure. */

/* Builds on at most `threads` threads, which is the number that the scene's device was made with. */
void ag_embree_commit(RTCScene scene, uint32_t threads);

/* Each device takes one of the process's 1,024 keys for thread-local data. This says that half are gone. */
bool ag_embree_devices_are_scarce(void);

#endif
