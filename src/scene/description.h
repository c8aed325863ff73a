/* One frame of a scene, in no file format's terms. Loaders fill it through scene/builder.h. */
#ifndef AG_SCENE_DESCRIPTION_H
#define AG_SCENE_DESCRIPTION_H

#include "base/dvec.h"
#include "base/names.h"
#include "scene/light.h"
#include "scene/material.h"
#include "scene/mesh.h"
#include "scene/render_defaults.h"
#include "scene/view.h"

typedef struct ag_name_list {
    const char *const *names;
    uint32_t count;
} ag_name_list;

/* What is hashed on its own, as bits. */
typedef enum ag_scene_part {
    AG_PART_GEOMETRY = 1,
    AG_PART_MATERIALS = 2,
    AG_PART_LIGHTS = 4,
    AG_PART_CAMERA = 8
} ag_scene_part;

/* The lists are its builder's. Other pointers lead into `arena` or into a document, which must outlive it. */
typedef struct ag_description {
    ag_arena arena;
    const char *file;               /* For errors and notes. */
    const ag_name_map *other_files; /* The paths that the document has read so far. May be NULL. */

    /* Where the origin of world space lies in the file's coordinates. It is 0 unless the scene is far. */
    ag_dvec3 origin;
    bool is_recentred;

    ag_mesh *meshes;
    ag_instance *instances;
    ag_material *materials;
    ag_light *lights;
    uint32_t mesh_count, instance_count, material_count, light_count;

    bool has_view;
    ag_view view;
    uint32_t width, height;
    const ag_transform *white_balance; /* Multiplies the colours that reach the film. May be NULL. */
    ag_render_defaults defaults;
    bool is_left_handed; /* So a picture that is given as the environment must be mirrored. */
    ag_vec3 up;          /* The format's convention, for a default camera or sky. */
    /* The format is one of version 1.0.0, whose checkpoints hold the hashes of that version's defaults: the
     * camera frames a box around the scene, the sun is small, and any emitter keeps the sky away. */
    bool has_first_defaults;
    ag_rgb phong_ambient;
    /* A surface whose two media absorb alike leaves a ray in the medium that it came through, and no surface
     * needs to name the index of the body that it lies in. */
    bool keeps_media;
    bool has_skipped_shapes;   /* The loader left some out that the file meant to be drawn. */
    const char *physical_note; /* What was altered for all but the classical model. May be NULL. */
    uint32_t revision;         /* Added to the integrator's, where a fix changed the picture but no hash. */
    uint32_t corrected_parts;  /* The ag_scene_parts whose hash a fix changed; see scene/fingerprint.h. */

    /* What else the file offers, for `argali info`. */
    ag_name_list cameras, scenarios;
    const char *scenario; /* The one described; NULL if the format has none. */
    const char *version;  /* Of the file format; NULL if it has none. */
    uint32_t frame_count; /* At least 1. */
    double duration;      /* In seconds; 0 unless the format animates by time. */
} ag_description;

/* A point in world space, in the file's coordinates. */
static inline ag_dvec3 ag_point_in_file(const ag_description *description, ag_vec3 point) {
    return description->is_recentred ? ag_dadd(description->origin, ag_widen(point)) : ag_widen(point);
}

#endif
