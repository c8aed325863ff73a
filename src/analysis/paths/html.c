/* The viewer's page, with its data in elements that viewer/data.js reads. */
#include "analysis/paths/outline.h"
#include "analysis/paths/paths.h"
#include "base/io/json_writer.h"
#include "base/number.h"
#include "film/placement.h"
#include "image/codecs/image_file.h"
#include "image/frame.h"
#include "render/scene.h"

#include <stdlib.h>
#include <string.h>

/* The files in viewer/, joined by .make/viewer.mk. */
static const unsigned char PAGE[] = {
#include "paths_viewer.inc"
    0};
static const char DATA_MARK[] = "<!-- data -->";

enum { MAX_PATHS = 500000, MAX_TRIANGLES = 150000 }; /* Browsers open such a page in a few seconds. */

typedef struct page {
    const ag_paths *paths;
    const ag_description *scene; /* May be NULL. */
    ag_selected_path *shown;     /* Brightest first. */
    uint32_t shown_count;
    ag_outline outline;
    ag_bytes png;
    ag_rectangle image_place;
} page;

typedef struct base64_writer {
    FILE *stream;
    uint32_t bits, bit_count;
} base64_writer;

static base64_writer begin_base64(FILE *stream, const char *id) {
    ag_fprintf(stream, "<script type=\"text/plain\" id=\"%s\">", id);
    return (base64_writer){.stream = stream};
}

static void put_bits(base64_writer *out, uint32_t bits, uint32_t count) {
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    out->bits = out->bits << count | bits;
    for (out->bit_count += count; out->bit_count >= 6; out->bit_count -= 6)
        (void)putc_unlocked(DIGITS[out->bits >> (out->bit_count - 6) & 63], out->stream);
}

static void put_bytes(base64_writer *out, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++)
        put_bits(out, ((const uint8_t *)bytes)[i], 8);
}

static void end_base64(base64_writer *out) { /* Browsers need no padding. */
    put_bits(out, 0, (6 - out->bit_count) % 6);
    ag_fprintf(out->stream, "</script>\n");
}

static void put_block(FILE *stream, const char *id, const void *bytes, size_t size) {
    base64_writer out = begin_base64(stream, id);
    put_bytes(&out, bytes, size);
    end_base64(&out);
}

/* Each path is its pixel, and then its bytes as in the file. */
static void put_paths(const page *content, FILE *stream) {
    base64_writer out = begin_base64(stream, "data-paths");
    for (uint32_t i = 0; i < content->shown_count; i++) {
        const ag_aspaths_path *path = content->shown[i].path;
        const uint8_t pixel[] = {(uint8_t)path->x, (uint8_t)(path->x >> 8), (uint8_t)path->y,
                                 (uint8_t)(path->y >> 8)};
        put_bytes(&out, pixel, sizeof pixel);
        put_bytes(&out, path->bytes, ag_aspaths_path_size(path->vertex_count));
    }
    end_base64(&out);
}

static void put_vector(ag_json_writer *json, const char *key, ag_vec3 v) {
    ag_json_write_floats(json, key, (const float[]){v.x, v.y, v.z}, 3);
}

static void put_rectangle(ag_json_writer *json, const char *key, ag_rectangle place) {
    ag_json_begin_object(json, key);
    ag_json_write_uint(json, "x", place.x);
    ag_json_write_uint(json, "y", place.y);
    ag_json_write_uint(json, "width", place.width);
    ag_json_write_uint(json, "height", place.height);
    ag_json_end_object(json);
}

static void put_facts(const page *content, FILE *stream) {
    const ag_aspaths *file = &content->paths->file;
    ag_json_writer json = {.stream = stream};
    ag_fprintf(stream, "<script type=\"application/json\" id=\"data-facts\">");
    ag_json_begin_object(&json, NULL);
    ag_json_write_string(&json, "file", ag_path_name(file->file));
    put_rectangle(&json, "frame", (ag_rectangle){0, 0, file->width, file->height});
    put_rectangle(&json, "recorded", ag_paths_region(content->paths));
    put_rectangle(&json, "imagePlace", content->image_place);
    ag_json_write_uint(&json, "pathCount", content->shown_count);
    ag_json_write_uint(&json, "pathsInFile", file->path_count);
    ag_json_write_bool(&json, "simplified", content->outline.is_simplified);
    if (content->scene)
        put_vector(&json, "cameraUp", content->scene->view.up);
    ag_json_begin_array(&json, "names");
    for (uint32_t i = 0; i < file->name_count; i++)
        ag_json_write_string(&json, NULL, file->names[i]);
    ag_json_end_array(&json);
    ag_json_end_object(&json);
    ag_fprintf(stream, "</script>\n");
}

static bool write_page(const page *content, const char *path, ag_error *err) {
    ag_output file;
    if (!ag_output_open(&file, path, err))
        return false;
    const char *text = (const char *)PAGE, *mark = strstr(text, DATA_MARK);
    ag_fprintf(file.stream, "%.*s", (int)(mark - text), text);
    put_facts(content, file.stream);
    put_paths(content, file.stream);
    put_block(file.stream, "data-triangles", content->outline.corners,
              3 * sizeof(ag_vec3) * content->outline.triangle_count);
    put_block(file.stream, "data-image", content->png.data, content->png.size);
    ag_fprintf(file.stream, "%s", mark + strlen(DATA_MARK));
    return ag_output_commit(&file, err);
}

/* Takes the brightest paths, up to `per_pixel` in each pixel and MAX_PATHS in all. `counts` is working
 * memory, with one for each pixel. */
static void take_paths(page *content, uint32_t per_pixel, uint32_t *counts) {
    const ag_paths *paths = content->paths;
    memset(counts, 0, (size_t)paths->file.width * paths->file.height * sizeof *counts);
    content->shown_count = 0;
    for (uint32_t i = 0; i < paths->selected_count && content->shown_count < MAX_PATHS; i++) {
        const ag_aspaths_path *path = paths->selected[i].path;
        if (counts[(size_t)path->y * paths->file.width + path->x]++ < per_pixel)
            content->shown[content->shown_count++] = paths->selected[i];
    }
}

/* If the paths are too many, each pixel loses its dimmest before any pixel loses its last. */
static bool choose_paths(page *content) {
    const ag_paths *paths = content->paths;
    uint32_t *counts = calloc((size_t)paths->file.width * paths->file.height + 1, sizeof *counts);
    content->shown = calloc(MAX_PATHS, sizeof *content->shown);
    const bool has_memory = counts && content->shown;
    for (uint32_t per_pixel = MAX_PATHS; has_memory && per_pixel > 0; per_pixel /= 2) {
        take_paths(content, per_pixel, counts);
        if (content->shown_count < MAX_PATHS || paths->selected_count == MAX_PATHS)
            break;
    }
    free(counts);
    return has_memory;
}

/* The image of a cropped render is smaller than the frame. It lies where it says, or where the paths do. */
static bool place_image(page *content, ag_image *image, const char *path, ag_error *err) {
    const ag_aspaths *file = &content->paths->file;
    const ag_rectangle whole = {0, 0, file->width, file->height};
    ag_place_rendered_crop(image);
    const ag_rectangle places[] = {ag_same_size(ag_image_frame(image), whole) ? ag_image_window(image)
                                                                              : whole,
                                   ag_paths_region(content->paths)};
    const char *resolution = ag_image_attribute(image, "argali.resolution");
    char frame[32];
    snprintf(frame, sizeof frame, "%ux%u", file->width, file->height);
    if (resolution && strcmp(resolution, frame) != 0)
        return ag_fail(err, path, "the image is of a %s frame, but the paths are of a %s frame", resolution,
                       frame);
    for (size_t i = 0; i < AG_COUNT_OF(places); i++)
        if (image->width == places[i].width && image->height == places[i].height) {
            content->image_place = places[i];
            return true;
        }
    return ag_fail(err, path,
                   "the image is %ux%u, but the paths are of a %s frame; if it is a crop, give it as .exr, "
                   "which records where it lies",
                   image->width, image->height, frame);
}

static bool add_image(page *content, const char *path, ag_error *err) {
    ag_image image;
    const bool added = ag_image_read(path, NULL, &image, err) && place_image(content, &image, path, err) &&
                       ag_image_encode("image.png", &image, (ag_tonemap){0}, &content->png, err);
    ag_image_free(&image);
    return added;
}

static bool fill_page(page *content, const char *image, ag_error *err) {
    if (image && !add_image(content, image, err))
        return false;
    if (choose_paths(content) &&
        (!content->scene || ag_outline_build(&content->outline, content->scene, MAX_TRIANGLES)))
        return true;
    return ag_fail_out_of_memory(err, content->paths->file.file);
}

bool ag_paths_write_html(const ag_paths *paths, const ag_scene *scene, const char *image, const char *path,
                         ag_error *err) {
    page content = {.paths = paths, .scene = scene ? &scene->description : NULL};
    const bool written = fill_page(&content, image, err) && write_page(&content, path, err);
    if (written && content.shown_count < paths->selected_count)
        ag_note(&paths->notes,
                "%s: the page holds the pixels' brightest %u of %u paths; select fewer to see all", path,
                content.shown_count, paths->selected_count);
    free(content.shown);
    free(content.outline.corners);
    ag_bytes_free(&content.png);
    return written;
}
