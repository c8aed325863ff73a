/* What each entry of AG_BSDF_KINDS implements, in a file of its own. Private to src/bsdf. */
#ifndef AG_BSDF_CORE_CLASS_H
#define AG_BSDF_CORE_CLASS_H

#include "bsdf/core/flatten.h"
#include "bsdf/core/lobe_group.h"

typedef struct ag_bsdf_class {
    /* Adds a node's lobes. NULL adds one of the node's own kind, from the fields and inputs that it uses. */
    bool (*flatten)(ag_flattening *state, const ag_bsdf_node *node, ag_node_weight weight);
    /* Completes a node's group of lobes at a point. NULL if albedo and roughness are all that varies. */
    void (*read_inputs)(const ag_lobe_group *group);

    uint32_t
        flags; /* Those that its lobes start with. Also tells a Fresnel node above whether it refracts. */

    /* NULL for a kind of node whose lobes are all of other kinds. */
    ag_lobe_eval_fn *eval; /* Also NULL for a kind that is always a delta. */
    ag_lobe_sample_fn *sample;
    ag_lobe_albedo_fn *albedo; /* May be NULL. */
} ag_bsdf_class;

#define AG_DECLARE_BSDF_CLASS(KIND, stem, ...) extern const ag_bsdf_class ag_##stem##_class;
AG_BSDF_KINDS(AG_DECLARE_BSDF_CLASS)
#undef AG_DECLARE_BSDF_CLASS

/* Each instruction set has its own classes, so shared tables hold a kind and never the result of this. */
static inline const ag_bsdf_class *ag_bsdf_class_of(ag_bsdf_kind kind) {
#define AG_BSDF_CLASS_ADDRESS(KIND, stem, ...) &ag_##stem##_class,
    static const ag_bsdf_class *const CLASSES[] = {AG_BSDF_KINDS(AG_BSDF_CLASS_ADDRESS)};
#undef AG_BSDF_CLASS_ADDRESS
    return CLASSES[kind];
}

#endif
