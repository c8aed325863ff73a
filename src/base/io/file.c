#include "base/io/file.h"

#include "base/limits.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail_to_read(const char *path, ag_error *err) {
    return ag_fail(err, path, "cannot read: %s", strerror(errno));
}

static bool check_regular(const struct stat *status, const char *path, ag_error *err) {
    if (S_ISREG(status->st_mode))
        return true;
    return ag_fail(err, path, "is %snot a regular file", S_ISDIR(status->st_mode) ? "a folder, " : "");
}

static bool measure(ag_input_file *file, uint64_t limit, ag_error *err) {
    struct stat status;
    if (fstat(file->descriptor, &status) != 0)
        return fail_to_read(file->path, err);
    file->size = (uint64_t)status.st_size;
    return check_regular(&status, file->path, err) &&
           (file->size <= limit ||
            ag_fail(err, file->path, "has %" PRIu64 " bytes; the limit is %" PRIu64, file->size, limit));
}

bool ag_input_file_open(ag_input_file *file, const char *path, uint64_t limit, ag_error *err) {
    *file = (ag_input_file){.path = path};
    struct stat status; /* Merely opening a device can have effects, so look first. */
    if (stat(path, &status) == 0 && !check_regular(&status, path, err))
        return false;
    file->descriptor = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (file->descriptor < 0)
        return fail_to_read(path, err);
    if (measure(file, limit, err))
        return true;
    ag_input_file_close(file);
    return false;
}

bool ag_input_file_read(ag_input_file *file, void *bytes, size_t count, size_t *got, ag_error *err) {
    const size_t wanted = file->size - file->offset < count ? (size_t)(file->size - file->offset) : count;
    for (*got = 0; *got < wanted;) {
        const ssize_t more = read(file->descriptor, (char *)bytes + *got, wanted - *got);
        if (more == 0)
            break;
        if (more > 0)
            *got += (size_t)more;
        else if (errno != EINTR)
            return fail_to_read(file->path, err);
    }
    file->offset += *got;
    return true;
}

void ag_input_file_close(const ag_input_file *file) {
    close(file->descriptor);
}

static bool read_file(const char *path, uint64_t limit, size_t most, ag_bytes *out, ag_error *err) {
    *out = (ag_bytes){0};
    ag_input_file file;
    if (!ag_input_file_open(&file, path, limit, err))
        return false;
    const size_t count = file.size < most ? (size_t)file.size : most;
    out->data = malloc(count + 1);
    const bool done = out->data ? ag_input_file_read(&file, out->data, count, &out->size, err)
                                : ag_fail_out_of_memory(err, path);
    ag_input_file_close(&file);
    if (done)
        out->data[out->size] = 0;
    else
        ag_bytes_free(out);
    return done;
}

bool ag_file_read(const char *path, uint64_t limit, ag_bytes *out, ag_error *err) {
    return read_file(path, limit, SIZE_MAX - 1, out, err);
}

bool ag_file_read_start(const char *path, size_t count, ag_bytes *out, ag_error *err) {
    return read_file(path, UINT64_MAX, count, out, err);
}

void ag_bytes_free(ag_bytes *bytes) {
    free(bytes->data);
    *bytes = (ag_bytes){0};
}

bool ag_text_read(const char *path, ag_text *out, ag_error *err) {
    *out = (ag_text){0};
    ag_bytes bytes;
    if (!ag_file_read(path, AG_MAX_TEXT_FILE_BYTES, &bytes, err))
        return false;
    const bool decoded = ag_text_decode(bytes.data, bytes.size, out);
    ag_bytes_free(&bytes);
    if (!decoded)
        return ag_fail_out_of_memory(err, path);
    if (strlen(out->data) == out->size)
        return true;
    uint32_t line = 1;
    for (const char *at = out->data; *at; at++)
        line += *at == '\n';
    ag_text_free(out);
    return ag_fail_at_line(err, path, line, "has a zero byte, so it is not a text file");
}
