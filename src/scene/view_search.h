/* Searching a camera's view for the point that needs the finest coordinates. Nothing hides anything, and the
 * answer is right to a factor of about two. */
#ifndef AG_SCENE_VIEW_SEARCH_H
#define AG_SCENE_VIEW_SEARCH_H

#include "base/dtransform.h"
#include "scene/mesh.h"
#include "scene/view.h"

enum { AG_VIEW_PLANES = 6 };

typedef struct ag_half_space { /* Where normal . p + offset >= 0. */
    ag_dvec3 normal;
    double offset;
} ag_half_space;

typedef struct ag_view_search {
    bool is_found;
    ag_dvec3 point;
    double scale; /* The size of what the picture shows around that point. */

    ag_dvec3 eye, forward;
    double half_width, slope;             /* Of the view, at the eye and for each unit of depth. */
    ag_half_space planes[AG_VIEW_PLANES]; /* Around what could be finer than the best so far. */
    uint64_t budget;                      /* The primitives that may still be visited. */
} ag_view_search;

/* Looks only for what is fine enough to be far. */
ag_view_search ag_view_search_start(const ag_view *view, uint64_t budget);

/* `bounds` are the mesh's own. */
void ag_view_search_mesh(ag_view_search *search, const ag_mesh *mesh, ag_box bounds,
                         const ag_dtransform *to_world);
void ag_view_search_point(ag_view_search *search, ag_dvec3 point);

#endif
