/* Densities are relative to that of reaching every surface vertex from the camera, with the material alone.
 */
#include "integrators/auto/prediction.h"

#include "camera/projection.h"
#include "integrators/photons/emission_focus.h"
#include "integrators/photons/photon_grid.h"
#include "integrators/walks/mis.h"

enum { TYPICAL_SAMPLE = 64 }; /* The index at which the radius of merging is taken. */

/* The merges of one vertex share its camera subpath, so they cannot remove that subpath's own noise. There is
 * little of that up to the first vertex that is no delta. */
static const double FIRST_MERGE_EFFICIENCY = 0.5, LATER_MERGE_EFFICIENCY = 0.1;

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

static double focus_gain(const ag_task *task, const ag_pilot_vertex *light) {
    if (!light->densities.distant || task->focus.count == 0)
        return 1.0;
    const vvec3 point = v3_of(light[1].position),
                direction = v3_of(ag_normalize(ag_sub(light->position, light[1].position)));
    return ag_focus_gain(task, &point, &direction)[0];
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
    *out = (ag_path_prediction){.focus_gain = focus_gain(task, at)};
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
    double own = path->s == 0 ? met : sampled, ratio = light->reverse_pdf_w > 0.0f ? 1.0 : 0.0;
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
        own = i + 1 != path->s ? own : path->merged ? ratio * from_camera : ratio;
        if (!here->delta) {
            const double efficiency = i == first_rough ? FIRST_MERGE_EFFICIENCY : LATER_MERGE_EFFICIENCY;
            const vfloat radius = ag_merge_radius(&grid, v3_of(at[i].position));
            const double for_mis = bounded(ratio * from_camera * ag_merge_mis_eta(&grid, radius)[0]);
            add_strategy(out, AG_BY_MERGE, for_mis,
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

double ag_predicted_sample(const ag_path_prediction *prediction, ag_techniques techniques, bool focused) {
    if (techniques.guiding && !ag_is_bidirectional(techniques))
        return prediction->guided_alone;
    const bool used[AG_STRATEGY_CLASSES] = {techniques.camera_paths, techniques.light_paths,
                                            techniques.connections, techniques.merging};
    double squares = 0.0, moments = 0.0;
    for (int class = 0; class < AG_STRATEGY_CLASSES; class ++) {
        const double scale = !used[class]                       ? 0.0
                             : class == AG_BY_CAMERA || focused ? 1.0
                                                                : 1.0 / prediction->focus_gain;
        squares += scale * scale * prediction->squares[class];
        moments += scale * scale * scale *
                   (techniques.guiding ? prediction->guided_moments : prediction->moments)[class];
    }
    return squares > 0.0 ? prediction->integrand * moments / (squares * squares) : INFINITY;
}
