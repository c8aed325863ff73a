/* A Mufflon scene as it is held between frames, and the steps that describe one frame of it. */
#ifndef AG_FORMATS_MUFFLON_DOCUMENT_H
#define AG_FORMATS_MUFFLON_DOCUMENT_H

#include "formats/format.h"
#include "formats/mufflon/assets.h"
#include "formats/mufflon/binary.h"
#include "formats/mufflon/scenario.h"

typedef struct ag_mufflon_document {
    ag_json_document *json;
    ag_mufflon_section cameras, lights, materials, scenarios;
    ag_mff binary;
    ag_mufflon_assets assets;
    const char *version;
    uint32_t frame_count;
    float tessellation_level;
    bool no_default_instances;
} ag_mufflon_document;

typedef struct ag_mufflon_shot { /* One scenario in one frame. */
    ag_mufflon_document *document;
    ag_mufflon_scenario scenario;
    uint32_t frame, threads;
    const uint32_t *materials; /* For each material of the binary, its index in the description. */
} ag_mufflon_shot;

bool ag_mufflon_describe(void *document, const ag_selection *selection, ag_builder *builder, ag_error *err);
void ag_mufflon_prefetch_textures(const ag_mufflon_shot *shot);
/* Adds the meshes and instances, after the materials. */
bool ag_mufflon_place_objects(const ag_mufflon_shot *shot, ag_builder *builder, ag_error *err);

#endif
