/* The library's contexts, over files in memory. */
#ifndef AG_IMAGE_CODECS_EXR_CONTEXT_H
#define AG_IMAGE_CODECS_EXR_CONTEXT_H

#include "base/io/reader.h"

#include <openexr.h>

typedef struct ag_exr_input { /* It must not move while it is open. */
    exr_context_t context;
    ag_reader bytes;
    char complaint[200]; /* The library's first. */
} ag_exr_input;

/* Reads the headers. Release with exr_finish(&input->context), also after a failure. */
bool ag_exr_open(ag_exr_input *input, const ag_reader *bytes, ag_error *err);
/* Whether a call succeeded. If not, fills *err in the library's words. */
bool ag_exr_check(const ag_exr_input *input, exr_result_t result, ag_error *err);
/* NULL if the part has none of this name and type. */
const exr_attribute_t *ag_exr_attribute(const ag_exr_input *input, int part, const char *name,
                                        exr_attribute_type_t type);

typedef struct ag_exr_output { /* {0} is empty. It must not move while it is open. */
    exr_context_t context;
    exr_result_t result; /* The first failure. */
    uint8_t *bytes;      /* Release with free(). */
    size_t size, capacity;
} ag_exr_output;

/* Starts a file of one part, number 0. exr_finish(&output->context) completes it, or cleans up. */
bool ag_exr_create(ag_exr_output *output, exr_storage_t storage, exr_compression_t compression,
                   exr_attr_box2i_t display_window, exr_attr_box2i_t data_window);

static inline bool ag_exr_succeeds(ag_exr_output *output, exr_result_t result) {
    if (output->result == EXR_ERR_SUCCESS)
        output->result = result;
    return output->result == EXR_ERR_SUCCESS;
}

static inline exr_attr_box2i_t ag_exr_box(uint32_t x, uint32_t y, uint32_t width, uint32_t height) {
    return (exr_attr_box2i_t){{.x = (int32_t)x, .y = (int32_t)y},
                              {.x = (int32_t)(x + width - 1), .y = (int32_t)(y + height - 1)}};
}

#endif
