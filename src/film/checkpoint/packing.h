/* A film as bytes, for a checkpoint or for another process. The bytes go through streams, since they can be
 * nearly as many as the film's. */
#ifndef AG_FILM_CHECKPOINT_PACKING_H
#define AG_FILM_CHECKPOINT_PACKING_H

#include "film/checkpoint/decoder.h"
#include "film/checkpoint/format.h"

void ag_film_pack(const ag_film *film, FILE *stream); /* The stream's error flag records failures. */

typedef struct ag_section {
    char name[64];
    bool needed; /* A reader that does not know it must refuse the file. */
    uint64_t offset, size;
} ag_section;

typedef struct ag_packed_film {
    ag_film *outline; /* Everything but the sums, the cache and the denoiser's guides. */
    uint32_t version, section_count;
    ag_section sections[AG_MAX_SECTIONS];
    ag_decoder body; /* At the first plane. */
} ag_packed_film;

/* These check the signature, the version and the checksum. The arguments must outlive *out. Close it also
 * after a failure. */
bool ag_packed_film_open(const void *bytes, size_t size, const char *file, ag_packed_film *out,
                         ag_error *err);
bool ag_checkpoint_open(const char *path, ag_packed_film *out, ag_error *err);
void ag_packed_film_close(ag_packed_film *packed);

const ag_section *ag_packed_film_section(const ag_packed_film *packed, const char *name); /* Or NULL. */

ag_decoder ag_section_decoder(const ag_packed_film *packed, const ag_section *section); /* Seek first. */

/* Adds the sums alone to a film of the same layout. After a failure the film holds some of them. */
bool ag_packed_film_add_sums(const ag_packed_film *packed, ag_film *film, ag_error *err);

/* Gives the film the packed one's cache, if it has none yet. */
bool ag_packed_film_offer_cache(const ag_packed_film *packed, ag_film *film, ag_error *err);

/* Gives a film of its size the packed one's guides for a denoiser, if they have more samples than its own. */
bool ag_packed_film_offer_guides(const ag_packed_film *packed, ag_film *film, ag_error *err);

#endif
