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

typedef enum ag_strategy_class {
    AG_BY_CAMERA,
    AG_BY_LIGHT,
    AG_BY_CONNECTION,
    AG_BY_MERGE,
    AG_STRATEGY_CLASSES
} ag_strategy_class;

/* For each class of strategies, with densities q as MIS takes them and p as they are: the sums of q^2 and of
 * q^4 / p. */
typedef struct ag_path_prediction {
    double integrand;
    double squares[AG_STRATEGY_CLASSES];
    double moments[AG_STRATEGY_CLASSES], guided_moments[AG_STRATEGY_CLASSES];
    double guided_alone; /* f sum_j w_j^2 / p_j for guided camera paths alone, whose MIS knows the guide. */
    double focus_gain;
    bool is_indirect; /* The light falls on a rough surface, and is seen on another. */
} ag_path_prediction;

/* `task` is the real one, and has been surveyed. */
void ag_predict_path(const ag_pilot *pilot, const ag_pilot_path *path, const ag_task *task,
                     ag_path_prediction *out);

/* f sum_j w_j^2 / p_j: the size of the samples by which the mix finds the path. INFINITY if it cannot. */
double ag_predicted_sample(const ag_path_prediction *prediction, ag_techniques techniques, bool focused);

/* Sets `guided` for the vertices of the paths whose sample index leaves this remainder. */
void ag_pilot_apply_guide(ag_pilot *pilot, const ag_guiding_field *field, uint32_t divisor,
                          uint32_t remainder);

/* The same for all paths, by fields that are fitted to the pilot itself. False when memory runs out. */
bool ag_pilot_imagine_guide(ag_pilot *pilot, uint32_t threads);

#endif
