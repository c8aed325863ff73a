#include "formats/mufflon/values.h"

#include "base/color.h"

#include <stdlib.h>
#include <string.h>

void ag_mufflon_warn_of_rival(ag_json object, const char *key, const char *rival) {
    if (ag_json_exists(ag_json_get(object, key)) && ag_json_exists(ag_json_get(object, rival)))
        ag_json_warn(ag_json_get(object, rival), "\"%s\" is ignored beside \"%s\"", rival, key);
}

bool ag_mufflon_non_negative(ag_json value, float *out, ag_error *err) {
    return ag_json_float(value, out, err) &&
           (*out >= 0.0f || ag_json_fail(value, err, "must not be negative"));
}

bool ag_mufflon_positive(ag_json value, float *out, ag_error *err) {
    return ag_json_float(value, out, err) && (*out > 0.0f || ag_json_fail(value, err, "must be above 0"));
}

bool ag_mufflon_color(ag_json value, ag_rgb *out, ag_error *err) {
    if (ag_json_kind_of(value) == AG_JSON_NUMBER) {
        float grey = 0.0f;
        if (!ag_mufflon_non_negative(value, &grey, err))
            return false;
        *out = ag_grey(grey);
        return true;
    }
    return ag_json_rgb(value, out, err) && ((out->r >= 0.0f && out->g >= 0.0f && out->b >= 0.0f) ||
                                            ag_json_fail(value, err, "must not be negative"));
}

bool ag_mufflon_temperature(ag_json value, ag_rgb *out, ag_error *err) {
    const bool wrapped = ag_json_kind_of(value) == AG_JSON_ARRAY && ag_json_count(value) == 1;
    float kelvin = 0.0f;
    if (!ag_mufflon_non_negative(wrapped ? ag_json_first(value) : value, &kelvin, err))
        return false;
    *out = ag_black_body(kelvin);
    return true;
}

bool ag_mufflon_direction(ag_json value, ag_vec3 *out, ag_error *err) {
    if (!ag_json_vec3(value, out, err))
        return false;
    *out = ag_normalize(*out);
    return ag_dot(*out, *out) > 0.0f || ag_json_fail(value, err, "a direction must not have length 0");
}

bool ag_mufflon_kind(ag_json value, const char *const *names, size_t count, const char *consequence,
                     size_t *out, ag_error *err) {
    const char *name = NULL;
    if (!ag_json_string(value, &name, err))
        return false;
    const size_t index = ag_name_index(name, names, count);
    if (index == AG_NOT_FOUND)
        ag_json_warn(value, "\"%s\" is unknown (%s); %s", name, ag_name_hint(name, names, count).text,
                     consequence);
    else
        *out = index;
    return true;
}

/* Three numbers are three frames under most keys, but one value under these. */
static bool holds_triples(ag_json object, const char *key) {
    static const char *const keys[] = {"path",      "viewDir", "up",       "position", "direction",
                                       "intensity", "flux",    "radiance", "sunDir"};
    static const char *const backgrounds[] = {"envmap", "sky"};
    const char *type = NULL;
    if (strcmp(key, "scale") == 0 && ag_json_string(ag_json_get(object, "type"), &type, NULL))
        return ag_name_index(type, backgrounds, AG_COUNT_OF(backgrounds)) != AG_NOT_FOUND;
    return ag_name_index(key, keys, AG_COUNT_OF(keys)) != AG_NOT_FOUND;
}

/* 0 for a bare value. */
static size_t list_length(ag_json object, const char *key, ag_json value) {
    const size_t length = ag_json_kind_of(value) == AG_JSON_ARRAY ? ag_json_count(value) : 0;
    const bool is_one_triple =
        length > 1 && holds_triples(object, key) && ag_json_kind_of(ag_json_first(value)) != AG_JSON_ARRAY;
    return is_one_triple ? 0 : length;
}

ag_json ag_mufflon_in_frame(ag_json object, const char *key, uint32_t frame) {
    const ag_json value = ag_json_get(object, key);
    const size_t length = list_length(object, key, value);
    return length == 0 ? value : ag_json_at(value, frame < length ? frame : length - 1);
}

uint32_t ag_mufflon_frame_count(ag_json object) {
    static const char *const keys[] = {
        "path",      "viewDir",  "up",       "position",     "direction",
        "intensity", "flux",     "radiance", "scale",        "temperature",
        "width",     "cosWidth", "sunDir",   "falloffStart", "cosFalloffStart"};
    size_t longest = 1;
    for (size_t i = 0; i < AG_COUNT_OF(keys); i++) {
        const size_t length = list_length(object, keys[i], ag_json_get(object, keys[i]));
        longest = length > longest ? length : longest;
    }
    return (uint32_t)longest;
}

bool ag_mufflon_section_read(ag_json object, const char *noun, ag_mufflon_section *out, ag_error *err) {
    out->noun = noun;
    if (ag_json_exists(object) && !ag_json_expect(object, AG_JSON_OBJECT, err))
        return false;
    size_t capacity = 0;
    AG_JSON_FOR_EACH (member, object) {
        const size_t index = out->index.count;
        if (!ag_reserve(&out->members, &capacity, index + 1, sizeof *out->members) ||
            !ag_name_map_put(&out->index, ag_json_key(member), index))
            return ag_fail_out_of_memory(err, ag_json_file(object));
        out->members[index] = member;
    }
    return true;
}

void ag_mufflon_section_free(ag_mufflon_section *section) {
    ag_name_map_free(&section->index);
    free(section->members);
}

bool ag_mufflon_section_resolve(const ag_mufflon_section *section, ag_json reference, size_t *out,
                                ag_error *err) {
    const char *name = NULL;
    if (!ag_json_string(reference, &name, err))
        return false;
    *out = ag_name_map_get(&section->index, name);
    return *out != AG_NOT_FOUND ||
           ag_json_fail(reference, err, "there is no %s \"%s\"; %s", section->noun, name,
                        ag_name_hint(name, section->index.names, section->index.count).text);
}
