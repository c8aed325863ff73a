/* SPD's sampling: one ray through each pixel corner, and a pixel is the mean of its four.
 *
 * The corners of a patch of neighbouring pixels are traced as a job of their own. Those on the border between
 * two patches are traced by both, to the same bits, and counted by the one that owns them. */
#include "integrators/whitted.h"

enum {
    MOST_CORNERS = 1 << 14, /* In the box around a patch. */
    BLOCK = 4,              /* Corners are listed in squares of this side, which makes packets compact. */
    MOST_TRAIL_VERTICES = AG_WHITTED_MAX_DEPTH + 3
};

typedef enum corner_use { UNUSED, BORROWED, OWNED } corner_use;

#define NO_SLOT UINT32_MAX

struct ag_corner_grid {
    const ag_job *job; /* The caller's, like the sink. */
    const ag_sink *sink;
    ag_region box; /* Of corners; a pixel shares its number with its top left one. */
    /* For each corner of the box. */
    uint8_t uses[MOST_CORNERS];
    uint32_t pixel_slots[MOST_CORNERS]; /* In the caller's job, or NO_SLOT. */
    uint32_t corner_slots[MOST_CORNERS];
    /* For each corner slot. */
    ag_pixel corners[MOST_CORNERS]; /* From the box's top left. */
    ag_sample samples[MOST_CORNERS];
    ag_features features[MOST_CORNERS];
    uint32_t corner_count;
};

ag_corner_grid *ag_corner_grid_new(void) {
    return ag_alloc_aligned(1, sizeof(ag_corner_grid));
}

/* Takes pixels from `first` on while their box has room, and returns where they end. */
static uint32_t take_patch(ag_corner_grid *grid, uint32_t first) {
    const ag_job *job = grid->job;
    ag_pixel low = job->pixels[first], high = low;
    uint32_t end = first;
    for (; end < job->pixel_count; end++) {
        const ag_pixel next = job->pixels[end];
        low = (ag_pixel){next.x < low.x ? next.x : low.x, next.y < low.y ? next.y : low.y};
        high = (ag_pixel){next.x > high.x ? next.x : high.x, next.y > high.y ? next.y : high.y};
        const ag_region box = {low.x, low.y, high.x + 2u - low.x, high.y + 2u - low.y};
        if ((uint64_t)box.width * box.height > MOST_CORNERS)
            break;
        grid->box = box;
    }
    return end;
}

static uint32_t cell_of(const ag_corner_grid *grid, ag_pixel pixel) {
    return (pixel.y - grid->box.y) * grid->box.width + (pixel.x - grid->box.x);
}

static void mark(uint8_t *use, bool owned) {
    *use = owned || *use == OWNED ? OWNED : BORROWED;
}

/* A pixel owns its top left corner, and those on the right and bottom edges of the crop. */
static void mark_corners(ag_corner_grid *grid, ag_region crop, uint32_t first, uint32_t end) {
    const uint32_t width = grid->box.width;
    for (uint32_t cell = 0; cell < width * grid->box.height; cell++) {
        grid->uses[cell] = UNUSED;
        grid->pixel_slots[cell] = NO_SLOT;
    }
    for (uint32_t slot = first; slot < end; slot++) {
        const ag_pixel pixel = grid->job->pixels[slot];
        const bool at_right = pixel.x + 1u == crop.x + crop.width,
                   at_bottom = pixel.y + 1u == crop.y + crop.height;
        const uint32_t cell = cell_of(grid, pixel);
        grid->pixel_slots[cell] = slot;
        mark(&grid->uses[cell], true);
        mark(&grid->uses[cell + 1], at_right);
        mark(&grid->uses[cell + width], at_bottom);
        mark(&grid->uses[cell + width + 1], at_right && at_bottom);
    }
}

static void list_block(ag_corner_grid *grid, uint32_t left, uint32_t top, corner_use use) {
    for (uint32_t y = top; y < top + BLOCK && y < grid->box.height; y++)
        for (uint32_t x = left; x < left + BLOCK && x < grid->box.width; x++) {
            const uint32_t cell = y * grid->box.width + x, slot = grid->corner_count;
            if (grid->uses[cell] != use)
                continue;
            grid->corner_slots[cell] = slot;
            grid->corners[slot] = (ag_pixel){(uint16_t)x, (uint16_t)y};
            grid->corner_count++;
        }
}

static void launch(ag_whitted *tracer, uint32_t first, uint32_t end) {
    const ag_corner_grid *grid = tracer->corners;
    const ag_camera *camera = &tracer->task->camera;
    ag_slots slots = ag_slots_from(tracer->delivery.job, first, end);
    slots.x += grid->box.x;
    slots.y += grid->box.y;
    const ag_sampler sampler = ag_slots_sampler(tracer->task, &slots);
    const vvec2 film = {vto_float((vint)slots.x), vto_float((vint)slots.y)};
    const vvec2 lens =
        camera->view.lens_radius > 0.0f ? ag_sampler_2d(&sampler, vuint_of(AG_DIMENSION_LENS)) : film;
    ag_rays rays;
    const vmask active = slots.active & ag_camera_rays(camera, film, lens, &rays);
    ag_whitted_launch(tracer, &slots, &sampler, film, &rays, active);
}

static bool trace_corners(ag_whitted *tracer, corner_use use) {
    ag_corner_grid *grid = tracer->corners;
    const uint32_t first = grid->corner_count;
    for (uint32_t top = 0; top < grid->box.height; top += BLOCK)
        for (uint32_t left = 0; left < grid->box.width; left += BLOCK)
            list_block(grid, left, top, use);
    const uint32_t count = grid->corner_count - first;
    memset(grid->samples + first, 0, count * sizeof *grid->samples);
    if (grid->sink->features)
        memset(grid->features + first, 0, count * sizeof *grid->features);
    for (uint32_t done = 0; done < count; done += AG_LANES) {
        launch(tracer, first + done, grid->corner_count);
        if ((done + AG_LANES) % AG_WHITTED_BATCH == 0 && !ag_whitted_follow(tracer))
            return false;
    }
    return ag_whitted_follow(tracer);
}

/* The caller's slot for one of the four pixels around a corner, or NO_SLOT. */
static uint32_t slot_beside(const ag_corner_grid *grid, ag_pixel corner, uint32_t which) {
    const uint32_t x = corner.x - which % 2, y = corner.y - which / 2;
    return x < grid->box.width && y < grid->box.height ? grid->pixel_slots[y * grid->box.width + x] : NO_SLOT;
}

static void share_strategy(void *user, const ag_splat *part) {
    const ag_corner_grid *grid = user;
    for (uint32_t which = 0; which < 4; which++) {
        const uint32_t slot = slot_beside(grid, part->pixel, which);
        if (slot != NO_SLOT)
            grid->sink->strategy(grid->sink->user,
                                 &(ag_splat){grid->job->pixels[slot], slot,
                                             ag_rgb_scale(part->radiance, 0.25f), part->s, part->t});
    }
}

static void share_trail(void *user, const ag_trail *trail) {
    const ag_corner_grid *grid = user;
    ag_trail_vertex vertices[MOST_TRAIL_VERTICES];
    memcpy(vertices, trail->vertices, trail->vertex_count * sizeof *vertices);
    ag_rgb *at_camera = &vertices[trail->vertex_count - 1].radiance;
    *at_camera = ag_rgb_scale(*at_camera, 0.25f);
    for (uint32_t which = 0; which < 4; which++) {
        const uint32_t slot = slot_beside(grid, trail->pixel, which);
        if (slot != NO_SLOT && ag_region_holds(grid->sink->trail_region, grid->job->pixels[slot]))
            grid->sink->trail(grid->sink->user, &(ag_trail){grid->job->pixels[slot], slot, trail->film,
                                                            vertices, trail->vertex_count});
    }
}

static void average_corners(const ag_corner_grid *grid, uint32_t slot) {
    const uint32_t cell = cell_of(grid, grid->job->pixels[slot]);
    ag_sample sum = {0};
    ag_features seen = {0};
    for (uint32_t which = 0; which < 4; which++) {
        const uint32_t corner = grid->corner_slots[cell + which % 2 + which / 2 * grid->box.width];
        sum.radiance = ag_rgb_add(sum.radiance, grid->samples[corner].radiance);
        sum.coverage += grid->samples[corner].coverage;
        if (grid->sink->features) {
            const ag_features *each = &grid->features[corner];
            seen = (ag_features){ag_rgb_add(seen.albedo, each->albedo), ag_add(seen.normal, each->normal),
                                 seen.depth + each->depth};
        }
    }
    grid->sink->samples[slot] = (ag_sample){ag_rgb_scale(sum.radiance, 0.25f), 0.25f * sum.coverage};
    if (grid->sink->features)
        grid->sink->features[slot] =
            (ag_features){ag_rgb_scale(seen.albedo, 0.25f), ag_scale(seen.normal, 0.25f), 0.25f * seen.depth};
}

bool ag_whitted_trace_corners(ag_whitted *tracer, const ag_job *job, ag_sink *sink) {
    ag_corner_grid *grid = tracer->corners;
    const ag_region watched = sink->trail_region;
    const ag_job corner_job = {grid->corners, MOST_CORNERS, 0, 1};
    ag_sink corner_sink = {.samples = grid->samples,
                           .features = sink->features ? grid->features : NULL,
                           .user = grid,
                           .strategy = sink->strategy ? share_strategy : NULL,
                           .trail = sink->trail ? share_trail : NULL,
                           .trail_region = {watched.x, watched.y, watched.width + 1, watched.height + 1}};
    grid->job = job;
    grid->sink = sink;
    tracer->delivery.job = &corner_job;
    tracer->delivery.sink = &corner_sink;
    bool ok = true;
    for (uint32_t first = 0, end = 0; ok && first < job->pixel_count; first = end) {
        end = take_patch(grid, first);
        mark_corners(grid, tracer->task->crop, first, end);
        grid->corner_count = 0;
        corner_sink.rays = sink->rays;
        ok = trace_corners(tracer, OWNED);
        sink->rays = corner_sink.rays;
        ok = ok && trace_corners(tracer, BORROWED);
        for (uint32_t slot = first; ok && slot < end; slot++)
            average_corners(grid, slot);
    }
    tracer->delivery.job = NULL;
    tracer->delivery.sink = NULL;
    return ok;
}
