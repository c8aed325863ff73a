/* The trees only grow, so a sample's leaf is still known when it is used again, and a new leaf starts from
 * the lobes of the old one. Leaves are split in rounds and numbered in order, so threads change nothing. */
#include "integrators/guiding/fit.h"

#include "base/memory.h"

#include <stdlib.h>

typedef struct run { /* The samples of one leaf. */
    size_t first, count;
    uint32_t node;
    bool is_final; /* It could not be split. */
    uint32_t axis; /* These three describe a split that has just been made. */
    float split;
    size_t below;
} run;

typedef struct refining {
    ag_guiding_field *field;
    ag_guiding_sample *samples;
    run runs[AG_MAX_GUIDING_LEAVES];
    uint32_t crowded[AG_MAX_GUIDING_LEAVES];
} refining;

static bool sort_by_leaf(refining *self, ag_guiding_samples *samples) {
    const ag_guiding_field *field = self->field;
    self->samples = malloc(samples->count * sizeof *self->samples);
    if (!self->samples)
        return false;
    for (size_t i = 0; i < samples->count; i++)
        self->runs[samples->items[i].leaf].first++;
    size_t first = 0;
    for (run *each = self->runs; each < self->runs + field->leaf_count; each++) {
        const size_t count = each->first;
        each->first = first;
        first += count;
    }
    for (size_t i = 0; i < samples->count; i++) {
        run *own = &self->runs[samples->items[i].leaf];
        self->samples[own->first + own->count++] = samples->items[i];
    }
    for (uint32_t node = 0; node < field->node_count; node++)
        if (field->nodes[node].axis == AG_NO_AXIS)
            self->runs[field->nodes[node].index].node = node;
    free(samples->items);
    *samples = (ag_guiding_samples){self->samples, samples->count, samples->count};
    return true;
}

static float coordinate(const ag_guiding_sample *sample, uint32_t axis) {
    return axis == 0 ? sample->position.x : axis == 1 ? sample->position.y : sample->position.z;
}

/* At the mean, across the axis of the largest variance. */
static void choose_split(const ag_guiding_sample *samples, run *own) {
    const size_t step = own->count / 128 + 1;
    double largest = -1.0;
    for (uint32_t axis = 0; axis < 3; axis++) {
        const double origin = coordinate(samples, axis);
        double sum = 0.0, squares = 0.0, count = 0.0;
        for (size_t i = 0; i < own->count; i += step) {
            const double offset = coordinate(&samples[i], axis) - origin;
            sum += offset, squares += offset * offset, count++;
        }
        if (squares - sum * sum / count > largest) {
            largest = squares - sum * sum / count;
            own->axis = axis;
            own->split = (float)(origin + sum / count);
        }
    }
}

static void partition(void *context, size_t index, uint32_t thread) {
    (void)thread;
    refining *self = context;
    run *own = &self->runs[self->crowded[index]];
    ag_guiding_sample *samples = self->samples + own->first;
    choose_split(samples, own);
    size_t below = 0;
    for (size_t i = 0; i < own->count; i++) {
        const ag_guiding_sample sample = samples[i];
        samples[i] = samples[below];
        samples[below] = sample;
        below += coordinate(&sample, own->axis) < own->split;
    }
    own->below = below;
    own->is_final = below == 0 || below == own->count;
}

static uint32_t list_crowded(refining *self, size_t most_samples) {
    const uint32_t leaves = self->field->leaf_count;
    uint32_t count = 0;
    for (uint32_t leaf = 0; leaf < leaves && leaves + count < AG_MAX_GUIDING_LEAVES; leaf++)
        if (self->runs[leaf].count > most_samples && !self->runs[leaf].is_final)
            self->crowded[count++] = leaf;
    return count;
}

static void split_leaf(refining *self, uint32_t leaf, uint32_t *origins) {
    ag_guiding_field *field = self->field;
    run *own = &self->runs[leaf];
    if (origins)
        origins[field->leaf_count] = leaf;
    self->runs[field->leaf_count] = (run){
        .first = own->first + own->below, .count = own->count - own->below, .node = field->node_count + 1};
    ag_guiding_field_split(field, own->node, own->axis, own->split);
    *own = (run){.first = own->first, .count = own->below, .node = field->node_count - 2};
}

static void fit(void *context, size_t leaf, uint32_t thread) {
    (void)thread;
    const refining *self = context;
    const run *own = &self->runs[leaf];
    for (size_t i = own->first; i < own->first + own->count; i++)
        self->samples[i].leaf = (uint32_t)leaf;
    ag_guiding_leaf_fit(&self->field->leaves[leaf], self->samples + own->first, own->count);
}

bool ag_guiding_field_refine(ag_guiding_field *field, ag_guiding_samples *samples, uint32_t *origins,
                             const ag_parallel *parallel) {
    if (samples->count == 0)
        return true;
    /* More samples go half into more leaves and half into better lobes, as in Mueller et al. 2017, "Practical
     * Path Guiding for Efficient Light-Transport Simulation". */
    const size_t most_samples = (size_t)fmax(200.0, 2.0 * sqrt((double)samples->count));
    refining *self = calloc(1, sizeof *self);
    if (!self)
        return false;
    self->field = field;
    bool goes_on = sort_by_leaf(self, samples);
    for (uint32_t count; goes_on && (count = list_crowded(self, most_samples)) > 0;) {
        goes_on = ag_parallel_run(parallel, count, partition, self);
        for (uint32_t i = 0; goes_on && i < count; i++)
            if (!self->runs[self->crowded[i]].is_final)
                split_leaf(self, self->crowded[i], origins);
    }
    goes_on = goes_on && ag_parallel_run(parallel, field->leaf_count, fit, self);
    free(self);
    return goes_on;
}
