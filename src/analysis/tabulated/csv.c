#include "base/io/csv.h"
#include "analysis/tabulated/tabulated.h"
#include "base/io/file.h"
#include "base/io/memory_stream.h"
#include "base/names.h"
#include "base/number.h"
#include "base/text.h"
#include "formats/ssdd/ssdd.h"

enum { DIRECTION_COLUMNS = 6, INPUT_COLUMNS = 1 + DIRECTION_COLUMNS, COLOR_COLUMNS = 3 };
static const char *const COLUMNS[INPUT_COLUMNS] = {"type", "wi_x", "wi_y", "wi_z", "wo_x", "wo_y", "wo_z"};

static bool read_part(const ag_scanner *in, ag_token field, ag_table_part *part, ag_error *err) {
    for (*part = 0; *part < AG_TABLE_PART_COUNT; ++*part)
        if (ag_token_is_ignoring_case(field, ag_ssdd_part_names[*part]))
            return true;
    char name[64];
    ag_snprintf(name, sizeof name, "%.*s", AG_TOKEN_ARGS(field));
    return ag_scan_fail(in, err, "unknown type \"%s\"; %s", name,
                        ag_name_hint(name, ag_ssdd_part_names, AG_TABLE_PART_COUNT).text);
}

static bool is_zero(const double v[3]) {
    return v[0] == 0.0 && v[1] == 0.0 && v[2] == 0.0;
}

static bool answer(const ag_tabulated *table, const ag_scanner *in, const ag_token *fields, FILE *out,
                   ag_error *err) {
    ag_table_part part;
    double numbers[DIRECTION_COLUMNS];
    if (!read_part(in, fields[0], &part, err))
        return false;
    for (int i = 0; i < DIRECTION_COLUMNS; i++)
        if (!ag_token_to_double(in, fields[1 + i], COLUMNS[1 + i], &numbers[i], err))
            return false;
    const double *to_light = numbers, *to_viewer = numbers + 3;
    if (is_zero(to_light) || (is_zero(to_viewer) && !ag_table_part_is_specular(part)))
        return ag_scan_fail(in, err, "%s is 0,0,0, which is no direction", is_zero(to_light) ? "wi" : "wo");
    float rgb[3];
    ag_tabulated_eval(table, part, to_light, to_viewer, rgb);
    for (int i = 0; i < INPUT_COLUMNS; i++)
        ag_fprintf(out, "%.*s,", (int)fields[i].length, fields[i].text);
    ag_fprintf(out, "%s,%s,%s\n", ag_format_float(rgb[0]).text, ag_format_float(rgb[1]).text,
               ag_format_float(rgb[2]).text);
    return true;
}

static bool answer_all(const ag_tabulated *table, ag_scanner in, FILE *out, ag_error *err) {
    for (int i = 0; i < INPUT_COLUMNS; i++)
        ag_fprintf(out, "%s,", COLUMNS[i]);
    ag_fprintf(out, "r,g,b\n");
    ag_csv csv;
    if (!ag_csv_start(&csv, in, COLUMNS, INPUT_COLUMNS, COLOR_COLUMNS, err))
        return false;
    for (ag_token fields[INPUT_COLUMNS]; ag_csv_has_row(&csv);)
        if (!ag_csv_read_row(&csv, fields, err) || !answer(table, &csv.in, fields, out, err))
            return false;
    return true;
}

char *ag_tabulated_eval_csv(const ag_tabulated *table, const char *path, ag_error *err) {
    ag_text text;
    if (!ag_text_read(path, &text, err))
        return NULL;
    ag_memory_stream out;
    const bool answered = ag_memory_stream_open(&out, err) &&
                          answer_all(table, ag_scanner_of(text.data, text.size, path, '#'), out.stream, err);
    ag_text_free(&text);
    return ag_memory_stream_close(&out, answered, err);
}
