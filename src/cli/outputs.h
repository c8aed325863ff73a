/* The files that a command writes: naming them, checking them beforehand, and saying what was written. */
#ifndef AG_CLI_OUTPUTS_H
#define AG_CLI_OUTPUTS_H

#include "cli/values.h"

#include <limits.h>

typedef struct cli_path {
    char text[PATH_MAX + 1]; /* One that was cut short is still too long to open. */
} cli_path;

/* Replaces each run of # by the frame's number, padded with zeros to its length. NULL changes nothing. */
cli_path cli_frame_path(const char *pattern, const uint32_t *frame);

size_t cli_stem_length(const char *path); /* Without the extension. */
bool cli_has_extension(const char *path, const char *extension);

/* Whether writing one would overwrite the other. Neither has to exist. */
bool cli_same_file(const char *a, const char *b);

/* Where the contact sheet of --aov strategies goes: beside the first image. */
cli_path cli_sheet_path(const cli_list *images, const uint32_t *frame);

/* Writes every image that it can, and says why it could not write the others. */
bool cli_write_images(const ag_film *film, const cli_list *images, const uint32_t *frame,
                      const ag_tone_options *tone);

/* One line on what the film holds. `ending` says why the render stopped, or is empty. */
void cli_print_summary(const char *name, const ag_stats *stats, const char *ending);

#endif
