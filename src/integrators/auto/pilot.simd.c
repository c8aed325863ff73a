/* Threads take whole sample indices, each with photons of its own, and their results are joined in order. */
#include "integrators/auto/pilot.h"

#include "base/denormals.h"
#include "integrators/walks/walk.h"

#include <stdlib.h>

enum {
    MOST_PIXELS = 4096,
    RAYS_PER_PIXEL = 300, /* The budget buys at least some ten samples of each. */
    MOST_SAMPLES = 256,
    MOST_DEPTH = 48, /* Reporting a path takes time, and a long one is reported at each vertex. */
    SEED = 0x70696c6f
};

static const double LEAST_KEPT = 1.5; /* Of the mean pixel. Fainter paths are thinned out. */

static uint32_t scaled(uint32_t value, double scale) {
    return (uint32_t)((double)value * scale + 0.5);
}

bool ag_pilot_start(ag_pilot *pilot, const ag_task *surveyed, bool connections, double rays) {
    const ag_region crop = surveyed->crop;
    const double scale =
        fmin(1.0, sqrt(fmin(MOST_PIXELS, rays / RAYS_PER_PIXEL) / ((double)crop.width * crop.height)));
    const ag_camera *full = &surveyed->camera;
    ag_camera camera = *full;
    camera.width = ag_max_u32(scaled(full->width, scale), 1);
    camera.height = ag_max_u32(scaled(full->height, scale), 1);
    const float across = (float)camera.width / (float)full->width,
                down = (float)camera.height / (float)full->height;
    camera.pixel_size = (ag_vec2){full->pixel_size.x / across, full->pixel_size.y / down};
    camera.half_gate = (ag_vec2){full->half_gate.x * across, full->half_gate.y * down};
    ag_region region = {ag_min_u32(scaled(crop.x, across), camera.width - 1),
                        ag_min_u32(scaled(crop.y, down), camera.height - 1), 0, 0};
    region.width = ag_min_u32(ag_max_u32(scaled(crop.width, across), 1), camera.width - region.x);
    region.height = ag_min_u32(ag_max_u32(scaled(crop.height, down), 1), camera.height - region.y);
    *pilot = (ag_pilot){.task = {.world = surveyed->world,
                                 .camera = camera,
                                 .crop = region,
                                 .techniques = {.camera_paths = true,
                                                .light_paths = true,
                                                .connections = connections,
                                                .merging = true},
                                 .merge = surveyed->merge,
                                 .focus = surveyed->focus,
                                 .seed = SEED,
                                 .max_depth = ag_min_u32(surveyed->max_depth, MOST_DEPTH),
                                 .alpha = surveyed->alpha,
                                 .batches = 1,
                                 .records_paths = true,
                                 .records_densities = true}};
    ag_merge_settings *merge = &pilot->task.merge;
    const float widening =
        merge->angle > 0.0f ? ag_min(1.0f / across, AG_MAX_MERGE_ANGLE / merge->angle) : 1.0f / across;
    *merge = (ag_merge_settings){widening * merge->angle, widening * merge->least_radius,
                                 ag_max_u32(region.width * region.height, AG_LEAST_PHOTON_PATHS)};
    return ag_pixel_estimate_start(&pilot->pixels, region);
}

static void free_paths(ag_pilot_paths *list) {
    free(list->paths);
    free(list->vertices);
}

void ag_pilot_free(ag_pilot *pilot) {
    free_paths(&pilot->found);
    ag_pixel_estimate_free(&pilot->pixels);
}

typedef struct loop {
    ag_parallel_body *body;
    void *context;
} loop;

static void run_without_denormals(void *context, size_t index, uint32_t thread) {
    const loop *self = context;
    const uint64_t mode = ag_flush_denormals();
    self->body(self->context, index, thread);
    ag_set_float_mode(mode);
}

static bool run_loop(void *threads, size_t count, ag_parallel_body *body, void *context) {
    ag_parallel_for(*(const uint32_t *)threads, count, run_without_denormals, &(loop){body, context});
    return true;
}

ag_parallel ag_pilot_parallel(const uint32_t *threads) {
    return (ag_parallel){*threads, run_loop, (void *)threads};
}

typedef struct pass { /* One sample of every pixel. */
    const ag_pilot *pilot;
    uint32_t sample;
    ag_pilot_paths found;
    double *block_sums;
    double least_kept, owed;
    ag_ray_counts rays, photon_rays;
    uint64_t photons_found;
    bool failed;
} pass;

/* Returns where the path's vertices go, or NULL when memory runs out. */
static ag_pilot_vertex *add_path(ag_pilot_paths *list, ag_pilot_path path) {
    if (!ag_reserve(&list->paths, &list->capacity, list->count + 1, sizeof *list->paths) ||
        !ag_reserve(&list->vertices, &list->vertex_capacity, list->vertex_count + path.vertex_count,
                    sizeof *list->vertices))
        return NULL;
    path.first_vertex = (uint32_t)list->vertex_count;
    list->paths[list->count++] = path;
    list->vertex_count += path.vertex_count;
    return list->vertices + path.first_vertex;
}

static ag_vertex_densities reversed(ag_vertex_densities densities) {
    const ag_vertex_densities before = densities;
    densities.pdf_w = before.reverse_pdf_w, densities.reverse_pdf_w = before.pdf_w;
    densities.given_cosine = before.next_cosine, densities.next_cosine = before.given_cosine;
    return densities;
}

ag_emitted_line ag_pilot_emitted_line(const ag_pilot *pilot, const ag_pilot_vertex *light) {
    const vvec3 heading = v3_of(ag_normalize(ag_sub(light[1].position, light->position)));
    if (light->densities.distant)
        return (ag_emitted_line){v3_of(light[1].position), heading, vmask_of(true),
                                 1.0f / ag_lights_outline_area(pilot->task.world->lights, &heading)};
    return (ag_emitted_line){v3_of(light->position), heading, vmask_of(false),
                             vfloat_of(light->densities.heading_pdf_w)};
}

/* Every technique finds a light in plain view alike, so only its brightness is noted. */
static void keep_path(void *user, const ag_recorded_path *path) {
    pass *self = user;
    const uint32_t count = path->vertex_count, block = ag_block_of(&self->pilot->pixels, path->pixel);
    const float contribution = ag_rgb_mean(path->vertices[count - 1].radiance);
    if (!(contribution > 0.0f) || !isfinite(contribution))
        return;
    /* A camera ray that meets a light and no surface covers nothing. */
    if (self->pilot->task.alpha && count == 2 &&
        path->vertices->index < self->pilot->task.world->description->light_count)
        return;
    self->block_sums[block] += contribution;
    if (count < 3 || !path->densities || path->vertices->kind != AG_VERTEX_LIGHT)
        return;
    if (contribution < self->least_kept) { /* Systematic resampling. */
        if ((self->owed += contribution) < self->least_kept)
            return;
        self->owed -= self->least_kept;
    }
    double value = contribution;
    for (uint32_t i = 0; i + 1 < count; i++)
        value /= path->densities[i].weight;
    const ag_task *task = &self->pilot->task;
    ag_pilot_vertex *vertices = add_path(
        &self->found, (ag_pilot_path){.vertex_count = count,
                                      .block = block,
                                      .cell = ag_allocation_cell(task->crop, path->film.x, path->film.y),
                                      .sample = self->sample,
                                      .contribution = (float)fmax(contribution, self->least_kept),
                                      .value = (float)value,
                                      .s = path->s,
                                      .merged = path->merged});
    self->failed |= !vertices;
    if (!vertices)
        return;
    for (uint32_t i = 0; i < count; i++) {
        vertices[i] = (ag_pilot_vertex){.position = path->vertices[i].position, .guided = 1.0f};
        if (i + 1 < count)
            vertices[i].densities =
                i > 0 && i + path->merged < path->s ? reversed(path->densities[i]) : path->densities[i];
    }
    const ag_emitted_line line = ag_pilot_emitted_line(self->pilot, vertices);
    self->found.paths[self->found.count - 1].focus_gain = ag_focus_gain(&task->focus, &line)[0];
}

static void ignore_splat(void *user, const ag_splat *splat) {
    (void)user, (void)splat;
}

static bool trace_pixels(pass *self, ag_walker *walker, const ag_photon_map *photons) {
    enum { JOB = AG_LIGHT_GROUP_SIZE };
    const ag_region crop = self->pilot->task.crop;
    ag_pixel pixels[JOB];
    ag_sample samples[JOB] = {0};
    ag_sink sink = {
        .samples = samples, .user = self, .splat = ignore_splat, .path = keep_path, .recorded_region = crop};
    for (uint32_t first = 0; first < crop.width * crop.height; first += JOB) {
        const ag_job job = {pixels, ag_min_u32(JOB, crop.width * crop.height - first), self->sample, 1, NULL,
                            false};
        for (uint32_t i = 0; i < job.pixel_count; i++)
            pixels[i] = (ag_pixel){(uint16_t)(crop.x + (first + i) % crop.width),
                                   (uint16_t)(crop.y + (first + i) / crop.width)};
        if (!ag_walker_run(walker, &job, photons, NULL, &sink))
            return false;
    }
    self->rays = sink.rays;
    self->photons_found = walker->photons_found;
    return true;
}

static void trace_pass(void *context, size_t index, uint32_t thread) {
    (void)thread;
    pass *self = (pass *)context + index;
    const ag_task *task = &self->pilot->task;
    const uint32_t one = 1;
    const ag_parallel alone = ag_pilot_parallel(&one);
    ag_photon_map photons;
    ag_walker *walker = ag_walker_create(task);
    self->block_sums = calloc(ag_block_count(&self->pilot->pixels), sizeof *self->block_sums);
    bool traced = ag_photon_map_start(&photons, task->merge.photon_paths) && walker && self->block_sums;
    for (uint32_t group = 0; traced && group < photons.group_count; group++)
        traced = ag_walker_trace_photons(walker, self->sample, &photons, group);
    self->failed |= !(traced && ag_photon_map_sort(&photons, &alone) && trace_pixels(self, walker, &photons));
    self->photon_rays = photons.rays;
    ag_photon_map_free(&photons);
    ag_walker_free(walker);
}

static bool join_pass(ag_pilot *pilot, const pass *done) {
    const ag_region crop = pilot->task.crop;
    for (uint32_t block = 0; block < ag_block_count(&pilot->pixels); block++)
        pilot->pixels.blocks[block].sum += done->block_sums[block];
    for (uint32_t i = 0; i < crop.width * crop.height; i++)
        pilot->pixels
            .blocks[ag_block_of(&pilot->pixels, (ag_pixel){(uint16_t)(crop.x + i % crop.width),
                                                           (uint16_t)(crop.y + i / crop.width)})]
            .count++;
    const double share = 1.0 / ++pilot->samples_per_pixel;
    const double light_rays = (double)ag_total_rays(&done->photon_rays) / pilot->task.merge.photon_paths;
    const double camera_rays =
        (double)(ag_total_rays(&done->rays) - done->rays.shadow) / (crop.width * crop.height) - light_rays;
    pilot->camera_rays += share * (camera_rays - pilot->camera_rays);
    pilot->photons_found +=
        share * ((double)done->photons_found / (crop.width * crop.height) - pilot->photons_found);
    pilot->rays += (double)(ag_total_rays(&done->rays) + ag_total_rays(&done->photon_rays));
    for (size_t i = 0; i < done->found.count; i++) {
        const ag_pilot_path *path = &done->found.paths[i];
        ag_pilot_vertex *vertices = add_path(&pilot->found, *path);
        if (!vertices)
            return false;
        memcpy(vertices, done->found.vertices + path->first_vertex, path->vertex_count * sizeof *vertices);
    }
    return true;
}

static double reflected_light(const ag_pilot *pilot) {
    double sum = 0.0;
    for (size_t i = 0; i < pilot->found.count; i++)
        sum += pilot->found.paths[i].contribution;
    return pilot->samples_per_pixel ? sum / ag_pilot_samples(pilot) : 0.0;
}

/* Of one sample. Blocks darker than the mean may only have been unlucky, so they are judged by that. */
static double relative_variance(const ag_pilot *pilot) {
    const double mean = reflected_light(pilot);
    double squares = 0.0;
    for (size_t i = 0; i < pilot->found.count; i++) {
        const ag_pilot_path *path = &pilot->found.paths[i];
        const ag_pixel_block *block = &pilot->pixels.blocks[path->block];
        squares += pow(path->contribution / fmax(block->sum / block->count, mean), 2.0);
    }
    return squares / ag_pilot_samples(pilot);
}

static bool trace_passes(ag_pilot *pilot, uint32_t count, uint32_t threads) {
    pass *passes = calloc(count, sizeof *passes);
    if (!passes)
        return false;
    const double least_kept = LEAST_KEPT * fmin(reflected_light(pilot), pilot->pixels.typical);
    for (uint32_t i = 0; i < count; i++)
        passes[i] = (pass){.pilot = pilot,
                           .sample = pilot->samples_per_pixel + i,
                           .least_kept = least_kept,
                           .owed = 0.5 * least_kept};
    run_loop(&threads, count, trace_pass, passes);
    bool joined = true;
    for (uint32_t i = 0; i < count; i++) {
        joined = joined && !passes[i].failed && join_pass(pilot, &passes[i]);
        free_paths(&passes[i].found);
        free(passes[i].block_sums);
    }
    free(passes);
    if (joined)
        ag_pixel_estimate_update(&pilot->pixels, relative_variance(pilot));
    return joined;
}

/* The first pass tells what one costs, and how bright the picture is. */
bool ag_pilot_trace(ag_pilot *pilot, double rays, uint32_t threads) {
    if (pilot->samples_per_pixel == 0 && !trace_passes(pilot, 1, 1))
        return false;
    const uint32_t wanted =
        (uint32_t)fmin(MOST_SAMPLES, fmax(2.0, rays * pilot->samples_per_pixel / fmax(pilot->rays, 1.0)));
    return wanted <= pilot->samples_per_pixel ||
           trace_passes(pilot, wanted - pilot->samples_per_pixel, threads);
}
