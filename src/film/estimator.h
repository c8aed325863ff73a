/* Which revisions of an integrator's estimator made a film's samples. The setting "estimator" lists them, as
 * in "1,3", and is left out if that would be "1". */
#ifndef AG_FILM_ESTIMATOR_H
#define AG_FILM_ESTIMATOR_H

#include "film/film.h"

#define AG_ESTIMATOR_SETTING "estimator"

/* For a new film: the revision of the samples that will be traced; 0 means 1. False when memory runs out. */
bool ag_film_set_revision(ag_film *film, uint32_t revision);

/* Adds the revisions of `other`, which was read from `file`, to the film's. */
bool ag_film_add_revisions(ag_film *film, const ag_film *other, const char *file, ag_error *err);

/* Says whether the film has several revisions, and then notes that too. */
bool ag_film_note_mixture(const ag_film *film, const ag_notes *notes);

/* Whether `other` holds only the revision that is being traced into `film`. */
bool ag_film_check_revision(const ag_film *film, const char *our_name, const ag_film *other, const char *file,
                            ag_error *err);

#endif
