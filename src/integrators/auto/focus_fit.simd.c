/* If the focus multiplies the density of a path's first ray by g, the balance heuristic finds that path with
 * samples of size 1 / (by_camera + g by_lights). The mean of those over the pilot's paths is the second
 * moment. It is convex in the spheres' shares, so spheres are added greedily, and the shares fitted after
 * each. */
#include "integrators/auto/focus_fit.h"

#include "base/simd/lane_math.h"
#include "base/simd/lane_record.h"
#include "base/simd/sampler.h"
#include "integrators/auto/prediction.h"

#include <stdlib.h>

enum {
    LINES = 1024,
    PACKETS = LINES / AG_LANES,
    LEAST_LINES = 16, /* Through a sphere. With fewer it would only fit their luck. */
    SEEDS = 12,
    RADII = 7,
    STEPS = 48,
    SHARE_ROUNDS = 6
};

/* What the pilot has missed keeps this much of its density, with no focus and with the survey's. */
static const float LEAST_REST = 0.1f, LEAST_OF_SURVEY = 0.15f;
static const float NEW_SHARE = 0.25f;
static const float MARGIN = 1.05f;     /* The best radius just touches the last line that was seen. */
static const float LEAST_GAIN = 0.97f; /* Of the second moment, for another sphere. */

typedef struct packet {
    ag_emitted_line line;
    vvec3 hit;
    vfloat weight; /* 0 past the last line. */
    vfloat by_camera, by_lights;
    vfloat gains[AG_FOCUS_SPHERES], gain; /* Of each sphere, and of the whole focus. */
} packet;

typedef struct fitting {
    packet packets[PACKETS];
    uint32_t line_count;
    ag_emission_focus focus;
    float least_shares[AG_FOCUS_SPHERES];
    ag_box bounds;
    uint32_t draws;
} fitting;

typedef struct rated_path {
    float share, by_camera, by_lights;
    float worth; /* How much a line of it would tell. */
} rated_path;

static rated_path rate(const ag_pilot *pilot, const ag_pilot_path *path, const ag_task *task) {
    const double level = pilot->pixels.blocks[path->block].level;
    ag_path_prediction prediction;
    ag_predict_path(pilot, path, task, &prediction);
    const ag_techniques camera = {.camera_paths = true}, lights = {.light_paths = true,
                                                                   .connections = true,
                                                                   .merging = task->techniques.merging};
    const double by_camera = level / ag_predict_sample_size(&prediction, ag_usual_effort(camera, 1.0));
    const double by_lights = level / ag_predict_sample_size(&prediction, ag_usual_effort(lights, 1.0));
    if (!(by_lights > 0.0) || !(by_camera >= 0.0))
        return (rated_path){0};
    const float share = (float)(path->contribution / level);
    const double density = fmin(fmax(by_camera + path->focus_gain * by_lights, 1.0 / AG_LARGEST_SAMPLE), 1e6);
    return (rated_path){share, (float)fmin(fmax(by_camera, 1.0 / AG_LARGEST_SAMPLE), 1e6),
                        (float)fmin(by_lights, 1e6), (float)(share / sqrt(density))};
}

static void add_line(fitting *self, const ag_pilot *pilot, const ag_pilot_path *path, rated_path rated) {
    const ag_pilot_vertex *light = pilot->found.vertices + path->first_vertex;
    const packet line = {.line = ag_pilot_emitted_line(pilot, light),
                         .hit = v3_of(light[1].position),
                         .weight = vfloat_of(rated.share / rated.worth),
                         .by_camera = vfloat_of(rated.by_camera),
                         .by_lights = vfloat_of(rated.by_lights)};
    const vmask lanes = vlane_index() == (int32_t)(self->line_count % AG_LANES);
    AG_MERGE_LANES(&self->packets[self->line_count / AG_LANES], &line, lanes);
    self->line_count++;
}

/* By systematic resampling. A path counts once at most, so that no firefly rules the fit. */
static bool draw_lines(fitting *self, const ag_pilot *pilot, const ag_task *task) {
    enum { MOST_RATED = 16 * LINES };
    const size_t step = pilot->found.count / MOST_RATED + 1, count = pilot->found.count / step;
    rated_path *rated = malloc((count + 1) * sizeof *rated);
    if (!rated)
        return false;
    double total = 0.0;
    for (size_t i = 0; i < count; i++) {
        rated[i] = rate(pilot, &pilot->found.paths[i * step], task);
        total += rated[i].worth;
    }
    const double spacing = total / LINES;
    double owed = 0.5 * spacing;
    for (size_t i = 0; i < count && self->line_count < LINES; i++)
        if (rated[i].worth > 0.0f && (owed += fmin(rated[i].worth, spacing)) >= spacing) {
            owed -= spacing;
            add_line(self, pilot, &pilot->found.paths[i * step], rated[i]);
        }
    free(rated);
    return true;
}

AG_INLINE vfloat sample_size(const packet *each, vfloat gain) {
    return vkeep(each->weight > 0.0f, 1.0f / (each->by_camera + gain * each->by_lights));
}

/* How fast a line's part of the second moment falls with its gain. */
AG_INLINE vfloat slope(const packet *each) {
    return each->weight * each->by_lights * vsquare(sample_size(each, each->gain));
}

/* Updates the lines' gains from the shares, and returns the second moment. */
static double apply_shares(fitting *self) {
    vfloat sum = {0};
    for (packet *each = self->packets; each < self->packets + PACKETS; each++) {
        each->gain = vfloat_of(1.0f);
        for (uint32_t k = 0; k < self->focus.count; k++)
            each->gain += self->focus.spheres[k].share * (each->gains[k] - 1.0f);
        sum += each->weight * sample_size(each, each->gain);
    }
    return vsum(sum);
}

/* At the optimum, the slope is the same for every share that is not at its bound. */
static double fit_shares(fitting *self) {
    ag_focus_sphere *spheres = self->focus.spheres;
    for (int round = 0; round < SHARE_ROUNDS; round++) {
        apply_shares(self);
        vfloat slopes[AG_FOCUS_SPHERES] = {0}, rest_slope = {0};
        for (const packet *each = self->packets; each < self->packets + PACKETS; each++) {
            rest_slope += slope(each);
            for (uint32_t k = 0; k < self->focus.count; k++)
                slopes[k] += slope(each) * each->gains[k];
        }
        double wanted[AG_FOCUS_SPHERES], total = 1e-30, rest = 1.0;
        for (uint32_t k = 0; k < self->focus.count; k++) {
            rest -= spheres[k].share;
            total += wanted[k] = spheres[k].share * sqrt(vsum(slopes[k]));
        }
        rest *= sqrt(vsum(rest_slope));
        const double focused = fmin(total / (total + rest), 1.0 - LEAST_REST);
        double least = 0.0, spare = 1e-30;
        for (uint32_t k = 0; k < self->focus.count; k++) {
            least += self->least_shares[k];
            spare += wanted[k] = fmax(focused * wanted[k] / total - self->least_shares[k], 0.0);
        }
        for (uint32_t k = 0; k < self->focus.count; k++)
            spheres[k].share =
                self->least_shares[k] + (float)(fmax(focused - least, 0.0) * wanted[k] / spare);
    }
    return apply_shares(self);
}

/* The second moment if the sphere took NEW_SHARE from all others. */
static double try_sphere(const fitting *self, ag_focus_sphere sphere) {
    if (!(sphere.radius >= ag_least_focus_radius(self->bounds, sphere.centre)))
        return INFINITY;
    vfloat sum = {0};
    uint32_t lines = 0;
    for (const packet *each = self->packets; each < self->packets + PACKETS; each++) {
        const vfloat gain = ag_sphere_gain(&sphere, &each->line);
        lines += vcount((each->line.pdf > 0.0f) & (gain > 0.0f));
        sum += each->weight * sample_size(each, vlerp(each->gain, gain, vfloat_of(NEW_SHARE)));
    }
    return lines >= LEAST_LINES ? vsum(sum) : INFINITY;
}

static float draw(fitting *self) {
    return vfraction(vhash(vuint_of(++self->draws)))[0];
}

typedef struct drawn_line {
    ag_vec3 hit, heading;
} drawn_line;

/* In proportion to its slope. */
static drawn_line draw_line(fitting *self) {
    vfloat total = {0};
    for (const packet *each = self->packets; each < self->packets + PACKETS; each++)
        total += slope(each);
    double goal = draw(self) * vsum(total);
    const packet *each = self->packets, *last = self->packets + (self->line_count - 1) / AG_LANES;
    for (; each < last && goal >= vsum(slope(each)); each++)
        goal -= vsum(slope(each));
    const vfloat slopes = slope(each);
    int lane = 0;
    while (lane + 1 < AG_LANES && each->weight[lane + 1] > 0.0f && (goal -= slopes[lane]) >= 0.0)
        lane++;
    return (drawn_line){v3_lane(&each->hit, lane), v3_lane(&each->line.heading, lane)};
}

/* Rays gather where they land, and where they pass each other, as in a window. Half the radius is about the
 * largest that is worth a try. */
static ag_focus_sphere seed_sphere(fitting *self, bool at_crossing) {
    const drawn_line a = draw_line(self), b = draw_line(self);
    const ag_vec3 span = ag_sub(b.hit, a.hit);
    const float cosine = ag_dot(a.heading, b.heading), sine_squared = 1.0f - cosine * cosine;
    const float along = at_crossing && sine_squared > 0.01f
                            ? (ag_dot(span, a.heading) - cosine * ag_dot(span, b.heading)) / sine_squared
                            : 0.0f;
    return (ag_focus_sphere){ag_add(a.hit, ag_scale(a.heading, along)), 4.0f * ag_length(span), NEW_SHARE};
}

/* The best of some seeds, improved by a random search. False if none has enough lines. */
static bool find_sphere(fitting *self, ag_focus_sphere *best) {
    double least = INFINITY;
    for (int seed = 0; seed < SEEDS; seed++) {
        ag_focus_sphere sphere = seed_sphere(self, seed % 2);
        for (int i = 0; i < RADII; i++) {
            sphere.radius *= 0.5f;
            const double moment = try_sphere(self, sphere);
            if (moment < least)
                least = moment, *best = sphere;
        }
    }
    for (int step = 0; step < STEPS && isfinite(least); step++) {
        const float size = 1.2f - (float)step / STEPS;
        ag_vec3 shift;
        shift.x = draw(self) - 0.5f;
        shift.y = draw(self) - 0.5f;
        shift.z = draw(self) - 0.5f;
        const ag_focus_sphere sphere = {ag_add(best->centre, ag_scale(shift, size * best->radius)),
                                        best->radius * exp2f(size * (draw(self) - 0.5f)), NEW_SHARE};
        const double moment = try_sphere(self, sphere);
        if (moment < least)
            least = moment, *best = sphere;
    }
    return isfinite(least);
}

static void add_sphere(fitting *self, ag_focus_sphere sphere, float least_share) {
    for (packet *each = self->packets; each < self->packets + PACKETS; each++)
        each->gains[self->focus.count] = ag_sphere_gain(&sphere, &each->line);
    self->least_shares[self->focus.count] = least_share;
    self->focus.spheres[self->focus.count++] = sphere;
}

static ag_emission_focus fit_spheres(fitting *self, const ag_emission_focus *surveyed) {
    for (uint32_t k = 0; k < surveyed->count; k++)
        add_sphere(self, surveyed->spheres[k], LEAST_OF_SURVEY * surveyed->spheres[k].share);
    double least = fit_shares(self);
    ag_emission_focus best = self->focus;
    ag_focus_sphere sphere;
    while (self->focus.count < AG_FOCUS_SPHERES && find_sphere(self, &sphere)) {
        for (uint32_t k = 0; k < self->focus.count; k++)
            self->focus.spheres[k].share *= 1.0f - NEW_SHARE;
        sphere.radius *= MARGIN;
        add_sphere(self, sphere, 1e-3f);
        const double moment = fit_shares(self);
        if (!(moment < LEAST_GAIN * least))
            break;
        least = moment, best = self->focus;
    }
    return best;
}

bool ag_fit_focus(const ag_pilot *pilot, const ag_emission_focus *surveyed, ag_task *task) {
    if (pilot->pixels.typical == 0.0f)
        return true;
    fitting *self = ag_alloc_aligned(1, sizeof *self);
    const bool drawn = self && draw_lines(self, pilot, task);
    if (drawn && self->line_count >= 8 * LEAST_LINES) {
        self->focus.steers = true;
        self->bounds = ag_lights_bounds(task->world->lights);
        task->focus = fit_spheres(self, surveyed);
    }
    free(self);
    return drawn;
}
