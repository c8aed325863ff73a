#include "base/memory_stream.h"
#include "base/names.h"
#include "base/number.h"
#include "base/scan.h"
#include "base/text.h"
#include "formats/ssdd/ssdd.h"
#include "render/tabulated.h"

enum { DIRECTION_COLUMNS = 6, INPUT_COLUMNS = 1 + DIRECTION_COLUMNS, ALL_COLUMNS = INPUT_COLUMNS + 3 };
static const char *const COLUMNS[INPUT_COLUMNS] = {"type", "wi_x", "wi_y", "wi_z", "wo_x", "wo_y", "wo_z"};

typedef struct row {
    ag_token fields[INPUT_COLUMNS];
    size_t field_count; /* Also those that are not kept. */
} row;

static row split(ag_token line) {
    row found = {0};
    for (ag_token field; ag_token_split(&line, ',', &field); found.field_count++)
        if (found.field_count < INPUT_COLUMNS)
            found.fields[found.field_count] = field;
    return found;
}

static bool read_part(const ag_scanner *in, ag_token field, ag_table_part *part, ag_error *err) {
    char name[64];
    ag_snprintf(name, sizeof name, "%.*s", AG_TOKEN_ARGS(field));
    const size_t index = ag_name_index(name, ag_ssdd_part_names, AG_TABLE_PART_COUNT);
    *part = index == AG_NOT_FOUND ? AG_TABLE_BRDF : (ag_table_part)index;
    return index != AG_NOT_FOUND ||
           ag_scan_fail(in, err, "unknown type \"%s\"; %s", name,
                        ag_name_hint(name, ag_ssdd_part_names, AG_TABLE_PART_COUNT).text);
}

static bool is_zero(const double v[3]) {
    return v[0] == 0.0 && v[1] == 0.0 && v[2] == 0.0;
}

static bool answer(const ag_tabulated *table, const ag_scanner *in, const row *asked, FILE *out,
                   ag_error *err) {
    if (asked->field_count != INPUT_COLUMNS && asked->field_count != ALL_COLUMNS)
        return ag_scan_fail(in, err, "the row has %zu columns; it needs type,wi_x,wi_y,wi_z,wo_x,wo_y,wo_z",
                            asked->field_count);
    ag_table_part part;
    double numbers[DIRECTION_COLUMNS];
    if (!read_part(in, asked->fields[0], &part, err))
        return false;
    for (int i = 0; i < DIRECTION_COLUMNS; i++)
        if (!ag_token_to_double(in, asked->fields[1 + i], COLUMNS[1 + i], &numbers[i], err))
            return false;
    const double *to_light = numbers, *to_viewer = numbers + 3;
    if (is_zero(to_light) || (is_zero(to_viewer) && !ag_table_part_is_specular(part)))
        return ag_scan_fail(in, err, "%s is 0,0,0, which is no direction", is_zero(to_light) ? "wi" : "wo");
    float rgb[3];
    ag_tabulated_eval(table, part, to_light, to_viewer, rgb);
    for (int i = 0; i < INPUT_COLUMNS; i++)
        ag_fprintf(out, "%.*s,", (int)asked->fields[i].length, asked->fields[i].text);
    ag_fprintf(out, "%s,%s,%s\n", ag_format_float(rgb[0]).text, ag_format_float(rgb[1]).text,
               ag_format_float(rgb[2]).text);
    return true;
}

static bool answer_all(const ag_tabulated *table, ag_scanner in, FILE *out, ag_error *err) {
    for (int i = 0; i < INPUT_COLUMNS; i++)
        ag_fprintf(out, "%s,", COLUMNS[i]);
    ag_fprintf(out, "r,g,b\n");
    while (ag_scan_to_word(&in)) {
        const row asked = split(ag_scan_rest_of_line(&in));
        if (!ag_token_is(asked.fields[0], COLUMNS[0]) && !answer(table, &in, &asked, out, err))
            return false;
    }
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
