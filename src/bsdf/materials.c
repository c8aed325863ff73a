/* Lays out each material's lobes in the tables that rendering reads. */
#include "bsdf/materials.h"

#include "bsdf/limits.h"
#include "bsdf/microfacet/roughness.h"
#include "bsdf/tabulated/tabulated_bsdf.h"

#include <stdlib.h>

/* Does once what would otherwise be done at each point to a roughness that has no map. */
static void finish_roughness(ag_lobe_record *lobe, float eta) {
    const bool is_mapped = lobe->roughness_map != NULL || (lobe->flags & AG_LOBE_ROUGHNESS_INPUTS);
    if (!is_mapped)
        ag_record_roughness_to_alpha(lobe, eta);
    if (is_mapped || lobe->roughness.x != 0.0f)
        lobe->flags |= AG_LOBE_ROUGH;
    if ((lobe->flags & AG_LOBE_MICROFACETS) && !(lobe->flags & AG_LOBE_SQUARED_ROUGHNESS) &&
        (is_mapped || lobe->roughness.x != lobe->roughness.y))
        lobe->flags |= AG_LOBE_USES_TANGENT;
}

static bool can_be_first(const ag_flattening *state, uint32_t lobe_index) {
    const ag_lobe_record *lobe = &state->lobes[lobe_index];
    return (lobe->flags & AG_LOBE_DIFFUSE) && lobe->mask == 0 && !state->continues_group[lobe_index];
}

/* Rotates the list to start at its first diffuse lobe, or else starts it with an absent one. */
static bool store_lobes(const ag_flattening *state, uint32_t index) {
    ag_materials *materials = state->materials;
    if (!ag_reserve(&materials->lobes, &materials->lobe_capacity, materials->lobe_count + state->lobe_count,
                    sizeof *materials->lobes))
        return ag_fail_out_of_memory(state->err, state->file);
    uint32_t start = 0;
    while (start < state->lobe_count && !can_be_first(state, start))
        start++;
    ag_material_record *record = &materials->records[index];
    ag_lobe_record *first = &materials->lobes[index + 1];
    record->second_lobe = (uint32_t)materials->lobe_count;
    if (start < state->lobe_count)
        *first = state->lobes[start];
    for (uint32_t i = start < state->lobe_count ? 1 : 0; i < state->lobe_count; i++) {
        const ag_lobe_record *lobe = &state->lobes[(start + i) % state->lobe_count];
        materials->lobes[materials->lobe_count++] = *lobe;
        first->flags |= AG_LOBE_HAS_MORE | (lobe->flags & AG_LOBE_USES_TANGENT);
        record->has_masks |= lobe->mask != 0;
    }
    first->flags |= state->material->normal_map != NULL ? AG_LOBE_NORMAL_MAP : 0u;
    first->flags |= state->material->lifts_viewer ? AG_LOBE_LIFTS_VIEWER : 0u;
    record->lobe_count = 1 + (uint32_t)materials->lobe_count - record->second_lobe;
    return true;
}

static bool add_material(ag_materials *materials, const ag_description *description, uint32_t index,
                         uint32_t *warned, const ag_notes *notes, ag_error *err) {
    const ag_material *material = &description->materials[index];
    ag_flattening state = {
        .materials = materials, .material = material, .file = description->file, .notes = notes, .err = err};
    if (!ag_flatten(&state, material->bsdf, (ag_node_weight){.factor = 1.0f}))
        return false;
    ag_warn_of_limits(&state, warned);
    const float eta = ag_relative_ior(material, material->inside.ior);
    materials->records[index].eta = eta;
    for (uint32_t i = 0; i < state.lobe_count; i++)
        finish_roughness(&state.lobes[i], eta);
    return store_lobes(&state, index);
}

/* Inactive lanes read the first record of each table, so none is left empty. */
static ag_materials *allocate(const ag_description *description) {
    ag_materials *materials = calloc(1, sizeof *materials);
    if (materials == NULL)
        return NULL;
    materials->sources = description->materials;
    materials->source_count = description->material_count;
    materials->lobe_count = materials->lobe_capacity = (size_t)description->material_count + 1;
    materials->step_count = materials->step_capacity = 1;
    materials->mask_count = materials->mask_capacity = 1;
    materials->records = calloc(materials->lobe_count, sizeof *materials->records);
    materials->lobes = calloc(materials->lobe_count, sizeof *materials->lobes);
    materials->steps = calloc(1, sizeof *materials->steps);
    materials->masks = calloc(1, sizeof *materials->masks);
    if (materials->records != NULL && materials->lobes != NULL && materials->steps != NULL &&
        materials->masks != NULL)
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
    uint32_t warned = 0;
    for (uint32_t i = 0; i < description->material_count; i++) {
        if (!add_material(materials, description, i, &warned, notes, err)) {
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
    free(materials->masks);
    free(materials->inputs);
    free(materials->coat_rows);
    ag_name_map_free(&materials->coats);
    free(materials->principled);
    free(materials->albedos);
    free(materials);
}
