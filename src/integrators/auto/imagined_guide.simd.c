/* What a guide would do to the pilot's paths. */
#include "integrators/auto/prediction.h"

#include "integrators/guiding/distribution.h"
#include "integrators/guiding/fit.h"

#include <stdlib.h>

static ag_vec3 direction_to_light(const ag_pilot_vertex *vertex) {
    return ag_normalize(ag_sub(vertex[-1].position, vertex->position));
}

static void guide_vertices(const ag_guiding_field *field, ag_pilot_vertex *const *vertices, int count) {
    vvec3 position = v3_zero(), direction = v3_zero();
    vuint root = {0};
    vfloat pdf_w = {0};
    for (int lane = 0; lane < count; lane++) {
        v3_set_lane(&position, lane, vertices[lane]->position);
        v3_set_lane(&direction, lane, direction_to_light(vertices[lane]));
        root[lane] = vertices[lane]->densities.guiding_root;
        pdf_w[lane] = vertices[lane]->densities.pdf_w;
    }
    ag_guiding_distribution distribution;
    ag_guiding_distribution_at(field, &position, root, vlane_index() < count, &distribution);
    const vfloat guided =
        vclamp(ag_guided_pdf(&distribution, &direction, pdf_w) / pdf_w, 1.0f - AG_MAX_GUIDED_SHARE, 1e6f);
    for (int lane = 0; lane < count; lane++)
        vertices[lane]->guided = guided[lane];
}

void ag_pilot_apply_guide(ag_pilot *pilot, const ag_guiding_field *field, uint32_t divisor,
                          uint32_t remainder) {
    ag_pilot_vertex *waiting[AG_LANES];
    int count = 0;
    for (size_t index = 0; index < pilot->found.count; index++) {
        const ag_pilot_path *path = &pilot->found.paths[index];
        for (uint32_t i = 1; path->sample % divisor == remainder && i + 1 < path->vertex_count; i++) {
            waiting[count] = &pilot->found.vertices[path->first_vertex + i];
            count += !waiting[count]->densities.delta;
            if (count == AG_LANES)
                guide_vertices(field, waiting, count), count = 0;
        }
    }
    guide_vertices(field, waiting, count);
}

/* The last direction of a path is learned only as far as MIS leaves it to the material. */
static bool collect_samples(const ag_pilot *pilot, uint32_t parity, ag_guiding_samples *samples) {
    for (size_t index = 0; index < pilot->found.count; index++) {
        const ag_pilot_path *path = &pilot->found.paths[index];
        const ag_pilot_vertex *at = pilot->found.vertices + path->first_vertex;
        const float relative = path->contribution / pilot->pixels.blocks[path->block].level;
        for (uint32_t i = 1; path->sample % 2 == parity && i + 1 < path->vertex_count; i++) {
            const ag_vertex_densities *here = &at[i].densities;
            const float rival = at->densities.delta ? INFINITY : at->densities.pdf_w / here->pdf_w;
            const float weight = i == 1 ? relative / (1.0f + rival * rival) : relative;
            const ag_guiding_sample sample = {at[i].position, direction_to_light(&at[i]), weight, 1.0f,
                                              here->pdf_w,    here->guiding_root};
            if (!here->delta && weight > 1e-6f && weight < 1e30f && ag_length(sample.direction) > 0.5f &&
                !ag_guiding_samples_append(samples, &sample, 1))
                return false;
        }
    }
    return true;
}

/* A field would flatter the paths that it was fitted to, so each half of them is judged by the other's. */
bool ag_pilot_imagine_guide(ag_pilot *pilot, uint32_t threads) {
    enum { ROUNDS = 2, MOST_SAMPLES = 1 << 16 };
    const ag_parallel parallel = ag_pilot_parallel(&threads);
    bool fitted = true;
    for (uint32_t parity = 0; fitted && parity < 2 && pilot->pixels.typical > 0.0f; parity++) {
        ag_guiding_field field;
        ag_guiding_samples samples = {0};
        fitted = ag_guiding_field_start(&field) && collect_samples(pilot, parity, &samples);
        ag_guiding_samples_thin(&samples, MOST_SAMPLES);
        for (int round = 0; fitted && round < ROUNDS; round++)
            fitted = ag_guiding_field_refine(&field, &samples, NULL, &parallel);
        if (fitted)
            ag_pilot_apply_guide(pilot, &field, 2, 1 - parity);
        free(samples.items);
        ag_guiding_field_free(&field);
    }
    return fitted;
}
