/* argali render */
#include "cli/denoising.h"
#include "cli/launcher.h"
#include "cli/progress.h"
#include "cli/ranks.h"
#include "cli/render_request.h"
#include "cli/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct session {
    cli_render_request request;
    ag_cluster cluster; /* Only rank 0 writes files and reports. */
    const ag_notes *notes;
    uint32_t frame;
    ag_scene *scene;
    ag_render *render;
    ag_denoiser *denoiser; /* NULL unless this process denoises. */
    cli_display *display;
    ag_stats total;
    ag_error err;
} session;

/* Every process goes on only if all can. The first that cannot says why. */
static int agree(const session *self, bool can_go_on) {
    int status = can_go_on ? CLI_SUCCESS : CLI_FAILURE;
    const int failed_rank = cli_ranks_first_failure(&status);
    char text[AG_ERROR_TEXT_SIZE];
    if (failed_rank > 0 && failed_rank == (int)self->cluster.rank)
        cli_say(status, "rank %d: %s", failed_rank, ag_error_format(&self->err, text, sizeof text));
    else if (failed_rank == (int)self->cluster.rank)
        cli_say_error(status, &self->err);
    return status;
}

static bool check_frame_outputs(session *self) {
    const cli_outputs *outputs = &self->request.outputs;
    return cli_outputs_spare(outputs, self->request.scene_path, &self->err) &&
           cli_outputs_check(outputs, &self->err);
}

/* The default output of wood.json is wood.png, which may well be its texture. */
static bool spares_scene_files(session *self) {
    const char *file = NULL;
    for (size_t i = 0; self->cluster.rank == 0 && (file = ag_scene_file(self->scene, i)); i++)
        if (!cli_outputs_spare(&self->request.outputs, file, &self->err))
            return false;
    return true;
}

/* The last frame's are checked now, and each frame's again before it starts. */
static bool check_outputs(session *self) {
    self->frame = self->request.frames.second;
    const bool writable = check_frame_outputs(self);
    self->frame = self->request.frames.first;
    return writable;
}

static bool start_denoiser(session *self) {
    const cli_render_request *request = &self->request;
    if (request->denoise)
        self->denoiser = cli_denoiser_create(&request->outputs, request->render.threads, &self->err);
    return !request->denoise || self->denoiser;
}

static void note_unused_layers(const cli_render_request *request) {
    const cli_outputs *outputs = &request->outputs;
    bool kept = outputs->checkpoint || (request->render.aovs & ~(uint32_t)AG_AOV_STRATEGIES) == 0;
    for (size_t i = 0; i < outputs->images.count; i++)
        kept |= cli_has_extension(outputs->images.items[i], ".exr");
    if (!kept)
        cli_say(CLI_SUCCESS, "only .exr files hold the layers of --aov, and no output is one");
}

/* Forgetting --resume must not cost the earlier render. A second name needs no room on the disk. */
static bool keep_earlier(const char *path, ag_error *err) {
    char kept[sizeof(cli_path) + 8];
    snprintf(kept, sizeof kept, "%s.old", path);
    if (!cli_same_file(path, kept)) {
        unlink(kept);
        if (linkat(AT_FDCWD, path, AT_FDCWD, kept, AT_SYMLINK_FOLLOW) != 0)
            return cli_fail(err, path, "it exists; add --resume to go on from it, or remove it");
    }
    cli_say(CLI_SUCCESS, "starting afresh, as there is no --resume; the earlier checkpoint is kept as %s",
            kept);
    return true;
}

static bool open_checkpoint(session *self) {
    const cli_outputs *outputs = &self->request.outputs;
    if (!outputs->checkpoint || self->cluster.rank > 0)
        return true;
    const cli_path path = cli_frame_path(outputs->checkpoint, outputs->frame);
    struct stat file;
    const bool found = stat(path.text, &file) == 0;
    if (!self->request.resume)
        return !found || !S_ISREG(file.st_mode) || file.st_size == 0 || keep_earlier(path.text, &self->err);
    if (found || errno != ENOENT)
        return ag_render_resume(self->render, path.text, &self->err);
    if (!self->request.quiet)
        cli_say(CLI_SUCCESS, "%s does not exist yet; starting from the beginning", path.text);
    return true;
}

static void say_choice(const session *self) {
    const char *integrator = self->request.render.integrator;
    if (self->request.quiet || self->cluster.rank > 0 || !integrator || strcmp(integrator, "auto") != 0)
        return;
    const uint32_t techniques = ag_render_techniques(self->render);
    char list[96] = "";
    for (uint32_t each = 1; ag_technique_name(each); each *= 2)
        if (techniques & each)
            snprintf(list + strlen(list), sizeof list - strlen(list), "%s%s",
                     !list[0]                 ? " with "
                     : techniques >= 2 * each ? ", "
                                              : " and ",
                     ag_technique_name(each));
    cli_say(CLI_SUCCESS, "auto chose path tracing%s%s", list,
            techniques & AG_TECHNIQUE_MERGING ? "; --unbiased forbids merging" : "");
}

static bool prepare_frame(session *self) {
    cli_render_request *request = &self->request;
    request->scene.frame = self->frame;
    if (self->cluster.rank == 0 && request->is_sequence && !check_frame_outputs(self))
        return false;
    if (!self->scene)
        self->scene = ag_scene_load(request->scene_path, &request->scene, self->notes, &self->err);
    else if (!ag_scene_select(self->scene, &request->scene, &self->err))
        return false;
    if (self->scene && spares_scene_files(self))
        self->render = ag_render_create(self->scene, &request->render, self->notes, &self->err);
    const bool records = request->outputs.paths && self->cluster.rank == 0;
    return self->render &&
           (!records || ag_render_record_paths(self->render, &request->recording, &self->err)) &&
           open_checkpoint(self);
}

/* If a checkpoint cannot be written the render goes on, since a later one may succeed. */
static bool on_progress(void *user, const ag_progress *progress) {
    const session *self = user;
    char label[32] = "";
    if (self->request.is_sequence)
        snprintf(label, sizeof label, "frame %u ", self->frame);
    if (!self->request.quiet && self->cluster.rank == 0)
        cli_progress_draw(label, progress);
    cli_display_report(self->display);
    if (progress->paused)
        cli_outputs_write_film(&self->request.outputs, ag_render_film(self->render));
    return cli_signal_received() == 0;
}

/* Finding the paths can take as long as the whole render did. After a signal they get only a moment. */
static bool on_paths_progress(void *user, const ag_progress *progress) {
    const session *self = user;
    const double moment = 1.0;
    if (!self->request.quiet)
        cli_progress_draw("paths ", progress);
    return cli_signal_received() == 0 || progress->seconds < moment;
}

/* The checkpoint is not saved until the guides are done, so a signal leaves them little time. */
static bool on_guides_progress(void *user, const ag_progress *progress) {
    const session *self = user;
    const double moment = 0.1;
    if (!self->request.quiet)
        cli_progress_draw("guides ", progress);
    return cli_signal_received() == 0 || progress->seconds < moment;
}

static bool write_film(session *self) {
    const cli_outputs *outputs = &self->request.outputs;
    if (!self->denoiser)
        return cli_outputs_write_film(outputs, ag_render_film(self->render));
    ag_film *film = ag_render_add_denoising_guides(self->render, on_guides_progress, self, &self->err);
    cli_progress_erase();
    if (film)
        return cli_write_denoised(outputs, film, self->denoiser, self->request.quiet);
    cli_say_undenoised(&self->err);
    cli_outputs_write_film(outputs, ag_render_film(self->render));
    return false;
}

static const char *ending_of(ag_outcome outcome, const ag_stats *stats, double target_error) {
    const bool short_of_target = target_error > 0.0 && stats->error > target_error;
    if (outcome == AG_OUTCOME_CANCELLED)
        return " (interrupted)";
    if (outcome == AG_OUTCOME_TIME_LIMIT)
        return short_of_target ? " (time limit reached before the target error)" : " (time limit reached)";
    if (outcome == AG_OUTCOME_TARGET_ERROR)
        return " (target error reached)";
    return short_of_target ? " (--spp reached before the target error)" : "";
}

static int write_frame(session *self, ag_outcome outcome) {
    const cli_render_request *request = &self->request;
    if (outcome == AG_OUTCOME_FAILED)
        return cli_say_error(CLI_FAILURE, &self->err);
    ag_stats stats = {.size = sizeof stats};
    ag_render_stats(self->render, &stats);
    if (stats.samples == 0)
        return cli_say(CLI_SUCCESS, "interrupted before the first sample; nothing is written");
    bool written = write_film(self);
    written &= cli_outputs_write_paths(&request->outputs, self->render, on_paths_progress, self);
    cli_progress_erase();
    if (request->outputs.stats && cli_is_numbered(request->outputs.stats))
        written &= cli_outputs_write_stats(&request->outputs, &stats);
    else
        ag_stats_add(&self->total, &stats);
    if (written && !request->quiet)
        cli_outputs_summarise(&request->outputs, &stats,
                              ending_of(outcome, &stats, request->render.target_error));
    return written ? CLI_SUCCESS : CLI_FAILURE;
}

static int render_frame(session *self) {
    int status = agree(self, prepare_frame(self));
    if (status != CLI_SUCCESS)
        return status;
    say_choice(self);
    cli_signals_defer(); /* Until now there was nothing to lose. */
    if (self->cluster.rank == 0)
        self->display =
            cli_display_start(&self->request.display, self->request.scene_path, ag_render_film(self->render));
    const ag_outcome outcome = ag_render_run(self->render, on_progress, self, &self->err);
    cli_progress_erase();
    if (self->cluster.rank == 0)
        status = write_frame(self, outcome);
    cli_display_finish(self->display);
    if (status == CLI_SUCCESS && cli_signal_received())
        status = CLI_SIGNALLED + cli_signal_received();
    cli_ranks_first_failure(&status);
    return status;
}

static int render_frames(session *self) {
    const cli_render_request *request = &self->request;
    int status = agree(self, self->cluster.rank > 0 || (check_outputs(self) && start_denoiser(self)));
    if (status == CLI_SUCCESS && self->cluster.rank == 0)
        note_unused_layers(request);
    for (uint64_t frame = request->frames.first; status == CLI_SUCCESS && frame <= request->frames.second;
         frame++) {
        self->frame = (uint32_t)frame;
        status = render_frame(self);
        ag_render_free(self->render);
        self->render = NULL;
    }
    ag_scene_free(self->scene);
    ag_denoiser_free(self->denoiser);
    if (self->total.frames > 0 && !cli_outputs_write_stats(&request->outputs, &self->total))
        return CLI_FAILURE;
    return status;
}

/* With sample ranges, the processes have another way to share the work. */
static void note_idle_launcher(const cli_render_request *request) {
    const cli_launch launch = cli_launch_of_this_process();
    if (launch.processes > 1 && request->render.end_sample == 0)
        cli_say(CLI_SUCCESS,
                "without --mpi, each of the launcher's processes renders the whole image (%s is %s)",
                launch.variable, launch.value);
}

static int run(int argc, char **argv) {
    session self = {.total.size = sizeof self.total};
    cli_render_request *request = &self.request;
    int status = CLI_SUCCESS;
    if (!cli_render_parse(argc, argv, request, &status))
        return status;
    if (request->mpi)
        status = agree(&self, cli_ranks_start(&self.cluster, &self.err));
    else
        note_idle_launcher(request);
    cli_signals_catch();
    request->render.cluster = request->mpi ? &self.cluster : NULL;
    request->outputs.frame = request->is_sequence || request->has_frame ? &self.frame : NULL;
    self.notes = self.cluster.rank == 0 ? &cli_notes : NULL;
    if (status == CLI_SUCCESS)
        status = render_frames(&self);
    cli_ranks_stop();
    return status;
}

const cli_command cli_render = {
    .name = "render",
    .operands = "SCENE",
    .summary = "render a scene to image files",
    .description = "Renders a glTF (.gltf, .glb), pbrt, OBJ, PLY, Mufflon (.json), Scene'72 (.s72)\n"
                   "or NFF scene, or an SSDD table (.ssdd) on a preview object.\n"
                   "Ctrl-C stops and writes what there is.\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run};
