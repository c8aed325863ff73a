#include "base/io/file.h"
#include "film/checkpoint/packing.h"

#include <zlib.h>

enum { BUFFER_BYTES = 1 << 15, LONGEST_NUMBER = 19 };

typedef struct packer {
    FILE *stream; /* NULL: only count the bytes. */
    uLong checksum;
    uint64_t flushed;
    size_t used;
    uint32_t zeros; /* Of a run that is not written yet. */
    uint8_t buffer[BUFFER_BYTES + LONGEST_NUMBER];
} packer;

static void flush(packer *out) {
    if (out->stream) {
        out->checksum = crc32_z(out->checksum, out->buffer, out->used);
        fwrite(out->buffer, 1, out->used, out->stream);
    }
    out->flushed += out->used;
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

static void put_counters(packer *out, const ag_film *film) {
    const ag_counters *counters = &film->counters;
    const uint64_t counts[] = {
        counters->rays.camera,     counters->rays.camera_hits,      counters->rays.reflection,
        counters->rays.refraction, counters->rays.shadow,           counters->rays.emitted,
        counters->non_finite,      (uint64_t)(film->seconds * 1e6), counters->fault_count};
    for (size_t i = 0; i < AG_COUNT_OF(counts); i++)
        put_number(out, counts[i]);
    for (const ag_fault *fault = counters->faults; fault < counters->faults + counters->fault_count; fault++)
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

/* A zero is followed by a byte that counts further zeros. */
static void end_zeros(packer *out) {
    if (out->zeros == 0)
        return;
    put_byte(out, 0);
    put_byte(out, (uint8_t)(out->zeros - 1));
    out->zeros = 0;
}

/* The sign moves to the lowest bit. */
static void put_more_sums(packer *out, const ag_sum *sums, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (sums[i] != 0) {
            end_zeros(out);
            put_number(out, sums[i] << 1 ^ -(sums[i] >> 127));
        } else if (++out->zeros == AG_LONGEST_ZERO_RUN) {
            end_zeros(out);
        }
}

static void put_sums(packer *out, const ag_sum *sums, size_t count) {
    put_more_sums(out, sums, count);
    end_zeros(out);
}

static void put_exponent(packer *out, const ag_plane *plane) {
    put_number(out, (uint32_t)(plane->exponent + AG_EXPONENT_BIAS));
}

typedef struct section {
    const char *name;
    bool needed;
    ag_plane_kind plane; /* If it holds one. */
    void (*put)(packer *out, const ag_film *film, const struct section *self);
} section;

static void put_cache(packer *out, const ag_film *film, const section *self) {
    (void)self;
    for (size_t i = 0; i < film->cache_size; i++)
        put_byte(out, ((const uint8_t *)film->cache)[i]);
}

static void put_guides(packer *out, const ag_film *film, const section *self) {
    (void)self;
    put_number(out, film->denoising.guide_samples);
    for (uint32_t pixel = 0; pixel < ag_tiling_pixels(&film->tiling); pixel++) {
        const ag_denoising_guide *guide = &film->denoising.guides[pixel];
        for (int i = 0; i < 3; i++)
            put_u32(out, (uint16_t)guide->albedo[i] | (uint32_t)(uint16_t)guide->normal[i] << 16);
    }
}

static void put_plane(packer *out, const ag_film *film, const section *self) {
    put_exponent(out, &film->planes[self->plane]);
    put_sums(out, film->planes[self->plane].sums, ag_plane_size(film, self->plane));
}

static void put_spread(packer *out, const ag_film *film, const section *self) {
    (void)self;
    const ag_spread *spread = &film->spread;
    const uint32_t pixels = ag_tiling_pixels(&film->tiling);
    for (uint32_t pixel = 0; pixel < pixels; pixel++) {
        ag_sum sums[3 * AG_MAX_BATCHES];
        ag_spread_read(spread, pixel, 0, 1, sums);
        put_more_sums(out, sums, spread->per_pixel);
    }
    end_zeros(out);
    put_sums(out, spread->squares, spread->squares ? (size_t)3 * pixels : 0);
}

static uint32_t list_sections(const ag_film *film, section sections[AG_MAX_SECTIONS]) {
    uint32_t count = 0;
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        if (ag_section_of_plane(kind) && film->planes[kind].per_pixel > 0)
            sections[count++] = (section){ag_section_of_plane(kind), true, kind, put_plane};
    if (film->layout.compact)
        sections[count++] = (section){.name = AG_SPREAD_SECTION, .needed = true, .put = put_spread};
    if (film->cache)
        sections[count++] = (section){.name = AG_CACHE_SECTION, .put = put_cache};
    if (film->denoising.guides)
        sections[count++] = (section){.name = AG_GUIDES_SECTION, .put = put_guides};
    return count;
}

/* The stream may be a pipe, so the length comes from a dry run. */
static void put_section(packer *out, const ag_film *film, const section *self) {
    packer dry = {0};
    self->put(&dry, film, self);
    put_text(out, self->name);
    put_number(out, dry.flushed + dry.used);
    put_number(out, self->needed);
    self->put(out, film, self);
}

static void put_body(packer *out, const ag_film *film) {
    put_layout(out, &film->layout);
    put_number(out, film->setting_count);
    for (uint32_t i = 0; i < film->setting_count; i++) {
        put_text(out, film->settings[i].name);
        put_text(out, film->settings[i].value);
    }
    put_counters(out, film);
    put_samples(out, film);
    for (size_t i = 0; i < AG_COUNT_OF(AG_BODY_PLANES); i++)
        put_exponent(out, &film->planes[AG_BODY_PLANES[i]]);
    for (size_t i = 0; i < AG_COUNT_OF(AG_BODY_PLANES); i++)
        put_sums(out, film->planes[AG_BODY_PLANES[i]].sums, ag_plane_size(film, AG_BODY_PLANES[i]));
}

void ag_film_pack(const ag_film *film, FILE *stream) {
    packer out = {.stream = stream, .used = AG_CHECKPOINT_SIGNATURE_SIZE, .buffer = AG_CHECKPOINT_SIGNATURE};
    section sections[AG_MAX_SECTIONS];
    const uint32_t count = list_sections(film, sections);
    put_u32(&out, count > 0 ? AG_VERSION_WITH_SECTIONS : AG_VERSION_WITHOUT_SECTIONS);
    if (count > 0)
        put_number(&out, count);
    for (uint32_t i = 0; i < count; i++)
        put_section(&out, film, &sections[i]);
    put_body(&out, film);
    flush(&out);
    put_u32(&out, (uint32_t)out.checksum);
    flush(&out);
}

bool ag_film_save(const ag_film *film, const char *path, ag_error *err) {
    ag_output output;
    if (!ag_output_open(&output, path, err))
        return false;
    ag_film_pack(film, output.stream);
    return ag_output_commit(&output, err);
}
