/* The files that `render` and `merge` write: checking them beforehand, writing them and saying so. */
#ifndef AG_CLI_OUTPUTS_H
#define AG_CLI_OUTPUTS_H

#include "cli/file_names.h"
#include "cli/values.h"

typedef struct cli_outputs {
    cli_list images;
    ag_tone_options tone;
    bool sheet; /* The contact sheet of --aov strategies, beside the first image. */
    const char *checkpoint, *stats, *paths; /* Each may be NULL. */
    const uint32_t *frame;                  /* Stands for # in the names. May be NULL. */
} cli_outputs;

/* Whether all could be written now, and none would overwrite another. */
bool cli_outputs_check(const cli_outputs *outputs, ag_error *err);
/* Whether none would overwrite this input. */
bool cli_outputs_spare(const cli_outputs *outputs, const char *input, ag_error *err);

/* These write every file that they can, and say why they could not write the others. */
bool cli_outputs_write_film(const cli_outputs *outputs, const ag_film *film);
bool cli_outputs_write_paths(const cli_outputs *outputs, ag_render *render, ag_progress_callback *callback,
                             void *user);
bool cli_outputs_write_stats(const cli_outputs *outputs, const ag_stats *stats);

/* One line on what the film holds. `ending` says why the render stopped, or is empty. */
void cli_outputs_summarise(const cli_outputs *outputs, const ag_stats *stats, const char *ending);

#endif
