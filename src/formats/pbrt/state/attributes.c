#include "formats/pbrt/state/attributes.h"

enum { SHAPES, LIGHTS, MATERIALS, MEDIA, TEXTURES };
static const char *const TARGETS[AG_PBRT_ATTRIBUTE_TARGETS] = {"shape", "light", "material", "medium",
                                                               "texture"};

const ag_pbrt_fallback *ag_pbrt_fallbacks_for(const ag_pbrt_attributes *attributes,
                                              ag_pbrt_directive directive) {
    switch (directive) {
    case AG_PBRT_SHAPE:
        return attributes->lists[SHAPES];
    case AG_PBRT_LIGHT_SOURCE:
    case AG_PBRT_AREA_LIGHT_SOURCE:
        return attributes->lists[LIGHTS];
    case AG_PBRT_MATERIAL:
    case AG_PBRT_MAKE_NAMED_MATERIAL:
        return attributes->lists[MATERIALS];
    case AG_PBRT_MAKE_NAMED_MEDIUM:
        return attributes->lists[MEDIA];
    case AG_PBRT_TEXTURE:
        return attributes->lists[TEXTURES];
    default:
        return NULL;
    }
}

/* Outer blocks share the list, so it is copied, but for an older parameter of the same name. */
static bool add_fallback(const ag_pbrt_params *params, const ag_pbrt_parameter *parameter,
                         const ag_pbrt_fallback **list) {
    ag_pbrt_fallback kept[AG_MAX_PBRT_PARAMETERS] = {{parameter, params->file, NULL}};
    size_t count = 1;
    for (const ag_pbrt_fallback *old = *list; old; old = old->older) {
        if (strcmp(old->parameter->name, parameter->name) == 0)
            continue;
        if (count == AG_MAX_PBRT_PARAMETERS)
            return ag_pbrt_fail(params, "more parameters are set than the limit of %u",
                                AG_MAX_PBRT_PARAMETERS);
        kept[count++] = *old;
    }
    ag_pbrt_fallback *copy = ag_pbrt_alloc(params, count, sizeof *copy);
    for (size_t i = 0; copy && i < count; i++)
        copy[i] = (ag_pbrt_fallback){kept[i].parameter, kept[i].file, i + 1 < count ? &copy[i + 1] : NULL};
    *list = copy;
    return copy != NULL;
}

bool ag_pbrt_set_attributes(ag_pbrt_attributes *attributes, ag_pbrt_params *params) {
    const size_t target = ag_pbrt_type_among(params, TARGETS, AG_COUNT_OF(TARGETS));
    for (size_t i = 0; target != AG_NOT_FOUND && i < params->statement->parameter_count; i++)
        if (!add_fallback(params, &params->statement->parameters[i], &attributes->lists[target]))
            return false;
    return target != AG_NOT_FOUND;
}
