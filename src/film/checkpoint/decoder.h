/* Checked reading of a checkpoint's numbers, texts and sums. An error names the field and its offset. */
#ifndef AG_FILM_CHECKPOINT_DECODER_H
#define AG_FILM_CHECKPOINT_DECODER_H

#include "base/error.h"
#include "film/sum.h"

#include <stdio.h>

typedef struct ag_decoder { /* Several may share a stream, if each seeks before it reads. */
    FILE *stream;
    const char *file; /* For errors. */
    uint64_t offset, end;
    uint32_t zeros; /* That are left of a run. */
} ag_decoder;

bool ag_decoder_seek(const ag_decoder *in, ag_error *err); /* Moves the stream to in->offset. */
bool ag_decoder_fail(const ag_decoder *in, ag_error *err, const char *format, ...) AG_PRINTF(3, 4);

bool ag_decode_bytes(ag_decoder *in, void *out, size_t count, const char *what, ag_error *err);
bool ag_decode_text(ag_decoder *in, char *out, size_t size, const char *what, ag_error *err);
bool ag_decode_u64(ag_decoder *in, uint64_t *out, uint64_t least, uint64_t most, const char *what,
                   ag_error *err);
bool ag_decode_u32(ag_decoder *in, uint32_t *out, uint32_t least, uint32_t most, const char *what,
                   ag_error *err);
bool ag_decode_exponent(ag_decoder *in, int32_t *out, ag_error *err);

bool ag_decode_sum(ag_decoder *in, ag_sum *out, ag_error *err);
bool ag_decode_end_of_plane(const ag_decoder *in, ag_error *err); /* A run of zeros may not go beyond it. */

#endif
