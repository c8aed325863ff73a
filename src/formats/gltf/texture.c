#include "formats/gltf/texture.h"

#include "formats/blame.h"
#include "formats/gltf/asset.h"
#include "formats/gltf/buffers.h"
#include "formats/gltf/uri.h"

#include <stdlib.h>
#include <string.h>

enum { GL_NEAREST = 9728, GL_REPEAT = 10497, GL_CLAMP_TO_EDGE = 33071, GL_MIRRORED_REPEAT = 33648 };

/* The image is AG_GLTF_NONE if only an extension that is not supported gives one. */
static bool find_image(const ag_gltf_document *document, ag_json info, ag_json *texture, uint32_t *image,
                       ag_error *err) {
    uint32_t index = 0;
    if (!ag_gltf_index(document, AG_GLTF_TEXTURE, ag_json_get(info, "index"), &index, err))
        return false;
    *texture = ag_gltf_item(document, AG_GLTF_TEXTURE, index);
    const ag_json webp = ag_json_get(ag_gltf_extension(*texture, "EXT_texture_webp"), "source");
    return ag_gltf_optional_index(document, AG_GLTF_IMAGE,
                                  ag_json_exists(webp) ? webp : ag_json_get(*texture, "source"), image, err);
}

static bool find_source(ag_gltf_document *document, ag_json image, ag_gltf_source *source, ag_error *err) {
    const ag_json view = ag_json_get(image, "bufferView");
    uint32_t index = 0;
    if (!ag_json_exists(view))
        return ag_gltf_read_uri(document, ag_json_get(image, "uri"), source, err);
    return ag_gltf_index(document, AG_GLTF_BUFFER_VIEW, view, &index, err) &&
           ag_gltf_read_view(document, index, &source->bytes, err);
}

/* Fills the image's request, unless that is done. Images in one buffer view get one name, and so one picture.
 */
static bool locate_image(ag_gltf_document *document, uint32_t index, ag_error *err) {
    ag_picture_request *request = &document->images[index];
    const ag_json image = ag_gltf_item(document, AG_GLTF_IMAGE, index);
    ag_gltf_source source = {0};
    if (request->name || !find_source(document, image, &source, err))
        return request->name != NULL;
    if (source.path) {
        if (ag_name_map_get(&document->source_paths, source.path) == AG_NOT_FOUND &&
            !ag_name_map_put(&document->source_paths, source.path, AG_GLTF_NONE))
            return ag_fail_out_of_memory(err, document->path);
        request->name = source.path;
        return true;
    }
    const bool is_in_view = ag_json_uint(ag_json_get(image, "bufferView"), &index, NULL);
    *request = (ag_picture_request){
        .name = ag_gltf_numbered_name(document, is_in_view ? AG_GLTF_BUFFER_VIEW : AG_GLTF_IMAGE, index),
        .bytes = source.bytes.data,
        .size = source.bytes.size};
    return request->name || ag_fail_out_of_memory(err, document->path);
}

/* The keys of textures end alike. Two kinds only stand in for ray tracing. */
static bool is_texture_in_use(const char *key) {
    const char *suffix = strstr(key, "Texture");
    return suffix && suffix[strlen("Texture")] == '\0' && strcmp(key, "occlusionTexture") != 0 &&
           strcmp(key, "thicknessTexture") != 0;
}

static void mark_images(const ag_gltf_document *document, ag_json object, bool *images) {
    AG_JSON_FOR_EACH (member, object) {
        const char *key = ag_json_key(member) ? ag_json_key(member) : "";
        uint32_t image = AG_GLTF_NONE;
        if (is_texture_in_use(key) && find_image(document, member, &(ag_json){0}, &image, NULL) &&
            image != AG_GLTF_NONE)
            images[image] = true;
        if (strcmp(key, "pbrMetallicRoughness") == 0 || strcmp(key, "extensions") == 0 ||
            ag_gltf_supports(key))
            mark_images(document, member, images);
    }
}

bool ag_gltf_decode_images(ag_gltf_document *document, const bool *materials, uint32_t threads) {
    const size_t image_count = ag_gltf_count(document, AG_GLTF_IMAGE);
    bool *images = calloc(image_count + 1, sizeof *images);
    ag_picture_request *requests = calloc(image_count + 1, sizeof *requests);
    size_t count = 0;
    for (uint32_t i = 0; images && i < ag_gltf_count(document, AG_GLTF_MATERIAL); i++)
        if (materials[i])
            mark_images(document, ag_gltf_item(document, AG_GLTF_MATERIAL, i), images);
    for (uint32_t i = 0; images && requests && i < image_count; i++)
        if (images[i] && locate_image(document, i, NULL))
            requests[count++] = document->images[i];
    const bool decoded =
        images && requests &&
        ag_picture_cache_load(&document->pictures, requests, count, threads, &document->notes);
    free(images);
    free(requests);
    return decoded;
}

static const ag_picture *read_picture(ag_gltf_document *document, uint32_t image, ag_error *err) {
    ag_picture_request *request = &document->images[image];
    if (!locate_image(document, image, err))
        return NULL;
    if (!ag_picture_cache_load(&document->pictures, request, 1, 1, &document->notes)) {
        ag_fail_out_of_memory(err, document->path);
        return NULL;
    }
    if (!request->picture && err) {
        *err = *request->error;
        ag_blame_source(ag_gltf_item(document, AG_GLTF_IMAGE, image), err);
    }
    return request->picture;
}

static bool read_wrap(ag_json json, ag_wrap *out, ag_error *err) {
    uint32_t mode = 0;
    if (!ag_json_uint(json, &mode, err))
        return false;
    *out = mode == GL_CLAMP_TO_EDGE     ? AG_WRAP_CLAMP
           : mode == GL_MIRRORED_REPEAT ? AG_WRAP_MIRROR
                                        : AG_WRAP_REPEAT;
    return *out != AG_WRAP_REPEAT || mode == GL_REPEAT ||
           ag_json_fail(json, err, "expected %d, %d or %d, found %u", GL_REPEAT, GL_CLAMP_TO_EDGE,
                        GL_MIRRORED_REPEAT, mode);
}

/* The samples of a pixel do the work of the minifying filter. */
static bool read_sampler(const ag_gltf_document *document, ag_json texture, ag_texture_view *view,
                         ag_error *err) {
    uint32_t index = 0, filter = 0;
    if (!ag_gltf_optional_index(document, AG_GLTF_SAMPLER, ag_json_get(texture, "sampler"), &index, err))
        return false;
    if (index == AG_GLTF_NONE)
        return true;
    const ag_json json = ag_gltf_item(document, AG_GLTF_SAMPLER, index);
    if (!AG_JSON_OPTIONAL(ag_json_uint, json, "magFilter", &filter, err))
        return false;
    view->nearest = filter == GL_NEAREST;
    return AG_JSON_OPTIONAL(read_wrap, json, "wrapS", &view->wrap_u, err) &&
           AG_JSON_OPTIONAL(read_wrap, json, "wrapT", &view->wrap_v, err);
}

/* KHR_texture_transform is (u, v) -> offset + rotation x scale x (u, v), with v down the picture. Ours is
 * that map between two flips, v -> 1 - v. */
static bool read_transform(ag_json json, ag_texture_view *view, ag_error *err) {
    float offset[2] = {0.0f, 0.0f}, scale[2] = {1.0f, 1.0f}, rotation = 0.0f;
    if (!AG_JSON_OPTIONAL(ag_json_floats, json, "offset", 2, offset, err) ||
        !AG_JSON_OPTIONAL(ag_json_floats, json, "scale", 2, scale, err) ||
        !AG_JSON_OPTIONAL(ag_json_float, json, "rotation", &rotation, err))
        return false;
    const float cosine = cosf(rotation), sine = sinf(rotation);
    const float rows[2][3] = {{cosine * scale[0], -sine * scale[1], offset[0] + sine * scale[1]},
                              {sine * scale[0], cosine * scale[1], 1.0f - cosine * scale[1] - offset[1]}};
    memcpy(view->transform, rows, sizeof rows);
    return (isfinite(rows[0][2]) && isfinite(rows[1][2])) ||
           ag_json_fail(json, err, "the transform overflows");
}

/* Returns whether the set is the material's second. */
static bool take_uv_set(ag_json info, uint32_t set, ag_gltf_needs *needs) {
    for (uint32_t i = 0; i < needs->uv_set_count; i++)
        if (needs->uv_sets[i] == set)
            return i == 1;
    if (needs->uv_set_count == AG_COUNT_OF(needs->uv_sets)) {
        ag_json_warn(info,
                     "a material can use two sets of texture coordinates; taking its first for a third");
        return false;
    }
    needs->uv_sets[needs->uv_set_count++] = set;
    return needs->uv_set_count == 2;
}

bool ag_gltf_read_texture(ag_gltf_document *document, ag_json info, ag_texture_view view,
                          ag_gltf_needs *needs, ag_arena *arena, const ag_texture **out, ag_error *err) {
    *out = NULL;
    if (!ag_json_exists(info))
        return true;
    const ag_json transform = ag_gltf_extension(info, "KHR_texture_transform");
    ag_json texture = {0};
    uint32_t image = 0, set = 0;
    if (!ag_json_expect(info, AG_JSON_OBJECT, err) || !find_image(document, info, &texture, &image, err) ||
        !AG_JSON_OPTIONAL(ag_json_uint, info, "texCoord", &set, err) ||
        !AG_JSON_OPTIONAL(ag_json_uint, transform, "texCoord", &set, err) ||
        !read_sampler(document, texture, &view, err) || !read_transform(transform, &view, err))
        return false;
    if (image == AG_GLTF_NONE) {
        ag_json_warn(texture, "skipping textures that have no image in a supported format");
        return true;
    }
    const ag_picture *picture = read_picture(document, image, err);
    if (!picture)
        return false;
    view.uses_second_uvs = take_uv_set(info, set, needs);
    *out = ag_view_picture(picture, &view, arena);
    return *out || ag_fail_out_of_memory(err, document->path);
}
