/* Reading a file that may be compressed with gzip, which its first bytes tell. */
#ifndef AG_BASE_IO_GZIP_H
#define AG_BASE_IO_GZIP_H

#include "base/io/file.h"

bool ag_is_gzip(const void *start, size_t size);

typedef struct ag_unpacker {
    ag_input_file file;
    struct ag_inflater *inflater; /* NULL if the file is not compressed. */
} ag_unpacker;

/* Refuses what ag_file_read does. Close it only if this succeeds. */
bool ag_unpacker_open(ag_unpacker *in, const char *path, ag_error *err);
/* *got is less than `count` only at the end. Fails on a file that is damaged or cut short, and on one that
 * grows beyond AG_INFLATED_ALLOWANCE + AG_MAX_INFLATION times its size. */
bool ag_unpacker_read(ag_unpacker *in, void *bytes, size_t count, size_t *got, ag_error *err);
/* Adds what is left to *bytes, which may be empty. Fails if that comes to more than `limit`. */
bool ag_unpacker_read_rest(ag_unpacker *in, uint64_t limit, ag_bytes *bytes, ag_error *err);
void ag_unpacker_close(ag_unpacker *in);

/* As ag_file_read and ag_file_read_start, but of the unpacked bytes. */
bool ag_file_unpack(const char *path, uint64_t limit, ag_bytes *out, ag_error *err);
bool ag_file_unpack_start(const char *path, size_t count, ag_bytes *out, ag_error *err);

#endif
