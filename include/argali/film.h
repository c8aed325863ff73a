/* A film holds the sums of a render's samples. It gives pixels, image files and checkpoints. */
#ifndef ARGALI_FILM_H
#define ARGALI_FILM_H

#include <argali/error.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ag_film ag_film;

AG_API uint32_t ag_film_width(const ag_film *film); /* Of the crop, if there is one. */
AG_API uint32_t ag_film_height(const ag_film *film);
AG_API uint32_t ag_film_aovs(const ag_film *film); /* A sum of ag_aov. */

typedef struct ag_placement { /* Of a crop's top left corner in the whole frame, in pixels. */
    uint32_t x, y, frame_width, frame_height;
} ag_placement;

AG_API ag_placement ag_film_placement(const ag_film *film);

/* Fills width x height x 4 floats, top row first: linear sRGB radiance, and alpha (1 unless it was asked
 * for). It may be called while the render runs, from any thread. */
AG_API void ag_film_read(const ag_film *film, float *rgba);

/* Fills width x height floats with a channel that an EXR file would get, such as "variance.R". */
AG_API bool ag_film_read_channel(const ag_film *film, const char *name, float *values, ag_error *err);

/* Returns the names of those channels, a line each, from "R" on. Release the text with free(). */
AG_API char *ag_film_list_channels(const ag_film *film, ag_error *err);

typedef struct ag_tone_options { /* For PNG and JPEG. The other formats hold radiance. */
    size_t size;
    const char *curve; /* "clamp", "reinhard", "aces", "hable" or "raw". NULL: clamp, then sRGB. */
    float exposure;    /* In stops. */
    uint32_t reserved; /* 0. Padding could hold anything when a later field takes its place. */
} ag_tone_options;

AG_API bool ag_tone_options_check(const ag_tone_options *options, ag_error *err);

/* Writes a .png, .jpg, .exr, .pfm or .hdr file, whole or not at all. `tone` may be NULL. */
AG_API bool ag_film_write(const ag_film *film, const char *path, const ag_tone_options *tone, ag_error *err);

/* Returns the *size bytes of the file that ag_film_write would write. `name` only tells the format, as
 * "preview.png" does. Release the bytes with free(). */
AG_API void *ag_film_encode(const ag_film *film, const char *name, const ag_tone_options *tone, size_t *size,
                            ag_error *err);

/* Writes a labelled contact sheet of the layers of AG_AOV_STRATEGIES. */
AG_API bool ag_film_write_strategies(const ag_film *film, const char *path, const ag_tone_options *tone,
                                     ag_error *err);

/* Whether a file could be written now; an image also needs a known extension. They change nothing. */
AG_API bool ag_check_file_output(const char *path, ag_error *err);
AG_API bool ag_check_image_output(const char *path, ag_error *err);

/* Writes a checkpoint, whole or not at all. While ag_render_run is running, only in a pause. */
AG_API bool ag_film_save(const ag_film *film, const char *path, ag_error *err);

/* Adds up one or more checkpoints of one scene and settings. Samples that two of them hold are an error;
 * samples that none holds get a note. Release the result with ag_film_free. */
AG_API ag_film *ag_film_merge(const char *const *paths, size_t count, const ag_notes *notes, ag_error *err);
AG_API void ag_film_free(ag_film *film); /* Accepts NULL. */

#ifdef __cplusplus
}
#endif

#endif
