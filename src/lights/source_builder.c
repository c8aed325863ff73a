#include "lights/source_builder.h"

#include <stdlib.h>
#include <string.h>

typedef struct ag_added_source {
    ag_source_kind kind;
    uint32_t index, light;
    ag_source_bound bound;
} ag_added_source;

bool ag_add_source(ag_source_builder *builder, ag_source_kind kind, const void *record, size_t record_size,
                   const ag_source_bound *bound) {
    builder->overflows |= bound->flux == INFINITY;
    if (!(bound->flux > 0.0f && bound->flux < INFINITY))
        return true;
    ag_lights *lights = builder->lights;
    ag_source_list *list = &lights->kinds[kind];
    if (!ag_reserve(&list->records, &builder->record_capacities[kind], list->count + (size_t)1,
                    record_size) ||
        !ag_reserve(&builder->added, &builder->added_capacity, lights->source_count + (size_t)1,
                    sizeof *builder->added))
        return false;
    memcpy((char *)list->records + list->count * record_size, record, record_size);
    builder->added[lights->source_count++] = (ag_added_source){kind, list->count++, builder->light, *bound};
    return true;
}

/* Emitters are added first and kind by kind, so the order of adding is already that of their numbers. */
bool ag_add_emitter(ag_source_builder *builder, uint32_t emitter, ag_source_kind kind, const void *record,
                    size_t record_size, const ag_source_bound *bound) {
    builder->light = builder->lights->description->light_count + emitter;
    builder->lights->source_of_emitter[emitter] = builder->lights->source_count;
    return ag_add_source(builder, kind, record, record_size, bound);
}

static bool is_distant(ag_source_kind kind) {
    return kind >= AG_EMITTER_KINDS && ag_light_kind_is_distant((ag_light_kind)(kind - AG_EMITTER_KINDS));
}

/* Lays out the local or the distant kinds from the number `first` on, and returns the next number. */
static uint32_t lay_out(ag_lights *lights, bool distant, uint32_t first) {
    for (ag_source_kind kind = 0; kind < AG_SOURCE_KINDS; kind++) {
        if (is_distant(kind) == distant) {
            lights->kinds[kind].first = first;
            first += lights->kinds[kind].count;
        }
    }
    return first;
}

static bool mark_unseen(ag_lights *lights) {
    const ag_description *description = lights->description;
    for (uint32_t source = 0; source < lights->local_count; source++) {
        const uint32_t light = lights->sources[source].light;
        if (light < description->light_count ||
            !description->materials[lights->emitters[light - description->light_count].material]
                 .alpha.shines_unseen)
            continue;
        if (!lights->is_unseen)
            lights->is_unseen = ag_arena_alloc(&lights->arena, lights->source_count, sizeof(uint32_t));
        if (!lights->is_unseen)
            return false;
        lights->is_unseen[source] = UINT32_MAX;
    }
    return true;
}

ag_source_bound *ag_number_sources(const ag_source_builder *builder) {
    ag_lights *lights = builder->lights;
    const ag_description *description = lights->description;
    lights->local_count = lay_out(lights, false, 0);
    lay_out(lights, true, lights->local_count);

    const size_t readable = lights->source_count + (size_t)1; /* Inactive lanes read element 0. */
    lights->sources = ag_arena_alloc(&lights->arena, readable, sizeof *lights->sources);
    ag_source_bound *bounds = lights->sources ? calloc(readable, sizeof *bounds) : NULL;
    for (uint32_t i = 0; bounds && i < lights->source_count; i++) {
        const ag_added_source *added = &builder->added[i];
        const uint32_t source = lights->kinds[added->kind].first + added->index;
        const bool unshadowed =
            added->light < description->light_count && description->lights[added->light].unshadowed;
        lights->sources[source] = (ag_source){
            .light = added->light, .unshadowed = unshadowed ? UINT32_MAX : 0, .kind = added->kind};
        lights->intersects_unshadowed |= unshadowed && added->bound.is_intersectable;
        bounds[source] = added->bound;
    }
    if (bounds && mark_unseen(lights))
        return bounds;
    free(bounds);
    return NULL;
}
