#include "base/limits.h"
#include "image/image.h"
#include "render/checkpoint/packing.h"
#include "render/film/strategies.h"

#include <zlib.h>

static inline bool get_number(ag_reader *in, ag_sum *out, const char *what, ag_error *err) {
    ag_sum value = 0;
    for (int shift = 0; shift < 128 && in->offset < in->size; shift += 7) {
        const uint8_t byte = in->data[in->offset++];
        value |= (ag_sum)(byte & 0x7f) << shift;
        if (byte < 0x80) {
            *out = value;
            return true;
        }
    }
    return ag_reader_fail(in, err, "the %s does not end", what);
}

static bool get_u64(ag_reader *in, uint64_t *out, uint64_t least, uint64_t most, const char *what,
                    ag_error *err) {
    ag_sum value = 0;
    if (!get_number(in, &value, what, err))
        return false;
    *out = (uint64_t)value;
    return (value >= least && value <= most) || ag_reader_fail(in, err, "the %s is out of range", what);
}

static bool get_u32(ag_reader *in, uint32_t *out, uint32_t least, uint32_t most, const char *what,
                    ag_error *err) {
    uint64_t value = 0;
    const bool read = get_u64(in, &value, least, most, what, err);
    *out = (uint32_t)value;
    return read;
}

static bool get_text(ag_reader *in, const char **out, ag_error *err) {
    *out = (const char *)in->data + in->offset;
    return ag_read_span(in, strnlen(*out, ag_reader_left(in)) + 1, 1, NULL, "setting", err);
}

/* Leaves the reader after the version, and without the checksum. */
static bool check_envelope(ag_reader *in, ag_error *err) {
    if (in->size < AG_CHECKPOINT_SIGNATURE_SIZE ||
        memcmp(in->data, AG_CHECKPOINT_SIGNATURE, AG_CHECKPOINT_SIGNATURE_SIZE) != 0)
        return ag_fail(err, in->file, "this is not an Argali checkpoint");
    in->offset = AG_CHECKPOINT_SIGNATURE_SIZE;
    uint32_t version = 0;
    if (!ag_read_u32le(in, &version, "version", err))
        return false;
    if (version != AG_CHECKPOINT_VERSION)
        return ag_fail(err, in->file,
                       "the checkpoint has format version %u, and this Argali reads version %d", version,
                       AG_CHECKPOINT_VERSION);
    in->size -= sizeof(uint32_t);
    if (in->size < in->offset || crc32_z(0, in->data, in->size) != ag_load_u32le(in->data + in->size))
        return ag_fail(err, in->file, "the checkpoint is damaged or cut short: its checksum is wrong");
    return true;
}

static bool get_layout(ag_reader *in, ag_film_layout *layout, ag_error *err) {
    uint32_t flags = 0;
    if (!get_u32(in, &layout->width, 1, AG_MAX_IMAGE_SIDE, "width", err) ||
        !get_u32(in, &layout->height, 1, AG_MAX_IMAGE_SIDE, "height", err) ||
        !ag_image_check_size(layout->width, layout->height, in->file, err) ||
        !get_u32(in, &layout->batches, 1, AG_MAX_BATCHES, "batch count", err) ||
        !get_u32(in, &layout->aovs, 0, AG_ALL_AOVS, "set of layers", err))
        return false;
    const bool strategies = layout->aovs & AG_AOV_STRATEGIES;
    if (!get_u32(in, &layout->strategy_length, strategies, strategies ? AG_MAX_STRATEGY_LENGTH : 0,
                 "strategy length", err) ||
        !get_u32(in, &flags, 0, 2 * AG_FLAG_DISPLAY_VALUES - 1, "set of flags", err))
        return false;
    layout->alpha = flags & AG_FLAG_ALPHA;
    layout->splats = flags & AG_FLAG_SPLATS;
    layout->display_values = flags & AG_FLAG_DISPLAY_VALUES;

    uint64_t sums = 0;
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        sums += (uint64_t)layout->width * layout->height * ag_plane_sums_per_pixel(layout, kind);
    return sums / AG_LONGEST_ZERO_RUN * 2 <= ag_reader_left(in) ||
           ag_reader_fail(in, err, "%u x %u pixels do not fit in the rest of the file", layout->width,
                          layout->height);
}

static bool get_settings(ag_reader *in, ag_film *film, ag_error *err) {
    uint32_t count = 0;
    if (!get_u32(in, &count, 0, AG_MAX_SETTINGS, "number of settings", err))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        const char *name = NULL, *value = NULL;
        if (!get_text(in, &name, err) || !get_text(in, &value, err))
            return false;
        if (!ag_film_add_setting(film, name, value))
            return ag_fail_out_of_memory(err, in->file);
    }
    return true;
}

static bool get_tally(ag_reader *in, ag_film *film, ag_error *err) {
    ag_tally *tally = &film->tally;
    uint64_t microseconds = 0;
    uint64_t *const counts[] = {&tally->rays.camera,     &tally->rays.camera_hits, &tally->rays.reflection,
                                &tally->rays.refraction, &tally->rays.shadow,      &tally->rays.emitted,
                                &tally->non_finite};
    for (size_t i = 0; i < AG_COUNT_OF(counts); i++)
        if (!get_u64(in, counts[i], 0, UINT64_MAX, "count of rays", err))
            return false;
    if (!get_u64(in, &microseconds, 0, UINT64_C(1) << 53, "time", err) ||
        !get_u32(in, &tally->fault_count, 0, AG_REPORTED_FAULTS, "number of faults", err))
        return false;
    film->seconds = 1e-6 * (double)microseconds;
    for (ag_fault *fault = tally->faults; fault < tally->faults + tally->fault_count; fault++)
        if (!get_u32(in, &fault->x, 0, AG_MAX_IMAGE_SIDE, "fault", err) ||
            !get_u32(in, &fault->y, 0, AG_MAX_IMAGE_SIDE, "fault", err) ||
            !get_u32(in, &fault->index, 0, AG_MAX_SAMPLES, "fault", err))
            return false;
    return true;
}

static bool get_tile_counts(ag_reader *in, const ag_film *film, uint32_t *counts, uint32_t most,
                            ag_error *err) {
    for (uint32_t tile = 0; tile < film->tiling.count; tile++)
        if (!get_u32(in, &counts[tile], 0, most, "sample count", err))
            return false;
    return true;
}

static bool get_samples(ag_reader *in, ag_film *film, ag_error *err) {
    uint32_t span_count = 0, end = 0;
    if (!get_u32(in, &film->planned_samples, 0, AG_MAX_SAMPLES, "planned sample count", err) ||
        !get_u32(in, &film->goal_mean, 0, AG_MAX_SAMPLES, "goal", err) ||
        !get_tile_counts(in, film, film->goals, AG_MAX_SAMPLES, err) ||
        !get_u32(in, &span_count, 1, AG_MAX_SAMPLES, "number of sample ranges", err))
        return false;
    for (uint32_t i = 0; i < span_count; i++) {
        uint32_t first = 0;
        if (!get_u32(in, &first, end, AG_MAX_SAMPLES, "first sample", err))
            return false;
        if (!ag_film_add_span(film, first))
            return ag_fail_out_of_memory(err, in->file);
        if (!get_tile_counts(in, film, film->spans[i].counts, AG_MAX_SAMPLES - first, err))
            return false;
        end = first + ag_span_census(film, &film->spans[i]).most;
    }
    return true;
}

static bool get_exponents(ag_reader *in, ag_film *film, ag_error *err) {
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++) {
        uint32_t biased = 0;
        if (!get_u32(in, &biased, 0, 2 * AG_EXPONENT_BIAS, "exponent", err))
            return false;
        film->planes[kind].exponent = (int32_t)biased - AG_EXPONENT_BIAS;
    }
    return true;
}

bool ag_packed_film_open(const void *bytes, size_t size, const char *file, ag_packed_film *out,
                         ag_error *err) {
    *out = (ag_packed_film){.sums = ag_reader_of(bytes, size, file)};
    ag_reader *in = &out->sums;
    ag_film_layout layout = {0};
    if (!check_envelope(in, err) || !get_layout(in, &layout, err))
        return false;
    out->outline = ag_film_create(&layout);
    if (!out->outline)
        return ag_fail_out_of_memory(err, file);
    return get_settings(in, out->outline, err) && get_tally(in, out->outline, err) &&
           get_samples(in, out->outline, err) && get_exponents(in, out->outline, err);
}

static bool add_plane(ag_reader *in, ag_sum *sums, size_t count, uint32_t coarser_by, ag_error *err) {
    for (size_t i = 0; i < count; i++) {
        ag_sum folded = 0;
        uint8_t more_zeros = 0;
        if (!get_number(in, &folded, "sum", err))
            return false;
        if (folded != 0)
            sums[i] += ag_sum_coarsen(folded >> 1 ^ -(folded & 1), coarser_by);
        else if (!ag_read_u8(in, &more_zeros, "run of zeros", err))
            return false;
        i += more_zeros;
        if (i >= count)
            return ag_reader_fail(in, err, "a run of zeros is too long");
    }
    return true;
}

bool ag_packed_film_add_sums(ag_packed_film *packed, ag_film *film, ag_error *err) {
    ag_reader *in = &packed->sums;
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++) {
        const int32_t exponent = packed->outline->planes[kind].exponent;
        ag_film_coarsen(film, kind, exponent);
        if (!add_plane(in, film->planes[kind].sums, ag_plane_size(film, kind),
                       (uint32_t)(film->planes[kind].exponent - exponent), err))
            return false;
    }
    return ag_reader_left(in) == 0 || ag_reader_fail(in, err, "there are bytes after the last sum");
}
