#include "lights/light_set.h"

#include "base/limits.h"
#include "lights/distant.h"
#include "lights/ellipsoid.h"
#include "lights/environment.h"
#include "lights/flat.h"
#include "lights/lottery.h"
#include "lights/pairing.h"
#include "lights/point.h"
#include "lights/sun.h"

#include <float.h>
#include <stdlib.h>

/* A large floor catches far more power from the sun than from a lamp, yet the lamp may be what the picture
 * shows. So the local and the distant sources each emit at least this share of the rays. */
#define LEAST_EMISSION_SHARE 0.25

typedef struct builder {
    ag_lights *lights;
    const ag_emitter *emitters;
    uint32_t emitter_count;
    ag_source_bound *bounds; /* Of each source; only the flux for a distant one. */
    uint32_t count;          /* Of the sources so far. */
} builder;

static ag_box padded(ag_box box) {
    if (ag_box_is_empty(box))
        box = (ag_box){0};
    const float reach = ag_max(ag_length(box.low), ag_length(box.high));
    const float margin = reach > 0.0f ? 0x1p-10f * ag_box_diagonal(box) + 0x1p-19f * reach : 1.0f;
    const ag_vec3 pad = {margin, margin, margin};
    return (ag_box){ag_sub(box.low, pad), ag_add(box.high, pad)};
}

static bool allocate(builder *build) {
    ag_lights *lights = build->lights;
    const ag_description *description = lights->description;
    size_t ellipsoids = 0, points = 0;
    for (uint32_t i = 0; i < build->emitter_count; i++)
        ellipsoids += build->emitters[i].shape == AG_EMITTER_ELLIPSOID;
    for (uint32_t i = 0; i < description->light_count; i++)
        points += description->lights[i].kind == AG_LIGHT_POINT;
    const size_t distant = description->light_count - points;
    const size_t sources = build->emitter_count + points + 2 * distant;

    /* One spare element keeps every array readable by inactive lanes. */
    ag_arena *arena = &lights->arena;
    lights->sources = ag_arena_alloc(arena, sources + 1, sizeof(ag_source));
    lights->source_of_emitter = ag_arena_alloc(arena, build->emitter_count + (size_t)1, sizeof(uint32_t));
    lights->glows = ag_arena_alloc(arena, description->material_count + (size_t)1, sizeof(ag_glow));
    lights->flats = ag_arena_alloc(arena, build->emitter_count - ellipsoids + 1, sizeof(ag_flat));
    lights->ellipsoids = ag_arena_alloc(arena, ellipsoids + 1, sizeof(ag_ellipsoid));
    lights->points = ag_arena_alloc(arena, points + 1, sizeof(ag_point));
    lights->suns = ag_arena_alloc(arena, distant + 1, sizeof(ag_sun));
    lights->environments = ag_arena_alloc(arena, distant + 1, sizeof(ag_environment));
    build->bounds = calloc(sources + 1, sizeof *build->bounds);
    return lights->sources && lights->source_of_emitter && lights->glows && lights->flats &&
           lights->ellipsoids && lights->points && lights->suns && lights->environments && build->bounds;
}

/* Keeps the source that was just prepared, if it emits, and returns its number. */
static uint32_t keep(builder *build, uint32_t light, bool unshadowed) {
    const float flux = build->bounds[build->count].flux;
    if (!(flux > 0.0f && flux < INFINITY))
        return AG_NO_SOURCE;
    build->lights->sources[build->count] =
        (ag_source){.light = light, .unshadowed = unshadowed ? UINT32_MAX : 0};
    return build->count++;
}

static uint32_t keep_emitter(builder *build, uint32_t emitter) {
    return keep(build, build->lights->description->light_count + emitter, false);
}

static void add_flats(builder *build) {
    ag_lights *lights = build->lights;
    for (uint32_t i = 0; i < build->emitter_count; i++) {
        const ag_emitter *emitter = &build->emitters[i];
        if (emitter->shape == AG_EMITTER_ELLIPSOID)
            continue;
        const bool textured = lights->glows[emitter->material].textured != AG_UNTEXTURED;
        ag_pair pair;
        const bool paired = i + 1 < build->emitter_count && ag_pair_up(emitter, emitter + 1, textured, &pair);
        ag_flat *flat = &lights->flats[build->count];
        const bool emits =
            ag_flat_prepare(lights, paired ? &pair.whole : emitter, flat, &build->bounds[build->count]);
        const uint32_t source = emits ? keep_emitter(build, i) : AG_NO_SOURCE;
        lights->source_of_emitter[i] = source;
        if (paired) {
            flat->error += pair.misfit;
            lights->source_of_emitter[++i] = source;
        }
    }
}

static void add_ellipsoids(builder *build) {
    ag_lights *lights = build->lights;
    lights->first[AG_SOURCE_ELLIPSOID] = build->count;
    for (uint32_t i = 0; i < build->emitter_count; i++) {
        if (build->emitters[i].shape != AG_EMITTER_ELLIPSOID)
            continue;
        ag_ellipsoid *ellipsoid = &lights->ellipsoids[build->count - lights->first[AG_SOURCE_ELLIPSOID]];
        const bool emits =
            ag_ellipsoid_prepare(lights, &build->emitters[i], ellipsoid, &build->bounds[build->count]);
        lights->source_of_emitter[i] = emits ? keep_emitter(build, i) : AG_NO_SOURCE;
    }
}

/* Prepares the light's source of this kind, and leaves the flux 0 if it has none. False if memory runs out.
 */
static bool prepare_light(ag_lights *lights, const ag_light *light, ag_source_kind kind, uint32_t index,
                          ag_source_bound *bound) {
    const ag_vec3 areas = ag_face_areas(lights->bounds);
    const float mean_outline = 0.5f * (areas.x + areas.y + areas.z);
    const bool is_sky = light->kind == AG_LIGHT_SKY;
    bound->flux = 0.0f;
    if (kind == AG_SOURCE_POINT && light->kind == AG_LIGHT_POINT)
        return ag_point_prepare(lights, light, &lights->points[index], bound);
    if (kind == AG_SOURCE_SUN && (is_sky || light->kind == AG_LIGHT_DISTANT)) {
        lights->suns[index] =
            ag_sun_of(light, is_sky ? ag_rgb_mul(light->color, ag_sky_sun_irradiance(light)) : light->color);
        bound->flux = lights->suns[index].irradiance * mean_outline;
    }
    if (kind == AG_SOURCE_ENVIRONMENT && (is_sky || light->kind == AG_LIGHT_ENVIRONMENT)) {
        if (!ag_environment_prepare(light, &lights->arena, &lights->environments[index]))
            return false;
        bound->flux = lights->environments[index].integral * mean_outline;
    }
    bound->flux = ag_min(bound->flux, FLT_MAX);
    return true;
}

static bool add_lights(builder *build, ag_source_kind kind) {
    ag_lights *lights = build->lights;
    lights->first[kind] = build->count;
    for (uint32_t i = 0; i < lights->description->light_count; i++) {
        const ag_light *light = &lights->description->lights[i];
        if (!prepare_light(lights, light, kind, build->count - lights->first[kind],
                           &build->bounds[build->count]))
            return false;
        const uint32_t source = keep(build, i, light->unshadowed);
        if (source != AG_NO_SOURCE && light->unshadowed && build->bounds[source].is_phantom)
            lights->has_unshadowed_phantom = true;
    }
    return true;
}

static double emitted_flux(const builder *build, uint32_t source) {
    return build->lights->sources[source].unshadowed ? 0.0 : build->bounds[source].flux;
}

/* Weighs the sources by flux, within the shares of the local and the distant ones. False if none emits. */
static bool weigh_emission(const builder *build, float *weights) {
    const uint32_t local_count = build->lights->first[AG_SOURCE_SUN];
    double local = 0.0, distant = 0.0;
    for (uint32_t source = 0; source < build->count; source++)
        *(source < local_count ? &local : &distant) += emitted_flux(build, source);
    if (!(local + distant > 0.0))
        return false;
    const double local_share =
        fmin(fmax(local / (local + distant), LEAST_EMISSION_SHARE), 1.0 - LEAST_EMISSION_SHARE);
    for (uint32_t source = 0; source < build->count; source++) {
        const double flux = emitted_flux(build, source);
        if (flux > 0.0)
            weights[source] = (float)fmax(source < local_count ? local_share * flux / local
                                                               : (1.0 - local_share) * flux / distant,
                                          FLT_MIN);
    }
    return true;
}

static bool prepare_emission(const builder *build) {
    ag_lights *lights = build->lights;
    float *weights = calloc(build->count + (size_t)1, sizeof *weights);
    const bool emits = weights && weigh_emission(build, weights);
    if (emits)
        lights->emission_lottery =
            ag_arena_alloc(&lights->arena, ag_lottery_words(build->count), sizeof(uint32_t));
    if (lights->emission_lottery) {
        lights->emission_guide_bits = ag_lottery_guide_bits(build->count);
        ag_lottery_fill(lights->emission_lottery, weights, build->count);
        for (uint32_t source = 0; source < build->count; source++)
            lights->sources[source].emission_probability = weights[source];
    }
    const bool prepared = emits ? lights->emission_lottery != NULL : weights != NULL;
    free(weights);
    return prepared;
}

static bool fill(builder *build) {
    ag_lights *lights = build->lights;
    if (!allocate(build))
        return false;
    for (uint32_t i = 0; i < lights->description->material_count; i++)
        lights->glows[i] = ag_glow_of(lights->description, i);
    add_flats(build);
    add_ellipsoids(build);
    if (!add_lights(build, AG_SOURCE_POINT) || !add_lights(build, AG_SOURCE_SUN) ||
        !add_lights(build, AG_SOURCE_ENVIRONMENT))
        return false;
    lights->first[AG_SOURCE_KINDS] = build->count;
    return prepare_emission(build) &&
           ag_light_tree_build(&lights->tree, build->bounds, lights->first[AG_SOURCE_SUN]);
}

ag_lights *ag_lights_build(const ag_description *description, const ag_emitter *emitters,
                           uint32_t emitter_count, ag_box bounds, ag_error *err) {
    if ((uint64_t)description->light_count + emitter_count > AG_MAX_LIGHTS) {
        ag_fail(err, description->file, "the scene has more than %u lights and emitting faces",
                AG_MAX_LIGHTS);
        return NULL;
    }
    builder build = {calloc(1, sizeof(ag_lights)), emitters, emitter_count, NULL, 0};
    if (build.lights)
        *build.lights = (ag_lights){.description = description, .bounds = padded(bounds)};
    const bool filled = build.lights && fill(&build);
    free(build.bounds);
    if (filled)
        return build.lights;
    ag_lights_free(build.lights);
    ag_fail_out_of_memory(err, description->file);
    return NULL;
}

uint32_t ag_lights_local_count(const ag_lights *lights) {
    return lights->first[AG_SOURCE_SUN];
}

void ag_lights_free(ag_lights *lights) {
    if (!lights)
        return;
    ag_light_tree_free(&lights->tree);
    ag_arena_free(&lights->arena);
    free(lights);
}
