#include "formats/gltf/asset.h"

#include <string.h>

static const char *const SUPPORTED[] = {"EXT_mesh_gpu_instancing",
                                        "EXT_meshopt_compression",
                                        "EXT_texture_webp",
                                        "KHR_lights_punctual",
                                        "KHR_materials_anisotropy",
                                        "KHR_materials_clearcoat",
                                        "KHR_materials_emissive_strength",
                                        "KHR_materials_ior",
                                        "KHR_materials_pbrSpecularGlossiness",
                                        "KHR_materials_sheen",
                                        "KHR_materials_specular",
                                        "KHR_materials_transmission",
                                        "KHR_materials_unlit",
                                        "KHR_materials_variants",
                                        "KHR_materials_volume",
                                        "KHR_mesh_quantization",
                                        "KHR_node_visibility",
                                        "KHR_texture_transform"};

bool ag_gltf_supports(const char *extension) {
    return ag_name_index(extension, SUPPORTED, AG_COUNT_OF(SUPPORTED)) != AG_NOT_FOUND;
}

static bool check_version(ag_gltf_document *document, ag_json asset, ag_error *err) {
    const ag_json version = ag_json_get(asset, "version");
    const char *least = "2.0";
    if (!ag_json_expect(asset, AG_JSON_OBJECT, err) || !ag_json_string(version, &document->version, err) ||
        !AG_JSON_OPTIONAL(ag_json_string, asset, "minVersion", &least, err))
        return false;
    if (strncmp(document->version, "2.", 2) != 0 && strcmp(document->version, "2") != 0)
        return ag_json_fail(version, err, "this is glTF %.20s; only 2.0 is read", document->version);
    return strcmp(least, "2.0") == 0 || ag_json_fail(ag_json_get(asset, "minVersion"), err,
                                                     "the file needs glTF %.20s; only 2.0 is read", least);
}

static const char *remedy_for(const char *extension) {
    const bool compresses = strcmp(extension, "KHR_draco_mesh_compression") == 0 ||
                            strcmp(extension, "KHR_meshopt_compression") == 0 ||
                            strcmp(extension, "KHR_texture_basisu") == 0;
    return compresses ? "; export it again without that compression" : "";
}

static void warn_unless_supported(ag_json place, const char *name) {
    if (!ag_gltf_supports(name))
        ag_json_warn(place, "the extension %.80s is not supported, and is ignored", name);
}

static bool check_list(ag_json list, bool is_required, ag_error *err) {
    if (!ag_gltf_expect_optional(list, AG_JSON_ARRAY, err))
        return false;
    AG_JSON_FOR_EACH (item, list) {
        const char *name = NULL;
        if (!ag_json_string(item, &name, err))
            return false;
        if (is_required && !ag_gltf_supports(name))
            return ag_json_fail(item, err, "the file requires the extension %.80s, which is not supported%s",
                                name, remedy_for(name));
        warn_unless_supported(item, name);
    }
    return true;
}

/* Not every writer lists all that it uses. "extras" are free in form. */
static void warn_of_unlisted(ag_json value) {
    AG_JSON_FOR_EACH (member, value) {
        const char *key = ag_json_key(member);
        if (key && strcmp(key, "extensions") == 0) {
            AG_JSON_FOR_EACH (extension, member)
                if (ag_json_key(extension))
                    warn_unless_supported(extension, ag_json_key(extension));
        }
        if (!key || strcmp(key, "extras") != 0)
            warn_of_unlisted(member);
    }
}

bool ag_gltf_check_asset(ag_gltf_document *document, ag_error *err) {
    const ag_json root = ag_json_root(document->json);
    if (!ag_json_expect(root, AG_JSON_OBJECT, err) ||
        !check_version(document, ag_json_get(root, "asset"), err) ||
        !check_list(ag_json_get(root, "extensionsRequired"), true, err) ||
        !check_list(ag_json_get(root, "extensionsUsed"), false, err))
        return false;
    warn_of_unlisted(root);
    return true;
}
