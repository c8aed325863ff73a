/* The inside of ag_lights. A source is one thing that can be sampled: most lights are one source, a sky is
 * two (its dome and its sun), as is a face that emits both ways (its front, then its back), two triangles may
 * share one, and a light that emits nothing has none.
 *
 * Sources are numbered kind by kind, the local kinds before the distant ones. Their order decides which one a
 * random number picks, and so every pixel. */
#ifndef AG_LIGHTS_SOURCES_H
#define AG_LIGHTS_SOURCES_H

#include "lights/light_set.h"

#define AG_NO_SOURCE UINT32_MAX

/* A source that can light a point counts as at least this far above its horizon: a shading normal or a glossy
 * lobe can make grazing light matter. */
#define AG_GRAZING_COSINE 0.03f

#define AG_SOURCE_KIND_NUMBER(KIND, ...) AG_SOURCE_##KIND,
/* The two kinds of emitter, then the kinds of ag_light. */
typedef enum ag_source_kind {
    AG_SOURCE_AREA,
    AG_SOURCE_ELLIPSOID,
    AG_LIGHT_KINDS(AG_SOURCE_KIND_NUMBER) AG_SOURCE_KINDS,
    AG_EMITTER_KINDS = AG_SOURCE_KINDS - AG_LIGHT_KIND_COUNT
} ag_source_kind;
#undef AG_SOURCE_KIND_NUMBER

typedef struct ag_source { /* One row. */
    uint32_t light;
    uint32_t unshadowed; /* A lane mask. */
    float emission_pmf;  /* With which a light path starts on it. */
    ag_source_kind kind;
} ag_source;

/* What the light sampler knows of a local source; of a distant one, only the flux. The intensity in the
 * direction w from `anchor` is roughly proportional to the profile clamp(axis . w + bias, 0, 1), and is 0
 * wherever the profile is. */
typedef struct ag_source_bound {
    ag_box box;
    ag_vec3 anchor, axis;
    float bias;
    float flux;            /* Of brightness. */
    float range;           /* From the anchor; may be INFINITY. */
    bool is_intersectable; /* Rays can meet it, though it is no surface. */
} ag_source_bound;

typedef struct ag_source_list { /* The sources of one kind. */
    void *records;              /* Of a type that only the kind knows. */
    uint32_t first, count;
} ag_source_list;

struct ag_lights {
    const ag_description *description;
    ag_box bounds; /* Never empty, and clear of every surface. */

    ag_source *sources;
    uint32_t local_count, source_count;
    ag_source_list kinds[AG_SOURCE_KINDS];
    const ag_emitter *emitters;
    uint32_t *source_of_emitter;
    uint32_t *is_distant;             /* A lane mask for each of the description's lights. */
    struct ag_emission *emissions;    /* One for each material. */
    uint32_t *emits_both_sides;       /* A lane mask for each material. */
    uint32_t *is_unseen;              /* A lane mask for each source; NULL if no emitter shines unseen. */
    bool any_both_sides, any_details; /* Among the materials; see ag_emission_needs_details. */
    struct ag_light_sampler *sampler;
    bool intersects_unshadowed; /* Some local source is both intersectable and unshadowed. */

    ag_arena arena; /* Owns all the above but the emitters, the records and the sampler's tree. */
};

/* Ranks colours for sampling. It is 0 only for black, whatever the signs. */
static inline float ag_brightness(ag_rgb color) {
    return ag_rgb_mean((ag_rgb){fabsf(color.r), fabsf(color.g), fabsf(color.b)});
}

#endif
