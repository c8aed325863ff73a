#include "render/scene.h"

#include "base/clock.h"
#include "base/limits.h"
#include "base/sized.h"
#include "base/threads.h"
#include "formats/load.h"
#include "geometry/tessellation/tessellate.h"
#include "image/image.h"
#include "scene/bsdf_table.h"
#include "scene/defaults.h"

#include <stdlib.h>

static void note_once(void *user, const char *line) {
    ag_scene *scene = user;
    if (!scene->users_notes.receive || ag_name_map_get(&scene->noted, line) != AG_NOT_FOUND)
        return;
    ag_name_map_put(&scene->noted, line, 0); /* If memory runs out, the line may come again. */
    scene->users_notes.receive(scene->users_notes.user, line);
}

static bool open_document(ag_scene *scene, const char *path, ag_error *err) {
    scene->path = strdup(path);
    if (!scene->path)
        return ag_fail_out_of_memory(err, path);
    scene->format = ag_format_detect(path, err);
    if (scene->format)
        scene->document = scene->format->open(path, &scene->notes, err);
    return scene->document != NULL;
}

ag_scene *ag_scene_open(const char *path, const ag_notes *notes, ag_error *err) {
    ag_scene *scene = malloc(sizeof *scene);
    if (!scene) {
        ag_fail_out_of_memory(err, path);
        return NULL;
    }
    *scene = (ag_scene){.users_notes = notes ? *notes : (ag_notes){0}, .notes = {note_once, scene}};
    if (open_document(scene, path, err))
        return scene;
    ag_scene_free(scene);
    return NULL;
}

static bool read_options(const ag_scene_options *given, ag_scene_options *options, ag_error *err) {
    if (!ag_sized_read(options, sizeof *options, given, err))
        return false;
    if (options->threads == 0)
        options->threads = ag_usable_cpu_count();
    if (options->threads > AG_MAX_THREADS)
        return ag_fail(err, NULL, "there can be at most %u threads", AG_MAX_THREADS);
    if (options->has_time && !isfinite(options->time))
        return ag_fail(err, NULL, "the time must be finite");
    if (!(options->frames_per_second >= 0.0 && isfinite(options->frames_per_second)))
        return ag_fail(err, NULL, "the frame rate must be above 0");
    if ((unsigned)options->shadows > AG_SHADOWS_ALL)
        return ag_fail(err, NULL, "`shadows` is no ag_shadows");
    for (size_t i = 0; i < options->replacement_count; i++)
        if (!options->replacements || !options->replacements[i].material || !options->replacements[i].file)
            return ag_fail(err, NULL, "replacement %zu needs a material and a file", i);
    return (options->width == 0 && options->height == 0) ||
           ag_image_check_size(options->width, options->height, NULL, err);
}

bool ag_scene_options_check(const ag_scene_options *options, ag_error *err) {
    return read_options(options, &(ag_scene_options){0}, err);
}

static void drop_frame(ag_scene *scene) {
    ag_world_free(&scene->world);
    ag_builder_free(&scene->builder);
}

bool ag_scene_describe(ag_scene *scene, const ag_scene_options *given, ag_error *err) {
    static const ag_shadow_rule RULES[] = {[AG_SHADOWS_DEFAULT] = AG_SHADOW_RULE_UNLESS_OFF,
                                           [AG_SHADOWS_SPEC] = AG_SHADOW_RULE_IF_ON,
                                           [AG_SHADOWS_ALL] = AG_SHADOW_RULE_ALWAYS};
    drop_frame(scene);
    ag_scene_options options;
    if (!read_options(given, &options, err))
        return false;
    const ag_selection selection = {.scenario = options.scenario,
                                    .camera = options.camera,
                                    .frame = options.frame,
                                    .frames_per_second = options.frames_per_second,
                                    .has_time = options.has_time,
                                    .time = options.time,
                                    .shadows = RULES[options.shadows],
                                    .threads = options.threads};
    scene->builder = ag_builder_start(&scene->description, scene->path);
    if (!scene->format->describe(scene->document, &selection, &scene->builder, err) ||
        !ag_replace_materials(&scene->builder, &options, &scene->replacements, &scene->notes, err))
        return false;
    if (options.width > 0) {
        scene->description.width = options.width;
        scene->description.height = options.height;
    }
    return true;
}

bool ag_scene_select(ag_scene *scene, const ag_scene_options *given, ag_error *err) {
    ag_description *description = &scene->description;
    const double start = ag_clock_seconds();
    ag_scene_options options;
    if (!ag_scene_describe(scene, given, err) || !read_options(given, &options, err) ||
        !ag_builder_add_defaults(&scene->builder, &scene->notes, err) ||
        !ag_image_check_size(description->width, description->height, scene->path, err))
        return false;
    const double described = ag_clock_seconds();
    const bool built = ag_tessellate(description, &scene->notes, err) &&
                       ag_world_build(&scene->world, description, options.threads, &scene->notes, err);
    scene->load_seconds = described - start;
    scene->build_seconds = ag_clock_seconds() - described;
    return built;
}

ag_scene *ag_scene_load(const char *path, const ag_scene_options *options, const ag_notes *notes,
                        ag_error *err) {
    const double start = ag_clock_seconds();
    ag_scene *scene = ag_scene_open(path, notes, err);
    const double opening = ag_clock_seconds() - start;
    if (!scene || !ag_scene_select(scene, options, err)) {
        ag_scene_free(scene);
        return NULL;
    }
    scene->load_seconds += opening;
    return scene;
}

const char *ag_scene_file(const ag_scene *scene, size_t index) {
    const ag_name_map *others = scene->description.other_files;
    const size_t first_table = 1 + (others ? others->count : 0);
    if (index >= first_table + scene->replacements.count)
        return NULL;
    if (index >= first_table)
        return scene->replacements.tables[index - first_table]->file;
    return others && index > 0 ? others->names[index - 1] : scene->path;
}

void ag_scene_free(ag_scene *scene) {
    if (!scene)
        return;
    drop_frame(scene);
    if (scene->document)
        scene->format->close(scene->document);
    ag_replacement_tables_free(&scene->replacements);
    ag_name_map_free(&scene->noted);
    free(scene->path);
    free(scene);
}
