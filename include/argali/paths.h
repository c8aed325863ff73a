/* Light paths: the routes by which light reached each pixel, in appleseed's .aspaths format.
 *
 * A path's length is its number of segments: 1 for a light in plain view, 2 for direct light. Its brightness
 * is the mean of the red, green and blue that it brings to the camera. */
#ifndef ARGALI_PATHS_H
#define ARGALI_PATHS_H

#include <argali/inspect.h>
#include <argali/render.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ag_recording_options {
    size_t size;
    ag_rectangle region;      /* In the whole frame. All 0: every pixel that is rendered. */
    uint32_t paths_per_pixel; /* A pixel keeps its brightest. 0: an equal share of 2^20, and at least 1. */
    uint32_t reserved;        /* 0. Padding could hold anything when a later field takes its place. */
} ag_recording_options;

/* Makes the render record paths, which changes no pixel. Call it once, before ag_render_run. `options` may be
 * NULL. */
AG_API bool ag_render_record_paths(ag_render *render, const ag_recording_options *options, ag_error *err);

/* Writes the paths of all samples in the film, whole or not at all. If the render was resumed or shared with
 * other processes, this traces the samples again, and reports to `callback`, which may be NULL. If that
 * cancels, the file gets the paths found so far. Not while ag_render_run is running. */
AG_API bool ag_render_write_paths(ag_render *render, const char *path, ag_progress_callback *callback,
                                  void *user, ag_error *err);

typedef struct ag_paths ag_paths; /* A file's paths, and a selection of them that starts as all. */

/* Returns NULL and fills *err on failure. The result copies *notes. */
AG_API ag_paths *ag_paths_load(const char *path, const ag_notes *notes, ag_error *err);
AG_API void ag_paths_free(ag_paths *paths); /* Accepts NULL. */

typedef struct ag_path_filter { /* A path must meet every condition. Zeros and NULLs set none. */
    size_t size;
    ag_rectangle region;
    const char *light;  /* It starts there. */
    const char *object; /* It scatters there. */
    uint32_t min_length, max_length;
    uint32_t top;      /* Only so many of the brightest. */
    uint32_t reserved; /* 0. Padding could hold anything when a later field takes its place. */
} ag_path_filter;

/* Replaces the selection. A name that the file lacks and a region outside its frame are errors. */
AG_API bool ag_paths_select(ag_paths *paths, const ag_path_filter *filter, ag_error *err);

typedef struct ag_path {
    uint32_t x, y;         /* Its pixel in the whole frame, from the top left. */
    uint32_t vertex_count; /* One more than its length. */
    float brightness;
} ag_path;

typedef struct ag_path_vertex {
    uint32_t name;     /* Of the light, object or camera, for ag_paths_name. */
    float position[3]; /* In the scene file's coordinates. */
    float radiance[3]; /* What arrives. At the camera it is the path's contribution. */
} ag_path_vertex;

AG_API size_t ag_paths_count(const ag_paths *paths);                    /* In the selection. */
AG_API size_t ag_paths_vertex_count(const ag_paths *paths);             /* Of all those. */
AG_API const char *ag_paths_name(const ag_paths *paths, uint32_t name); /* UTF-8. NULL after the last. */

/* Fills both arrays with the selection, brightest first. A path's vertices run from the light to the camera,
 * and the next path's follow them. */
AG_API void ag_paths_read(const ag_paths *paths, ag_path *selection, ag_path_vertex *vertices);

/* Writes a summary of the selection by light, object and length, and then up to `listed` paths, brightest
 * first. The stream's error flag records a failed write. */
AG_API bool ag_paths_report(const ag_paths *paths, ag_report_style style, uint32_t listed, FILE *stream,
                            ag_error *err);

/* Writes the selection as Wavefront OBJ polylines, with an object for each light. */
AG_API bool ag_paths_write_obj(const ag_paths *paths, const char *path, ag_error *err);

/* Writes a web page that needs no other file. It shows the selection over the shapes of `scene`, beside the
 * image file `image`. Either may be NULL. */
AG_API bool ag_paths_write_html(const ag_paths *paths, const ag_scene *scene, const char *image,
                                const char *path, ag_error *err);

#ifdef __cplusplus
}
#endif

#endif
