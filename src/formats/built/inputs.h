/* The named inputs of a built material. */
#ifndef AG_FORMATS_BUILT_INPUTS_H
#define AG_FORMATS_BUILT_INPUTS_H

#include "formats/built/items.h"
#include "scene/principled.h"

typedef enum ag_built_input { /* These follow the ag_principled_inputs. */
                              AG_INPUT_ALBEDO = AG_PRINCIPLED_INPUT_COUNT,
                              AG_INPUT_GGX_ALPHA,
                              AG_INPUT_IOR,
                              AG_INPUT_ABSORPTION,
                              AG_INPUT_ETA,
                              AG_INPUT_K,
                              AG_INPUT_WEIGHT,
                              AG_INPUT_EMISSION, /* All types have this one and the rest. */
                              AG_INPUT_OUTER_IOR,
                              AG_INPUT_OUTER_ABSORPTION,
                              AG_INPUT_ALPHA,
                              AG_INPUT_ALPHA_CUTOFF,
                              AG_INPUT_NORMAL_MAP,
                              AG_INPUT_COUNT
} ag_built_input;

typedef struct ag_built_inputs {
    ag_input values[AG_INPUT_COUNT]; /* A number is grey. A map's scale is in its view. */
    bool is_given[AG_INPUT_COUNT];
} ag_built_inputs;

/* Checks the inputs of a spec whose type is valid. Those that it leaves out get their defaults. */
bool ag_built_read_inputs(ag_scene_builder *builder, const ag_material_spec *spec, ag_built_inputs *out,
                          ag_error *err);

#endif
