#include "render/config.h"

#include "base/limits.h"
#include "base/names.h"
#include "base/sized.h"
#include "base/threads.h"
#include "film/film.h"
#include "film/strategies.h"

enum { DEFAULT_SAMPLES = 64, DEFAULT_BATCHES = 16 };

static bool find_integrator(ag_render_config *config, ag_error *err) {
    ag_render_options *options = &config->options;
    if (options->max_lanes > 0 && options->max_lanes < 4)
        return ag_fail(err, NULL, "a packet has at least 4 lanes");
    config->kernels = ag_kernels_choose(options->max_lanes);
    const char *name = options->integrator ? options->integrator : "path";
    config->integrator = ag_kernels_find(config->kernels, name);
    if (config->integrator) {
        options->integrator = config->integrator->name;
        return true;
    }
    const char *names[AG_INTEGRATOR_COUNT];
    for (int i = 0; i < AG_INTEGRATOR_COUNT; i++)
        names[i] = config->kernels->integrators[i]->name;
    return ag_fail(err, NULL, "there is no integrator \"%s\"; %s", name,
                   ag_name_hint(name, names, AG_INTEGRATOR_COUNT).text);
}

static bool find_filter(ag_render_config *config, const ag_render_defaults *scenes, ag_error *err) {
    const char *name = config->options.filter;
    config->options.filter = NULL;
    config->filter = scenes->filter;
    return !name || ag_filter_named(name, &config->filter, err);
}

static bool is_amount(double value) {
    return value >= 0.0 && isfinite(value);
}

static bool check_numbers(const ag_render_options *options, ag_error *err) {
    const ag_rectangle crop = options->crop;
    if ((crop.width == 0 || crop.height == 0) && (crop.x || crop.y || crop.width || crop.height))
        return ag_fail(err, NULL, "the crop is empty");
    if (options->samples_per_pixel > AG_MAX_SAMPLES)
        return ag_fail(err, NULL, "there can be at most %u samples per pixel", AG_MAX_SAMPLES);
    if (options->threads > AG_MAX_THREADS)
        return ag_fail(err, NULL, "there can be at most %u threads", AG_MAX_THREADS);
    if (options->batches > AG_MAX_BATCHES)
        return ag_fail(err, NULL, "there can be at most %d batches", AG_MAX_BATCHES);
    if (options->strategy_length > AG_MAX_STRATEGY_LENGTH)
        return ag_fail(err, NULL, "the strategy length can be at most %d", AG_MAX_STRATEGY_LENGTH);
    if (options->aovs > AG_ALL_AOVS)
        return ag_fail(err, NULL, "`aovs` is no sum of ag_aov");
    if (!is_amount(options->clamp) || !is_amount(options->time_limit) || !is_amount(options->target_error) ||
        !is_amount(options->pause_interval))
        return ag_fail(err, NULL, "a clamp, time or target error must be finite and not negative");
    return true;
}

static bool choose_samples(ag_render_options *options, const ag_render_defaults *scenes, ag_error *err) {
    const bool has_range = options->first_sample > 0 || options->end_sample > 0;
    const bool open_ended = options->time_limit > 0.0 || options->target_error > 0.0;
    if (options->samples_per_pixel == 0 && !open_ended)
        options->samples_per_pixel = scenes->samples_per_pixel ? scenes->samples_per_pixel : DEFAULT_SAMPLES;
    const uint32_t most = options->samples_per_pixel ? options->samples_per_pixel : AG_MAX_SAMPLES;
    if (!has_range)
        options->end_sample = most;
    if (options->first_sample >= options->end_sample)
        return ag_fail(err, NULL, "the sample range %u:%u is empty", options->first_sample,
                       options->end_sample);
    if (options->end_sample > most)
        return ag_fail(err, NULL, "the sample range %u:%u goes beyond the %u samples per pixel",
                       options->first_sample, options->end_sample, most);
    if (has_range && options->adaptive)
        return ag_fail(err, NULL, "adaptive sampling needs all samples, not a sample range");
    return true;
}

static bool choose_layers(ag_render_options *options, ag_error *err) {
    const bool needs_error =
        options->aovs & AG_AOV_VARIANCE || options->target_error > 0.0 || options->adaptive;
    if (options->batches == 0)
        options->batches = needs_error ? DEFAULT_BATCHES : 1;
    if (needs_error && options->batches < 2)
        return ag_fail(err, NULL, "measuring the error takes at least 2 batches");
    if (needs_error && options->samples_per_pixel == 1)
        return ag_fail(err, NULL, "measuring the error takes at least 2 samples per pixel");
    if (!(options->aovs & AG_AOV_STRATEGIES))
        options->strategy_length = 0;
    else if (options->strategy_length == 0)
        options->strategy_length = AG_DEFAULT_STRATEGY_LENGTH;
    return true;
}

/* Each sample index of merging traces photons for the whole frame, which a few adaptive tiles would not
 * repay. */
static bool choose_techniques(ag_render_config *config, ag_error *err) {
    const ag_render_options *options = &config->options;
    const ag_integrator *integrator = config->integrator;
    ag_techniques *techniques = &config->techniques;
    *techniques = integrator->techniques;
    techniques->guiding = options->guiding;
    if (integrator->chooses && (options->unbiased || options->adaptive))
        techniques->merging = false;
    if (options->guiding && (integrator->classical || !techniques->camera_paths))
        return ag_fail(err, NULL, "guiding is for the integrators path, bdpt, vcm and auto, not for %s",
                       integrator->name);
    if (options->adaptive && techniques->light_paths && !techniques->camera_paths)
        return ag_fail(err, NULL, "the light tracer cannot aim at pixels, so it cannot sample adaptively");
    if (options->adaptive && techniques->merging)
        return ag_fail(err, NULL, "%s traces photons for the whole frame, so it cannot sample adaptively",
                       integrator->name);
    if (options->unbiased && techniques->merging)
        return ag_fail(err, NULL, "%s merges photons, so it cannot be unbiased; bdpt and auto can",
                       integrator->name);
    if (!is_amount(options->merge_radius))
        return ag_fail(err, NULL, "a merge radius must be finite and not negative");
    return options->merge_radius == 0.0f || techniques->merging ||
           ag_fail(err, NULL, "a merge radius is for vcm, and for auto where that may merge");
}

static bool copy_cluster(ag_render_config *config, ag_error *err) {
    ag_cluster *cluster = &config->cluster;
    if (!ag_sized_read(cluster, sizeof *cluster, config->options.cluster, err))
        return false;
    cluster->count += !config->options.cluster;
    config->options.cluster = NULL;
    return (cluster->rank < cluster->count && (cluster->count == 1 || (cluster->send && cluster->receive))) ||
           ag_fail(err, NULL, "the cluster needs a rank below its count, and both functions");
}

bool ag_render_config_from(const ag_render_options *given, const ag_render_defaults *scenes,
                           ag_render_config *config, ag_error *err) {
    ag_render_options *options = &config->options;
    if (!ag_sized_read(options, sizeof *options, given, err) || !AG_CHECK_RESERVED(options, err) ||
        !check_numbers(options, err) || !find_integrator(config, err) || !find_filter(config, scenes, err) ||
        !choose_samples(options, scenes, err) || !choose_layers(options, err) ||
        !choose_techniques(config, err) || !copy_cluster(config, err))
        return false;
    if (options->threads == 0)
        options->threads = ag_usable_cpu_count();
    if (!options->has_max_depth)
        options->max_depth = scenes->has_max_depth ? scenes->max_depth : AG_UNLIMITED_DEPTH;
    return true;
}

bool ag_render_options_check(const ag_render_options *options, ag_error *err) {
    return ag_render_config_from(options, &(ag_render_defaults){0}, &(ag_render_config){0}, err);
}
