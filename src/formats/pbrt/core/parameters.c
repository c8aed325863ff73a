#include "formats/pbrt/core/parameters.h"

#include "base/number.h"

static bool is_named(const ag_pbrt_parameter *parameter, const char *name) {
    return parameter->name[0] == name[0] && strcmp(parameter->name, name) == 0;
}

/* The last with that name, which is the one that counts. */
static const ag_pbrt_parameter *peek(const ag_pbrt_params *params, const char *name) {
    const ag_pbrt_statement *statement = params->statement;
    for (size_t i = statement->parameter_count; i-- > 0;)
        if (is_named(&statement->parameters[i], name))
            return &statement->parameters[i];
    for (const ag_pbrt_fallback *fallback = params->fallbacks; fallback; fallback = fallback->older)
        if (is_named(fallback->parameter, name))
            return fallback->parameter;
    return NULL;
}

void ag_pbrt_ignore(ag_pbrt_params *params, const char *name) {
    if (params->asked_count < AG_PBRT_MAX_ASKED)
        params->asked[params->asked_count++] = name;
    for (size_t i = 0; i < params->statement->parameter_count; i++)
        params->is_used[i] |= is_named(&params->statement->parameters[i], name);
}

void ag_pbrt_ignore_rest(ag_pbrt_params *params) {
    for (size_t i = 0; i < params->statement->parameter_count; i++)
        params->is_used[i] = true;
}

bool ag_pbrt_has(const ag_pbrt_params *params, const char *name) {
    return peek(params, name) != NULL;
}

const char *ag_pbrt_either(const ag_pbrt_params *params, const char *name, const char *old_name) {
    return !peek(params, name) && peek(params, old_name) ? old_name : name;
}

const ag_pbrt_parameter *ag_pbrt_find(ag_pbrt_params *params, const char *name) {
    ag_pbrt_ignore(params, name);
    return peek(params, name);
}

const ag_pbrt_parameter *ag_pbrt_array(ag_pbrt_params *params, const char *name, ag_pbrt_type type) {
    const ag_pbrt_parameter *found = ag_pbrt_find(params, name);
    if (!found || found->type == type)
        return found;
    if (type != AG_PBRT_TYPE_POINT2 || found->type != AG_PBRT_TYPE_FLOAT)
        ag_pbrt_fail_type(params, found, ag_pbrt_type_names[type]);
    else if (found->count % 2 != 0)
        ag_pbrt_fail_at(params, found, "needs pairs of numbers, found %u numbers", found->count);
    else
        return found;
    return NULL;
}

const ag_pbrt_parameter *ag_pbrt_tuple(ag_pbrt_params *params, const char *name, ag_pbrt_type type,
                                       uint32_t count) {
    const ag_pbrt_parameter *found = ag_pbrt_array(params, name, type);
    if (!found || found->count == count)
        return found;
    ag_pbrt_fail_at(params, found, "needs %u value%s, found %u", count, count == 1 ? "" : "s", found->count);
    return NULL;
}

float ag_pbrt_float(ag_pbrt_params *params, const char *name, float fallback) {
    const ag_pbrt_parameter *found = ag_pbrt_tuple(params, name, AG_PBRT_TYPE_FLOAT, 1);
    return found ? found->floats[0] : fallback;
}

int32_t ag_pbrt_integer(ag_pbrt_params *params, const char *name, int32_t fallback) {
    const ag_pbrt_parameter *found = ag_pbrt_tuple(params, name, AG_PBRT_TYPE_INTEGER, 1);
    return found ? found->integers[0] : fallback;
}

bool ag_pbrt_bool(ag_pbrt_params *params, const char *name, bool fallback) {
    const ag_pbrt_parameter *found = ag_pbrt_tuple(params, name, AG_PBRT_TYPE_BOOL, 1);
    return found ? found->integers[0] != 0 : fallback;
}

const char *ag_pbrt_string(ag_pbrt_params *params, const char *name, const char *fallback) {
    const ag_pbrt_parameter *found = ag_pbrt_tuple(params, name, AG_PBRT_TYPE_STRING, 1);
    return found ? found->strings[0] : fallback;
}

static ag_vec3 three(const float *values) {
    return (ag_vec3){values[0], values[1], values[2]};
}

ag_dvec3 ag_pbrt_point(ag_pbrt_params *params, const char *name, ag_dvec3 fallback) {
    const ag_pbrt_parameter *found = ag_pbrt_tuple(params, name, AG_PBRT_TYPE_POINT3, 3);
    if (!found)
        return fallback;
    const ag_dvec3 rounded = ag_widen(three(found->floats));
    return found->has_remainders ? ag_dadd(rounded, ag_widen(three(found->floats + 3))) : rounded;
}

ag_vec3 ag_pbrt_vector(ag_pbrt_params *params, const char *name, ag_vec3 fallback) {
    const ag_pbrt_parameter *found = ag_pbrt_tuple(params, name, AG_PBRT_TYPE_VECTOR3, 3);
    return found ? three(found->floats) : fallback;
}

size_t ag_pbrt_choice(ag_pbrt_params *params, const char *name, const char *const *choices, size_t count,
                      size_t fallback) {
    const ag_pbrt_parameter *found = ag_pbrt_tuple(params, name, AG_PBRT_TYPE_STRING, 1);
    if (!found)
        return fallback;
    const size_t index = ag_name_index(found->strings[0], choices, count);
    if (index != AG_NOT_FOUND)
        return index;
    ag_pbrt_fail_at(params, found, "cannot be \"%.80s\"; %s", found->strings[0],
                    ag_name_hint(found->strings[0], choices, count).text);
    return fallback;
}

size_t ag_pbrt_type_among(ag_pbrt_params *params, const char *const *types, size_t count) {
    const size_t index = ag_name_index(params->type, types, count);
    if (index == AG_NOT_FOUND)
        ag_pbrt_fail(params, "unknown type; %s", ag_name_hint(params->type, types, count).text);
    return index;
}

const char *ag_pbrt_path(ag_pbrt_params *params, const char *name) {
    const char *reference = ag_pbrt_string(params, name, "");
    if (!reference[0])
        return NULL;
    const char *path = ag_pbrt_resolve(params->loader->document, reference);
    if (!path)
        ag_pbrt_fail_out_of_memory(params);
    return path;
}

void *ag_pbrt_alloc(const ag_pbrt_params *params, size_t count, size_t size) {
    void *items = ag_arena_alloc(params->loader->arena, count, size);
    if (!items)
        ag_pbrt_fail_out_of_memory(params);
    return items;
}
