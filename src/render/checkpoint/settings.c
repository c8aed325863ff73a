#include "render/checkpoint/settings.h"

#include "base/number.h"
#include "render/checkpoint/fingerprint.h"

#include <inttypes.h>
#include <string.h>

static const char HASH_SUFFIX[] = "_hash", WHOLE_SCENE[] = "scene_hash";

typedef struct setting_text {
    char text[64];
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

/* The variance and the count come from sums that every film has. */
static setting_text summed_layers(uint32_t aovs) {
    return text_of("color%s%s%s%s", aovs & AG_AOV_ALBEDO ? ",albedo" : "",
                   aovs & AG_AOV_NORMAL ? ",normal" : "", aovs & AG_AOV_DEPTH ? ",depth" : "",
                   aovs & AG_AOV_STRATEGIES ? ",strategies" : "");
}

static bool add_hash(ag_film *film, const char *name, uint64_t hash) {
    return ag_film_add_setting(film, name, text_of("%016" PRIx64, hash).text);
}

bool ag_record_settings(ag_render *render) {
    const ag_render_options *options = &render->recipe.options;
    const ag_task *task = &render->task;
    const ag_region crop = task->crop;
    const ag_fingerprint hashes = ag_fingerprint_of(&render->scene->description);
    const bool corner_rays = strcmp(options->integrator, "whitted") == 0 && task->samples_per_pixel == 1;
    ag_film *film = render->film;
    return add_hash(film, WHOLE_SCENE, hashes.scene) && add_hash(film, "geometry_hash", hashes.geometry) &&
           add_hash(film, "material_hash", hashes.materials) && add_hash(film, "light_hash", hashes.lights) &&
           add_hash(film, "camera_hash", hashes.camera) &&
           ag_film_add_setting(film, "integrator", options->integrator) &&
           ag_film_add_setting(film, "resolution",
                               text_of("%ux%u", task->camera.width, task->camera.height).text) &&
           ag_film_add_setting(film, "crop",
                               text_of("%u,%u,%u,%u", crop.x, crop.y, crop.width, crop.height).text) &&
           ag_film_add_setting(film, "seed", text_of("%" PRIu64, options->seed).text) &&
           ag_film_add_setting(film, "filter", corner_rays ? "corner rays" : options->filter) &&
           ag_film_add_setting(film, "max_depth",
                               options->has_max_depth ? text_of("%u", options->max_depth).text
                                                      : "unlimited") &&
           ag_film_add_setting(film, "clamp",
                               options->clamp > 0.0f ? ag_format_float(options->clamp).text : "off") &&
           ag_film_add_setting(film, "alpha", options->alpha ? "on" : "off") &&
           ag_film_add_setting(film, "adaptive", options->adaptive ? "on" : "off") &&
           ag_film_add_setting(film, "batches", text_of("%u", options->batches).text) &&
           ag_film_add_setting(film, "aovs", summed_layers(options->aovs).text) &&
           ag_film_add_setting(film, "strategy_length", text_of("%u", options->strategy_length).text);
}

static bool same_layout(const ag_film *a, const ag_film *b) {
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        if (a->planes[kind].per_pixel != b->planes[kind].per_pixel)
            return false;
    return a->layout.width == b->layout.width && a->layout.height == b->layout.height;
}

static void describe_difference(const ag_setting *ours, const char *theirs, char *text, size_t size) {
    const char *suffix = strstr(ours->name, HASH_SUFFIX);
    if (suffix)
        snprintf(text, size, "the scene's %.*s data differ", (int)(suffix - ours->name), ours->name);
    else
        snprintf(text, size, "its %s is %s, not %s%s", ours->name, theirs ? theirs : "unknown", ours->value,
                 strcmp(ours->name, "batches") == 0 ? " (--aov variance and --target-error make batches)"
                                                    : "");
}

bool ag_films_match(const ag_film *ours, const char *our_name, const ag_film *theirs, const char *file,
                    ag_error *err) {
    char differences[640] = "";
    for (const ag_setting *setting = ours->settings; setting < ours->settings + ours->setting_count;
         setting++) {
        const char *value = ag_film_setting(theirs, setting->name);
        if (strcmp(setting->name, WHOLE_SCENE) == 0 || (value && strcmp(value, setting->value) == 0))
            continue;
        char difference[200];
        describe_difference(setting, value, difference, sizeof difference);
        const size_t used = strlen(differences);
        snprintf(differences + used, sizeof differences - used, "%s%s", used ? "; " : "", difference);
    }
    if (differences[0] == '\0' && ours->setting_count == theirs->setting_count && same_layout(ours, theirs))
        return true;
    return ag_fail(err, file, "does not match %s: %s", our_name,
                   differences[0] ? differences : "it has other settings");
}
