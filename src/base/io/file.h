/* Reading files whole, finding the files that a scene refers to, and writing files atomically. */
#ifndef AG_BASE_IO_FILE_H
#define AG_BASE_IO_FILE_H

#include "base/text.h"

#include <stdio.h>

typedef struct ag_bytes { /* {0} is empty. */
    uint8_t *data;        /* From malloc. A zero byte follows the last one. */
    size_t size;
} ag_bytes;

/* Refuses, without blocking, what is not a regular file, and a file of more than `limit` bytes. */
bool ag_file_read(const char *path, uint64_t limit, ag_bytes *out, ag_error *err);
/* The same for the first `count` bytes, or all if there are fewer. */
bool ag_file_read_start(const char *path, size_t count, ag_bytes *out, ag_error *err);
void ag_bytes_free(ag_bytes *bytes); /* Leaves it empty. */

typedef struct ag_input_file { /* For reading a piece at a time. */
    const char *path;          /* Lent. */
    int descriptor;
    uint64_t size, offset; /* The size is that when it was opened, and reading stops there. */
} ag_input_file;

/* Refuses what ag_file_read does. Close the file only if this succeeds. */
bool ag_input_file_open(ag_input_file *file, const char *path, uint64_t limit, ag_error *err);
/* *got is less than `count` only at the end. */
bool ag_input_file_read(ag_input_file *file, void *bytes, size_t count, size_t *got, ag_error *err);
void ag_input_file_close(const ag_input_file *file);

/* Reads and decodes a file. A zero character is an error, as the file is then not text. */
bool ag_text_read(const char *path, ag_text *out, ag_error *err);

/* Finds the file that `referrer` calls `reference`: relative to the referrer's folder, with backslashes for
 * slashes and in another letter case if it does not exist as spelt. If there is none, gives the path as
 * spelt, so that reading it names the cause. NULL only when memory runs out. Release with free(). */
char *ag_path_resolve(const char *referrer, const char *reference);

const char *ag_path_name(const char *path);      /* After the last slash. */
const char *ag_path_extension(const char *path); /* From the name's last dot; the empty end if it has none. */
bool ag_path_has_extension(const char *path, const char *extension); /* ".png" matches "A.PNG". */

/* A file that appears whole or not at all. Write to `stream`; ag_output_commit notices failures. */
typedef struct ag_output {
    FILE *stream; /* Seekable, unless the path names a device or a pipe, which is written in place. */
    char *path, *target, *temporary;
} ag_output;

bool ag_output_open(ag_output *output, const char *path, ag_error *err);
/* Flushes to the disk and renames. On failure the earlier file is untouched. Releases *output either way. */
bool ag_output_commit(ag_output *output, ag_error *err);
void ag_output_abandon(ag_output *output); /* Does nothing to a zeroed or released one. */

bool ag_file_write(const char *path, const void *data, size_t size, ag_error *err); /* Atomically. */
/* Whether ag_file_write could succeed now. Changes nothing. */
bool ag_file_check_writable(const char *path, ag_error *err);

#endif
