/* A model's primitives as boxes to search. */
#ifndef AG_GEOMETRY_CONTACTS_MODEL_ITEMS_H
#define AG_GEOMETRY_CONTACTS_MODEL_ITEMS_H

#include "geometry/contacts/box_tree.h"
#include "geometry/tables.h"

/* Makes an item for each primitive, marked if it emits or lets light through: a contact there that goes
 * unnoticed leaks light. Adds each area, times `weight`, to its material's. False when memory runs out. */
bool ag_fill_model_items(const ag_geometry *geometry, const ag_model *model, const bool *marked_materials,
                         float weight, double *material_areas, ag_box_tree *out);

/* Comparing each face of a fine mesh with its neighbours takes longer than building its BVH. So a surface,
 * which is the primitives of one instance and one material in a row, becomes a clique if it has more than
 * `limits[marked]` of them, and if none of a sample, spread evenly over its area, lies in another. The items
 * must be in their first order. False when memory runs out. */
bool ag_exempt_fine_surfaces(const ag_geometry *geometry, const uint32_t limits[2], ag_box_tree *tree);

#endif
