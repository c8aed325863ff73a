/* Vulkan's formats for vertex attributes. A name spells out its layout, so no table of them is needed. */
#ifndef AG_FORMATS_S72_VERTEX_FORMAT_H
#define AG_FORMATS_S72_VERTEX_FORMAT_H

#include "base/vec.h"

#include <stdint.h>

typedef enum ag_vertex_number {
    AG_VERTEX_UNORM,
    AG_VERTEX_SNORM,
    AG_VERTEX_UINT,
    AG_VERTEX_SINT,
    AG_VERTEX_UFLOAT,
    AG_VERTEX_SFLOAT,
    AG_VERTEX_SRGB
} ag_vertex_number;

typedef struct ag_vertex_format {
    ag_vertex_number number;
    uint32_t size;                  /* In bytes. */
    uint32_t first_bit[4], bits[4]; /* Of R, G, B and A; 0 bits for one that is absent. */
} ag_vertex_format;

/* `name` is a VkFormat without its prefix. False unless it is an uncompressed colour format. */
bool ag_vertex_format_parse(const char *name, ag_vertex_format *out);

/* Reads format->size bytes, little-endian. Absent components come from (0, 0, 0, 1), as in Vulkan. */
ag_vec4 ag_vertex_format_decode(const ag_vertex_format *format, const uint8_t *bytes);

#endif
