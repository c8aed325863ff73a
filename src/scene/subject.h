/* Finding what a picture is of, and whether single precision can hold it where it lies. */
#ifndef AG_SCENE_SUBJECT_H
#define AG_SCENE_SUBJECT_H

#include "scene/builder.h"

/* A thing is far if it lies this many times its size from the origin. Nearer than that, rounding moves it by
 * less than 2^-16 of its size. */
#define AG_FAR_RATIO 256.0

typedef struct ag_subject { /* In the description's coordinates. */
    bool is_far;
    ag_dvec3 position; /* This and the size matter only if it is far. */
    double size;       /* 0 if rounding has swallowed it. */
    bool has_far_mesh; /* An instance brings a mesh here from far away in its own coordinates. */
    ag_box bounds;     /* Of all instances. */
} ag_subject;

/* The subject is the whole scene if that is far. Otherwise it is the finest thing in view: in most views, the
 * nearest. False when memory runs out. */
bool ag_find_subject(const ag_builder *builder, ag_subject *out);

/* How far to move the origin: to a round point within the subject, or not at all if that is not far. */
ag_dvec3 ag_subject_shift(const ag_subject *subject);

#endif
