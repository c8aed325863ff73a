#include "formats/gltf/palette.h"

#include "formats/blame.h"
#include "formats/gltf/material.h"
#include "formats/gltf/texture.h"
#include "scene/principled.h"

typedef struct census { /* The default material follows the file's. */
    ag_gltf_paint *paints;
    bool *is_used;
} census;

/* KHR_materials_variants. A primitive that does not mention the variant keeps its own material. */
static bool material_of(const ag_gltf_frame *frame, const ag_gltf_primitive *primitive, uint32_t *material,
                        ag_error *err) {
    *material = primitive->material;
    if (frame->scenario.variant == AG_GLTF_NONE)
        return true;
    const ag_json mappings =
        ag_json_get(ag_gltf_extension(primitive->json, "KHR_materials_variants"), "mappings");
    AG_JSON_FOR_EACH (mapping, mappings)
        AG_JSON_FOR_EACH (item, ag_json_get(mapping, "variants")) {
            uint32_t variant = 0;
            if (!ag_gltf_index(frame->document, AG_GLTF_VARIANT, item, &variant, err))
                return false;
            if (variant == frame->scenario.variant)
                return ag_gltf_index(frame->document, AG_GLTF_MATERIAL, ag_json_get(mapping, "material"),
                                     material, err);
        }
    return true;
}

/* NULL on failure. */
static const ag_gltf_paint **paint_mesh(ag_gltf_frame *frame, const ag_gltf_mesh *mesh, census all,
                                        ag_error *err) {
    const ag_gltf_paint **paints =
        (const ag_gltf_paint **)ag_arena_alloc(&frame->arena, mesh->primitive_count, sizeof(ag_gltf_paint *));
    if (!paints)
        ag_fail_out_of_memory(err, frame->document->path);
    for (uint32_t i = 0; paints && i < mesh->primitive_count; i++) {
        uint32_t material = 0;
        if (!material_of(frame, &mesh->primitives[i], &material, err))
            return NULL;
        material = ag_min_u32(material, ag_gltf_count(frame->document, AG_GLTF_MATERIAL));
        all.is_used[material] = true;
        all.paints[material].has_vertex_colors |=
            ag_json_exists(ag_json_get(mesh->primitives[i].attributes, "COLOR_0"));
        paints[i] = &all.paints[material];
    }
    return paints;
}

/* The inside of a solid is always seen (KHR_materials_volume). */
static bool is_one_sided(const ag_gltf_document *document, uint32_t index, const ag_material *material) {
    bool is_double_sided = false;
    if (index != AG_GLTF_NONE)
        ag_json_bool(ag_json_get(ag_gltf_item(document, AG_GLTF_MATERIAL, index), "doubleSided"),
                     &is_double_sided, NULL);
    return !is_double_sided && !(material->bsdf && ag_principled_refracts(material->bsdf));
}

static bool add_material(const ag_gltf_frame *frame, uint32_t index, ag_gltf_paint *paint,
                         ag_builder *builder, ag_error *err) {
    ag_gltf_document *document = frame->document;
    ag_material material;
    if (!ag_gltf_read_material(document, index, paint->has_vertex_colors, &builder->description->arena,
                               &material, &paint->needs, err))
        return false;
    if (frame->culls_backs && is_one_sided(document, index, &material))
        material.hidden_side = AG_SIDE_BACK;
    return ag_builder_add_material(builder, &material, &paint->material, err) ||
           (index != AG_GLTF_NONE && ag_blame_json(ag_gltf_item(document, AG_GLTF_MATERIAL, index), err));
}

bool ag_gltf_add_materials(ag_gltf_frame *frame, uint32_t threads, ag_builder *builder, ag_gltf_palette *out,
                           ag_error *err) {
    ag_gltf_document *document = frame->document;
    const uint32_t count = ag_gltf_count(document, AG_GLTF_MATERIAL);
    const census all = {ag_arena_alloc(&frame->arena, (size_t)count + 1, sizeof *all.paints),
                        ag_arena_alloc(&frame->arena, (size_t)count + 1, sizeof *all.is_used)};
    out->of_meshes = (const ag_gltf_paint ***)ag_arena_alloc(
        &frame->arena, ag_gltf_count(document, AG_GLTF_MESH), sizeof *out->of_meshes);
    if (!all.paints || !all.is_used || !out->of_meshes)
        return ag_fail_out_of_memory(err, document->path);
    for (uint32_t node = 0; node < ag_gltf_count(document, AG_GLTF_NODE); node++) {
        const uint32_t mesh = document->nodes[node].mesh;
        if (mesh == AG_GLTF_NONE || !ag_gltf_is_shown(frame, node) || out->of_meshes[mesh])
            continue;
        out->of_meshes[mesh] = paint_mesh(frame, &document->meshes[mesh], all, err);
        if (!out->of_meshes[mesh])
            return false;
    }
    if (!ag_gltf_decode_images(document, all.is_used, threads))
        return ag_fail_out_of_memory(err, document->path);
    for (uint32_t i = 0; i <= count; i++)
        if (all.is_used[i] &&
            !add_material(frame, i < count ? i : AG_GLTF_NONE, &all.paints[i], builder, err))
            return false;
    return true;
}
