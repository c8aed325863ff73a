/* Adding up checkpoints, one at a time, so that memory does not grow with their number. */
#include "film/checkpoint/match.h"
#include "film/checkpoint/packing.h"
#include "film/estimator.h"

#include <stdlib.h>
#include <string.h>

typedef struct claim { /* The samples that a file holds in at least one tile. */
    const char *path;
    uint32_t first, end;
} claim;

typedef struct merger {
    ag_film *film;
    const char *first_path;
    const ag_notes *notes;
    claim *claims;
    size_t claim_count, claim_capacity;
} merger;

static bool claim_samples(merger *self, const ag_film *part, const char *path, ag_error *err) {
    for (const ag_sample_span *span = part->spans; span < part->spans + part->span_count; span++) {
        const claim next = {path, span->first, span->first + ag_span_sample_counts(part, span).most};
        for (size_t i = 0; i < self->claim_count; i++) {
            const claim *other = &self->claims[i];
            const uint32_t first = ag_max_u32(next.first, other->first),
                           end = ag_min_u32(next.end, other->end);
            if (first < end)
                return ag_fail(err, path, "overlaps %s: both hold samples %u:%u", other->path, first, end);
        }
        if (!ag_reserve(&self->claims, &self->claim_capacity, self->claim_count + 1, sizeof next))
            return ag_fail_out_of_memory(err, path);
        self->claims[self->claim_count++] = next;
    }
    return true;
}

static bool add_outline(ag_film *film, const ag_film *part) {
    film->layout.aovs |= part->layout.aovs;
    film->planned_samples = ag_max_u32(film->planned_samples, part->planned_samples);
    film->seconds += part->seconds;
    ag_counters_add(&film->counters, &part->counters);
    for (const ag_sample_span *span = part->spans; span < part->spans + part->span_count; span++) {
        if (!ag_film_add_span(film, span->first))
            return false;
        memcpy(film->spans[film->span_count - 1].counts, span->counts,
               film->tiling.count * sizeof *span->counts);
    }
    return true;
}

static bool add_first(merger *self, ag_packed_film *packed, ag_error *err) {
    const bool added =
        ag_film_allocate_sums(packed->outline, err) && ag_packed_film_add_sums(packed, packed->outline, err);
    self->film = packed->outline;
    packed->outline = NULL;
    return added;
}

static bool add_another(merger *self, const ag_packed_film *packed, ag_error *err) {
    return ag_film_join_hashes(self->film, packed->outline, packed->body.file, self->notes, err) &&
           (add_outline(self->film, packed->outline) || ag_fail_out_of_memory(err, packed->body.file)) &&
           ag_packed_film_add_sums(packed, self->film, err);
}

static bool add_file(merger *self, const char *path, ag_error *err) {
    ag_packed_film packed;
    const bool added =
        ag_checkpoint_open(path, &packed, err) &&
        (!self->film || ag_films_match(self->film, self->first_path, packed.outline, path, err)) &&
        claim_samples(self, packed.outline, path, err) &&
        ag_film_add_revisions(self->film ? self->film : packed.outline, packed.outline, path, err) &&
        (self->film ? add_another(self, &packed, err) : add_first(self, &packed, err)) &&
        ag_packed_film_offer_cache(&packed, self->film, err) &&
        ag_packed_film_offer_guides(&packed, self->film, err);
    ag_packed_film_close(&packed);
    return added;
}

static int compare_spans(const void *a, const void *b) {
    const uint32_t first = ((const ag_sample_span *)a)->first, second = ((const ag_sample_span *)b)->first;
    return (first > second) - (first < second);
}

/* Puts the spans in order, drops the empty ones, and joins those that touch in every tile. */
static void join_spans(ag_film *film) {
    qsort(film->spans, film->span_count, sizeof *film->spans, compare_spans);
    size_t kept = 0;
    for (size_t i = 0; i < film->span_count; i++) {
        const ag_sample_span next = film->spans[i];
        ag_sample_span *last = kept ? &film->spans[kept - 1] : NULL;
        if (ag_span_sample_counts(film, &next).most == 0)
            continue;
        if (last && last->first + ag_span_sample_counts(film, last).fewest == next.first)
            for (uint32_t tile = 0; tile < film->tiling.count; tile++)
                last->counts[tile] += next.counts[tile];
        else
            film->spans[kept++] = next;
    }
    film->span_count = kept ? kept : 1;
}

static void report_gap(uint32_t first, uint32_t end, const ag_notes *notes) {
    if (first < end)
        ag_note(notes, "gap: samples %u:%u are missing", first, end);
}

static void report_gaps(const ag_film *film, const ag_notes *notes) {
    const char *adaptive = ag_film_setting(film, "adaptive");
    if (adaptive && strcmp(adaptive, "on") == 0)
        return;
    uint32_t end = 0;
    for (const ag_sample_span *span = film->spans; span < film->spans + film->span_count; span++) {
        const ag_sample_counts counts = ag_span_sample_counts(film, span);
        report_gap(end, span->first, notes);
        end = span->first + counts.most;
        if (counts.fewest < counts.most)
            ag_note(notes, "gap: samples %u:%u are missing from some pixels", span->first + counts.fewest,
                    end);
    }
    report_gap(end, film->planned_samples, notes);
}

ag_film *ag_film_merge(const char *const *paths, size_t count, const ag_notes *notes, ag_error *err) {
    merger self = {.first_path = count ? paths[0] : NULL, .notes = notes};
    bool merged = count > 0 || ag_fail(err, NULL, "there is no checkpoint to merge");
    for (size_t i = 0; merged && i < count; i++)
        merged = add_file(&self, paths[i], err);
    free(self.claims);
    if (!merged || !self.film) {
        ag_film_free(self.film);
        return NULL;
    }
    join_spans(self.film);
    report_gaps(self.film, notes);
    if (ag_film_note_mixture(self.film, notes)) /* The cache could be of either revision. */
        ag_film_set_cache(self.film, NULL, 0);
    return self.film;
}
