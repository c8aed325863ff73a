/* Finds the textures of a shot ahead of its readers, so that threads can decode them. It says nothing of
 * faults. A texture that it misses is decoded when it is read. */
#include "formats/mufflon/document.h"

#include <string.h>

static const struct {
    const char *key;
    ag_texture_use use;
} MATERIAL_KEYS[] = {
    {"albedo", AG_TEXTURE_COLOR},
    {"baseColor", AG_TEXTURE_COLOR},
    {"specularTint", AG_TEXTURE_COLOR},
    {"coatTint", AG_TEXTURE_COLOR},
    {"sheenTint", AG_TEXTURE_COLOR},
    {"radiance", AG_TEXTURE_RADIANCE},
    {"emission", AG_TEXTURE_RADIANCE},
    {"alpha", AG_TEXTURE_SCALAR},
    {"map", AG_TEXTURE_SCALAR},
    {"temperature", AG_TEXTURE_SCALAR},
    {"roughness", AG_TEXTURE_VECTOR},
    {"metallic", AG_TEXTURE_VECTOR},
    {"specTrans", AG_TEXTURE_VECTOR},
    {"normalMap", AG_TEXTURE_VECTOR},
    {"specularLevel", AG_TEXTURE_VECTOR},
    {"transmission", AG_TEXTURE_VECTOR},
    {"anisotropy", AG_TEXTURE_VECTOR},
    {"anisotropyRotation", AG_TEXTURE_VECTOR},
    {"anisotropyMap", AG_TEXTURE_VECTOR},
    {"coatWeight", AG_TEXTURE_VECTOR},
    {"coatRoughness", AG_TEXTURE_VECTOR},
    {"coatIor", AG_TEXTURE_VECTOR},
    {"coatNormalMap", AG_TEXTURE_VECTOR},
    {"sheenWeight", AG_TEXTURE_VECTOR},
    {"sheenRoughness", AG_TEXTURE_VECTOR},
};

static void expect_in_material(ag_json material, ag_mufflon_assets *assets) {
    if (ag_json_kind_of(material) != AG_JSON_OBJECT)
        return;
    AG_JSON_FOR_EACH (member, material) {
        expect_in_material(member, assets);
        for (size_t i = 0; i < AG_COUNT_OF(MATERIAL_KEYS) && ag_json_kind_of(member) == AG_JSON_STRING; i++)
            if (strcmp(ag_json_key(member), MATERIAL_KEYS[i].key) == 0)
                ag_mufflon_expect_texture(member, assets, MATERIAL_KEYS[i].use);
    }
}

/* The material that is assigned, unless its key is among `seen` already. */
static ag_json first_assigned(const ag_mufflon_section *section, ag_json reference, ag_name_map *seen) {
    const char *name = ag_json_key(reference);
    size_t index = 0;
    if (!name || ag_name_map_get(seen, name) != AG_NOT_FOUND || !ag_name_map_put(seen, name, 0) ||
        !ag_mufflon_section_resolve(section, reference, &index, NULL))
        return (ag_json){0};
    return section->members[index];
}

void ag_mufflon_prefetch_textures(const ag_mufflon_shot *shot) {
    ag_mufflon_document *d = shot->document;
    AG_JSON_FOR_EACH (reference, ag_mufflon_scenario_get(&shot->scenario, "lights")) {
        size_t index = 0;
        if (ag_mufflon_section_resolve(&d->lights, reference, &index, NULL))
            ag_mufflon_expect_texture(ag_json_get(d->lights.members[index], "map"), &d->assets,
                                      AG_TEXTURE_RADIANCE);
    }
    ag_name_map assigned = {0}; /* A scenario overrides those that it inherits from. */
    for (size_t i = shot->scenario.count; i-- > 0;)
        AG_JSON_FOR_EACH (reference, ag_json_get(shot->scenario.lineage[i], "materialAssignments"))
            expect_in_material(first_assigned(&d->materials, reference, &assigned), &d->assets);
    ag_name_map_free(&assigned);
    ag_texture_cache_decode(&d->assets.textures, shot->threads);
}
