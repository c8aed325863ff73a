/* The inside of ag_lights. A source is one thing that can be sampled: most lights are one source, a sky is
 * two (its dome and its sun), a pair of triangles may share one, and a light that emits nothing has none.
 * Sources are numbered kind by kind. */
#ifndef AG_LIGHTS_SOURCES_H
#define AG_LIGHTS_SOURCES_H

#include "lights/light_set.h"
#include "lights/tree.h"

#define AG_NO_SOURCE UINT32_MAX

typedef enum ag_source_kind {
    AG_SOURCE_FLAT, /* The local kinds, which the tree holds. */
    AG_SOURCE_ELLIPSOID,
    AG_SOURCE_POINT,
    AG_SOURCE_SUN, /* The distant kinds. */
    AG_SOURCE_ENVIRONMENT,
    AG_SOURCE_KINDS
} ag_source_kind;

typedef struct ag_source { /* One row. */
    uint32_t light;
    uint32_t unshadowed; /* A lane mask. */
    float emission_probability;
    uint32_t padding;
} ag_source;

struct ag_lights {
    const ag_description *description;
    ag_box bounds; /* Never empty, and clear of every surface. */

    ag_source *sources;
    uint32_t first[AG_SOURCE_KINDS + 1]; /* Each kind's first source; then the number of sources. */
    uint32_t *source_of_emitter;
    uint32_t *emission_lottery; /* NULL if no source emits rays. */
    uint32_t emission_guide_bits;
    bool has_unshadowed_phantom;

    struct ag_glow *glows; /* One for each material. */
    struct ag_flat *flats;
    struct ag_ellipsoid *ellipsoids;
    struct ag_point *points;
    const struct ag_photometry *photometries; /* A list. */
    struct ag_sun *suns;
    struct ag_environment *environments;
    ag_light_tree tree;

    ag_arena arena; /* Owns all the above but the tree. */
};

static inline uint32_t ag_source_count(const ag_lights *lights, ag_source_kind kind) {
    return lights->first[kind + 1] - lights->first[kind];
}

/* Ranks colours for sampling. It is 0 only for black, whatever the signs. */
static inline float ag_brightness(ag_rgb color) {
    return ag_rgb_mean((ag_rgb){fabsf(color.r), fabsf(color.g), fabsf(color.b)});
}

#endif
