/* A smooth pane whose two faces lie together. Light that bounces between them, without interference, raises
 * the reflectance of one face, F, to 2 F / (1 + F). The rest goes straight on. */
#include "bsdf/core/class.h"
#include "bsdf/microfacet/fresnel.h"

enum { INDEX }; /* Its input, and its parameter. */

static void read_inputs(const ag_lobe_group *group) {
    ag_set_parameter(group, group->lobes, INDEX,
                     ag_clamp_color(ag_read_input(group, INDEX), 1.0f / AG_MAX_ETA, AG_MAX_ETA));
}

static void sample(const ag_lobe *lobe, const ag_lobe_query *query, const vvec3 *u, vmask active,
                   ag_lobe_sample *out) {
    const vvec3 given = query->given;
    const vfloat eta = lobe->parameters[INDEX].x;
    const vfloat face = ag_fresnel_dielectric(given.z, ag_refracted_cosine(given.z, eta), eta);
    const vmask reflects = u->z * (1.0f + face) < 2.0f * face;
    *out = (ag_lobe_sample){
        {-given.x, -given.y, vselect(reflects, given.z, -given.z)}, active, vmask_of(true), v3_one()};
}

const ag_bsdf_class ag_thin_dielectric_class = {
    .flags = AG_LOBE_TRANSMISSION, .read_inputs = read_inputs, .sample = sample};
