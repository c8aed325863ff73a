/* The table lobe's sampling, on tables of every kind. */
#include "bsdf/core/class.h"
#include "bsdf/tabulated/tabulated_bsdf.h"
#include "chi_square.h"
#include "formats/ssdd/ssdd.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>

#include <cmocka.h>

typedef struct table_case { /* A tinted peak, lopsided so that the table is not reciprocal. */
    const char *name;
    ag_table_part part;
    ag_table_coordinates coordinates;
    float width; /* In degrees. */
    float floor_f;
    bool anisotropic, refracts, reduced, all_parts;
} table_case;

static const table_case CASES[] = {
    {"spherical", AG_TABLE_BRDF, AG_TABLE_SPHERICAL, .width = 20.0f, .floor_f = 0.05f},
    {"spherical, anisotropic", AG_TABLE_BRDF, AG_TABLE_SPHERICAL, .width = 30.0f, .anisotropic = true},
    {"specular, sharp", AG_TABLE_BRDF, AG_TABLE_SPECULAR, .width = 0.5f},
    {"specular, refracting", AG_TABLE_BTDF, AG_TABLE_SPECULAR, .width = 2.0f, .refracts = true,
     .reduced = true},
    {"half-difference, sharp", AG_TABLE_BRDF, AG_TABLE_HALF_DIFFERENCE, .width = 0.5f, .floor_f = 0.1f,
     .reduced = true},
    {"half-difference, anisotropic", AG_TABLE_BRDF, AG_TABLE_HALF_DIFFERENCE, .width = 4.0f,
     .anisotropic = true},
    {"distorted", AG_TABLE_BRDF, AG_TABLE_DISTORTED, .width = 8.0f},
    {"distorted, anisotropic and refracting", AG_TABLE_BTDF, AG_TABLE_DISTORTED, .width = 8.0f,
     .anisotropic = true, .refracts = true},
    {"all four parts", AG_TABLE_BRDF, AG_TABLE_SPECULAR, .width = 10.0f, .all_parts = true},
};

static const ag_vec2 GIVEN_ANGLES[] = {{3.0f, 10.0f}, {37.0f, 200.0f}, {78.0f, 290.0f}}; /* Polar, azimuth. */

static ag_table_axis make_axis(ag_arena *arena, uint32_t count, float range, float power) {
    float *degrees = ag_arena_alloc(arena, count, sizeof *degrees);
    assert_non_null(degrees);
    for (uint32_t i = 1; i < count; i++)
        degrees[i] = range * powf((float)i / (float)(count - 1), power);
    ag_table_axis axis;
    assert_true(ag_table_axis_init(&axis, degrees, count, arena));
    return axis;
}

static float radians(float degrees) {
    return degrees * AG_PI / 180.0f;
}

/* In degrees. An anisotropic peak is three times as wide one way as the other. */
static float distance_from_peak(const table_case *from, const float at[AG_TABLE_AXIS_COUNT]) {
    if (from->coordinates == AG_TABLE_SPHERICAL)
        return hypotf(at[2] - at[0], at[2] * cosf(radians(0.5f * (at[3] - at[1] - 25.0f))));
    const bool by_half = from->coordinates == AG_TABLE_HALF_DIFFERENCE;
    const float around = radians((by_half ? at[1] : at[3]) - 30.0f);
    return (by_half ? at[0] : at[2]) * (from->anisotropic ? hypotf(cosf(around), 3.0f * sinf(around)) : 1.0f);
}

static void fill_values(const table_case *from, ag_table_block *block, ag_arena *arena) {
    size_t count = 1;
    for (int axis = 0; axis < AG_TABLE_AXIS_COUNT; axis++)
        count *= block->axes[axis].count;
    ag_rgb *colors = ag_arena_alloc(arena, count + 1, sizeof *colors);
    assert_non_null(colors);
    for (size_t i = 0; i < count; i++) {
        float at[AG_TABLE_AXIS_COUNT];
        for (size_t axis = 0, rest = i; axis < AG_TABLE_AXIS_COUNT; rest /= block->axes[axis++].count)
            at[axis] = block->axes[axis].degrees[rest % block->axes[axis].count];
        const float falloff = 1.0f + powf(distance_from_peak(from, at) / from->width, 2.0f);
        const float peak =
            (1.0f + 0.3f * cosf(radians(at[3]))) / powf(4.0f * radians(from->width) * falloff, 2.0f);
        colors[i] = ag_rgb_add((ag_rgb){peak, 0.7f * peak, 0.4f * peak}, ag_grey(from->floor_f));
    }
    block->values = (const float *)colors;
}

static const float *refraction_offsets(const ag_table_axis *polar, ag_arena *arena) {
    float *offsets = ag_arena_alloc(arena, polar->count, sizeof *offsets);
    assert_non_null(offsets);
    for (uint32_t i = 0; i < polar->count; i++)
        offsets[i] = asinf(sinf(radians(polar->degrees[i])) / 1.5f) * 180.0f / AG_PI - polar->degrees[i];
    return offsets;
}

static ag_table_block make_block(const table_case *from, ag_arena *arena) {
    const bool by_half = from->coordinates == AG_TABLE_HALF_DIFFERENCE;
    const bool by_centre = !by_half && from->coordinates != AG_TABLE_SPHERICAL;
    const float reduced_range = by_half ? 90.0f : 180.0f;
    ag_table_block block = {
        .channels = 3,
        .coordinates = from->coordinates,
        .axes = {make_axis(arena, by_half ? 40 : 10, 90.0f, by_half ? 3.0f : 1.0f),
                 make_axis(arena, from->anisotropic ? 25 : 1, 360.0f, 1.0f),
                 make_axis(arena, by_centre ? 40 : 10,
                           from->coordinates == AG_TABLE_SPECULAR ? 180.0f : 90.0f, by_centre ? 3.0f : 1.0f),
                 make_axis(arena, 19, from->reduced ? reduced_range : 360.0f, 1.0f)},
        .reciprocal = from->reduced && by_half,
        .bilateral = from->reduced};
    block.offsets = from->refracts ? refraction_offsets(&block.axes[0], arena) : NULL;
    fill_values(from, &block, arena);
    return block;
}

static ag_bsdf_table *make_table(const table_case *from) {
    static const float FRACTIONS[2 + AG_TABLE_PADDING] = {0.1f, 0.3f};
    ag_bsdf_table *table = calloc(1, sizeof *table);
    assert_non_null(table);
    table->file = from->name;
    table->blocks[from->part] = make_block(from, &table->arena);
    if (from->all_parts) {
        const ag_table_axis single = make_axis(&table->arena, 1, 0.0f, 1.0f);
        table->blocks[AG_TABLE_BTDF] = make_block(&CASES[0], &table->arena);
        table->blocks[AG_TABLE_SPECULAR_REFLECTANCE] = table->blocks[AG_TABLE_SPECULAR_TRANSMITTANCE] =
            (ag_table_block){.values = FRACTIONS,
                             .channels = 1,
                             .axes = {make_axis(&table->arena, 2, 90.0f, 1.0f), single, single, single}};
    }
    return table;
}

typedef struct subject { /* One table's lobe, seen from one direction. */
    const ag_tabulated_bsdf *table;
    ag_lobe lobe;
    ag_lobe_query query;
} subject;

static vmask sample_direction(const void *context, const vvec3 *u, vvec3 *direction) {
    const subject *of = context;
    ag_lobe_sample sample;
    ag_table_class.sample(&of->lobe, &of->query, u, vmask_of(true), &sample);
    *direction = sample.next;
    return sample.valid & ~sample.delta;
}

static ag_lobe_value evaluate(const subject *of, const vvec3 *next) {
    ag_lobe_value value;
    ag_table_class.eval(&of->lobe, &of->query, next, vmask_of(true), &value);
    return value;
}

static vfloat density_of(const void *context, const vvec3 *direction) {
    return evaluate(context, direction).pdf_w;
}

static void check_chi_square(const subject *of) {
    assert_samples_follow_pdf(&(direction_sampler){of, sample_direction, density_of, 20000},
                              "%s, transport %d, z = %g", of->table->source->file, of->query.transport,
                              of->query.given.z[0]);
}

/* Both ways of tracing must see one value, and agree on each other's pdf, which is above 0 where the value
 * is. */
static void check_both_ways(const subject *of) {
    subject forward = *of, backward = *of;
    forward.query.with_reverse_pdf = true;
    backward.query.transport =
        of->query.transport == AG_TRANSPORT_RADIANCE ? AG_TRANSPORT_IMPORTANCE : AG_TRANSPORT_RADIANCE;
    for (uint32_t packet = 0; packet < 200; packet++) {
        const vvec3 u = random_points(packet);
        const vvec3 next = ag_direction_at_turns(0.5f * u.x, u.y);
        backward.query.given = v3_upward(next);
        const vvec3 back = {of->query.given.x, of->query.given.y, vcopy_sign(of->query.given.z, next.z)};
        const ag_lobe_value there = evaluate(&forward, &next), again = evaluate(&backward, &back);
        assert_memory_equal(&there.f, &again.f, sizeof there.f);
        assert_memory_equal(&there.reverse_pdf_w, &again.pdf_w, sizeof again.pdf_w);
        assert_false(vany((v3_max(there.f) > 0.0f) & ~((there.pdf_w > 0.0f) & (again.pdf_w > 0.0f))));
    }
}

/* Weights that are nearly constant show that the density follows the peak. */
static void check_weights(const subject *of) {
    enum { PACKETS = 4000 };
    double sum = 0.0, sum_of_squares = 0.0;
    for (uint32_t packet = 0; packet < PACKETS; packet++) {
        const vvec3 u = random_points(packet);
        ag_lobe_sample sample;
        ag_table_class.sample(&of->lobe, &of->query, &u, vmask_of(true), &sample);
        const ag_lobe_value value = evaluate(of, &sample.next);
        const vfloat weights = vselect(sample.delta, v3_mean(sample.delta_weight),
                                       v3_mean(value.f) * vabs(sample.next.z) / value.pdf_w);
        AG_FOR_EACH_LANE (lane, sample.valid) {
            sum += weights[lane];
            sum_of_squares += (double)weights[lane] * weights[lane];
        }
    }
    const double relative_variance =
        sum > 0.0 ? sum_of_squares * PACKETS * AG_LANES / (sum * sum) - 1.0 : 0.0;
    if (!(relative_variance < 0.25))
        fail_msg("%s, transport %d, z = %g: the weights' relative variance is %g", of->table->source->file,
                 of->query.transport, of->query.given.z[0], relative_variance);
}

static void for_each_subject(const ag_tabulated_bsdf *tables, void (*check)(const subject *of)) {
    for (const ag_tabulated_bsdf *table = tables; table; table = table->next)
        for (size_t i = 0; i < 2 * AG_COUNT_OF(GIVEN_ANGLES); i++) {
            const ag_materials materials = {.lobes = &(ag_lobe_record){.table = table}};
            check(&(subject){
                table, .query = {.given = ag_table_light_at(GIVEN_ANGLES[i / 2].x, GIVEN_ANGLES[i / 2].y),
                                 .materials = &materials,
                                 .transport = (ag_transport)(i % 2)}});
        }
}

static void samples_follow_the_pdf(void **tables) {
    for_each_subject(*tables, check_chi_square);
}
static void both_ways_of_tracing_agree(void **tables) {
    for_each_subject(*tables, check_both_ways);
}
static void the_pdf_follows_the_value(void **tables) {
    for_each_subject(*tables, check_weights);
}

int main(void) {
    ag_tabulated_bsdf *tables = NULL;
    for (size_t i = 0; i < AG_COUNT_OF(CASES); i++)
        assert_non_null(ag_table_prepare(&tables, make_table(&CASES[i]), NULL));
    const struct CMUnitTest tests[] = {cmocka_unit_test_prestate(samples_follow_the_pdf, tables),
                                       cmocka_unit_test_prestate(both_ways_of_tracing_agree, tables),
                                       cmocka_unit_test_prestate(the_pdf_follows_the_value, tables)};
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    for (const ag_tabulated_bsdf *table = tables; table; table = table->next)
        ag_ssdd_free((ag_bsdf_table *)table->source);
    ag_tables_free(tables);
    return failures;
}
