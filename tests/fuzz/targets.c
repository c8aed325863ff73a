#include "targets.h"

#include "base/memory.h"
#include "formats/aspaths/aspaths.h"
#include "formats/load.h"
#include "formats/ssdd/ssdd.h"
#include "image/codecs/image_file.h"
#include "image/texture/texture.h"

#include <argali/argali.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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

static void check_note(void *user, const char *line) {
    (void)user;
    require(line[0] && !strchr(line, '\n'), "a one-line note");
}

static const ag_notes NOTES = {check_note, NULL};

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

static uint32_t frame_of(uint32_t variation) {
    return variation % 3 == 0;
}

static void *open_document(const ag_format *format, const char *file, uint32_t variation) {
    ag_error err = {0};
    if (variation % 8 == 0) /* Seldom, since it reads the file once more. */
        check(ag_format_detect(file, &err) != NULL, &err);
    void *document = format->open(file, &NOTES, &err);
    check(document != NULL, &err);
    return document;
}

/* Up to a checked description: nothing is tessellated, built or traced. */
static void load_document(const ag_format *format, const char *file, uint32_t variation) {
    void *document = open_document(format, file, variation);
    if (!document)
        return;
    ag_error err = {0};
    ag_description description;
    ag_builder builder = ag_builder_start(&description, file);
    if (variation % 5 == 0) { /* As a far scene is described the second time. */
        description.is_recentred = true;
        description.origin = (ag_dvec3){1e6, 0.0, -3.0};
    }
    const ag_selection selection = {.frame = frame_of(variation),
                                    .scenario = variation % 31 == 0 ? "main" : NULL};
    check(format->describe(document, &selection, &builder, &err), &err);
    ag_builder_free(&builder);
    format->close(document);
}

static void load_mufflon(const char *file, uint32_t variation) {
    load_document(&ag_format_mufflon, file, variation);
}

static void load_s72(const char *file, uint32_t variation) {
    load_document(&ag_format_s72, file, variation);
}

static void load_gltf(const char *file, uint32_t variation) {
    load_document(&ag_format_gltf, file, variation);
}

static void load_pbrt(const char *file, uint32_t variation) {
    load_document(&ag_format_pbrt, file, variation);
}

static void load_obj(const char *file, uint32_t variation) {
    load_document(&ag_format_obj, file, variation);
}

static void load_ply(const char *file, uint32_t variation) {
    load_document(&ag_format_ply, file, variation);
}

/* Describing it would cast rays. */
static void load_nff(const char *file, uint32_t variation) {
    void *document = open_document(&ag_format_nff, file, variation);
    if (document)
        ag_format_nff.close(document);
}

static void use_scene(const char *file, uint32_t variation) {
    const ag_scene_options options = {
        .size = sizeof options, .width = 4, .height = 4, .frame = frame_of(variation), .threads = 1};
    ag_error err = {0};
    ag_scene *scene = ag_scene_load(file, &options, &NOTES, &err);
    if (check(scene != NULL, &err))
        render(scene, variation);
    ag_scene_free(scene);
}

static void load_table(const char *file, uint32_t variation) {
    (void)variation;
    ag_error err = {0};
    ag_bsdf_table *table = ag_ssdd_load(file, &NOTES, &err);
    check(table != NULL, &err);
    ag_ssdd_free(table);
}

static void load_paths(const char *file, uint32_t variation) {
    (void)variation;
    ag_error err = {0};
    ag_aspaths paths = {0};
    check(ag_aspaths_read(file, &paths, &NOTES, &err), &err);
    ag_aspaths_free(&paths);
}

static void use_paths(const char *file, uint32_t variation) {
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

static void load_checkpoint(const char *file, uint32_t variation) {
    (void)variation;
    ag_error err = {0};
    ag_film *film = ag_film_merge(&file, 1, &NOTES, &err);
    check(film != NULL, &err);
    ag_film_free(film);
}

static void use_checkpoint(const char *file, uint32_t variation) {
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

static void load_image(const char *file, uint32_t variation) {
    ag_error err = {0};
    ag_raster raster;
    const ag_decoding how = {&NOTES, ag_is_data((ag_texture_use)(variation % 4)), variation & 4};
    check(ag_raster_read(file, how, &raster, &err), &err);
    free(raster.samples);
}

static void use_image(const char *file, uint32_t variation) {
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
    {"mff", "input.json", FUZZ_JSON, load_mufflon, use_scene, "input.mff", 100},
    {"mufflon", "input.json", FUZZ_JSON, load_mufflon, use_scene, "input.mff", 0},
    {"s72", "input.s72", FUZZ_JSON, load_s72, use_scene, "input.b72", 12},
    {"gltf", "input.gltf", FUZZ_JSON, load_gltf, use_scene, "input.bin", 20},
    {"glb", "input.glb", FUZZ_BINARY, load_gltf, use_scene, NULL, 0},
    {"pbrt", "input.pbrt", FUZZ_LINES, load_pbrt, use_scene, "input.inc", 20},
    {"nff", "input.nff", FUZZ_LINES, load_nff, use_scene, NULL, 0},
    {"obj", "input.obj", FUZZ_LINES, load_obj, use_scene, "input.mtl", 50},
    {"ply", "input.ply", FUZZ_BINARY, load_ply, use_scene, NULL, 0},
    {"ssdd", "input.ssdd", FUZZ_LINES, load_table, use_scene, NULL, 0},
    {"aspaths", "input.aspaths", FUZZ_BINARY, load_paths, use_paths, NULL, 0},
    {"checkpoint", "input.checkpoint", FUZZ_CHECKPOINT, load_checkpoint, use_checkpoint, NULL, 0},
    {"image", "input.image", FUZZ_BINARY, load_image, use_image, NULL, 0},
};

bool fuzz_loads_only(void) {
    const char *mode = getenv("FUZZ_MODE");
    if (!mode || strcmp(mode, "full") == 0 || strcmp(mode, "load") == 0)
        return mode && strcmp(mode, "load") == 0;
    fputs("set FUZZ_MODE to load or full\n", stderr);
    exit(2);
}

const fuzz_target *fuzz_chosen_target(void) {
    const char *name = getenv("FUZZ_TARGET");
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

/* Over the old file: emptying that first makes some file systems wait for the disk, and a new one is slow. */
static void write_file(const char *path, const uint8_t *bytes, size_t size) {
    const int file = open(path, O_WRONLY | O_CREAT, 0666);
    require(file >= 0 && write(file, bytes, size) == (ssize_t)size && ftruncate(file, (off_t)size) == 0 &&
                close(file) == 0,
            "a writable folder");
}

void fuzz_run(const fuzz_target *target, bool loads_only, const uint8_t *input, size_t size) {
    const size_t first = fuzz_first_file_size(target, input, size), rest = size - first - (first < size);
    write_file(target->file, input, first);
    if (target->companion)
        write_file(target->companion, input + size - rest, rest);
    (loads_only ? target->load : target->use)(target->file, (uint32_t)size);
}
