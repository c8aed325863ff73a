/* The furnace is a closed box whose walls emit 1 and reflect a half, so its radiance is 1 + 1/2 + ... = 2.
 * Its picture has 8 x 6 pixels, and shows a wall at a distance of 2. */
#include "client.h"

#include <pthread.h>

#define FURNACE "scenes/furnace.json"
enum { FURNACE_PIXELS = 48 };

static ag_stats *stats_of(const ag_render *render) {
    ag_stats *stats = FENCED(ag_stats, .frames = 0);
    ag_render_stats(render, stats);
    return stats;
}

/* Within five standard errors, from the variance layer. */
static void check_radiance(const ag_scene *scene, ag_render_options *options, double expected) {
    options->aovs = AG_AOV_VARIANCE;
    ag_render *render = rendered(scene, options);
    const ag_film *film = ag_render_film(render);
    const double error = sqrt(channel_mean(film, "variance.G") / FURNACE_PIXELS);
    CHECK(error < 0.05 * expected);
    CHECK_NEAR(channel_mean(film, "G"), expected, 5.0 * error + 1e-5);
    ag_render_free(render);
}

void check_furnace(void) {
    ag_scene *scene = load(FURNACE, NULL);
    check_radiance(scene, FENCED(ag_render_options, .integrator = "path"), 2.0);
    check_radiance(scene, FENCED(ag_render_options, .integrator = "bdpt"), 2.0);
    check_radiance(scene, FENCED(ag_render_options, .integrator = "light", .samples_per_pixel = 512), 2.0);
    check_radiance(scene, FENCED(ag_render_options, .integrator = "whitted"), 1.5);
    check_radiance(scene, FENCED(ag_render_options, .has_max_depth = true, .max_depth = 0), 1.0);
    check_radiance(scene, FENCED(ag_render_options, .has_max_depth = true, .max_depth = 2), 1.75);
    check_radiance(scene, FENCED(ag_render_options, .clamp = 0.5f), 0.5);
    ag_scene_free(scene);
}

void check_layers(void) {
    const uint32_t all =
        AG_AOV_ALBEDO | AG_AOV_NORMAL | AG_AOV_DEPTH | AG_AOV_VARIANCE | AG_AOV_SAMPLES | AG_AOV_STRATEGIES;
    ag_scene *scene = load(FURNACE, FENCED(ag_scene_options, .camera = "flat"));
    const ag_rectangle crop = {.x = 1, .y = 2, .width = 3, .height = 4};
    ag_render *render =
        rendered(scene, FENCED(ag_render_options, .crop = crop, .has_max_depth = true, .aovs = all));
    const ag_film *film = ag_render_film(render);
    CHECK(ag_film_width(film) == 3 && ag_film_height(film) == 4 && ag_film_aovs(film) == all);
    CHECK_NEAR(channel_mean(film, "albedo.R"), 0.5, 1e-5);
    CHECK_NEAR(channel_mean(film, "normal.Z"), 1.0, 1e-5);
    CHECK_NEAR(channel_mean(film, "depth.Z"), 2.0, 1e-5);
    CHECK_NEAR(channel_mean(film, "variance.B"), 0.0, 1e-10);
    CHECK_NEAR(channel_mean(film, "samples.Y"), 64.0, 0.0);
    CHECK_NEAR(channel_mean(film, "s0_t2.R"), 1.0, 1e-5);
    CHECK_NEAR(channel_mean(film, "s5_t1.R") + channel_mean(film, "longer.R"), 0.0, 0.0);

    const float zeros[3 * 4 * 4] = {0};
    float *rgba = fenced(zeros, sizeof zeros);
    ag_film_read(film, rgba);
    for (size_t i = 0; i < COUNT_OF(zeros); i++)
        CHECK_NEAR(rgba[i], 1.0, 1e-5);
    CHECK(!ag_film_read_channel(film, "no such channel", rgba, err));
    ag_render_free(render);
    ag_scene_free(scene);
}

void check_stats(void) {
    const uint64_t samples = 16 * FURNACE_PIXELS;
    ag_scene *scene = load(FURNACE, NULL);
    ag_render *render =
        rendered(scene, FENCED(ag_render_options, .samples_per_pixel = 16, .threads = 3, .max_lanes = 4));
    const ag_stats *stats = stats_of(render);
    CHECK(stats->size == sizeof *stats && stats->frames == 1 && stats->width == 8 && stats->height == 6);
    CHECK(stats->threads == 3 && stats->lanes == 4 && stats->processes == 1);
    CHECK(stats->samples == samples && stats->resumed_samples == 0 && stats->non_finite_samples == 0);
    CHECK(stats->min_samples_per_pixel == 16 && stats->max_samples_per_pixel == 16 && stats->error < 0.0);
    CHECK(stats->peak_memory_bytes > 1 << 20);
    CHECK(stats->load_seconds > 0.0 && stats->build_seconds > 0.0 && stats->render_seconds > 0.0);
    CHECK(stats->camera_rays == samples && stats->camera_hits == samples);
    CHECK(stats->reflection_rays > 0 && stats->shadow_rays > 0);
    CHECK(stats->refraction_rays == 0 && stats->emitted_rays == 0);
    CHECK(stats->total_rays == samples + stats->reflection_rays + stats->shadow_rays);

    ag_stats *of_film = FENCED(ag_stats, .frames = 0), *total = FENCED(ag_stats, .frames = 0);
    ag_film_stats(ag_render_film(render), of_film);
    CHECK(of_film->threads == 0 && of_film->samples == samples && of_film->total_rays == stats->total_rays);
    ag_stats_add(total, stats);
    ag_stats_add(total, stats);
    CHECK(total->size == sizeof *total && total->frames == 2 && total->total_rays == 2 * stats->total_rays);
    CHECK(ag_stats_write(total, "total.json", err));
    ag_render_free(render);
    ag_scene_free(scene);
}

static bool cancel_in_a_pause(void *user, const ag_progress *progress) {
    if (!progress->paused)
        return true;
    const ag_film *film = user;
    CHECK_NEAR(progress->samples_per_pixel, channel_mean(film, "samples.Y"), 1e-3);
    CHECK(progress->fraction >= 0.0 && progress->fraction < 1.0);
    CHECK(progress->seconds > 0.0 && progress->seconds_left != 0.0 && progress->error < 0.0);
    CHECK(ag_film_save(film, "paused.ckpt", err));
    return false;
}

static ag_outcome outcome_of(const ag_scene *scene, const ag_render_options *options,
                             ag_progress_callback *callback) {
    ag_render *render = ag_render_create(scene, options, NULL, err);
    CHECK(render);
    const ag_outcome outcome = ag_render_run(render, callback, (void *)ag_render_film(render), err);
    CHECK(outcome != AG_OUTCOME_FAILED && stats_of(render)->error <= options->target_error);
    ag_render_free(render);
    return outcome;
}

void check_stopping(void) {
    ag_scene *scene = load(FURNACE, NULL);
    CHECK(outcome_of(scene, FENCED(ag_render_options, .time_limit = 0.01), NULL) == AG_OUTCOME_TIME_LIMIT);
    CHECK(outcome_of(scene, FENCED(ag_render_options, .target_error = 0.1), NULL) == AG_OUTCOME_TARGET_ERROR);
    const ag_render_options *endless = FENCED(ag_render_options, .samples_per_pixel = AG_MAX_SAMPLES,
                                              .aovs = AG_AOV_SAMPLES, .pause_interval = 0.01);
    CHECK(outcome_of(scene, endless, cancel_in_a_pause) == AG_OUTCOME_CANCELLED);
    ag_scene_free(scene);
}

/* Two threads stand for two processes. */
typedef struct letter {
    void *bytes;
    size_t size;
    struct letter *next;
} letter;

typedef struct process {
    pthread_mutex_t lock;
    letter *inbox;
    struct process *other;
    uint32_t rank;
    ag_render *render;
} process;

static void send_letter(void *user, uint32_t to, const void *message, size_t size) {
    process *receiver = ((process *)user)->other;
    letter *sent = malloc(sizeof *sent);
    void *bytes = malloc(size);
    CHECK(sent && bytes && to == receiver->rank);
    *sent = (letter){memcpy(bytes, message, size), size, NULL};
    pthread_mutex_lock(&receiver->lock);
    letter **end = &receiver->inbox;
    while (*end)
        end = &(*end)->next;
    *end = sent;
    pthread_mutex_unlock(&receiver->lock);
}

static void *receive_letter(void *user, uint32_t *from, size_t *size) {
    process *self = user;
    pthread_mutex_lock(&self->lock);
    letter *first = self->inbox;
    if (first)
        self->inbox = first->next;
    pthread_mutex_unlock(&self->lock);
    if (!first)
        return NULL;
    void *bytes = first->bytes;
    *from = self->other->rank;
    *size = first->size;
    free(first);
    return bytes;
}

static void *run_process(void *user) {
    CHECK(ag_render_run(((process *)user)->render, NULL, NULL, NULL) == AG_OUTCOME_COMPLETE);
    return NULL;
}

void check_cluster(void) {
    ag_scene *scene = load(FURNACE, NULL);
    process processes[2];
    for (uint32_t rank = 0; rank < 2; rank++) {
        process *self = &processes[rank];
        *self = (process){.lock = PTHREAD_MUTEX_INITIALIZER, .other = &processes[1 - rank], .rank = rank};
        const ag_cluster *cluster = FENCED(ag_cluster, .rank = rank, .count = 2, .user = self,
                                           .send = send_letter, .receive = receive_letter);
        self->render = ag_render_create(scene, FENCED(ag_render_options, .cluster = cluster), NULL, err);
        CHECK(self->render);
    }
    pthread_t follower;
    CHECK(pthread_create(&follower, NULL, run_process, &processes[1]) == 0);
    run_process(&processes[0]);
    CHECK(pthread_join(follower, NULL) == 0);

    ag_render *alone = rendered(scene, NULL);
    CHECK(stats_of(processes[0].render)->processes == 2);
    CHECK(same_pixels(ag_render_film(processes[0].render), ag_render_film(alone)));
    ag_render_free(alone);
    ag_render_free(processes[0].render);
    ag_render_free(processes[1].render);
    ag_scene_free(scene);
}

static void write_render(const char *path, ag_scene *scene, const ag_scene_options *selection,
                         const ag_render_options *options) {
    CHECK(ag_scene_options_check(selection, err) && ag_scene_select(scene, selection, err));
    ag_render *render = rendered(scene, options);
    CHECK(ag_film_write(ag_render_film(render), path, NULL, err));
    ag_render_free(render);
}

static void write_toned_and_recorded(const ag_scene *scene) {
    static const char *const CURVES[] = {"clamp", "reinhard", "aces", "hable", "raw"};
    const ag_render_options *options = FENCED(ag_render_options, .integrator = "bdpt", .samples_per_pixel = 4,
                                              .aovs = AG_AOV_STRATEGIES, .strategy_length = 2);
    ag_render *render = ag_render_create(scene, options, NULL, err);
    CHECK(render);
    CHECK(ag_render_record_paths(
        render, FENCED(ag_recording_options, .region = {2, 1, 4, 3}, .paths_per_pixel = 3), err));
    CHECK(ag_render_run(render, NULL, NULL, err) == AG_OUTCOME_COMPLETE);
    CHECK(ag_render_write_paths(render, "recorded.aspaths", NULL, NULL, err));
    for (size_t i = 0; i < COUNT_OF(CURVES); i++) {
        char path[32];
        snprintf(path, sizeof path, "%s.png", CURVES[i]);
        const ag_tone_options *tone = FENCED(ag_tone_options, .curve = CURVES[i], .exposure = -0.5f);
        CHECK(ag_tone_options_check(tone, err) && ag_film_write(ag_render_film(render), path, tone, err));
        CHECK(i > 0 || ag_film_write_strategies(ag_render_film(render), "clamp.strategies.png", tone, err));
    }
    ag_render_free(render);
}

/* test_library.py has the command that must give each file. */
void write_renders(void) {
    ag_scene *scene = load("scenes/stage.json", NULL);
    write_toned_and_recorded(scene);
    write_render("defaults.pfm", scene, NULL, NULL);
    write_render("options.exr", scene,
                 FENCED(ag_scene_options, .scenario = "sky", .camera = "lens", .width = 12, .height = 10,
                        .frame = 1, .threads = 1),
                 FENCED(ag_render_options, .integrator = "bdpt", .filter = "gaussian",
                        .seed = UINT64_C(1) << 40, .samples_per_pixel = 16, .first_sample = 4,
                        .end_sample = 12, .crop = {1, 2, 9, 7}, .has_max_depth = true, .max_depth = 3,
                        .clamp = 1.5f, .alpha = true, .strategy_length = 3, .batches = 4, .max_lanes = 4,
                        .aovs = AG_AOV_ALBEDO | AG_AOV_DEPTH | AG_AOV_VARIANCE | AG_AOV_STRATEGIES));
    write_render("adaptive.exr", scene, FENCED(ag_scene_options, .width = 16, .height = 4),
                 FENCED(ag_render_options, .filter = "blackman-harris", .samples_per_pixel = 32,
                        .adaptive = true, .aovs = AG_AOV_NORMAL | AG_AOV_SAMPLES, .max_lanes = 8));
    const ag_replacement tables[] = {{.material = "floor", .file = frozen("scenes/uniform.ssdd")},
                                     {"fence", frozen("scenes/uniform.ssdd")}};
    write_render("replaced.hdr", scene,
                 FENCED(ag_scene_options, .replacements = tables, .replacement_count = COUNT_OF(tables)),
                 FENCED(ag_render_options, .integrator = "light", .filter = "box"));
    ag_scene_free(scene);

    scene = load("scenes/tiles.s72", FENCED(ag_scene_options, .width = 8, .height = 4));
    write_render("shadows-default.pfm", scene,
                 FENCED(ag_scene_options, .width = 8, .height = 4, .shadows = AG_SHADOWS_DEFAULT), NULL);
    write_render("shadows-spec.pfm", scene,
                 FENCED(ag_scene_options, .width = 8, .height = 4, .shadows = AG_SHADOWS_SPEC,
                        .has_time = true, .time = 0.75),
                 NULL);
    write_render("shadows-all.pfm", scene,
                 FENCED(ag_scene_options, .width = 8, .height = 4, .shadows = AG_SHADOWS_ALL, .frame = 3,
                        .frames_per_second = 2.0),
                 NULL);
    ag_scene_free(scene);

    scene = load("scenes/shapes.nff", NULL);
    write_render("whitted.jpg", scene, NULL, FENCED(ag_render_options, .integrator = "whitted"));
    ag_scene_free(scene);
}

/* The stored checkpoint holds the samples 0:16. */
static void continue_checkpoint(const ag_scene *scene, const char *integrator, uint32_t batches) {
    char name[64];
    snprintf(name, sizeof name, "checkpoints/%s.ckpt", integrator);
    const char *const parts[] = {frozen(name), "rest.ckpt"};
    ag_render_options *options = FENCED(ag_render_options, .integrator = integrator, .samples_per_pixel = 32,
                                        .aovs = AG_AOV_VARIANCE, .batches = batches, .max_lanes = 4);
    ag_render *resumed = ag_render_create(scene, options, NULL, err);
    CHECK(resumed && ag_render_resume(resumed, parts[0], err));
    CHECK(ag_render_run(resumed, NULL, NULL, err) == AG_OUTCOME_COMPLETE);
    CHECK(2 * stats_of(resumed)->resumed_samples == stats_of(resumed)->samples);

    options->first_sample = 16;
    options->end_sample = 32;
    ag_render *rest = rendered(scene, options);
    CHECK(ag_film_save(ag_render_film(rest), parts[1], err));
    ag_film *merged = ag_film_merge(parts, COUNT_OF(parts), NULL, err);
    CHECK(merged && same_pixels(merged, ag_render_film(resumed)));
    snprintf(name, sizeof name, "continued-%s.exr", integrator);
    CHECK(ag_film_write(merged, name, NULL, err));
    ag_film_free(merged);
    ag_render_free(rest);
    ag_render_free(resumed);
}

void write_continued_checkpoints(void) {
    ag_scene *scene = load("scenes/stage.json", FENCED(ag_scene_options, .width = 4, .height = 3));
    continue_checkpoint(scene, "path", 0);
    continue_checkpoint(scene, "bdpt", 8);
    ag_scene_free(scene);
}
