/* What the two coated materials share. Each is a group of lobes: the base's diffuse light, perhaps its glossy
 * light, and last the coat's own reflection. Private to src/bsdf. */
#ifndef AG_BSDF_COATED_COATED_H
#define AG_BSDF_COATED_COATED_H

#include "bsdf/coated/coat_table.h"

/* A base's lobe keeps its row's index and fraction here, and then a number of its own. */
enum { AG_COAT_PARAMETER = 2 };

typedef struct ag_coat_range {
    ag_coat smoothest, roughest;
    ag_alpha_range alpha;
} ag_coat_range;

/* `metal` is NULL over a Lambertian base. */
ag_coat_range ag_coat_range_of(const ag_bsdf_node *node, const ag_alpha_range *metal);

/* Adds the base's lobes, the coat's, and the table. */
bool ag_add_coated_group(ag_flattening *state, const ag_bsdf_node *node, ag_node_weight weight,
                         const ag_coat_range *range, const ag_lobe_record *base, uint32_t base_count);

typedef struct ag_coat_point {
    vfloat eta, factor; /* The factor is the node's weight. */
    vint bounces;
    ag_table_place row;
    vfloat ratio; /* As in ag_coat_row. */
    vmask is_mapped;
    vvec2 alpha, metal_alpha; /* Only where it is mapped. */
} ag_coat_point;

/* Completes the coat's own lobe, and all of the diffuse one but its colour. */
ag_coat_point ag_read_coat(const ag_lobe_group *group, bool is_on_metal);

/* 1 + x + ... + x^(count - 1) */
vrgb ag_geometric_sum(vrgb x, vint count);

AG_INLINE vfloat ag_coat_curve_of(const ag_lobe *lobe, const ag_lobe_query *query, ag_coat_curve curve,
                                  ag_table_place column, vmask active) {
    const vrgb *place = &lobe->parameters[AG_COAT_PARAMETER];
    return ag_coat_curve_at(query->materials->coat_rows, curve, (ag_table_place){(vuint)place->x, place->y},
                            column, active);
}

#endif
