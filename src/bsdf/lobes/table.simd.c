/* The lobe of a tabulated BSDF. One of the table's parts is chosen by its albedo, and then a direction. */
#include "bsdf/core/class.h"
#include "bsdf/tabulated/lookup.h"
#include "bsdf/tabulated/tabulated_bsdf.h"

typedef struct part_pmfs { /* Of one table's parts, for some given directions. Absent parts are not set. */
    vrgb albedos[AG_TABLE_PART_COUNT];
    vfloat pmfs[AG_TABLE_PART_COUNT];
} part_pmfs;

AG_INLINE bool has_part(const ag_tabulated_bsdf *table, int part) {
    return table->source->blocks[part].values != NULL;
}

static vrgb albedo_of(const ag_tabulated_bsdf *table, int part, ag_transport transport, const vvec3 *given) {
    if (part < AG_TABLE_NON_DELTA_PARTS)
        return ag_table_density_albedo(&table->densities[part][transport], given);
    /* Both deltas leave from the opposite azimuth, at the same polar angle. */
    const vvec3 light = transport == AG_TRANSPORT_RADIANCE ? v3_negate(*given) : *given;
    return ag_table_lookup_specular(&table->source->blocks[part], &light, vmask_of(true));
}

static void find_part_pmfs(part_pmfs *out, const ag_tabulated_bsdf *table, ag_transport transport,
                           const vvec3 *given) {
    /* Only a delta's albedo is needed beyond the choice. */
    if (table->only_part < AG_TABLE_NON_DELTA_PARTS) {
        out->pmfs[table->only_part] = vfloat_of(1.0f);
        return;
    }
    vfloat total = {0};
    for (int part = 0; part < AG_TABLE_PART_COUNT; part++)
        if (has_part(table, part)) {
            out->albedos[part] = albedo_of(table, part, transport, given);
            total += v3_mean(out->albedos[part]);
        }
    for (int part = 0; part < AG_TABLE_PART_COUNT; part++)
        if (has_part(table, part))
            out->pmfs[part] = vkeep(total > 0.0f, v3_mean(out->albedos[part]) / total);
}

/* The lanes that the BRDF or the BTDF serves. */
AG_INLINE vmask lanes_of_part(const ag_tabulated_bsdf *table, int part, vmask transmits, vmask active) {
    return active & vmask_of(has_part(table, part)) & (part == AG_TABLE_BTDF ? transmits : ~transmits);
}

/* Both directions have z > 0. */
static vfloat non_delta_pdf_w(const ag_tabulated_bsdf *table, ag_transport transport, const vvec3 *given,
                              const vvec3 *next, vmask transmits, vmask active) {
    part_pmfs parts;
    find_part_pmfs(&parts, table, transport, given);
    vfloat pdf_w = {0};
    for (int part = 0; part < AG_TABLE_NON_DELTA_PARTS; part++) {
        const vmask lanes = lanes_of_part(table, part, transmits, active);
        if (!vany(lanes))
            continue;
        ag_table_view view;
        ag_table_view_from(&view, &table->densities[part][transport], given);
        pdf_w = vselect(lanes, parts.pmfs[part] * ag_table_view_pdf_w(&view, next), pdf_w);
    }
    return pdf_w;
}

static void add_value(const ag_tabulated_bsdf *table, const ag_lobe_query *query, const vvec3 *next,
                      vmask active, ag_lobe_value *sum) {
    const vmask transmits = next->z < 0.0f;
    const vvec3 upward = v3_upward(*next);
    vmask served = {0};
    for (int part = 0; part < AG_TABLE_NON_DELTA_PARTS; part++) {
        const vmask lanes = lanes_of_part(table, part, transmits, active);
        if (vany(lanes))
            sum->f = v3_add(sum->f, ag_table_lookup_traced(&table->source->blocks[part], query->transport,
                                                           &query->given, next, lanes));
        served |= lanes;
    }
    if (!vany(served))
        return;
    sum->pdf_w += non_delta_pdf_w(table, query->transport, &query->given, &upward, transmits, served);
    if (query->with_reverse_pdf) {
        const ag_transport other =
            query->transport == AG_TRANSPORT_RADIANCE ? AG_TRANSPORT_IMPORTANCE : AG_TRANSPORT_RADIANCE;
        sum->reverse_pdf_w += non_delta_pdf_w(table, other, &upward, &query->given, transmits, served);
    }
}

static void sample_part(const ag_tabulated_bsdf *table, const ag_lobe_query *query, const part_pmfs *parts,
                        ag_table_part part, const vvec3 *u, vmask lanes, ag_lobe_sample *out) {
    vvec3 next = {-query->given.x, -query->given.y, query->given.z};
    if (ag_table_part_is_specular(part)) {
        out->delta |= lanes;
        out->delta_weight =
            v3_select(lanes, v3_scale(parts->albedos[part], 1.0f / parts->pmfs[part]), out->delta_weight);
    } else {
        ag_table_view view;
        ag_table_view_from(&view, &table->densities[part][query->transport], &query->given);
        next = ag_table_view_sample(&view, (vvec2){u->x, u->y});
    }
    out->valid |= lanes & (next.z > 0.0f);
    if (ag_table_part_transmits(part))
        next.z = -next.z;
    out->next = v3_select(lanes, next, out->next);
}

static void sample_table(const ag_tabulated_bsdf *table, const ag_lobe_query *query, const vvec3 *u,
                         vmask active, ag_lobe_sample *out) {
    part_pmfs parts;
    find_part_pmfs(&parts, table, query->transport, &query->given);
    /* The last part that starts at or below u.z, so that rounding leaves no gap at the top. */
    vint chosen = vint_of(-1);
    vfloat start = {0};
    for (int part = 0; part < AG_TABLE_PART_COUNT; part++)
        if (has_part(table, part)) {
            chosen = vselect_int((start <= u->z) & (parts.pmfs[part] > 0.0f), vint_of(part), chosen);
            start += parts.pmfs[part];
        }
    for (int part = 0; part < AG_TABLE_PART_COUNT; part++)
        if (vany(active & (chosen == part)))
            sample_part(table, query, &parts, (ag_table_part)part, u, active & (chosen == part), out);
}

typedef struct lane_group { /* The lanes that share one table. */
    const ag_tabulated_bsdf *table;
    vmask lanes, left;
} lane_group;

/* Moves on to the next table among the lanes that are left. */
static bool next_group(const ag_lobe *lobe, const ag_materials *materials, lane_group *group) {
    if (!vany(group->left))
        return false;
    const int first = vfirst(group->left);
    group->table = materials->lobes[lobe->record[first]].table;
    group->lanes = group->left & (lobe->record == lobe->record[first]);
    group->left &= ~group->lanes;
    return true;
}

static void eval(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next, vmask active,
                 ag_lobe_value *out) {
    *out = (ag_lobe_value){0};
    for (lane_group group = {.left = active}; next_group(lobe, query->materials, &group);)
        add_value(group.table, query, next, group.lanes, out);
}

static void sample(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *u, vmask active,
                   ag_lobe_sample *out) {
    *out = (ag_lobe_sample){0};
    for (lane_group group = {.left = active}; next_group(lobe, query->materials, &group);)
        sample_table(group.table, query, u, group.lanes, out);
}

static vrgb estimate_albedo(const ag_lobe *lobe, const ag_lobe_query *query, vmask active) {
    vrgb albedo = v3_zero();
    for (lane_group group = {.left = active}; next_group(lobe, query->materials, &group);)
        for (int part = 0; part < AG_TABLE_PART_COUNT; part++)
            if (has_part(group.table, part))
                albedo = v3_add(albedo, v3_keep(group.lanes, albedo_of(group.table, part, query->transport,
                                                                       &query->given)));
    return albedo;
}

static bool flatten(ag_flattening *state, const ag_bsdf_node *node, ag_node_weight weight) {
    ag_lobe_record lobe = ag_make_lobe(state, AG_BSDF_TABLE, node, 0, weight.factor);
    lobe.table = ag_table_prepare(&state->materials->tables, node->table, state->notes);
    if (lobe.table == NULL)
        return ag_fail_out_of_memory(state->err, node->table->file);
    lobe.flags |= has_part(lobe.table, AG_TABLE_BRDF) ? AG_LOBE_NON_DELTA : 0u;
    lobe.flags |= has_part(lobe.table, AG_TABLE_BTDF) ? AG_LOBE_NON_DELTA | AG_LOBE_TRANSMISSION : 0u;
    lobe.flags |= lobe.table->is_isotropic ? 0u : AG_LOBE_USES_TANGENT;
    return ag_add_lobe(state, weight, lobe);
}

const ag_bsdf_class ag_table_class = {
    .flatten = flatten, .eval = eval, .sample = sample, .albedo = estimate_albedo};
