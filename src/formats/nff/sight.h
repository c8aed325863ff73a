/* What a file's camera sees, from a coarse grid of rays. It decides how strong the lights are, so it uses
 * plain arithmetic: Embree's hits differ from one CPU to another, and the scene's hash would with them. */
#ifndef AG_FORMATS_NFF_SIGHT_H
#define AG_FORMATS_NFF_SIGHT_H

#include "formats/nff/document.h"

enum { AG_NFF_MAX_SEEN_POINTS = 128 };

typedef struct ag_nff_sight {
    ag_vec3 eye;
    ag_vec3 points[AG_NFF_MAX_SEEN_POINTS]; /* On surfaces, spread evenly over the picture. */
    uint32_t count;
    float hidden; /* Of the fronts that one-sided faces would show, the share that lies behind a back. */
} ag_nff_sight;

/* The rays span the view's angle both ways, whatever the resolution. */
ag_nff_sight ag_nff_look(const ag_nff_document *document, const ag_view *view, bool one_sided);

/* Whether the middle of the picture lies in a closed room. If so, `lamp` is a place in that room which sees
 * it: the eye, or just behind the wall that the camera looks through. */
bool ag_nff_find_room(const ag_nff_document *document, const ag_view *view, bool one_sided, ag_vec3 *lamp);

#endif
