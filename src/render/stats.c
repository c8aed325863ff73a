#include "base/io/file.h"
#include "base/io/json_writer.h"
#include "base/sized.h"
#include "base/threads.h"
#include "film/estimate.h"
#include "render/render.h"
#include "render/techniques.h"

#include <argali/stats.h>
#include <argali/version.h>
#include <stdlib.h>
#include <sys/resource.h>

/* getrusage would also count the process that this one was forked from. */
static uint64_t peak_memory_bytes(void) {
    static const char KEY[] = "VmHWM:";
    uint64_t kibibytes = 0;
    FILE *status = fopen("/proc/self/status", "re");
    for (char line[256]; status && fgets(line, sizeof line, status);)
        if (strncmp(line, KEY, strlen(KEY)) == 0)
            kibibytes = strtoull(line + strlen(KEY), NULL, 10);
    if (status)
        fclose(status);
    struct rusage usage;
    if (kibibytes == 0 && getrusage(RUSAGE_SELF, &usage) == 0)
        kibibytes = (uint64_t)usage.ru_maxrss;
    return kibibytes * 1024;
}

static ag_stats stats_of(const ag_film *film, uint32_t threads) {
    const ag_sample_counts counts = ag_film_sample_counts(film);
    const ag_ray_counts *rays = &film->counters.rays;
    const uint32_t techniques = ag_film_techniques(film);
    const char *depth = ag_film_setting(film, "max_depth");
    const bool has_max_depth = depth && strcmp(depth, "unlimited") != 0;
    return (ag_stats){.frames = 1,
                      .width = film->layout.width,
                      .height = film->layout.height,
                      .samples = counts.total,
                      .non_finite_samples = film->counters.non_finite,
                      .min_samples_per_pixel = counts.fewest,
                      .max_samples_per_pixel = counts.most,
                      .error = ag_film_error(film, threads, NULL),
                      .peak_memory_bytes = peak_memory_bytes(),
                      .render_seconds = film->seconds,
                      .camera_rays = rays->camera,
                      .camera_hits = rays->camera_hits,
                      .reflection_rays = rays->reflection,
                      .refraction_rays = rays->refraction,
                      .shadow_rays = rays->shadow,
                      .emitted_rays = rays->emitted,
                      .total_rays = ag_total_rays(rays),
                      .techniques = techniques,
                      .is_biased = techniques & AG_TECHNIQUE_MERGING,
                      .missing_light = -1.0,
                      .has_max_depth = has_max_depth,
                      .max_depth = has_max_depth ? (uint32_t)strtoul(depth, NULL, 10) : 0};
}

void ag_film_stats(const ag_film *film, ag_stats *stats) {
    const ag_stats ours = stats_of(film, ag_usable_cpu_count());
    ag_sized_write(stats, &ours, sizeof ours);
}

void ag_render_stats(const ag_render *render, ag_stats *stats) {
    ag_stats ours = stats_of(render->film, render->config.options.threads);
    ours.threads = ag_max_u32(render->all_threads, render->config.options.threads);
    ours.lanes = render->config.kernels->lanes;
    ours.processes = render->config.cluster.count;
    ours.resumed_samples = render->resumed_samples;
    ours.missing_light = render->missing_light;
    ours.load_seconds = render->scene->load_seconds;
    ours.build_seconds = render->scene->build_seconds;
    ag_sized_write(stats, &ours, sizeof ours);
}

uint32_t ag_render_techniques(const ag_render *render) {
    return ag_film_techniques(render->film);
}

void ag_stats_add(ag_stats *total, const ag_stats *frame) {
    ag_stats before, sum;
    if (frame && frame->size < sizeof frame->size)
        return;
    ag_sized_copy(&before, sizeof before, total); /* It cannot refuse, so it adds the fields that it knows. */
    ag_sized_copy(&sum, sizeof sum, frame);
    if (before.frames > 0) {
        sum.min_samples_per_pixel = ag_min_u32(sum.min_samples_per_pixel, before.min_samples_per_pixel);
        sum.max_samples_per_pixel = ag_max_u32(sum.max_samples_per_pixel, before.max_samples_per_pixel);
        sum.error = fmax(sum.error, before.error);
        sum.missing_light = fmax(sum.missing_light, before.missing_light);
    }
    sum.techniques |= before.techniques;
    sum.is_biased |= before.is_biased;
    sum.frames += before.frames;
    sum.samples += before.samples;
    sum.resumed_samples += before.resumed_samples;
    sum.non_finite_samples += before.non_finite_samples;
    sum.load_seconds += before.load_seconds;
    sum.build_seconds += before.build_seconds;
    sum.render_seconds += before.render_seconds;
    sum.camera_rays += before.camera_rays;
    sum.camera_hits += before.camera_hits;
    sum.reflection_rays += before.reflection_rays;
    sum.refraction_rays += before.refraction_rays;
    sum.shadow_rays += before.shadow_rays;
    sum.emitted_rays += before.emitted_rays;
    sum.total_rays += before.total_rays;
    ag_sized_write(total, &sum, sizeof sum);
}

static void write_json(const ag_stats *stats, ag_json_writer *out) {
    ag_json_begin_object(out, NULL);
    ag_json_write_string(out, "version", AG_VERSION);
    ag_json_write_uint(out, "frames", stats->frames);
    ag_json_write_uint(out, "width", stats->width);
    ag_json_write_uint(out, "height", stats->height);
    ag_json_write_uint(out, "samples", stats->samples);
    ag_json_write_uint(out, "resumed_samples", stats->resumed_samples);
    ag_json_write_uint(out, "non_finite_samples", stats->non_finite_samples);
    ag_json_write_double(out, "samples_per_pixel",
                         (double)stats->samples / ((double)stats->frames * stats->width * stats->height));
    ag_json_write_uint(out, "min_samples_per_pixel", stats->min_samples_per_pixel);
    ag_json_write_uint(out, "max_samples_per_pixel", stats->max_samples_per_pixel);
    ag_json_write_double(out, "relative_error", stats->error >= 0.0 ? stats->error : NAN);
    ag_json_write_double(out, "missing_light", stats->missing_light >= 0.0 ? stats->missing_light : NAN);
    ag_json_write_string(out, "bias", stats->is_biased ? "merging" : "none");
    ag_json_write_double(out, "max_depth", stats->has_max_depth ? (double)stats->max_depth : NAN);
    ag_json_begin_array(out, "techniques");
    for (uint32_t technique = 1; ag_technique_name(technique); technique *= 2)
        if (stats->techniques & technique)
            ag_json_write_string(out, NULL, ag_technique_name(technique));
    ag_json_end_array(out);
    ag_json_write_uint(out, "threads", stats->threads);
    ag_json_write_uint(out, "lanes", stats->lanes);
    ag_json_write_uint(out, "processes", stats->processes);
    ag_json_write_uint(out, "peak_memory_bytes", stats->peak_memory_bytes);
    ag_json_begin_object(out, "seconds");
    ag_json_write_float(out, "load", (float)stats->load_seconds);
    ag_json_write_float(out, "build", (float)stats->build_seconds);
    ag_json_write_float(out, "render", (float)stats->render_seconds);
    ag_json_end_object(out);
    ag_json_begin_object(out, "rays");
    ag_json_write_uint(out, "camera", stats->camera_rays);
    ag_json_write_uint(out, "camera_hits", stats->camera_hits);
    ag_json_write_uint(out, "reflection", stats->reflection_rays);
    ag_json_write_uint(out, "refraction", stats->refraction_rays);
    ag_json_write_uint(out, "shadow", stats->shadow_rays);
    ag_json_write_uint(out, "emitted", stats->emitted_rays);
    ag_json_write_uint(out, "total", stats->total_rays);
    ag_json_end_object(out);
    ag_json_end_object(out);
}

bool ag_stats_write(const ag_stats *stats, const char *path, ag_error *err) {
    ag_stats ours;
    ag_output output;
    if (!ag_sized_read(&ours, sizeof ours, stats, err) || !AG_CHECK_RESERVED(&ours, err) ||
        !ag_output_open(&output, path, err))
        return false;
    if (stats && stats->size <= offsetof(ag_stats, missing_light))
        ours.missing_light = -1.0; /* The caller's struct ends before it. */
    write_json(&ours, &(ag_json_writer){.stream = output.stream, .indented_levels = 2});
    return ag_output_commit(&output, err);
}
