#include "integrators/auto/efficiency.h"

#include "integrators/walks/survey.h"

#include <stdlib.h>

/* Of the camera paths' second moment, at least this share is variance. The rest is the squared mean, or is
 * removed by strata. */
static const double LEAST_VARIANCE = 0.2;
/* From edges and textures, which no technique changes; and from the camera's side of a merge. */
static const double PIXEL_VARIANCE = 0.02, MERGE_VARIANCE = 0.1;

/* A real guide learns from some hundred times as many paths as the pilot's, and also plays roulette and
 * splits. That leaves about this much of the large samples of indirect light. */
static const double TRAINED_GUIDE = 0.1;

typedef struct ag_forecast_path {
    ag_path_prediction prediction; /* Relative to its pixel. */
    double share, focus_gain;
    uint32_t cell, half;
} ag_forecast_path;

/* What the path adds to the variance of one sample, for each unit of its share of the light. */
static double variance_of(const ag_path_prediction *path, const ag_effort *effort) {
    const ag_predicted_sample sample = ag_predict_sample(path, effort);
    double size = sample.by_camera * effort->camera_paths;
    if (!(size < INFINITY))
        return AG_LARGEST_SAMPLE;
    if (size >= AG_LARGEST_SAMPLE)
        size = AG_LARGEST_SAMPLE;
    else if (effort->techniques.guiding && !ag_is_bidirectional(effort->techniques) && path->is_indirect)
        size = fmin(size, 1.0 + TRAINED_GUIDE * size);
    const double spread = size - sample.camera_weight * sample.camera_weight, least = LEAST_VARIANCE * size;
    return ((spread > least ? spread : least) + MERGE_VARIANCE * sample.merge_weight) / effort->camera_paths +
           (sample.by_lights < AG_LARGEST_SAMPLE ? sample.by_lights : AG_LARGEST_SAMPLE);
}

static ag_forecast_path forecast_path(const ag_forecast *forecast, const ag_pilot_path *path) {
    const ag_pilot *pilot = forecast->pilot;
    const double level = pilot->pixels.blocks[path->block].level;
    ag_forecast_path own = {.share = path->contribution / level / ag_pilot_samples(pilot),
                            .focus_gain = ag_path_focus_gain(pilot, path, &forecast->task->focus),
                            .cell = path->cell,
                            .half = path->sample % 2};
    ag_predict_path(pilot, path, forecast->task, &own.prediction);
    own.prediction.integrand /= level;
    own.prediction.guided_alone /= level;
    return own;
}

/* Every mix takes a pass over the paths, so only those stay that matter most to the variance of some mix. The
 * others are thinned by systematic resampling. */
static bool thin_paths(ag_forecast *forecast) {
    enum { KEPT = 12000, JUDGES = 3 };
    const ag_techniques judges[JUDGES] = {{.camera_paths = true},
                                          {.camera_paths = true, .light_paths = true},
                                          {.camera_paths = true, .merging = true}};
    if (forecast->count <= KEPT)
        return true;
    float(*parts)[JUDGES] = malloc(forecast->count * sizeof *parts);
    if (!parts)
        return false;
    double totals[JUDGES] = {1e-30, 1e-30, 1e-30}, owed = 0.5;
    for (size_t i = 0; i < forecast->count; i++)
        for (int j = 0; j < JUDGES; j++) {
            const ag_forecast_path *path = &forecast->paths[i];
            const ag_effort effort = ag_usual_effort(judges[j], path->focus_gain);
            totals[j] += parts[i][j] = (float)(path->share * variance_of(&path->prediction, &effort));
        }
    size_t kept = 0;
    for (size_t i = 0; i < forecast->count; i++) {
        double chance = 1.0 / (double)forecast->count;
        for (int j = 0; j < JUDGES; j++)
            chance += parts[i][j] / totals[j];
        chance = fmin(chance * KEPT / (JUDGES + 1), 1.0);
        if ((owed += chance) < 1.0)
            continue;
        owed -= 1.0;
        forecast->paths[kept] = forecast->paths[i];
        forecast->paths[kept++].share /= chance;
    }
    forecast->count = kept;
    free(parts);
    return true;
}

bool ag_forecast_start(ag_forecast *forecast, const ag_pilot *pilot, const ag_task *task) {
    *forecast = (ag_forecast){.pilot = pilot,
                              .task = task,
                              .light_rays = ag_light_path_length(task),
                              .paths = malloc((pilot->found.count + 1) * sizeof *forecast->paths),
                              .variances = malloc(sizeof *forecast->variances)};
    if (forecast->light_rays < 0.0 || !forecast->paths || !forecast->variances)
        return false;
    for (size_t i = 0; i < pilot->found.count && pilot->pixels.typical > 0.0f; i++)
        forecast->paths[forecast->count++] = forecast_path(forecast, &pilot->found.paths[i]);
    return thin_paths(forecast);
}

void ag_forecast_free(ag_forecast *forecast) {
    free(forecast->paths);
    free(forecast->variances);
}

static void predict_variances(const ag_forecast *forecast, const ag_mix *mix, int counts) {
    ag_cell_variances *out = forecast->variances;
    for (int cell = 0; cell < 2 * AG_ALLOCATION_CELLS; cell++)
        for (int bits = 0; bits < AG_CAMERA_COUNTS; bits++)
            out->halves[cell % 2][cell / 2][bits] =
                (float)(PIXEL_VARIANCE / (2 * AG_ALLOCATION_CELLS << bits));
    ag_effort effort = {.techniques = mix->techniques,
                        .light_paths = 1 << mix->allocation.light_bits,
                        .photon_paths = (double)mix->photon_paths / forecast->task->merge.photon_paths};
    for (const ag_forecast_path *path = forecast->paths; path < forecast->paths + forecast->count; path++) {
        effort.focus_gain = path->focus_gain;
        for (int bits = 0; bits < counts; bits++) {
            effort.camera_paths = 1 << bits;
            out->halves[path->half][path->cell][bits] +=
                (float)(path->share * variance_of(&path->prediction, &effort));
        }
    }
}

/* The factors are ratios of measured times, on the examples. */
static ag_sample_cost predict_cost(const ag_forecast *forecast, const ag_mix *mix) {
    const ag_techniques uses = mix->techniques;
    const ag_region crop = forecast->task->crop;
    const double camera = fmax(forecast->pilot->camera_rays, 1.0), light = forecast->light_rays;
    const double photon_paths = mix->photon_paths / ((double)crop.width * crop.height);
    const ag_merge_settings *tried = &forecast->pilot->task.merge;
    const double widening = forecast->task->merge.least_radius / tried->least_radius;
    const double photons_found =
        forecast->pilot->photons_found * widening * widening * mix->photon_paths / tried->photon_paths;
    return (ag_sample_cost){.fixed = (uses.light_paths ? ldexp(light, mix->allocation.light_bits) : 0.0) +
                                     (uses.merging ? light * photon_paths : 0.0),
                            .per_camera_path =
                                0.3 + camera + (uses.guiding ? 1.0 + camera : 0.0) +
                                (ag_is_bidirectional(uses) ? 0.1 * camera : 0.0) +
                                (uses.connections ? 0.5 * camera * fmin(fmax(light - 1.0, 0.0), 2.0) : 0.0) +
                                (uses.merging ? 0.4 * camera + 0.1 * photons_found : 0.0)};
}

double ag_forecast_inefficiency(const ag_forecast *forecast, bool may_split, ag_mix *mix) {
    predict_variances(forecast, mix, may_split ? AG_CAMERA_COUNTS : 1);
    return ag_allocate_camera_paths(forecast->variances, predict_cost(forecast, mix), may_split,
                                    &mix->allocation);
}
