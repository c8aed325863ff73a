/* Reading the lobes of each lane's material at a surface point. Private to src/bsdf. */
#ifndef AG_BSDF_LOBE_INPUTS_H
#define AG_BSDF_LOBE_INPUTS_H

#include "bsdf/lobe.h"
#include "scene/surface.h"

/* `material` is each lane's ag_material_record. Fills at least one of AG_MAX_LOBES places, and returns how
 * many. */
uint32_t ag_read_lobes(const ag_materials *materials, const ag_surface *surface, const vrow *material,
                       vmask active, ag_lobe *lobes);

#endif
