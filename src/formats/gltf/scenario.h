/* What a scenario chooses in a glTF file: a scene, a variant of the materials, and animations. */
#ifndef AG_FORMATS_GLTF_SCENARIO_H
#define AG_FORMATS_GLTF_SCENARIO_H

#include "formats/gltf/document.h"

typedef struct ag_gltf_scenario {
    const char *name;        /* NULL if the file has no scene. */
    uint32_t scene, variant; /* Or AG_GLTF_NONE. */
    bool *animations;        /* Which were named. NULL if none was. */
} ag_gltf_scenario;

/* Fills the document's `scenarios`, with names that differ. */
bool ag_gltf_list_scenarios(ag_gltf_document *document, ag_error *err);

/* `names` is one of those, or several joined by "+"; NULL takes the file's default. Allocates in `arena`. */
bool ag_gltf_choose_scenario(const ag_gltf_document *document, const char *names, ag_arena *arena,
                             ag_gltf_scenario *out, ag_error *err);

#endif
