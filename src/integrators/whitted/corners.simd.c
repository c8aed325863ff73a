/* SPD's sampling: one ray through each pixel corner, and a pixel is the mean of its four.
 *
 * The corners of a patch of neighbouring pixels are traced as a job of their own. Those on the border between
 * two patches are traced by both, to the same bits, and counted by the one that owns them. */
#include "integrators/whitted/whitted.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "corners are loaded as words");

enum {
    MOST_CORNERS = 1 << 14, /* In the box around a patch. */
    BAND = 4,               /* Corners are listed in columns of this height, which makes packets compact. */
    MOST_PATH_VERTICES = AG_WHITTED_MAX_DEPTH + 3
};

typedef enum corner_use { UNUSED, BORROWED, OWNED } corner_use;

#define NO_ITEM UINT32_MAX

struct ag_corner_grid {
    const ag_job *job; /* The caller's, like the sink. */
    const ag_sink *sink;
    ag_region box; /* Of corners; a pixel shares its number with its top left one. */
    /* For each corner of the box. */
    uint8_t uses[MOST_CORNERS];
    uint32_t pixel_items[MOST_CORNERS]; /* In the caller's job, or NO_ITEM. */
    uint32_t corner_items[MOST_CORNERS];
    /* For each corner item. */
    ag_pixel corners[MOST_CORNERS + AG_LANES]; /* From the box's top left. */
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

/* A pixel owns its top left corner, and those on the right and bottom edges of the crop. */
static void mark_corners(ag_corner_grid *grid, ag_region crop, uint32_t first, uint32_t end) {
    const ag_pixel *pixels = grid->job->pixels;
    const uint32_t width = grid->box.width, cell_count = width * grid->box.height;
    uint32_t *items = grid->pixel_items;
    uint8_t *restrict uses = grid->uses;
    memset(items, UINT8_MAX, cell_count * sizeof *items);
    memset(uses, UNUSED, cell_count);
    for (uint32_t item = first; item < end; item++) {
        const uint32_t cell = cell_of(grid, pixels[item]);
        items[cell] = item;
        uses[cell + 1] = uses[cell + width] = uses[cell + width + 1] = BORROWED;
    }
    for (uint32_t item = first; item < end; item++) {
        const uint32_t cell = cell_of(grid, pixels[item]);
        const uint32_t right = pixels[item].x + 1u == crop.x + crop.width;
        const uint32_t down = pixels[item].y + 1u == crop.y + crop.height ? width : 0;
        uses[cell] = uses[cell + right] = uses[cell + down] = uses[cell + right + down] = OWNED;
    }
}

static void list_corners(ag_corner_grid *grid, corner_use use) {
    const uint32_t width = grid->box.width, height = grid->box.height;
    uint32_t item = grid->corner_count;
    for (uint32_t top = 0; top < height; top += BAND) {
        const uint32_t bottom = top + BAND < height ? top + BAND : height;
        for (uint32_t x = 0; x < width; x++)
            for (uint32_t y = top, cell = top * width + x; y < bottom; y++, cell += width)
                if (grid->uses[cell] == use) {
                    grid->corner_items[cell] = item;
                    grid->corners[item++] = (ag_pixel){(uint16_t)x, (uint16_t)y};
                }
    }
    grid->corner_count = item;
}

static void generate(ag_whitted *tracer, uint32_t first, uint32_t end) {
    const ag_corner_grid *grid = tracer->corners;
    const ag_camera *camera = &tracer->task->camera;
    const vuint item = first + (vuint)vlane_index();
    vuint packed; /* x is the low half. */
    memcpy(&packed, &grid->corners[first], sizeof packed);
    const ag_work_items items = {.active = item < end,
                                 .item = item,
                                 .x = grid->box.x + (packed & UINT16_MAX),
                                 .y = grid->box.y + (packed >> 16)};
    const ag_sampler sampler = ag_work_items_sampler(tracer->task, &items);
    /* Scenes are often symmetric, so that a whole row of corners lies exactly on an edge between two
     * triangles, where rounding can let rays through. A shift of a few rounding errors takes them off it. */
    const float shift = 0x1p-17f * (float)camera->height;
    const vvec2 film = {vto_float((vint)items.x) + shift, vto_float((vint)items.y) + 0.382f * shift};
    const vvec2 lens =
        camera->view.lens_radius > 0.0f ? ag_sampler_2d(&sampler, vuint_of(AG_DIMENSION_LENS)) : film;
    ag_rays rays;
    const vmask active = items.active & ag_camera_rays(camera, film, lens, &rays);
    ag_whitted_generate(tracer, &items, &sampler, film, &rays, active);
}

static bool trace_corners(ag_whitted *tracer, corner_use use) {
    ag_corner_grid *grid = tracer->corners;
    const uint32_t first = grid->corner_count;
    list_corners(grid, use);
    const uint32_t count = grid->corner_count - first;
    memset(grid->samples + first, 0, count * sizeof *grid->samples);
    if (grid->sink->features)
        memset(grid->features + first, 0, count * sizeof *grid->features);
    for (uint32_t done = 0; done < count; done += AG_LANES) {
        generate(tracer, first + done, grid->corner_count);
        if ((done + AG_LANES) % AG_WHITTED_WAVEFRONT_SIZE == 0 && !ag_whitted_follow(tracer))
            return false;
    }
    return ag_whitted_follow(tracer);
}

/* The caller's item for one of the four pixels around a corner, or NO_ITEM. */
static uint32_t item_beside(const ag_corner_grid *grid, ag_pixel corner, uint32_t which) {
    const uint32_t x = corner.x - which % 2, y = corner.y - which / 2;
    return x < grid->box.width && y < grid->box.height ? grid->pixel_items[y * grid->box.width + x] : NO_ITEM;
}

static void share_strategy(void *user, const ag_splat *part) {
    const ag_corner_grid *grid = user;
    for (uint32_t which = 0; which < 4; which++) {
        const uint32_t item = item_beside(grid, part->pixel, which);
        if (item != NO_ITEM)
            grid->sink->strategy(grid->sink->user,
                                 &(ag_splat){grid->job->pixels[item], item,
                                             ag_rgb_scale(part->radiance, 0.25f), part->s, part->t, false});
    }
}

static void share_path(void *user, const ag_recorded_path *node) {
    const ag_corner_grid *grid = user;
    ag_recorded_vertex vertices[MOST_PATH_VERTICES];
    memcpy(vertices, node->vertices, node->vertex_count * sizeof *vertices);
    ag_rgb *at_camera = &vertices[node->vertex_count - 1].radiance;
    *at_camera = ag_rgb_scale(*at_camera, 0.25f);
    for (uint32_t which = 0; which < 4; which++) {
        const uint32_t item = item_beside(grid, node->pixel, which);
        if (item != NO_ITEM && ag_region_holds(grid->sink->recorded_region, grid->job->pixels[item]))
            grid->sink->path(grid->sink->user, &(ag_recorded_path){.pixel = grid->job->pixels[item],
                                                                   .item = item,
                                                                   .film = node->film,
                                                                   .vertices = vertices,
                                                                   .vertex_count = node->vertex_count});
    }
}

/* For records that hold only floats. */
AG_INLINE void average(void *restrict mean, const void *restrict records, size_t size,
                       const uint32_t corners[4]) {
    const float *values = records;
    const size_t count = size / sizeof(float);
    for (size_t i = 0; i < count; i++)
        ((float *)mean)[i] = 0.25f * ((values[corners[0] * count + i] + values[corners[1] * count + i]) +
                                      (values[corners[2] * count + i] + values[corners[3] * count + i]));
}

static void average_corners(const ag_corner_grid *grid, uint32_t item) {
    const ag_sink *sink = grid->sink;
    const uint32_t *top = &grid->corner_items[cell_of(grid, grid->job->pixels[item])],
                   *bottom = top + grid->box.width;
    const uint32_t corners[] = {top[0], top[1], bottom[0], bottom[1]};
    average(&sink->samples[item], grid->samples, sizeof(ag_sample), corners);
    if (sink->features)
        average(&sink->features[item], grid->features, sizeof(ag_features), corners);
}

bool ag_whitted_trace_corners(ag_whitted *tracer, const ag_job *job, ag_sink *sink) {
    ag_corner_grid *grid = tracer->corners;
    const ag_region watched = sink->recorded_region;
    const ag_job corner_job = {.pixels = grid->corners, .pixel_count = MOST_CORNERS, .sample_count = 1};
    ag_sink corner_sink = {.samples = grid->samples,
                           .features = sink->features ? grid->features : NULL,
                           .user = grid,
                           .strategy = sink->strategy ? share_strategy : NULL,
                           .path = sink->path ? share_path : NULL,
                           .recorded_region = {watched.x, watched.y, watched.width + 1, watched.height + 1}};
    grid->job = job;
    grid->sink = sink;
    tracer->shadow_queue.job = &corner_job;
    tracer->shadow_queue.sink = &corner_sink;
    bool ok = true;
    for (uint32_t first = 0, end = 0; ok && first < job->pixel_count; first = end) {
        end = take_patch(grid, first);
        mark_corners(grid, tracer->task->crop, first, end);
        grid->corner_count = 0;
        corner_sink.rays = sink->rays;
        ok = trace_corners(tracer, OWNED);
        sink->rays = corner_sink.rays;
        ok = ok && trace_corners(tracer, BORROWED);
        for (uint32_t item = first; ok && item < end; item++)
            average_corners(grid, item);
    }
    tracer->shadow_queue.job = NULL;
    tracer->shadow_queue.sink = NULL;
    return ok;
}
