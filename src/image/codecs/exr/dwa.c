/* A DWA chunk's rules give each channel one of three schemes. Plain channels are deflated; those in runs are
 * run-length coded first; lossy ones become blocks. The blocks of each RGB layer come first, then those of
 * the other lossy channels. */
#include "image/codecs/exr/dwa.h"

#include "base/memory.h"
#include "image/codecs/exr/dwa_blocks.h"
#include "image/codecs/exr/layers.h"

#include <strings.h>
#include <zlib.h>

enum { RGB = 3 };

typedef struct member { /* What the rules make of a channel. */
    const ag_exr_band *band;
    ag_dwa_scheme scheme;
    int component;
    bool is_in_layer;
} member;

typedef struct layer {
    member *members[RGB];
} layer;

typedef struct chunk {
    ag_reader start; /* For errors. */
    uint64_t fields[AG_DWA_FIELD_COUNT];
    const uint8_t *plain_stream, *ac_stream, *dc_stream, *run_stream;
    member *members;
    layer *layers;
    size_t member_count, layer_count;
    uint16_t *dc;
    ag_arena arena;
    ag_error *err;
} chunk;

static bool fail(const chunk *self, const char *what) {
    ag_reader_fail(&self->start, self->err, "the DWA chunk has damaged %s", what);
    return false;
}

static void *allocate(chunk *self, size_t count, size_t size) {
    void *items = ag_arena_alloc(&self->arena, count, size);
    if (!items)
        ag_fail_out_of_memory(self->err, self->start.file);
    return items;
}

static bool apply_rules(chunk *self, const uint8_t *rule, const uint8_t *end) {
    while (rule < end) {
        const char *word = (const char *)rule;
        const size_t length = strnlen(word, (size_t)(end - rule));
        if (length + 3 > (size_t)(end - rule))
            return fail(self, "rules");
        const uint8_t code = rule[length + 1], type = rule[length + 2];
        const int component = code / 16 - 1, scheme = code / 4 % 4;
        if (component >= RGB || scheme >= AG_DWA_SCHEME_COUNT)
            return fail(self, "rules");
        for (member *each = self->members; each < self->members + self->member_count; each++) {
            const char *own = ag_exr_last_word(each->band->channel->name.str);
            if (each->band->channel->pixel_type == type &&
                (code & 1 ? strcasecmp(own, word) : strcmp(own, word)) == 0)
                *each = (member){each->band, (ag_dwa_scheme)scheme, component, false};
        }
        rule += length + 3;
    }
    return true;
}

static bool read_layout(chunk *self, ag_reader in) {
    ag_error *err = self->err;
    for (size_t i = 0; i < AG_DWA_FIELD_COUNT; i++)
        if (!ag_read_u64le(&in, &self->fields[i], "DWA header", err))
            return false;
    if (self->fields[AG_DWA_FIELD_VERSION] != AG_DWA_VERSION)
        return ag_reader_fail(&self->start, err, "the DWA chunk is not of version %d", AG_DWA_VERSION);
    uint16_t size; /* It counts itself. */
    const uint8_t *rules;
    return ag_read_u16le(&in, &size, "DWA rules", err) &&
           ag_read_span(&in, (uint16_t)(size - sizeof size), 1, &rules, "DWA rules", err) &&
           apply_rules(self, rules, in.data + in.offset) &&
           ag_read_span(&in, self->fields[AG_DWA_PLAIN_STREAM_BYTES], 1, &self->plain_stream, "DWA data",
                        err) &&
           ag_read_span(&in, self->fields[AG_DWA_AC_STREAM_BYTES], 1, &self->ac_stream, "DWA data", err) &&
           ag_read_span(&in, self->fields[AG_DWA_DC_STREAM_BYTES], 1, &self->dc_stream, "DWA data", err) &&
           ag_read_span(&in, self->fields[AG_DWA_RUN_STREAM_BYTES], 1, &self->run_stream, "DWA data", err);
}

/* NULL unless the stream gives just `size` bytes. */
static uint8_t *inflated(chunk *self, const uint8_t *stream, ag_dwa_field stream_bytes, size_t size) {
    uint8_t *bytes = allocate(self, size, 1);
    uLongf got = size;
    if (!bytes || size == 0 ||
        (uncompress(bytes, &got, stream, self->fields[stream_bytes]) == Z_OK && got == size))
        return bytes;
    fail(self, "deflated data");
    return NULL;
}

static size_t bytes_under(const chunk *self, ag_dwa_scheme scheme) {
    size_t bytes = 0;
    for (const member *each = self->members; each < self->members + self->member_count; each++)
        bytes += each->scheme == scheme ? ag_exr_band_bytes(each->band) : 0;
    return bytes;
}

static bool decode_plain(chunk *self) {
    const uint8_t *bytes =
        inflated(self, self->plain_stream, AG_DWA_PLAIN_STREAM_BYTES, bytes_under(self, AG_DWA_PLAIN));
    for (const member *each = self->members; bytes && each < self->members + self->member_count; each++)
        for (size_t row = 0; each->scheme == AG_DWA_PLAIN && row < each->band->window.height; row++)
            bytes = ag_exr_store_row(each->band, row, bytes);
    return bytes != NULL;
}

/* A signed byte -n is followed by n bytes, and n - 1 by one that stands for n. */
static bool expand_runs(const uint8_t *code, size_t code_size, uint8_t *bytes, size_t size) {
    size_t at = 0, done = 0;
    while (at < code_size) {
        const bool is_literal = code[at] >= 128;
        const size_t count = is_literal ? 256U - code[at] : code[at] + 1U, taken = is_literal ? count : 1;
        if (taken > code_size - ++at || count > size - done)
            return false;
        for (size_t i = 0; i < count; i++)
            bytes[done++] = code[at + (is_literal ? i : 0)];
        at += taken;
    }
    return done == size;
}

/* A channel has all its first bytes, then all its second ones, and so on. */
static void store_byte_planes(const ag_exr_band *band, const uint8_t *planes) {
    const size_t width = band->window.width, height = band->window.height;
    for (size_t row = 0; row < height; row++)
        for (size_t column = 0; column < width; column++) {
            uint8_t sample[sizeof(uint32_t)] = {0};
            for (size_t i = 0; i < ag_exr_sample_bytes(band); i++)
                sample[i] = planes[(i * height + row) * width + column];
            ag_exr_store(band, column, row, ag_exr_sample(band, sample));
        }
}

static bool decode_runs(chunk *self) {
    const size_t size = bytes_under(self, AG_DWA_RUNS), code_size = self->fields[AG_DWA_RUN_CODE_BYTES];
    if (code_size > 2 * size)
        return fail(self, "runs");
    const uint8_t *code = inflated(self, self->run_stream, AG_DWA_RUN_STREAM_BYTES, code_size);
    uint8_t *bytes = code ? allocate(self, size, 1) : NULL;
    if (!bytes)
        return false;
    if (!expand_runs(code, code_size, bytes, size))
        return fail(self, "runs");
    for (const member *each = self->members; each < self->members + self->member_count; each++)
        if (each->scheme == AG_DWA_RUNS) {
            store_byte_planes(each->band, bytes);
            bytes += ag_exr_band_bytes(each->band);
        }
    return true;
}

static bool is_whole(const layer *found) {
    for (size_t i = 0; i < RGB; i++) {
        const member *each = found->members[i];
        if (!each || each->band->channel->x_sampling != found->members[0]->band->channel->x_sampling ||
            each->band->channel->y_sampling != found->members[0]->band->channel->y_sampling)
            return false;
    }
    return true;
}

/* In the order in which the layers' names first appear. */
static void find_layers(chunk *self) {
    for (const member *first = self->members; first < self->members + self->member_count; first++) {
        layer found = {0};
        for (member *each = self->members; each < self->members + self->member_count; each++) {
            if (!ag_exr_share_layer(first->band->channel->name.str, each->band->channel->name.str))
                continue;
            if (each < first)
                break;
            if (each->scheme == AG_DWA_LOSSY && each->component >= 0)
                found.members[each->component] = each;
        }
        if (!is_whole(&found))
            continue;
        for (size_t i = 0; i < RGB; i++)
            found.members[i]->is_in_layer = true;
        self->layers[self->layer_count++] = found;
    }
}

static size_t blocks_along(size_t samples) {
    return (samples + AG_DWA_BLOCK_SIDE - 1) / AG_DWA_BLOCK_SIDE;
}

static size_t blocks_of(const member *lossy) {
    return blocks_along(lossy->band->window.width) * blocks_along(lossy->band->window.height);
}

/* Undoes what deflate_dc in dwa_blocks.c describes. */
static bool read_dc(chunk *self) {
    size_t count = 0;
    for (const member *each = self->members; each < self->members + self->member_count; each++)
        count += each->scheme == AG_DWA_LOSSY ? blocks_of(each) : 0;
    if (count != self->fields[AG_DWA_DC_COUNT] || count > INT32_MAX / AG_DWA_BLOCK_PIXELS ||
        self->fields[AG_DWA_AC_COUNT] > count * AG_DWA_BLOCK_PIXELS)
        return fail(self, "counts of coefficients");
    uint8_t *bytes = inflated(self, self->dc_stream, AG_DWA_DC_STREAM_BYTES, 2 * count);
    self->dc = bytes ? allocate(self, count, sizeof *self->dc) : NULL;
    if (!self->dc)
        return false;
    for (size_t i = 1; i < 2 * count; i++)
        bytes[i] = (uint8_t)(bytes[i - 1] + bytes[i] - 128);
    for (size_t i = 0; i < count; i++)
        self->dc[i] = (uint16_t)(bytes[i] | bytes[count + i] << 8);
    return true;
}

static void store_blocks(const ag_exr_band *band, const ImfRgba *pixels, size_t component) {
    enum { SIDE = AG_DWA_BLOCK_SIDE };
    const size_t across = blocks_along(band->window.width);
    for (size_t row = 0; row < band->window.height; row++)
        for (size_t column = 0; column < band->window.width; column++) {
            const size_t block = row / SIDE * across + column / SIDE;
            const ImfRgba pixel = pixels[(block * SIDE + row % SIDE) * SIDE + column % SIDE];
            ag_exr_store(band, column, row,
                         ag_half_to_float(component == 0   ? pixel.r
                                          : component == 1 ? pixel.g
                                                           : pixel.b));
        }
}

static const ImfRgba *decoded_blocks(chunk *self, const uint16_t *dc, size_t count, uint32_t components,
                                     bool is_linear) {
    const ag_dwa_blocks blocks = {self->fields, self->ac_stream, dc, count, components, is_linear};
    ImfRgba *pixels = allocate(self, count * AG_DWA_BLOCK_PIXELS, sizeof *pixels);
    return pixels && (count == 0 || ag_dwa_decode_blocks(&blocks, pixels, self->start.file, self->err))
               ? pixels
               : NULL;
}

/* How many blocks the layers have in one component. */
static size_t layer_blocks(const chunk *self) {
    size_t count = 0;
    for (size_t i = 0; i < self->layer_count; i++)
        count += blocks_of(self->layers[i].members[0]);
    return count;
}

/* All at once, as if they were one layer. */
static bool decode_layers(chunk *self) {
    const size_t total = layer_blocks(self);
    uint16_t *dc = allocate(self, RGB * total, sizeof *dc);
    if (!dc)
        return false;
    for (size_t i = 0, first = 0; i < self->layer_count; i++) {
        const size_t count = blocks_of(self->layers[i].members[0]);
        for (size_t c = 0; c < RGB; c++)
            memcpy(dc + c * total + first, self->dc + RGB * first + c * count, count * sizeof *dc);
        first += count;
    }
    const ImfRgba *pixels = decoded_blocks(self, dc, total, RGB, false);
    for (size_t i = 0; pixels && i < self->layer_count; i++) {
        for (size_t c = 0; c < RGB; c++)
            store_blocks(self->layers[i].members[c]->band, pixels, c);
        pixels += blocks_of(self->layers[i].members[0]) * AG_DWA_BLOCK_PIXELS;
    }
    return pixels != NULL;
}

/* The stream can only be read from its start, so the layers' blocks are decoded again and passed over. */
static bool decode_lone_channels(chunk *self) {
    const ImfRgba *decoded[2] = {NULL, NULL}; /* With the curve, and without. */
    size_t first = RGB * layer_blocks(self);
    for (const member *each = self->members; each < self->members + self->member_count; each++) {
        if (each->scheme != AG_DWA_LOSSY || each->is_in_layer)
            continue;
        const bool is_linear = each->band->channel->p_linear != 0;
        if (!decoded[is_linear])
            decoded[is_linear] = decoded_blocks(self, self->dc, self->fields[AG_DWA_DC_COUNT], 1, is_linear);
        if (!decoded[is_linear])
            return false;
        store_blocks(each->band, decoded[is_linear] + first * AG_DWA_BLOCK_PIXELS, 0);
        first += blocks_of(each);
    }
    return true;
}

static bool decode(chunk *self, const ag_exr_band *bands) {
    self->members = allocate(self, self->member_count, sizeof *self->members);
    self->layers = allocate(self, self->member_count, sizeof *self->layers);
    if (!self->members || !self->layers)
        return false;
    for (size_t i = 0; i < self->member_count; i++)
        self->members[i] = (member){&bands[i], AG_DWA_PLAIN, -1, false};
    if (!read_layout(self, self->start))
        return false;
    find_layers(self);
    return decode_plain(self) && decode_runs(self) && read_dc(self) && decode_layers(self) &&
           decode_lone_channels(self);
}

bool ag_dwa_decode(ag_reader in, const ag_exr_band *bands, size_t count, ag_error *err) {
    chunk self = {.start = in, .member_count = count, .err = err};
    const bool done = decode(&self, bands);
    ag_arena_free(&self.arena);
    return done;
}
