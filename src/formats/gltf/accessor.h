/* Accessors: typed arrays in the file's bytes. Once one is read, all its elements are known to be there. */
#ifndef AG_FORMATS_GLTF_ACCESSOR_H
#define AG_FORMATS_GLTF_ACCESSOR_H

#include "formats/gltf/document.h"

typedef enum ag_gltf_component { /* OpenGL's numbers. */
                                 AG_GLTF_INT8 = 5120,
                                 AG_GLTF_UINT8 = 5121,
                                 AG_GLTF_INT16 = 5122,
                                 AG_GLTF_UINT16 = 5123,
                                 AG_GLTF_UINT32 = 5125,
                                 AG_GLTF_FLOAT = 5126
} ag_gltf_component;

typedef enum ag_gltf_shape { /* What a use of an accessor demands. All but the last two take any component. */
                             AG_GLTF_SCALARS,
                             AG_GLTF_VEC2S,
                             AG_GLTF_VEC3S,
                             AG_GLTF_VEC4S,
                             AG_GLTF_VEC3S_OR_VEC4S,
                             AG_GLTF_MAT4S,
                             AG_GLTF_UNSIGNED_SCALARS,
                             AG_GLTF_UNSIGNED_VEC4S
} ag_gltf_shape;

typedef struct ag_gltf_accessor {
    ag_json json;
    const uint8_t *data; /* Of the first element, with sparse values filled in. NULL until it is read. */
    size_t stride;
    uint32_t count, width; /* Elements, and the components of each. */
    ag_gltf_component component;
    bool is_normalized;
    bool holds_times; /* It is known to be finite and in order. */
} ag_gltf_accessor;

/* `reference` is the accessor's index. If that is absent, the optional one gives NULL. */
bool ag_gltf_read_accessor(ag_gltf_document *document, ag_json reference, ag_gltf_shape shape,
                           ag_gltf_accessor **out, ag_error *err);
bool ag_gltf_read_optional_accessor(ag_gltf_document *document, ag_json reference, ag_gltf_shape shape,
                                    ag_gltf_accessor **out, ag_error *err);

/* Writes an element's `width` components, which need not be finite. */
void ag_gltf_element(const ag_gltf_accessor *accessor, size_t index, float *out);
/* One component of an accessor of unsigned integers. */
uint32_t ag_gltf_integer(const ag_gltf_accessor *accessor, size_t index, uint32_t component);

/* The elements as a C array of floats or of uint32_t, if that is how they lie in memory. Otherwise NULL. */
const void *ag_gltf_as_array(const ag_gltf_accessor *accessor, ag_gltf_component component, uint32_t width);

#endif
