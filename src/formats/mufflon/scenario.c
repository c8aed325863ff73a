#include "formats/mufflon/scenario.h"

static bool check_members(ag_json scenario, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(scenario, "parentScenario", "camera", "resolution", "lights", "lod",
                          "materialAssignments", "objectProperties", "instanceProperties");
    return ag_json_expect(scenario, AG_JSON_OBJECT, err) &&
           AG_JSON_OPTIONAL(ag_json_expect, scenario, "lights", AG_JSON_ARRAY, err) &&
           AG_JSON_OPTIONAL(ag_json_expect, scenario, "materialAssignments", AG_JSON_OBJECT, err) &&
           AG_JSON_OPTIONAL(ag_json_expect, scenario, "objectProperties", AG_JSON_OBJECT, err) &&
           AG_JSON_OPTIONAL(ag_json_expect, scenario, "instanceProperties", AG_JSON_OBJECT, err);
}

bool ag_mufflon_scenario_read(const ag_mufflon_section *scenarios, size_t index, ag_arena *arena,
                              ag_mufflon_scenario *out, ag_error *err) {
    const size_t most = scenarios->index.count; /* A longer lineage must repeat itself. */
    ag_json *lineage = ag_arena_alloc(arena, most, sizeof *lineage);
    if (!lineage)
        return ag_fail_out_of_memory(err, ag_json_file(scenarios->members[index]));
    for (size_t count = 1;; count++) {
        const ag_json scenario = lineage[most - count] = scenarios->members[index];
        const ag_json parent = ag_json_get(scenario, "parentScenario");
        if (!check_members(scenario, err))
            return false;
        if (!ag_json_exists(parent)) {
            *out = (ag_mufflon_scenario){lineage + (most - count), count};
            return true;
        }
        if (!ag_mufflon_section_resolve(scenarios, parent, &index, err))
            return false;
        if (count == most)
            return ag_json_fail(parent, err, "the scenarios' parents form a cycle");
    }
}

ag_json ag_mufflon_scenario_get(const ag_mufflon_scenario *scenario, const char *key) {
    for (size_t i = scenario->count; i-- > 0;)
        if (ag_json_exists(ag_json_get(scenario->lineage[i], key)))
            return ag_json_get(scenario->lineage[i], key);
    return ag_json_get(scenario->lineage[scenario->count - 1], key);
}
