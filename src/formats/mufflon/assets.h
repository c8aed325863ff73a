/* The textures and tables that a scene names, each read once however many frames use it. */
#ifndef AG_FORMATS_MUFFLON_ASSETS_H
#define AG_FORMATS_MUFFLON_ASSETS_H

#include "base/io/json.h"
#include "image/texture/cache.h"
#include "scene/material.h"

typedef struct ag_mufflon_assets { /* {0} is empty. */
    ag_notes notes;
    ag_name_map paths; /* Every result of ag_mufflon_path. */
    ag_texture_cache textures;
    struct ag_mufflon_asset *others; /* A list of the tables, and of the textures made from other ones. */
} ag_mufflon_assets;

/* `reference` is the string in the JSON file that names the asset. */
bool ag_mufflon_texture(ag_json reference, ag_mufflon_assets *assets, ag_texture_use use,
                        const ag_texture **out, ag_error *err);
/* For ag_texture_cache_decode. Passes over what is no string. */
void ag_mufflon_expect_texture(ag_json reference, ag_mufflon_assets *assets, ag_texture_use use);
/* The colours of black bodies, from a texture whose red channel is in kelvins. */
bool ag_mufflon_temperature_texture(ag_json reference, ag_mufflon_assets *assets, const ag_texture **out,
                                    ag_error *err);
bool ag_mufflon_table(ag_json reference, ag_mufflon_assets *assets, const ag_bsdf_table **out, ag_error *err);
void ag_mufflon_assets_free(ag_mufflon_assets *assets);

/* The path that `reference` stands for, to be released with free(); NULL on failure. */
char *ag_mufflon_path(ag_json reference, ag_mufflon_assets *assets, ag_error *err);

#endif
