#include "integrators/guiding/fit.h"
#include "integrators/guiding/training.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_TRAINING = 8, MOST_TRAINING = 1024 }; /* Samples per pixel. */
enum { TRAINING_ITEMS = 1 << 20, KEPT_SAMPLES = 1 << 18 };

/* Earlier stages had a worse guide, so what they found counts less each time. */
static const float SAMPLE_DECAY = 0.5f;
static const double MOMENT_DECAY = 0.3;

/* What is learned depends on the number of paths, so small pictures train for more samples. */
uint32_t ag_guiding_training_end(const ag_task *task) {
    const double pixels = (double)task->crop.width * task->crop.height;
    const uint32_t most = task->adaptive ? AG_FIRST_ADAPTIVE_SAMPLE : MOST_TRAINING;
    uint32_t end = LEAST_TRAINING;
    while (end < most && end * pixels < TRAINING_ITEMS)
        end *= 2;
    return end;
}

/* Each stage is a power of two long and starts at a multiple of that, so its Sobol points form a net. */
ag_epoch ag_guiding_stage_of(const ag_task *task, uint32_t sample) {
    const uint32_t end = ag_guiding_training_end(task);
    if (sample >= end)
        return (ag_epoch){end, AG_ENDLESS};
    const uint32_t length = sample < 4 ? 1 : UINT32_C(1) << (30 - __builtin_clz(sample));
    return (ag_epoch){sample / length * length, sample / length * length + length};
}

/* The picture weighs all samples alike, so the noise of the first, which are hardly guided, would rule it for
 * long. They take more paths, which also train the guide sooner. A large picture has trained it after one
 * sample. With --alpha, a sample must cover all or nothing. */
uint32_t ag_guiding_stage_bits(const ag_guide *guide) {
    const double pixels = (double)guide->task->crop.width * guide->task->crop.height;
    const uint32_t first = guide->stage;
    if (guide->task->alpha)
        return 0;
    return first == 0 ? 3 : first < 3 && pixels <= 1 << 16 ? 2 : first < 6 && pixels <= 1 << 17 ? 1 : 0;
}

ag_guide *ag_guide_create(const ag_task *task) {
    ag_guide *guide = calloc(1, sizeof *guide);
    if (!guide)
        return NULL;
    guide->task = task;
    guide->training = calloc(1, sizeof *guide->training);
    if (guide->training && ag_guiding_field_start(&guide->field) &&
        ag_pixel_estimate_start(&guide->pixels, task->crop))
        return guide;
    ag_guide_free(guide);
    return NULL;
}

static void forget_lessons(ag_training *training) {
    for (size_t i = 0; i < training->lesson_count; i++) {
        free(training->lessons[i].samples.items);
        free(training->lessons[i].blocks);
    }
    training->lesson_count = 0;
}

static void end_training(ag_guide *guide) {
    if (!guide->training)
        return;
    forget_lessons(guide->training);
    free(guide->training->lessons);
    free(guide->training->samples.items);
    free(guide->training);
    guide->training = NULL;
}

void ag_guide_free(ag_guide *guide) {
    if (!guide)
        return;
    end_training(guide);
    ag_guiding_field_free(&guide->field);
    ag_pixel_estimate_free(&guide->pixels);
    free(guide);
}

/* The picture weighs all samples alike, so its cost and variance are means over all stages. While the noisy
 * first ones rule the error, splitting later samples would be a waste. */
static void update_pixels(ag_guide *guide) {
    const double unknown_variance = 16.0, least_variance = 0.05;
    ag_training *training = guide->training;
    const bool knows_variance = guide->pixels.typical > 0.0f;
    /* The first stage whose variance is known stands for those before it too. */
    const double weight = !knows_variance ? 0.0 : training->items > 0.0 ? 1.0 : 2.0;
    for (size_t job = 0; job < training->lesson_count; job++) {
        const ag_lesson *lesson = &training->lessons[job];
        for (uint32_t i = 0; i < lesson->block_count; i++) {
            guide->pixels.blocks[lesson->blocks[i].block].sum += lesson->blocks[i].sum;
            guide->pixels.blocks[lesson->blocks[i].block].count += lesson->blocks[i].count;
        }
        training->items += weight * lesson->items;
        training->cost += weight * lesson->cost;
        training->relative_variance += weight * lesson->relative_variance;
    }
    const double variance = knows_variance
                                ? fmax(training->relative_variance / training->items, least_variance)
                                : unknown_variance;
    if (knows_variance)
        guide->efficiency = (float)sqrt(training->cost / training->items / variance);
    ag_pixel_estimate_update(&guide->pixels, variance);
}

/* `scale` makes the new weights relative. */
static bool gather_samples(ag_training *training, float scale) {
    ag_guiding_samples *samples = &training->samples;
    const size_t earlier = samples->count;
    for (size_t job = 0; job < training->lesson_count; job++)
        if (!ag_guiding_samples_append(samples, training->lessons[job].samples.items,
                                       training->lessons[job].samples.count))
            return false;
    for (size_t i = 0; i < samples->count; i++) {
        ag_guiding_sample *sample = &samples->items[i];
        sample->weight = ag_clamp(sample->weight * (i < earlier ? SAMPLE_DECAY : scale), 1e-30f, 1e30f);
        sample->integrand = ag_min(sample->integrand * (i < earlier ? 1.0f : scale), 1e30f);
    }
    ag_guiding_samples_thin(samples, KEPT_SAMPLES);
    return true;
}

/* A leaf may have missed rare light, so it assumes some: the less the more it has seen, but never none. */
static double second_moment(double squares, double count) {
    const double unseen = 50.0, least = 0.02;
    return (squares + unseen) / count + least;
}

static ag_guiding_worth worth_from(const double *moments, double unit) {
    const double least_count = 16.0;
    const double connections = moments[AG_CONNECTING_COUNT], directions = moments[AG_SCATTERING_COUNT];
    if (connections < least_count || directions < least_count)
        return (ag_guiding_worth){0};
    const double mean = moments[AG_SCATTERING_SUM] / directions,
                 cost = moments[AG_SCATTERING_COST] / directions;
    const double variance = fmax(moments[AG_SCATTERING_SQUARES] / directions - mean * mean, 0.0);
    const double connecting = second_moment(moments[AG_CONNECTING_SQUARES], connections) * connections /
                              moments[AG_CONNECTING_COST];
    return (ag_guiding_worth){
        (float)(unit * sqrt(connecting)),
        (float)(unit * sqrt(second_moment(moments[AG_SCATTERING_SQUARES], directions) / cost)),
        (float)(unit * sqrt(variance / cost))};
}

/* `unit` is that of the stage's moments. The typical level soon settles, so earlier ones are not converted.
 */
static void update_worths(ag_guide *guide, double unit) {
    ag_training *training = guide->training;
    for (uint32_t leaf = 0; leaf < guide->field.leaf_count; leaf++) {
        double *moments = training->moments[leaf];
        for (int i = 0; i < AG_MOMENT_COUNT; i++)
            moments[i] = MOMENT_DECAY * moments[i] +
                         AG_MOMENT_UNIT * (double)atomic_exchange(&training->stage_moments[leaf][i], 0);
        guide->field.leaves[leaf].worth = worth_from(moments, unit);
    }
}

static bool end_stage(ag_guide *guide, const ag_parallel *parallel) {
    ag_training *training = guide->training;
    const float unit = guide->pixels.typical;
    update_pixels(guide);
    update_worths(guide, unit);
    const bool has_light = guide->pixels.typical > 0.0f;
    const bool gathered =
        !has_light || gather_samples(training, unit > 0.0f ? 1.0f : 1.0f / guide->pixels.typical);
    forget_lessons(training);
    const uint32_t first_new = guide->field.leaf_count;
    if (!gathered || !ag_guiding_field_refine(&guide->field, &training->samples, training->origins, parallel))
        return false;
    for (uint32_t leaf = first_new; leaf < guide->field.leaf_count; leaf++)
        for (int i = 0; i < AG_MOMENT_COUNT; i++)
            training->moments[leaf][i] = training->moments[training->origins[leaf]][i] *= 0.5;
    return true;
}

bool ag_guide_prepare(ag_guide *guide, ag_epoch epoch, size_t training_jobs, const ag_parallel *parallel) {
    const ag_epoch stage = ag_guiding_stage_of(guide->task, epoch.first);
    ag_training *training = guide->training;
    if (stage.first != guide->stage && !end_stage(guide, parallel))
        return false;
    guide->stage = stage.first;
    if (stage.end == AG_ENDLESS) {
        end_training(guide);
        return true;
    }
    const double items =
        (double)guide->task->crop.width * guide->task->crop.height * (stage.end - stage.first);
    training->samples_per_item = KEPT_SAMPLES / items;
    training->first_of_epoch = training->lesson_count;
    if (!ag_reserve(&training->lessons, &training->lesson_capacity, training->lesson_count + training_jobs,
                    sizeof *training->lessons))
        return false;
    for (size_t job = 0; job < training_jobs; job++)
        training->lessons[training->lesson_count++] = (ag_lesson){0};
    return true;
}
