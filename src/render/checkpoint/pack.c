#include "render/checkpoint/packing.h"

#include <zlib.h>

enum { BUFFER_BYTES = 1 << 15, LONGEST_NUMBER = 19 };

typedef struct packer {
    FILE *stream;
    uLong checksum;
    size_t used;
    uint8_t buffer[BUFFER_BYTES + LONGEST_NUMBER];
} packer;

static void flush(packer *out) {
    out->checksum = crc32_z(out->checksum, out->buffer, out->used);
    fwrite(out->buffer, 1, out->used, out->stream);
    out->used = 0;
}

static void put_byte(packer *out, uint8_t byte) {
    out->buffer[out->used++] = byte;
    if (out->used >= BUFFER_BYTES)
        flush(out);
}

static void put_u32(packer *out, uint32_t value) {
    for (int shift = 0; shift < 32; shift += 8)
        put_byte(out, (uint8_t)(value >> shift));
}

/* LEB128: seven bits to a byte, low bits first, and the top bit set on all but the last. */
static void put_number(packer *out, ag_sum value) {
    uint8_t *next = out->buffer + out->used;
    for (; value >= 0x80; value >>= 7)
        *next++ = (uint8_t)(value | 0x80);
    out->used = (size_t)(next - out->buffer);
    put_byte(out, (uint8_t)value);
}

static void put_numbers(packer *out, const uint32_t *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        put_number(out, values[i]);
}

static void put_text(packer *out, const char *text) {
    do
        put_byte(out, (uint8_t)*text);
    while (*text++);
}

static void put_layout(packer *out, const ag_film_layout *layout) {
    const uint32_t flags = (layout->alpha ? AG_FLAG_ALPHA : 0U) | (layout->splats ? AG_FLAG_SPLATS : 0U) |
                           (layout->display_values ? AG_FLAG_DISPLAY_VALUES : 0U);
    const uint32_t fields[] = {layout->width, layout->height,          layout->batches,
                               layout->aovs,  layout->strategy_length, flags};
    put_numbers(out, fields, AG_COUNT_OF(fields));
}

static void put_tally(packer *out, const ag_film *film) {
    const ag_tally *tally = &film->tally;
    const uint64_t counts[] = {
        tally->rays.camera, tally->rays.camera_hits, tally->rays.reflection, tally->rays.refraction,
        tally->rays.shadow, tally->rays.emitted,     tally->non_finite,      (uint64_t)(film->seconds * 1e6),
        tally->fault_count};
    for (size_t i = 0; i < AG_COUNT_OF(counts); i++)
        put_number(out, counts[i]);
    for (const ag_fault *fault = tally->faults; fault < tally->faults + tally->fault_count; fault++)
        put_numbers(out, (const uint32_t[]){fault->x, fault->y, fault->index}, 3);
}

static void put_samples(packer *out, const ag_film *film) {
    put_number(out, film->planned_samples);
    put_number(out, film->goal_mean);
    put_numbers(out, film->goals, film->tiling.count);
    put_number(out, film->span_count);
    for (size_t i = 0; i < film->span_count; i++) {
        put_number(out, film->spans[i].first);
        put_numbers(out, film->spans[i].counts, film->tiling.count);
    }
}

/* The sign moves to the lowest bit. A zero is followed by a byte that counts further zeros. */
static void put_sums(packer *out, const ag_sum *sums, size_t count) {
    for (size_t i = 0; i < count;) {
        const ag_sum sum = sums[i++];
        put_number(out, sum << 1 ^ -(sum >> 127));
        if (sum != 0)
            continue;
        uint8_t more = 0;
        for (; i < count && sums[i] == 0 && more < AG_LONGEST_ZERO_RUN - 1; i++)
            more++;
        put_byte(out, more);
    }
}

void ag_film_pack(const ag_film *film, FILE *stream) {
    packer out = {.stream = stream, .used = AG_CHECKPOINT_SIGNATURE_SIZE, .buffer = AG_CHECKPOINT_SIGNATURE};
    put_u32(&out, AG_CHECKPOINT_VERSION);
    put_layout(&out, &film->layout);
    put_number(&out, film->setting_count);
    for (uint32_t i = 0; i < film->setting_count; i++) {
        put_text(&out, film->settings[i].name);
        put_text(&out, film->settings[i].value);
    }
    put_tally(&out, film);
    put_samples(&out, film);
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        put_number(&out, (uint32_t)(film->planes[kind].exponent + AG_EXPONENT_BIAS));
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        put_sums(&out, film->planes[kind].sums, ag_plane_size(film, kind));
    flush(&out);
    put_u32(&out, (uint32_t)out.checksum);
    flush(&out);
}
