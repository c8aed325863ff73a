/* Radiance's RGBE files. stb_image ignores what their header says of the pixels, and refuses large ones. */
#include "base/io/scan.h"
#include "image/codecs/raster.h"
#include "image/primaries.h"

#include <stdlib.h>

typedef struct axis { /* "-Y 512": 512 pixels from the top down. */
    bool is_y, rises;
    uint32_t count;
} axis;

typedef struct header {
    double factors[3]; /* What red, green and blue were multiplied by. */
    ag_primaries primaries;
    axis lines, pixels;
} header;

typedef uint8_t rgbe[4];

/* If the line is `key`=, leaves the scanner after that. */
static bool take_key(ag_scanner *line, const char *key) {
    const size_t length = strlen(key);
    if ((size_t)(line->end - line->at) <= length || memcmp(line->at, key, length) != 0 ||
        line->at[length] != '=')
        return false;
    line->at += length + 1;
    return true;
}

static bool read_numbers(ag_scanner *line, const char *key, size_t count, double *numbers, ag_error *err) {
    for (size_t i = 0; i < count; i++) {
        ag_token word;
        if (!ag_scan_word_in_line(line, &word))
            return ag_scan_fail(line, err, "%s lacks a number", key);
        if (!ag_token_to_double(line, word, key, &numbers[i], err))
            return false;
    }
    return true;
}

/* One number for all channels, or one each. Some programs write 0 for "none". */
static bool read_factors(ag_scanner *line, const char *key, size_t count, const ag_notes *notes, header *out,
                         ag_error *err) {
    double factors[3] = {1.0, 1.0, 1.0};
    if (!read_numbers(line, key, count, factors, err))
        return false;
    if (factors[0] > 0.0 && factors[1] > 0.0 && factors[2] > 0.0)
        for (size_t i = 0; i < 3; i++)
            out->factors[i] *= factors[i % count];
    else
        ag_note(notes, "%s:%u: %s is not above 0; ignoring it", line->file, line->line, key);
    return true;
}

static bool read_primaries(ag_scanner *line, header *out, ag_error *err) {
    double xy[8] = {0};
    if (!read_numbers(line, "PRIMARIES", AG_COUNT_OF(xy), xy, err))
        return false;
    if (xy[0] != 0.0 || xy[7] != 0.0) /* Zeros stand for "none". */
        out->primaries = (ag_primaries){{xy[0], xy[1]}, {xy[2], xy[3]}, {xy[4], xy[5]}, {xy[6], xy[7]}};
    return true;
}

/* An indented line belongs to a file that this one was made from, and does not count. */
static bool read_variable(ag_scanner line, const ag_notes *notes, header *out, ag_error *err) {
    if (take_key(&line, "EXPOSURE"))
        return read_factors(&line, "EXPOSURE", 1, notes, out, err);
    if (take_key(&line, "COLORCORR"))
        return read_factors(&line, "COLORCORR", 3, notes, out, err);
    if (take_key(&line, "PRIMARIES"))
        return read_primaries(&line, out, err);
    if (!take_key(&line, "FORMAT"))
        return true;
    const ag_token format = ag_scan_rest_of_line(&line);
    return ag_token_is(format, "32-bit_rle_rgbe") ||
           ag_scan_fail(&line, err, "the format is \"%.*s\"; only 32-bit_rle_rgbe is supported",
                        AG_TOKEN_ARGS(format));
}

static bool read_axis(ag_scanner *line, axis *out, ag_error *err) {
    ag_token word;
    if (!ag_scan_word(line, &word) || word.length != 2 || (word.text[0] != '+' && word.text[0] != '-') ||
        (word.text[1] != 'X' && word.text[1] != 'Y'))
        return ag_scan_fail(line, err, "expected the size, as in -Y 512 +X 1024");
    *out = (axis){.is_y = word.text[1] == 'Y', .rises = word.text[0] == '+'};
    return ag_scan_uint(line, "size", &out->count, err);
}

/* Moves `line` to the next one. Pixels may follow it, so only LF ends it. */
static bool read_line(ag_reader *in, ag_scanner *line, ag_error *err) {
    const char *start = (const char *)in->data + in->offset, *end = memchr(start, '\n', ag_reader_left(in));
    if (!end)
        return ag_reader_fail(in, err, "the file ends in its header");
    in->offset += (size_t)(end - start) + 1;
    *line = (ag_scanner){start, end > start && end[-1] == '\r' ? end - 1 : end, in->file, line->line + 1, 0};
    return true;
}

static bool read_header(ag_reader *in, const ag_notes *notes, header *out, ag_error *err) {
    *out = (header){.factors = {1.0, 1.0, 1.0}, .primaries = AG_SRGB_PRIMARIES};
    ag_scanner line = {0};
    do {
        if (!read_line(in, &line, err) || !read_variable(line, notes, out, err))
            return false;
    } while (line.at < line.end);
    return read_line(in, &line, err) && read_axis(&line, &out->lines, err) &&
           read_axis(&line, &out->pixels, err) &&
           (out->lines.is_y != out->pixels.is_y || ag_scan_fail(&line, err, "the size needs both X and Y"));
}

/* A byte 128 + n is followed by one that stands for n, and n by n bytes. */
static bool read_channel_runs(ag_reader *in, rgbe *pixels, size_t count, size_t channel, ag_error *err) {
    for (size_t done = 0; done < count;) {
        uint8_t code;
        const uint8_t *bytes;
        if (!ag_read_u8(in, &code, "run", err))
            return false;
        const size_t step = code <= 128, length = step ? code : code - 128U;
        if (length > count - done)
            return ag_reader_fail(in, err, "a run goes past the end of its line");
        if (!ag_read_span(in, step ? length : 1, 1, &bytes, "run", err))
            return false;
        for (size_t i = 0; i < length; i++)
            pixels[done++][channel] = bytes[i * step];
    }
    return true;
}

/* 1, 1, 1, n repeats the last pixel n times. Several in a row are the digits of n in base 256. */
static bool read_whole_pixels(ag_reader *in, rgbe *pixels, size_t count, ag_error *err) {
    for (size_t done = 0, shift = 0; done < count;) {
        const uint8_t *bytes;
        if (!ag_read_span(in, 1, sizeof(rgbe), &bytes, "pixel", err))
            return false;
        if (done == 0 || memcmp(bytes, "\1\1\1", 3) != 0) {
            memcpy(pixels[done++], bytes, sizeof(rgbe));
            shift = 0;
            continue;
        }
        if (shift > 16 || (size_t)bytes[3] << shift > count - done)
            return ag_reader_fail(in, err, "a run goes past the end of its line");
        for (const size_t end = done + ((size_t)bytes[3] << shift); done < end; done++)
            memcpy(pixels[done], pixels[done - 1], sizeof(rgbe));
        shift += 8;
    }
    return true;
}

/* A line that is coded by channel starts with 2, 2 and its length in 15 bits. */
static bool read_pixels(ag_reader *in, rgbe *pixels, size_t count, ag_error *err) {
    enum { SHORTEST_CODED = 8, LONGEST_CODED = 0x7FFF };
    const uint8_t *start = in->data + in->offset;
    if (count < SHORTEST_CODED || count > LONGEST_CODED || ag_reader_left(in) < sizeof(rgbe) ||
        start[0] != 2 || start[1] != 2 || start[2] >= 128)
        return read_whole_pixels(in, pixels, count, err);
    if ((size_t)(start[2] << 8 | start[3]) != count)
        return ag_reader_fail(in, err, "the line is not %zu pixels long", count);
    in->offset += sizeof(rgbe);
    for (size_t channel = 0; channel < sizeof(rgbe); channel++)
        if (!read_channel_runs(in, pixels, count, channel, err))
            return false;
    return true;
}

/* Y rises upwards, against the order of the rows. */
static size_t offset_along(axis along, uint32_t index, uint32_t width) {
    const size_t position = along.rises == along.is_y ? along.count - 1 - index : index;
    return along.is_y ? position * width : position;
}

static bool read_lines(ag_reader *in, const header *head, uint32_t width, ag_rgb_planes planes,
                       ag_error *err) {
    rgbe *pixels = calloc(head->pixels.count, sizeof *pixels);
    float *powers = ag_decoding_table(AG_SAMPLE_U8, AG_ENCODING_RGBE);
    float *const channels[] = {planes.r, planes.g, planes.b};
    bool done = (pixels && powers) || ag_fail_out_of_memory(err, in->file);
    for (uint32_t line = 0; done && line < head->lines.count; line++) {
        done = read_pixels(in, pixels, head->pixels.count, err);
        for (size_t c = 0; c < AG_COUNT_OF(channels); c++) {
            float *values = channels[c] + offset_along(head->lines, line, width);
            const double scale = 1.0 / head->factors[c];
            for (uint32_t i = 0; i < head->pixels.count; i++)
                values[offset_along(head->pixels, i, width)] =
                    (float)(pixels[i][c] * scale * powers[pixels[i][3]]);
        }
    }
    free(pixels);
    free(powers);
    return done;
}

bool ag_decode_hdr(ag_reader *in, ag_decoding how, ag_image *out, ag_error *err) {
    header head;
    if (!read_header(in, how.notes, &head, err))
        return false;
    out->width = head.lines.is_y ? head.pixels.count : head.lines.count;
    out->height = head.lines.is_y ? head.lines.count : head.pixels.count;
    ag_rgb_planes planes;
    if (!ag_image_check_size(out->width, out->height, in->file, err))
        return false;
    if (!ag_image_add_rgb(out, NULL, &planes))
        return ag_fail_out_of_memory(err, in->file);
    if (!read_lines(in, &head, out->width, planes, err))
        return false;
    out->is_corrected = head.factors[0] != 1.0 || head.factors[1] != 1.0 || head.factors[2] != 1.0;
    if (!how.is_data) {
        const ag_color_space space = ag_color_space_of(head.primaries, in->file, how.notes);
        ag_convert_to_srgb(&space, planes, ag_image_pixel_count(out));
        out->is_corrected |= !space.is_srgb;
    }
    return true;
}
