/* What the paths of one training job did, and what came of it. Record 0 stands for the pixel. */
#ifndef AG_INTEGRATORS_GUIDING_RECORDS_H
#define AG_INTEGRATORS_GUIDING_RECORDS_H

#include "base/vec.h"

#include <stddef.h>

/* A vertex has one record for its connections and merges, and one for each direction that it draws. */
typedef struct ag_training_record {
    uint32_t parent; /* The direction that led to the vertex. It comes earlier. */
    uint32_t item, leaf;
    float throughput; /* The mean, at the vertex, after roulette and splitting. */
    float cost;       /* In rays. */
    float pdf_w;      /* 0 for connections, which set nothing below. */
    float bsdf_pdf_w;
    ag_vec3 position, direction;
} ag_training_record;

typedef struct ag_training_records { /* {0} has no room. */
    ag_training_record *items;
    float *credits; /* For each record, the mean radiance that the pixel got by it. */
    size_t count, item_capacity, credit_capacity;
} ag_training_records;

/* Makes room for so many more, with no credit yet. False when memory runs out. */
bool ag_training_records_reserve(ag_training_records *records, size_t more);
void ag_training_records_free(ag_training_records *records);

/* Adds each record's credit and cost to those of all the records that led to it. */
void ag_training_records_propagate(ag_training_records *records);

#endif
