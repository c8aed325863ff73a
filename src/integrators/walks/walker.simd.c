/* A thread's working memory for walks, and the order in which a job's walks are made. */
#include "integrators/walks/walk.h"

#include <stdlib.h>

ag_walker *ag_walker_create(const ag_task *task) {
    const ag_techniques techniques = task->techniques;
    ag_walker *walker = ag_alloc_aligned(1, sizeof *walker);
    if (!walker)
        return NULL;
    walker->task = task;
    walker->world = task->world;
    walker->bidirectional = ag_is_bidirectional(techniques);
    walker->resamples_lights =
        !walker->bidirectional && ag_lights_local_count(task->world->lights) >= AG_LIGHT_CANDIDATES;
    walker->camera_depth = techniques.camera_paths ? task->max_depth : 0;
    walker->light_paths = techniques.light_paths ? ldexpf((float)task->crop.width * (float)task->crop.height,
                                                          task->allocation.light_bits)
                                                 : 0.0f;
    walker->connection_rate = techniques.connections ? AG_CONNECTION_RATE : 0.0f;
    ag_filter_tabulate(&walker->filter, &task->filter, task->alpha);
    if (techniques.merging)
        walker->near_photons = ag_alloc_aligned(1, sizeof *walker->near_photons);

    const uint32_t paths = (uint32_t)AG_WAVEFRONT_SIZE << (techniques.guiding ? AG_SPLIT_BITS : 0);
    const uint32_t shadow_rays = 1u + (techniques.connections ? AG_CONNECTIONS : 0u) + techniques.merging;
    if ((walker->near_photons || !techniques.merging) &&
        ag_shadow_queue_start(&walker->shadow_queue, task->world, paths * shadow_rays) &&
        ag_queue_start(&walker->ray_queue, sizeof(ag_path), paths) &&
        ag_queue_start(&walker->hit_queue, sizeof(ag_path_hit), paths))
        return walker;
    ag_walker_free(walker);
    return NULL;
}

void ag_walker_free(ag_walker *walker) {
    if (!walker)
        return;
    ag_shadow_queue_finish(&walker->shadow_queue);
    ag_light_vertices_free(&walker->light_vertices);
    ag_training_records_free(&walker->records);
    free(walker->ray_queue.rows);
    free(walker->hit_queue.rows);
    free(walker->near_photons);
    free(walker->importances);
    free(walker);
}

static void take_job(ag_walker *walker, const ag_job *job, const ag_photon_map *photons, ag_sink *sink) {
    walker->shadow_queue.job = job;
    walker->shadow_queue.sink = sink;
    walker->shadow_queue.credits = NULL;
    walker->ray_queue.count = 0; /* An abandoned job leaves paths behind. */
    walker->out_of_memory = false;
    ag_recorded_paths_clear(&walker->shadow_queue.paths);
    walker->merges = photons != NULL;
    walker->photons = photons;
    if (photons)
        walker->grid = ag_photon_grid_at(walker->task, job->first_sample);
}

static bool start_guiding(ag_walker *walker, const ag_job *job) {
    const uint32_t items = job->pixel_count * job->sample_count;
    if (!ag_reserve(&walker->importances, &walker->importance_capacity, items, sizeof *walker->importances))
        return false;
    for (uint32_t item = 0; item < items; item++)
        walker->importances[item] =
            ldexpf(ag_guide_importance(walker->guide, job->pixels[item / job->sample_count]),
                   (int)walker->stage_bits);
    if (!job->trains)
        return true;
    ag_training_records *records = &walker->records;
    records->count = 0;
    if (!ag_training_records_reserve(records, 1))
        return false;
    records->items[records->count++] = (ag_training_record){0};
    walker->shadow_queue.credits = records->credits;
    return true;
}

/* Round 0 comes last, since its vertices are kept for the connections. */
static bool trace_light_paths(ag_walker *walker, uint32_t first, uint32_t end) {
    for (uint32_t round = UINT32_C(1) << walker->task->allocation.light_bits; round-- > 0;) {
        walker->light_round = round;
        if (!ag_walk_from_lights(walker, first, end))
            return false;
    }
    return true;
}

bool ag_walker_run(ag_walker *walker, const ag_job *job, const ag_photon_map *photons, const ag_guide *guide,
                   ag_sink *sink) {
    const uint32_t items = job->pixel_count * job->sample_count;
    take_job(walker, job, photons, sink);
    walker->guide = guide;
    walker->stage_bits = guide ? ag_guiding_stage_bits(guide) : 0;
    if (guide && !start_guiding(walker, job))
        return false;
    if (!walker->task->techniques.light_paths)
        return ag_walk_from_camera(walker, 0, items);
    for (uint32_t first = 0; first < items; first += AG_LIGHT_GROUP_SIZE) {
        const uint32_t end = ag_min_u32(first + AG_LIGHT_GROUP_SIZE, items);
        if (!trace_light_paths(walker, first, end) || !ag_walk_from_camera(walker, first, end))
            return false;
        ag_recorded_paths_clear(&walker->shadow_queue.paths);
    }
    return true;
}

/* Photon paths contribute nothing themselves, but only a sink that wants paths gets their vertices recorded.
 */
static void ignore_path(void *user, const ag_recorded_path *path) {
    (void)user, (void)path;
}

bool ag_walker_trace_photons(ag_walker *walker, uint32_t sample, const ag_photon_map *map, uint32_t group) {
    const ag_job job = {.first_sample = sample};
    ag_sink sink = {.path = walker->task->records_paths ? ignore_path : NULL};
    take_job(walker, &job, map, &sink);
    ag_photon_group *own = &map->groups[group];
    own->count = 0;
    walker->photon_group = own;
    const uint32_t first = group * AG_PHOTON_GROUP_SIZE;
    const bool traced = ag_walk_from_lights(
        walker, first, ag_min_u32(first + AG_PHOTON_GROUP_SIZE, walker->task->merge.photon_paths));
    walker->photon_group = NULL;
    walker->shadow_queue.job = NULL;
    walker->shadow_queue.sink = NULL;
    own->rays = sink.rays;
    const ag_recorded_paths recorded = walker->shadow_queue.paths;
    walker->shadow_queue.paths = own->paths;
    own->paths = recorded;
    return traced && ag_photon_group_close(map, own);
}
