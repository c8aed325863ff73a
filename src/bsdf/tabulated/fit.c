/* Builds an ag_table_density. The table is surveyed from each corner of the grid of slices, and a slice takes
 * the mean of its corners' surveys, so that it covers whatever moves between them. */
#include "bsdf/tabulated/density.h"
#include "bsdf/tabulated/peak.h"

#include <stdlib.h>

/* Keeps the pdf above 0 where the table has detail between the nodes. */
#define MIN_COSINE_SHARE (1.0f / 256.0f)
/* Keeps a block in the choice among a table's parts where the surveys saw nothing. */
#define MIN_ALBEDO 1e-3f
#define WIDEST_PEAK 0.04f

typedef struct survey {
    ag_table_probe probe;
    ag_vec2 shift;
    ag_rgb albedo;
    float cosine_share;
    float *densities; /* [ring][spoke]; they integrate to 1 - cosine_share. */
} survey;

static size_t nodes_per_slice(const ag_table_density *density) {
    return (size_t)(density->rings + 1) * (density->spokes + 1);
}

static size_t survey_count(const ag_table_density *density) {
    return (size_t)(density->polar_slices + 1) * density->azimuth_slices;
}

static survey *survey_at(const ag_table_density *density, survey *surveys, uint32_t azimuth, uint32_t polar) {
    return &surveys[azimuth % density->azimuth_slices * (density->polar_slices + 1) + polar];
}

/* Just off the pole, to have an azimuth, and just above the horizon. */
static vvec3 corner_direction(const ag_table_density *density, size_t index) {
    const size_t polar = index % (density->polar_slices + 1), azimuth = index / (density->polar_slices + 1);
    const float fraction = ag_clamp((float)polar / (float)density->polar_slices, 1e-5f, 0.992f);
    const vvec2 heading = vcos_sin_turns(vfloat_of((float)azimuth / (float)density->azimuth_slices));
    return ag_rotate_z(v3_of(ag_normalize((ag_vec3){fraction, 0.0f, 1.0f - fraction})), heading);
}

/* The chart's core is a fraction of the peak's typical width, the geometric mean. */
static void locate_peaks(ag_table_density *density, survey *surveys) {
    float log_sum = 0.0f;
    for (size_t i = 0; i < survey_count(density); i++) {
        surveys[i].shift = ag_table_peak_shift(&surveys[i].probe);
        density->has_shifts |= surveys[i].shift.x != 0.0f || surveys[i].shift.y != 0.0f;
        log_sum += logf(ag_table_peak_width(&surveys[i].probe, surveys[i].shift, WIDEST_PEAK));
    }
    density->core = 0.25f * expf(log_sum / (float)survey_count(density));
    density->span = log1pf(1.0f / density->core);
}

/* The node's weight in the trapezoid rule over the unit square. */
static float node_area(const ag_table_density *density, size_t node) {
    const size_t ring = node / (density->spokes + 1), spoke = node % (density->spokes + 1);
    return (ring % density->rings == 0 ? 0.5f : 1.0f) * (spoke % density->spokes == 0 ? 0.5f : 1.0f) /
           (float)(density->rings * density->spokes);
}

/* Fills in each node's f and its projected solid angle per unit area, and returns the least f. */
static float measure_nodes(const ag_table_density *density, survey *into, float *projected) {
    const vvec2 shift = {vfloat_of(into->shift.x), vfloat_of(into->shift.y)};
    const ag_table_chart chart = ag_table_density_chart(density, into->probe.given, shift);
    const int32_t count = (int32_t)nodes_per_slice(density), stride = (int32_t)density->spokes + 1;
    float least = INFINITY;
    for (int32_t first = 0; first < count; first += AG_LANES) {
        const vint node = first + vlane_index();
        const vvec2 square = {vto_float(node / stride) / (float)density->rings,
                              vto_float(node % stride) / (float)density->spokes};
        const ag_chart_point point = ag_chart_from_square(&chart, square);
        const vrgb f = ag_table_probe_f(&into->probe, point.direction);
        AG_FOR_EACH_LANE (lane, (node < count) & (point.direction.z > 0.0f)) {
            const size_t i = (size_t)node[lane];
            const ag_rgb color = vrgb_lane(&f, lane);
            into->densities[i] = ag_rgb_mean(color);
            projected[i] = ag_max(point.direction.z[lane] * point.solid_angle[lane], 0.0f);
            into->albedo =
                ag_rgb_add(into->albedo, ag_rgb_scale(color, projected[i] * node_area(density, i)));
            least = ag_min(least, into->densities[i]);
        }
    }
    return least;
}

/* `projected` is working memory for one slice's nodes. */
static void take_survey(const ag_table_density *density, survey *into, float *projected) {
    const size_t count = nodes_per_slice(density);
    memset(projected, 0, count * sizeof *projected);
    const float floor_f = measure_nodes(density, into, projected);
    double above_floor = 0.0;
    for (size_t i = 0; i < count; i++) {
        into->densities[i] = ag_max(into->densities[i] - floor_f, 0.0f) * projected[i];
        above_floor += into->densities[i] * node_area(density, i);
    }
    const double total = above_floor + floor_f * AG_PI;
    const bool has_shape = above_floor > 1e-4 * total && above_floor > 1e-30;
    into->cosine_share = has_shape ? (float)(1.0 - above_floor / total) : 1.0f;
    for (size_t i = 0; i < count; i++)
        into->densities[i] = has_shape ? (float)(into->densities[i] / total) : 0.0f;
}

/* Scales the slice's densities to integrate to 1, and fills in their running integrals. */
static void accumulate(const ag_table_density *density, ag_table_node *nodes, ag_table_node *marginals) {
    double total = 0.0;
    for (size_t i = 0; i < nodes_per_slice(density); i++)
        total += nodes[i].density * node_area(density, i);
    if (!(total > 0.0))
        return;
    double inner_share = 0.0, previous_ring = 0.0;
    for (uint32_t ring = 0; ring <= density->rings; ring++, nodes += density->spokes + 1) {
        double along = 0.0;
        for (uint32_t spoke = 0; spoke <= density->spokes; spoke++) {
            nodes[spoke].density = (float)(nodes[spoke].density / total);
            if (spoke > 0)
                along += 0.5 * (nodes[spoke - 1].density + nodes[spoke].density) / density->spokes;
            nodes[spoke].cumulative = (float)along;
        }
        if (ring > 0)
            inner_share += 0.5 * (previous_ring + along) / density->rings;
        marginals[ring] = (ag_table_node){(float)along, (float)inner_share};
        previous_ring = along;
    }
}

static void fill_slice(const ag_table_density *density, survey *surveys, uint32_t azimuth, uint32_t polar) {
    const size_t index = (size_t)azimuth * density->polar_slices + polar, count = nodes_per_slice(density);
    ag_table_slice *slice = &density->slices[index];
    ag_table_node *nodes = density->nodes + index * count;
    for (uint32_t corner = 0; corner < 4; corner++) {
        const survey *from = survey_at(density, surveys, azimuth + corner / 2, polar + corner % 2);
        slice->shifts[corner / 2][corner % 2] = from->shift;
        slice->albedo = ag_rgb_add(slice->albedo, ag_rgb_scale(from->albedo, 0.25f));
        slice->cosine_share += 0.25f * from->cosine_share;
        for (size_t i = 0; i < count; i++)
            nodes[i].density += from->densities[i];
    }
    slice->albedo = ag_rgb_add(slice->albedo, ag_grey(MIN_ALBEDO));
    slice->cosine_share = ag_clamp(slice->cosine_share, MIN_COSINE_SHARE, 1.0f);
    accumulate(density, nodes, density->marginals + index * (density->rings + 1));
}

static bool allocate(ag_table_density *density, const ag_table_block *block, ag_arena *arena) {
    *density = ag_table_block_is_isotropic(block)
                   ? (ag_table_density){.polar_slices = 64, .azimuth_slices = 1, .rings = 48, .spokes = 32}
                   : (ag_table_density){.polar_slices = 16, .azimuth_slices = 16, .rings = 32, .spokes = 48};
    const size_t slices = (size_t)density->polar_slices * density->azimuth_slices;
    density->slices = ag_arena_alloc(arena, slices, sizeof *density->slices);
    density->nodes = ag_arena_alloc(arena, slices * nodes_per_slice(density), sizeof *density->nodes);
    density->marginals = ag_arena_alloc(arena, slices * (density->rings + 1), sizeof(ag_table_node));
    return density->slices && density->nodes && density->marginals;
}

/* `scratch` holds the nodes of every survey, and of one more. */
static void fit(ag_table_density *density, ag_table_probe probe, survey *surveys, float *scratch) {
    for (size_t i = 0; i < survey_count(density); i++) {
        probe.given = corner_direction(density, i);
        surveys[i] = (survey){.probe = probe, .densities = scratch + (i + 1) * nodes_per_slice(density)};
    }
    locate_peaks(density, surveys);
    for (size_t i = 0; i < survey_count(density); i++)
        take_survey(density, &surveys[i], scratch);
    for (uint32_t azimuth = 0; azimuth < density->azimuth_slices; azimuth++)
        for (uint32_t polar = 0; polar < density->polar_slices; polar++)
            fill_slice(density, surveys, azimuth, polar);
}

bool ag_table_density_fit(ag_table_density *density, const ag_table_block *block, ag_transport transport,
                          ag_arena *arena) {
    if (!allocate(density, block, arena))
        return false;
    survey *surveys = ag_alloc_aligned(survey_count(density), sizeof *surveys);
    float *scratch = calloc((survey_count(density) + 1) * nodes_per_slice(density), sizeof *scratch);
    const bool has_memory = surveys && scratch;
    if (has_memory)
        fit(density, (ag_table_probe){.block = block, .transport = transport}, surveys, scratch);
    free(scratch);
    free(surveys);
    return has_memory;
}
