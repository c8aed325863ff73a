/* The names of files. */
#ifndef AG_CLI_FILE_NAMES_H
#define AG_CLI_FILE_NAMES_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct cli_path {
    char text[PATH_MAX + 1]; /* One that was cut short is still too long to open. */
} cli_path;

const char *cli_file_name(const char *path); /* Without its folders. */

bool cli_is_numbered(const char *pattern); /* Whether cli_frame_path gives each frame its own file. */

/* Replaces each run of # in the file's name by the frame's number, padded with zeros to its length. NULL
 * changes nothing. */
cli_path cli_frame_path(const char *pattern, const uint32_t *frame);

size_t cli_stem_length(const char *path); /* Without the extension. */
bool cli_has_extension(const char *path, const char *extension);

/* Whether writing one would overwrite the other. Neither has to exist. */
bool cli_same_file(const char *a, const char *b);

#endif
