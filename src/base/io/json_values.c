/* JSON values as C types. */
#include "base/io/json.h"

#include "base/names.h"
#include "base/number.h"

#include <cjson/cJSON.h>

ag_json_kind ag_json_kind_of(ag_json value) {
    if (cJSON_IsNumber(value.node))
        return AG_JSON_NUMBER;
    if (cJSON_IsString(value.node))
        return AG_JSON_STRING;
    if (cJSON_IsArray(value.node))
        return AG_JSON_ARRAY;
    if (cJSON_IsObject(value.node))
        return AG_JSON_OBJECT;
    if (cJSON_IsBool(value.node))
        return AG_JSON_BOOL;
    return value.node ? AG_JSON_NULL : AG_JSON_ABSENT;
}

/* A misspelling of a missing key is likely to stand beside it. */
static const char *similar_key(ag_json absent) {
    for (const cJSON *member = absent.parent ? absent.parent->child : NULL; member; member = member->next)
        if (member->string && absent.missing_key && ag_nearest_name(member->string, &absent.missing_key, 1))
            return member->string;
    return NULL;
}

bool ag_json_expect(ag_json value, ag_json_kind kind, ag_error *err) {
    static const char *const KINDS[] = {"nothing",  "null",     "true or false", "a number",
                                        "a string", "an array", "an object"};
    const ag_json_kind found = ag_json_kind_of(value);
    if (found == kind)
        return true;
    if (found != AG_JSON_ABSENT)
        return ag_json_fail(value, err, "expected %s, found %s", KINDS[kind], KINDS[found]);
    const char *similar = similar_key(value);
    if (similar)
        return ag_json_fail(value, err, "is missing; expected %s (is \"%s\" misspelt?)", KINDS[kind],
                            similar);
    return ag_json_fail(value, err, "is missing; expected %s", KINDS[kind]);
}

bool ag_json_bool(ag_json value, bool *out, ag_error *err) {
    if (!ag_json_expect(value, AG_JSON_BOOL, err))
        return false;
    *out = cJSON_IsTrue(value.node);
    return true;
}

bool ag_json_double(ag_json value, double *out, ag_error *err) {
    if (!ag_json_expect(value, AG_JSON_NUMBER, err))
        return false;
    if (!isfinite(value.node->valuedouble))
        return ag_json_fail(value, err, "the number is too large");
    *out = value.node->valuedouble;
    return true;
}

bool ag_json_float(ag_json value, float *out, ag_error *err) {
    double number = 0.0;
    if (!ag_json_double(value, &number, err))
        return false;
    if (!isfinite((float)number))
        return ag_json_fail(value, err, "%g is too large", number);
    *out = (float)number;
    return true;
}

bool ag_json_float_in(ag_json value, float low, float high, float *out, ag_error *err) {
    const float unbounded = 1e38f;
    float number = 0.0f;
    if (!ag_json_float(value, &number, err))
        return false;
    if (number < low && high >= unbounded)
        return ag_json_fail(value, err, "must be at least %g, found %s", low, ag_format_float(number).text);
    if (number < low || number > high)
        return ag_json_fail(value, err, "must be from %g to %g, found %s", low, high,
                            ag_format_float(number).text);
    *out = number;
    return true;
}

bool ag_json_amount(ag_json value, float *out, ag_error *err) {
    return ag_json_float_in(value, 0.0f, 1e18f, out, err);
}

static bool whole_number(ag_json value, double largest, uint64_t *out, ag_error *err) {
    double number = 0.0;
    if (!ag_json_double(value, &number, err))
        return false;
    if (number < 0.0 || number > largest || number != floor(number))
        return ag_json_fail(value, err, "expected a whole number from 0 to %.0f, found %s", largest,
                            ag_format_double(number).text);
    *out = (uint64_t)number;
    return true;
}

bool ag_json_uint(ag_json value, uint32_t *out, ag_error *err) {
    uint64_t number = 0;
    if (!whole_number(value, UINT32_MAX, &number, err))
        return false;
    *out = (uint32_t)number;
    return true;
}

bool ag_json_uint64(ag_json value, uint64_t *out, ag_error *err) {
    return whole_number(value, 0x1p53, out, err);
}

bool ag_json_string(ag_json value, const char **out, ag_error *err) {
    if (!ag_json_expect(value, AG_JSON_STRING, err))
        return false;
    *out = value.node->valuestring;
    return true;
}

static bool is_whole(ag_json value) {
    return cJSON_IsNumber(value.node) && value.node->valuedouble == floor(value.node->valuedouble);
}

/* With decimal commas, [0,5, 1,25] is valid JSON: too many numbers, with whole ones in pairs. */
static bool may_have_decimal_commas(ag_json array, size_t expected) {
    const size_t count = ag_json_count(array);
    AG_JSON_FOR_EACH (item, array)
        if (is_whole(item) && is_whole(ag_json_next(item)))
            return count > expected && count <= 2 * expected;
    return false;
}

bool ag_json_floats(ag_json array, size_t count, float *out, ag_error *err) {
    if (!ag_json_expect(array, AG_JSON_ARRAY, err))
        return false;
    if (ag_json_count(array) != count)
        return ag_json_fail(
            array, err, "expected %zu number%s, found %zu%s", count, count == 1 ? "" : "s",
            ag_json_count(array),
            may_have_decimal_commas(array, count) ? "; if one has a decimal comma, write a point" : "");
    AG_JSON_FOR_EACH (item, array)
        if (!ag_json_float(item, out++, err))
            return false;
    return true;
}

bool ag_json_vec3(ag_json array, ag_vec3 *out, ag_error *err) {
    float values[3] = {0};
    if (!ag_json_floats(array, 3, values, err))
        return false;
    *out = (ag_vec3){values[0], values[1], values[2]};
    return true;
}

bool ag_json_point(ag_json array, ag_dvec3 origin, ag_vec3 *out, ag_error *err) {
    ag_dvec3 point = {0};
    if (!ag_json_vec3(array, out, err) || !ag_json_double(ag_json_at(array, 0), &point.x, err) ||
        !ag_json_double(ag_json_at(array, 1), &point.y, err) ||
        !ag_json_double(ag_json_at(array, 2), &point.z, err))
        return false;
    *out = ag_narrow(ag_dsub(point, origin));
    return true;
}

bool ag_json_rgb(ag_json array, ag_rgb *out, ag_error *err) {
    ag_vec3 values;
    if (!ag_json_vec3(array, &values, err))
        return false;
    *out = (ag_rgb){values.x, values.y, values.z};
    return true;
}

bool ag_json_choice(ag_json value, const char *const *names, size_t count, size_t *out, ag_error *err) {
    const char *name;
    if (!ag_json_string(value, &name, err))
        return false;
    const size_t index = ag_name_index(name, names, count);
    if (index == AG_NOT_FOUND)
        return ag_json_fail(value, err, "\"%.80s\" is unknown; %s", name,
                            ag_name_hint(name, names, count).text);
    *out = index;
    return true;
}
