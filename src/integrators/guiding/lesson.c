/* Turning the records of one job into its lesson. */
#include "integrators/guiding/training.h"

#include <stdlib.h>

/* One firefly must not make the whole picture look noisy, which would raise the roulette everywhere. */
static const double MOST_RELATIVE_VARIANCE = 1e5;
static const double CAMERA_RAY_COST = 1.5; /* In rays, with its share of the film. */

static uint32_t block_of_item(const ag_guide *guide, const ag_job *job, uint32_t item) {
    return ag_block_of(&guide->pixels, job->pixels[item / job->sample_count]);
}

static bool is_light(float credit) {
    return credit > 0.0f && credit < 1e30f;
}

/* The differences between neighbouring items give the variance. */
static bool sum_pixels(const ag_guide *guide, const ag_job *job, const ag_training_records *records,
                       ag_lesson *lesson) {
    const uint32_t items = job->pixel_count * job->sample_count;
    float *found = calloc(items, sizeof *found);
    if (!found)
        return false;
    for (size_t i = 1; i < records->count; i++)
        if (records->items[i].parent == 0 && is_light(records->credits[i]))
            found[records->items[i].item] += records->credits[i];
    uint32_t runs = 1;
    for (uint32_t item = 1; item < items; item++)
        runs += block_of_item(guide, job, item) != block_of_item(guide, job, item - 1);
    lesson->blocks = malloc(runs * sizeof *lesson->blocks);
    double squares = 0.0, pairs = 0.0;
    for (uint32_t item = 0; lesson->blocks && item < items; item++) {
        const uint32_t block = block_of_item(guide, job, item);
        const double level = guide->pixels.blocks[block].level;
        if (item == 0 || block != lesson->blocks[lesson->block_count - 1].block) {
            lesson->blocks[lesson->block_count++] = (ag_block_sum){.block = block};
        } else if (level > 0.0) {
            const double difference = (found[item] - found[item - 1]) / level;
            squares += fmin(0.5 * difference * difference, MOST_RELATIVE_VARIANCE);
            pairs++;
        }
        lesson->blocks[lesson->block_count - 1].sum += found[item];
        lesson->blocks[lesson->block_count - 1].count++;
    }
    free(found);
    const double paths = 1 << ag_guiding_stage_bits(guide);
    lesson->items = items;
    lesson->cost = CAMERA_RAY_COST * items + records->items[0].cost / paths;
    lesson->relative_variance = pairs > 0.0 ? paths * items * squares / pairs : 0.0;
    return lesson->blocks != NULL;
}

/* Until there is an estimate of the pixels, weights are plain radiance. */
static bool collect_samples(const ag_guide *guide, const ag_job *job, const ag_training_records *records,
                            ag_lesson *lesson) {
    ag_guiding_samples all = {.items = malloc(records->count * sizeof *all.items)};
    if (!all.items)
        return false;
    for (size_t i = 1; i < records->count; i++) {
        const ag_training_record *record = &records->items[i];
        if (record->pdf_w == 0.0f || !is_light(records->credits[i]))
            continue;
        const float scale = guide->pixels.typical > 0.0f
                                ? guide->pixels.inverse_levels[block_of_item(guide, job, record->item)]
                                : 1.0f;
        const float weight = scale * records->credits[i];
        if (is_light(weight) && isfinite(weight * record->pdf_w))
            all.items[all.count++] =
                (ag_guiding_sample){record->position,       record->direction,  weight,
                                    weight * record->pdf_w, record->bsdf_pdf_w, record->leaf};
    }
    ag_guiding_samples_thin(&all, (size_t)(guide->training->samples_per_item * lesson->items) + 1);
    const bool kept = ag_guiding_samples_append(&lesson->samples, all.items, all.count);
    free(all.items);
    return kept;
}

static bool add_moments(const ag_guide *guide, const ag_training_records *records) {
    const float most = 0x1p34f; /* So that the sums of all jobs fit. */
    float(*sums)[AG_MOMENT_COUNT] = calloc(guide->field.leaf_count, sizeof *sums);
    if (!sums)
        return false;
    for (size_t i = 1; i < records->count; i++) {
        const ag_training_record *record = &records->items[i];
        const float radiance =
            ag_clamp(records->credits[i] / guide->pixels.typical / record->throughput, 0.0f, most);
        float *own = sums[record->leaf];
        const bool scatters = record->pdf_w > 0.0f;
        own[scatters ? AG_SCATTERING_COUNT : AG_CONNECTING_COUNT]++;
        own[scatters ? AG_SCATTERING_SQUARES : AG_CONNECTING_SQUARES] += radiance * radiance;
        own[scatters ? AG_SCATTERING_COST : AG_CONNECTING_COST] += record->cost;
        own[AG_SCATTERING_SUM] += scatters ? radiance : 0.0f;
    }
    for (uint32_t leaf = 0; leaf < guide->field.leaf_count; leaf++)
        for (int i = 0; i < AG_MOMENT_COUNT; i++)
            if (sums[leaf][i] > 0.0f)
                atomic_fetch_add_explicit(
                    &guide->training->stage_moments[leaf][i],
                    (uint64_t)(int64_t)(ag_min(sums[leaf][i], most) / AG_MOMENT_UNIT + 0.5),
                    memory_order_relaxed);
    free(sums);
    return true;
}

bool ag_guide_learn(ag_guide *guide, const ag_job *job, ag_training_records *records, size_t job_number) {
    ag_lesson *lesson = &guide->training->lessons[guide->training->first_of_epoch + job_number];
    ag_training_records_propagate(records);
    return sum_pixels(guide, job, records, lesson) && collect_samples(guide, job, records, lesson) &&
           (guide->pixels.typical == 0.0f || add_moments(guide, records));
}
