#include "formats/s72/material.h"

#include "formats/blame.h"
#include "formats/s72/objects.h"
#include "formats/s72/texture.h"
#include "formats/ssdd/ssdd.h"

#include <stdlib.h>

enum { PBR, LAMBERTIAN, MIRROR, ENVIRONMENT, SIMPLE, SSDD };

/* How far below the surface a displacement of 0 lies, in widths of the texture. */
#define DISPLACEMENT_DEPTH 0.035f

static const ag_bsdf_node LIGHT_GREY = {.kind = AG_BSDF_LAMBERT, .albedo.value = {0.8f, 0.8f, 0.8f}};
static const ag_bsdf_node WHITE = {.kind = AG_BSDF_LAMBERT, .albedo.value = {1.0f, 1.0f, 1.0f}};
static const ag_bsdf_node PERFECT_MIRROR = {.kind = AG_BSDF_TORRANCE, .albedo.value = {1.0f, 1.0f, 1.0f}};

/* Version 1's "simple" shows the vertices' colours. */
static void make_simple(ag_material *material) {
    material->bsdf = &WHITE;
    material->uses_vertex_color = true;
}

static void make_default(const ag_s72_document *document, ag_material *material) {
    if (document->is_v1)
        make_simple(material);
    else
        material->bsdf = &LIGHT_GREY;
}

static uint32_t default_material(ag_s72_document *document) {
    if (document->default_material == AG_S72_NONE) {
        document->default_material = document->material_count++;
        document->materials[document->default_material] = ag_material_named("default");
        make_default(document, &document->materials[document->default_material]);
    }
    return document->default_material;
}

static float fraction(ag_json source, float value) {
    if (value < 0.0f || value > 1.0f)
        ag_json_warn(source, "\"%s\" is outside 0 to 1; using the nearer end", ag_json_key(source));
    return ag_clamp(value, 0.0f, 1.0f);
}

/* A constant or a texture, if it is given at all. */
static bool read_input(ag_s72_document *document, ag_json json, ag_texture_use use, ag_input *input,
                       ag_error *err) {
    if (!ag_json_exists(json))
        return true;
    if (ag_json_kind_of(json) == AG_JSON_OBJECT) {
        input->value = ag_grey(1.0f);
        return ag_s72_read_texture(document, json, use, &input->texture, err);
    }
    ag_rgb value = {0};
    if (!(use == AG_TEXTURE_COLOR ? ag_json_rgb(json, &value, err) : ag_json_float(json, &value.r, err)))
        return false;
    input->value = use == AG_TEXTURE_COLOR
                       ? (ag_rgb){fraction(json, value.r), fraction(json, value.g), fraction(json, value.b)}
                       : ag_grey(fraction(json, value.r));
    return true;
}

static bool read_pbr(ag_s72_document *document, ag_json json, ag_bsdf_node *node, ag_error *err) {
    static const char *const keys[] = {"albedo", "roughness", "metalness"};
    ag_json_warn_unknown_keys(json, keys, AG_COUNT_OF(keys));
    *node =
        (ag_bsdf_node){.kind = AG_BSDF_EPIC, .albedo.value = ag_grey(1.0f), .roughness.value = ag_grey(1.0f)};
    return read_input(document, ag_json_get(json, "albedo"), AG_TEXTURE_COLOR, &node->albedo, err) &&
           read_input(document, ag_json_get(json, "roughness"), AG_TEXTURE_SCALAR, &node->roughness, err) &&
           read_input(document, ag_json_get(json, "metalness"), AG_TEXTURE_SCALAR, &node->metalness, err);
}

static bool read_lambertian(ag_s72_document *document, ag_json json, ag_bsdf_node *node, ag_error *err) {
    static const char *const keys[] = {"albedo", "baseColor"}; /* The second is from a draft of version 1. */
    ag_json_warn_unknown_keys(json, keys, document->is_v1 ? 2 : 1);
    const bool is_draft = document->is_v1 && !ag_json_exists(ag_json_get(json, keys[0]));
    *node = WHITE;
    return read_input(document, ag_json_get(json, keys[is_draft]), AG_TEXTURE_COLOR, &node->albedo, err);
}

static bool read_ssdd(ag_s72_document *document, ag_json json, uint32_t index, ag_bsdf_node *node,
                      ag_error *err) {
    static const char *const keys[] = {"src"};
    ag_json_warn_unknown_keys(json, keys, AG_COUNT_OF(keys));
    const ag_json src = ag_json_get(json, "src");
    char *path = ag_s72_source_path(document, src, err);
    if (!path)
        return false;
    document->tables[index] = ag_ssdd_load(path, &document->notes, err);
    free(path);
    *node = (ag_bsdf_node){.kind = AG_BSDF_TABLE, .table = document->tables[index]};
    return node->table || ag_blame_source(src, err);
}

static bool read_layer(ag_s72_document *document, ag_json json, size_t kind, uint32_t index, ag_error *err) {
    ag_bsdf_node *node = ag_arena_alloc(&document->arena, 1, sizeof *node);
    if (!node)
        return ag_fail_out_of_memory(err, document->path);
    document->materials[index].bsdf = node;
    if (kind == SSDD)
        return read_ssdd(document, json, index, node, err);
    return kind == PBR ? read_pbr(document, json, node, err) : read_lambertian(document, json, node, err);
}

static bool read_maps(ag_s72_document *document, ag_json json, ag_material *material, ag_error *err) {
    const ag_json normals = ag_json_get(json, "normalMap"), heights = ag_json_get(json, "displacementMap");
    if (ag_json_exists(normals) &&
        !ag_s72_read_texture(document, normals, AG_TEXTURE_VECTOR, &material->normal_map, err))
        return false;
    if (!ag_json_exists(heights))
        return true;
    material->displacement = (ag_displacement){
        .bias = -DISPLACEMENT_DEPTH, .scale = DISPLACEMENT_DEPTH, .in_texture_widths = true};
    return ag_s72_read_texture(document, heights, AG_TEXTURE_SCALAR, &material->displacement.map, err);
}

static bool read_material(ag_s72_document *document, ag_s72_object *object, ag_error *err) {
    static const char *const keys[] = {"pbr",  "lambertian", "mirror", "environment", "simple",
                                       "ssdd", "type",       "name",   "normalMap",   "displacementMap"};
    const ag_json json = object->json;
    ag_json_warn_unknown_keys(json, keys, AG_COUNT_OF(keys));
    object->index = document->material_count++;
    ag_material *material = &document->materials[object->index];
    *material = ag_material_named(object->name);
    size_t kind = SSDD; /* A table may stand beside a standard kind, which other viewers then show. */
    const ag_json table = ag_json_get(json, keys[SSDD]);
    if (!(ag_json_exists(table) ? ag_json_expect(table, AG_JSON_OBJECT, err)
                                : ag_s72_find_kind(json, keys, SSDD, &kind, err)) ||
        !read_maps(document, json, material, err))
        return false;
    if (kind == AG_NOT_FOUND) {
        ag_json_warn(json, "using the default for materials of no known kind");
        make_default(document, material);
        return true;
    }
    const ag_json definition = ag_json_get(json, keys[kind]);
    if (kind == PBR || kind == LAMBERTIAN || kind == SSDD)
        return read_layer(document, definition, kind, object->index, err);
    ag_json_warn_unknown_keys(definition, keys, 0);
    material->shows_environment = kind == ENVIRONMENT;
    if (kind == MIRROR)
        material->bsdf = &PERFECT_MIRROR;
    if (kind == SIMPLE)
        make_simple(material);
    return true;
}

bool ag_s72_use_material(ag_s72_document *document, ag_json reference, uint32_t *index, ag_error *err) {
    if (ag_json_exists(reference))
        return ag_s72_use(document, reference, AG_S72_MATERIAL, read_material, index, err);
    *index = default_material(document);
    return true;
}
