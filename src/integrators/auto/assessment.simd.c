#include "integrators/assessment.h"

#include "integrators/auto/choice.h"
#include "integrators/auto/prediction.h"
#include "integrators/walks/survey.h"
#include "integrators/walks/tracers.h"

/* A path is hardly sampled if one sample of it would add so many times its pixel's value to that pixel. */
static const double FIREFLY = 4.0;
/* Another integrator is a remedy if it needs this many times fewer samples, and no more than a long render
 * has. */
static const double REMEDY = 10.0, MOST_SAMPLES = 1e4;
/* Blocks count for the picture's light up to this multiple of the typical one, or a lamp in view would hide
 * the rest. */
static const double BRIGHTEST = 4.0;

static double weight_of(const ag_pixel_estimate *pixels, uint32_t block) {
    return fmin(1.0, BRIGHTEST * pixels->typical / pixels->blocks[block].level);
}

/* `surveyed` is the request's task with a focus and merge settings. Without its guide, nothing can be said of
 * what a guided render has found, but only of what it never could. */
static void find_missing_light(const ag_pilot *pilot, const ag_task *surveyed,
                               const ag_assessment_request *request, ag_assessment *out) {
    const ag_techniques bdpt = {.camera_paths = true, .light_paths = true, .connections = true};
    const ag_task *task = request->task;
    const bool lacks_guide = task->techniques.guiding && !ag_walks_guide(request->shared);
    double total = 0.0, squares = 0.0;
    for (uint32_t block = 0; block < ag_block_count(&pilot->pixels); block++)
        total += weight_of(&pilot->pixels, block) * pilot->pixels.blocks[block].sum;
    for (size_t i = 0; i < pilot->found.count; i++) {
        const ag_pilot_path *path = &pilot->found.paths[i];
        const double share = weight_of(&pilot->pixels, path->block) * path->contribution / total;
        const double largest = FIREFLY * request->samples_per_pixel * pilot->pixels.blocks[path->block].level;
        ag_path_prediction prediction;
        ag_predict_path(pilot, path, surveyed, &prediction);
        const ag_effort effort = {task->techniques, 1 << task->allocation.camera_bits[path->cell],
                                  1 << task->allocation.light_bits,
                                  (double)task->merge.photon_paths / surveyed->merge.photon_paths,
                                  ag_path_focus_gain(pilot, path, &task->focus)};
        const double sample = ag_predict_sample_size(&prediction, effort);
        if (!(sample > largest) || (lacks_guide && isfinite(sample)))
            continue;
        out->missing.share += share;
        out->missing.unreachable += isfinite(sample) ? 0.0 : share;
        squares += share * share;
        const double better =
            fmax(largest, fmin(sample / REMEDY, MOST_SAMPLES * pilot->pixels.blocks[path->block].level));
        out->missing_by_bdpt +=
            ag_predict_sample_size(&prediction, ag_usual_effort(bdpt, 1.0)) > better ? share : 0.0;
        out->missing_by_vcm +=
            ag_predict_sample_size(&prediction, ag_usual_effort(AG_ALL_SUBPATHS, path->focus_gain)) > better
                ? share
                : 0.0;
    }
    out->missing.share = fmin(out->missing.share, 1.0);
    out->missing.uncertainty = sqrt(squares);
}

/* Connections find little that the other techniques do not, so this pilot spares their cost. */
static bool check(const ag_task *surveyed, const ag_assessment_request *request, ag_assessment *out) {
    ag_pilot pilot;
    const bool traced = ag_pilot_start(&pilot, surveyed, false, request->rays) &&
                        ag_pilot_trace(&pilot, request->rays, request->threads);
    const ag_guide *guide = ag_walks_guide(request->shared);
    if (traced && guide)
        ag_pilot_apply_guide(&pilot, &guide->field, 1, 0);
    if (traced && pilot.pixels.typical > 0.0f)
        find_missing_light(&pilot, surveyed, request, out);
    ag_pilot_free(&pilot);
    return traced;
}

bool ag_assess(const ag_assessment_request *request, ag_assessment *out) {
    ag_task surveyed = *request->task;
    surveyed.techniques = AG_ALL_SUBPATHS;
    *out = (ag_assessment){.speed_up = 1.0};
    if (!ag_survey_view(&surveyed))
        return false;
    if (!request->compares)
        return check(&surveyed, request, out);
    surveyed.techniques.merging = request->may_merge;
    return ag_choose_techniques(&surveyed, request->rays, request->threads, &out->speed_up);
}
