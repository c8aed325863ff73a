/* Reading the large parts of a packed film, once its outline has been accepted. */
#include "base/io/reader.h"
#include "film/checkpoint/packing.h"
#include "film/estimate.h"

#include <stdlib.h>

static bool check_end(const ag_decoder *in, ag_error *err) {
    return in->offset == in->end || ag_decoder_fail(in, err, "there are bytes after the last sum");
}

/* Makes the plane's unit at least the file's, and gives the bits by which it is then coarser. */
static uint32_t match_units(ag_film *film, ag_plane_kind kind, int32_t exponent) {
    ag_film_coarsen(film, kind, exponent);
    return (uint32_t)(film->planes[kind].exponent - exponent);
}

static bool get_sums(ag_decoder *in, uint32_t coarser_by, ag_sum *sums, uint32_t count, ag_error *err) {
    for (uint32_t i = 0; i < count; i++) {
        if (!ag_decode_sum(in, &sums[i], err))
            return false;
        sums[i] = ag_sum_coarsen(sums[i], coarser_by);
    }
    return true;
}

static bool add_plane(ag_decoder *in, int32_t exponent, ag_film *film, ag_plane_kind kind, ag_error *err) {
    const uint32_t coarser_by = match_units(film, kind, exponent);
    for (size_t i = 0, count = ag_plane_size(film, kind); i < count; i++) {
        ag_sum sum = 0;
        if (!get_sums(in, coarser_by, &sum, 1, err))
            return false;
        film->planes[kind].sums[i] += sum;
    }
    return ag_decode_end_of_plane(in, err);
}

/* The file has no squares, but its batches measure the same thing: the variance of the splats' sum. */
static void add_squares_from_batches(ag_film *film, uint32_t pixel, const ag_sum *sums,
                                     const ag_divisors *counts) {
    for (uint32_t channel = 0; channel < 3; channel++) {
        ag_sum batches[AG_MAX_BATCHES], total = 0;
        for (uint32_t batch = 0; batch < film->layout.batches; batch++) {
            batches[batch] = sums[3 * batch + channel];
            total += batches[batch];
        }
        const double variance = ag_variance_of_batches(batches, film->layout.batches, counts);
        const double squares =
            variance < 0.0 ? ag_sum_units(total) * ag_sum_units(total) : variance * counts->all * counts->all;
        ag_squares_add(&film->spread.squares[(size_t)3 * pixel + channel], ag_square_term(squares));
    }
}

/* Adds the exact batches of a large file of version 1 to a compact film. */
static bool add_compacted(ag_decoder *in, const ag_film *outline, ag_film *film, ag_plane_kind kind,
                          ag_error *err) {
    const uint32_t coarser_by = match_units(film, kind, outline->planes[kind].exponent),
                   count = 3 * film->layout.batches;
    ag_tile_view view;
    ag_tile_view_start(&view, outline);
    for (uint32_t pixel = 0; pixel < ag_tiling_pixels(&film->tiling); pixel++) {
        ag_sum sums[3 * AG_MAX_BATCHES], rounded[3 * AG_MAX_BATCHES];
        if (!get_sums(in, coarser_by, sums, count, err))
            return false;
        for (uint32_t i = 0; i < count; i++) {
            ag_plane_at(&film->planes[kind], pixel)[i % 3] += sums[i];
            rounded[i] = ag_batch_term(sums[i]);
        }
        if (kind == AG_PLANE_SPLATS)
            add_squares_from_batches(film, pixel, sums, &view.image);
        else if (!ag_spread_add(&film->spread, pixel, 0, rounded, count))
            return ag_fail_out_of_memory(err, in->file);
    }
    return ag_decode_end_of_plane(in, err);
}

static bool add_body(const ag_packed_film *packed, ag_film *film, ag_error *err) {
    const bool compacts = film->layout.compact && !ag_packed_film_section(packed, AG_SPREAD_SECTION);
    ag_decoder in = packed->body;
    bool added = ag_decoder_seek(&in, err);
    for (size_t i = 0; added && i < AG_COUNT_OF(AG_BODY_PLANES); i++) {
        const ag_plane_kind kind = AG_BODY_PLANES[i];
        const bool has_batches = kind == AG_PLANE_CAMERA || (kind == AG_PLANE_SPLATS && film->layout.splats);
        added = compacts && has_batches
                    ? add_compacted(&in, packed->outline, film, kind, err)
                    : add_plane(&in, packed->outline->planes[kind].exponent, film, kind, err);
    }
    return added && check_end(&in, err);
}

static bool add_batches(ag_decoder *in, int32_t exponent, ag_film *film, ag_error *err) {
    const uint32_t coarser_by = match_units(film, AG_PLANE_CAMERA, exponent), count = film->spread.per_pixel;
    for (uint32_t pixel = 0; pixel < ag_tiling_pixels(&film->tiling); pixel++) {
        ag_sum sums[3 * AG_MAX_BATCHES];
        if (!get_sums(in, coarser_by, sums, count, err))
            return false;
        if (!ag_spread_add(&film->spread, pixel, 0, sums, count))
            return ag_fail_out_of_memory(err, in->file);
    }
    return ag_decode_end_of_plane(in, err);
}

static bool add_squares(ag_decoder *in, int32_t exponent, ag_film *film, ag_error *err) {
    const uint32_t coarser_by = match_units(film, AG_PLANE_SPLATS, exponent);
    for (size_t i = 0, count = ag_plane_size(film, AG_PLANE_SPLATS); i < count; i++) {
        ag_sum squares = 0;
        if (!ag_decode_sum(in, &squares, err))
            return false;
        ag_squares_add(&film->spread.squares[i], ag_squares_coarsen(squares, coarser_by));
    }
    return ag_decode_end_of_plane(in, err);
}

static bool add_spread(const ag_packed_film *packed, ag_film *film, ag_error *err) {
    const ag_section *section = ag_packed_film_section(packed, AG_SPREAD_SECTION);
    if (!section)
        return true;
    if (!film->layout.compact)
        return ag_fail(err, packed->body.file, "a film of its size has no section \"%s\"", section->name);
    const ag_plane *planes = packed->outline->planes;
    ag_decoder in = ag_section_decoder(packed, section);
    return ag_decoder_seek(&in, err) && add_batches(&in, planes[AG_PLANE_CAMERA].exponent, film, err) &&
           add_squares(&in, planes[AG_PLANE_SPLATS].exponent, film, err) && check_end(&in, err);
}

static bool add_section(const ag_packed_film *packed, ag_film *film, ag_plane_kind kind, ag_error *err) {
    ag_decoder in = ag_section_decoder(packed, ag_packed_film_section(packed, ag_section_of_plane(kind)));
    int32_t exponent = 0;
    return ag_decoder_seek(&in, err) && ag_decode_exponent(&in, &exponent, err) &&
           add_plane(&in, exponent, film, kind, err) && check_end(&in, err);
}

bool ag_packed_film_add_sums(const ag_packed_film *packed, ag_film *film, ag_error *err) {
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        if (ag_section_of_plane(kind) && film->planes[kind].per_pixel > 0 &&
            !add_section(packed, film, kind, err))
            return false;
    return add_spread(packed, film, err) && add_body(packed, film, err);
}

bool ag_packed_film_offer_cache(const ag_packed_film *packed, ag_film *film, ag_error *err) {
    const ag_section *section = ag_packed_film_section(packed, AG_CACHE_SECTION);
    if (!section || section->size == 0 || film->cache)
        return true;
    ag_decoder in = ag_section_decoder(packed, section);
    void *bytes = malloc(section->size);
    if (!bytes)
        return ag_fail_out_of_memory(err, in.file);
    if (!ag_decoder_seek(&in, err) || !ag_decode_bytes(&in, bytes, section->size, "section", err)) {
        free(bytes);
        return false;
    }
    film->cache = bytes;
    film->cache_size = section->size;
    return true;
}

bool ag_packed_film_offer_guides(const ag_packed_film *packed, ag_film *film, ag_error *err) {
    const ag_section *section = ag_packed_film_section(packed, AG_GUIDES_SECTION);
    if (!section)
        return true;
    ag_decoder in = ag_section_decoder(packed, section);
    uint32_t samples = 0;
    if (!ag_decoder_seek(&in, err) ||
        !ag_decode_u32(&in, &samples, 1, AG_MAX_SAMPLES, "guides' sample count", err))
        return false;
    if (samples <= film->denoising.guide_samples)
        return true;
    if (!ag_film_make_room_for_guides(film))
        return ag_fail_out_of_memory(err, in.file);
    film->denoising.guide_samples = samples;
    for (uint32_t pixel = 0; pixel < ag_tiling_pixels(&film->tiling); pixel++) {
        uint8_t pairs[3][4];
        if (!ag_decode_bytes(&in, pairs, sizeof pairs, "denoiser's guides", err))
            return false;
        for (int i = 0; i < 3; i++) {
            film->denoising.guides[pixel].albedo[i] = (int16_t)ag_load_u32le(pairs[i]);
            film->denoising.guides[pixel].normal[i] = (int16_t)(ag_load_u32le(pairs[i]) >> 16);
        }
    }
    return check_end(&in, err);
}
