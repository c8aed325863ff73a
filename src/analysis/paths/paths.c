#include "analysis/paths/paths.h"

#include "base/names.h"
#include "base/sized.h"

#include <stdlib.h>
#include <string.h>

static bool fill(ag_paths *paths, const char *path, ag_error *err) {
    if (!ag_aspaths_read(path, &paths->file, &paths->notes, err))
        return false;
    paths->selected = ag_arena_alloc(&paths->file.arena, paths->file.path_count, sizeof *paths->selected);
    return paths->selected ? ag_paths_select(paths, NULL, err) : ag_fail_out_of_memory(err, path);
}

ag_paths *ag_paths_load(const char *path, const ag_notes *notes, ag_error *err) {
    ag_paths *paths = calloc(1, sizeof *paths);
    if (paths && notes)
        paths->notes = *notes;
    if (paths ? fill(paths, path, err) : ag_fail_out_of_memory(err, path))
        return paths;
    ag_paths_free(paths);
    return NULL;
}

void ag_paths_free(ag_paths *paths) {
    if (paths)
        ag_aspaths_free(&paths->file);
    free(paths);
}

static bool check_name(const ag_aspaths *file, const char *kind, const char *name, ag_error *err) {
    return !name || ag_name_index(name, file->names, file->name_count) != AG_NOT_FOUND ||
           ag_fail(err, file->file, "no path touches %s \"%s\"; %s", kind, name,
                   ag_name_hint(name, file->names, file->name_count).text);
}

static bool check_filter(const ag_aspaths *file, const ag_path_filter *filter, ag_error *err) {
    const ag_rectangle region = filter->region;
    if (region.width > 0 && (region.x >= file->width || region.y >= file->height))
        return ag_fail(err, file->file, "pixel %u,%u is outside the %ux%u frame", region.x, region.y,
                       file->width, file->height);
    return check_name(file, "a light", filter->light, err) &&
           check_name(file, "an object", filter->object, err);
}

static bool scatters_at(const ag_aspaths *file, const ag_aspaths_path *path, const char *object) {
    for (uint32_t i = 1; i < ag_path_length(path); i++)
        if (strcmp(file->names[ag_aspaths_vertex_of(path, i).name], object) == 0)
            return true;
    return false;
}

static bool in_span(uint32_t value, uint32_t first, uint32_t count) {
    return value >= first && value - first < count;
}

static bool passes(const ag_aspaths *file, const ag_aspaths_path *path, const ag_path_filter *filter) {
    const ag_rectangle region = filter->region;
    const uint32_t length = ag_path_length(path);
    return (region.width == 0 ||
            (in_span(path->x, region.x, region.width) && in_span(path->y, region.y, region.height))) &&
           length >= filter->min_length && (filter->max_length == 0 || length <= filter->max_length) &&
           (!filter->light || strcmp(file->names[ag_path_light(path)], filter->light) == 0) &&
           (!filter->object || scatters_at(file, path, filter->object));
}

static int brightest_first(const void *first, const void *second) {
    const ag_selected_path *a = first, *b = second;
    if (a->brightness != b->brightness)
        return a->brightness > b->brightness ? -1 : 1;
    return (a->path > b->path) - (a->path < b->path);
}

bool ag_paths_select(ag_paths *paths, const ag_path_filter *filter, ag_error *err) {
    ag_path_filter chosen;
    if (!ag_sized_read(&chosen, sizeof chosen, filter, err) || !AG_CHECK_RESERVED(&chosen, err) ||
        !check_filter(&paths->file, &chosen, err))
        return false;
    uint32_t count = 0;
    for (uint32_t i = 0; i < paths->file.path_count; i++) {
        const ag_aspaths_path *path = &paths->file.paths[i];
        if (!passes(&paths->file, path, &chosen))
            continue;
        const float brightness = ag_path_brightness(ag_path_contribution(path));
        paths->selected[count++] = (ag_selected_path){path, isnan(brightness) ? 0.0f : brightness};
    }
    qsort(paths->selected, count, sizeof *paths->selected, brightest_first);
    paths->selected_count = chosen.top > 0 && chosen.top < count ? chosen.top : count;
    return true;
}

size_t ag_paths_count(const ag_paths *paths) {
    return paths->selected_count;
}

size_t ag_paths_vertex_count(const ag_paths *paths) {
    size_t count = 0;
    for (uint32_t i = 0; i < paths->selected_count; i++)
        count += paths->selected[i].path->vertex_count;
    return count;
}

const char *ag_paths_name(const ag_paths *paths, uint32_t name) {
    return name < paths->file.name_count ? paths->file.names[name] : NULL;
}

void ag_paths_read(const ag_paths *paths, ag_path *selection, ag_path_vertex *vertices) {
    for (uint32_t i = 0; i < paths->selected_count; i++) {
        const ag_aspaths_path *path = paths->selected[i].path;
        selection[i] = (ag_path){path->x, path->y, path->vertex_count, paths->selected[i].brightness};
        for (uint32_t j = 0; j < path->vertex_count; j++) {
            const ag_aspaths_vertex vertex = ag_aspaths_vertex_of(path, j);
            *vertices++ = (ag_path_vertex){vertex.name,
                                           {vertex.position.x, vertex.position.y, vertex.position.z},
                                           {vertex.radiance.r, vertex.radiance.g, vertex.radiance.b}};
        }
    }
}

ag_rectangle ag_paths_region(const ag_paths *paths) {
    uint32_t left = UINT32_MAX, top = UINT32_MAX, right = 0, bottom = 0;
    for (uint32_t i = 0; i < paths->file.path_count; i++) {
        const ag_aspaths_path *path = &paths->file.paths[i];
        left = path->x < left ? path->x : left;
        top = path->y < top ? path->y : top;
        right = path->x > right ? path->x : right;
        bottom = path->y > bottom ? path->y : bottom;
    }
    return left <= right ? (ag_rectangle){left, top, right - left + 1, bottom - top + 1} : (ag_rectangle){0};
}
