/* The inside of a scene: its files, read once, and one frame of them. */
#ifndef AG_RENDER_SCENE_H
#define AG_RENDER_SCENE_H

#include "base/names.h"
#include "formats/format.h"
#include "integrators/world.h"
#include "render/replacements.h"
#include "render/staging_options.h"
#include "scene/fingerprint.h"

#include <argali/builder.h>

struct ag_scene {
    char *path;
    const ag_format *format;
    void *document;
    ag_notes users_notes;
    ag_notes notes; /* Passes each line on once, however many frames cause it. */
    ag_name_map noted;
    ag_name_map held; /* The builder's notes, until it is known whether the frame is described again. */
    ag_replacement_tables replacements;
    ag_environment_file environment;

    ag_description description;
    ag_builder builder;            /* Of that description. */
    ag_world world;                /* {0} without a frame. */
    ag_fingerprint unmoved_hashes; /* Of a recentred frame, before it was. */
    double load_seconds, build_seconds;
};

/* Reads the files, but selects no frame. */
ag_scene *ag_scene_open(const char *path, const ag_notes *notes, ag_error *err);

/* The same for a builder's items. */
ag_scene *ag_scene_open_built(ag_scene_builder *source, const ag_notes *notes, ag_error *err);

/* Fills scene->description with what the files say, before any default is added. */
bool ag_scene_describe(ag_scene *scene, const ag_scene_options *options, ag_error *err);

#endif
