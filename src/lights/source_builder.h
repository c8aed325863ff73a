/* Collects sources in any order, and then numbers them. */
#ifndef AG_LIGHTS_SOURCE_BUILDER_H
#define AG_LIGHTS_SOURCE_BUILDER_H

#include "lights/sources.h"

typedef struct ag_source_builder {
    ag_lights *lights;
    const ag_emitter *emitters;
    uint32_t emitter_count;
    uint32_t light;                      /* The number of the light that is being prepared. */
    const void *caches[AG_SOURCE_KINDS]; /* For what the lights of a kind share; NULL at first. */
    struct ag_added_source *added;       /* lights->source_count of them. Release with free(). */
    size_t added_capacity, record_capacities[AG_SOURCE_KINDS];
    bool overflows; /* A source was left out, since its flux is too large for a float. */
} ag_source_builder;

/* Gives the light a source with a copy of `record`, unless the flux is 0 or not finite. False if memory runs
 * out. */
bool ag_add_source(ag_source_builder *builder, ag_source_kind kind, const void *record, size_t record_size,
                   const ag_source_bound *bound);
/* The same for the emitter at this index, whose flux must be above 0 and finite. */
bool ag_add_emitter(ag_source_builder *builder, uint32_t emitter, ag_source_kind kind, const void *record,
                    size_t record_size, const ag_source_bound *bound);

/* Fills lights->sources, and returns their bounds, to be released with free(). NULL if memory runs out. */
ag_source_bound *ag_number_sources(const ag_source_builder *builder);

#endif
