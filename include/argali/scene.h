/* Loading a scene in any format, and building one frame of it for rendering. */
#ifndef ARGALI_SCENE_H
#define ARGALI_SCENE_H

#include <argali/error.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ag_scene ag_scene; /* Renders only read it, so several may share it. */

typedef enum ag_shadows {                     /* Which lights of a Scene'72 file cast shadows. */
                          AG_SHADOWS_DEFAULT, /* All but those that say "shadow": 0. */
                          AG_SHADOWS_SPEC,    /* Those that ask for them. */
                          AG_SHADOWS_ALL
} ag_shadows;

typedef struct ag_replacement {
    const char *material; /* Its name in the scene. */
    const char *file;     /* An SSDD table. */
} ag_replacement;

typedef struct ag_scene_options {
    size_t size;
    const char *scenario, *camera; /* NULL: the file's default. */
    uint32_t width, height;        /* 0: the file's. */
    uint32_t frame;
    bool has_time;            /* Use `time` instead of `frame`. */
    double time;              /* In seconds. */
    double frames_per_second; /* 0: 24. */
    ag_shadows shadows;
    uint32_t threads; /* 0: the CPUs that this process may use. */
    const ag_replacement *replacements;
    size_t replacement_count;
    bool one_sided; /* The camera looks through the backs of surfaces that NFF or glTF makes one-sided. */

    /* These change the file's camera, or the one that frames a scene without. Each pointer is NULL, or leads
     * to x, y and z in the file's coordinates. */
    const double *look_from, *look_at;
    const double *up;   /* The axis nearest to it is also the top of the environment or the default sky. */
    double fov_degrees; /* Vertical, below 180. 0: the camera's own. */

    /* Either of the first two replaces the file's environments and skies; with both, they multiply. */
    const char *environment_file;    /* An equirectangular image. */
    const double *environment_color; /* Red, green and blue radiance. */
    double environment_strength;     /* 0: 1. */
    double environment_degrees;      /* Turns it counterclockwise, as seen from above. */
} ag_scene_options;

/* Finds the mistakes that do not depend on a file. */
AG_API bool ag_scene_options_check(const ag_scene_options *options, ag_error *err);

/* Tells the format by content, then by extension. `options` may be NULL. The scene copies *notes. */
AG_API ag_scene *ag_scene_load(const char *path, const ag_scene_options *options, const ag_notes *notes,
                               ag_error *err);

/* Builds another frame, camera or scenario from the files that were already read. Free the scene's renders
 * first. After a failure the scene has no frame until a later call succeeds. */
AG_API bool ag_scene_select(ag_scene *scene, const ag_scene_options *options, ag_error *err);

/* Lists the files that the scene has read so far: its own at index 0, then its meshes, textures and tables.
 * NULL after the last. */
AG_API const char *ag_scene_file(const ag_scene *scene, size_t index);

AG_API void ag_scene_free(ag_scene *scene); /* Accepts NULL. */

#ifdef __cplusplus
}
#endif

#endif
