#include "lights/light_set.h"

#include "base/limits.h"
#include "lights/kinds/classes.h"
#include "lights/kinds/emission.h"
#include "lights/selection/light_sampler.h"

#include <stdlib.h>

static ag_box padded(ag_box box) {
    if (ag_box_is_empty(box))
        box = (ag_box){0};
    const float magnitude = ag_max(ag_length(box.low), ag_length(box.high));
    const float margin = magnitude > 0.0f ? 0x1p-10f * ag_box_diagonal(box) + 0x1p-19f * magnitude : 1.0f;
    const ag_vec3 pad = {margin, margin, margin};
    return (ag_box){ag_sub(box.low, pad), ag_add(box.high, pad)};
}

static bool add_sources(ag_source_builder *builder) {
    for (ag_source_kind kind = 0; kind < AG_EMITTER_KINDS; kind++)
        if (!ag_light_class_of(kind)->prepare_emitters(builder))
            return false;
    const ag_description *description = builder->lights->description;
    for (uint32_t i = 0; i < description->light_count; i++) {
        const ag_light *light = &description->lights[i];
        builder->light = i;
        builder->lights->is_distant[i] = ag_light_kind_is_distant(light->kind) ? UINT32_MAX : 0;
        if (!ag_light_class_of((ag_source_kind)(AG_EMITTER_KINDS + light->kind))->prepare(builder, light))
            return false;
    }
    return true;
}

/* One spare element keeps each table readable by inactive lanes. */
static bool start_tables(ag_lights *lights, uint32_t emitter_count) {
    const ag_description *description = lights->description;
    ag_arena *arena = &lights->arena;
    lights->source_of_emitter = ag_arena_alloc(arena, emitter_count + (size_t)1, sizeof(uint32_t));
    lights->is_distant = ag_arena_alloc(arena, description->light_count + (size_t)1, sizeof(uint32_t));
    lights->emissions = ag_arena_alloc(arena, description->material_count + (size_t)1, sizeof(ag_emission));
    lights->emits_both_sides =
        ag_arena_alloc(arena, description->material_count + (size_t)1, sizeof(uint32_t));
    if (!lights->source_of_emitter || !lights->is_distant || !lights->emissions || !lights->emits_both_sides)
        return false;
    for (uint32_t i = 0; i < emitter_count; i++)
        lights->source_of_emitter[i] = AG_NO_SOURCE;
    for (uint32_t i = 0; i < description->material_count; i++) {
        const ag_material *material = &description->materials[i];
        lights->emissions[i] = ag_emission_of(description, i);
        lights->emits_both_sides[i] = material->emits_both_sides ? UINT32_MAX : 0;
        lights->any_both_sides |= material->emits_both_sides && material->emission_count > 0;
        lights->any_details |= ag_emission_needs_details(material);
    }
    return true;
}

static bool fill(ag_lights *lights, const ag_emitter *emitters, uint32_t emitter_count, ag_error *err) {
    ag_source_builder builder = {.lights = lights, .emitters = emitters, .emitter_count = emitter_count};
    const bool added = start_tables(lights, emitter_count) && add_sources(&builder);
    ag_source_bound *bounds = added ? ag_number_sources(&builder) : NULL;
    free(builder.added);
    const bool filled = bounds && ag_light_sampler_build(lights, bounds);
    free(bounds);
    const char *file = lights->description->file;
    if (builder.overflows)
        return ag_fail(err, file, "a light's power is too large for single precision");
    return filled || ag_fail_out_of_memory(err, file);
}

ag_lights *ag_lights_build(const ag_description *description, const ag_emitter *emitters,
                           uint32_t emitter_count, ag_box bounds, ag_error *err) {
    if ((uint64_t)description->light_count + emitter_count > AG_MAX_LIGHTS) {
        ag_fail(err, description->file, "the scene has more than %u lights and emitting faces",
                AG_MAX_LIGHTS);
        return NULL;
    }
    ag_lights *lights = calloc(1, sizeof *lights);
    if (!lights) {
        ag_fail_out_of_memory(err, description->file);
        return NULL;
    }
    *lights = (ag_lights){.description = description, .bounds = padded(bounds), .emitters = emitters};
    if (fill(lights, emitters, emitter_count, err))
        return lights;
    ag_lights_free(lights);
    return NULL;
}

uint32_t ag_lights_local_count(const ag_lights *lights) {
    return lights->local_count;
}

ag_box ag_lights_bounds(const ag_lights *lights) {
    return lights->bounds;
}

void ag_lights_free(ag_lights *lights) {
    if (!lights)
        return;
    ag_light_sampler_free(lights->sampler);
    for (int kind = 0; kind < AG_SOURCE_KINDS; kind++)
        free(lights->kinds[kind].records);
    ag_arena_free(&lights->arena);
    free(lights);
}
