#include "integrators/auto/choice.h"

#include "integrators/auto/efficiency.h"
#include "integrators/auto/focus_fit.h"
#include "integrators/integrator.h"
#include "integrators/walks/survey.h"
#include "integrators/walks/tracers.h"

#include <argali/stats.h>

enum { MIXES = 16, LIGHT_COUNTS = 4 }; /* Sets of ag_technique; and counts of light paths. */

static const double PILOT_RAYS = 8e5;
static const double FIRST_LOOK = 0.2; /* Of the pilot. It stops there if plain paths are clearly best. */
static const double CLEARLY = 1.35;
static const double DOUBT = 1.2;          /* Anything but plain paths must be predicted to gain this much. */
static const double DOUBLING_GAIN = 1.05; /* Makes short samples win a tie. */

static ag_techniques techniques_of(uint32_t set) {
    return (ag_techniques){true, set & AG_TECHNIQUE_LIGHT_PATHS, set & AG_TECHNIQUE_CONNECTIONS,
                           set & AG_TECHNIQUE_MERGING, set & AG_TECHNIQUE_GUIDING};
}

static bool is_allowed(const ag_task *task, ag_techniques uses) {
    return (uses.light_paths || !uses.connections) && (task->techniques.merging || !uses.merging) &&
           (uses.guiding || !task->techniques.guiding);
}

/* Merging brings bias, so it must win clearly. A guide is predicted from a rough one and must first be
 * trained. Beside light paths it does less still, since MIS then does not know of it. */
static double handicap(ag_techniques uses) {
    const double guiding = ag_is_bidirectional(uses) ? 2.0 : 1.4;
    return DOUBT * (uses.merging ? 1.5 : 1.0) * (uses.guiding ? guiding : 1.0);
}

typedef struct candidate {
    ag_mix mix;
    double inefficiency;
} candidate;

/* Camera paths alone are so well stratified, and so coherent, that allocating them gains nothing. A guide
 * splits paths itself, --alpha needs each sample to cover all or nothing, and a pixel cannot follow several
 * cells. */
static candidate rate(const ag_forecast *forecast, ag_mix mix) {
    const ag_task *task = forecast->task;
    const bool may_split = ag_is_bidirectional(mix.techniques) && !mix.techniques.guiding && !task->alpha &&
                           ag_min_u32(task->crop.width, task->crop.height) >= AG_ALLOCATION_SIDE;
    const double inefficiency = ag_forecast_inefficiency(forecast, may_split, &mix);
    return (candidate){mix, inefficiency};
}

static bool improves(const ag_forecast *forecast, ag_mix mix, candidate *best) {
    const candidate tried = rate(forecast, mix);
    const bool is_better = DOUBLING_GAIN * tried.inefficiency < best->inefficiency;
    if (is_better)
        *best = tried;
    return is_better;
}

/* Doubles the light paths for as long as that gains; or, in a mix without them, the photon paths. More
 * photons beside light paths would take MIS weight from those, and only add bias. */
static candidate best_with(const ag_forecast *forecast, ag_techniques uses) {
    const uint32_t usual = ag_usual_photon_paths(forecast->task, forecast->light_rays),
                   most = ag_min_u32(ag_most_photon_paths(forecast->light_rays), 4 * usual);
    candidate best = rate(forecast, (ag_mix){.techniques = uses, .photon_paths = usual});
    for (bool gains = !uses.guiding; gains;) {
        ag_mix more = best.mix;
        const bool has_room =
            uses.light_paths ? ++more.allocation.light_bits < LIGHT_COUNTS : (more.photon_paths *= 2) <= most;
        gains = has_room && improves(forecast, more, &best);
    }
    return best;
}

typedef struct verdict {
    candidate best;
    double plain;        /* The inefficiency of plain paths. */
    double best_of_rest; /* With its handicap. */
} verdict;

static bool compare_mixes(const ag_pilot *pilot, const ag_task *task, verdict *out) {
    ag_forecast forecast;
    const bool started = ag_forecast_start(&forecast, pilot, task);
    ag_mix plain = {.techniques = techniques_of(0), .photon_paths = task->merge.photon_paths};
    *out = (verdict){.plain = started ? ag_forecast_inefficiency(&forecast, false, &plain) : 0.0,
                     .best_of_rest = INFINITY};
    for (uint32_t set = 1; started && set < MIXES; set++) {
        const ag_techniques uses = techniques_of(set);
        if (!is_allowed(task, uses))
            continue;
        const candidate tried = best_with(&forecast, uses);
        if (handicap(uses) * tried.inefficiency < out->best_of_rest || !isfinite(out->best_of_rest)) {
            out->best_of_rest = handicap(uses) * tried.inefficiency;
            out->best = tried;
        }
    }
    if (!task->techniques.guiding && !(out->best_of_rest < out->plain))
        out->best = (candidate){plain, out->plain};
    ag_forecast_free(&forecast);
    return started;
}

/* A pilot that has found few paths may have missed a whole kind. */
static bool plain_paths_win(const ag_pilot *pilot, const ag_task *task, const verdict *found) {
    enum { ENOUGH_PATHS = 1000 };
    return !task->techniques.guiding && found->best_of_rest >= CLEARLY * found->plain &&
           pilot->found.count >= ENOUGH_PATHS;
}

/* Where the choice can gain little, a long pilot would cost more than a poor choice. */
static double second_look(const verdict *found) {
    return found->plain < 2.0 * found->best.inefficiency ? 0.5 : 1.0;
}

bool ag_choose_techniques(ag_task *task, double rays, uint32_t threads, double *speed_up) {
    ag_pilot pilot;
    verdict found;
    const ag_emission_focus surveyed = task->focus;
    bool done = ag_pilot_start(&pilot, task, true, rays) &&
                ag_pilot_trace(&pilot, FIRST_LOOK * rays, threads) && ag_fit_focus(&pilot, &surveyed, task) &&
                compare_mixes(&pilot, task, &found);
    if (done && !plain_paths_win(&pilot, task, &found)) {
        pilot.task.focus = task->focus;
        done = ag_pilot_trace(&pilot, second_look(&found) * rays, threads) &&
               ag_fit_focus(&pilot, &surveyed, task) && ag_pilot_imagine_guide(&pilot, threads) &&
               compare_mixes(&pilot, task, &found);
    }
    ag_pilot_free(&pilot);
    if (!done)
        return false;
    task->techniques = found.best.mix.techniques;
    task->allocation = found.best.mix.allocation;
    task->merge.photon_paths = found.best.mix.photon_paths;
    if (!ag_is_bidirectional(task->techniques))
        task->focus.count = 0;
    *speed_up = found.plain / found.best.inefficiency;
    return true;
}

static bool configure(ag_task *task, uint32_t threads) {
    double speed_up;
    return ag_survey_view(task) && ag_choose_techniques(task, PILOT_RAYS, threads, &speed_up);
}

const ag_integrator ag_auto_integrator = {
    .name = "auto",
    .revision = 2,
    .techniques = {.camera_paths = true, .light_paths = true, .connections = true, .merging = true},
    .chooses = true,
    .configure = configure,
    AG_WALKS};
