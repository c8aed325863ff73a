#include "render/settings.h"

#include "base/number.h"
#include "film/aov.h"
#include "film/checkpoint/match.h"
#include "film/estimator.h"
#include "render/techniques.h"
#include "scene/fingerprint.h"

#include <inttypes.h>
#include <string.h>

typedef struct setting_text {
    char text[256];
} setting_text;

static setting_text text_of(const char *format, ...) AG_PRINTF(1, 2);
static setting_text text_of(const char *format, ...) {
    setting_text out;
    va_list arguments;
    va_start(arguments, format);
    ag_vsnprintf(out.text, sizeof out.text, format, arguments);
    va_end(arguments);
    return out;
}

/* The other layers come from sums that every film has, so they are free to change. */
static setting_text summed_layers(const ag_film *film) {
    setting_text names = text_of("color");
    for (uint32_t i = 0; i < AG_AOV_COUNT; i++)
        if (film->planes[i].per_pixel > 0)
            names = text_of("%s,%s", names.text, ag_aov_classes[i]->name);
    return names;
}

/* Version 1.0.0 could stage nothing, so no fix excuses a difference in these. */
static uint32_t staged_parts(const ag_staging *staging) {
    return (staging->has_environment ? AG_PART_LIGHTS : 0U) |
           (ag_staging_has_view(staging) ? AG_PART_CAMERA : 0U);
}

/* Those of a far frame are as it lies in the file; version 1.0.0 knew no other. */
static bool add_hashes(ag_film *film, const ag_scene *scene) {
    const bool is_recentred = scene->description.is_recentred;
    const ag_fingerprint own = ag_fingerprint_of(&scene->description);
    const ag_fingerprint hashes = is_recentred ? scene->unmoved_hashes : own;
    const uint32_t corrected_parts = hashes.corrected_parts & ~staged_parts(&scene->builder.staging);
    const struct {
        const char *name;
        uint64_t value;
        bool is_corrected;
    } settings[] = {{AG_WHOLE_SCENE_HASH, hashes.scene, false},
                    {"geometry_hash", hashes.geometry, corrected_parts & AG_PART_GEOMETRY},
                    {"material_hash", hashes.materials, corrected_parts & AG_PART_MATERIALS},
                    {"light_hash", hashes.lights, corrected_parts & AG_PART_LIGHTS},
                    {"camera_hash", hashes.camera, corrected_parts & AG_PART_CAMERA},
                    {AG_RECENTRED_HASH, own.scene, true}};
    setting_text corrected = {""};
    for (size_t i = 0; i < AG_COUNT_OF(settings) - !is_recentred; i++) {
        if (!ag_film_add_setting(film, settings[i].name, text_of("%016" PRIx64, settings[i].value).text))
            return false;
        if (settings[i].is_corrected)
            corrected = text_of("%s%s%s", corrected.text, corrected.text[0] ? "," : "", settings[i].name);
    }
    return ag_film_add_setting(film, AG_LOADER_SETTING, AG_LOADER_REVISION) &&
           (corrected.text[0] == '\0' || ag_film_add_setting(film, AG_CORRECTED_HASHES, corrected.text));
}

/* For a film that has its hashes. */
static uint32_t revision_of(const ag_render *render) {
    return render->config.integrator->revision + render->scene->world.description->revision +
           (ag_film_setting(render->film, AG_CORRECTED_HASHES) != NULL);
}

bool ag_record_settings(ag_render *render) {
    const ag_render_options *options = &render->config.options;
    const ag_task *task = &render->task;
    const ag_region crop = task->crop;
    const bool corner_rays = render->config.integrator->classical && task->samples_per_pixel == 1;
    ag_film *film = render->film;
    return add_hashes(film, render->scene) && ag_film_add_setting(film, "integrator", options->integrator) &&
           ag_film_add_setting(film, "resolution",
                               text_of("%ux%u", task->camera.width, task->camera.height).text) &&
           ag_film_add_setting(film, "crop",
                               text_of("%u,%u,%u,%u", crop.x, crop.y, crop.width, crop.height).text) &&
           ag_film_add_setting(film, "seed", text_of("%" PRIu64, options->seed).text) &&
           ag_film_add_setting(film, "filter",
                               corner_rays ? "corner rays" : ag_filter_describe(&task->filter).text) &&
           ag_film_add_setting(film, "max_depth",
                               options->max_depth != AG_UNLIMITED_DEPTH
                                   ? text_of("%u", options->max_depth).text
                                   : "unlimited") &&
           ag_film_add_setting(film, "clamp",
                               options->clamp > 0.0f ? ag_format_float(options->clamp).text : "off") &&
           ag_film_add_setting(film, "alpha", options->alpha ? "on" : "off") &&
           ag_film_add_setting(film, "adaptive", options->adaptive ? "on" : "off") &&
           ag_film_add_setting(film, "batches", text_of("%u", options->batches).text) &&
           ag_film_add_setting(film, "aovs", summed_layers(film).text) &&
           ag_film_add_setting(film, "strategy_length", text_of("%u", options->strategy_length).text) &&
           ag_record_techniques(film, task, render->config.integrator->chooses) &&
           ag_film_set_revision(film, revision_of(render));
}
