/* The table of contents of a .mff file. Meshes stay packed in it until a scenario draws them. */
#ifndef AG_FORMATS_MUFFLON_BINARY_H
#define AG_FORMATS_MUFFLON_BINARY_H

#include "base/dtransform.h"
#include "base/io/file.h"
#include "base/io/reader.h"
#include "base/memory.h"

#define AG_MFF_NO_KEYFRAME UINT32_MAX

typedef struct ag_mff_object {
    const char *name;
    const uint8_t *level_offsets; /* A u64 for each level of detail, in the file's bytes. */
    uint32_t level_count;
    size_t first_level; /* How many levels the objects before it have. */
    bool has_instance;  /* In any frame. */
} ag_mff_object;

typedef struct ag_mff_instance {
    const char *name;
    uint32_t object, keyframe;
    ag_dtransform to_file; /* From object space to the scene's coordinates. */
    bool is_singular;      /* Then to_file means nothing. */
} ag_mff_instance;

typedef struct ag_mff {
    ag_bytes bytes;
    ag_arena arena;
    const char *path;
    bool deflated, packed_normals;

    const char **material_names;
    ag_mff_object *objects;
    ag_mff_instance *instances;
    uint32_t material_count, object_count, instance_count;
    size_t level_count; /* Of all objects. */

    const uint8_t *poses; /* Eight f32 for each bone in each pose, in the file's bytes. */
    uint32_t bone_count, pose_count;
    uint32_t first_keyframe; /* The one that frame 0 shows. */
    uint32_t frame_count;    /* Of keyframes and poses; 0 if there are none. */
} ag_mff;

/* Fills a zeroed *out, which the caller frees, also after a failure. The file does not say which way its
 * matrices go, so the caller must. */
bool ag_mff_read(const char *path, bool matrices_lead_to_world, const ag_notes *notes, ag_mff *out,
                 ag_error *err);
void ag_mff_free(ag_mff *file);

/* Tags are four letters. The first function takes the tag if it comes next; the second demands it. */
bool ag_mff_take_tag(ag_reader *in, const char *tag);
bool ag_mff_expect_tag(ag_reader *in, const char *tag, ag_error *err);
/* A u32 count, then that many items of `size` bytes. `items` may be NULL. */
bool ag_mff_read_list(ag_reader *in, size_t size, uint32_t *count, const uint8_t **items, const char *what,
                      ag_error *err);

#endif
