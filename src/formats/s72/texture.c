#include "formats/s72/texture.h"

#include "formats/blame.h"
#include "formats/s72/objects.h"

#include <stdlib.h>

static bool read_options(const ag_s72_document *document, ag_json json, ag_texture_use use,
                         ag_texture_options *options, ag_error *err) {
    static const char *const keys[] = {"src", "type", "format"};
    static const char *const types[] = {"2D", "cube"};
    static const char *const formats[] = {
        [AG_ENCODING_LINEAR] = "linear", [AG_ENCODING_SRGB] = "srgb", [AG_ENCODING_RGBE] = "rgbe"};
    const bool is_cube = use == AG_TEXTURE_RADIANCE;
    size_t type = is_cube;
    /* Version 1 had no "srgb", and its viewer decoded every albedo that way. */
    size_t format = document->is_v1 && use == AG_TEXTURE_COLOR ? AG_ENCODING_SRGB : AG_ENCODING_LINEAR;
    if (!ag_json_expect(json, AG_JSON_OBJECT, err) ||
        !AG_JSON_OPTIONAL(ag_json_choice, json, "type", types, AG_COUNT_OF(types), &type, err) ||
        !AG_JSON_OPTIONAL(ag_json_choice, json, "format", formats, AG_COUNT_OF(formats), &format, err))
        return false;
    ag_json_warn_unknown_keys(json, keys, AG_COUNT_OF(keys));
    if (type != is_cube)
        return ag_json_fail(ag_json_get(json, "type"), err, "this texture must be \"%s\"", types[is_cube]);
    *options = (ag_texture_options){.encoding = (ag_encoding)format, .use = use, .stacked_cube = is_cube};
    return true;
}

bool ag_s72_read_texture(ag_s72_document *document, ag_json texture, ag_texture_use use,
                         const ag_texture **out, ag_error *err) {
    ag_texture_options options = {0};
    const ag_json src = ag_json_get(texture, "src");
    char *path =
        read_options(document, texture, use, &options, err) ? ag_s72_source_path(document, src, err) : NULL;
    if (!path)
        return false;
    const ag_s72_texture_use pending = {src, ag_arena_string(&document->arena, path, strlen(path)), options,
                                        NULL};
    *out = ag_texture_cache_expect(&document->textures, path, options);
    free(path);
    return (*out && pending.path && AG_LIST_APPEND(document->texture_uses, pending)) ||
           ag_fail_out_of_memory(err, document->path);
}

static bool load(ag_s72_document *document, const ag_s72_texture_use *use, ag_error *err) {
    const ag_texture *texture =
        ag_texture_cache_load(&document->textures, use->path, use->options, &document->notes, err);
    return texture && (use->options.use == AG_TEXTURE_SCALAR || texture->file_channels >= 3 ||
                       ag_fail(err, use->path, "the image is grey, but needs red, green and blue channels"));
}

bool ag_s72_load_textures(ag_s72_document *document, uint32_t threads, ag_error *err) {
    ag_texture_cache_decode(&document->textures, threads);
    for (size_t i = 0; i < document->texture_uses.count; i++) {
        const ag_s72_texture_use *use = &document->texture_uses.items[i];
        if (!load(document, use, err))
            return ag_blame_source(use->src, err) || ag_s72_blame(use->object, err);
    }
    document->texture_uses.count = 0;
    return true;
}
