/* A block's table, ascii or binary, converted to grey or linear sRGB as it is read. */
#include "base/color.h"
#include "base/io/reader.h"
#include "base/limits.h"
#include "formats/ssdd/parser.h"

typedef struct conversion { /* Every colour model is linear in its channels. */
    uint32_t channels;      /* In the file. */
    ag_rgb *weights;        /* The colour of 1 in each. */
    float *values;
    uint32_t count; /* Of colours. */
} conversion;

/* libbsdf's rule: a reflectance under D65, by the trapezoid rule over the file's wavelengths alone, each of
 * which takes the row of the CIE tables at or below it. */
static ag_rgb spectral_weight(const ag_ssdd_list *wavelengths, uint32_t i) {
    enum { ROWS = (AG_CIE_LAST_NM - AG_CIE_FIRST_NM) / AG_CIE_STEP_NM + 1 };
    const float *nm = wavelengths->numbers;
    const double position = ROWS * ((double)nm[i] - AG_CIE_FIRST_NM) / (AG_CIE_LAST_NM - AG_CIE_FIRST_NM);
    const float row_nm = AG_CIE_FIRST_NM + AG_CIE_STEP_NM * ag_clamp((float)floor(position), 0.0f, ROWS - 1);
    const float width = 0.5f * (nm[i + 1 < wavelengths->count ? i + 1 : i] - nm[i > 0 ? i - 1 : i]);
    const ag_vec3 xyz = ag_scale(ag_cie_observer(row_nm), ag_cie_d65(row_nm) * width);
    return ag_xyz_to_rgb(
        (ag_vec3){xyz.x * 0.95047f / 100.438f, xyz.y / 105.673f, xyz.z * 1.08883f / 115.074f});
}

static uint32_t channel_count(const ag_ssdd_encoding *encoding) {
    if (encoding->color_model == AG_SSDD_SPECTRUM)
        return encoding->wavelengths.count;
    return encoding->color_model == AG_SSDD_MONOCHROME ? 1 : 3;
}

static ag_rgb channel_weight(const ag_ssdd_encoding *encoding, uint32_t channel) {
    if (channel_count(encoding) == 1)
        return ag_grey(1.0f);
    if (encoding->color_model == AG_SSDD_SPECTRUM)
        return spectral_weight(&encoding->wavelengths, channel);
    const ag_vec3 unit = {(float)(channel == 0), (float)(channel == 1), (float)(channel == 2)};
    return encoding->color_model == AG_SSDD_XYZ ? ag_xyz_to_rgb(unit) : (ag_rgb){unit.x, unit.y, unit.z};
}

/* False if the colour is no longer finite. */
static bool add_value(const conversion *to, uint32_t color, uint32_t channel, float value) {
    if (to->channels == 1) {
        to->values[color] = value;
        return isfinite(value);
    }
    float *sum = to->values + 3 * (size_t)color;
    sum[0] += value * to->weights[channel].r;
    sum[1] += value * to->weights[channel].g;
    sum[2] += value * to->weights[channel].b;
    return ag_is_finite((ag_vec3){sum[0], sum[1], sum[2]});
}

static bool at_next_block(ag_scanner in) {
    ag_token word;
    return !ag_scan_word(&in, &word) || ag_token_is(word, "DATA_TYPE");
}

static bool read_row(ag_ssdd_parser *parser, const conversion *to, uint32_t color) {
    ag_scanner *in = &parser->in;
    size_t found = 0;
    for (ag_token word; ag_scan_word_in_line(in, &word); found++) {
        float value;
        if (!ag_token_to_float(in, word, "table value", &value, parser->err))
            return false;
        if (found < to->channels && !add_value(to, color, (uint32_t)found, value))
            return ag_scan_fail(in, parser->err, "the colour is too large for single precision");
    }
    return found == to->channels ||
           ag_scan_fail(in, parser->err, "the row has %zu numbers, but the block's COLOR_MODEL calls for %u",
                        found, to->channels);
}

static bool read_ascii(ag_ssdd_parser *parser, const conversion *to) {
    for (uint32_t color = 0; color < to->count; color++) {
        if (at_next_block(parser->in))
            return ag_scan_fail(&parser->in, parser->err,
                                "the table ends after %u rows, but its lists call for %u", color, to->count);
        ag_scan_to_word(&parser->in);
        if (!read_row(parser, to, color))
            return false;
    }
    ag_scanner ahead = parser->in;
    ag_token word;
    if (ag_scan_word(&ahead, &word) && !ag_ssdd_could_be_keyword(word))
        return ag_scan_fail(&ahead, parser->err,
                            "the table has more than the %u rows that its lists call for", to->count);
    return true;
}

/* Steps over the end of the DATA line. Where lines end with CR alone, an LF after it is the first value's. */
static void move_to_payload(ag_ssdd_parser *parser) {
    const char *previous_end = parser->in.at - 1;
    while (previous_end > parser->start && *previous_end != '\r' && *previous_end != '\n')
        previous_end--;
    ag_scan_next_line(&parser->in);
    if (*previous_end == '\r' && parser->in.at[-1] == '\n' && parser->in.at[-2] == '\r')
        parser->in.at--;
}

static bool read_binary(ag_ssdd_parser *parser, const conversion *to) {
    ag_scanner *in = &parser->in;
    move_to_payload(parser);
    const size_t bytes = sizeof(float) * to->channels * to->count, left = (size_t)(in->end - in->at);
    if (left < bytes)
        return ag_fail_at_offset(parser->err, in->file, (uint64_t)(in->end - parser->start),
                                 "the table ends after %zu bytes, but its lists call for %zu", left, bytes);
    for (uint32_t color = 0; color < to->count; color++)
        for (uint32_t channel = 0; channel < to->channels; channel++, in->at += sizeof(float)) {
            const float value = ag_load_f32le((const uint8_t *)in->at);
            if (!add_value(to, color, channel, value))
                return ag_fail_at_offset(parser->err, in->file, (uint64_t)(in->at - parser->start),
                                         "table value is %s", isnan(value) ? "NaN" : "infinite or too large");
        }
    for (const char *byte = in->at - bytes; byte < in->at; byte++)
        in->line += *byte == '\n'; /* As an editor would count. */
    const uint64_t end = (uint64_t)(in->at - parser->start);
    if (ag_scan_to_word(in) && !at_next_block(*in))
        return ag_fail_at_offset(
            parser->err, in->file, end,
            "expected DATA_TYPE or the end of the file after the %zu bytes that the lists call for", bytes);
    return true;
}

static bool count_colors(ag_ssdd_parser *parser, const ag_table_block *block, uint32_t *count) {
    uint64_t product = 1;
    for (int axis = 0; axis < AG_TABLE_AXIS_COUNT && product <= AG_MAX_TABLE_COLORS; axis++)
        product *= block->axes[axis].count;
    *count = (uint32_t)product;
    return product <= AG_MAX_TABLE_COLORS ||
           ag_scan_fail(&parser->in, parser->err, "the lists call for more than the limit of %u colours",
                        AG_MAX_TABLE_COLORS);
}

/* By more than the rounding in converting the largest. */
static bool has_negative(const float *values, size_t count) {
    float least = 0.0f, most = 0.0f;
    for (size_t i = 0; i < count; i++) {
        least = ag_min(least, values[i]);
        most = ag_max(most, values[i]);
    }
    return least < -1e-6f * most;
}

bool ag_ssdd_read_values(ag_ssdd_parser *parser, const ag_ssdd_encoding *encoding, ag_table_block *block) {
    conversion to = {.channels = channel_count(encoding)};
    if (encoding->binary && !parser->start)
        return ag_scan_fail(&parser->in, parser->err,
                            "a file saved as UTF-16 or UTF-32 cannot hold binary data");
    if (!count_colors(parser, block, &to.count))
        return false;

    /* A colour takes two bytes or more, so a table that the file cannot hold fails within this room. */
    const size_t fitting = (size_t)(parser->in.end - parser->in.at) / 2 + 1;
    const size_t room = to.count < fitting ? to.count : fitting;
    block->channels = to.channels == 1 ? 1 : 3;
    to.values =
        ag_arena_alloc(&parser->table->arena, room * block->channels + AG_TABLE_PADDING, sizeof(float));
    to.weights = ag_arena_alloc(&parser->table->arena, to.channels, sizeof *to.weights);
    if (!to.values || !to.weights)
        return ag_fail_out_of_memory(parser->err, parser->in.file);
    for (uint32_t channel = 0; channel < to.channels; channel++)
        to.weights[channel] = channel_weight(encoding, channel);
    block->values = to.values;
    if (!(encoding->binary ? read_binary(parser, &to) : read_ascii(parser, &to)))
        return false;
    if (has_negative(to.values, (size_t)to.count * block->channels))
        ag_ssdd_warn(
            parser, AG_SSDD_NEGATIVE_VALUE,
            "the table that ends here has colours that are negative in linear sRGB; they count as 0");
    return true;
}
