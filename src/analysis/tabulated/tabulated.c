#include "analysis/tabulated/tabulated.h"

#include "bsdf/tabulated/lookup.h"
#include "formats/ssdd/ssdd.h"

#include <stdlib.h>

static bool fill(ag_tabulated *table, const char *path, const ag_notes *notes, ag_error *err) {
    table->source = ag_ssdd_load(path, notes, err);
    return table->source &&
           (ag_table_prepare(&table->prepared, table->source, notes) || ag_fail_out_of_memory(err, path));
}

ag_tabulated *ag_tabulated_load(const char *path, const ag_notes *notes, ag_error *err) {
    ag_tabulated *table = calloc(1, sizeof *table);
    if (table ? fill(table, path, notes, err) : ag_fail_out_of_memory(err, path))
        return table;
    ag_tabulated_free(table);
    return NULL;
}

void ag_tabulated_free(ag_tabulated *table) {
    if (!table)
        return;
    ag_tables_free(table->prepared);
    ag_ssdd_free(table->source);
    free(table);
}

static vvec3 unit_direction(const double v[3]) {
    const double length = hypot(hypot(v[0], v[1]), v[2]);
    return v3_of((ag_vec3){(float)(v[0] / length), (float)(v[1] / length), (float)(v[2] / length)});
}

static void store(ag_rgb color, float rgb[3]) {
    rgb[0] = color.r;
    rgb[1] = color.g;
    rgb[2] = color.b;
}

void ag_tabulated_eval(const ag_tabulated *table, ag_table_part part, const double to_light[3],
                       const double to_viewer[3], float rgb[3]) {
    const ag_table_block *block = &table->source->blocks[part];
    const vvec3 light = unit_direction(to_light);
    vrgb value = v3_zero();
    if (block->values && ag_table_part_is_specular(part)) {
        value = ag_table_lookup_specular(block, &light, vmask_of(true));
    } else if (block->values) {
        const vvec3 viewer = unit_direction(to_viewer);
        const bool crosses = (to_light[2] < 0.0) != (to_viewer[2] < 0.0);
        value = ag_table_lookup(block, &light, &viewer, vmask_of(crosses == ag_table_part_transmits(part)));
    }
    store(vrgb_lane(&value, 0), rgb);
}

void ag_tabulated_eval_many(const ag_tabulated *table, ag_table_part part, size_t count,
                            const double *to_light, const double *to_viewer, float *rgb) {
    for (size_t i = 0; i < count; i++)
        ag_tabulated_eval(table, part, to_light + 3 * i, to_viewer + 3 * i, rgb + 3 * i);
}

void ag_tabulated_albedo(const ag_tabulated *table, ag_table_part part, float polar, float azimuth,
                         float rgb[3]) {
    store(ag_table_directional_albedo(table->prepared, part, polar, azimuth), rgb);
}
