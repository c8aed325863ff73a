#include "analysis/compare/flip_tile.h"

#include "analysis/compare/flip_filters.h"
#include "base/denormals.h"
#include "base/simd/lane_math.h"

#include <float.h>
#include <string.h>

enum {
    WIDTH = AG_FLIP_TILE_WIDTH,
    ROW_PACKETS = WIDTH / AG_LANES,
    PACKETS = 8, /* That are filtered together. */
    PADDED_WIDTH = WIDTH + 2 * AG_FLIP_RADIUS,
    PADDED_HEIGHT = AG_FLIP_TILE_HEIGHT + 2 * AG_FLIP_RADIUS
};
_Static_assert(WIDTH % (PACKETS * AG_LANES) == 0 && PADDED_WIDTH % AG_LANES == 0, "rows hold whole packets");

typedef struct filtered_row { /* Along the row, by the filters of these names. */
    float achromatic[WIDTH], red_green[WIDTH], blue_yellow[2][WIDTH];
    float smooth[WIDTH], edge[WIDTH], point[WIDTH];
} filtered_row;

typedef struct picture_tile { /* With a margin for the filters, in which the picture's border repeats. */
    float colors[PADDED_HEIGHT][AG_COLOR_CHANNELS][PADDED_WIDTH];
    filtered_row rows[PADDED_HEIGHT];
} picture_tile;

struct ag_flip_worker {
    picture_tile image, reference;
    ag_flip_filters filters;
    float largest_distance; /* Of two colours: green and blue. */
};

typedef struct appearance {
    vvec3 color; /* As from perceived_color. */
    vfloat edge, point;
} appearance;

AG_INLINE vfloat load(const float *values) {
    vfloat packet;
    memcpy(&packet, values, sizeof packet);
    return packet;
}

AG_INLINE void store(float *values, vfloat packet) {
    memcpy(values, &packet, sizeof packet);
}

/* Fills a row of `out`. `parity` is 1 for an even filter and -1 for an odd one. Several packets at once share
 * each weight, and their sums do not wait for each other. */
AG_INLINE void convolve(const ag_flip_filter *filter, float parity, const float *in, ptrdiff_t stride,
                        float out[WIDTH]) {
    for (int x = 0; x < WIDTH; x += PACKETS * AG_LANES) {
        vfloat sums[PACKETS];
#pragma GCC unroll 8
        for (int k = 0; k < PACKETS; k++)
            sums[k] = filter->weights[0] * load(in + x + k * AG_LANES);
        for (int i = 1; i <= filter->radius; i++) {
            const float *before = in + x - i * stride, *after = in + x + i * stride;
#pragma GCC unroll 8
            for (int k = 0; k < PACKETS; k++)
                sums[k] +=
                    filter->weights[i] * (load(after + k * AG_LANES) + parity * load(before + k * AG_LANES));
        }
#pragma GCC unroll 8
        for (int k = 0; k < PACKETS; k++)
            store(out + x + k * AG_LANES, sums[k]);
    }
}

/* XYZ over that of white, and back. */
AG_INLINE vvec3 to_xyz(vrgb c) {
    return (vvec3){0.4339499f * c.x + 0.3762098f * c.y + 0.1898403f * c.z,
                   0.2126729f * c.x + 0.7151521f * c.y + 0.0721750f * c.z,
                   0.0177566f * c.x + 0.1094680f * c.y + 0.8727754f * c.z};
}

AG_INLINE vrgb to_rgb(vvec3 c) {
    return (vrgb){3.0799549f * c.x - 1.5371389f * c.y - 0.5428160f * c.z,
                  -0.9212586f * c.x + 1.8760111f * c.y + 0.0452475f * c.z,
                  0.0528874f * c.x - 0.2040259f * c.y + 1.1511385f * c.z};
}

/* For x > 0. A third of the exponent is within 4 %, and each of Halley's steps cubes the error. */
AG_INLINE vfloat cube_root(vfloat x) {
    vfloat root = (vfloat)(vtruncate(vto_float((vint)x) * (1.0f / 3.0f)) + 0x2a510000);
#pragma GCC unroll 2
    for (int step = 0; step < 2; step++) {
        const vfloat cube = root * root * root;
        root *= (cube + 2.0f * x) / (2.0f * cube + x);
    }
    return root;
}

AG_INLINE vfloat lab_curve(vfloat x) {
    const float knee = 6.0f / 29.0f;
    return vselect(x > knee * knee * knee, cube_root(x), x * (1.0f / (3.0f * knee * knee)) + 4.0f / 29.0f);
}

/* CIELAB with the Hunt effect: dark colours look less colourful. */
AG_INLINE vvec3 perceived_color(vrgb color) {
    const vvec3 xyz =
        to_xyz((vrgb){vclamp(color.x, 0.0f, 1.0f), vclamp(color.y, 0.0f, 1.0f), vclamp(color.z, 0.0f, 1.0f)});
    const vfloat x = lab_curve(xyz.x), y = lab_curve(xyz.y), z = lab_curve(xyz.z);
    const vfloat lightness = 116.0f * y - 16.0f, hunt = 0.01f * lightness;
    return (vvec3){lightness, hunt * 500.0f * (x - y), hunt * 200.0f * (y - z)};
}

AG_INLINE vfloat length_of(vfloat x, vfloat y) {
    return vsqrt(x * x + y * y);
}

AG_INLINE vfloat color_distance(vvec3 a, vvec3 b) { /* HyAB */
    return vabs(a.x - b.x) + length_of(a.y - b.y, a.z - b.z);
}

/* The colour error to the power of 1 - the feature error. The constants have the paper's names. Each power
 * has a loop of its own, which is short enough for the processor to overlap its turns. */
static void combine_errors(const vfloat *distances, const vfloat *features, vfloat *errors) {
    const float q_c = 0.7f, p_c = 0.4f, p_t = 0.95f;
    for (int i = 0; i < ROW_PACKETS; i++)
        errors[i] = vlog(distances[i]);
    for (int i = 0; i < ROW_PACKETS; i++) {
        const vfloat x = vexp(q_c * errors[i]);
        errors[i] = vselect(x < p_c, x * (p_t / p_c), p_t + (x - p_c) * ((1.0f - p_t) / (1.0f - p_c)));
    }
    for (int i = 0; i < ROW_PACKETS; i++)
        errors[i] = vlog(errors[i]) * (1.0f - vsqrt(features[i] * (float)M_SQRT1_2));
    for (int i = 0; i < ROW_PACKETS; i++)
        errors[i] = vkeep(distances[i] > 0.0f, vat_most(vexp(errors[i]), 1.0f));
}

AG_INLINE vfloat displayed(vfloat value, float gain, bool tone_mapped) {
    const vfloat x = vat_most(value * gain, 1e6f); /* Long since white, and its square is finite. */
    const vfloat curved = x * (AG_FLIP_CURVE.a * x + AG_FLIP_CURVE.b) /
                          (x * (AG_FLIP_CURVE.c * x + AG_FLIP_CURVE.d) + AG_FLIP_CURVE.e);
    return vat_most(tone_mapped ? curved : x, 1.0f);
}

/* The opponent channels are those of YyCxCz, without the scales and the offset that filters do not feel. */
static void filter_row(const ag_flip_filters *filters, picture_tile *picture, uint32_t y, float gain,
                       bool tone_mapped) {
    float luminance[PADDED_WIDTH], red_green[PADDED_WIDTH], blue_yellow[PADDED_WIDTH];
    for (uint32_t x = 0; x < PADDED_WIDTH; x += AG_LANES) {
        const vvec3 xyz = to_xyz((vrgb){displayed(load(&picture->colors[y][0][x]), gain, tone_mapped),
                                        displayed(load(&picture->colors[y][1][x]), gain, tone_mapped),
                                        displayed(load(&picture->colors[y][2][x]), gain, tone_mapped)});
        store(&luminance[x], xyz.y);
        store(&red_green[x], xyz.x - xyz.y);
        store(&blue_yellow[x], xyz.y - xyz.z);
    }
    filtered_row *row = &picture->rows[y];
    convolve(&filters->achromatic, 1.0f, luminance + AG_FLIP_RADIUS, 1, row->achromatic);
    convolve(&filters->red_green, 1.0f, red_green + AG_FLIP_RADIUS, 1, row->red_green);
    for (int i = 0; i < 2; i++)
        convolve(&filters->blue_yellow[i], 1.0f, blue_yellow + AG_FLIP_RADIUS, 1, row->blue_yellow[i]);
    convolve(&filters->smooth, 1.0f, luminance + AG_FLIP_RADIUS, 1, row->smooth);
    convolve(&filters->edge, -1.0f, luminance + AG_FLIP_RADIUS, 1, row->edge);
    convolve(&filters->point, 1.0f, luminance + AG_FLIP_RADIUS, 1, row->point);
}

static void filter_columns(const ag_flip_filters *filters, const filtered_row *row, appearance *out) {
    const ptrdiff_t down = sizeof *row / sizeof(float);
    float luminance[WIDTH], red_green[WIDTH], blue_yellow[2][WIDTH], edge[2][WIDTH], point[2][WIDTH];
    convolve(&filters->achromatic, 1.0f, row->achromatic, down, luminance);
    convolve(&filters->red_green, 1.0f, row->red_green, down, red_green);
    for (int i = 0; i < 2; i++)
        convolve(&filters->blue_yellow[i], 1.0f, row->blue_yellow[i], down, blue_yellow[i]);
    convolve(&filters->smooth, 1.0f, row->edge, down, edge[0]);
    convolve(&filters->edge, -1.0f, row->smooth, down, edge[1]);
    convolve(&filters->smooth, 1.0f, row->point, down, point[0]);
    convolve(&filters->point, 1.0f, row->smooth, down, point[1]);
    for (int x = 0; x < WIDTH; x += AG_LANES) {
        const vfloat y = load(&luminance[x]);
        const vvec3 xyz = {y + load(&red_green[x]), y,
                           y - load(&blue_yellow[0][x]) - load(&blue_yellow[1][x])};
        out[x / AG_LANES] =
            (appearance){perceived_color(to_rgb(xyz)), length_of(load(&edge[0][x]), load(&edge[1][x])),
                         length_of(load(&point[0][x]), load(&point[1][x]))};
    }
}

static size_t nearest_inside(uint32_t padded, uint32_t size) {
    return padded < AG_FLIP_RADIUS ? 0 : ag_min_u32(padded - AG_FLIP_RADIUS, size - 1);
}

/* Returns whether the two pictures differ there. */
static bool copy_tile(ag_flip_worker *self, const ag_pair *pair, ag_rectangle tile) {
    bool differ = false;
    for (uint32_t y = 0; y < tile.height + 2 * AG_FLIP_RADIUS; y++)
        for (uint32_t x = 0; x < PADDED_WIDTH; x++) {
            const size_t pixel = nearest_inside(tile.y + y, pair->height) * pair->width +
                                 nearest_inside(tile.x + x, pair->width);
            const bool counts = ag_pair_is_finite(pair, pixel);
            for (size_t c = 0; c < AG_COLOR_CHANNELS; c++) {
                const float a = pair->image.value[c][pixel], b = pair->reference.value[c][pixel];
                self->image.colors[y][c][x] = counts && a > 0.0f ? a : 0.0f;
                self->reference.colors[y][c][x] = counts && b > 0.0f ? b : 0.0f;
                differ |= a != b;
            }
        }
    return differ;
}

static void raise_errors(const ag_flip_worker *self, uint32_t y, uint32_t width, float *errors) {
    appearance a[ROW_PACKETS], b[ROW_PACKETS];
    filter_columns(&self->filters, &self->image.rows[y + AG_FLIP_RADIUS], a);
    filter_columns(&self->filters, &self->reference.rows[y + AG_FLIP_RADIUS], b);
    vfloat distances[ROW_PACKETS], features[ROW_PACKETS], found[ROW_PACKETS];
    for (int i = 0; i < ROW_PACKETS; i++) {
        distances[i] = color_distance(a[i].color, b[i].color) / self->largest_distance;
        features[i] = vmax(vabs(a[i].edge - b[i].edge), vabs(a[i].point - b[i].point));
    }
    combine_errors(distances, features, found);
    for (uint32_t x = 0; x < width; x++) {
        const float error = found[x / AG_LANES][x % AG_LANES];
        errors[x] = error > errors[x] ? error : errors[x];
    }
}

void ag_flip_tile(ag_flip_worker *worker, const ag_pair *pair, ag_rectangle tile, ag_flip_exposures exposures,
                  float *errors) {
    if (!copy_tile(worker, pair, tile))
        return;
    const uint64_t mode = ag_flush_denormals();
    const double step = (exposures.last - exposures.first) / fmax(exposures.count - 1.0, 1.0);
    for (uint32_t i = 0; i < exposures.count; i++) {
        const float gain = (float)fmin(exp2(exposures.first + i * step), FLT_MAX);
        for (uint32_t y = 0; y < tile.height + 2 * AG_FLIP_RADIUS; y++) {
            filter_row(&worker->filters, &worker->image, y, gain, exposures.tone_mapped);
            filter_row(&worker->filters, &worker->reference, y, gain, exposures.tone_mapped);
        }
        for (uint32_t y = 0; y < tile.height; y++)
            raise_errors(worker, y, tile.width, errors + (size_t)(tile.y + y) * pair->width + tile.x);
    }
    ag_set_float_mode(mode);
}

ag_flip_worker *ag_flip_worker_create(void) {
    ag_flip_worker *worker = ag_alloc_aligned(1, sizeof *worker);
    if (!worker)
        return NULL;
    worker->filters = ag_flip_make_filters();
    worker->largest_distance = color_distance(perceived_color(vrgb_of((ag_rgb){0.0f, 1.0f, 0.0f})),
                                              perceived_color(vrgb_of((ag_rgb){0.0f, 0.0f, 1.0f})))[0];
    return worker;
}
