/* On random paths, the running sums of mis.h give the weights of Veach's definition, which add up to 1. */
#include "base/simd/lane_math.h"
#include "chi_square.h"
#include "integrators/walks/mis.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { MAX_VERTICES = 12, TO_LIGHT = 0, TO_CAMERA = 1 };

typedef struct vertex {
    vfloat cosine[2], pdf_w[2]; /* Of the segment on each side. */
    vfloat distance;            /* To the next vertex towards the camera. */
    vmask connectable;
    vfloat eta; /* Of merging; 0 without. */
} vertex;

typedef struct path { /* Its surface vertices run from the light to the camera. */
    vertex at[MAX_VERTICES];
    int count;
    ag_light_eval light;
    vfloat camera_density;
    float light_paths, connection_rate; /* Either may be 0. */
} path;

/* Between 1 / spread and spread, evenly in the logarithm. */
static vfloat spread_by(float spread, vfloat u) {
    return vpow(vfloat_of(spread), 2.0f * u - 1.0f);
}

/* `unit` is the scene's size. */
static path random_path(int count, float unit, int mix, uint32_t *packet) {
    const vvec3 u = random_points((*packet)++), v = random_points((*packet)++);
    path made = {.count = count,
                 .light = {.pdf_w = spread_by(100.0f, u.x),
                           .emission_pdf = vkeep(v.x > 0.1f, spread_by(10.0f, u.y) / (unit * unit)),
                           .hittable = v.y > 0.3f},
                 .camera_density = 4096.0f * spread_by(10.0f, u.z) / (unit * unit),
                 .light_paths = mix & 1 ? 4096.0f : 0.0f,
                 .connection_rate = mix & 2 ? AG_CONNECTION_RATE : 0.0f};
    for (int i = 0; i < count; i++) {
        const vvec3 a = random_points((*packet)++), b = random_points((*packet)++);
        /* A delta at the first vertex would leave a point light with no strategy at all. */
        const vmask connectable = (b.z > 0.3f) | (vmask_of(i == 0) & ~made.light.hittable);
        made.at[i] = (vertex){{0.01f + a.x, 0.01f + a.y},
                              {vselect(connectable, spread_by(30.0f, b.x), vfloat_of(1.0f)),
                               vselect(connectable, spread_by(30.0f, b.y), vfloat_of(1.0f))},
                              unit * spread_by(10.0f, a.z),
                              connectable,
                              vkeep(vmask_of(mix & 4), unit * unit * spread_by(100.0f, a.x))};
    }
    return made;
}

static vfloat partial_mis_from(const ag_mis_vertex *sums, const vertex *at, int side, vmask connectable) {
    return ag_partial_mis(sums, at->cosine[side], at->pdf_w[1 - side], connectable);
}

static ag_mis_ray ray_from(const ag_mis_vertex *sums, const vertex *at, int side) {
    return (ag_mis_ray){at->pdf_w[side], at->connectable, partial_mis_from(sums, at, side, at->connectable)};
}

/* weights[s] is that of the strategy with s vertices from the light, as the walks compute it, and merged[i]
 * that of merging at vertex i. */
static void weigh_by_running_sums(const path *p, vfloat *weights, vfloat *merged) {
    const int last = p->count - 1;
    const vertex *at = p->at;
    ag_mis_vertex lit[MAX_VERTICES], seen[MAX_VERTICES], photons[MAX_VERTICES], queries[MAX_VERTICES];
    lit[0] = ag_mis_from_light(&p->light, at[0].cosine[TO_LIGHT]);
    seen[last] = ag_mis_from_camera(p->camera_density, at[last].cosine[TO_CAMERA], vfloat_of(p->light_paths));
    for (int i = 0, j = last; i <= last; i++, j--) {
        photons[i] = lit[i], queries[j] = seen[j];
        ag_mis_add_merging(&lit[i], at[i].eta);
        ag_mis_add_merging(&seen[j], at[j].eta);
        if (i == last)
            break;
        const ag_mis_ray onwards = ray_from(&lit[i], &at[i], TO_CAMERA);
        const ag_mis_ray back = ray_from(&seen[j], &at[j], TO_LIGHT);
        lit[i + 1] =
            ag_mis_from_surface(&onwards, at[i].distance, at[i + 1].cosine[TO_LIGHT], p->connection_rate);
        seen[j - 1] =
            ag_mis_from_surface(&back, at[j - 1].distance, at[j - 1].cosine[TO_CAMERA], p->connection_rate);
    }
    const vmask all = vmask_of(true), emits = p->light.emission_pdf > 0.0f;
    for (int i = 0; i <= last; i++)
        merged[i] = vkeep(emits & at[i].connectable & (at[i].eta > 0.0f),
                          ag_mis_merged(at[i].eta, &queries[i], &photons[i], at[i].pdf_w[TO_LIGHT],
                                        at[i].pdf_w[TO_CAMERA]));
    const ag_mis_ray to_light = ray_from(&seen[0], &at[0], TO_LIGHT);
    weights[0] = vkeep(p->light.hittable, ag_mis_light_met(&to_light, &p->light));
    weights[1] =
        vkeep(at[0].connectable, ag_mis_light_sampled(&p->light, at[0].pdf_w[TO_LIGHT],
                                                      partial_mis_from(&seen[0], &at[0], TO_LIGHT, all)));
    for (int i = 0; i < last; i++)
        weights[i + 2] = vkeep(
            emits & vmask_of(p->connection_rate > 0.0f) & at[i].connectable & at[i + 1].connectable,
            ag_mis_connected(at[i].distance, at[i + 1].pdf_w[TO_LIGHT],
                             partial_mis_from(&seen[i + 1], &at[i + 1], TO_LIGHT, all),
                             at[i].pdf_w[TO_CAMERA], partial_mis_from(&lit[i], &at[i], TO_CAMERA, all)));
    weights[last + 2] =
        vkeep(emits & vmask_of(p->light_paths > 0.0f) & at[last].connectable,
              ag_mis_camera_connected(vfloat_of(p->light_paths), p->camera_density,
                                      partial_mis_from(&lit[last], &at[last], TO_CAMERA, all)));
}

/* The product of the densities of the vertices before `lit_end` from the light, and from `seen_start` on from
 * the camera. */
static double density_of_subpaths(const path *p, int lit_end, int seen_start, int lane) {
    const int last = p->count - 1;
    const vertex *at = p->at;
    double density = 1.0;
    for (int i = 0; i < lit_end; i++)
        density *= at[i].cosine[TO_LIGHT][lane] *
                   (i == 0 ? p->light.emission_pdf[lane]
                           : at[i - 1].pdf_w[TO_CAMERA][lane] / pow(at[i - 1].distance[lane], 2.0));
    for (int i = seen_start; i <= last; i++)
        density *= at[i].cosine[TO_CAMERA][lane] *
                   (i == last ? p->camera_density[lane]
                              : at[i + 1].pdf_w[TO_LIGHT][lane] / pow(at[i].distance[lane], 2.0));
    return density;
}

/* That, times how often the strategy is tried. The merges are numbered after the others. */
static double density_of_strategy(const path *p, int s, int lane) {
    const int last = p->count - 1, lit_count = s > 1 ? s - 1 : 0, merged = s - (p->count + 2);
    const vertex *at = p->at;
    if (merged >= 0)
        return at[merged].connectable[lane]
                   ? at[merged].eta[lane] * density_of_subpaths(p, merged + 1, merged, lane)
                   : 0.0;
    const double rate = s == 0   ? (p->light.hittable[lane] ? at[0].pdf_w[TO_LIGHT][lane] : 0.0)
                        : s == 1 ? p->light.pdf_w[lane]
                                 : (lit_count > last ? p->light_paths : p->connection_rate);
    if ((s > 1 && !at[lit_count - 1].connectable[lane]) ||
        (s > 0 && lit_count <= last && !at[lit_count].connectable[lane]))
        return 0.0;
    return rate * density_of_subpaths(p, lit_count, lit_count, lane);
}

static void check_path(const path *p) {
    const double rounding = 1e-5; /* Some 100 operations of single precision. */
    const int strategies = 2 * p->count + 2;
    vfloat weights[2 * MAX_VERTICES + 2];
    weigh_by_running_sums(p, weights, weights + p->count + 2);
    for (int lane = 0; lane < AG_LANES; lane++) {
        double total = 0.0, sum = 0.0;
        for (int s = 0; s < strategies; s++)
            total += pow(density_of_strategy(p, s, lane), 2.0);
        for (int s = 0; s < strategies; s++) {
            const double defined = pow(density_of_strategy(p, s, lane), 2.0) / total;
            if (!(fabs(weights[s][lane] - defined) <= rounding))
                fail_msg("%d vertices, strategy %d: weight %g, not %g", p->count, s, weights[s][lane],
                         defined);
            sum += weights[s][lane];
        }
        assert_true(fabs(sum - 1.0) <= rounding);
    }
}

static void weights_sum_to_one(void **state) {
    (void)state;
    static const float UNITS[] = {1e-4f, 1.0f, 1e4f};
    uint32_t packet = 0;
    for (int trial = 0; trial < 3000; trial++) {
        const path p = random_path(1 + trial / 3 % MAX_VERTICES, UNITS[trial % 3],
                                   trial / (3 * MAX_VERTICES) % 8, &packet);
        check_path(&p);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(weights_sum_to_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
