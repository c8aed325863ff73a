/* The header of a PLY file: the layout of its elements. */
#ifndef AG_FORMATS_PLY_HEADER_H
#define AG_FORMATS_PLY_HEADER_H

#include "base/io/scan.h"
#include "base/list.h"

typedef enum ag_ply_encoding { AG_PLY_ASCII, AG_PLY_LITTLE_ENDIAN, AG_PLY_BIG_ENDIAN } ag_ply_encoding;

typedef struct ag_ply_type {
    uint8_t bytes;
    bool is_float, is_signed;
} ag_ply_type;

typedef struct ag_ply_property {
    ag_token name;
    ag_ply_type type;
    ag_ply_type count_type; /* Of 0 bytes, unless it is a list. */
} ag_ply_property;

typedef struct ag_ply_element {
    ag_token name;
    uint32_t line, count;
    size_t first_property, property_count;
} ag_ply_element;

typedef struct ag_ply_header { /* {0} is empty. Its tokens point into the file. */
    ag_ply_encoding encoding;
    AG_LIST(ag_ply_element) elements;
    AG_LIST(ag_ply_property) properties;
    AG_LIST(ag_token) textures; /* MeshLab's `comment TextureFile`. */
    bool is_blenders;
} ag_ply_header;

/* Leaves the scanner at the first byte of data. Free *out also after a failure. */
bool ag_ply_read_header(ag_scanner *in, ag_ply_header *out, ag_error *err);
void ag_ply_header_free(ag_ply_header *header);

#endif
