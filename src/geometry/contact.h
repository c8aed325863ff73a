/* What the tables keep of faces that lie in one another. src/geometry/contacts makes and reads it. */
#ifndef AG_GEOMETRY_CONTACT_H
#define AG_GEOMETRY_CONTACT_H

#include "scene/opacity.h"

enum { AG_MAX_LAYERS = 8 }; /* The faces that a ray can tell apart in one place. */

#define AG_PARALLEL_COSINE 0.999f

typedef struct ag_region { /* Of the u and v of hits. */
    ag_vec2 low, high;
} ag_region;

typedef struct ag_contact { /* Of a primitive that lies in others. */
    ag_region region;       /* Elsewhere it is alone. */

    float reach; /* The others are at most this far along its normal, in the world. */
    int32_t
        probes_front; /* A lane mask. 0 if its front always wins, and no other face is in the way there. */
    uint32_t rank;    /* The greater is on top. */
    uint32_t material;
    ag_opacity opacity;
} ag_contact;

typedef struct ag_interface { /* A body's material, with the medium of a body that it touches in front. */
    uint32_t material;
    ag_medium outside;
} ag_interface;

/* Light crosses different sheets one after the other, like stacked filters. */
static inline bool ag_act_as_one(const ag_contact *a, const ag_contact *b) {
    return a->opacity == b->opacity && (a->opacity != AG_SHEET || a->material == b->material);
}

static inline ag_region ag_region_empty(void) {
    return (ag_region){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
}

static inline ag_region ag_region_union(ag_region a, ag_region b) {
    return (ag_region){{ag_min(a.low.x, b.low.x), ag_min(a.low.y, b.low.y)},
                       {ag_max(a.high.x, b.high.x), ag_max(a.high.y, b.high.y)}};
}

#endif
