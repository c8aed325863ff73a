/* Atomic writes: a hidden file beside the target, flushed to the disk and then renamed. */
#include "base/io/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { TEMPORARY_NAME_SIZE = 48, MAX_TEMPORARY_ATTEMPTS = 1000 };

static bool fail_to_write(const char *path, int cause, ag_error *err) {
    if (cause == ENOENT)
        return ag_fail(err, path, "cannot write: its folder does not exist");
    return ag_fail(err, path, "cannot write: %s", strerror(cause));
}

/* Renaming would replace a device or a pipe, and would cut a redirected descriptor off from its file. */
static bool is_written_in_place(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0 || S_ISDIR(status.st_mode))
        return false;
    return !S_ISREG(status.st_mode) || strncmp(path, "/dev/std", 8) == 0 || strncmp(path, "/dev/fd/", 8) == 0;
}

/* Gives the hidden name to the file `unnamed`, or to a new file if that is negative. Returns its descriptor,
 * or -1 with errno set. */
static int take_hidden_name(ag_output *output, int unnamed) {
    const size_t folder_length = (size_t)(ag_path_name(output->target) - output->target);
    char *name = malloc(folder_length + TEMPORARY_NAME_SIZE), source[TEMPORARY_NAME_SIZE];
    if (!name)
        return -1;
    memcpy(name, output->target, folder_length);
    snprintf(source, sizeof source, "/proc/self/fd/%d", unnamed);
    for (int attempt = 0; attempt < MAX_TEMPORARY_ATTEMPTS; attempt++) {
        snprintf(name + folder_length, TEMPORARY_NAME_SIZE, ".argali-%ld-%d.tmp", (long)getpid(), attempt);
        const int descriptor =
            unnamed < 0 ? open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666) : unnamed;
        if (unnamed < 0 ? descriptor >= 0
                        : linkat(AT_FDCWD, source, AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0) {
            output->temporary = name;
            return descriptor;
        }
        if (errno != EEXIST)
            break;
    }
    free(name);
    return -1;
}

static void drop_hidden_name(ag_output *output) {
    if (output->temporary)
        unlink(output->temporary);
    free(output->temporary);
    output->temporary = NULL;
}

static int open_folder_of(const char *path, int flags) {
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", (int)(ag_path_name(path) - path), path);
    return open(folder, flags | O_CLOEXEC, 0666);
}

/* A file with no name vanishes if the process is killed. Not every system can name it later, so an empty one
 * is tried first. */
static int create_temporary(ag_output *output) {
    const int trial = open_folder_of(output->target, O_TMPFILE | O_WRONLY);
    const bool can_name_later = trial >= 0 && take_hidden_name(output, trial) >= 0;
    drop_hidden_name(output);
    if (trial >= 0)
        close(trial);
    return can_name_later ? open_folder_of(output->target, O_TMPFILE | O_WRONLY)
                          : take_hidden_name(output, -1);
}

/* Where a new file must go, so that a link to it stays a link. NULL when memory runs out. */
static char *end_of_links(const char *path) {
    enum { MAX_LINKS = 40 };
    char place[2 * PATH_MAX], link[PATH_MAX];
    snprintf(place, sizeof place, "%s", path);
    ssize_t length = 0;
    for (int i = 0; i < MAX_LINKS && (length = readlink(place, link, sizeof link)) > 0; i++) {
        const size_t folder_length = link[0] == '/' ? 0 : (size_t)(ag_path_name(place) - place);
        snprintf(place + folder_length, sizeof place - folder_length, "%.*s", (int)length, link);
    }
    return strdup(place);
}

/* Sets errno on failure. */
static FILE *open_replacement(ag_output *output) {
    struct stat earlier;
    const bool exists = stat(output->path, &earlier) == 0;
    if (exists ? access(output->path, W_OK) != 0 : errno != ENOENT)
        return NULL;
    if ((exists && S_ISDIR(earlier.st_mode)) || *ag_path_name(output->path) == '\0') {
        errno = EISDIR;
        return NULL;
    }
    output->target = exists ? realpath(output->path, NULL) : end_of_links(output->path);
    const int descriptor = output->target ? create_temporary(output) : -1;
    if (descriptor < 0)
        return NULL;
    if (exists)
        fchmod(descriptor, earlier.st_mode & ACCESSPERMS);
    FILE *stream = fdopen(descriptor, "wb");
    if (!stream)
        close(descriptor);
    return stream;
}

bool ag_output_open(ag_output *output, const char *path, ag_error *err) {
    *output = (ag_output){.path = strdup(path)};
    if (output->path)
        output->stream = is_written_in_place(path) ? fopen(path, "abe") : open_replacement(output);
    if (output->stream)
        return true;
    fail_to_write(path, errno, err);
    ag_output_abandon(output);
    return false;
}

/* Makes the rename itself outlast a power cut, where the file system can. */
static void sync_folder_of(const char *path) {
    const int folder = open_folder_of(path, O_RDONLY | O_DIRECTORY);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
}

static bool make_durable(ag_output *output) {
    const int descriptor = fileno(output->stream);
    return (fsync(descriptor) == 0 || errno == EINVAL) &&
           (output->temporary || take_hidden_name(output, descriptor) >= 0);
}

/* Returns 0 or the cause of failure. */
static int close_stream(ag_output *output) {
    int cause = 0;
    if (fflush(output->stream) != 0 || ferror(output->stream))
        cause = errno != 0 ? errno : EIO;
    else if (output->target && !make_durable(output))
        cause = errno;
    if (fclose(output->stream) != 0 && cause == 0)
        cause = errno;
    output->stream = NULL;
    return cause;
}

bool ag_output_commit(ag_output *output, ag_error *err) {
    int cause = close_stream(output);
    if (cause == 0 && output->temporary) {
        if (rename(output->temporary, output->target) == 0) {
            free(output->temporary);
            output->temporary = NULL;
            sync_folder_of(output->target);
        } else {
            cause = errno;
        }
    }
    if (cause != 0)
        fail_to_write(output->path, cause, err);
    ag_output_abandon(output);
    return cause == 0;
}

void ag_output_abandon(ag_output *output) {
    if (output->stream)
        fclose(output->stream);
    drop_hidden_name(output);
    free(output->path);
    free(output->target);
    *output = (ag_output){0};
}

bool ag_file_write(const char *path, const void *data, size_t size, ag_error *err) {
    ag_output output;
    if (!ag_output_open(&output, path, err))
        return false;
    if (size > 0)
        fwrite(data, 1, size, output.stream);
    return ag_output_commit(&output, err);
}

bool ag_file_check_writable(const char *path, ag_error *err) {
    if (is_written_in_place(path)) /* Opening a pipe would wait for its reader, and closing it end it. */
        return access(path, W_OK) == 0 || fail_to_write(path, errno, err);
    ag_output output;
    if (!ag_output_open(&output, path, err))
        return false;
    fputc(0, output.stream); /* Finds a disk that is full already. */
    const bool has_room = fflush(output.stream) == 0 || fail_to_write(path, errno, err);
    ag_output_abandon(&output);
    return has_room;
}
