#include "base/io/gzip.h"

#include "base/limits.h"
#include "base/memory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

enum { PIECE_BYTES = 1 << 16, GZIP_WINDOW_BITS = 16 + MAX_WBITS };

typedef struct ag_inflater {
    z_stream stream;
    uint64_t room; /* For more inflated bytes. */
    bool is_between_members, is_finished;
    uint8_t packed[PIECE_BYTES];
} ag_inflater;

bool ag_is_gzip(const void *start, size_t size) {
    const uint8_t *bytes = start;
    return size >= 2 && bytes[0] == 0x1F && bytes[1] == 0x8B;
}

bool ag_unpacker_open(ag_unpacker *in, const char *path, ag_error *err) {
    *in = (ag_unpacker){0};
    if (!ag_input_file_open(&in->file, path, AG_MAX_BINARY_FILE_BYTES, err))
        return false;
    uint8_t start[2];
    if (pread(in->file.descriptor, start, sizeof start, 0) != sizeof start ||
        !ag_is_gzip(start, sizeof start))
        return true;
    in->inflater = calloc(1, sizeof *in->inflater);
    if (in->inflater && inflateInit2(&in->inflater->stream, GZIP_WINDOW_BITS) == Z_OK) {
        in->inflater->room = AG_INFLATED_ALLOWANCE + AG_MAX_INFLATION * in->file.size;
        return true;
    }
    free(in->inflater);
    ag_input_file_close(&in->file);
    return ag_fail_out_of_memory(err, path);
}

/* A file may be several archives, one after another, and zeros may pad the last. */
static bool inflate_more(ag_unpacker *in, ag_error *err) {
    ag_inflater *self = in->inflater;
    z_stream *stream = &self->stream;
    if (stream->avail_in == 0) {
        size_t got;
        if (!ag_input_file_read(&in->file, self->packed, sizeof self->packed, &got, err))
            return false;
        stream->next_in = self->packed;
        stream->avail_in = (uInt)got;
    }
    self->is_finished = self->is_between_members && (stream->avail_in == 0 || stream->next_in[0] == 0);
    if (self->is_finished)
        return true;
    const int status = inflate(stream, Z_NO_FLUSH);
    self->is_between_members = status == Z_STREAM_END;
    if (status == Z_OK || (status == Z_STREAM_END && inflateReset(stream) == Z_OK))
        return true;
    if (status == Z_MEM_ERROR)
        return ag_fail_out_of_memory(err, in->file.path);
    return ag_fail_at_offset(err, in->file.path, in->file.offset - stream->avail_in, "the gzip data is %s",
                             status == Z_BUF_ERROR ? "cut short" : "damaged");
}

bool ag_unpacker_read(ag_unpacker *in, void *bytes, size_t count, size_t *got, ag_error *err) {
    ag_inflater *self = in->inflater;
    if (!self)
        return ag_input_file_read(&in->file, bytes, count, got, err);
    for (*got = 0; *got < count && !self->is_finished;) {
        const uInt wanted = count - *got < 1U << 24 ? (uInt)(count - *got) : 1U << 24;
        self->stream.next_out = (uint8_t *)bytes + *got;
        self->stream.avail_out = wanted;
        if (!inflate_more(in, err))
            return false;
        const size_t more = wanted - self->stream.avail_out;
        if (more > self->room)
            return ag_fail(
                err, in->file.path,
                "inflates beyond the limit, which is %u MiB and %u times its size; unpack it first",
                AG_INFLATED_ALLOWANCE >> 20, AG_MAX_INFLATION);
        self->room -= more;
        *got += more;
    }
    return true;
}

bool ag_unpacker_read_rest(ag_unpacker *in, uint64_t limit, ag_bytes *bytes, ag_error *err) {
    size_t capacity = bytes->size, expected, got;
    do {
        /* One byte more than a plain file has left shows its end at once. */
        expected = in->inflater ? PIECE_BYTES : (size_t)(in->file.size - in->file.offset) + 1;
        if (bytes->size + (in->inflater ? 0 : expected - 1) > limit)
            return ag_fail(err, in->file.path, "has more bytes than the limit of %" PRIu64, limit);
        if (!ag_reserve(&bytes->data, &capacity, bytes->size + expected + 1, 1))
            return ag_fail_out_of_memory(err, in->file.path);
        if (!ag_unpacker_read(in, bytes->data + bytes->size, expected, &got, err))
            return false;
        bytes->size += got;
    } while (got == expected || bytes->size > limit);
    bytes->data[bytes->size] = 0;
    return true;
}

void ag_unpacker_close(ag_unpacker *in) {
    if (in->inflater)
        inflateEnd(&in->inflater->stream);
    free(in->inflater);
    ag_input_file_close(&in->file);
}

static bool finish(ag_unpacker *in, bool is_read, ag_bytes *out) {
    ag_unpacker_close(in);
    if (!is_read)
        ag_bytes_free(out);
    return is_read;
}

bool ag_file_unpack(const char *path, uint64_t limit, ag_bytes *out, ag_error *err) {
    *out = (ag_bytes){0};
    ag_unpacker in;
    return ag_unpacker_open(&in, path, err) && finish(&in, ag_unpacker_read_rest(&in, limit, out, err), out);
}

bool ag_file_unpack_start(const char *path, size_t count, ag_bytes *out, ag_error *err) {
    *out = (ag_bytes){0};
    ag_unpacker in;
    if (!ag_unpacker_open(&in, path, err))
        return false;
    out->data = calloc(count + 1, 1);
    const bool is_read = out->data ? ag_unpacker_read(&in, out->data, count, &out->size, err)
                                   : ag_fail_out_of_memory(err, path);
    return finish(&in, is_read, out);
}
