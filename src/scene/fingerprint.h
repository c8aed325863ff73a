/* Hashes of what a scene looks like. Names, comments and the files' places do not count.
 * "Checkpoints from before a fix" in docs/references.md says what becomes of those that a fix changes. */
#ifndef AG_SCENE_FINGERPRINT_H
#define AG_SCENE_FINGERPRINT_H

#include "scene/description.h"

/* Version 1.0.0 is 1. It rises with each release that describes some file otherwise than the last did. */
#define AG_LOADER_REVISION "2"

typedef struct ag_fingerprint {
    uint64_t geometry, materials, lights, camera;
    uint64_t scene;           /* Of those four. */
    uint32_t corrected_parts; /* The description's, and those that have a corrected texture. */
} ag_fingerprint;

ag_fingerprint ag_fingerprint_of(const ag_description *description);

#endif
