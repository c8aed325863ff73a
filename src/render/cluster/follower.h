/* ag_render_run on the other ranks of a cluster. */
#ifndef AG_RENDER_CLUSTER_FOLLOWER_H
#define AG_RENDER_CLUSTER_FOLLOWER_H

#include "render/render.h"

ag_outcome ag_follow(ag_render *render, ag_progress_callback *callback, void *user, ag_error *err);

#endif
