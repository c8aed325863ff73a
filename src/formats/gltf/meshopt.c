#include "formats/gltf/meshopt.h"

#include "base/memory.h"

#include <meshoptimizer.h>

enum { ATTRIBUTES, TRIANGLES, INDICES };
enum { NO_FILTER, OCTAHEDRAL, QUATERNION, EXPONENTIAL };

static const char *layout_fault(const ag_meshopt_layout *layout) {
    const uint32_t stride = layout->stride;
    if (layout->mode == TRIANGLES && layout->count % 3 != 0)
        return "the count of triangles' indices must be a multiple of 3";
    if (layout->mode != ATTRIBUTES)
        return (stride == 2 || stride == 4) && layout->filter == NO_FILTER
                   ? NULL
                   : "indices need a stride of 2 or 4, and no filter";
    if (stride == 0 || stride > 256 || stride % 4 != 0)
        return "the stride of attributes must be a multiple of 4, up to 256";
    if ((layout->filter == OCTAHEDRAL && stride > 8) || (layout->filter == QUATERNION && stride != 8))
        return "the stride does not suit the filter";
    return NULL;
}

bool ag_meshopt_read_layout(ag_json extension, ag_meshopt_layout *layout, ag_error *err) {
    static const char *const modes[] = {"ATTRIBUTES", "TRIANGLES", "INDICES"};
    static const char *const filters[] = {"NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL"};
    *layout = (ag_meshopt_layout){.filter = NO_FILTER};
    if (!ag_json_uint(ag_json_get(extension, "count"), &layout->count, err) ||
        !ag_json_uint(ag_json_get(extension, "byteStride"), &layout->stride, err) ||
        !ag_json_choice(ag_json_get(extension, "mode"), modes, AG_COUNT_OF(modes), &layout->mode, err) ||
        !AG_JSON_OPTIONAL(ag_json_choice, extension, "filter", filters, AG_COUNT_OF(filters), &layout->filter,
                          err))
        return false;
    const char *fault = layout_fault(layout);
    return !fault || ag_json_fail(extension, err, "%s", fault);
}

bool ag_meshopt_decode(const ag_meshopt_layout *layout, const uint8_t *packed, size_t size, uint8_t *out) {
    static int (*const DECODERS[])(void *, size_t, size_t, const unsigned char *,
                                   size_t) = {[ATTRIBUTES] = meshopt_decodeVertexBuffer,
                                              [TRIANGLES] = meshopt_decodeIndexBuffer,
                                              [INDICES] = meshopt_decodeIndexSequence};
    static void (*const FILTERS[])(void *, size_t, size_t) = {[OCTAHEDRAL] = meshopt_decodeFilterOct,
                                                              [QUATERNION] = meshopt_decodeFilterQuat,
                                                              [EXPONENTIAL] = meshopt_decodeFilterExp};
    if (DECODERS[layout->mode](out, layout->count, layout->stride, packed, size) != 0)
        return false;
    if (layout->filter != NO_FILTER)
        FILTERS[layout->filter](out, layout->count, layout->stride);
    return true;
}
