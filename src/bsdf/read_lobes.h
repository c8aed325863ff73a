/* Reading the lobes of each lane's material at a surface point. Private to src/bsdf. */
#ifndef AG_BSDF_READ_LOBES_H
#define AG_BSDF_READ_LOBES_H

#include "bsdf/mixture.h"
#include "scene/surface.h"

/* Fills at least the first lobe, and sets the count, and the query's eta for the front side. */
void ag_read_lobes(const ag_materials *materials, const ag_surface *surface, vmask active,
                   ag_mixture *mixture);

#endif
