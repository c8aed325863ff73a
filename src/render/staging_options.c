#include "render/staging_options.h"

#include "base/limits.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

static ag_dvec3 vector_or(const double *values, double otherwise) {
    return values ? (ag_dvec3){values[0], values[1], values[2]} : (ag_dvec3){otherwise, otherwise, otherwise};
}

static ag_dvec3 unit(ag_dvec3 vector) {
    return ag_dscale(vector, 1.0 / ag_dlength(vector));
}

static ag_dvec3 radiance(const ag_scene_options *options) {
    const double strength = options->environment_strength;
    return ag_dscale(vector_or(options->environment_color, 1.0), strength == 0.0 ? 1.0 : strength);
}

static bool check_view(const ag_scene_options *options, ag_error *err) {
    const ag_dvec3 from = vector_or(options->look_from, 0.0), at = vector_or(options->look_at, 0.0);
    const ag_dvec3 up = unit(vector_or(options->up, 1.0)), sight = ag_dsub(at, from);
    const bool has_sight = options->look_from && options->look_at;
    if (!(ag_dlength(from) <= AG_MAX_COORDINATE && ag_dlength(at) <= AG_MAX_COORDINATE))
        return ag_fail(err, NULL, "the camera must look from and at points within %.0e of the origin",
                       AG_MAX_COORDINATE);
    if (has_sight && !(ag_dlength(sight) > 0.0))
        return ag_fail(err, NULL, "the camera cannot look at the point that it looks from");
    if (!(ag_dlength(up) > 0.5 && ag_dlength(up) < 2.0))
        return ag_fail(err, NULL, "the up direction must be finite, and not 0");
    if (has_sight && options->up && ag_dlength(ag_dcross(unit(sight), up)) < 1e-4)
        return ag_fail(err, NULL, "the up direction lies along the line of sight");
    return options->fov_degrees == 0.0 ||
           (options->fov_degrees > 0.0 && options->fov_degrees < 180.0 &&
            ag_half_height_of(options->fov_degrees) >= FLT_MIN) ||
           ag_fail(err, NULL, "the field of view must be above 0 and below 180 degrees");
}

static bool check_environment(const ag_scene_options *options, ag_error *err) {
    if (!options->environment_file && !options->environment_color)
        return (options->environment_strength == 0.0 && options->environment_degrees == 0.0) ||
               ag_fail(err, NULL, "a strength or a rotation needs an environment's file or colour");
    const ag_dvec3 color = radiance(options);
    if (options->environment_strength < 0.0 || color.x < 0.0 || color.y < 0.0 || color.z < 0.0 ||
        !(ag_dlength(color) <= FLT_MAX))
        return ag_fail(err, NULL, "the environment's colour and strength must be finite, and at least 0");
    return isfinite(options->environment_degrees) ||
           ag_fail(err, NULL, "the environment's rotation must be finite");
}

bool ag_check_staging_options(const ag_scene_options *options, ag_error *err) {
    return check_view(options, err) && check_environment(options, err);
}

static bool load(ag_environment_file *file, const char *path, const ag_notes *notes, ag_error *err) {
    if (file->texture && strcmp(file->path, path) == 0)
        return true;
    const ag_texture_options options = {.encoding = AG_ENCODING_SRGB, .use = AG_TEXTURE_RADIANCE};
    ag_environment_file loaded = {strdup(path), ag_texture_load(path, options, notes, err)};
    const bool is_usable =
        loaded.texture && (loaded.path || ag_fail_out_of_memory(err, path)) &&
        (loaded.texture->layers == 1 ||
         ag_fail(err, path, "this is a cube map, but the environment must be an equirectangular image"));
    ag_environment_file_free(is_usable ? file : &loaded);
    if (is_usable)
        *file = loaded;
    return is_usable;
}

bool ag_read_staging(const ag_scene_options *options, ag_environment_file *file, const ag_notes *notes,
                     ag_staging *out, ag_error *err) {
    if (options->environment_file && !load(file, options->environment_file, notes, err))
        return false;
    const ag_vec3 color = ag_narrow(radiance(options));
    *out = (ag_staging){.has_from = options->look_from != NULL,
                        .has_at = options->look_at != NULL,
                        .has_up = options->up != NULL,
                        .from = vector_or(options->look_from, 0.0),
                        .at = vector_or(options->look_at, 0.0),
                        .up = ag_narrow(unit(vector_or(options->up, 1.0))),
                        .half_height = ag_half_height_of(options->fov_degrees),
                        .aspect = options->height > 0 ? (float)options->width / (float)options->height : 0.0f,
                        .has_environment = options->environment_file || options->environment_color,
                        .environment = {.value = {color.x, color.y, color.z},
                                        .texture = options->environment_file ? file->texture : NULL},
                        .environment_rotation =
                            (float)(fmod(options->environment_degrees, 360.0) * (M_PI / 180.0))};
    return true;
}

void ag_environment_file_free(ag_environment_file *file) {
    free(file->path);
    ag_texture_free(file->texture);
    *file = (ag_environment_file){0};
}
