/* Densities are relative to that of reaching every surface vertex from the camera, with the material alone.
 */
#include "integrators/auto/prediction.h"

#include "camera/projection.h"
#include "integrators/photons/emission_focus.h"
#include "integrators/photons/photon_grid.h"
#include "integrators/walks/mis.h"

enum { TYPICAL_SAMPLE = 64 }; /* The index at which the radius of merging is taken. */

/* The merges of one vertex share its camera subpath, so they cannot remove that subpath's own noise. There is
 * little of that up to the first vertex that is no delta, but there they blur most, and what they gain by a
 * radius above half a pixel is paid for in bias. */
static const double FIRST_MERGE_EFFICIENCY = 0.25, LATER_MERGE_EFFICIENCY = 0.1;

static double bounded(double ratio) {
    return ratio > 1e-35 ? fmin(ratio, 1e35) : 1e-35;
}

static double squared_distance(const ag_pilot_vertex *a, const ag_pilot_vertex *b) {
    const ag_vec3 span = ag_sub(a->position, b->position);
    return fmax((double)span.x * span.x + (double)span.y * span.y + (double)span.z * span.z, 1e-60);
}

static double camera_density(const ag_camera *camera, const ag_pilot_vertex *seen) {
    const ag_vec3 span = ag_sub(seen->position, seen[1].position);
    const vvec3 direction = v3_of(ag_normalize(span));
    return ag_camera_density(camera, &direction, vfloat_of(ag_length(span)))[0];
}

double ag_path_focus_gain(const ag_pilot *pilot, const ag_pilot_path *path, const ag_emission_focus *focus) {
    const ag_emitted_line line = ag_pilot_emitted_line(pilot, pilot->found.vertices + path->first_vertex);
    return ag_focus_gain(focus, &line)[0];
}

/* `guided` is by how much a guide would multiply the density. */
static void add_strategy(ag_path_prediction *out, ag_strategy_class class, double for_mis, double density,
                         double guided) {
    if (!(density > 0.0))
        return;
    const double square = for_mis * for_mis;
    out->squares[class] += square;
    out->moments[class] += square * square / density;
    out->guided_moments[class] += square * square / (density * guided);
}

void ag_predict_path(const ag_pilot *pilot, const ag_pilot_path *path, const ag_task *task,
                     ag_path_prediction *out) {
    const ag_pilot_vertex *at = pilot->found.vertices + path->first_vertex;
    const ag_vertex_densities *light = &at[0].densities;
    const uint32_t last = path->vertex_count - 2;
    const ag_photon_grid grid = ag_photon_grid_at(task, TYPICAL_SAMPLE);
    *out = (ag_path_prediction){0};
    double guided = 1.0; /* Over the vertices after the present one. */
    uint32_t first_rough = 1;
    for (uint32_t i = 2; i <= last; i++) {
        guided *= at[i].guided;
        first_rough = at[i].densities.delta ? first_rough : i;
    }
    out->is_indirect = first_rough > 1 && !at[1].densities.delta;

    const double met = light->delta && path->s > 0 ? 0.0 : at[1].densities.pdf_w,
                 sampled = at[1].densities.delta ? 0.0 : light->pdf_w;
    const double met_guided = met * at[1].guided;
    add_strategy(out, AG_BY_CAMERA, met, met, guided * at[1].guided);
    add_strategy(out, AG_BY_CAMERA, sampled, sampled, guided);
    double own = path->s == 0 ? met : sampled,
           ratio = light->reverse_pdf_w > 0.0f ? 1.0 / path->focus_gain : 0.0;
    const double alone = (pow(met_guided, 3.0) + pow(sampled, 3.0)) /
                         (guided * pow(met_guided * met_guided + sampled * sampled, 2.0));

    for (uint32_t i = 1; i <= last && ratio > 0.0; i++) {
        const ag_vertex_densities *here = &at[i].densities;
        const double from_light = here->next_cosine * (i == 1 ? light->reverse_pdf_w
                                                              : at[i - 1].densities.reverse_pdf_w /
                                                                    squared_distance(&at[i - 1], &at[i]));
        const double from_camera =
            fmax(1e-100, here->given_cosine *
                             (i == last ? camera_density(&pilot->task.camera, &at[i])
                                        : at[i + 1].densities.pdf_w / squared_distance(&at[i], &at[i + 1])));
        ratio = bounded(ratio * from_light / from_camera);
        own = i + 1 != path->s ? own : path->focus_gain * (path->merged ? ratio * from_camera : ratio);
        if (!here->delta) {
            const double efficiency = i == first_rough ? FIRST_MERGE_EFFICIENCY : LATER_MERGE_EFFICIENCY;
            const vfloat radius = ag_merge_radius(&grid, v3_of(at[i].position));
            const double for_mis =
                bounded(ratio * from_camera * ag_merge_mis_eta(&grid, radius, vmask_of(i == first_rough))[0]);
            add_strategy(out, i == first_rough ? AG_BY_FIRST_MERGE : AG_BY_LATER_MERGE, for_mis,
                         efficiency * ratio * from_camera * ag_merge_eta(&grid, radius)[0], guided);
        }
        guided /= at[i + 1].guided;
        const double rate =
            i == last ? (double)pilot->task.crop.width * pilot->task.crop.height : AG_CONNECTION_RATE;
        if (!here->delta && !at[i + 1].densities.delta)
            add_strategy(out, i == last ? AG_BY_LIGHT : AG_BY_CONNECTION, rate * ratio, rate * ratio, guided);
    }
    out->integrand = path->value * own;
    out->guided_alone = met + sampled > 0.0 ? out->integrand * alone : INFINITY;
}

/* With a strategy's density scaled by a in MIS and by b in truth, its term is a^4 q^4 / (b p (sum a^2
 * q^2)^2). */
ag_predicted_sample ag_predict_sample(const ag_path_prediction *prediction, const ag_effort *effort) {
    const ag_techniques techniques = effort->techniques;
    const double per_camera_path = 1.0 / effort->camera_paths, gain = effort->focus_gain;
    if (techniques.guiding && !ag_is_bidirectional(techniques))
        return (ag_predicted_sample){.by_camera = prediction->guided_alone * per_camera_path,
                                     .camera_weight = 1.0};
    const double merges = techniques.merging ? gain * effort->photon_paths : 0.0;
    const double scales[AG_STRATEGY_CLASSES] = {
        [AG_BY_CAMERA] = techniques.camera_paths,
        [AG_BY_LIGHT] = techniques.light_paths ? gain * effort->light_paths * per_camera_path : 0.0,
        [AG_BY_CONNECTION] = techniques.connections ? gain : 0.0,
        [AG_BY_FIRST_MERGE] = merges,
        [AG_BY_LATER_MERGE] = merges};
    const double *moments = techniques.guiding ? prediction->guided_moments : prediction->moments;
    double weights[AG_STRATEGY_CLASSES], terms[AG_STRATEGY_CLASSES], total = 0.0;
    for (int i = 0; i < AG_STRATEGY_CLASSES; i++) {
        total += weights[i] = scales[i] * scales[i] * prediction->squares[i];
        terms[i] = scales[i] * scales[i] * scales[i] * moments[i];
    }
    if (!(total > 0.0))
        return (ag_predicted_sample){.by_camera = INFINITY};
    const double inverse = 1.0 / total, size = prediction->integrand * inverse * inverse;
    return (ag_predicted_sample){
        size * per_camera_path * (terms[AG_BY_CAMERA] + terms[AG_BY_CONNECTION] + terms[AG_BY_LATER_MERGE]),
        size * (per_camera_path * terms[AG_BY_LIGHT] + terms[AG_BY_FIRST_MERGE]),
        inverse * (weights[AG_BY_CAMERA] + weights[AG_BY_CONNECTION] + weights[AG_BY_LATER_MERGE]),
        inverse * weights[AG_BY_FIRST_MERGE]};
}
