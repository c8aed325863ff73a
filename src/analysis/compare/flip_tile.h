/* FLIP for pictures that a display can show, a tile at a time: Andersson, Nilsson, Akenine-Möller, Oskarsson,
 * Åström and Fairchild 2020, "FLIP: A Difference Evaluator for Alternating Images". */
#ifndef AG_ANALYSIS_COMPARE_FLIP_TILE_H
#define AG_ANALYSIS_COMPARE_FLIP_TILE_H

#include "analysis/compare/pair.h"

enum { AG_FLIP_TILE_WIDTH = 64, AG_FLIP_TILE_HEIGHT = 128 };

/* With `tone_mapped`, each channel goes through (a x^2 + b x) / (c x^2 + d x + e): Narkowicz's fit of ACES,
 * with his factor of 0.6 on x. */
static const struct {
    float a, b, c, d, e;
} AG_FLIP_CURVE = {0.36f * 2.51f, 0.6f * 0.03f, 0.36f * 2.43f, 0.6f * 0.59f, 0.14f};

typedef struct ag_flip_exposures { /* In stops, evenly spaced. */
    bool tone_mapped;
    double first, last;
    uint32_t count;
} ag_flip_exposures;

typedef struct ag_flip_worker ag_flip_worker; /* A thread's filters and working memory. */

ag_flip_worker *ag_flip_worker_create(void); /* NULL when memory runs out. Release it with free(). */

/* Raises the tile's pixels of `errors`, which covers the picture, to their largest error at any exposure.
 * Negative values count as 0, and a pixel that is not finite in one picture is black in both. */
void ag_flip_tile(ag_flip_worker *worker, const ag_pair *pair, ag_rectangle tile, ag_flip_exposures exposures,
                  float *errors);

#endif
