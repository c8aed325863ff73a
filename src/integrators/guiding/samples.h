/* The directions in which paths found light: what the lobes are fitted to. */
#ifndef AG_INTEGRATORS_GUIDING_SAMPLES_H
#define AG_INTEGRATORS_GUIDING_SAMPLES_H

#include "base/vec.h"

#include <stddef.h>

#define AG_DELTA_PDF 1e9f /* Stands for the density of a delta lobe, which no guiding lobe can rival. */

typedef struct ag_guiding_sample {
    ag_vec3 position, direction;
    float weight;    /* What the picture got by way of it, relative to the pixel. Positive. */
    float integrand; /* That times the density with which it was drawn. Thinning leaves this alone. */
    float bsdf_pdf_w;
    uint32_t leaf;
} ag_guiding_sample;

typedef struct ag_guiding_samples { /* {0} is empty. Release `items` with free(). */
    ag_guiding_sample *items;
    size_t count, capacity;
} ag_guiding_samples;

/* Leaves about `budget` samples, in their order. It keeps the heavy ones, and light ones stand for their
 * like. */
void ag_guiding_samples_thin(ag_guiding_samples *samples, size_t budget);

/* False when memory runs out. */
bool ag_guiding_samples_append(ag_guiding_samples *samples, const ag_guiding_sample *items, size_t count);

#endif
