/* EXT_meshopt_compression, through the meshoptimizer library. */
#ifndef AG_FORMATS_GLTF_MESHOPT_H
#define AG_FORMATS_GLTF_MESHOPT_H

#include "base/io/json.h"

typedef struct ag_meshopt_layout {
    uint32_t count, stride;
    size_t mode, filter;
} ag_meshopt_layout;

/* Refuses every layout that the extension forbids, since the library would abort on it. */
bool ag_meshopt_read_layout(ag_json extension, ag_meshopt_layout *layout, ag_error *err);

/* `out` has count x stride bytes, aligned for floats. False if the data is damaged. */
bool ag_meshopt_decode(const ag_meshopt_layout *layout, const uint8_t *packed, size_t size, uint8_t *out);

#endif
