/* argali render */
#include "cli/outputs.h"
#include "cli/progress.h"
#include "cli/render_request.h"
#include "cli/signals.h"

#include <stdio.h>

typedef struct session {
    cli_render_request request;
    uint32_t frame;
    const uint32_t *number; /* For # in file names: the frame, or NULL if none was asked for. */
    ag_scene *scene;
    ag_render *render;
    ag_stats total;
    ag_error err;
} session;

static bool check_outputs(session *self) {
    const cli_render_request *request = &self->request;
    for (size_t i = 0; i < request->outputs.count; i++)
        if (!ag_check_image_output(cli_frame_path(request->outputs.items[i], self->number).text, &self->err))
            return false;
    if (request->paths &&
        !ag_check_file_output(cli_frame_path(request->paths, self->number).text, &self->err))
        return false;
    return !request->stats || ag_check_file_output(request->stats, &self->err);
}

static bool on_progress(void *user, const ag_progress *progress) {
    const session *self = user;
    char label[32] = "";
    if (self->request.is_sequence)
        snprintf(label, sizeof label, "frame %u ", self->frame);
    if (!self->request.quiet)
        cli_progress_draw(label, progress);
    return cli_signal_received() == 0;
}

static bool prepare_frame(session *self) {
    cli_render_request *request = &self->request;
    request->scene.frame = self->frame;
    if (!self->scene)
        self->scene = ag_scene_load(request->scene_path, &request->scene, &cli_notes, &self->err);
    else if (!ag_scene_select(self->scene, &request->scene, &self->err))
        return false;
    if (self->scene)
        self->render = ag_render_create(self->scene, &request->render, &cli_notes, &self->err);
    return self->render &&
           (!request->paths || ag_render_record_paths(self->render, &request->recording, &self->err));
}

static int render_frame(session *self) {
    const cli_render_request *request = &self->request;
    if (!prepare_frame(self))
        return cli_say_error(CLI_FAILURE, &self->err);
    cli_signals_catch();
    const ag_outcome outcome = ag_render_run(self->render, on_progress, self, &self->err);
    cli_progress_erase();
    if (outcome == AG_OUTCOME_FAILED)
        return cli_say_error(CLI_FAILURE, &self->err);
    const bool written =
        cli_write_images(ag_render_film(self->render), &request->outputs, self->number, &request->tone);
    ag_stats stats = {.size = sizeof stats};
    ag_render_stats(self->render, &stats);
    ag_stats_add(&self->total, &stats);
    if (written && !request->quiet && request->outputs.count > 0)
        cli_print_summary(cli_frame_path(request->outputs.items[0], self->number).text, &stats, "");
    if (request->paths &&
        !ag_render_write_paths(self->render, cli_frame_path(request->paths, self->number).text, &self->err))
        return cli_say_error(CLI_FAILURE, &self->err);
    if (!written)
        return CLI_FAILURE;
    return cli_signal_received() ? CLI_SIGNALLED + cli_signal_received() : CLI_SUCCESS;
}

static int run(int argc, char **argv) {
    session self = {.total.size = sizeof self.total};
    const cli_render_request *request = &self.request;
    int status = CLI_SUCCESS;
    if (!cli_render_parse(argc, argv, &self.request, &status))
        return status;
    self.frame = request->frames.first;
    self.number = request->is_sequence || request->has_frame ? &self.frame : NULL;
    if (!check_outputs(&self))
        return cli_say_error(CLI_FAILURE, &self.err);
    do {
        status = render_frame(&self);
        ag_render_free(self.render);
        self.render = NULL;
    } while (status == CLI_SUCCESS && self.frame++ < request->frames.second);
    ag_scene_free(self.scene);
    if (request->stats && self.total.frames > 0 && !ag_stats_write(&self.total, request->stats, &self.err))
        return cli_say_error(CLI_FAILURE, &self.err);
    return status;
}

const cli_command cli_render = {
    .name = "render",
    .operands = "SCENE",
    .summary = "render a scene to image files",
    .description = "Renders a Mufflon (.json), Scene'72 (.s72) or NFF (.nff) scene, or an SSDD\n"
                   "table (.ssdd) on a preview object. Ctrl-C stops and writes what there is.\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run};
