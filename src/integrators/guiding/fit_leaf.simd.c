/* Weighted expectation maximisation (Vorba et al. 2014, "On-line Learning of Parametric Mixture Models for
 * Light Transport Simulation"), starting from the lobes that the leaf has. The material's own density is one
 * more component, so the lobes learn only what it misses. */
#include "integrators/guiding/fit.h"

#include "base/simd/lane_math.h"
#include "integrators/guiding/distribution.h"
#include "integrators/guiding/lobe_estimate.h"

enum {
    ITERATIONS = 3,
    LEAST_SAMPLES = 12,
    MOST_SAMPLES = 2048,
    PACKETS = MOST_SAMPLES / AG_LANES,
    LOBES = AG_GUIDING_LOBES
};

static const float WEAK_LOBE = 0.04f;     /* A lobe with less weight starts again elsewhere. */
static const double SEED_VARIANCE = 0.01; /* Of a lobe that does. */
static const float LEAST_GAIN = 0.9f;     /* Guiding costs time and spoils strata, so it must gain this. */

typedef struct packet {
    vvec3 offset, direction;
    vfloat weight; /* They add up to 1. Past the last sample it is 0. */
    vfloat integrand, bsdf_pdf_w;
    vfloat densities[LOBES], closeness[LOBES], lobes_pdf_w; /* By the present lobes. */
} packet;

typedef struct fitting {
    ag_guiding_leaf *leaf;
    float share;
    size_t sample_count, packet_count;
    packet packets[PACKETS];
} fitting;

/* Centres the leaf on its samples, with offsets of variance 1. The lobes stay where they were. */
static void centre_leaf(ag_guiding_leaf *leaf, const ag_guiding_sample *samples, size_t count, size_t step) {
    double sum[3] = {0}, squares = 0.0;
    for (size_t i = 0; i < count; i++) {
        const ag_vec3 offset = ag_sub(samples[i * step].position, samples->position);
        sum[0] += offset.x, sum[1] += offset.y, sum[2] += offset.z;
        squares += (double)offset.x * offset.x + (double)offset.y * offset.y + (double)offset.z * offset.z;
    }
    const double n = (double)count;
    const ag_vec3 centre =
        ag_add(samples->position, (ag_vec3){(float)(sum[0] / n), (float)(sum[1] / n), (float)(sum[2] / n)});
    const double variance = squares / n - (sum[0] * sum[0] + sum[1] * sum[1] + sum[2] * sum[2]) / (n * n);
    const float size = variance > 1e-60 ? (float)sqrt(variance) : 0.0f;
    const ag_vec3 shift = ag_scale(ag_sub(centre, leaf->centre), leaf->inverse_size);
    for (ag_guiding_lobe *lobe = leaf->lobes; lobe < leaf->lobes + LOBES; lobe++) {
        lobe->mean_s = ag_clamp(lobe->mean_s + ag_dot(lobe->slope_s, shift), -1.0f, 1.0f);
        lobe->mean_t = ag_clamp(lobe->mean_t + ag_dot(lobe->slope_t, shift), -1.0f, 1.0f);
        lobe->slope_s = ag_scale(lobe->slope_s, ag_min(size * leaf->inverse_size, 1e3f));
        lobe->slope_t = ag_scale(lobe->slope_t, ag_min(size * leaf->inverse_size, 1e3f));
    }
    leaf->centre = centre;
    leaf->inverse_size = size > 0.0f ? 1.0f / size : 0.0f;
}

/* One outlier would draw every lobe to itself, so weights are cut at the mean times the root of the count:
 * Ionides 2008, "Truncated Importance Sampling". That mean is itself of the cut weights. */
static void load_samples(fitting *self, const ag_guiding_sample *samples, size_t count, size_t step) {
    double most = INFINITY, total = 0.0;
    for (int round = 0; round < 3; round++) {
        most = round ? total / sqrt((double)count) : most;
        total = 0.0;
        for (size_t i = 0; i < count; i++)
            total += samples[i * step].weight < most ? samples[i * step].weight : most;
    }
    self->sample_count = count;
    self->packet_count = (count + AG_LANES - 1) / AG_LANES;
    for (size_t i = 0; i < self->packet_count * AG_LANES; i++) {
        const ag_guiding_sample *sample = &samples[i < count ? i * step : 0];
        packet *to = &self->packets[i / AG_LANES];
        const int lane = (int)(i % AG_LANES);
        v3_set_lane(&to->offset, lane,
                    ag_scale(ag_sub(sample->position, self->leaf->centre), self->leaf->inverse_size));
        v3_set_lane(&to->direction, lane, sample->direction);
        to->weight[lane] =
            i < count ? (float)((sample->weight < most ? sample->weight : most) / total) : 0.0f;
        to->integrand[lane] = (float)(sample->integrand / total);
        to->bsdf_pdf_w[lane] = ag_max(sample->bsdf_pdf_w, 1e-6f);
    }
}

static void evaluate_lobes(fitting *self) {
    for (size_t i = 0; i < self->packet_count; i++)
        self->packets[i].lobes_pdf_w = vfloat_of(0.0f);
    for (int k = 0; k < LOBES; k++) {
        const ag_guiding_lobe *lobe = &self->leaf->lobes[k];
        ag_placed_lobe placed = {.frame = vframe_around(v3_of(lobe->axis)),
                                 .ss = vfloat_of(lobe->ss),
                                 .ts = vfloat_of(lobe->ts),
                                 .tt = vfloat_of(lobe->tt),
                                 .weight = vfloat_of(lobe->weight)};
        for (packet *each = self->packets; each < self->packets + self->packet_count; each++) {
            placed.mean = ag_lobe_mean(v3_of(lobe->slope_s), vfloat_of(lobe->mean_s), v3_of(lobe->slope_t),
                                       vfloat_of(lobe->mean_t), each->offset);
            each->densities[k] = ag_lobe_density(&placed, each->direction, &each->closeness[k]);
            each->lobes_pdf_w += each->densities[k];
        }
    }
}

AG_INLINE vfloat mixed_pdf(const packet *each, float share) {
    return (1.0f - share) * each->bsdf_pdf_w + share * each->lobes_pdf_w;
}

/* A sample's part in the estimator's second moment, if the lobes had this share. */
AG_INLINE vfloat second_moment_term(const packet *each, float share) {
    return each->weight * each->integrand / mixed_pdf(each, share);
}

static double second_moment(const fitting *self, float share) {
    vfloat sum = {0};
    for (const packet *each = self->packets; each < self->packets + self->packet_count; each++)
        sum += second_moment_term(each, share);
    return vsum(sum);
}

/* The direction at which the running sum of those parts passes `goal`. */
static ag_vec3 direction_at(const fitting *self, double goal) {
    const packet *each = self->packets;
    int lane = 0;
    for (size_t i = 0; i < self->sample_count && goal >= 0.0; i += AG_LANES) {
        each = &self->packets[i / AG_LANES];
        const vfloat terms = second_moment_term(each, self->share);
        for (lane = 0; (goal -= terms[lane]) >= 0.0 && lane + 1 < AG_LANES; lane++)
            continue;
    }
    return ag_normalize(v3_lane(&each->direction, lane));
}

static void normalise_weights(ag_guiding_leaf *leaf) {
    float total = 0.0f;
    for (int k = 0; k < LOBES; k++)
        total += leaf->lobes[k].weight;
    for (int k = 0; k < LOBES; k++)
        leaf->lobes[k].weight /= total;
}

/* Moves the weak lobes to where the most variance is left. */
static void seed_weak_lobes(fitting *self) {
    int weak = 0, seeded = 0;
    for (int k = 0; k < LOBES; k++)
        weak += self->leaf->lobes[k].weight < WEAK_LOBE;
    if (weak == 0)
        return;
    const double spacing = second_moment(self, self->share) / weak;
    for (ag_guiding_lobe *lobe = self->leaf->lobes; lobe < self->leaf->lobes + LOBES; lobe++)
        if (lobe->weight < WEAK_LOBE) {
            *lobe = (ag_guiding_lobe){.axis = direction_at(self, (seeded++ + 0.5) * spacing),
                                      .weight = 2.0f * WEAK_LOBE};
            ag_lobe_set_scale(lobe, SEED_VARIANCE, 0.0, SEED_VARIANCE);
        }
    normalise_weights(self->leaf);
    evaluate_lobes(self);
}

/* Returns the weight of the samples that the lobe answers for. Student's distribution weighs each again by
 * its closeness (Liu and Rubin 1995), which also keeps far directions from mattering. */
static double sum_moments(const fitting *self, int k, const vframe *frame, ag_lobe_moments *out) {
    vfloat sum = {0}, squares = {0}, products[AG_LOBE_TERMS][AG_LOBE_TERMS] = {0};
    for (const packet *each = self->packets; each < self->packets + self->packet_count; each++) {
        const vfloat weight = each->weight * self->share * each->densities[k] / mixed_pdf(each, self->share);
        const vvec3 local = vframe_to_local(frame, each->direction);
        const vfloat inverse = 1.0f / vat_least(1.0f + local.z, 1e-3f);
        const vfloat terms[AG_LOBE_TERMS] = {vfloat_of(1.0f), each->offset.x,    each->offset.y,
                                             each->offset.z,  local.x * inverse, local.y * inverse};
        sum += weight;
        squares += weight * weight;
#pragma GCC unroll 6
        for (int i = 0; i < AG_LOBE_TERMS; i++) {
            const vfloat weighted = weight * each->closeness[k] * terms[i];
#pragma GCC unroll 6
            for (int j = 0; j <= i; j++)
                products[i][j] += weighted * terms[j];
        }
    }
    for (int i = 0; i < AG_LOBE_TERMS; i++)
        for (int j = 0; j <= i; j++)
            out->products[i][j] = vsum(products[i][j]);
    const double total = vsum(sum);
    out->effective_count = fmax(total * total / vsum(squares), 1.0);
    return total;
}

/* Each lobe's axis moves to its mean, so that the projection distorts it least. */
static void improve_lobes(fitting *self) {
    const float least = 1e-6f;
    float total = 0.0f;
    for (int k = 0; k < LOBES; k++) {
        ag_guiding_lobe *lobe = &self->leaf->lobes[k];
        const vframe before = vframe_around(v3_of(lobe->axis));
        const vvec3 axis =
            ag_from_stereographic(&before, (vvec2){vclamp(vfloat_of(lobe->mean_s), -1.0f, 1.0f),
                                                   vclamp(vfloat_of(lobe->mean_t), -1.0f, 1.0f)});
        const vframe frame = vframe_around(axis);
        ag_lobe_moments moments;
        lobe->weight = ag_max((float)sum_moments(self, k, &frame, &moments), least);
        total += lobe->weight;
        if (lobe->weight > least && moments.products[AG_TERM_ONE][AG_TERM_ONE] > 0.0) {
            lobe->axis = v3_lane(&axis, 0);
            ag_lobe_estimate(&moments, lobe);
        }
    }
    self->share = ag_clamp(total, 0.1f, 0.95f);
    normalise_weights(self->leaf);
    evaluate_lobes(self);
}

/* Likelihood cares too little for the tails, so the share is the one with the least second moment. Lobes fit
 * their own few samples too well, so with few it stays low. */
static float choose_share(const fitting *self) {
    enum { STEPS = 5, FEW_SAMPLES = 30 };
    const float count = (float)self->sample_count,
                most = AG_MAX_GUIDED_SHARE * (count / (count + FEW_SAMPLES));
    double least_moment = LEAST_GAIN * second_moment(self, 0.0f);
    float best = 0.0f;
    for (int step = 1; step <= STEPS; step++) {
        const float share = most * (float)step / STEPS;
        const double moment = second_moment(self, share);
        if (moment < least_moment)
            least_moment = moment, best = share;
    }
    return best;
}

void ag_guiding_leaf_fit(ag_guiding_leaf *leaf, const ag_guiding_sample *samples, size_t count) {
    if (count < LEAST_SAMPLES)
        return;
    const size_t step = (count + MOST_SAMPLES - 1) / MOST_SAMPLES;
    fitting self; /* Too large to clear. */
    self.leaf = leaf;
    self.share = ag_max(leaf->share, 0.5f);
    centre_leaf(leaf, samples, count / step, step);
    load_samples(&self, samples, count / step, step);
    evaluate_lobes(&self);
    seed_weak_lobes(&self);
    for (int i = 0; i < ITERATIONS; i++)
        improve_lobes(&self);
    leaf->share = choose_share(&self);
}
