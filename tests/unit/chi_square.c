/* Directions are sorted onto the faces of a cube. Each face is a quadtree, split until no point of the
 * quadrature stands for as much as one sample; consecutive leaves are then pooled into bins. */
#include "chi_square.h"

#include "base/simd/sampler.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>

#include <cmocka.h>

enum { DEFAULT_SAMPLES = 40000, BINS = 100, GRID = 8, MIN_DEPTH = 2, MAX_DEPTH = 18, FACES = 6 };

static const double MAX_LEAF_SAMPLES = 0.5 * GRID * GRID;
static const double MAX_DEVIATIONS = 4.5; /* The normal distribution has 3.4e-6 beyond. */

typedef struct face_point {
    double at[2]; /* In [-1, 1]. */
    int face;     /* Twice the axis, plus 1 on its negative side. */
    float pdf_w;
} face_point;

typedef struct square {
    int face, depth;
    double low[2], size;
} square;

typedef struct tally {
    double observed, expected;
} tally;

typedef struct comparison {
    const direction_sampler *sampler;
    double sample_count;
    uint32_t packet; /* The next one of random_points. */
    tally bin, total;
    double statistic;
    uint32_t bin_count, impossible_samples, bad_pdfs;
} comparison;

vvec3 random_points(uint32_t packet) {
    const vuint index = 3u * ((vuint)vlane_index() + packet * AG_LANES);
    return (vvec3){vfraction(vhash(vhash(index + 1u))), vfraction(vhash(vhash(index + 2u))),
                   vfraction(vhash(vhash(index + 3u)))};
}

static face_point project(ag_vec3 direction, float pdf_w) {
    const double d[3] = {direction.x, direction.y, direction.z};
    int axis = fabs(d[1]) > fabs(d[0]) ? 1 : 0;
    if (fabs(d[2]) > fabs(d[axis]))
        axis = 2;
    const double depth = fabs(d[axis]);
    return (face_point){
        {d[(axis + 1) % 3] / depth, d[(axis + 2) % 3] / depth}, 2 * axis + (d[axis] < 0), pdf_w};
}

/* Returns the number of points. */
static size_t sample_points(comparison *test, face_point *points) {
    const direction_sampler *sampler = test->sampler;
    size_t count = 0;
    for (; test->packet * AG_LANES < test->sample_count; test->packet++) {
        const vvec3 u = random_points(test->packet);
        vvec3 direction = v3_zero();
        const vmask valid = sampler->sample(sampler->context, &u, &direction);
        const vmask unit = valid & (vabs(v3_length(direction) - 1.0f) < 1e-3f);
        direction = v3_select(unit, direction, v3_of((ag_vec3){0.0f, 0.0f, 1.0f}));
        const vfloat pdf_w = sampler->pdf_w(sampler->context, &direction);
        test->bad_pdfs += vcount(valid & ~(unit & vis_finite(pdf_w)));
        test->impossible_samples += vcount(unit & ~(pdf_w > 0.0f));
        AG_FOR_EACH_LANE (lane, unit & vis_finite(pdf_w))
            points[count++] = project(v3_lane(&direction, lane), pdf_w[lane]);
    }
    return count;
}

/* The samples expected in the square, from a jittered grid; *peak is the highest density met. */
static double integrate(comparison *test, const square *cell, double *peak) {
    const int axis = cell->face / 2;
    const float step = (float)cell->size / GRID;
    double sum = 0.0;
    for (int first = 0; first < GRID * GRID; first += AG_LANES) {
        const vint node = vlane_index() + first;
        const vvec3 jitter = random_points(test->packet++);
        vfloat d[3];
        d[axis] = vfloat_of(cell->face % 2 == 0 ? 1.0f : -1.0f);
        d[(axis + 1) % 3] = (float)cell->low[0] + (vto_float(node % GRID) + jitter.x) * step;
        d[(axis + 2) % 3] = (float)cell->low[1] + (vto_float(node / GRID) + jitter.y) * step;
        const vvec3 on_face = {d[0], d[1], d[2]}, direction = v3_normalize(on_face);
        const vfloat pdf_w = test->sampler->pdf_w(test->sampler->context, &direction);
        const vfloat distance = v3_length(on_face), per_area = pdf_w / (distance * distance * distance);
        const vmask good = vis_finite(pdf_w) & (pdf_w >= 0.0f);
        test->bad_pdfs += vcount(~good);
        AG_FOR_EACH_LANE (lane, good) {
            sum += per_area[lane];
            *peak = pdf_w[lane] > *peak ? pdf_w[lane] : *peak;
        }
    }
    return sum * step * step * test->sample_count;
}

static void close_bin(comparison *test) {
    const double excess = test->bin.observed - test->bin.expected;
    /* Only the last bin can be this small; the floor keeps its term close to normal. */
    test->statistic += excess * excess / fmax(test->bin.expected, 10.0);
    test->bin_count++;
    test->total.observed += test->bin.observed;
    test->total.expected += test->bin.expected;
    test->bin = (tally){0};
}

static bool is_too_coarse(const comparison *test, const square *cell, double peak) {
    return cell->depth < MIN_DEPTH ||
           (cell->depth < MAX_DEPTH &&
            peak * cell->size * cell->size * test->sample_count > MAX_LEAF_SAMPLES);
}

/* Counts the square as a leaf, unless it must be split. */
static bool count_leaf(comparison *test, const square *cell, const face_point *points, size_t count) {
    double peak = 0.0;
    for (size_t i = 0; i < count; i++)
        if (is_too_coarse(test, cell, points[i].pdf_w))
            return false;
    const double expected = integrate(test, cell, &peak);
    if (is_too_coarse(test, cell, peak))
        return false;
    test->bin.observed += (double)count;
    test->bin.expected += expected;
    if (test->bin.expected >= test->sample_count / BINS)
        close_bin(test);
    return true;
}

static bool contains(const square *cell, const face_point *point) {
    bool inside = point->face == cell->face;
    for (int i = 0; i < 2; i++)
        inside &= point->at[i] >= cell->low[i] && fmin(point->at[i], 1.0 - 1e-12) < cell->low[i] + cell->size;
    return inside;
}

/* Moves the square's points to the front, counts them, and returns their number. */
static size_t visit(comparison *test, const square *cell, face_point *points, size_t count) {
    size_t inside = 0;
    for (size_t i = 0; i < count; i++) {
        const face_point point = points[i];
        points[i] = points[inside];
        points[inside] = point;
        inside += contains(cell, &point);
    }
    if (count_leaf(test, cell, points, inside))
        return inside;
    const double half = 0.5 * cell->size;
    size_t done = 0;
    for (int quarter = 0; quarter < 4; quarter++) {
        const double low[2] = {cell->low[0] + (quarter & 1 ? half : 0.0),
                               cell->low[1] + (quarter & 2 ? half : 0.0)};
        const square child = {cell->face, cell->depth + 1, {low[0], low[1]}, half};
        done += visit(test, &child, points + done, inside - done);
    }
    return inside;
}

/* The statistic as a standard normal number: Wilson and Hilferty's cube root. */
static double shape_deviations(const comparison *test) {
    const double variance = 2.0 / (9.0 * test->bin_count);
    return (cbrt(test->statistic / test->bin_count) - (1.0 - variance)) / sqrt(variance);
}

/* The count of samples is binomial. The quadrature's variance is allowed a twentieth of Poisson's. */
static double total_deviations(const comparison *test) {
    const double expected = test->total.expected, share = fmin(expected / test->sample_count, 1.0);
    return fabs(test->total.observed - expected) / sqrt(expected * (1.05 - share) + 1.0);
}

static bool judge(const comparison *test) {
    /* Rounding may put a rare sample just outside the pdf's support. */
    const bool accepted = test->bad_pdfs == 0 && test->impossible_samples <= 2e-4 * test->sample_count &&
                          shape_deviations(test) < MAX_DEVIATIONS && total_deviations(test) < MAX_DEVIATIONS;
    if (!accepted)
        print_message("chi-square %.1f over %u bins; %.0f samples, %.1f expected; %u where the pdf is 0; "
                      "%u bad directions or pdfs\n",
                      test->statistic, test->bin_count, test->total.observed, test->total.expected,
                      test->impossible_samples, test->bad_pdfs);
    return accepted;
}

bool chi_square_accepts(const direction_sampler *sampler) {
    const uint32_t wanted = sampler->sample_count > 0 ? sampler->sample_count : DEFAULT_SAMPLES;
    const uint32_t sample_count = (wanted + AG_LANES - 1) / AG_LANES * AG_LANES;
    face_point *points = calloc(sample_count, sizeof *points);
    if (points == NULL)
        return false;
    comparison test = {.sampler = sampler, .sample_count = sample_count};
    const size_t count = sample_points(&test, points);
    size_t done = 0;
    for (int face = 0; face < FACES; face++)
        done += visit(&test, &(square){face, 0, {-1.0, -1.0}, 2.0}, points + done, count - done);
    close_bin(&test);
    free(points);
    return judge(&test);
}

void assert_samples_follow_pdf(const direction_sampler *sampler, const char *format, ...) {
    if (chi_square_accepts(sampler))
        return;
    char name[256];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    fail_msg("%s: the samples do not follow the pdf", name);
}
