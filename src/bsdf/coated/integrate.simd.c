/* Follows light through a coat with fixed Sobol points. The coat scatters once at each meeting, so what would
 * bounce between its microfacets is lost. */
#include "base/simd/lane_math.h"
#include "base/simd/sampler.h"
#include "bsdf/coated/coat_table.h"
#include "bsdf/microfacet/microfacet.h"

#include <string.h>

enum {
    ENTRY_POINTS = 512,
    RETURN_POINTS = 4096,
    WALK_POINTS = 2048,
    GRAZING_POINTS = 512,
    TRANSFER_POINTS = 1024,
    FITTING_ROUNDS = 12
};
enum { AZIMUTH, FIRST_NORMAL }; /* The sampler's dimensions. */

static const float LEAST_COSINE = 2e-4f; /* In place of 0 in the first column. */
static const float LEAST_WEIGHT = 1e-4f, MAX_RETURN = 0.99f;

typedef struct layers {
    const ag_coat *coat;
    ag_lobe top, metal, widened;
} layers;

typedef struct passage { /* Directions point away from the surface, and are as in bsdf/core/lobe.h. */
    vvec3 next;
    vfloat weight;
} passage;

static ag_lobe microfacets(vvec2 alpha) {
    ag_lobe lobe = {0};
    ag_lobe_set_flags(&lobe, vuint_of(AG_LOBE_NON_DELTA | AG_LOBE_CORRELATED_GGX));
    ag_set_alpha(&lobe, alpha, vfloat_of(1.0f), vmask_of(true));
    return lobe;
}

static ag_sampler points_from(int32_t first) {
    return ag_sampler_start(0, vuint_of(0), vuint_of(0), (vuint)(vlane_index() + first));
}

static float cosine_of_column(int column) {
    const float x = (float)column / AG_COAT_STEPS;
    return ag_max(x * x, LEAST_COSINE);
}

/* An azimuth that does not matter stays 0, which keeps the normals stratified around the direction. */
static vvec3 direction_in_column(const ag_coat *coat, int column, const ag_sampler *sampler) {
    const float cosine = cosine_of_column(column), sine = sqrtf(1.0f - cosine * cosine);
    const bool is_isotropic = coat->alpha.x == coat->alpha.y && coat->metal_alpha.x == coat->metal_alpha.y;
    const vvec2 turn =
        vcos_sin_turns(is_isotropic ? vfloat_of(0.0f) : ag_sampler_1d(sampler, vuint_of(AZIMUTH)));
    return (vvec3){sine * turn.x, sine * turn.y, vfloat_of(cosine)};
}

/* Weighted by the cosine. */
static float mean_of(const float values[AG_COAT_COLUMNS]) {
    float sum = 0.0f;
    for (int column = 0; column < AG_COAT_STEPS; column++) {
        const float low = cosine_of_column(column), high = cosine_of_column(column + 1);
        sum += 0.5f * (values[column] + values[column + 1]) * (high * high - low * low);
    }
    return sum;
}

/* The share that crosses the layer in this direction. */
static vfloat unabsorbed(const ag_coat *coat, vvec3 direction) {
    return vexp(-coat->depth / vat_least(vabs(direction.z), 1e-9f));
}

/* What leaves one surface in `direction` meets the other from this one. */
static vvec3 arriving(vvec3 direction) {
    return (vvec3){-direction.x, -direction.y, vat_least(vabs(direction.z), 1e-6f)};
}

static vvec3 sample_normal(const ag_lobe *lobe, vvec3 given, const ag_sampler *sampler, uint32_t dimension) {
    const vvec2 point = ag_sampler_2d(sampler, vuint_of(dimension));
    return ag_microfacet_sample(lobe, &given, false, vmask_of(true), &(vvec3){point.x, point.y, point.x});
}

/* Without Fresnel's term. */
static passage reflect(const ag_lobe *lobe, vvec3 given, vvec3 normal) {
    const vvec3 next = ag_reflect(given, normal);
    const vfloat weight = ag_unshadowed(lobe, &(ag_lobe_query){.given = given}, next, &normal, false);
    return (passage){next, vkeep(next.z > 0.0f, weight)};
}

typedef struct split {
    passage reflected, refracted;
} split;

static split meet_coat(const ag_lobe *lobe, vvec3 given, float index, const ag_sampler *sampler,
                       uint32_t dimension) {
    const vvec3 normal = sample_normal(lobe, given, sampler, dimension);
    const vfloat eta = vfloat_of(index), cosine = vat_least(v3_dot(given, normal), 1e-9f);
    const vfloat refracted_cosine = ag_refracted_cosine(cosine, eta);
    const vfloat fresnel = ag_fresnel_dielectric(cosine, refracted_cosine, eta);
    const vvec3 bent = ag_refract(given, normal, cosine, refracted_cosine, eta);
    const vfloat crossing = ag_unshadowed(lobe, &(ag_lobe_query){.given = given}, bent, &normal, false);
    const passage reflected = reflect(lobe, given, normal);
    return (split){{reflected.next, reflected.weight * fresnel},
                   {bent, vkeep(bent.z < 0.0f, crossing * (1.0f - fresnel))}};
}

/* As far as the base. */
static passage enter(const layers *self, vvec3 given, const ag_sampler *sampler) {
    const passage inside = meet_coat(&self->top, given, self->coat->eta, sampler, FIRST_NORMAL).refracted;
    return (passage){inside.next, inside.weight * unabsorbed(self->coat, inside.next)};
}

/* From the base to the coat. What is reflected goes on as far as the base. */
static split rise(const layers *self, passage from, const ag_sampler *sampler, uint32_t dimension) {
    const vfloat weight = from.weight * unabsorbed(self->coat, from.next);
    split parts = meet_coat(&self->top, arriving(from.next), 1.0f / self->coat->eta, sampler, dimension);
    parts.reflected.weight *= weight * unabsorbed(self->coat, parts.reflected.next);
    parts.refracted.weight *= weight;
    return parts;
}

static void set_diffuse_curve(ag_coat_row *row, const float values[AG_COAT_COLUMNS], float scale) {
    for (int column = 0; column < AG_COAT_COLUMNS; column++)
        row->curves[AG_COAT_DIFFUSE][column][0] = scale * values[column];
    row->diffuse_mean[0] = scale * mean_of(values);
}

/* A Lambertian base forgets where its light came from, so d is the share that reaches it, over eta. */
static void integrate_over_lambert(const layers *self, ag_coat_row *row) {
    const int32_t points = vany(ag_lobe_has(&self->top, AG_LOBE_NON_DELTA)) ? ENTRY_POINTS : AG_LANES;
    float entering[AG_COAT_COLUMNS] = {0};
    for (int32_t first = 0; first < points; first += AG_LANES) {
        const ag_sampler sampler = points_from(first);
        for (int column = 0; column < AG_COAT_COLUMNS; column++)
            entering[column] +=
                (float)vsum(enter(self, direction_in_column(self->coat, column, &sampler), &sampler).weight) /
                (float)points;
    }
    set_diffuse_curve(row, entering, 1.0f / self->coat->eta);
    double returning = 0.0;
    for (int32_t first = 0; first < RETURN_POINTS; first += AG_LANES) {
        const ag_sampler sampler = points_from(first);
        const vvec2 point = ag_sampler_2d(&sampler, vuint_of(AZIMUTH)), turn = vcos_sin_turns(point.y);
        const vfloat sine = vsqrt(point.x);
        const passage from = {{sine * turn.x, sine * turn.y, vsqrt(1.0f - point.x)}, vfloat_of(1.0f)};
        returning += vsum(rise(self, from, &sampler, FIRST_NORMAL).reflected.weight);
    }
    row->ratio[0] = (float)(returning / RETURN_POINTS);
}

typedef struct exits { /* Of light that leaves the coat. */
    double energy;
    double spread; /* Energy times the squared distance from the mirror direction, in the surface's plane. */
} exits;

typedef struct walk_sums {
    exits first, later;  /* After one bounce on the metal, and after more. */
    double second, last; /* The later energy after two bounces, and after the most that are allowed. */
} walk_sums;

static void walk(const layers *self, int column, const ag_sampler *sampler, double share, walk_sums *sums) {
    const vvec3 viewer = direction_in_column(self->coat, column, sampler);
    passage down = enter(self, viewer, sampler);
    for (uint32_t bounce = 1; bounce <= self->coat->bounces && vany(down.weight > LEAST_WEIGHT); bounce++) {
        const vvec3 given = arriving(down.next);
        passage up = reflect(&self->metal, given, sample_normal(&self->metal, given, sampler, 2 * bounce));
        up.weight *= down.weight;
        const split parts = rise(self, up, sampler, 2 * bounce + 1);
        const passage out = parts.refracted;
        const double energy = share * vsum(out.weight);
        exits *to = bounce == 1 ? &sums->first : &sums->later;
        to->energy += energy;
        to->spread +=
            share * vsum(out.weight * (vsquare(out.next.x + viewer.x) + vsquare(out.next.y + viewer.y)));
        sums->second += bounce == 2 ? energy : 0.0;
        sums->last += bounce > 1 && bounce == self->coat->bounces ? energy : 0.0;
        down = parts.reflected;
    }
}

/* The share of the later light that, put in the glossy lobe with the rest diffuse, gives it its spread. The
 * margin decides for the diffuse lobe where the two are alike. */
static double glossy_share(const walk_sums *sums, double cosine) {
    static const double MARGIN = 0.01;
    if (!(sums->first.energy > 0.0 && sums->later.energy > 0.0))
        return 0.0;
    const double diffuse = 1.5 - cosine * cosine, first = diffuse - sums->first.spread / sums->first.energy,
                 later = diffuse - sums->later.spread / sums->later.energy;
    return fmin(fmax(later * first / fmax(first * first, MARGIN), 0.0), 1.0);
}

/* What the bare glossy lobe scatters from one column to each. */
static void find_transfers(const layers *self, int column, float transfers[AG_COAT_COLUMNS]) {
    const vfloat eta = vfloat_of(self->coat->eta);
    if (!vany(ag_lobe_has(&self->widened, AG_LOBE_NON_DELTA))) {
        transfers[column] = 1.0f;
        return;
    }
    for (int32_t first = 0; first < TRANSFER_POINTS; first += AG_LANES) {
        const ag_sampler sampler = points_from(first);
        const vvec3 given = ag_refract_flat(direction_in_column(self->coat, column, &sampler), eta);
        const passage up =
            reflect(&self->widened, given, sample_normal(&self->widened, given, &sampler, FIRST_NORMAL));
        const vfloat cosine = ag_refract_flat(up.next, 1.0f / eta).z;
        const ag_table_place to = ag_coat_column(cosine);
        AG_FOR_EACH_LANE (lane, (given.z > 0.0f) & (cosine > 0.0f)) {
            transfers[to.index[lane]] += up.weight[lane] * (1.0f - to.fraction[lane]) / TRANSFER_POINTS;
            transfers[to.index[lane] + 1] += up.weight[lane] * to.fraction[lane] / TRANSFER_POINTS;
        }
    }
}

/* Finds the s that gives the glossy lobe these albedos and keeps it reciprocal, by the symmetric form of
 * Sinkhorn's iteration: Knight 2008, "The Sinkhorn-Knopp Algorithm: Convergence and Applications". Needs r.
 */
static void fit_glossy_curve(const layers *self, const float wanted[AG_COAT_COLUMNS], ag_coat_row *row) {
    float transfers[AG_COAT_COLUMNS][AG_COAT_COLUMNS] = {0}, scales[AG_COAT_COLUMNS];
    float(*const returns)[2] = row->curves[AG_COAT_RETURN];
    for (int from = 0; from < AG_COAT_COLUMNS; from++) {
        find_transfers(self, from, transfers[from]);
        for (int to = 0; to < AG_COAT_COLUMNS; to++)
            transfers[from][to] /= 1.0f - 0.5f * (returns[from][0] + returns[to][0]);
        scales[from] = 1.0f;
    }
    for (int round = 0; round <= FITTING_ROUNDS; round++) {
        float next[AG_COAT_COLUMNS];
        for (int from = 0; from < AG_COAT_COLUMNS; from++) {
            float sum = 0.0f;
            for (int to = 0; to < AG_COAT_COLUMNS; to++)
                sum += transfers[from][to] * scales[to];
            row->curves[AG_COAT_GLOSSY][from][0] = scales[from];
            row->curves[AG_COAT_GLOSSY_ALBEDO][from][0] = scales[from] * sum;
            next[from] = sum > 1e-9f ? sqrtf(scales[from] * wanted[from] / sum) : 0.0f;
        }
        memcpy(scales, next, sizeof scales);
    }
}

static void integrate_over_metal(const layers *self, ag_coat_row *row) {
    const bool is_rough = (self->top.any_flags | self->metal.any_flags) & AG_LOBE_NON_DELTA;
    float total[AG_COAT_COLUMNS], glossy[AG_COAT_COLUMNS], diffuse[AG_COAT_COLUMNS];
    float after_second[AG_COAT_COLUMNS], before_last[AG_COAT_COLUMNS];
    for (int column = 0; column < AG_COAT_COLUMNS; column++) {
        const int32_t points = !is_rough                    ? AG_LANES
                               : column < AG_COAT_STEPS / 2 ? GRAZING_POINTS
                                                            : WALK_POINTS;
        walk_sums sums = {0};
        for (int32_t first = 0; first < points; first += AG_LANES) {
            const ag_sampler sampler = points_from(first);
            walk(self, column, &sampler, 1.0 / points, &sums);
        }
        const double share = is_rough ? glossy_share(&sums, cosine_of_column(column)) : 1.0;
        const float returned = (float)(share * sums.later.energy);
        total[column] = (float)(sums.first.energy + sums.later.energy);
        glossy[column] = (float)sums.first.energy + returned;
        row->curves[AG_COAT_RETURN][column][0] = ag_min(returned / ag_max(glossy[column], 1e-9f), MAX_RETURN);
        after_second[column] = (float)((1.0 - share) * (sums.later.energy - sums.second));
        before_last[column] = (float)((1.0 - share) * (sums.later.energy - sums.last));
    }
    fit_glossy_curve(self, glossy, row);
    for (int column = 0; column < AG_COAT_COLUMNS; column++)
        diffuse[column] = ag_max(total[column] - row->curves[AG_COAT_GLOSSY_ALBEDO][column][0], 0.0f);
    set_diffuse_curve(row, diffuse, 1.0f / sqrtf(ag_max(mean_of(diffuse), 1e-9f)));
    row->ratio[0] = ag_clamp(mean_of(after_second) / ag_max(mean_of(before_last), 1e-9f), 0.0f, 1.0f);
}

/* A slope of the coat turns refracted light by 1 - cos / (eta cos') times itself, on the way in and again on
 * the way out. One of the metal turns it by twice itself. The three add up as variances do: Belcour 2018,
 * "Efficient Rendering of Layered Materials using an Atomic Decomposition with Statistical Operators". */
vvec2 ag_widened_alpha(vvec2 metal_alpha, vvec2 coat_alpha, vfloat eta) {
    const vfloat cosine = vfloat_of(0.85f); /* A typical one. */
    const vfloat turn = 1.0f - cosine / (eta * vat_least(ag_refracted_cosine(cosine, eta), 0.5f));
    return (vvec2){vsqrt(vsquare(metal_alpha.x) + 0.5f * vsquare(turn * coat_alpha.x)),
                   vsqrt(vsquare(metal_alpha.y) + 0.5f * vsquare(turn * coat_alpha.y))};
}

void ag_integrate_coat(const ag_coat *coat, ag_coat_row *row) {
    const vvec2 top = v2_of(coat->alpha), metal = v2_of(coat->metal_alpha);
    const layers self = {coat, microfacets(top), microfacets(metal),
                         microfacets(ag_widened_alpha(metal, top, vfloat_of(coat->eta)))};
    if (coat->is_on_metal)
        integrate_over_metal(&self, row);
    else
        integrate_over_lambert(&self, row);
}
