/* How well a mix of techniques would sample a path that the pilot found.
 *
 * The second moment of an estimator with MIS is the integral of f^2 sum_j w_j^2 / p_j over all paths. A
 * pilot's contributions estimate the integral of f times anything, so they give the second moments of mixes
 * that never ran: Grittmann et al. 2022, "Efficiency-Aware Multiple Importance Sampling for Bidirectional
 * Rendering Algorithms". */
#ifndef AG_INTEGRATORS_AUTO_PREDICTION_H
#define AG_INTEGRATORS_AUTO_PREDICTION_H

#include "integrators/auto/pilot.h"
#include "integrators/guiding/field.h"

/* A sample counts as at most so many times its pixel, and light that a mix cannot find counts as that. Few
 * renders are long enough to tell the two apart. */
#define AG_LARGEST_SAMPLE 1e4

typedef enum ag_strategy_class {
    AG_BY_CAMERA,
    AG_BY_LIGHT,
    AG_BY_CONNECTION,
    AG_BY_FIRST_MERGE, /* At the first vertex from the camera that is no delta. */
    AG_BY_LATER_MERGE,
    AG_STRATEGY_CLASSES
} ag_strategy_class;

/* For each class of strategies, with densities q as MIS takes them and p as they are: the sums of q^2 and of
 * q^4 / p, for one subpath of each kind and with no focus. */
typedef struct ag_path_prediction {
    double integrand;
    double squares[AG_STRATEGY_CLASSES];
    double moments[AG_STRATEGY_CLASSES], guided_moments[AG_STRATEGY_CLASSES];
    double guided_alone; /* f sum_j w_j^2 / p_j for guided camera paths alone, whose MIS knows the guide. */
    bool is_indirect;    /* The light falls on a rough surface, and is seen on another. */
} ag_path_prediction;

/* `task` is the real one, and has been surveyed. */
void ag_predict_path(const ag_pilot *pilot, const ag_pilot_path *path, const ag_task *task,
                     ag_path_prediction *out);

typedef struct ag_effort { /* What a sample spends on one path. */
    ag_techniques techniques;
    double camera_paths, light_paths;
    double photon_paths; /* Over those of the prediction's task. */
    double focus_gain;
} ag_effort;

static inline ag_effort ag_usual_effort(ag_techniques techniques, double focus_gain) {
    return (ag_effort){techniques, 1.0, 1.0, 1.0, focus_gain};
}

/* f sum_j w_j^2 / p_j: the size of the samples by which the path is found, in two parts. */
typedef struct ag_predicted_sample {
    double by_camera;     /* What more camera paths would lessen. INFINITY if no strategy finds the path. */
    double by_lights;     /* Splats and first merges. */
    double camera_weight; /* The MIS weights of the first part. */
    double merge_weight;  /* And of the first merge. */
} ag_predicted_sample;

ag_predicted_sample ag_predict_sample(const ag_path_prediction *prediction, const ag_effort *effort);

static inline double ag_predict_sample_size(const ag_path_prediction *prediction, ag_effort effort) {
    const ag_predicted_sample sample = ag_predict_sample(prediction, &effort);
    return sample.by_camera + sample.by_lights;
}

double ag_path_focus_gain(const ag_pilot *pilot, const ag_pilot_path *path, const ag_emission_focus *focus);

/* Sets `guided` for the vertices of the paths whose sample index leaves this remainder. */
void ag_pilot_apply_guide(ag_pilot *pilot, const ag_guiding_field *field, uint32_t divisor,
                          uint32_t remainder);

/* The same for all paths, by fields that are fitted to the pilot itself. False when memory runs out. */
bool ag_pilot_imagine_guide(ag_pilot *pilot, uint32_t threads);

#endif
