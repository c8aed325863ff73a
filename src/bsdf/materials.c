/* Flattens each material's tree of layers into a list of lobes. */
#include "bsdf/lobe_inputs.h"
#include "bsdf/table.h"

#include <stdlib.h>

static const float MAX_ETA = 1e3f; /* Keeps squares and reciprocals of indices far from overflow. */

typedef struct flattening {
    ag_materials *materials;
    const ag_material *material;
    const char *file;
    const ag_notes *notes;
    ag_error *err;
    bool under_fresnel;
    ag_fresnel_step step; /* The last on the way to the layer being visited. */
    ag_lobe_record lobes[AG_MAX_LOBES];
    uint32_t lobe_count;
} flattening;

static float relative_index(const ag_material *material, float ior) {
    return ag_clamp(ior / material->outside.ior, 1.0f / MAX_ETA, MAX_ETA);
}

static bool is_diffuse(const ag_lobe_record *lobe) {
    return (lobe->traits & (1u << AG_LOBE_LAMBERT | 1u << AG_LOBE_OREN_NAYAR)) != 0;
}

static bool too_complex(const flattening *state) {
    return ag_fail(state->err, state->file, "material \"%s\" has more than %d layers or %d levels",
                   state->material->name, AG_MAX_LAYER_LEAVES, AG_MAX_LAYER_DEPTH);
}

/* Sets *index to where the current step is kept, or to 0 if there is none. */
static bool store_step(flattening *state, uint32_t *index) {
    ag_materials *materials = state->materials;
    *index = 0;
    if (!state->under_fresnel)
        return true;
    if (!ag_reserve(&materials->steps, &materials->step_capacity, materials->step_count + 1,
                    sizeof *materials->steps))
        return ag_fail_out_of_memory(state->err, state->file);
    *index = (uint32_t)materials->step_count++;
    materials->steps[*index] = state->step;
    return true;
}

static bool is_black(const ag_lobe_record *lobe) {
    return lobe->color.r == 0.0f && lobe->color.g == 0.0f && lobe->color.b == 0.0f &&
           lobe->layer->kind != AG_LAYER_EPIC;
}

static bool add_lobe(flattening *state, ag_lobe_record lobe) {
    if (state->lobe_count == AG_MAX_LAYER_LEAVES)
        return too_complex(state);
    if (!isfinite(lobe.color.r + lobe.color.g + lobe.color.b + lobe.factor))
        return ag_fail(state->err, state->file, "material \"%s\" has a weight that is too large",
                       state->material->name);
    if (is_black(&lobe))
        return true;
    for (int map = 0; map < AG_MAP_COUNT; map++)
        if (lobe.maps[map] != NULL)
            lobe.traits |= (uint32_t)AG_TRAIT_FIRST_MAP << map;
    if (lobe.maps[AG_MAP_ROUGHNESS] == NULL)
        ag_settle_record(&lobe, relative_index(state->material, state->material->inside.ior));
    if (lobe.roughness.x != 0.0f || lobe.maps[AG_MAP_ROUGHNESS] != NULL)
        lobe.traits |= AG_TRAIT_ROUGH;
    lobe.traits |= state->under_fresnel ? AG_TRAIT_UNDER_FRESNEL : 0u;
    lobe.last_step = state->step;
    state->lobes[state->lobe_count++] = lobe;
    return true;
}

static ag_lobe_record plain_lobe(ag_lobe_kind kind, const ag_layer *layer, float factor) {
    return (ag_lobe_record){
        .color = ag_grey(factor), .traits = 1u << kind | AG_TRAIT_SPREADS, .layer = layer};
}

static ag_lobe_record with_albedo(const flattening *state, ag_lobe_record lobe) {
    lobe.color = ag_rgb_mul(lobe.color, lobe.layer->albedo.value);
    lobe.maps[AG_MAP_ALBEDO] = lobe.layer->albedo.texture;
    lobe.traits |= state->material->uses_vertex_color ? AG_TRAIT_VERTEX_COLOR : 0u;
    return lobe;
}

static ag_lobe_record with_roughness(ag_lobe_record lobe, uint32_t traits) {
    const ag_input *roughness = &lobe.layer->roughness;
    lobe.roughness = (ag_vec2){roughness->value.r, roughness->value.g};
    lobe.maps[AG_MAP_ROUGHNESS] = roughness->texture;
    lobe.traits |= traits;
    return lobe;
}

static ag_lobe_record microfacet_lobe(ag_lobe_kind kind, const ag_layer *layer, float factor) {
    static const uint32_t NDF_TRAITS[] = {[AG_NDF_GGX] = AG_TRAIT_GGX,
                                          [AG_NDF_BECKMANN] = AG_TRAIT_BECKMANN,
                                          [AG_NDF_COSINE] = AG_TRAIT_COSINE};
    const uint32_t shadowing = layer->shadowing == AG_SHADOWING_SMITH ? AG_TRAIT_SMITH : AG_TRAIT_V_CAVITY;
    return with_roughness(plain_lobe(kind, layer, factor), NDF_TRAITS[layer->ndf] | shadowing);
}

static bool add_dielectric(flattening *state, const ag_layer *layer, float factor, uint32_t traits) {
    ag_lobe_record lobe = microfacet_lobe(AG_LOBE_DIELECTRIC, layer, factor);
    lobe.traits |= AG_TRAIT_CROSSES | traits;
    return add_lobe(state, lobe);
}

static bool add_epic(flattening *state, const ag_layer *layer, float factor) {
    ag_lobe_record diffuse = with_albedo(state, plain_lobe(AG_LOBE_LAMBERT, layer, 1.0f));
    diffuse.traits |= AG_TRAIT_METALNESS;
    diffuse.metalness = layer->metalness.value.r;
    diffuse.maps[AG_MAP_METALNESS] = layer->metalness.texture;
    diffuse.factor = factor;
    return add_lobe(state, diffuse) && add_lobe(state, with_roughness(plain_lobe(AG_LOBE_EPIC, layer, factor),
                                                                      AG_TRAIT_GGX | AG_TRAIT_SMITH));
}

static bool add_table(flattening *state, const ag_layer *layer, float factor) {
    ag_lobe_record lobe = plain_lobe(AG_LOBE_TABLE, layer, factor);
    lobe.table = ag_table_prepare(&state->materials->tables, layer->table, state->notes);
    if (lobe.table == NULL)
        return ag_fail_out_of_memory(state->err, layer->table->file);
    lobe.traits = 1u << AG_LOBE_TABLE | ag_table_traits(lobe.table);
    return add_lobe(state, lobe);
}

static bool refracts(const ag_layer *layer, uint32_t depth) {
    if (layer == NULL || depth > AG_MAX_LAYER_DEPTH)
        return false;
    if (layer->kind == AG_LAYER_BLEND || layer->kind == AG_LAYER_FRESNEL)
        return refracts(layer->layers[0], depth + 1) || refracts(layer->layers[1], depth + 1);
    return layer->kind == AG_LAYER_WALTER || layer->kind == AG_LAYER_DIELECTRIC;
}

/* A white Torrance layer over a Walter layer with the same microfacets is a dielectric, which is sampled with
 * less noise: it chooses between the two after it has seen the microfacet. */
static bool spells_out_dielectric(const ag_material *material, const ag_layer *fresnel) {
    const ag_layer *over = fresnel->layers[0], *under = fresnel->layers[1];
    if (over == NULL || under == NULL || over->kind != AG_LAYER_TORRANCE || under->kind != AG_LAYER_WALTER)
        return false;
    const ag_rgb albedo = over->albedo.value;
    const bool white = albedo.r == 1.0f && albedo.g == 1.0f && albedo.b == 1.0f &&
                       over->albedo.texture == NULL && !material->uses_vertex_color;
    const bool same_microfacets = over->ndf == under->ndf && over->shadowing == under->shadowing &&
                                  over->roughness.texture == under->roughness.texture &&
                                  over->roughness.value.r == under->roughness.value.r &&
                                  over->roughness.value.g == under->roughness.value.g;
    return white && same_microfacets && fresnel->ior == material->inside.ior && !(fresnel->extinction > 0.0f);
}

static bool add_layer(flattening *state, const ag_layer *layer, float factor, uint32_t depth);

/* Over a refracting layer it is the boundary between two media. Otherwise it is a finish on both sides. */
static bool add_fresnel(flattening *state, const ag_layer *layer, float factor, uint32_t depth) {
    if (spells_out_dielectric(state->material, layer))
        return add_dielectric(state, layer->layers[1], factor, 0);
    const float eta = relative_index(state->material, layer->ior);
    const float extinction = ag_clamp(layer->extinction / state->material->outside.ior, 0.0f, MAX_ETA);
    const bool is_boundary = extinction == 0.0f && refracts(layer, depth);
    uint32_t before;
    if (!store_step(state, &before))
        return false;
    for (uint32_t branch = 0; branch < 2; branch++) {
        state->under_fresnel = true;
        state->step =
            (ag_fresnel_step){eta, extinction, is_boundary ? 1.0f / eta : eta, 2 * before + (1 - branch)};
        if (!add_layer(state, layer->layers[branch], factor, depth + 1))
            return false;
    }
    state->under_fresnel = before != 0;
    state->step = state->materials->steps[before];
    return true;
}

static bool add_layer(flattening *state, const ag_layer *layer, float factor, uint32_t depth) {
    if (layer == NULL || factor == 0.0f)
        return true;
    if (depth >= AG_MAX_LAYER_DEPTH && (layer->kind == AG_LAYER_BLEND || layer->kind == AG_LAYER_FRESNEL))
        return too_complex(state);
    switch (layer->kind) {
    case AG_LAYER_LAMBERT:
        return add_lobe(state, with_albedo(state, plain_lobe(AG_LOBE_LAMBERT, layer, factor)));
    case AG_LAYER_OREN_NAYAR:
        return add_lobe(state,
                        with_albedo(state, with_roughness(plain_lobe(AG_LOBE_OREN_NAYAR, layer, factor), 0)));
    case AG_LAYER_TORRANCE:
        return add_lobe(state, with_albedo(state, microfacet_lobe(AG_LOBE_TORRANCE, layer, factor)));
    case AG_LAYER_WALTER:
        return add_dielectric(state, layer, factor, AG_TRAIT_NO_FRESNEL);
    case AG_LAYER_DIELECTRIC:
        return add_dielectric(state, layer, factor, 0);
    case AG_LAYER_EPIC:
        return add_epic(state, layer, factor);
    case AG_LAYER_TABLE:
        return add_table(state, layer, factor);
    case AG_LAYER_BLEND:
        return add_layer(state, layer->layers[0], factor * layer->factors[0], depth + 1) &&
               add_layer(state, layer->layers[1], factor * layer->factors[1], depth + 1);
    case AG_LAYER_FRESNEL:
        return add_fresnel(state, layer, factor, depth);
    }
    return ag_fail(state->err, state->file, "material \"%s\" has a layer of unknown kind",
                   state->material->name);
}

static bool uses_tangent(const ag_lobe_record *lobe) {
    if (lobe->traits & 1u << AG_LOBE_TABLE)
        return !lobe->table->is_isotropic;
    return (lobe->traits & (1u << AG_LOBE_TORRANCE | 1u << AG_LOBE_DIELECTRIC)) != 0 &&
           (lobe->roughness.x != lobe->roughness.y || lobe->maps[AG_MAP_ROUGHNESS] != NULL);
}

/* Rotates the list to start at its first diffuse lobe, or else starts it with an empty place. */
static bool store_lobes(const flattening *state, uint32_t index) {
    ag_materials *materials = state->materials;
    if (!ag_reserve(&materials->lobes, &materials->lobe_capacity, materials->lobe_count + state->lobe_count,
                    sizeof *materials->lobes))
        return ag_fail_out_of_memory(state->err, state->file);
    uint32_t start = 0;
    while (start < state->lobe_count && !is_diffuse(&state->lobes[start]))
        start++;
    ag_material_record *record = &materials->records[index];
    ag_lobe_record *first = &materials->lobes[index + 1];
    record->second_lobe = (uint32_t)materials->lobe_count;
    if (start < state->lobe_count)
        *first = state->lobes[start];
    for (uint32_t i = start < state->lobe_count ? 1 : 0; i < state->lobe_count; i++) {
        const ag_lobe_record *lobe = &state->lobes[(start + i) % state->lobe_count];
        materials->lobes[materials->lobe_count++] = *lobe;
        first->traits |= AG_TRAIT_MORE_LOBES | (uses_tangent(lobe) ? AG_TRAIT_USES_TANGENT : 0u);
    }
    first->traits |= state->material->normal_map != NULL ? AG_TRAIT_NORMAL_MAP : 0u;
    record->lobe_count = 1 + (uint32_t)materials->lobe_count - record->second_lobe;
    return true;
}

static bool add_material(ag_materials *materials, const ag_description *description, uint32_t index,
                         const ag_notes *notes, ag_error *err) {
    const ag_material *material = &description->materials[index];
    flattening state = {
        .materials = materials, .material = material, .file = description->file, .notes = notes, .err = err};
    materials->records[index].eta = relative_index(material, material->inside.ior);
    return add_layer(&state, material->layer, 1.0f, 0) && store_lobes(&state, index);
}

/* Inactive lanes read the first record of each table, so none is left empty. */
static ag_materials *allocate(const ag_description *description) {
    ag_materials *materials = calloc(1, sizeof *materials);
    if (materials == NULL)
        return NULL;
    materials->sources = description->materials;
    materials->lobe_count = materials->lobe_capacity = (size_t)description->material_count + 1;
    materials->step_count = materials->step_capacity = 1;
    materials->records = calloc(materials->lobe_count, sizeof *materials->records);
    materials->lobes = calloc(materials->lobe_count, sizeof *materials->lobes);
    materials->steps = calloc(1, sizeof *materials->steps);
    if (materials->records != NULL && materials->lobes != NULL && materials->steps != NULL)
        return materials;
    ag_materials_free(materials);
    return NULL;
}

ag_materials *ag_materials_build(const ag_description *description, const ag_notes *notes, ag_error *err) {
    ag_materials *materials = allocate(description);
    if (materials == NULL) {
        ag_fail_out_of_memory(err, description->file);
        return NULL;
    }
    for (uint32_t i = 0; i < description->material_count; i++) {
        if (!add_material(materials, description, i, notes, err)) {
            ag_materials_free(materials);
            return NULL;
        }
    }
    return materials;
}

void ag_materials_free(ag_materials *materials) {
    if (materials == NULL)
        return;
    ag_tables_free(materials->tables);
    free(materials->records);
    free(materials->lobes);
    free(materials->steps);
    free(materials);
}
