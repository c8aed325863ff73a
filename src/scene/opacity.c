#include "scene/opacity.h"

#include "scene/bsdf_table.h"
#include "scene/principled.h"

typedef bool node_test(const ag_bsdf_node *node);

static bool any_node(const ag_bsdf_node *node, node_test *test) {
    if (node == NULL)
        return false;
    for (int i = 0; i < 2; i++)
        if ((node->kind != AG_BSDF_BLEND || node->factors[i] != 0.0f) && any_node(node->children[i], test))
            return true;
    return test(node);
}

static bool refracts(const ag_bsdf_node *node) {
    if (node->kind == AG_BSDF_PRINCIPLED)
        return ag_principled_refracts(node);
    return ag_bsdf_kind_info_of(node->kind)->uses & AG_USES_MEDIA;
}

static bool has_index(const ag_bsdf_node *node) {
    return ag_bsdf_kind_info_of(node->kind)->uses & (AG_USES_MEDIA | AG_USES_IOR);
}

static bool transmits(const ag_bsdf_node *node) {
    if (node->kind == AG_BSDF_PRINCIPLED)
        return ag_principled_transmits(node);
    if (node->kind == AG_BSDF_THIN_DIELECTRIC || node->kind == AG_BSDF_TRANSLUCENT)
        return true;
    for (ag_table_part part = 0; node->table && part < AG_TABLE_PART_COUNT; part++)
        if (ag_table_part_transmits(part) && node->table->blocks[part].values)
            return true;
    return false;
}

ag_opacity ag_opacity_of(const ag_material *material) {
    if (any_node(material->bsdf, refracts))
        return ag_same_medium(&material->inside, &material->outside) ? AG_SHEET : AG_BOUNDARY;
    return material->unlit || ag_alpha_blends(&material->alpha) || any_node(material->bsdf, transmits)
               ? AG_SHEET
               : AG_OPAQUE;
}

bool ag_depends_on_outer_index(const ag_material *material) {
    return any_node(material->bsdf, has_index);
}

static bool is_border(const ag_material *material) {
    const ag_alpha *alpha = &material->alpha;
    return !material->bsdf && alpha->mode == AG_ALPHA_MASK && alpha->factor == 0.0f && alpha->cutoff > 0.0f &&
           ag_parts_media(material);
}

bool ag_has_borders(const ag_material *materials, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (is_border(&materials[i]))
            return true;
    return false;
}

bool ag_any_parts_media(const ag_material *materials, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (ag_parts_media(&materials[i]))
            return true;
    return false;
}
