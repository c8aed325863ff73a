#include "analysis/inspect/inspect.h"
#include "analysis/tabulated/tabulated.h"
#include "formats/ssdd/ssdd.h"

static void report_remarks(const ag_table_remark *remarks, ag_report *out) {
    ag_report_begin_group(out, "metadata");
    for (const ag_table_remark *remark = remarks; remark; remark = remark->next)
        ag_report_entry(out, remark->key, remark->text);
    ag_report_end_group(out);
}

static void report_axes(const ag_table_block *block, int count, ag_report *out) {
    static const char *const NAMES[AG_TABLE_AXIS_COUNT] = {"PARAM0", "PARAM1", "PARAM2", "PARAM3"};
    ag_report_begin_list(out, "axes");
    for (int i = 0; i < count; i++) {
        const ag_table_axis *axis = &block->axes[i];
        ag_report_begin_group(out, NULL);
        ag_report_text(out, "name", NAMES[i]);
        ag_report_count(out, "count", axis->count);
        ag_report_floats(out, "range", (const float[]){axis->degrees[0], axis->degrees[axis->count - 1]}, 2);
        ag_report_end_group(out);
    }
    ag_report_end_list(out);
}

/* For light in the plane of the tangent. */
static void report_albedo(const ag_tabulated *table, ag_table_part part, ag_report *out) {
    static const float POLAR_ANGLES[] = {0, 15, 30, 45, 60, 75, 85};
    ag_report_begin_list(out, "albedo");
    for (size_t i = 0; i < AG_COUNT_OF(POLAR_ANGLES); i++) {
        float rgb[3];
        ag_tabulated_albedo(table, part, POLAR_ANGLES[i], 0.0f, rgb);
        ag_report_begin_group(out, NULL);
        ag_report_number(out, "degrees", POLAR_ANGLES[i]);
        ag_report_floats(out, "rgb", rgb, 3);
        ag_report_end_group(out);
    }
    ag_report_end_list(out);
}

static void report_block(const ag_tabulated *table, ag_table_part part, ag_report *out) {
    const ag_table_block *block = &table->source->blocks[part];
    ag_report_begin_group(out, ag_ssdd_part_names[part]);
    report_remarks(block->remarks, out);
    ag_report_flag(out, "anisotropic", !ag_table_block_is_isotropic(block));
    ag_report_flag(out, "offsets", block->offsets != NULL);
    report_axes(block, ag_table_part_is_specular(part) ? 2 : AG_TABLE_AXIS_COUNT, out);
    report_albedo(table, part, out);
    ag_report_end_group(out);
}

bool ag_inspect_table(const char *path, const ag_notes *notes, ag_report *out, ag_error *err) {
    ag_tabulated *table = ag_tabulated_load(path, notes, err);
    if (!table)
        return false;
    ag_report_text(out, "format", "SSDD");
    report_remarks(table->source->remarks, out);
    ag_report_begin_group(out, "blocks");
    for (int part = 0; part < AG_TABLE_PART_COUNT; part++)
        if (table->source->blocks[part].values)
            report_block(table, (ag_table_part)part, out);
    ag_report_end_group(out);
    ag_tabulated_free(table);
    return true;
}
