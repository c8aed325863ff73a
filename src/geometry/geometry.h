/* A scene's shapes, built for tracing. Read-only once built, so threads may share them. */
#ifndef AG_GEOMETRY_GEOMETRY_H
#define AG_GEOMETRY_GEOMETRY_H

#include "base/error.h"
#include "scene/description.h"
#include "scene/emitter.h"

typedef struct ag_geometry ag_geometry;

/* The description must outlive the result. Returns NULL and fills *err on failure. */
ag_geometry *ag_geometry_build(const ag_description *description, uint32_t threads, const ag_notes *notes,
                               ag_error *err);
void ag_geometry_free(ag_geometry *geometry); /* Accepts NULL. */

/* The one that it was built from, but where faces lie in one another, of a later revision and with a material
 * for each pair of media that touch. Surface points name their materials in this one. */
const ag_description *ag_geometry_description(const ag_geometry *geometry);

/* Hold a geometry while tracing it, as any number of threads may at once. Whoever builds it starts as its
 * holder. In a process with hundreds of them, holding builds the BVH again. */
bool ag_geometry_hold(ag_geometry *geometry, uint32_t threads, ag_error *err);
void ag_geometry_release(ag_geometry *geometry);

ag_box ag_geometry_bounds(const ag_geometry *geometry);
const ag_emitter *ag_geometry_emitters(const ag_geometry *geometry, uint32_t *count);

#endif
