/* ag_render_run on the other ranks of a cluster. */
#ifndef AG_CLUSTER_FOLLOWER_H
#define AG_CLUSTER_FOLLOWER_H

#include "cluster/process.h"

ag_outcome ag_follow(const ag_process *process, ag_progress_callback *callback, void *user, ag_error *err);

#endif
