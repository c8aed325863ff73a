#include "tracing/accumulate.h"

#include "film/aov.h"
#include "film/strategies.h"

typedef struct accumulation {
    ag_accumulator *owner;
    ag_film *film;
    const ag_tracer *tracer;
    double per_unit[AG_PLANE_COUNT];
} accumulation;

typedef struct ag_aimed_splat {
    ag_sum *sums;
    ag_rgb radiance;
    uint32_t item;
    uint32_t previous; /* 1 + the index of the item's previous splat, or 0. Only for a compact film. */
} ag_aimed_splat;

static float magnitude(ag_rgb color) {
    return fabsf(color.r) + fabsf(color.g) + fabsf(color.b);
}

/* A filter's negative lobes give negative terms. */
static float largest_size(ag_rgb color) {
    return ag_rgb_max((ag_rgb){fabsf(color.r), fabsf(color.g), fabsf(color.b)});
}

/* Also false for NaN. */
static bool fits(float size, double per_unit) {
    return size * per_unit < (double)((ag_sum)1 << AG_SUM_TERM_BITS);
}

static inline void add_color(ag_sum sums[3], ag_rgb color, double per_unit) {
    sums[0] += ag_sum_term(color.r * per_unit);
    sums[1] += ag_sum_term(color.g * per_unit);
    sums[2] += ag_sum_term(color.b * per_unit);
}

static void note_fault(const accumulation *self, uint32_t item) {
    const ag_job *job = &self->tracer->job;
    const ag_pixel pixel = job->pixels[item / job->sample_count];
    const ag_counters fault = {.non_finite = 1,
                               .fault_count = 1,
                               .faults = {{pixel.x, pixel.y, job->first_sample + item % job->sample_count}}};
    ag_counters_add(&self->owner->counters, &fault);
}

static inline void add_radiance(const accumulation *self, ag_sum sums[3], ag_rgb radiance, double per_unit,
                                uint32_t item) {
    const float clamp = self->owner->clamp;
    if (clamp > 0.0f && largest_size(radiance) > clamp)
        radiance = ag_rgb_scale(radiance, clamp / largest_size(radiance));
    if (fits(magnitude(radiance), per_unit))
        add_color(sums, radiance, per_unit);
    else if (isfinite(magnitude(radiance))) /* Only materials that gain energy go beyond the sums' range. */
        add_color(sums, radiance, ldexp(1.0, AG_SUM_TERM_BITS - 2 - ilogbf(magnitude(radiance))));
    else
        note_fault(self, item);
}

static void add_samples(const accumulation *self, uint32_t pixel, uint32_t first_item, uint32_t first_batch) {
    const ag_sample *samples = self->tracer->sink.samples;
    const uint32_t end = first_item + self->tracer->job.sample_count, batches = self->film->layout.batches;
    const bool alpha = self->film->layout.alpha;
    const double per_unit = self->per_unit[AG_PLANE_CAMERA];
    ag_sum *sums = ag_plane_at(&self->film->planes[AG_PLANE_CAMERA], pixel);
    for (uint32_t item = first_item, batch = first_batch; item < end; item++) {
        if (!alpha || samples[item].coverage > 0.0f)
            add_radiance(self, sums + 3 * batch, samples[item].radiance, per_unit, item);
        batch = batch + 1 == batches ? 0 : batch + 1;
    }
}

static bool add_compact_samples(const accumulation *self, uint32_t pixel, uint32_t first_item,
                                uint32_t first_batch) {
    const ag_sample *samples = self->tracer->sink.samples;
    const uint32_t end = first_item + self->tracer->job.sample_count, batches = self->film->layout.batches;
    ag_sum *sums = ag_plane_at(&self->film->planes[AG_PLANE_CAMERA], pixel);
    for (uint32_t item = first_item, batch = first_batch; item < end; item++) {
        ag_sum terms[3] = {0};
        if (!self->film->layout.alpha || samples[item].coverage > 0.0f)
            add_radiance(self, terms, samples[item].radiance, self->per_unit[AG_PLANE_CAMERA], item);
        for (int channel = 0; channel < 3; channel++) {
            sums[channel] += terms[channel];
            terms[channel] = ag_batch_term(terms[channel]);
        }
        if (!ag_spread_add(&self->film->spread, pixel, 3 * batch, terms, 3))
            return false;
        batch = batch + 1 == batches ? 0 : batch + 1;
    }
    return true;
}

static void add_values(const accumulation *self, ag_plane_kind kind, uint32_t pixel, const float *values,
                       uint32_t item) {
    const ag_plane *plane = &self->film->planes[kind];
    for (uint32_t i = 0; i < plane->per_pixel; i++)
        if (fits(fabsf(values[i]), self->per_unit[kind]))
            ag_plane_at(plane, pixel)[i] += ag_sum_term(values[i] * self->per_unit[kind]);
        else
            note_fault(self, item);
}

static void add_features(const accumulation *self, uint32_t pixel, uint32_t first_item) {
    const ag_sink *sink = &self->tracer->sink;
    const uint32_t end = first_item + self->tracer->job.sample_count;
    for (uint32_t item = first_item; item < end; item++)
        add_values(self, AG_PLANE_COVERAGE, pixel, (float[AG_MAX_AOV_SUMS]){sink->samples[item].coverage},
                   item);
    for (uint32_t i = 0; sink->features && i < AG_AOV_COUNT; i++) {
        if (self->film->planes[i].per_pixel == 0 || !ag_aov_classes[i]->value)
            continue;
        for (uint32_t item = first_item; item < end; item++) {
            float values[AG_MAX_AOV_SUMS];
            ag_aov_classes[i]->value(&sink->features[item], values);
            add_values(self, i, pixel, values, item);
        }
    }
}

static bool add_tiles(const accumulation *self, const ag_chunk *chunk) {
    const ag_film *film = self->film;
    const uint32_t first_batch = chunk->first_sample % film->layout.batches;
    const bool has_features = self->tracer->sink.features || film->planes[AG_PLANE_COVERAGE].per_pixel > 0;
    uint32_t item = 0;
    bool added = true;
    for (uint32_t tile = chunk->first_tile; tile < chunk->first_tile + chunk->tile_count; tile++) {
        uint32_t pixels[AG_TILE_PIXELS];
        const uint32_t count = ag_tile_pixels(&film->tiling, tile, pixels);
        ag_film_lock(film, tile);
        for (uint32_t i = 0; i < count; i++, item += chunk->sample_count) {
            if (film->layout.compact)
                added &= add_compact_samples(self, pixels[i], item, first_batch);
            else
                add_samples(self, pixels[i], item, first_batch);
            if (has_features)
                add_features(self, pixels[i], item);
        }
        film->spans[0].counts[tile] += chunk->sample_count;
        ag_film_unlock(film, tile);
    }
    return added;
}

static uint32_t pixel_of(const accumulation *self, const ag_splat *splat) {
    const ag_region *crop = &self->tracer->task->crop;
    return (splat->pixel.y - crop->y) * crop->width + (splat->pixel.x - crop->x);
}

static uint32_t lock_of(const accumulation *self, const ag_splat *splat) {
    const ag_region *crop = &self->tracer->task->crop;
    return ag_tile_at(&self->film->tiling, splat->pixel.x - crop->x, splat->pixel.y - crop->y) %
           AG_FILM_LOCKS;
}

static inline ag_aimed_splat aim_splat(const accumulation *self, const ag_splat *splat) {
    const ag_job *job = &self->tracer->job;
    const uint32_t batches = self->film->planes[AG_PLANE_SPLATS].per_pixel / 3;
    const uint32_t batch = batches > 1 ? (job->first_sample + splat->item % job->sample_count) % batches : 0;
    ag_sum *sums = ag_plane_at(&self->film->planes[AG_PLANE_SPLATS], pixel_of(self, splat));
    return (ag_aimed_splat){sums + 3 * batch, splat->radiance, splat->item, 0};
}

static inline ag_sum *strategy_sums(const ag_film *film, uint32_t pixel, const ag_splat *part) {
    const uint32_t s = part->s, t = part->t, longest = film->layout.strategy_length;
    if (part->merged && film->layout.merges && s + t - 2 <= longest)
        return ag_plane_at(&film->planes[AG_PLANE_MERGES], pixel) + 3 * ag_merge_cell(s, t);
    const uint32_t cell = part->merged ? ag_strategy_count(longest) : ag_strategy_cell(s, t, longest);
    return ag_plane_at(&film->planes[AG_PLANE_STRATEGIES], pixel) + 3 * cell;
}

static inline ag_aimed_splat aim_strategy(const accumulation *self, const ag_splat *part) {
    const ag_film_layout *layout = &self->film->layout;
    const bool hidden =
        layout->alpha && part->t > 1 && self->tracer->sink.samples[part->item].coverage == 0.0f;
    return (ag_aimed_splat){strategy_sums(self->film, pixel_of(self, part), part),
                            hidden ? (ag_rgb){0} : part->radiance, part->item, 0};
}

/* A counting sort by lock, so that each is taken once. Gives the end of each lock's splats. */
static void sort_splats(const accumulation *self, const ag_splat_list *splats, ag_plane_kind kind,
                        size_t ends[AG_FILM_LOCKS + 1]) {
    for (size_t i = 0; i < splats->count; i++)
        ends[lock_of(self, &splats->items[i]) + 1]++;
    for (uint32_t lock = 1; lock < AG_FILM_LOCKS; lock++)
        ends[lock] += ends[lock - 1];
    for (const ag_splat *splat = splats->items; splat < splats->items + splats->count; splat++)
        self->owner->sorted[ends[lock_of(self, splat)]++] =
            kind == AG_PLANE_SPLATS ? aim_splat(self, splat) : aim_strategy(self, splat);
}

static ag_sum *squares_of(const accumulation *self, const ag_aimed_splat *splat) {
    return self->film->spread.squares + (splat->sums - self->film->planes[AG_PLANE_SPLATS].sums);
}

static void add_products(ag_sum squares[3], ag_rgb a, ag_rgb b, double times) {
    ag_squares_add(&squares[0], ag_square_term(times * fabs((double)a.r * b.r)));
    ag_squares_add(&squares[1], ag_square_term(times * fabs((double)a.g * b.g)));
    ag_squares_add(&squares[2], ag_square_term(times * fabs((double)a.b * b.b)));
}

/* What one light path gives one pixel is squared as a whole, by (a + b)^2 = a^2 + b^2 + 2ab. Those splats are
 * all in the run of one lock, which starts at `first`. The splat's radiance becomes what was added, in
 * units. */
static void add_compact_splat(const accumulation *self, size_t first, size_t index) {
    ag_aimed_splat *sorted = self->owner->sorted, *splat = &sorted[index];
    ag_sum terms[3] = {0}, *squares = squares_of(self, splat);
    add_radiance(self, terms, splat->radiance, self->per_unit[AG_PLANE_SPLATS], splat->item);
    for (int channel = 0; channel < 3; channel++)
        splat->sums[channel] += terms[channel];
    splat->radiance =
        (ag_rgb){(float)ag_sum_units(terms[0]), (float)ag_sum_units(terms[1]), (float)ag_sum_units(terms[2])};
    add_products(squares, splat->radiance, splat->radiance, 1.0);
    for (size_t other = splat->previous; other > first; other = sorted[other - 1].previous)
        if (sorted[other - 1].sums == splat->sums)
            add_products(squares, splat->radiance, sorted[other - 1].radiance, 2.0);
}

static void link_splats_by_item(ag_aimed_splat *splats, size_t count) {
    uint32_t latest[AG_MAX_JOB_ITEMS] = {0};
    for (size_t i = 0; i < count; i++) {
        splats[i].previous = latest[splats[i].item];
        latest[splats[i].item] = (uint32_t)i + 1;
    }
}

/* Splats land anywhere, so nearly each would be a cache miss without the prefetch. */
static bool add_splats(const accumulation *self, const ag_splat_list *splats, ag_plane_kind kind) {
    enum { AHEAD = 12 };
    ag_accumulator *owner = self->owner;
    if (splats->count == 0)
        return true;
    if (!ag_reserve(&owner->sorted, &owner->sorted_capacity, splats->count, sizeof *owner->sorted))
        return false;
    size_t ends[AG_FILM_LOCKS + 1] = {0}, next = 0;
    sort_splats(self, splats, kind, ends);
    const bool compact = kind == AG_PLANE_SPLATS && self->film->layout.compact;
    if (compact)
        link_splats_by_item(owner->sorted, splats->count);
    const double per_unit = self->per_unit[kind];
    for (uint32_t lock = 0; lock < AG_FILM_LOCKS; lock++) {
        if (next == ends[lock])
            continue;
        ag_film_lock(self->film, lock);
        for (const size_t first = next; next < ends[lock]; next++) {
            const ag_aimed_splat *splat = &owner->sorted[next];
            if (next + AHEAD < splats->count) {
                __builtin_prefetch(splat[AHEAD].sums, 1);
                __builtin_prefetch(splat[AHEAD].sums + 2, 1);
                if (compact) {
                    __builtin_prefetch(squares_of(self, &splat[AHEAD]), 1);
                    __builtin_prefetch(squares_of(self, &splat[AHEAD]) + 2, 1);
                }
            }
            if (compact)
                add_compact_splat(self, first, next);
            else if (kind == AG_PLANE_SPLATS)
                add_radiance(self, splat->sums, splat->radiance, per_unit, splat->item);
            else if (fits(magnitude(splat->radiance), per_unit)) /* A fault was reported with its sample. */
                add_color(splat->sums, splat->radiance, per_unit);
        }
        ag_film_unlock(self->film, lock);
    }
    return true;
}

bool ag_accumulate(ag_accumulator *accumulator, const ag_tracer *tracer, const ag_chunk *chunk) {
    accumulation self = {.owner = accumulator, .film = accumulator->film, .tracer = tracer};
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        self.per_unit[kind] = ldexp(1.0, -self.film->planes[kind].exponent);
    ag_counters_add(&accumulator->counters, &(ag_counters){.rays = tracer->sink.rays});
    return add_tiles(&self, chunk) && add_splats(&self, &tracer->splats, AG_PLANE_SPLATS) &&
           add_splats(&self, &tracer->strategies, AG_PLANE_STRATEGIES);
}
