#include "render/tracing/deposit.h"

#include "render/film/strategies.h"

typedef struct deposit {
    ag_depositor *owner;
    const ag_film *film;
    const ag_tracer *tracer;
    double per_unit[AG_PLANE_COUNT];
} deposit;

typedef struct ag_aimed_splat {
    ag_sum *sums;
    ag_rgb radiance;
    uint32_t slot;
} ag_aimed_splat;

static float magnitude(ag_rgb color) {
    return fabsf(color.r) + fabsf(color.g) + fabsf(color.b);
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

static void note_fault(const deposit *self, uint32_t slot) {
    const ag_job *job = &self->tracer->job;
    const ag_pixel pixel = job->pixels[slot / job->sample_count];
    const ag_tally fault = {.non_finite = 1,
                            .fault_count = 1,
                            .faults = {{pixel.x, pixel.y, job->first_sample + slot % job->sample_count}}};
    ag_tally_add(&self->owner->tally, &fault);
}

static inline void add_radiance(const deposit *self, ag_sum sums[3], ag_rgb radiance, double per_unit,
                                uint32_t slot) {
    const float clamp = self->owner->clamp;
    if (clamp > 0.0f && ag_rgb_max(radiance) > clamp)
        radiance = ag_rgb_scale(radiance, clamp / ag_rgb_max(radiance));
    if (fits(magnitude(radiance), per_unit))
        add_color(sums, radiance, per_unit);
    else if (isfinite(magnitude(radiance))) /* Only materials that gain energy go beyond the sums' range. */
        add_color(sums, radiance, ldexp(1.0, AG_SUM_TERM_BITS - 2 - ilogbf(magnitude(radiance))));
    else
        note_fault(self, slot);
}

static void add_samples(const deposit *self, uint32_t pixel, uint32_t first_slot, uint32_t first_batch) {
    const ag_sample *samples = self->tracer->sink.samples;
    const uint32_t end = first_slot + self->tracer->job.sample_count, batches = self->film->layout.batches;
    const bool alpha = self->film->layout.alpha;
    const double per_unit = self->per_unit[AG_PLANE_CAMERA];
    ag_sum *sums = ag_plane_at(&self->film->planes[AG_PLANE_CAMERA], pixel);
    for (uint32_t slot = first_slot, batch = first_batch; slot < end; slot++) {
        if (!alpha || samples[slot].coverage > 0.0f)
            add_radiance(self, sums + 3 * batch, samples[slot].radiance, per_unit, slot);
        batch = batch + 1 == batches ? 0 : batch + 1;
    }
}

/* The plane takes as many of the values as it has sums, which may be none. */
static void add_feature(const deposit *self, ag_plane_kind kind, uint32_t pixel, const float values[3],
                        uint32_t slot) {
    const ag_plane *plane = &self->film->planes[kind];
    for (uint32_t i = 0; i < plane->per_pixel; i++)
        if (fits(fabsf(values[i]), self->per_unit[kind]))
            ag_plane_at(plane, pixel)[i] += ag_sum_term(values[i] * self->per_unit[kind]);
        else
            note_fault(self, slot);
}

static void add_features(const deposit *self, uint32_t pixel, uint32_t first_slot) {
    const ag_sink *sink = &self->tracer->sink;
    for (uint32_t slot = first_slot; slot < first_slot + self->tracer->job.sample_count; slot++) {
        add_feature(self, AG_PLANE_COVERAGE, pixel, (float[3]){sink->samples[slot].coverage}, slot);
        if (!sink->features)
            continue;
        const ag_features *met = &sink->features[slot];
        add_feature(self, AG_PLANE_ALBEDO, pixel, (float[3]){met->albedo.r, met->albedo.g, met->albedo.b},
                    slot);
        add_feature(self, AG_PLANE_NORMAL, pixel, (float[3]){met->normal.x, met->normal.y, met->normal.z},
                    slot);
        add_feature(self, AG_PLANE_DEPTH, pixel, (float[3]){met->depth}, slot);
    }
}

static void add_tiles(const deposit *self, const ag_chunk *chunk) {
    const ag_film *film = self->film;
    const uint32_t first_batch = chunk->first_sample % film->layout.batches;
    const bool has_features = self->tracer->sink.features || film->layout.alpha;
    uint32_t slot = 0;
    for (uint32_t tile = chunk->first_tile; tile < chunk->first_tile + chunk->tile_count; tile++) {
        uint32_t pixels[AG_TILE_PIXELS];
        const uint32_t count = ag_tile_pixels(&film->tiling, tile, pixels);
        ag_film_lock(film, tile);
        for (uint32_t i = 0; i < count; i++, slot += chunk->sample_count) {
            add_samples(self, pixels[i], slot, first_batch);
            if (has_features)
                add_features(self, pixels[i], slot);
        }
        film->spans[0].counts[tile] += chunk->sample_count;
        ag_film_unlock(film, tile);
    }
}

static uint32_t pixel_of(const deposit *self, const ag_splat *splat) {
    const ag_region *crop = &self->tracer->task->crop;
    return (splat->pixel.y - crop->y) * crop->width + (splat->pixel.x - crop->x);
}

static uint32_t lock_of(const deposit *self, const ag_splat *splat) {
    const ag_region *crop = &self->tracer->task->crop;
    return ag_tile_at(&self->film->tiling, splat->pixel.x - crop->x, splat->pixel.y - crop->y) %
           AG_FILM_LOCKS;
}

static inline ag_aimed_splat aim_splat(const deposit *self, const ag_splat *splat) {
    const ag_job *job = &self->tracer->job;
    const uint32_t batches = self->film->layout.batches;
    const uint32_t batch = batches > 1 ? (job->first_sample + splat->slot % job->sample_count) % batches : 0;
    ag_sum *sums = ag_plane_at(&self->film->planes[AG_PLANE_SPLATS], pixel_of(self, splat));
    return (ag_aimed_splat){sums + 3 * batch, splat->radiance, splat->slot};
}

static inline ag_aimed_splat aim_strategy(const deposit *self, const ag_splat *part) {
    const ag_film_layout *layout = &self->film->layout;
    const bool hidden =
        layout->alpha && part->t > 1 && self->tracer->sink.samples[part->slot].coverage == 0.0f;
    ag_sum *sums = ag_plane_at(&self->film->planes[AG_PLANE_STRATEGIES], pixel_of(self, part));
    return (ag_aimed_splat){sums + 3 * ag_strategy_cell(part->s, part->t, layout->strategy_length),
                            hidden ? (ag_rgb){0} : part->radiance, part->slot};
}

/* A counting sort by lock, so that each is taken once. Gives the end of each lock's splats. */
static void sort_splats(const deposit *self, const ag_splat_list *splats, ag_plane_kind kind,
                        size_t ends[AG_FILM_LOCKS + 1]) {
    for (size_t i = 0; i < splats->count; i++)
        ends[lock_of(self, &splats->items[i]) + 1]++;
    for (uint32_t lock = 1; lock < AG_FILM_LOCKS; lock++)
        ends[lock] += ends[lock - 1];
    for (const ag_splat *splat = splats->items; splat < splats->items + splats->count; splat++)
        self->owner->sorted[ends[lock_of(self, splat)]++] =
            kind == AG_PLANE_SPLATS ? aim_splat(self, splat) : aim_strategy(self, splat);
}

/* Splats land anywhere, so nearly each would be a cache miss without the prefetch. */
static bool add_splats(const deposit *self, const ag_splat_list *splats, ag_plane_kind kind) {
    enum { AHEAD = 12 };
    ag_depositor *owner = self->owner;
    if (splats->count == 0)
        return true;
    if (!ag_reserve(&owner->sorted, &owner->sorted_capacity, splats->count, sizeof *owner->sorted))
        return false;
    size_t ends[AG_FILM_LOCKS + 1] = {0}, next = 0;
    sort_splats(self, splats, kind, ends);
    const double per_unit = self->per_unit[kind];
    for (uint32_t lock = 0; lock < AG_FILM_LOCKS; lock++) {
        if (next == ends[lock])
            continue;
        ag_film_lock(self->film, lock);
        for (; next < ends[lock]; next++) {
            const ag_aimed_splat *splat = &owner->sorted[next];
            if (next + AHEAD < splats->count) {
                __builtin_prefetch(splat[AHEAD].sums, 1);
                __builtin_prefetch(splat[AHEAD].sums + 2, 1);
            }
            if (kind == AG_PLANE_SPLATS)
                add_radiance(self, splat->sums, splat->radiance, per_unit, splat->slot);
            else if (fits(magnitude(splat->radiance), per_unit)) /* A fault was reported with its sample. */
                add_color(splat->sums, splat->radiance, per_unit);
        }
        ag_film_unlock(self->film, lock);
    }
    return true;
}

bool ag_deposit(ag_depositor *depositor, const ag_tracer *tracer, const ag_chunk *chunk) {
    deposit self = {.owner = depositor, .film = depositor->film, .tracer = tracer};
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        self.per_unit[kind] = ldexp(1.0, -self.film->planes[kind].exponent);
    ag_tally_add(&depositor->tally, &(ag_tally){.rays = tracer->sink.rays});
    add_tiles(&self, chunk);
    return add_splats(&self, &tracer->splats, AG_PLANE_SPLATS) &&
           add_splats(&self, &tracer->strategies, AG_PLANE_STRATEGIES);
}
