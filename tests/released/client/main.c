/* usage: client FROZEN_FOLDER
 *
 * Checks what has a closed form, and writes the rest into the current folder for test_library.py. */
#include "client.h"

enum { FENCE_BYTES = 256, MAX_COPIES = 512 };

static struct {
    unsigned char *bytes;
    size_t size;
} copies[MAX_COPIES];
static size_t copy_count;
static const char *frozen_folder;
ag_error *err;

void fail(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: %s\nthe last error: %s\n", file, line, condition, err ? err->message : "");
    _Exit(1);
}

void *fenced(const void *item, size_t size) {
    CHECK(copy_count < MAX_COPIES);
    unsigned char *bytes = malloc(size + FENCE_BYTES);
    CHECK(bytes);
    memcpy(bytes, item, size);
    memset(bytes + size, 0xff, FENCE_BYTES);
    copies[copy_count].bytes = bytes;
    copies[copy_count++].size = size;
    return bytes;
}

static void check_fences(void) {
    for (size_t i = 0; i < copy_count; i++)
        for (size_t at = 0; at < FENCE_BYTES; at++)
            CHECK(copies[i].bytes[copies[i].size + at] == 0xff);
}

const char *frozen(const char *name) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", frozen_folder, name);
    return fenced(path, strlen(path) + 1);
}

void save_text(const char *path, char *text) {
    FILE *file = fopen(path, "w");
    CHECK(text && file && fputs(text, file) >= 0 && fclose(file) == 0);
    free(text);
}

ag_scene *load(const char *name, const ag_scene_options *options) {
    ag_scene *scene = ag_scene_load(frozen(name), options, NULL, err);
    CHECK(scene);
    return scene;
}

ag_render *rendered(const ag_scene *scene, const ag_render_options *options) {
    CHECK(ag_render_options_check(options, err));
    ag_render *render = ag_render_create(scene, options, NULL, err);
    CHECK(render && ag_render_run(render, NULL, NULL, err) == AG_OUTCOME_COMPLETE);
    return render;
}

static size_t pixel_count(const ag_film *film) {
    return (size_t)ag_film_width(film) * ag_film_height(film);
}

double channel_mean(const ag_film *film, const char *name) {
    const size_t count = pixel_count(film);
    float *values = calloc(count, sizeof *values);
    CHECK(values && ag_film_read_channel(film, name, values, err));
    double sum = 0.0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    free(values);
    return sum / (double)count;
}

bool same_pixels(const ag_film *a, const ag_film *b) {
    const size_t count = 4 * pixel_count(a);
    float *values = calloc(2 * count, sizeof *values);
    CHECK(values && pixel_count(a) == pixel_count(b));
    ag_film_read(a, values);
    ag_film_read(b, values + count);
    bool same = true;
    for (size_t i = 0; i < count; i++)
        same &= values[i] == values[count + i];
    free(values);
    return same;
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    frozen_folder = argv[1];
    err = fenced(&(ag_error){0}, sizeof *err);

    check_names();
    check_errors();
    check_scene_files();
    check_furnace();
    check_layers();
    check_stats();
    check_stopping();
    check_cluster();
    check_table();
    check_comparisons();
    write_renders();
    write_continued_checkpoints();
    write_reports();

    check_fences();
    printf("argali %s (%s)\n", ag_version(), ag_instruction_set());
    return 0;
}
