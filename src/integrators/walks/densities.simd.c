/* Recording the densities along paths, from which a pilot predicts how other techniques would do. */
#include "integrators/walks/walk.h"

vuint ag_record_turn(ag_walker *walker, const ag_path_vertex *vertex, const ag_bsdf *bsdf,
                     const ag_turn *turn, ag_transport transport, vmask active) {
    const vfloat given_cosine = ag_cosine_at(&vertex->surface, vertex->given);
    const vfloat next_cosine = ag_cosine_at(&vertex->surface, turn->next);
    const vuint root =
        ag_guiding_root_at(vertex, bsdf, transport == AG_TRANSPORT_RADIANCE ? vertex->given : turn->next);
    vuint nodes = {0};
    AG_FOR_EACH_LANE (lane, active & (vertex->node != 0u)) {
        const ag_vertex_densities densities = {.pdf_w = turn->pdf_w[lane],
                                               .reverse_pdf_w = turn->reverse_pdf_w[lane],
                                               .given_cosine = given_cosine[lane],
                                               .next_cosine = next_cosine[lane],
                                               .weight = turn->weight[lane],
                                               .guiding_root = (uint8_t)root[lane],
                                               .delta = turn->delta[lane]};
        nodes[lane] = ag_recorded_paths_annotate(&walker->shadow_queue.paths, vertex->node[lane], &densities);
    }
    return nodes;
}

vuint ag_record_light_densities(ag_walker *walker, vuint node, const ag_light_eval *eval, vfloat weight,
                                vmask active) {
    const vmask distant = ag_lights_are_distant(walker->world->lights, eval->light, active);
    vuint nodes = {0};
    AG_FOR_EACH_LANE (lane, active & (node != 0u)) {
        const ag_vertex_densities densities = {.pdf_w = eval->pdf_w[lane],
                                               .reverse_pdf_w = eval->emission_pdf[lane],
                                               .heading_pdf_w = eval->heading_pdf_w[lane],
                                               .weight = weight[lane],
                                               .delta = !eval->hittable[lane],
                                               .distant = distant[lane]};
        nodes[lane] = ag_recorded_paths_annotate(&walker->shadow_queue.paths, node[lane], &densities);
    }
    return nodes;
}
