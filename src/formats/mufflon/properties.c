#include "formats/mufflon/properties.h"

#include <stdlib.h>

typedef struct subject { /* Objects or instances. */
    const char *key, *noun;
    uint32_t count;
    const char *(*name_of)(const ag_mff *file, uint32_t index);
    bool has_meshes; /* Only objects can be tessellated. */
    ag_mufflon_properties defaults;
} subject;

static bool read_tessellation(ag_json json, ag_mufflon_properties *out, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(json, "adaptive", "level", "usePhong");
    out->has_tessellation = true;
    return ag_json_expect(json, AG_JSON_OBJECT, err) &&
           AG_JSON_OPTIONAL(ag_json_bool, json, "adaptive", &out->tessellation.adaptive, err) &&
           AG_JSON_OPTIONAL(ag_mufflon_non_negative, json, "level", &out->tessellation.level, err) &&
           AG_JSON_OPTIONAL(ag_json_bool, json, "usePhong", &out->tessellation.phong, err);
}

/* Changes only what `json` mentions, so that the rest is inherited. */
static bool merge_entry(ag_json json, const subject *about, ag_mufflon_properties *out, ag_error *err) {
    static const char *const keys[] = {"mask", "lod", "tessellation"};
    ag_json_warn_unknown_keys(json, keys, about->has_meshes ? 3 : 2);
    out->has_lod = out->has_lod || ag_json_exists(ag_json_get(json, "lod"));
    return ag_json_expect(json, AG_JSON_OBJECT, err) &&
           AG_JSON_OPTIONAL(ag_json_bool, json, "mask", &out->mask, err) &&
           AG_JSON_OPTIONAL(ag_json_uint, json, "lod", &out->lod, err) &&
           (!about->has_meshes || AG_JSON_OPTIONAL(read_tessellation, json, "tessellation", out, err));
}

static bool add_entry(ag_json json, const subject *about, ag_mufflon_property_table *table, ag_error *err) {
    size_t index = ag_name_map_get(&table->index, ag_json_key(json));
    if (index == AG_NOT_FOUND) {
        index = table->index.count;
        if (!ag_reserve(&table->entries, &table->capacity, index + 1, sizeof *table->entries) ||
            !ag_name_map_put(&table->index, ag_json_key(json), index))
            return ag_fail_out_of_memory(err, ag_json_file(json));
        table->entries[index] = about->defaults;
    }
    return merge_entry(json, about, &table->entries[index], err);
}

typedef struct name_check {
    ag_name_map names; /* The file's, gathered on first use: most scenarios mention none. */
    bool has_warned;
} name_check;

/* The exporter masks objects that it did not export, so a name that matches nothing is no error. */
static bool check_name(ag_json json, const ag_mff *file, const subject *about, name_check *check,
                       ag_error *err) {
    ag_name_map *names = &check->names;
    if (names->count == 0)
        for (uint32_t i = 0; i < about->count; i++)
            if (!ag_name_map_put(names, about->name_of(file, i), i))
                return ag_fail_out_of_memory(err, ag_json_file(json));
    const char *name = ag_json_key(json);
    if (!check->has_warned && ag_name_map_get(names, name) == AG_NOT_FOUND) {
        ag_json_warn(json, "%s has no %s \"%s\", so each such name is ignored; %s", ag_path_name(file->path),
                     about->noun, name, ag_name_hint(name, names->names, names->count).text);
        check->has_warned = true;
    }
    return true;
}

static bool read_table(const ag_mufflon_scenario *scenario, const ag_mff *file, const subject *about,
                       ag_mufflon_property_table *out, ag_error *err) {
    name_check check = {0};
    bool valid = true;
    for (size_t i = 0; i < scenario->count; i++)
        AG_JSON_FOR_EACH (entry, ag_json_get(scenario->lineage[i], about->key))
            valid = valid && check_name(entry, file, about, &check, err) && add_entry(entry, about, out, err);
    ag_name_map_free(&check.names);
    return valid;
}

static const char *object_name(const ag_mff *file, uint32_t index) {
    return file->objects[index].name;
}

static const char *instance_name(const ag_mff *file, uint32_t index) {
    return file->instances[index].name;
}

bool ag_mufflon_object_properties(const ag_mufflon_scenario *scenario, const ag_mff *file,
                                  ag_tessellation default_tessellation, ag_mufflon_property_table *out,
                                  ag_error *err) {
    const subject objects = {"objectProperties", "object",
                             file->object_count, object_name,
                             .has_meshes = true, .defaults.tessellation = default_tessellation};
    return read_table(scenario, file, &objects, out, err);
}

bool ag_mufflon_instance_properties(const ag_mufflon_scenario *scenario, const ag_mff *file,
                                    ag_mufflon_property_table *out, ag_error *err) {
    const subject instances = {"instanceProperties", "instance", file->instance_count, instance_name,
                               .has_meshes = false};
    return read_table(scenario, file, &instances, out, err);
}

void ag_mufflon_property_table_free(ag_mufflon_property_table *table) {
    ag_name_map_free(&table->index);
    free(table->entries);
}

ag_mufflon_properties ag_mufflon_properties_of(const ag_mufflon_property_table *table, const char *name) {
    const size_t index = ag_name_map_get(&table->index, name);
    return index == AG_NOT_FOUND ? (ag_mufflon_properties){0} : table->entries[index];
}
