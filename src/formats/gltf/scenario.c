#include "formats/gltf/scenario.h"

#include <string.h>

static const ag_gltf_kind KINDS[] = {AG_GLTF_SCENE, AG_GLTF_VARIANT, AG_GLTF_ANIMATION};

static bool fill_names(ag_gltf_document *document, const char **names, ag_name_map *taken) {
    for (size_t k = 0; k < AG_COUNT_OF(KINDS); k++)
        for (uint32_t i = 0; i < ag_gltf_count(document, KINDS[k]); i++, names++) {
            *names = ag_gltf_name(document, KINDS[k], i);
            if (ag_name_map_get(taken, *names) != AG_NOT_FOUND)
                *names = ag_gltf_numbered_name(document, KINDS[k], i);
            if (!*names || !ag_name_map_put(taken, *names, 0))
                return false;
        }
    return true;
}

bool ag_gltf_list_scenarios(ag_gltf_document *document, ag_error *err) {
    uint32_t count = 0;
    for (size_t k = 0; k < AG_COUNT_OF(KINDS); k++)
        count += ag_gltf_count(document, KINDS[k]);
    const char **names = (const char **)ag_gltf_allocate(document, count, sizeof *names, err);
    ag_name_map taken = {0};
    const bool listed = names && fill_names(document, names, &taken);
    ag_name_map_free(&taken);
    document->scenarios = (ag_name_list){names, count};
    return listed || ag_fail_out_of_memory(err, document->path);
}

typedef struct choice {
    ag_gltf_kind kind;
    uint32_t index; /* AG_GLTF_NONE if nothing has the name. */
} choice;

static choice look_up(const ag_gltf_document *document, const char *name) {
    size_t place = ag_name_index(name, document->scenarios.names, document->scenarios.count);
    for (size_t k = 0; k < AG_COUNT_OF(KINDS); k++) {
        const uint32_t count = ag_gltf_count(document, KINDS[k]);
        if (place < count)
            return (choice){KINDS[k], (uint32_t)place};
        if (place != AG_NOT_FOUND)
            place -= count;
        else if (ag_gltf_numbered(document, KINDS[k], name) != AG_GLTF_NONE)
            return (choice){KINDS[k], ag_gltf_numbered(document, KINDS[k], name)};
    }
    return (choice){.index = AG_GLTF_NONE};
}

static bool choose(const ag_gltf_document *document, const char *name, ag_arena *arena, ag_gltf_scenario *out,
                   ag_error *err) {
    const choice chosen = look_up(document, name);
    if (chosen.index == AG_GLTF_NONE)
        return ag_fail(err, document->path,
                       "no scenario \"%s\" among the scenes, variants and animations; %s", name,
                       ag_name_hint(name, document->scenarios.names, document->scenarios.count).text);
    if (chosen.kind == AG_GLTF_ANIMATION) {
        if (!out->animations)
            out->animations = ag_arena_alloc(arena, ag_gltf_count(document, chosen.kind), sizeof(bool));
        if (!out->animations)
            return ag_fail_out_of_memory(err, document->path);
        out->animations[chosen.index] = true;
        return true;
    }
    uint32_t *slot = chosen.kind == AG_GLTF_SCENE ? &out->scene : &out->variant;
    if (*slot != AG_GLTF_NONE)
        return ag_fail(err, document->path, "the scenario \"%s\" names more than one %s", out->name,
                       ag_gltf_noun(chosen.kind));
    *slot = chosen.index;
    return true;
}

/* A name may hold a "+" itself, so each part is the longest that names something. Cuts `names` up. */
static bool choose_all(const ag_gltf_document *document, char *names, ag_arena *arena, ag_gltf_scenario *out,
                       ag_error *err) {
    for (const char *end = names + strlen(names); names <= end; names += strlen(names) + 1) {
        for (char *plus, *cut = NULL;
             look_up(document, names).index == AG_GLTF_NONE && (plus = strrchr(names, '+')); cut = plus) {
            if (cut)
                *cut = '+';
            *plus = '\0';
        }
        if (!choose(document, names, arena, out, err))
            return false;
    }
    return true;
}

bool ag_gltf_choose_scenario(const ag_gltf_document *document, const char *names, ag_arena *arena,
                             ag_gltf_scenario *out, ag_error *err) {
    *out = (ag_gltf_scenario){.scene = AG_GLTF_NONE, .variant = AG_GLTF_NONE};
    if (names) {
        char *parts = ag_arena_string(arena, names, strlen(names));
        out->name = ag_arena_string(arena, names, strlen(names));
        if (!parts || !out->name)
            return ag_fail_out_of_memory(err, document->path);
        if (!choose_all(document, parts, arena, out, err))
            return false;
    }
    const ag_json preferred = ag_json_get(ag_json_root(document->json), "scene");
    if (out->scene == AG_GLTF_NONE &&
        !ag_gltf_optional_index(document, AG_GLTF_SCENE, preferred, &out->scene, err))
        return false;
    if (out->scene == AG_GLTF_NONE && ag_gltf_count(document, AG_GLTF_SCENE) > 0)
        out->scene = 0;
    if (!out->name && out->scene != AG_GLTF_NONE)
        out->name = document->scenarios.names[out->scene];
    return true;
}
