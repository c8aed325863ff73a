/* The scene options that set a camera and an environment. */
#ifndef AG_RENDER_STAGING_OPTIONS_H
#define AG_RENDER_STAGING_OPTIONS_H

#include "image/texture/texture.h"
#include "scene/staging.h"

#include <argali/scene.h>

typedef struct ag_environment_file { /* The last one read, which the next frame may use too. {0} is none. */
    char *path;
    ag_texture *texture;
} ag_environment_file;

bool ag_check_staging_options(const ag_scene_options *options, ag_error *err);

/* From checked options. *out borrows the texture of *file, whose earlier one may be freed. */
bool ag_read_staging(const ag_scene_options *options, ag_environment_file *file, const ag_notes *notes,
                     ag_staging *out, ag_error *err);

void ag_environment_file_free(ag_environment_file *file); /* Leaves it empty. */

#endif
