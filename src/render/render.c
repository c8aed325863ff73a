#include "render/render.h"

#include "render/checkpoint/settings.h"
#include "render/paths/recorder.h"
#include "render/tracing/pilot.h"

#include <stdlib.h>
#include <string.h>

static bool make_task(ag_render *render, ag_error *err) {
    const ag_description *description = &render->scene->description;
    const ag_render_options *options = &render->recipe.options;
    if (!render->scene->world.geometry)
        return ag_fail(err, render->scene->path, "no frame is selected");
    const uint32_t width = description->width, height = description->height;
    const ag_rectangle crop = options->crop.width ? options->crop : (ag_rectangle){0, 0, width, height};
    if ((uint64_t)crop.x + crop.width > width || (uint64_t)crop.y + crop.height > height)
        return ag_fail(err, render->scene->path, "the crop %u,%u,%u,%u does not lie within the %u x %u image",
                       crop.x, crop.y, crop.width, crop.height, width, height);
    render->task = (ag_task){.world = &render->scene->world,
                             .camera = ag_camera_fit(&description->view, width, height),
                             .crop = {crop.x, crop.y, crop.width, crop.height},
                             .filter = render->recipe.filter,
                             .seed = options->seed,
                             .max_depth = options->has_max_depth ? options->max_depth : AG_UNLIMITED_DEPTH,
                             .samples_per_pixel =
                                 options->samples_per_pixel ? options->samples_per_pixel : AG_MAX_SAMPLES,
                             .alpha = options->alpha,
                             .replicates = options->batches};
    return true;
}

static bool make_film(ag_render *render, ag_error *err) {
    const ag_render_options *options = &render->recipe.options;
    const ag_film_layout layout = {.width = render->task.crop.width,
                                   .height = render->task.crop.height,
                                   .batches = options->batches,
                                   .aovs = options->aovs,
                                   .strategy_length = options->strategy_length,
                                   .alpha = options->alpha,
                                   .splats = render->recipe.integrator->splats,
                                   .display_values =
                                       strcmp(options->integrator, "whitted") == 0 &&
                                       ag_rgb_max(render->scene->description.phong_ambient) > 0.0f};
    render->film = ag_film_create(&layout);
    if (!render->film)
        return ag_fail_out_of_memory(err, NULL);
    if (!ag_film_allocate_sums(render->film, err))
        return false;
    render->film->planned_samples = options->samples_per_pixel;
    return (ag_film_add_span(render->film, options->first_sample) && ag_record_settings(render) &&
            ag_film_choose_units(render->film, render->recipe.integrator, &render->task)) ||
           ag_fail_out_of_memory(err, NULL);
}

static bool make_crew(ag_render *render, ag_error *err) {
    const ag_recipe *recipe = &render->recipe;
    render->crew = ag_crew_create(recipe->integrator, &render->task, render->film, recipe->options.clamp,
                                  recipe->options.threads);
    return (render->crew && ag_schedule_init(&render->schedule, render->film)) ||
           ag_fail_out_of_memory(err, NULL);
}

ag_render *ag_render_create(const ag_scene *scene, const ag_render_options *options, const ag_notes *notes,
                            ag_error *err) {
    ag_render *render = malloc(sizeof *render);
    if (!render) {
        ag_fail_out_of_memory(err, NULL);
        return NULL;
    }
    *render = (ag_render){.scene = scene, .notes = notes ? *notes : (ag_notes){0}, .error = -1.0};
    if (ag_recipe_from(options, &render->recipe, err) && make_task(render, err) && make_film(render, err) &&
        make_crew(render, err))
        return render;
    ag_render_free(render);
    return NULL;
}

void ag_render_free(ag_render *render) {
    if (!render)
        return;
    ag_crew_free(render->crew);
    ag_recorder_free(render->recorder);
    ag_schedule_free(&render->schedule);
    ag_film_free(render->film);
    free(render);
}

const ag_film *ag_render_film(const ag_render *render) {
    return render->film;
}
