/* Giving a film the guides of a denoiser. They are traced after the picture and apart from it, so they cannot
 * change a bit of it, and any render can get them: resumed, shared among processes, or by any integrator. */
#include "base/clock.h"
#include "base/progress.h"
#include "base/threads.h"
#include "render/render.h"
#include "tracing/tracer.h"

#include <argali/denoise.h>
#include <stdlib.h>

enum { FEWEST_SAMPLES = 16, USUAL_SAMPLES = 64, MOST_SAMPLES = 256, TILES_PER_JOB = 32 };

typedef struct guide_pass { /* One sample of every pixel. */
    const ag_render *render;
    uint32_t sample;
    ag_features *sums;   /* For each pixel. */
    ag_tracer **tracers; /* For each thread. */
    atomic_bool out_of_memory;
} guide_pass;

/* A short render gets clean guides, and a long one guides that cost little beside it. Each part of a render
 * gets those of the whole, so that merged parts are denoised as one run is. */
static uint32_t samples_wanted(const ag_render *render) {
    const ag_render_options *options = &render->config.options;
    const ag_film *film = render->film;
    const bool is_part = options->first_sample > 0 || options->end_sample < options->samples_per_pixel;
    const uint32_t samples =
        is_part && options->samples_per_pixel > 0
            ? options->samples_per_pixel
            : (uint32_t)(ag_film_sample_counts(film).total / ag_tiling_pixels(&film->tiling));
    if (samples <= USUAL_SAMPLES / AG_CLEAN_GUIDE_RATIO)
        return ag_max_u32(AG_CLEAN_GUIDE_RATIO * samples, FEWEST_SAMPLES);
    return ag_min_u32(ag_max_u32(samples / 4, USUAL_SAMPLES), MOST_SAMPLES);
}

static void trace_job(void *context, size_t index, uint32_t thread) {
    guide_pass *pass = context;
    const ag_render *render = pass->render;
    const uint32_t first = (uint32_t)index * TILES_PER_JOB;
    const ag_chunk chunk = {first, ag_min_u32(TILES_PER_JOB, render->grid.tiling.count - first), pass->sample,
                            1};
    if (!pass->tracers[thread])
        pass->tracers[thread] =
            ag_tracer_create(render->config.kernels->denoising_guide_tracer, &render->task, true, false);
    ag_tracer *tracer = pass->tracers[thread];
    if (!tracer ||
        !ag_tracer_run(tracer, ag_grid_pixels(&render->grid, &chunk, tracer->pixels), pass->sample, 1)) {
        pass->out_of_memory = true;
        return;
    }
    const ag_region crop = render->task.crop;
    for (uint32_t i = 0; i < tracer->job.pixel_count; i++) {
        const ag_pixel pixel = tracer->pixels[i];
        ag_features *sum = &pass->sums[(size_t)(pixel.y - crop.y) * crop.width + (pixel.x - crop.x)];
        sum->albedo = ag_rgb_add(sum->albedo, tracer->sink.features[i].albedo);
        sum->normal = ag_add(sum->normal, tracer->sink.features[i].normal);
    }
}

static bool trace_passes(guide_pass *pass, uint32_t samples, ag_progress_callback *callback, void *user,
                         ag_error *err) {
    const uint32_t jobs = (pass->render->grid.tiling.count - 1) / TILES_PER_JOB + 1;
    const uint32_t threads = ag_min_u32(pass->render->config.options.threads, jobs);
    pass->tracers = calloc(threads, sizeof(ag_tracer *));
    if (!pass->tracers)
        return ag_fail_out_of_memory(err, NULL);
    const double start = ag_clock_seconds();
    for (bool goes_on = true; goes_on && pass->sample < samples && !pass->out_of_memory;) {
        ag_parallel_for(threads, jobs, trace_job, pass);
        pass->sample++;
        const ag_progress progress =
            ag_progress_at((double)pass->sample / samples, ag_clock_seconds() - start, pass->sample);
        goes_on = !callback || callback(user, &progress);
    }
    for (uint32_t i = 0; i < threads; i++)
        ag_tracer_free(pass->tracers[i]);
    free(pass->tracers);
    return !pass->out_of_memory || ag_fail_out_of_memory(err, NULL);
}

static int16_t mean_of(float sum, uint32_t samples) {
    return (int16_t)lrintf(ag_clamp(sum / (float)samples, -1.0f, 1.0f) * AG_DENOISING_GUIDE_ONE);
}

static bool keep_guides(ag_film *film, const guide_pass *pass, ag_error *err) {
    const uint32_t n = pass->sample;
    if (!ag_film_make_room_for_guides(film))
        return ag_fail_out_of_memory(err, NULL);
    for (size_t pixel = 0; pixel < ag_tiling_pixels(&film->tiling); pixel++) {
        const ag_features *sum = &pass->sums[pixel];
        film->denoising.guides[pixel] = (ag_denoising_guide){
            {mean_of(sum->albedo.r, n), mean_of(sum->albedo.g, n), mean_of(sum->albedo.b, n)},
            {mean_of(sum->normal.x, n), mean_of(sum->normal.y, n), mean_of(sum->normal.z, n)}};
    }
    film->denoising.guide_samples = n;
    return true;
}

ag_film *ag_render_add_denoising_guides(ag_render *render, ag_progress_callback *callback, void *user,
                                        ag_error *err) {
    ag_film *film = render->film;
    const uint32_t samples = samples_wanted(render);
    if (film->denoising.guide_samples >= samples)
        return film;
    if (!ag_render_hold_geometry(render, err))
        return NULL;
    guide_pass pass = {.render = render,
                       .sums = calloc(ag_tiling_pixels(&film->tiling), sizeof(ag_features))};
    const bool added =
        pass.sums ? trace_passes(&pass, samples, callback, user, err) &&
                        (pass.sample <= film->denoising.guide_samples || keep_guides(film, &pass, err))
                  : ag_fail_out_of_memory(err, NULL);
    free(pass.sums);
    ag_render_release_geometry(render);
    return added ? film : NULL;
}
