#include "base/io/json_writer.h"

#include "base/number.h"
#include "base/text.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static void put_string(FILE *stream, const char *text) {
    fputc('"', stream);
    for (const char *end = text + strlen(text); text < end;) {
        uint32_t code = 0xFFFD;
        const size_t length = ag_utf8_decode(text, (size_t)(end - text), &code);
        const bool ends_script_line = code == 0x2028 || code == 0x2029;
        if (code == '"' || code == '\\')
            fprintf(stream, "\\%c", *text);
        else if (length == 0 || code < ' ' || code == 0x7F || code == '<' || code == '>' || code == '&' ||
                 ends_script_line)
            fprintf(stream, "\\u%04" PRIx32, code);
        else
            fwrite(text, 1, length, stream);
        text += length > 0 ? length : 1;
    }
    fputc('"', stream);
}

static void start_line(const ag_json_writer *out, uint32_t depth) {
    fprintf(out->stream, "\n%*s", 2 * (int)depth, "");
}

static void begin_value(ag_json_writer *out, const char *key) {
    const bool spaced = out->indented_levels > 0;
    if (out->after_value && out->depth > 0)
        fputs(spaced && out->depth > out->indented_levels ? ", " : ",", out->stream);
    if (out->depth > 0 && out->depth <= out->indented_levels)
        start_line(out, out->depth);
    if (key) {
        put_string(out->stream, key);
        fputs(spaced ? ": " : ":", out->stream);
    }
    out->after_value = true;
}

static void put_word(ag_json_writer *out, const char *key, const char *word) {
    begin_value(out, key);
    fputs(word, out->stream);
}

static void begin_container(ag_json_writer *out, const char *key, const char *bracket) {
    put_word(out, key, bracket);
    out->depth++;
    out->after_value = false;
}

static void end_container(ag_json_writer *out, char bracket) {
    if (out->after_value && out->depth <= out->indented_levels)
        start_line(out, out->depth - 1);
    fputc(bracket, out->stream);
    out->after_value = true;
    if (--out->depth == 0)
        fputc('\n', out->stream);
}

void ag_json_begin_object(ag_json_writer *out, const char *key) {
    begin_container(out, key, "{");
}

void ag_json_end_object(ag_json_writer *out) {
    end_container(out, '}');
}

void ag_json_begin_array(ag_json_writer *out, const char *key) {
    begin_container(out, key, "[");
}

void ag_json_end_array(ag_json_writer *out) {
    end_container(out, ']');
}

void ag_json_write_string(ag_json_writer *out, const char *key, const char *value) {
    put_word(out, key, value ? "" : "null");
    if (value)
        put_string(out->stream, value);
}

void ag_json_write_bool(ag_json_writer *out, const char *key, bool value) {
    put_word(out, key, value ? "true" : "false");
}

void ag_json_write_uint(ag_json_writer *out, const char *key, uint64_t value) {
    begin_value(out, key);
    fprintf(out->stream, "%" PRIu64, value);
}

void ag_json_write_float(ag_json_writer *out, const char *key, float value) {
    const ag_number_text number = ag_format_float(value);
    put_word(out, key, isfinite(value) ? number.text : "null");
}

void ag_json_write_double(ag_json_writer *out, const char *key, double value) {
    const ag_number_text number = ag_format_double(value);
    put_word(out, key, isfinite(value) ? number.text : "null");
}

void ag_json_write_floats(ag_json_writer *out, const char *key, const float *values, size_t count) {
    const uint32_t indented_levels = out->indented_levels;
    ag_json_begin_array(out, key);
    if (out->depth > 1 && indented_levels >= out->depth) /* The numbers share a line. */
        out->indented_levels = out->depth - 1;
    for (size_t i = 0; i < count; i++)
        ag_json_write_float(out, NULL, values[i]);
    ag_json_end_array(out);
    out->indented_levels = indented_levels;
}
