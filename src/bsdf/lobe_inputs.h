/* Reading the lobes of each lane's material at a surface point. Private to src/bsdf. */
#ifndef AG_BSDF_LOBE_INPUTS_H
#define AG_BSDF_LOBE_INPUTS_H

#include "bsdf/mixture.h"
#include "scene/surface.h"

/* Fills at least the first place, and sets the count, and the query's eta for the front side. */
void ag_read_lobes(const ag_materials *materials, const ag_surface *surface, vmask active,
                   ag_mixture *mixture);

/* Does once what ag_read_lobes would do at each point to the roughness of microfacets that have no map. */
void ag_settle_record(ag_lobe_record *record, float eta);

#endif
