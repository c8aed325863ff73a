/* Joining the meshes of an object into one, so that each instance of it is one instance of the description.
 */
#ifndef AG_FORMATS_PBRT_JOIN_H
#define AG_FORMATS_PBRT_JOIN_H

#include "formats/pbrt/surfaces.h"

enum { AG_PBRT_JOIN_CLASSES = 4 };

/* Parts of one class have the same attributes. AG_PBRT_JOIN_CLASSES for a part that must stay apart, or whose
 * copy would take more memory than `instance_count` instances of it. */
unsigned ag_pbrt_join_class(const ag_pbrt_part *part, size_t instance_count);

/* Of parts of one class, at least one. False when memory runs out. */
bool ag_pbrt_join(const ag_pbrt_part *const *parts, size_t count, ag_arena *arena, ag_pbrt_part *out);

#endif
