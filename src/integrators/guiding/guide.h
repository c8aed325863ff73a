/* All that guides camera paths, and how it is trained.
 *
 * Training goes in stages that end at samples 1, 2, 3, 4, 6, 8, 12, 16 and so on. During a stage the guide is
 * read-only, so each sample is unbiased, and all count for the picture. At its end the guide learns from
 * them. */
#ifndef AG_INTEGRATORS_GUIDING_GUIDE_H
#define AG_INTEGRATORS_GUIDING_GUIDE_H

#include "integrators/guiding/field.h"
#include "integrators/guiding/pixel_estimate.h"
#include "integrators/guiding/records.h"
#include "integrators/shared_state.h"

typedef struct ag_guide {
    const ag_task *task;
    ag_guiding_field field;
    ag_pixel_estimate pixels;
    float efficiency; /* sqrt(cost / relative variance), of one sample of the picture. 0 until it is known. */
    uint32_t stage;   /* Its first sample. */
    struct ag_training *training; /* NULL once that is over. */
} ag_guide;

uint32_t ag_guiding_training_end(const ag_task *task);
ag_epoch ag_guiding_stage_of(const ag_task *task, uint32_t sample);

/* The base 2 logarithm of the camera paths in a sample of the present stage. */
uint32_t ag_guiding_stage_bits(const ag_guide *guide);

/* These do for a guide what ag_shared_state_class describes. An epoch may be a part of a stage. */
ag_guide *ag_guide_create(const ag_task *task);
void ag_guide_free(ag_guide *guide); /* Accepts NULL. */
bool ag_guide_prepare(ag_guide *guide, ag_epoch epoch, size_t training_jobs, const ag_parallel *parallel);
bool ag_guide_learn(ag_guide *guide, const ag_job *job, ag_training_records *records, size_t job_number);
void *ag_guide_save(const ag_guide *guide, size_t *size);
bool ag_guide_load(ag_guide *guide, const void *bytes, size_t size);

/* Times a throughput and a leaf's worth, this gives how many times the path should go on. */
static inline float ag_guide_importance(const ag_guide *guide, ag_pixel pixel) {
    return guide->efficiency * guide->pixels.inverse_levels[ag_block_of(&guide->pixels, pixel)];
}

#endif
