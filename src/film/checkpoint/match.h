/* Whether two films are of one scene and settings, so that their samples add up. "Checkpoints from before a
 * fix" in docs/references.md gives the rule for films of two revisions of the loaders. */
#ifndef AG_FILM_CHECKPOINT_MATCH_H
#define AG_FILM_CHECKPOINT_MATCH_H

#include "film/film.h"

#define AG_WHOLE_SCENE_HASH "scene_hash"       /* The setting that sums up the other hashes. */
#define AG_RECENTRED_HASH "recentred_hash"     /* What rounding hides from them in a far scene. */
#define AG_LOADER_SETTING "loader_revision"    /* Checkpoints of version 1.0.0 lack it. */
#define AG_CORRECTED_HASHES "corrected_hashes" /* The names of those that earlier loaders gave otherwise. */

/* Whether `theirs` can be added to `ours`; their estimators may differ. The error is about `file`, and lists
 * what differs from `our_name`. */
bool ag_films_match(const ag_film *ours, const char *our_name, const ag_film *theirs, const char *file,
                    ag_error *err);

/* For films that match, before `theirs` is added: gives `ours` the hashes of the later loaders, and warns of
 * those that could not be compared. */
bool ag_film_join_hashes(ag_film *ours, const ag_film *theirs, const char *file, const ag_notes *notes,
                         ag_error *err);

#endif
