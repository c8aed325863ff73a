/* A film as bytes, for a checkpoint or for another process. docs/references.md gives the format. */
#ifndef AG_RENDER_CHECKPOINT_PACKING_H
#define AG_RENDER_CHECKPOINT_PACKING_H

#include "base/reader.h"
#include "render/film/film.h"

#include <stdio.h>

#define AG_CHECKPOINT_SIGNATURE "ARGALICP"
enum { AG_CHECKPOINT_SIGNATURE_SIZE = 8, AG_CHECKPOINT_VERSION = 1, AG_LONGEST_ZERO_RUN = 256 };
enum { AG_FLAG_ALPHA = 1, AG_FLAG_SPLATS = 2, AG_FLAG_DISPLAY_VALUES = 4 };
enum { AG_EXPONENT_BIAS = 256 };

void ag_film_pack(const ag_film *film, FILE *stream); /* The stream's error flag records failures. */

typedef struct ag_packed_film {
    ag_film *outline; /* Everything but the sums. Release it with ag_film_free, also after a failure. */
    ag_reader sums;
} ag_packed_film;

/* Checks the signature, the version and the checksum. The bytes and `file` must outlive *out. */
bool ag_packed_film_open(const void *bytes, size_t size, const char *file, ag_packed_film *out,
                         ag_error *err);

/* Adds the sums alone to a film of the same layout. After a failure the film holds some of them. */
bool ag_packed_film_add_sums(ag_packed_film *packed, ag_film *film, ag_error *err);

#endif
