#include "targets.h"

#include "base/memory.h"
#include "formats/ssdd/ssdd.h"
#include "image/codecs/image_file.h"
#include "image/texture/texture.h"

#include <argali/argali.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(bool condition, const char *what) {
    if (condition)
        return;
    fprintf(stderr, "expected %s\n", what);
    abort();
}

/* Returns `succeeded`. A refusal must say why, on one line. */
static bool check(bool succeeded, ag_error *err) {
    require(succeeded || (err->message[0] && !strchr(err->message, '\n')), "a one-line error");
    *err = (ag_error){0};
    return succeeded;
}

static void inspect(const char *file, uint32_t variation) {
    ag_error err = {0};
    char *report = ag_inspect(file, NULL, variation % 2 ? AG_REPORT_JSON : AG_REPORT_TEXT, NULL, &err);
    check(report != NULL, &err);
    free(report);
}

/* A few samples, because a value that a parser lets through does its harm in the renderer. */
static void render(const ag_scene *scene, uint32_t variation) {
    static const char *const INTEGRATORS[] = {"path", "bdpt", "light", "whitted"};
    const ag_render_options options = {.size = sizeof options,
                                       .integrator = INTEGRATORS[variation % AG_COUNT_OF(INTEGRATORS)],
                                       .samples_per_pixel = 1,
                                       .has_max_depth = true,
                                       .max_depth = 3,
                                       .threads = 1};
    ag_error err = {0};
    ag_render *job = ag_render_create(scene, &options, NULL, &err);
    if (check(job != NULL, &err))
        check(ag_render_run(job, NULL, NULL, &err) != AG_OUTCOME_FAILED, &err);
    ag_render_free(job);
}

static void read_scene(const char *file, uint32_t variation) {
    const ag_scene_options options = {
        .size = sizeof options, .width = 4, .height = 4, .frame = variation % 3 == 0, .threads = 1};
    ag_error err = {0};
    ag_scene *scene = ag_scene_load(file, &options, NULL, &err);
    if (check(scene != NULL, &err))
        render(scene, variation);
    ag_scene_free(scene);
}

static void read_table(const char *file, uint32_t variation) {
    ag_error err = {0};
    ag_bsdf_table *table = ag_ssdd_load(file, NULL, &err);
    if (check(table != NULL, &err) && variation % 31 == 0) /* Seldom, since preparing a table is slow. */
        read_scene(file, variation);
    ag_ssdd_free(table);
}

static void read_paths(const char *file, uint32_t variation) {
    inspect(file, variation);
    ag_error err = {0};
    ag_paths *paths = ag_paths_load(file, NULL, &err);
    const ag_path_filter filter = {.size = sizeof filter, .min_length = variation % 3, .top = variation % 7};
    if (check(paths != NULL, &err) && check(ag_paths_select(paths, &filter, &err), &err)) {
        FILE *report = tmpfile();
        require(report != NULL, "a temporary file");
        check(ag_paths_report(paths, AG_REPORT_JSON, UINT32_MAX, report, &err), &err);
        fclose(report);
        if (variation % 16 == 0) /* Seldom, since these wait for the disk. */
            check(ag_paths_write_obj(paths, "paths.obj", &err) &&
                      ag_paths_write_html(paths, NULL, NULL, "paths.html", &err),
                  &err);
    }
    ag_paths_free(paths);
}

static void read_checkpoint(const char *file, uint32_t variation) {
    inspect(file, variation);
    ag_error err = {0};
    ag_film *film = ag_film_merge(&file, 1, NULL, &err);
    if (check(film != NULL, &err)) {
        float *rgba = calloc((size_t)ag_film_width(film) * ag_film_height(film), 4 * sizeof *rgba);
        if (rgba)
            ag_film_read(film, rgba);
        free(rgba);
    }
    ag_film_free(film);
}

static void read_image(const char *file, uint32_t variation) {
    ag_error err = {0};
    ag_image image;
    check(ag_image_read(file, NULL, &image, &err), &err);
    ag_image_free(&image);

    const ag_texture_options options = {.encoding = (ag_encoding)(variation % 3),
                                        .use = (ag_texture_use)(variation % 4),
                                        .stacked_cube = variation % 5 == 0};
    ag_texture *texture = ag_texture_load(file, options, NULL, &err);
    if (check(texture != NULL, &err))
        ag_texture_texel(texture, texture->width - 1, texture->height - 1, texture->layers - 1);
    ag_texture_free(texture);
}

static const fuzz_target TARGETS[] = {
    {"mff", "input.json", "input.mff", .mutates_binary = true, .read = read_scene},
    {"mufflon", "input.json", "input.mff", .mutates_text = true, .read = read_scene},
    {"s72", "input.s72", "input.b72", .mutates_text = true, .mutates_binary = true, .read = read_scene},
    {"nff", "input.nff", .mutates_text = true, .read = read_scene},
    {"ssdd", "input.ssdd", .mutates_text = true, .read = read_table},
    {"aspaths", "input.aspaths", .mutates_binary = true, .read = read_paths},
    {"checkpoint", "input.checkpoint", .mutates_binary = true, .ends_in_checksum = true,
     .read = read_checkpoint},
    {"image", "input.image", .mutates_binary = true, .read = read_image},
};

const fuzz_target *fuzz_target_named(const char *name) {
    for (size_t i = 0; name && i < AG_COUNT_OF(TARGETS); i++)
        if (strcmp(name, TARGETS[i].name) == 0)
            return &TARGETS[i];
    fputs("set FUZZ_TARGET to one of:", stderr);
    for (size_t i = 0; i < AG_COUNT_OF(TARGETS); i++)
        fprintf(stderr, " %s", TARGETS[i].name);
    fputs("\n", stderr);
    exit(2);
}

size_t fuzz_first_file_size(const fuzz_target *target, const uint8_t *input, size_t size) {
    return target->companion ? strnlen((const char *)input, size) : size;
}

/* Into a new file: cutting an old one short makes some file systems wait for the disk. */
static void write_file(const char *path, const uint8_t *bytes, size_t size) {
    remove(path);
    FILE *file = fopen(path, "wb");
    require(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, "a writable folder");
}

void fuzz_run(const fuzz_target *target, const uint8_t *input, size_t size) {
    const size_t first = fuzz_first_file_size(target, input, size), rest = size - first - (first < size);
    write_file(target->file, input, first);
    if (target->companion)
        write_file(target->companion, input + size - rest, rest);
    target->read(target->file, (uint32_t)size);
}
