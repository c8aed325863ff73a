#include "base/io/csv.h"

#include <string.h>

enum { MAX_TITLE_LINES = 10 };

static char separator_of(ag_token line) {
    for (const char *candidate = ";,\t"; *candidate; candidate++)
        if (memchr(line.text, *candidate, line.length))
            return *candidate;
    return ' ';
}

static ag_token peek_line(ag_scanner in) {
    return ag_scan_rest_of_line(&in);
}

static bool next_field(ag_token *line, char separator, ag_token *field) {
    while (ag_token_split(line, separator, field))
        if (field->length > 0 || separator != ' ')
            return true;
    return false;
}

static bool is_empty(ag_token line) {
    for (size_t i = 0; i < line.length; i++)
        if (!strchr(",;\t \"", line.text[i]))
            return false;
    return true;
}

/* "Wi X" names wi_x. */
static bool names_column(ag_token field, const char *name) {
    char plain[64];
    if (field.length > sizeof plain)
        return false;
    for (size_t i = 0; i < field.length; i++)
        plain[i] = strchr(" .-", field.text[i]) ? '_' : field.text[i];
    return ag_token_is_ignoring_case((ag_token){plain, field.length}, name);
}

/* Returns how many of the names the line has, and sets their positions and the width. */
static size_t match_header(ag_csv *csv, ag_token line) {
    size_t matches = 0;
    csv->separator = separator_of(line);
    csv->width = 0;
    for (size_t i = 0; i < csv->count; i++)
        csv->positions[i] = SIZE_MAX;
    for (ag_token field; next_field(&line, csv->separator, &field); csv->width++) {
        for (size_t i = 0; i < csv->count; i++) {
            if (csv->positions[i] == SIZE_MAX && names_column(field, csv->names[i])) {
                csv->positions[i] = csv->width;
                matches++;
            }
        }
    }
    return matches;
}

static bool is_header(ag_csv csv, ag_token line) {
    return match_header(&csv, line) >= 2; /* One name may be a word of a title. */
}

static size_t field_count(ag_token line) {
    size_t count = 0;
    const char separator = separator_of(line);
    for (ag_token field; next_field(&line, separator, &field);)
        count += field.length > 0;
    return count;
}

/* Moves to the header, if there is one with nothing that looks like a row above it. */
static bool find_header(ag_csv *csv) {
    ag_scanner ahead = csv->in;
    for (int i = 0; i < MAX_TITLE_LINES && ag_scan_to_word(&ahead); i++, ag_scan_next_line(&ahead)) {
        const ag_token line = peek_line(ahead);
        if (is_header(*csv, line)) {
            csv->in = ahead;
            return true;
        }
        if (separator_of(line) != ' ' && field_count(line) >= csv->count)
            break;
    }
    return false;
}

bool ag_csv_start(ag_csv *csv, ag_scanner in, const char *const *names, size_t count, size_t spare,
                  ag_error *err) {
    *csv = (ag_csv){.in = in, .names = names, .count = count, .width = count + spare};
    csv->has_header = find_header(csv);
    if (!csv->has_header) {
        for (size_t i = 0; i < count; i++)
            csv->positions[i] = i;
        if (!ag_csv_has_row(csv))
            return ag_fail(err, in.file, "the file is empty");
        csv->separator = separator_of(peek_line(csv->in));
        return true;
    }
    match_header(csv, peek_line(csv->in));
    for (size_t i = 0; i < count; i++)
        if (csv->positions[i] == SIZE_MAX)
            return ag_scan_fail(&csv->in, err, "the header has no column %s", names[i]);
    return true;
}

bool ag_csv_has_row(ag_csv *csv) {
    for (; ag_scan_to_word(&csv->in); ag_scan_next_line(&csv->in)) {
        const ag_token line = peek_line(csv->in);
        ag_csv repeated = *csv;
        const bool repeats_header = match_header(&repeated, line) == csv->count &&
                                    memcmp(repeated.positions, csv->positions, sizeof csv->positions) == 0;
        if (!is_empty(line) && !repeats_header)
            return true;
    }
    return false;
}

bool ag_csv_read_row(ag_csv *csv, ag_token *fields, ag_error *err) {
    ag_token line = ag_scan_rest_of_line(&csv->in);
    /* Each decimal comma adds a field, and a row that has them has no decimal point. */
    const bool may_have_decimal_commas = csv->separator == ',' && !memchr(line.text, '.', line.length);
    bool has_fraction_digits = false; /* A field such as "25" after a "0". */
    ag_token previous = {0};
    size_t position = 0, filled = 0;
    for (ag_token field; next_field(&line, csv->separator, &field); position++) {
        has_fraction_digits |= (ag_token_is(previous, "0") || ag_token_is(previous, "-0")) &&
                               field.length > 0 && field.text[0] != '-' && !ag_token_is(field, "0") &&
                               !ag_token_is(field, "1");
        previous = field;
        filled = field.length > 0 ? position + 1 : filled;
        for (size_t i = 0; i < csv->count; i++)
            if (csv->positions[i] == position)
                fields[i] = field;
    }
    if (filled > csv->width)
        return ag_scan_fail(&csv->in, err, "the row has %zu columns, not %zu%s", filled,
                            csv->has_header ? csv->width : csv->count,
                            may_have_decimal_commas ? "; if a number has a decimal comma, write a point"
                                                    : "");
    if (filled > csv->count && may_have_decimal_commas && !csv->has_header && has_fraction_digits)
        return ag_scan_fail(&csv->in, err,
                            "the row may have decimal commas; write points, or add a header line");
    for (size_t i = 0; i < csv->count; i++)
        if (csv->positions[i] >= position)
            return ag_scan_fail(&csv->in, err, "the row has %zu columns, and ends before %s", position,
                                csv->names[i]);
    return true;
}
