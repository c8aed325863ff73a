/* The strategies' pictures side by side: a row for each path length, and s rising to the right. The
 * merges follow the connections. */
#include "base/number.h"
#include "film/channels.h"
#include "film/output.h"
#include "film/strategies.h"
#include "image/codecs/image_file.h"
#include "image/label.h"

enum { CELL = 240, GAP = 6, CAPTION = AG_LABEL_HEIGHT * 2 + 4, NARROWEST = 200, NARROWEST_WITH_MERGES = 264 };

static const ag_rgb PAPER = {0.13f, 0.14f, 0.16f}, INK = {0.9f, 0.9f, 0.9f}; /* Display values. */

typedef struct sheet {
    ag_image layers, image;
    ag_rgb_planes planes;
    ag_tonemap tonemap;
    uint32_t width, height; /* Of one picture. */
    uint32_t across, down;  /* From one to the next. */
    double total;           /* The whole picture's mean. */
} sheet;

static ag_rgb mean_over(const ag_image *image, ag_rgb_planes planes, ag_region region) {
    double sum[3] = {0};
    for (uint32_t y = region.y; y < region.y + region.height; y++)
        for (uint32_t x = region.x; x < region.x + region.width; x++) {
            const ag_rgb color = ag_planes_get(planes, (size_t)y * image->width + x);
            sum[0] += color.r, sum[1] += color.g, sum[2] += color.b;
        }
    const double count = (double)region.width * region.height;
    return (ag_rgb){(float)(sum[0] / count), (float)(sum[1] / count), (float)(sum[2] / count)};
}

static double layer_mean(const ag_image *image, ag_rgb_planes planes) {
    return ag_rgb_mean(mean_over(image, planes, (ag_region){0, 0, image->width, image->height}));
}

/* The layer's pixels that pixel (x, y) of its small picture covers. */
static ag_region footprint(const sheet *self, uint32_t x, uint32_t y) {
    const uint32_t width = self->layers.width, height = self->layers.height;
    const uint32_t left = x * width / self->width, top = y * height / self->height;
    return (ag_region){left, top, ag_max_u32((x + 1) * width / self->width - left, 1),
                       ag_max_u32((y + 1) * height / self->height - top, 1)};
}

static void draw_cell(sheet *self, uint32_t column, uint32_t row, const char *layer, const char *title) {
    ag_rgb_planes source;
    if (!ag_image_rgb(&self->layers, layer, &source))
        return;
    const uint32_t left = GAP + column * self->across, top = GAP + row * self->down;
    for (uint32_t y = 0; y < self->height; y++)
        for (uint32_t x = 0; x < self->width; x++)
            ag_planes_set(
                self->planes, (size_t)(top + CAPTION + y) * self->image.width + left + x,
                ag_tonemap_apply(self->tonemap, mean_over(&self->layers, source, footprint(self, x, y))));
    const double mean = layer_mean(&self->layers, source);
    if (!layer)
        self->total = mean;
    char caption[64];
    ag_snprintf(caption, sizeof caption, "%s  %.1f%%", title,
                self->total > 0.0 ? 100.0 * mean / self->total : 0.0);
    ag_label_draw(&self->image, (int32_t)left, (int32_t)top + 2, 2, INK, caption);
}

static void draw_strategy(sheet *self, uint32_t column, uint32_t row, uint32_t s, uint32_t t, bool merged) {
    char title[32];
    snprintf(title, sizeof title, "%ss=%u t=%u", merged ? "merge " : "", s, t);
    draw_cell(self, column, row, ag_strategy_layer_name(s, t, merged).text, title);
}

static bool draw(sheet *self, const ag_film_layout *layout) {
    const uint32_t longest = layout->strategy_length;
    const bool merges = layout->merges && longest > 1;
    const uint32_t columns = merges ? 2 * longest : longest + 1;
    const uint32_t side = ag_max_u32(self->layers.width, self->layers.height);
    self->width = ag_max_u32(self->layers.width * CELL / side, 1);
    self->height = ag_max_u32(self->layers.height * CELL / side, 1);
    self->across = ag_max_u32(self->width, merges ? NARROWEST_WITH_MERGES : NARROWEST) + GAP;
    self->down = CAPTION + self->height + GAP;
    self->image =
        (ag_image){.width = GAP + columns * self->across, .height = GAP + (longest + 1) * self->down};
    if (!ag_image_add_rgb(&self->image, NULL, &self->planes))
        return false;
    for (size_t pixel = 0; pixel < ag_image_pixel_count(&self->image); pixel++)
        ag_planes_set(self->planes, pixel, PAPER);
    draw_cell(self, 0, 0, NULL, "all");
    draw_cell(self, 1, 0, AG_LONGER_PATHS_LAYER, AG_LONGER_PATHS_LAYER);
    for (uint32_t length = 1; length <= longest; length++) {
        for (uint32_t s = 0, t = length + 1; t >= 1; s++, t--)
            draw_strategy(self, s, length, s, t, false);
        for (uint32_t s = 2, t = length; merges && t >= 2; s++, t--)
            draw_strategy(self, length + s - 1, length, s, t, true);
    }
    return true;
}

bool ag_film_write_strategies(const ag_film *film, const char *path, const ag_tone_options *tone,
                              ag_error *err) {
    sheet self = {0};
    if (!(film->layout.aovs & AG_AOV_STRATEGIES))
        return ag_fail(err, path, "the film has no strategy layers");
    if (!ag_film_tonemap(film, tone, &self.tonemap, err))
        return false;
    const bool drawn = ag_film_develop(film, AG_AOV_STRATEGIES, &self.layers) && draw(&self, &film->layout);
    const bool written = drawn ? ag_image_write(path, &self.image, (ag_tonemap){.curve = AG_TONE_RAW}, err)
                               : ag_fail_out_of_memory(err, path);
    ag_image_free(&self.layers);
    ag_image_free(&self.image);
    return written;
}
