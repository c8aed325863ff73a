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

static bool read_bytes(int descriptor, size_t count, const char *path, ag_bytes *out, ag_error *err) {
    out->data = malloc(count + 1);
    if (!out->data)
        return ag_fail_out_of_memory(err, path);
    while (out->size < count) {
        const ssize_t got = read(descriptor, out->data + out->size, count - out->size);
        if (got == 0)
            break;
        if (got > 0)
            out->size += (size_t)got;
        else if (errno != EINTR)
            return fail_to_read(path, err);
    }
    out->data[out->size] = 0;
    return true;
}

static bool read_open_file(int descriptor, const char *path, uint64_t limit, size_t count, ag_bytes *out,
                           ag_error *err) {
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return fail_to_read(path, err);
    if (!check_regular(&status, path, err))
        return false;
    const uint64_t size = (uint64_t)status.st_size;
    if (size > limit)
        return ag_fail(err, path, "has %" PRIu64 " bytes; the limit is %" PRIu64, size, limit);
    return read_bytes(descriptor, size < count ? (size_t)size : count, path, out, err);
}

static bool read_file(const char *path, uint64_t limit, size_t count, ag_bytes *out, ag_error *err) {
    *out = (ag_bytes){0};
    struct stat status; /* Merely opening a device can have effects, so look first. */
    if (stat(path, &status) == 0 && !check_regular(&status, path, err))
        return false;
    const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (descriptor < 0)
        return fail_to_read(path, err);
    const bool done = read_open_file(descriptor, path, limit, count, out, err);
    close(descriptor);
    if (!done)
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
