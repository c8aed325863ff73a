#include "tracing/film_units.h"

#include "film/aov.h"
#include "tracing/tracer.h"

enum { GRID = 16, DEPTH = 4 };

typedef struct average {
    double sum, count;
} average;

static void include(average *lit, ag_rgb radiance) {
    const float brightest = ag_rgb_max(radiance);
    if (brightest > 0.0f && isfinite(brightest)) {
        lit->sum += brightest;
        lit->count += 1.0;
    }
}

static bool trace_grid(ag_tracer *tracer, average *lit) {
    const ag_camera *camera = &tracer->task->camera;
    const uint32_t columns = ag_min_u32(camera->width, GRID), rows = ag_min_u32(camera->height, GRID);
    for (uint32_t i = 0; i < columns * rows; i++)
        tracer->pixels[i] = (ag_pixel){(uint16_t)((2 * (i % columns) + 1) * camera->width / (2 * columns)),
                                       (uint16_t)((2 * (i / columns) + 1) * camera->height / (2 * rows))};
    const uint32_t samples = GRID * GRID / ag_max_u32(columns * rows, 1);
    if (!ag_tracer_run(tracer, columns * rows, 0, samples))
        return false;
    for (uint32_t i = 0; i < columns * rows * samples; i++)
        include(lit, tracer->sink.samples[i].radiance);
    for (size_t i = 0; i < tracer->splats.count; i++)
        include(lit, tracer->splats.items[i].radiance);
    return true;
}

static bool measure(const ag_integrator *integrator, const ag_task *task, average *lit) {
    ag_tracer *tracer = ag_tracer_create(integrator, task, false, false);
    const bool traced = tracer && trace_grid(tracer, lit);
    ag_tracer_free(tracer);
    return traced;
}

static double typical_length(const ag_task *task) {
    const ag_box bounds = ag_geometry_bounds(task->world->geometry);
    return ag_box_is_empty(bounds) ? 1.0 : ag_box_diagonal(bounds);
}

bool ag_film_choose_units(ag_film *film, const ag_integrator *integrator, const ag_task *task) {
    ag_task probe = {.world = task->world,
                     .camera = task->camera,
                     .crop = {0, 0, task->camera.width, task->camera.height},
                     .techniques = task->techniques,
                     .max_depth = DEPTH,
                     .samples_per_pixel = GRID * GRID,
                     .batches = 1};
    average lit = {0};
    bool traced = measure(integrator, &probe, &lit);
    if (traced && lit.count == 0.0 && task->techniques.light_paths) { /* So few may all miss the view. */
        integrator = ag_kernels_find(ag_kernels_choose(0), "path");
        probe.techniques = integrator->techniques;
        traced = measure(integrator, &probe, &lit);
    }

    const int32_t exponent = ag_sum_exponent_for(lit.count > 0.0 ? lit.sum / lit.count : 1.0);
    film->planes[AG_PLANE_CAMERA].exponent = exponent;
    film->planes[AG_PLANE_SPLATS].exponent = exponent;
    film->planes[AG_PLANE_STRATEGIES].exponent = exponent;
    film->planes[AG_PLANE_MERGES].exponent = exponent;
    for (uint32_t i = 0; i < AG_AOV_COUNT; i++)
        if (ag_aov_classes[i]->is_length)
            film->planes[i].exponent = ag_sum_exponent_for(typical_length(task));
    return traced;
}
