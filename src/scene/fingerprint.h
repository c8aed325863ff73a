/* Hashes of what a scene looks like. Names, comments and the files' places do not count. */
#ifndef AG_SCENE_FINGERPRINT_H
#define AG_SCENE_FINGERPRINT_H

#include "scene/description.h"

typedef struct ag_fingerprint {
    uint64_t geometry, materials, lights, camera;
    uint64_t scene; /* Of those four. */
} ag_fingerprint;

ag_fingerprint ag_fingerprint_of(const ag_description *description);

#endif
