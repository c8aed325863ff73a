#include "bsdf/tabulated/tabulated_bsdf.h"

#include "bsdf/tabulated/lookup.h"

#include <stdlib.h>

/* Importance sampling leaves a nearly constant integrand, which a Fibonacci lattice integrates to about a
 * thousandth. */
static ag_rgb non_delta_albedo(const ag_table_block *block, const ag_table_density *density,
                               const vvec3 *light) {
    enum { POINTS = 987, GENERATOR = 610 };
    ag_table_view view;
    ag_table_view_from(&view, density, light);
    ag_rgb sum = {0};
    for (int32_t first = 0; first < POINTS; first += AG_LANES) {
        const vint point = first + vlane_index();
        const vvec2 u = {(vto_float(point) + 0.5f) / POINTS,
                         (vto_float(point * GENERATOR % POINTS) + 0.5f) / POINTS};
        const vvec3 viewer = ag_table_view_sample(&view, u);
        const vmask sampled = (point < POINTS) & (viewer.z > 0.0f);
        const vrgb weight = v3_scale(ag_table_lookup(block, light, &viewer, sampled),
                                     viewer.z / ag_table_view_pdf_w(&view, &viewer));
        AG_FOR_EACH_LANE (lane, sampled)
            sum = ag_rgb_add(sum, vrgb_lane(&weight, lane));
    }
    return ag_rgb_scale(sum, 1.0f / POINTS);
}

ag_rgb ag_table_directional_albedo(const ag_tabulated_bsdf *table, ag_table_part part, float polar,
                                   float azimuth) {
    const ag_table_block *block = &table->source->blocks[part];
    if (!block->values)
        return (ag_rgb){0};
    const vvec3 light = ag_table_light_at(polar, azimuth);
    if (!ag_table_part_is_specular(part))
        return non_delta_albedo(block, &table->densities[part][AG_TRANSPORT_IMPORTANCE], &light);
    const vrgb fraction = ag_table_lookup_specular(block, &light, vmask_of(true));
    return vrgb_lane(&fraction, 0);
}

static bool is_isotropic(const ag_bsdf_table *source) {
    for (int part = 0; part < AG_TABLE_PART_COUNT; part++)
        if (source->blocks[part].values && !ag_table_block_is_isotropic(&source->blocks[part]))
            return false;
    return true;
}

static int only_part(const ag_bsdf_table *source) {
    int found = AG_TABLE_PART_COUNT, count = 0;
    for (int part = 0; part < AG_TABLE_PART_COUNT; part++)
        if (source->blocks[part].values) {
            found = part;
            count++;
        }
    return count == 1 ? found : AG_TABLE_PART_COUNT;
}

static float largest_total_albedo(const ag_tabulated_bsdf *table, float polar) {
    const int azimuths = table->is_isotropic ? 1 : 8;
    float largest = 0.0f;
    for (int i = 0; i < azimuths; i++) {
        const float azimuth = 360.0f * (float)i / (float)azimuths;
        ag_rgb total = {0};
        for (int part = 0; part < AG_TABLE_PART_COUNT; part++)
            total =
                ag_rgb_add(total, ag_table_directional_albedo(table, (ag_table_part)part, polar, azimuth));
        largest = ag_max(largest, ag_rgb_max(total));
    }
    return largest;
}

static void warn_of_gain(const ag_tabulated_bsdf *table, const ag_notes *notes) {
    static const float POLAR_ANGLES[] = {0, 10, 20, 30, 40, 50, 60, 70, 75, 80, 85, 88};
    float worst = 0.0f, worst_polar = 0.0f;
    for (size_t i = 0; i < AG_COUNT_OF(POLAR_ANGLES); i++) {
        const float albedo = largest_total_albedo(table, POLAR_ANGLES[i]);
        if (albedo > worst * 1.001f) {
            worst = albedo;
            worst_polar = POLAR_ANGLES[i];
        }
    }
    if (worst > 1.005f) /* Above the error of the integral. */
        ag_note(notes, "%s: warning: the table gains energy: its albedo is %.3g for light at %.0f degrees",
                table->source->file, worst, worst_polar);
}

static bool fit_densities(ag_tabulated_bsdf *table) {
    for (int part = 0; part < AG_TABLE_NON_DELTA_PARTS; part++)
        for (int transport = 0; transport < 2 && table->source->blocks[part].values; transport++)
            if (!ag_table_density_fit(&table->densities[part][transport], &table->source->blocks[part],
                                      (ag_transport)transport, &table->arena))
                return false;
    return true;
}

const ag_tabulated_bsdf *ag_table_prepare(ag_tabulated_bsdf **tables, const ag_bsdf_table *source,
                                          const ag_notes *notes) {
    for (const ag_tabulated_bsdf *known = *tables; known; known = known->next)
        if (known->source == source)
            return known;
    ag_tabulated_bsdf *table = calloc(1, sizeof *table);
    if (!table)
        return NULL;
    *table = (ag_tabulated_bsdf){
        .source = source, .only_part = only_part(source), .is_isotropic = is_isotropic(source)};
    if (!fit_densities(table)) {
        ag_tables_free(table);
        return NULL;
    }
    warn_of_gain(table, notes);
    table->next = *tables;
    *tables = table;
    return table;
}

void ag_tables_free(ag_tabulated_bsdf *tables) {
    for (ag_tabulated_bsdf *table = tables, *next; table; table = next) {
        next = table->next;
        ag_arena_free(&table->arena);
        free(table);
    }
}
