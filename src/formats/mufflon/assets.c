#include "formats/mufflon/assets.h"

#include "base/color.h"
#include "base/io/file.h"
#include "formats/ssdd/ssdd.h"

#include <stdlib.h>
#include <string.h>

typedef struct ag_mufflon_asset {
    struct ag_mufflon_asset *next;
    char *path;
    ag_texture *black_body;
    ag_bsdf_table *table;
} asset;

char *ag_mufflon_path(ag_json reference, ag_mufflon_assets *assets, ag_error *err) {
    const char *name = NULL;
    if (!ag_json_string(reference, &name, err))
        return NULL;
    char *path = ag_path_resolve(ag_json_file(reference), name);
    if (path && ag_name_map_put(&assets->paths, path, 0))
        return path;
    free(path);
    ag_fail_out_of_memory(err, ag_json_file(reference));
    return NULL;
}

/* Says which value led to the file that failed. */
static bool fail_through(ag_json reference, const ag_error *cause, ag_error *err) {
    char text[AG_ERROR_TEXT_SIZE];
    return ag_json_fail(reference, err, "%s", ag_error_format(cause, text, sizeof text));
}

/* The format has no linear integer textures, not even for roughness or height. */
static ag_texture_options options_for(ag_texture_use use) {
    return (ag_texture_options){.encoding = AG_ENCODING_SRGB, .use = use};
}

void ag_mufflon_expect_texture(ag_json reference, ag_mufflon_assets *assets, ag_texture_use use) {
    const char *name = NULL;
    char *path =
        ag_json_string(reference, &name, NULL) ? ag_path_resolve(ag_json_file(reference), name) : NULL;
    if (path)
        ag_texture_cache_expect(&assets->textures, path, options_for(use));
    free(path);
}

bool ag_mufflon_texture(ag_json reference, ag_mufflon_assets *assets, ag_texture_use use,
                        const ag_texture **out, ag_error *err) {
    char *path = ag_mufflon_path(reference, assets, err);
    if (!path)
        return false;
    ag_error cause;
    *out = ag_texture_cache_load(&assets->textures, path, options_for(use), &assets->notes, &cause);
    free(path);
    return *out || fail_through(reference, &cause, err);
}

static asset *find_or_add(ag_json reference, ag_mufflon_assets *assets, ag_error *err) {
    char *path = ag_mufflon_path(reference, assets, err);
    if (!path)
        return NULL;
    for (asset *known = assets->others; known; known = known->next)
        if (strcmp(known->path, path) == 0) {
            free(path);
            return known;
        }
    asset *added = malloc(sizeof *added);
    if (!added) {
        free(path);
        ag_fail_out_of_memory(err, ag_json_file(reference));
        return NULL;
    }
    *added = (asset){.next = assets->others, .path = path};
    assets->others = added;
    return added;
}

static ag_rgb black_body_of_red(ag_rgb texel) {
    return ag_black_body(texel.r);
}

bool ag_mufflon_temperature_texture(ag_json reference, ag_mufflon_assets *assets, const ag_texture **out,
                                    ag_error *err) {
    const ag_texture *kelvins = NULL;
    asset *entry = find_or_add(reference, assets, err);
    if (!entry || !ag_mufflon_texture(reference, assets, AG_TEXTURE_SCALAR, &kelvins, err))
        return false;
    if (!entry->black_body)
        entry->black_body = ag_texture_convert(kelvins, black_body_of_red, err);
    *out = entry->black_body;
    return *out != NULL;
}

bool ag_mufflon_table(ag_json reference, ag_mufflon_assets *assets, const ag_bsdf_table **out,
                      ag_error *err) {
    asset *entry = find_or_add(reference, assets, err);
    if (!entry)
        return false;
    ag_error cause;
    if (!entry->table)
        entry->table = ag_ssdd_load(entry->path, &assets->notes, &cause);
    *out = entry->table;
    return *out || fail_through(reference, &cause, err);
}

void ag_mufflon_assets_free(ag_mufflon_assets *assets) {
    ag_name_map_free(&assets->paths);
    ag_texture_cache_free(&assets->textures);
    while (assets->others) {
        asset *entry = assets->others;
        assets->others = entry->next;
        ag_texture_free(entry->black_body);
        ag_ssdd_free(entry->table);
        free(entry->path);
        free(entry);
    }
}
