#include "render/render.h"

#include "base/clock.h"
#include "base/denormals.h"
#include "render/settings.h"
#include "tracing/film_units.h"
#include "tracing/recorder.h"

#include <stdlib.h>

static ag_rectangle default_crop(const ag_description *description) {
    const ag_render_defaults *defaults = &description->defaults;
    if (!defaults->has_crop)
        return (ag_rectangle){0, 0, description->width, description->height};
    const ag_pixel_span x = ag_crop_span(defaults->crop_low.x, defaults->crop_high.x, description->width);
    const ag_pixel_span y = ag_crop_span(defaults->crop_low.y, defaults->crop_high.y, description->height);
    return (ag_rectangle){x.first, y.first, x.count, y.count};
}

static bool make_task(ag_render *render, ag_error *err) {
    const ag_description *description = &render->scene->description;
    const ag_render_options *options = &render->config.options;
    if (!render->scene->world.geometry)
        return ag_fail(err, render->scene->path, "no frame is selected");
    const uint32_t width = description->width, height = description->height;
    const ag_rectangle crop = options->crop.width ? options->crop : default_crop(description);
    if ((uint64_t)crop.x + crop.width > width || (uint64_t)crop.y + crop.height > height)
        return ag_fail(err, render->scene->path, "the crop %u,%u,%u,%u does not lie within the %u x %u image",
                       crop.x, crop.y, crop.width, crop.height, width, height);
    if (description->physical_note && !render->config.integrator->classical)
        ag_note(&render->notes, "%s: %s", description->file, description->physical_note);
    render->task = (ag_task){.world = &render->scene->world,
                             .camera = ag_camera_fit(&description->view, width, height),
                             .crop = {crop.x, crop.y, crop.width, crop.height},
                             .filter = render->config.filter,
                             .techniques = render->config.techniques,
                             .merge_radius = options->merge_radius,
                             .seed = options->seed,
                             .max_depth = options->max_depth,
                             .samples_per_pixel =
                                 options->samples_per_pixel ? options->samples_per_pixel : AG_MAX_SAMPLES,
                             .alpha = options->alpha,
                             .batches = options->batches,
                             .adaptive = options->adaptive};
    return true;
}

/* A pilot is a part of the render, and counts towards its time. */
static bool configure_task(ag_render *render, ag_error *err) {
    const ag_integrator *integrator = render->config.integrator;
    if (!integrator->configure)
        return true;
    const double start = ag_clock_seconds();
    const uint64_t mode = ag_flush_denormals();
    const bool configured = integrator->configure(&render->task, render->config.options.threads);
    ag_set_float_mode(mode);
    render->seconds = ag_clock_seconds() - start;
    return configured || ag_fail_out_of_memory(err, NULL);
}

static bool make_film(ag_render *render, ag_error *err) {
    const ag_render_options *options = &render->config.options;
    const ag_film_layout layout = {
        .width = render->task.crop.width,
        .height = render->task.crop.height,
        .batches = options->batches,
        .aovs = options->aovs,
        .strategy_length = options->strategy_length,
        .alpha = options->alpha,
        .splats = render->task.techniques.light_paths,
        .merges = render->task.techniques.merging && options->aovs & AG_AOV_STRATEGIES,
        .display_values = render->config.integrator->classical &&
                          ag_rgb_max(render->scene->description.phong_ambient) > 0.0f};
    render->film = ag_film_create(&layout);
    if (!render->film)
        return ag_fail_out_of_memory(err, NULL);
    if (!ag_film_allocate_sums(render->film, err))
        return false;
    render->film->seconds = render->seconds;
    render->film->planned_samples = options->samples_per_pixel;
    return (ag_film_add_span(render->film, options->first_sample) && ag_record_settings(render) &&
            ag_film_choose_units(render->film, render->config.integrator, &render->task)) ||
           ag_fail_out_of_memory(err, NULL);
}

static bool make_worker_pool(ag_render *render, ag_error *err) {
    const ag_render_config *config = &render->config;
    render->grid = (ag_job_grid){render->film->tiling, config->integrator, &render->task};
    render->pool =
        ag_worker_pool_create(&render->grid, render->film, config->options.clamp, config->options.threads);
    return (render->pool &&
            ag_schedule_init(&render->schedule, &render->grid, render->film, config->cluster.count > 1)) ||
           ag_fail_out_of_memory(err, NULL);
}

bool ag_render_hold_geometry(const ag_render *render, ag_error *err) {
    return ag_geometry_hold(render->scene->world.geometry, render->config.options.threads, err);
}

void ag_render_release_geometry(const ag_render *render) {
    ag_geometry_release(render->scene->world.geometry);
}

static bool prepare(ag_render *render, ag_error *err) {
    if (!ag_render_hold_geometry(render, err))
        return false;
    const bool prepared =
        configure_task(render, err) && make_film(render, err) && make_worker_pool(render, err);
    ag_render_release_geometry(render);
    return prepared;
}

ag_render *ag_render_create(const ag_scene *scene, const ag_render_options *options, const ag_notes *notes,
                            ag_error *err) {
    ag_render *render = malloc(sizeof *render);
    if (!render) {
        ag_fail_out_of_memory(err, NULL);
        return NULL;
    }
    *render = (ag_render){
        .scene = scene, .notes = notes ? *notes : (ag_notes){0}, .error = -1.0, .missing_light = -1.0};
    if (ag_render_config_from(options, &scene->description.defaults, &render->config, err) &&
        make_task(render, err) && prepare(render, err))
        return render;
    ag_render_free(render);
    return NULL;
}

void ag_render_free(ag_render *render) {
    if (!render)
        return;
    ag_worker_pool_free(render->pool);
    ag_recorder_free(render->recorder);
    ag_schedule_free(&render->schedule);
    ag_film_free(render->film);
    free(render);
}

const ag_film *ag_render_film(const ag_render *render) {
    return render->film;
}
