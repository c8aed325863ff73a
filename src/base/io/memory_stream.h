/* Building a text in memory with stdio. */
#ifndef AG_BASE_IO_MEMORY_STREAM_H
#define AG_BASE_IO_MEMORY_STREAM_H

#include "base/error.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct ag_memory_stream { /* It must not move while it is open. */
    FILE *stream;
    char *text;
    size_t size;
} ag_memory_stream;

static inline bool ag_memory_stream_open(ag_memory_stream *out, ag_error *err) {
    *out = (ag_memory_stream){0};
    out->stream = open_memstream(&out->text, &out->size);
    return out->stream || ag_fail_out_of_memory(err, NULL);
}

/* Gives the text, to be released with free(). Gives NULL if a write failed, and if the caller has failed
 * already and passes `keep` as false, which leaves *err alone. */
static inline char *ag_memory_stream_close(ag_memory_stream *out, bool keep, ag_error *err) {
    if (!out->stream)
        return NULL;
    const bool failed = ferror(out->stream) != 0;
    const bool whole = fclose(out->stream) == 0 && !failed;
    if (keep && (whole || ag_fail_out_of_memory(err, NULL)))
        return out->text;
    free(out->text);
    return NULL;
}

#endif
