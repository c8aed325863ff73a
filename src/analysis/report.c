#include "analysis/report.h"

#include "base/number.h"

#include <float.h>
#include <inttypes.h>
#include <string.h>

enum { VALUE_COLUMN = 24, MOST_ITEMS = 200 };

static bool is_hidden(const ag_report *out) {
    return out->list_depth > 0 && out->items > MOST_ITEMS;
}

static void put_printable(const char *text, char underscore, FILE *stream) {
    for (const unsigned char *each = (const unsigned char *)text; *each; each++) {
        const bool is_c1 = each[0] == 0xc2 && each[1] >= 0x80 && each[1] < 0xa0;
        each += is_c1;
        fputc(is_c1 || *each < ' ' || *each == 0x7f ? '?' : *each == '_' ? underscore : *each, stream);
    }
}

void ag_put_printable(const char *text, FILE *stream) {
    put_printable(text, '_', stream);
}

static void put_text(const ag_report *out, const char *text, bool as_words) {
    if (!is_hidden(out))
        put_printable(text, as_words ? ' ' : '_', out->json.stream);
}

static void end_line(ag_report *out) {
    if (out->mid_line && !is_hidden(out))
        fputc('\n', out->json.stream);
    out->mid_line = false;
}

static void start_line(ag_report *out) {
    end_line(out);
    out->items += out->list_depth > 0;
    for (uint32_t level = 1; level < out->depth; level++)
        put_text(out, "  ", false);
}

static bool within_item(const ag_report *out) {
    return out->list_depth > 0 && out->depth > out->list_depth;
}

static void put_key(ag_report *out, const char *key, bool as_words) {
    if (!within_item(out))
        start_line(out);
    else if (out->mid_line)
        put_text(out, ", ", false);
    out->mid_line = true;
    if (!key || (within_item(out) && (strcmp(key, "name") == 0 || strcmp(key, "type") == 0)))
        return;
    put_text(out, key, as_words);
    size_t column = 2 * (out->depth - 1) + strlen(key);
    do
        put_text(out, " ", false);
    while (!within_item(out) && ++column < VALUE_COLUMN);
}

static void open_container(ag_report *out, const char *key) {
    if (out->depth > 0 && !within_item(out)) {
        start_line(out);
        put_text(out, key ? key : "", true);
        out->mid_line = key != NULL;
    }
    out->depth++;
}

void ag_report_begin_group(ag_report *out, const char *key) {
    if (out->is_json)
        ag_json_begin_object(&out->json, key);
    else
        open_container(out, key);
}

void ag_report_end_group(ag_report *out) {
    if (out->is_json)
        ag_json_end_object(&out->json);
    else if (--out->depth == 0)
        end_line(out);
}

void ag_report_begin_list(ag_report *out, const char *key) {
    if (out->is_json) {
        ag_json_begin_array(&out->json, key);
        return;
    }
    open_container(out, key);
    if (out->list_depth == 0) {
        out->list_depth = out->depth;
        out->items = 0;
    }
}

void ag_report_end_list(ag_report *out) {
    if (out->is_json) {
        ag_json_end_array(&out->json);
        return;
    }
    if (out->depth == out->list_depth) {
        end_line(out);
        const int indent = 2 * ((int)out->depth - 1);
        if (out->items == 0)
            fprintf(out->json.stream, "%*s(none)\n", indent, "");
        if (is_hidden(out))
            fprintf(out->json.stream, "%*s(and %" PRIu64 " more; --json lists all)\n", indent, "",
                    out->items - MOST_ITEMS);
        out->list_depth = 0;
    }
    out->depth--;
}

static void put_pair(ag_report *out, const char *key, bool as_words, const char *value) {
    if (out->is_json) {
        ag_json_write_string(&out->json, key, value);
    } else if (value) {
        put_key(out, key, as_words);
        put_text(out, value, false);
    }
}

void ag_report_text(ag_report *out, const char *key, const char *value) {
    put_pair(out, key, true, value);
}

void ag_report_entry(ag_report *out, const char *name, const char *value) {
    put_pair(out, name, false, value);
}

void ag_report_flag(ag_report *out, const char *key, bool value) {
    if (out->is_json)
        ag_json_write_bool(&out->json, key, value);
    else if (!within_item(out))
        ag_report_text(out, key, value ? "yes" : "no");
    else if (value)
        ag_report_text(out, NULL, key);
}

void ag_report_count(ag_report *out, const char *key, uint64_t value) {
    char text[24];
    snprintf(text, sizeof text, "%" PRIu64, value);
    if (out->is_json)
        ag_json_write_uint(&out->json, key, value);
    else
        ag_report_text(out, key, text);
}

void ag_report_number(ag_report *out, const char *key, double value) {
    if (out->is_json)
        ag_json_write_double(&out->json, key, value);
    else
        ag_report_text(out, key, ag_format_digits(value, 6).text);
}

static void put_number(ag_report *out, size_t index, double value, int digits) {
    put_text(out, index ? " " : "", false);
    put_text(out, ag_format_digits(value, digits).text, false);
}

void ag_report_doubles(ag_report *out, const char *key, const double *values, size_t count) {
    if (out->is_json) {
        ag_json_begin_array(&out->json, key);
        for (size_t i = 0; i < count; i++)
            ag_json_write_double(&out->json, NULL, values[i]);
        ag_json_end_array(&out->json);
        return;
    }
    put_key(out, key, true);
    for (size_t i = 0; i < count; i++)
        put_number(out, i, values[i], DBL_DIG);
}

void ag_report_floats(ag_report *out, const char *key, const float *values, size_t count) {
    if (out->is_json) {
        ag_json_write_floats(&out->json, key, values, count);
        return;
    }
    put_key(out, key, true);
    for (size_t i = 0; i < count; i++)
        put_number(out, i, values[i], 6);
}
