#include "render/scene.h"

#include "base/clock.h"
#include "base/limits.h"
#include "base/sized.h"
#include "base/threads.h"
#include "formats/built/document.h"
#include "formats/load.h"
#include "geometry/tessellation/tessellate.h"
#include "image/image.h"
#include "scene/bounds.h"
#include "scene/bsdf_table.h"
#include "scene/defaults.h"
#include "scene/framing.h"
#include "scene/pivots.h"
#include "scene/skipped.h"
#include "scene/subject.h"

#include <stdlib.h>

static void note_once(void *user, const char *line) {
    ag_scene *scene = user;
    if (!scene->users_notes.receive || ag_name_map_get(&scene->noted, line) != AG_NOT_FOUND)
        return;
    ag_name_map_put(&scene->noted, line, 0); /* If memory runs out, the line may come again. */
    scene->users_notes.receive(scene->users_notes.user, line);
}

static void hold_note(void *user, const char *line) {
    ag_scene *scene = user;
    if (!ag_name_map_put(&scene->held, line, 0))
        note_once(scene, line);
}

/* It has no document yet. */
static ag_scene *allocate(const char *path, const ag_notes *notes, ag_error *err) {
    ag_scene *scene = malloc(sizeof *scene);
    if (scene)
        *scene = (ag_scene){
            .path = strdup(path), .users_notes = notes ? *notes : (ag_notes){0}, .notes = {note_once, scene}};
    if (scene && scene->path)
        return scene;
    free(scene);
    ag_fail_out_of_memory(err, path);
    return NULL;
}

ag_scene *ag_scene_open(const char *path, const ag_notes *notes, ag_error *err) {
    ag_scene *scene = allocate(path, notes, err);
    if (!scene)
        return NULL;
    scene->format = ag_format_detect(path, err);
    scene->document = scene->format ? scene->format->open(path, &scene->notes, err) : NULL;
    if (scene->document)
        return scene;
    ag_scene_free(scene);
    return NULL;
}

ag_scene *ag_scene_open_built(ag_scene_builder *source, const ag_notes *notes, ag_error *err) {
    ag_scene *scene = source ? allocate(ag_built_name(source), notes, err) : NULL;
    if (!source)
        ag_fail(err, NULL, "the builder is NULL");
    if (!scene)
        return NULL;
    scene->format = &ag_format_built;
    scene->document = ag_built_open(source, &scene->notes);
    if (scene->document)
        return scene;
    ag_fail_out_of_memory(err, scene->path);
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
    return ag_check_staging_options(options, err) &&
           ((options->width == 0 && options->height == 0) ||
            ag_image_check_size(options->width, options->height, NULL, err));
}

bool ag_scene_options_check(const ag_scene_options *options, ag_error *err) {
    return read_options(options, &(ag_scene_options){0}, err);
}

static void drop_frame(ag_scene *scene) {
    ag_world_free(&scene->world);
    ag_builder_free(&scene->builder);
}

/* `origin` is NULL unless the frame is recentred. */
static bool describe_from(ag_scene *scene, const ag_scene_options *options, const ag_dvec3 *origin,
                          ag_subject *subject, ag_error *err) {
    static const ag_shadow_rule RULES[] = {[AG_SHADOWS_DEFAULT] = AG_SHADOW_RULE_UNLESS_OFF,
                                           [AG_SHADOWS_SPEC] = AG_SHADOW_RULE_IF_ON,
                                           [AG_SHADOWS_ALL] = AG_SHADOW_RULE_ALWAYS};
    const ag_selection selection = {.scenario = options->scenario,
                                    .camera = options->camera,
                                    .frame = options->frame,
                                    .frames_per_second = options->frames_per_second,
                                    .has_time = options->has_time,
                                    .time = options->time,
                                    .shadows = RULES[options->shadows],
                                    .one_sided = options->one_sided,
                                    .threads = options->threads};
    ag_builder_free(&scene->builder);
    scene->builder = ag_builder_start(&scene->description, scene->path);
    ag_name_map_free(&scene->held);
    scene->builder.notes = (ag_notes){hold_note, scene};
    if (origin) {
        scene->description.origin = *origin;
        scene->description.is_recentred = true;
    }
    if (!ag_read_staging(options, &scene->environment, &scene->notes, &scene->builder.staging, err) ||
        !scene->format->describe(scene->document, &selection, &scene->builder, err) ||
        !ag_replace_materials(&scene->builder, options, &scene->replacements, &scene->notes, err) ||
        !ag_builder_stage_environment(&scene->builder, err))
        return false;
    if (options->width > 0) {
        scene->description.width = options->width;
        scene->description.height = options->height;
    }
    if (ag_staging_has_view(&scene->builder.staging) && /* The subject depends on it. */
        !ag_builder_complete_view(&scene->builder, &scene->notes, err))
        return false;
    return ((!origin || ag_builder_move_pivots(&scene->builder)) &&
            ag_find_subject(&scene->builder, subject)) ||
           ag_fail_out_of_memory(err, scene->path);
}

static bool complete(ag_scene *scene, const ag_notes *notes, ag_error *err) {
    return ag_builder_add_defaults(&scene->builder, notes, err) &&
           ag_image_check_size(scene->description.width, scene->description.height, scene->path, err);
}

/* Checkpoints name a frame by its hashes as it lies in the file. This uses up the description. */
static bool hash_unmoved(ag_scene *scene, ag_error *err) {
    if (!complete(scene, NULL, err) || !ag_tessellate(&scene->description, NULL, err))
        return false;
    scene->unmoved_hashes = ag_fingerprint_of(&scene->description);
    return true;
}

/* Each description shows where the subject lies, to its own rounding error, and the next starts from there. A
 * scene beyond the limit stays where it is. */
static bool describe_around_subject(ag_scene *scene, const ag_scene_options *options, bool is_for_rendering,
                                    ag_error *err) {
    enum { MAX_MOVES = 3 };
    ag_subject subject;
    if (!describe_from(scene, options, NULL, &subject, err))
        return false;
    if (!ag_check_reach(subject.bounds, scene->path, is_for_rendering ? err : NULL))
        return !is_for_rendering;
    if (subject.is_far || subject.has_far_mesh) {
        if (is_for_rendering && !hash_unmoved(scene, err))
            return false;
        ag_dvec3 origin = {0};
        int moves = 0;
        do {
            origin = ag_dadd(origin, ag_subject_shift(&subject));
            if (!describe_from(scene, options, &origin, &subject, err))
                return false;
        } while (subject.is_far && ++moves < MAX_MOVES);
    }
    const float size = ag_box_diagonal(subject.bounds);
    if (!ag_box_is_empty(subject.bounds) && size > 0.0f &&
        (size < AG_LEAST_SAFE_SIZE || size > AG_MOST_SAFE_SIZE))
        ag_note(&scene->notes,
                "%s: warning: the scene is %.0e across; faces outside 1e-12 to 1e12 in size may not be drawn",
                scene->path, (double)size);
    return true;
}

static bool describe(ag_scene *scene, const ag_scene_options *options, bool is_for_rendering, ag_error *err) {
    const bool described = describe_around_subject(scene, options, is_for_rendering, err);
    for (size_t i = 0; i < scene->held.count; i++)
        note_once(scene, scene->held.names[i]);
    ag_name_map_free(&scene->held);
    if (!described)
        return false;
    if (scene->builder.collapsed_count > 0)
        ag_note(&scene->notes, "%s: skipping shapes that are too small for their coordinates (%zu in all)",
                scene->path, scene->builder.collapsed_count);
    scene->description.has_skipped_shapes |= scene->builder.collapsed_count > 0;
    return ag_check_shapes(&scene->description, err);
}

bool ag_scene_describe(ag_scene *scene, const ag_scene_options *given, ag_error *err) {
    drop_frame(scene);
    ag_scene_options options;
    return read_options(given, &options, err) && describe(scene, &options, false, err);
}

bool ag_scene_select(ag_scene *scene, const ag_scene_options *given, ag_error *err) {
    ag_description *description = &scene->description;
    const double start = ag_clock_seconds();
    drop_frame(scene);
    ag_scene_options options;
    if (!read_options(given, &options, err) || !describe(scene, &options, true, err) ||
        !complete(scene, &scene->notes, err))
        return false;
    const double described = ag_clock_seconds();
    const bool built = ag_tessellate(description, &scene->notes, err) &&
                       ag_world_build(&scene->world, description, options.threads, &scene->notes, err);
    if (built)
        ag_geometry_release(scene->world.geometry);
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

ag_scene *ag_scene_build(ag_scene_builder *builder, const ag_scene_options *options, const ag_notes *notes,
                         ag_error *err) {
    ag_scene *scene = ag_scene_open_built(builder, notes, err);
    if (scene && ag_scene_select(scene, options, err))
        return scene;
    ag_scene_free(scene);
    return NULL;
}

const char *ag_scene_file(const ag_scene *scene, size_t index) {
    const ag_name_map *others = scene->description.other_files;
    const size_t first_table = 1 + (others ? others->count : 0);
    if (index >= first_table + scene->replacements.count)
        return index == first_table + scene->replacements.count ? scene->environment.path : NULL;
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
    ag_environment_file_free(&scene->environment);
    ag_name_map_free(&scene->noted);
    free(scene->path);
    free(scene);
}
