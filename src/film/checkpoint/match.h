/* Whether two films are of one scene and settings, so that their samples add up. */
#ifndef AG_FILM_CHECKPOINT_MATCH_H
#define AG_FILM_CHECKPOINT_MATCH_H

#include "film/film.h"

#define AG_WHOLE_SCENE_HASH "scene_hash" /* The setting that sums up the other hashes. */
/* The setting for what rounding hides from them in a far scene. Checkpoints of version 1.0 lack it. */
#define AG_RECENTRED_HASH "recentred_hash"

/* Whether `theirs` can be added to `ours`; their estimators may differ. The error is about `file`, and lists
 * what differs from `our_name`. */
bool ag_films_match(const ag_film *ours, const char *our_name, const ag_film *theirs, const char *file,
                    ag_error *err);

/* For films that match, before `theirs` is added: notes if only one of them was recentred, and then gives
 * `ours` the hash of that one. */
bool ag_film_match_recentring(ag_film *ours, const ag_film *theirs, const char *file, const ag_notes *notes,
                              ag_error *err);

#endif
