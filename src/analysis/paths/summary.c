#include "analysis/paths/summary.h"

#include <stdlib.h>

enum { KEY_COUNT = AG_ASPATHS_MAX_COUNT };

static void add_to(ag_path_group *group, const ag_aspaths_path *path, float brightness) {
    if (group->latest == path)
        return;
    group->latest = path;
    group->count++;
    group->share += brightness;
    group->brightest = ag_max(group->brightest, brightness);
}

/* Moves the groups that have paths to the front, and counts them. */
static uint32_t keep_used(ag_path_group *groups, double total) {
    uint32_t count = 0;
    for (uint32_t key = 0; key < KEY_COUNT; key++)
        if (groups[key].count > 0) {
            groups[key].key = key;
            groups[key].share = total > 0.0 ? groups[key].share / total : 0.0;
            groups[count++] = groups[key];
        }
    return count;
}

static int largest_share_first(const void *first, const void *second) {
    const ag_path_group *a = first, *b = second;
    if (a->share != b->share)
        return a->share > b->share ? -1 : 1;
    return (a->key > b->key) - (a->key < b->key);
}

bool ag_paths_summarise(const ag_paths *paths, ag_path_summary *out) {
    *out = (ag_path_summary){0};
    for (int by = 0; by < AG_PATH_GROUPING_COUNT; by++) {
        out->groups[by] = ag_arena_alloc(&out->arena, KEY_COUNT, sizeof(ag_path_group));
        if (!out->groups[by])
            return false;
    }
    double total = 0.0;
    for (uint32_t i = 0; i < paths->selected_count; i++) {
        const ag_aspaths_path *path = paths->selected[i].path;
        const bool is_finite = isfinite(ag_path_brightness(ag_path_contribution(path)));
        const float brightness = is_finite ? paths->selected[i].brightness : 0.0f;
        out->non_finite_count += !is_finite;
        total += brightness;
        add_to(&out->groups[AG_PATHS_BY_LIGHT][ag_path_light(path)], path, brightness);
        add_to(&out->groups[AG_PATHS_BY_LENGTH][ag_path_length(path)], path, brightness);
        for (uint32_t vertex = 1; vertex < ag_path_length(path); vertex++)
            add_to(&out->groups[AG_PATHS_BY_OBJECT][ag_aspaths_vertex_of(path, vertex).name], path,
                   brightness);
    }
    for (int by = 0; by < AG_PATH_GROUPING_COUNT; by++) {
        out->group_counts[by] = keep_used(out->groups[by], total);
        if (by != AG_PATHS_BY_LENGTH)
            qsort(out->groups[by], out->group_counts[by], sizeof(ag_path_group), largest_share_first);
    }
    return true;
}
