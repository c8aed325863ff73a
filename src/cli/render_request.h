/* What `argali render` was asked to do. */
#ifndef AG_CLI_RENDER_REQUEST_H
#define AG_CLI_RENDER_REQUEST_H

#include "cli/display.h"
#include "cli/outputs.h"
#include "cli/replacements.h"

typedef struct cli_render_request {
    const char *scene_path;
    ag_scene_options scene;
    cli_triple view_vectors[3], environment_color;
    cli_replacements replacements;
    ag_render_options render;
    ag_recording_options recording;

    cli_pair frames; /* The first and the last. */
    cli_outputs outputs;
    cli_address display;
    bool denoise, resume, quiet, mpi;
    bool is_sequence, has_frame;
    char default_output[PATH_MAX];
} cli_render_request;

/* Returns false, with the exit status, when the command is over. */
bool cli_render_parse(int argc, char **argv, cli_render_request *request, int *status);

#endif
