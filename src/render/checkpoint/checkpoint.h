/* Checkpoint files. */
#ifndef AG_RENDER_CHECKPOINT_CHECKPOINT_H
#define AG_RENDER_CHECKPOINT_CHECKPOINT_H

#include "base/file.h"
#include "render/checkpoint/packing.h"

typedef struct ag_checkpoint {
    ag_bytes bytes;
    ag_packed_film packed;
} ag_checkpoint;

/* `path` must outlive *out. Close it also after a failure. */
bool ag_checkpoint_open(const char *path, ag_checkpoint *out, ag_error *err);
void ag_checkpoint_close(ag_checkpoint *checkpoint);

#endif
