/* Runs of vertex attributes or indices in the buffer files of a Scene'72 scene. */
#ifndef AG_FORMATS_S72_STREAM_H
#define AG_FORMATS_S72_STREAM_H

#include "formats/s72/document.h"
#include "formats/s72/vertex_format.h"

#define AG_S72_RESTART UINT32_MAX

typedef struct ag_s72_stream {
    const uint8_t *first;
    uint32_t stride;
    ag_vertex_format format; /* Attributes have one; indices are as wide as the stride. */
} ag_s72_stream;

/* Both check that the file holds `count` elements. A document reads each file once. */
bool ag_s72_open_attribute(ag_s72_document *document, ag_json json, uint32_t count, ag_s72_stream *out,
                           ag_error *err);
bool ag_s72_open_indices(ag_s72_document *document, ag_json json, uint32_t count, ag_s72_stream *out,
                         ag_error *err);
void ag_s72_close_streams(ag_s72_document *document);

ag_vec4 ag_s72_attribute_at(const ag_s72_stream *stream, uint32_t element);
uint32_t ag_s72_index_at(const ag_s72_stream *stream, uint32_t element); /* Or AG_S72_RESTART. */

#endif
