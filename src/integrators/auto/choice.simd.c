#include "integrators/auto/choice.h"

#include "integrators/auto/prediction.h"
#include "integrators/integrator.h"
#include "integrators/walks/survey.h"
#include "integrators/walks/tracers.h"

enum { GUIDING = 1, LIGHT_PATHS = 2, CONNECTIONS = 4, MERGING = 8, MIXES = 16 };

static const double PILOT_RAYS = 8e5;
static const double FIRST_LOOK = 0.2; /* Of the pilot. It stops there if plain paths are clearly best. */
static const double CLEARLY = 1.2;

/* A sample counts as at most so many times its pixel, and light that a mix cannot find counts as that. Few
 * renders are long enough to tell the two apart. */
static const double LARGEST_SAMPLE = 1e4;
/* Of the second moment, at least this share is variance. The rest is the squared mean, or is removed by
 * strata. */
static const double LEAST_VARIANCE = 0.2;

/* A real guide learns from some hundred times as many paths as the pilot's, and also plays roulette and
 * splits. That leaves about this much of the large samples of indirect light. */
static const double TRAINED_GUIDE = 0.15;

static ag_techniques techniques_of(uint32_t mix) {
    return (ag_techniques){true, mix & LIGHT_PATHS, mix & CONNECTIONS, mix & MERGING, mix & GUIDING};
}

static bool is_allowed(const ag_task *task, uint32_t mix) {
    return (mix & LIGHT_PATHS || !(mix & CONNECTIONS)) && (task->techniques.merging || !(mix & MERGING)) &&
           (mix & GUIDING || !task->techniques.guiding);
}

/* Of one sample, relative to its pixel, in the mean over the picture. */
static void predict_variances(const ag_pilot *pilot, const ag_task *task, double variances[MIXES]) {
    for (uint32_t mix = 0; mix < MIXES; mix++)
        variances[mix] = 0.02; /* From edges and textures, which no technique changes. */
    for (size_t i = 0; i < pilot->found.count && pilot->pixels.typical > 0.0f; i++) {
        const ag_pilot_path *path = &pilot->found.paths[i];
        const double level = pilot->pixels.blocks[path->block].level,
                     share = path->contribution / level / ag_pilot_samples(pilot);
        ag_path_prediction prediction;
        ag_predict_path(pilot, path, task, &prediction);
        for (uint32_t mix = 0; mix < MIXES; mix++) {
            double sample =
                fmin(ag_predicted_sample(&prediction, techniques_of(mix), true) / level, LARGEST_SAMPLE);
            if (mix == GUIDING && prediction.is_indirect && sample < LARGEST_SAMPLE)
                sample = fmin(sample, 1.0 + TRAINED_GUIDE * sample);
            variances[mix] += share * fmax(sample - 1.0, LEAST_VARIANCE * sample);
        }
    }
}

/* Of one sample, in vertices of a plain camera path. The factors are ratios of measured times, on the
 * examples. */
static double predict_cost(const ag_pilot *pilot, const ag_task *task, uint32_t mix) {
    const double camera = fmax(pilot->camera_rays, 1.0), light = pilot->light_rays;
    const double photon_paths = task->merge.photon_paths / ((double)task->crop.width * task->crop.height);
    return 0.3 + camera + (mix & GUIDING ? 1.0 + camera : 0.0) +
           (mix & (LIGHT_PATHS | MERGING) ? 0.1 * camera : 0.0) + (mix & LIGHT_PATHS ? light : 0.0) +
           (mix & CONNECTIONS ? 0.3 * camera * fmin(fmax(light - 1.0, 0.0), 2.0) : 0.0) +
           (mix & MERGING ? 0.4 * camera + 0.7 * light * photon_paths : 0.0);
}

/* Merging brings bias, so it must win clearly. All must beat the doubt in these predictions. A guide does
 * less than predicted beside light paths, since MIS then does not know of it. */
static double handicap(uint32_t mix) {
    return (mix & MERGING ? 1.5 : 1.0) * (mix ? 1.15 : 1.0) * (mix & GUIDING && mix != GUIDING ? 2.0 : 1.0);
}

static ag_choice choose(const ag_pilot *pilot, const ag_task *task, const double variances[MIXES]) {
    ag_choice choice = {techniques_of(task->techniques.guiding ? GUIDING : 0), 1.0};
    double least = INFINITY;
    for (uint32_t mix = 0; mix < MIXES; mix++) {
        const double error = variances[mix] * predict_cost(pilot, task, mix);
        if (is_allowed(task, mix) && error * handicap(mix) < least) {
            least = error * handicap(mix);
            choice = (ag_choice){techniques_of(mix), variances[0] * predict_cost(pilot, task, 0) / error};
        }
    }
    return choice;
}

/* A pilot that has found few paths may have missed a whole kind. */
static bool plain_paths_win(const ag_pilot *pilot, const ag_task *task, const double variances[MIXES]) {
    enum { ENOUGH_PATHS = 1000 };
    for (uint32_t mix = 1; mix < MIXES; mix++)
        if (is_allowed(task, mix) && handicap(mix) * variances[mix] * predict_cost(pilot, task, mix) <
                                         CLEARLY * variances[0] * predict_cost(pilot, task, 0))
            return false;
    return pilot->found.count >= ENOUGH_PATHS;
}

bool ag_choose_techniques(const ag_task *task, double rays, uint32_t threads, ag_choice *out) {
    ag_pilot pilot;
    double variances[MIXES];
    bool traced =
        ag_pilot_start(&pilot, task, true, rays) && ag_pilot_trace(&pilot, FIRST_LOOK * rays, threads);
    if (traced)
        predict_variances(&pilot, task, variances);
    if (traced && !plain_paths_win(&pilot, task, variances)) {
        traced = ag_pilot_trace(&pilot, rays, threads) && ag_pilot_imagine_guide(&pilot, threads);
        predict_variances(&pilot, task, variances);
    }
    if (traced)
        *out = choose(&pilot, task, variances);
    ag_pilot_free(&pilot);
    return traced;
}

static bool configure(ag_task *task, uint32_t threads) {
    ag_choice choice;
    if (!ag_survey_view(task) || !ag_choose_techniques(task, PILOT_RAYS, threads, &choice))
        return false;
    task->techniques = choice.techniques;
    if (!ag_is_bidirectional(choice.techniques))
        task->focus.count = 0;
    return true;
}

const ag_integrator ag_auto_integrator = {
    .name = "auto",
    .revision = 1,
    .techniques = {.camera_paths = true, .light_paths = true, .connections = true, .merging = true},
    .chooses = true,
    .configure = configure,
    AG_WALKS};
