/* A measured or generated BSDF: up to four blocks of values, which add up. It describes a thin sheet that is
 * the same from both sides; a BTDF is stored with both directions mirrored into the upper hemisphere.
 * src/bsdf evaluates and samples it. */
#ifndef AG_SCENE_BSDF_TABLE_H
#define AG_SCENE_BSDF_TABLE_H

#include "base/memory.h"

#include <argali/tabulated.h>
#include <stdint.h>

/* What the four axes measure. Each pair is a polar angle and an azimuth. */
typedef enum ag_table_coordinates {
    AG_TABLE_SPHERICAL,       /* The light's direction; the viewer's. */
    AG_TABLE_SPECULAR,        /* The light's direction; the viewer's, around the mirror direction. */
    AG_TABLE_HALF_DIFFERENCE, /* The half vector; the light's direction around it. */
    AG_TABLE_DISTORTED        /* The light's direction; the viewer's, on a disc drawn in to the mirror one. */
} ag_table_coordinates;

enum { AG_TABLE_AXIS_COUNT = 4, AG_TABLE_AXIS_BUCKETS = 1024 };

typedef struct ag_table_axis {
    const float *degrees; /* They never descend. */
    uint32_t count;       /* At least 1. */
    /* A search need only look at `span` intervals, from guide[AG_TABLE_AXIS_BUCKETS sqrt(angle / 360)] on.
     * The root suits lists that crowd near 0, as those of sharp lobes do. */
    uint32_t span;
    const uint32_t *guide;
} ag_table_axis;

/* Copies the angles, which lie from 0 to 360. False when memory runs out. */
bool ag_table_axis_init(ag_table_axis *axis, const float *degrees, uint32_t count, ag_arena *arena);

typedef struct ag_table_remark { /* Metadata, such as the device that took the measurement. */
    const char *key, *text;
    struct ag_table_remark *next;
} ag_table_remark;

/* Unused floats after a block's values and an axis's angles, so that four can be read from any one on. */
enum { AG_TABLE_PADDING = 3 };

typedef struct ag_table_block {
    const float *values; /* Finite colours, axis 0 running fastest. NULL: the table lacks this part. */
    uint32_t channels;   /* 1 for grey, 3 for linear sRGB. */
    ag_table_coordinates coordinates;
    ag_table_axis axes[AG_TABLE_AXIS_COUNT];
    const float *offsets; /* Degrees added to the mirror direction's polar angle, along axis 0. Or NULL. */
    bool reciprocal;      /* Axis 3 repeats after 180 degrees. */
    bool bilateral;       /* Axis 3 is mirrored about the middle of its period. */
    ag_table_remark *remarks;
} ag_table_block;

typedef struct ag_bsdf_table {
    ag_arena arena;   /* Holds all that the table points to. */
    const char *file; /* For errors and notes. */
    ag_table_block blocks[AG_TABLE_PART_COUNT];
    ag_table_remark *remarks;
} ag_bsdf_table;

static inline bool ag_table_block_is_isotropic(const ag_table_block *block) {
    return block->axes[1].count == 1;
}

static inline bool ag_table_part_is_specular(ag_table_part part) {
    return part == AG_TABLE_SPECULAR_REFLECTANCE || part == AG_TABLE_SPECULAR_TRANSMITTANCE;
}

static inline bool ag_table_part_transmits(ag_table_part part) {
    return part == AG_TABLE_BTDF || part == AG_TABLE_SPECULAR_TRANSMITTANCE;
}

#endif
