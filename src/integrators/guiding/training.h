/* What the jobs of a stage leave for the guide. Private to this folder. */
#ifndef AG_INTEGRATORS_GUIDING_TRAINING_H
#define AG_INTEGRATORS_GUIDING_TRAINING_H

#include "integrators/guiding/guide.h"
#include "integrators/guiding/samples.h"

/* A leaf's sums over records. Radiance is in units of the picture's typical level. */
typedef enum ag_moment {
    AG_CONNECTING_COUNT,
    AG_CONNECTING_SQUARES,
    AG_CONNECTING_COST,
    AG_SCATTERING_COUNT,
    AG_SCATTERING_SUM,
    AG_SCATTERING_SQUARES,
    AG_SCATTERING_COST,
    AG_MOMENT_COUNT
} ag_moment;

#define AG_MOMENT_UNIT 0x1p-10 /* Of the integer sums, which threads add to in any order. */

typedef struct ag_block_sum {
    uint32_t block;
    float sum, count;
} ag_block_sum;

typedef struct ag_lesson { /* Of one job. Release the two arrays with free(). */
    ag_guiding_samples samples;
    ag_block_sum *blocks;
    uint32_t block_count;
    double items, cost, relative_variance; /* The last two are sums over the items. */
} ag_lesson;

typedef struct ag_training {
    ag_lesson *lessons; /* Of the stage so far, in the order of the jobs. */
    size_t lesson_count, lesson_capacity, first_of_epoch;
    double samples_per_item; /* That a job may keep. */
    _Atomic uint64_t stage_moments[AG_MAX_GUIDING_LEAVES][AG_MOMENT_COUNT];

    ag_guiding_samples samples; /* Of earlier stages, like the rest. */
    double moments[AG_MAX_GUIDING_LEAVES][AG_MOMENT_COUNT];
    double items, cost, relative_variance; /* Sums over the stages whose variance is known. */
    uint32_t origins[AG_MAX_GUIDING_LEAVES];
} ag_training;

#endif
