#include "integrators/guiding/samples.h"

#include "base/memory.h"

#include <string.h>

/* The weight w for which the sum of min(1, weight / w) is the budget, approached from above. */
static double least_weight(const ag_guiding_samples *samples, size_t budget) {
    enum { STEPS = 6 };
    double least = INFINITY;
    for (int step = 0; step < STEPS; step++) {
        double light = 0.0;
        size_t heavy = 0;
        for (size_t i = 0; i < samples->count; i++) {
            const double weight = samples->items[i].weight;
            light += weight < least ? weight : 0.0;
            heavy += weight >= least;
        }
        if (heavy >= budget)
            break;
        const double before = least;
        least = light / (double)(budget - heavy);
        if (least > 0.8 * before)
            break;
    }
    return least;
}

/* Systematic resampling. */
void ag_guiding_samples_thin(ag_guiding_samples *samples, size_t budget) {
    if (samples->count <= budget)
        return;
    const double least = least_weight(samples, budget);
    double owed = 0.5 * least;
    size_t kept = 0;
    for (size_t i = 0; i < samples->count; i++) {
        ag_guiding_sample sample = samples->items[i];
        if (sample.weight < least) {
            owed += sample.weight;
            if (owed < least)
                continue;
            owed -= least;
            sample.weight = (float)least;
        }
        samples->items[kept++] = sample;
    }
    samples->count = kept;
}

bool ag_guiding_samples_append(ag_guiding_samples *samples, const ag_guiding_sample *items, size_t count) {
    if (count == 0)
        return true;
    if (!ag_reserve(&samples->items, &samples->capacity, samples->count + count, sizeof *items))
        return false;
    memcpy(samples->items + samples->count, items, count * sizeof *items);
    samples->count += count;
    return true;
}
