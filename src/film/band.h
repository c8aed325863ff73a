/* A film cut into bands of whole rows of tiles, so that it can travel in pieces. */
#ifndef AG_FILM_BAND_H
#define AG_FILM_BAND_H

#include "film/film.h"

/* `film` shows the band's sums and sample counts as a film of their own, to be packed or added to. It owns
 * nothing and has no counters or cache. Its units are those of the whole, and must not be changed. */
typedef struct ag_band { /* It must not move. */
    ag_film film;
    ag_sample_span span;
} ag_band;

/* A band has up to 2^20 sums, or one row of tiles if that has more. */
uint32_t ag_film_band_count(const ag_film *film);
void ag_film_band(const ag_film *film, uint32_t index, ag_band *band); /* The film has one span. */

#endif
