/* Opening a packed film: all but its sums. */
#include "base/io/file.h"
#include "base/io/reader.h"
#include "base/limits.h"
#include "film/checkpoint/packing.h"
#include "film/strategies.h"
#include "image/image.h"

#include <errno.h>
#include <zlib.h>

enum { HEAD_BYTES = AG_CHECKPOINT_SIGNATURE_SIZE + 4, CHECKSUM_BYTES = 4, SETTING_BYTES = 256 };

static bool check_checksum(ag_decoder in, ag_error *err) {
    uint8_t buffer[1 << 15];
    uLong checksum = 0;
    in.offset = 0;
    if (!ag_decoder_seek(&in, err))
        return false;
    for (uint64_t left = in.end - CHECKSUM_BYTES; left > 0;) {
        const size_t count = left < sizeof buffer ? (size_t)left : sizeof buffer;
        if (!ag_decode_bytes(&in, buffer, count, "checkpoint", err))
            return false;
        checksum = crc32_z(checksum, buffer, count);
        left -= count;
    }
    return ag_decode_bytes(&in, buffer, CHECKSUM_BYTES, "checksum", err) &&
           ((in.end >= HEAD_BYTES + CHECKSUM_BYTES && checksum == ag_load_u32le(buffer)) ||
            ag_fail(err, in.file, "the checkpoint is damaged or cut short: its checksum is wrong"));
}

/* Leaves the decoder after the version, and ending before the checksum. */
static bool check_envelope(ag_decoder *in, uint32_t *version, ag_error *err) {
    uint8_t head[HEAD_BYTES];
    if (!ag_decode_bytes(in, head, AG_CHECKPOINT_SIGNATURE_SIZE, "signature", NULL) ||
        memcmp(head, AG_CHECKPOINT_SIGNATURE, AG_CHECKPOINT_SIGNATURE_SIZE) != 0)
        return ag_fail(err, in->file, "this is not an Argali checkpoint");
    if (!ag_decode_bytes(in, head, sizeof *version, "version", err))
        return false;
    *version = ag_load_u32le(head);
    if (*version != AG_VERSION_WITHOUT_SECTIONS && *version != AG_VERSION_WITH_SECTIONS)
        return ag_fail(err, in->file,
                       "the checkpoint has format version %u, and this Argali reads versions %d and %d",
                       *version, AG_VERSION_WITHOUT_SECTIONS, AG_VERSION_WITH_SECTIONS);
    if (!check_checksum(*in, err))
        return false;
    in->end -= CHECKSUM_BYTES;
    return ag_decoder_seek(in, err);
}

const ag_section *ag_packed_film_section(const ag_packed_film *packed, const char *name) {
    for (uint32_t i = 0; i < packed->section_count; i++)
        if (strcmp(packed->sections[i].name, name) == 0)
            return &packed->sections[i];
    return NULL;
}

ag_decoder ag_section_decoder(const ag_packed_film *packed, const ag_section *section) {
    return (ag_decoder){.stream = packed->body.stream,
                        .file = packed->body.file,
                        .offset = section->offset,
                        .end = section->offset + section->size};
}

static bool is_known_section(const char *name) {
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        if (ag_section_of_plane(kind) && strcmp(name, ag_section_of_plane(kind)) == 0)
            return true;
    return strcmp(name, AG_CACHE_SECTION) == 0 || strcmp(name, AG_SPREAD_SECTION) == 0;
}

static bool get_section(ag_packed_film *packed, ag_error *err) {
    ag_decoder *in = &packed->body;
    ag_section section = {0};
    uint32_t needed = 0;
    if (!ag_decode_text(in, section.name, sizeof section.name, "name of a section", err) ||
        !ag_decode_u64(in, &section.size, 0, UINT64_MAX, "length of a section", err) ||
        !ag_decode_u32(in, &needed, 0, 1, "flag of a section", err))
        return false;
    if (section.size > in->end - in->offset)
        return ag_decoder_fail(in, err, "the section \"%s\" does not fit in the rest of the file",
                               section.name);
    if (ag_packed_film_section(packed, section.name))
        return ag_decoder_fail(in, err, "there are two sections \"%s\"", section.name);
    if (needed && !is_known_section(section.name))
        return ag_decoder_fail(in, err,
                               "the checkpoint needs its section \"%s\", which only a newer Argali reads",
                               section.name);
    section.needed = needed;
    section.offset = in->offset;
    packed->sections[packed->section_count++] = section;
    in->offset += section.size;
    return ag_decoder_seek(in, err);
}

static bool get_sections(ag_packed_film *packed, ag_error *err) {
    uint32_t count = 0;
    bool read = packed->version == AG_VERSION_WITHOUT_SECTIONS ||
                ag_decode_u32(&packed->body, &count, 0, AG_MAX_SECTIONS, "number of sections", err);
    while (read && packed->section_count < count)
        read = get_section(packed, err);
    return read;
}

static bool get_layout(ag_decoder *in, ag_film_layout *layout, ag_error *err) {
    uint32_t flags = 0;
    if (!ag_decode_u32(in, &layout->width, 1, AG_MAX_IMAGE_SIDE, "width", err) ||
        !ag_decode_u32(in, &layout->height, 1, AG_MAX_IMAGE_SIDE, "height", err) ||
        !ag_image_check_size(layout->width, layout->height, in->file, err) ||
        !ag_decode_u32(in, &layout->batches, 1, AG_MAX_BATCHES, "batch count", err) ||
        !ag_decode_u32(in, &layout->aovs, 0, AG_ALL_AOVS, "set of layers", err))
        return false;
    const bool strategies = layout->aovs & AG_AOV_STRATEGIES;
    if (!ag_decode_u32(in, &layout->strategy_length, strategies, strategies ? AG_MAX_STRATEGY_LENGTH : 0,
                       "strategy length", err) ||
        !ag_decode_u32(in, &flags, 0, 2 * AG_FLAG_DISPLAY_VALUES - 1, "set of flags", err))
        return false;
    layout->alpha = flags & AG_FLAG_ALPHA;
    layout->splats = flags & AG_FLAG_SPLATS;
    layout->display_values = flags & AG_FLAG_DISPLAY_VALUES;

    uint64_t sums = layout->compact ? (uint64_t)layout->width * layout->height * 3 * layout->batches : 0;
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        sums += (uint64_t)layout->width * layout->height * ag_plane_sums_per_pixel(layout, kind);
    return sums / AG_LONGEST_ZERO_RUN * 2 <= in->end ||
           ag_decoder_fail(in, err, "%u x %u pixels do not fit in the file", layout->width, layout->height);
}

static bool get_settings(ag_decoder *in, ag_film *film, ag_error *err) {
    uint32_t count = 0;
    if (!ag_decode_u32(in, &count, 0, AG_MAX_SETTINGS, "number of settings", err))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        char name[SETTING_BYTES], value[SETTING_BYTES];
        if (!ag_decode_text(in, name, sizeof name, "setting", err) ||
            !ag_decode_text(in, value, sizeof value, "setting", err))
            return false;
        if (!ag_film_add_setting(film, name, value))
            return ag_fail_out_of_memory(err, in->file);
    }
    return true;
}

static bool get_counters(ag_decoder *in, ag_film *film, ag_error *err) {
    ag_counters *counters = &film->counters;
    uint64_t microseconds = 0;
    uint64_t *const counts[] = {&counters->rays.camera,     &counters->rays.camera_hits,
                                &counters->rays.reflection, &counters->rays.refraction,
                                &counters->rays.shadow,     &counters->rays.emitted,
                                &counters->non_finite};
    for (size_t i = 0; i < AG_COUNT_OF(counts); i++)
        if (!ag_decode_u64(in, counts[i], 0, UINT64_MAX, "count of rays", err))
            return false;
    if (!ag_decode_u64(in, &microseconds, 0, UINT64_C(1) << 53, "time", err) ||
        !ag_decode_u32(in, &counters->fault_count, 0, AG_REPORTED_FAULTS, "number of faults", err))
        return false;
    film->seconds = 1e-6 * (double)microseconds;
    for (ag_fault *fault = counters->faults; fault < counters->faults + counters->fault_count; fault++)
        if (!ag_decode_u32(in, &fault->x, 0, AG_MAX_IMAGE_SIDE, "fault", err) ||
            !ag_decode_u32(in, &fault->y, 0, AG_MAX_IMAGE_SIDE, "fault", err) ||
            !ag_decode_u32(in, &fault->index, 0, AG_MAX_SAMPLES, "fault", err))
            return false;
    return true;
}

static bool get_tile_counts(ag_decoder *in, const ag_film *film, uint32_t *counts, uint32_t most,
                            ag_error *err) {
    for (uint32_t tile = 0; tile < film->tiling.count; tile++)
        if (!ag_decode_u32(in, &counts[tile], 0, most, "sample count", err))
            return false;
    return true;
}

static bool get_samples(ag_decoder *in, ag_film *film, ag_error *err) {
    uint32_t span_count = 0, end = 0;
    if (!ag_decode_u32(in, &film->planned_samples, 0, AG_MAX_SAMPLES, "planned sample count", err) ||
        !ag_decode_u32(in, &film->goal_mean, 0, AG_MAX_SAMPLES, "goal", err) ||
        !get_tile_counts(in, film, film->goals, AG_MAX_SAMPLES, err) ||
        !ag_decode_u32(in, &span_count, 1, AG_MAX_SAMPLES, "number of sample ranges", err))
        return false;
    for (uint32_t i = 0; i < span_count; i++) {
        uint32_t first = 0;
        if (!ag_decode_u32(in, &first, end, AG_MAX_SAMPLES, "first sample", err))
            return false;
        if (!ag_film_add_span(film, first))
            return ag_fail_out_of_memory(err, in->file);
        if (!get_tile_counts(in, film, film->spans[i].counts, AG_MAX_SAMPLES - first, err))
            return false;
        end = first + ag_span_sample_counts(film, &film->spans[i]).most;
    }
    return true;
}

static bool get_exponents(ag_decoder *in, ag_film *film, ag_error *err) {
    for (size_t i = 0; i < AG_COUNT_OF(AG_BODY_PLANES); i++)
        if (!ag_decode_exponent(in, &film->planes[AG_BODY_PLANES[i]].exponent, err))
            return false;
    return true;
}

static bool get_section_exponents(const ag_packed_film *packed, ag_error *err) {
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++) {
        ag_plane *plane = &packed->outline->planes[kind];
        const char *name = ag_section_of_plane(kind);
        const ag_section *section = name ? ag_packed_film_section(packed, name) : NULL;
        if (name && (section != NULL) != (plane->per_pixel > 0))
            return ag_fail(err, packed->body.file, "its layers need %s section \"%s\"", section ? "no" : "a",
                           name);
        if (!section)
            continue;
        ag_decoder in = ag_section_decoder(packed, section);
        if (!ag_decoder_seek(&in, err) || !ag_decode_exponent(&in, &plane->exponent, err))
            return false;
    }
    return true;
}

static bool get_outline(ag_packed_film *packed, ag_error *err) {
    ag_decoder *in = &packed->body;
    ag_film_layout layout = {0};
    if (!check_envelope(in, &packed->version, err) || !get_sections(packed, err))
        return false;
    layout.merges = ag_packed_film_section(packed, ag_section_of_plane(AG_PLANE_MERGES)) != NULL;
    layout.compact = ag_packed_film_section(packed, AG_SPREAD_SECTION) != NULL;
    if (!get_layout(in, &layout, err))
        return false;
    packed->outline = ag_film_create(&layout);
    if (!packed->outline)
        return ag_fail_out_of_memory(err, in->file);
    return get_settings(in, packed->outline, err) && get_counters(in, packed->outline, err) &&
           get_samples(in, packed->outline, err) && get_exponents(in, packed->outline, err) &&
           get_section_exponents(packed, err);
}

bool ag_packed_film_open(const void *bytes, size_t size, const char *file, ag_packed_film *out,
                         ag_error *err) {
    void *unqualified = NULL; /* A stream for reading does not change them. */
    memcpy(&unqualified, &bytes, sizeof bytes);
    *out = (ag_packed_film){.body = {.stream = fmemopen(unqualified, size, "r"), .file = file, .end = size}};
    return out->body.stream ? get_outline(out, err) : ag_fail_out_of_memory(err, file);
}

bool ag_checkpoint_open(const char *path, ag_packed_film *out, ag_error *err) {
    *out = (ag_packed_film){.body.file = path};
    ag_bytes none;
    if (!ag_file_read_start(path, 0, &none, err)) /* Which refuses what is not a regular file. */
        return false;
    ag_bytes_free(&none);
    FILE *stream = out->body.stream = fopen(path, "rbe");
    const off_t size = stream && fseeko(stream, 0, SEEK_END) == 0 ? ftello(stream) : -1;
    if (size < 0)
        return ag_fail(err, path, "cannot read: %s", strerror(errno));
    out->body.end = (uint64_t)size;
    return ag_decoder_seek(&out->body, err) && get_outline(out, err);
}

void ag_packed_film_close(ag_packed_film *packed) {
    ag_film_free(packed->outline);
    if (packed->body.stream)
        fclose(packed->body.stream);
}
