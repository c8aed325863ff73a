/* The lobe of a tabulated BSDF. One of the table's parts is chosen by its albedo, and then a direction. */
#include "bsdf/table.h"
#include "bsdf/table_lookup.h"

typedef struct choice { /* Among one table's parts, for some given directions. Absent parts are not set. */
    vrgb albedos[AG_TABLE_PART_COUNT];
    vfloat chances[AG_TABLE_PART_COUNT];
} choice;

AG_INLINE bool has_part(const ag_table *table, int part) {
    return table->source->blocks[part].values != NULL;
}

static vrgb albedo_of(const ag_table *table, int part, ag_transport transport, const vvec3 *given) {
    if (part < AG_TABLE_SPREAD_PARTS)
        return ag_table_density_albedo(&table->densities[part][transport], given);
    /* Both deltas leave from the opposite azimuth, at the same polar angle. */
    const vvec3 light = transport == AG_TRANSPORT_RADIANCE ? v3_negate(*given) : *given;
    return ag_table_lookup_specular(&table->source->blocks[part], &light, vmask_of(true));
}

static void choice_from(choice *out, const ag_table *table, ag_transport transport, const vvec3 *given) {
    if (table->only_part < AG_TABLE_SPREAD_PARTS) { /* Only a delta's albedo is needed beyond the choice. */
        out->chances[table->only_part] = vfloat_of(1.0f);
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
            out->chances[part] = vkeep(total > 0.0f, v3_mean(out->albedos[part]) / total);
}

/* The lanes that the BRDF or the BTDF serves. */
AG_INLINE vmask lanes_of_part(const ag_table *table, int part, vmask crosses, vmask active) {
    return active & vmask_of(has_part(table, part)) & (part == AG_TABLE_BTDF ? crosses : ~crosses);
}

/* Both directions have z > 0. */
static vfloat spread_pdf_w(const ag_table *table, ag_transport transport, const vvec3 *given,
                           const vvec3 *next, vmask crosses, vmask active) {
    choice parts;
    choice_from(&parts, table, transport, given);
    vfloat pdf_w = {0};
    for (int part = 0; part < AG_TABLE_SPREAD_PARTS; part++) {
        const vmask lanes = lanes_of_part(table, part, crosses, active);
        if (!vany(lanes))
            continue;
        ag_table_view view;
        ag_table_view_from(&view, &table->densities[part][transport], given);
        pdf_w = vselect(lanes, parts.chances[part] * ag_table_view_pdf_w(&view, next), pdf_w);
    }
    return pdf_w;
}

static void add_value(const ag_table *table, const ag_lobe_query *query, const vvec3 *next, vmask active,
                      ag_lobe_value *sum) {
    const vmask crosses = next->z < 0.0f;
    const vvec3 upward = v3_upward(*next);
    vmask served = {0};
    for (int part = 0; part < AG_TABLE_SPREAD_PARTS; part++) {
        const vmask lanes = lanes_of_part(table, part, crosses, active);
        if (vany(lanes))
            sum->f = v3_add(sum->f, ag_table_lookup_traced(&table->source->blocks[part], query->transport,
                                                           &query->given, next, lanes));
        served |= lanes;
    }
    if (!vany(served))
        return;
    sum->pdf_w += spread_pdf_w(table, query->transport, &query->given, &upward, crosses, served);
    if (query->with_reverse_pdf) {
        const ag_transport other =
            query->transport == AG_TRANSPORT_RADIANCE ? AG_TRANSPORT_IMPORTANCE : AG_TRANSPORT_RADIANCE;
        sum->reverse_pdf_w += spread_pdf_w(table, other, &upward, &query->given, crosses, served);
    }
}

static void draw_part(const ag_table *table, const ag_lobe_query *query, const choice *parts,
                      ag_table_part part, const vvec3 *u, vmask lanes, ag_lobe_draw *out) {
    vvec3 next = {-query->given.x, -query->given.y, query->given.z};
    if (ag_table_part_is_specular(part)) {
        out->delta |= lanes;
        out->delta_weight =
            v3_select(lanes, v3_scale(parts->albedos[part], 1.0f / parts->chances[part]), out->delta_weight);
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

static void draw(const ag_table *table, const ag_lobe_query *query, const vvec3 *u, vmask active,
                 ag_lobe_draw *out) {
    choice parts;
    choice_from(&parts, table, query->transport, &query->given);
    /* The last part that starts at or below u.z, so that rounding leaves no gap at the top. */
    vint chosen = vint_of(-1);
    vfloat start = {0};
    for (int part = 0; part < AG_TABLE_PART_COUNT; part++)
        if (has_part(table, part)) {
            chosen = vselect_int((start <= u->z) & (parts.chances[part] > 0.0f), vint_of(part), chosen);
            start += parts.chances[part];
        }
    for (int part = 0; part < AG_TABLE_PART_COUNT; part++)
        if (vany(active & (chosen == part)))
            draw_part(table, query, &parts, (ag_table_part)part, u, active & (chosen == part), out);
}

typedef struct lane_group { /* The lanes that share one table. */
    const ag_table *table;
    vmask lanes, left;
} lane_group;

/* Moves on to the next table among the lanes that are left. */
static bool next_group(const ag_lobe *lobe, const ag_materials *materials, lane_group *group) {
    if (!vany(group->left))
        return false;
    const int first = vfirst(group->left);
    group->table = ag_lobe_record_of(lobe, materials, first)->table;
    group->lanes = group->left & (lobe->record == lobe->record[first]);
    group->left &= ~group->lanes;
    return true;
}

void ag_table_eval(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *next, vmask active,
                   ag_lobe_value *out) {
    *out = (ag_lobe_value){0};
    for (lane_group group = {.left = active}; next_group(lobe, query->materials, &group);)
        add_value(group.table, query, next, group.lanes, out);
}

void ag_table_sample(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *u, vmask active,
                     ag_lobe_draw *out) {
    *out = (ag_lobe_draw){0};
    for (lane_group group = {.left = active}; next_group(lobe, query->materials, &group);)
        draw(group.table, query, u, group.lanes, out);
}

vrgb ag_table_albedo(const ag_lobe *lobe, const ag_lobe_query *query, vmask active) {
    vrgb albedo = v3_zero();
    for (lane_group group = {.left = active}; next_group(lobe, query->materials, &group);)
        for (int part = 0; part < AG_TABLE_PART_COUNT; part++)
            if (has_part(group.table, part))
                albedo = v3_add(albedo, v3_keep(group.lanes, albedo_of(group.table, part, query->transport,
                                                                       &query->given)));
    return albedo;
}
