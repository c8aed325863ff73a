/* The summary and the list of paths, as text and as JSON. */
#include "analysis/report.h"
#include "analysis/paths/summary.h"
#include "base/io/json_writer.h"
#include "base/number.h"

enum { MAX_TEXT_GROUPS = 12 };

static const char *const GROUPINGS[AG_PATH_GROUPING_COUNT] = {"light", "object", "length"};

static void print_name_last(FILE *stream, const char *name) {
    ag_put_printable(name, stream);
    (void)fputc('\n', stream);
}

static void print_groups(FILE *stream, const ag_aspaths *file, const ag_path_summary *summary, int by) {
    const uint32_t count = summary->group_counts[by];
    if (count > 0)
        ag_fprintf(stream, "\n%10s %8s %11s  %s\n", "paths", "share", "brightest", GROUPINGS[by]);
    for (uint32_t i = 0; i < count && i < MAX_TEXT_GROUPS; i++) {
        const ag_path_group *group = &summary->groups[by][i];
        ag_fprintf(stream, "%10u %6.1f %% %11.4g  ", group->count, 100.0 * group->share, group->brightest);
        if (by == AG_PATHS_BY_LENGTH)
            ag_fprintf(stream, "%u\n", group->key);
        else
            print_name_last(stream, file->names[group->key]);
    }
    if (count > MAX_TEXT_GROUPS)
        ag_fprintf(stream, "%33sand %u more\n", "", count - MAX_TEXT_GROUPS);
}

static void print_path(FILE *stream, const ag_aspaths *file, const ag_aspaths_path *path) {
    ag_fprintf(stream, "\npixel %u,%u: brightness %.4g, length %u\n", path->x, path->y,
               ag_path_brightness(ag_path_contribution(path)), ag_path_length(path));
    ag_fprintf(stream, "%10s %9s %9s  %9s %9s %9s\n", "x", "y", "z", "red", "green", "blue");
    for (uint32_t i = 0; i < path->vertex_count; i++) {
        const ag_aspaths_vertex vertex = ag_aspaths_vertex_of(path, i);
        ag_fprintf(stream, "%10.4g %9.4g %9.4g  %9.4g %9.4g %9.4g  ", vertex.position.x, vertex.position.y,
                   vertex.position.z, vertex.radiance.r, vertex.radiance.g, vertex.radiance.b);
        print_name_last(stream, file->names[vertex.name]);
    }
}

static void print_text(FILE *stream, const ag_paths *paths, const ag_path_summary *summary, uint32_t listed) {
    const ag_aspaths *file = &paths->file;
    const ag_rectangle region = ag_paths_region(paths);
    ag_fprintf(stream, "%u light paths of a %ux%u frame", file->path_count, file->width, file->height);
    if (region.width > 0)
        ag_fprintf(stream, ", in the region %u,%u,%u,%u", region.x, region.y, region.width, region.height);
    if (paths->selected_count < file->path_count)
        ag_fprintf(stream, "; %u selected", paths->selected_count);
    if (summary->non_finite_count > 0)
        ag_fprintf(stream, "; %u not finite", summary->non_finite_count);
    ag_fprintf(stream, "\n");
    for (int by = 0; by < AG_PATH_GROUPING_COUNT; by++)
        print_groups(stream, file, summary, by);
    for (uint32_t i = 0; i < listed; i++)
        print_path(stream, file, paths->selected[i].path);
}

static void write_groups(ag_json_writer *out, const ag_aspaths *file, const ag_path_summary *summary,
                         int by) {
    static const char *const KEYS[AG_PATH_GROUPING_COUNT] = {"by_light", "by_object", "by_length"};
    ag_json_begin_array(out, KEYS[by]);
    for (uint32_t i = 0; i < summary->group_counts[by]; i++) {
        const ag_path_group *group = &summary->groups[by][i];
        ag_json_begin_object(out, NULL);
        if (by == AG_PATHS_BY_LENGTH)
            ag_json_write_uint(out, GROUPINGS[by], group->key);
        else
            ag_json_write_string(out, GROUPINGS[by], file->names[group->key]);
        ag_json_write_uint(out, "paths", group->count);
        ag_json_write_float(out, "share", (float)group->share);
        ag_json_write_float(out, "brightest", group->brightest);
        ag_json_end_object(out);
    }
    ag_json_end_array(out);
}

static void write_whole_numbers(ag_json_writer *out, const char *key, const uint32_t *values, size_t count) {
    ag_json_begin_array(out, key);
    for (size_t i = 0; i < count; i++)
        ag_json_write_uint(out, NULL, values[i]);
    ag_json_end_array(out);
}

static void write_path(ag_json_writer *out, const ag_aspaths *file, const ag_aspaths_path *path) {
    const ag_vec2 film = ag_aspaths_film_of(path);
    ag_json_begin_object(out, NULL);
    write_whole_numbers(out, "pixel", (const uint32_t[]){path->x, path->y}, 2);
    ag_json_write_floats(out, "ndc", (const float[]){film.x, film.y}, 2);
    ag_json_write_float(out, "brightness", ag_path_brightness(ag_path_contribution(path)));
    ag_json_write_uint(out, "length", ag_path_length(path));
    ag_json_begin_array(out, "vertices");
    for (uint32_t i = 0; i < path->vertex_count; i++) {
        const ag_aspaths_vertex at = ag_aspaths_vertex_of(path, i);
        ag_json_begin_object(out, NULL);
        ag_json_write_string(out, "name", file->names[at.name]);
        ag_json_write_floats(out, "position", (const float[]){at.position.x, at.position.y, at.position.z},
                             3);
        ag_json_write_floats(out, "radiance", (const float[]){at.radiance.r, at.radiance.g, at.radiance.b},
                             3);
        ag_json_end_object(out);
    }
    ag_json_end_array(out);
    ag_json_end_object(out);
}

static void write_json(FILE *stream, const ag_paths *paths, const ag_path_summary *summary, uint32_t listed) {
    const ag_aspaths *file = &paths->file;
    const ag_rectangle region = ag_paths_region(paths);
    ag_json_writer out = {.stream = stream, .indented_levels = 2};
    ag_json_begin_object(&out, NULL);
    ag_json_write_string(&out, "file", file->file);
    ag_json_write_string(&out, "format", "aspaths");
    ag_json_write_uint(&out, "width", file->width);
    ag_json_write_uint(&out, "height", file->height);
    write_whole_numbers(&out, "region", (const uint32_t[]){region.x, region.y, region.width, region.height},
                        4);
    ag_json_write_uint(&out, "path_count", file->path_count);
    ag_json_write_uint(&out, "selected", paths->selected_count);
    ag_json_write_uint(&out, "non_finite", summary->non_finite_count);
    for (int by = 0; by < AG_PATH_GROUPING_COUNT; by++)
        write_groups(&out, file, summary, by);
    ag_json_begin_array(&out, "paths");
    for (uint32_t i = 0; i < listed && !ferror(stream); i++)
        write_path(&out, file, paths->selected[i].path);
    ag_json_end_array(&out);
    ag_json_end_object(&out);
}

bool ag_paths_report(const ag_paths *paths, ag_report_style style, uint32_t listed, FILE *stream,
                     ag_error *err) {
    ag_path_summary summary;
    const bool has_memory = ag_paths_summarise(paths, &summary);
    if (has_memory)
        (style == AG_REPORT_JSON ? write_json : print_text)(
            stream, paths, &summary, listed < paths->selected_count ? listed : paths->selected_count);
    ag_arena_free(&summary.arena);
    return has_memory || ag_fail_out_of_memory(err, paths->file.file);
}
