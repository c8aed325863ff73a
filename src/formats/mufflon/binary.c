#include "formats/mufflon/binary.h"

#include "base/limits.h"

#include <inttypes.h>

enum { TAG_SIZE = 4, FLAG_DEFLATE = 1, FLAG_PACKED_NORMALS = 2 };

bool ag_mff_take_tag(ag_reader *in, const char *tag) {
    if (ag_reader_left(in) < TAG_SIZE || memcmp(in->data + in->offset, tag, TAG_SIZE) != 0)
        return false;
    in->offset += TAG_SIZE;
    return true;
}

bool ag_mff_expect_tag(ag_reader *in, const char *tag, ag_error *err) {
    if (ag_reader_left(in) < TAG_SIZE)
        return ag_reader_fail(in, err, "the file ends before the tag \"%s\"", tag);
    return ag_mff_take_tag(in, tag) || ag_reader_fail(in, err, "expected the tag \"%s\"", tag);
}

bool ag_mff_read_list(ag_reader *in, size_t size, uint32_t *count, const uint8_t **items, const char *what,
                      ag_error *err) {
    return ag_read_u32le(in, count, what, err) && ag_read_span(in, *count, size, items, what, err);
}

static bool read_name(ag_reader *in, ag_mff *file, const char **name, const char *what, ag_error *err) {
    uint32_t length = 0;
    const uint8_t *text = NULL;
    if (!ag_mff_read_list(in, 1, &length, &text, what, err))
        return false;
    *name = ag_arena_string(&file->arena, (const char *)text, length);
    return *name || ag_fail_out_of_memory(err, in->file);
}

/* Reads the number of records that follow, each of at least `least_size` bytes. */
static bool read_count(ag_reader *in, size_t least_size, uint32_t *count, const char *what, ag_error *err) {
    if (!ag_read_u32le(in, count, what, err))
        return false;
    return *count <= ag_reader_left(in) / least_size ||
           ag_fail_at_offset(err, in->file, in->offset - sizeof *count,
                             "the %s is %" PRIu32 ", too many for the rest of the file", what, *count);
}

/* Points *next at the section that follows this one. */
static bool open_section(ag_reader *in, const char *tag, ag_reader *next, ag_error *err) {
    uint64_t offset = 0;
    if (!ag_mff_expect_tag(in, tag, err))
        return false;
    *next = *in;
    return ag_read_u64le(in, &offset, "offset of the next section", err) &&
           ag_reader_seek(next, offset, "next section", err);
}

static bool read_materials(ag_reader *in, ag_mff *file, ag_error *err) {
    ag_reader next;
    if (!open_section(in, "Mats", &next, err) ||
        !read_count(in, sizeof(uint32_t), &file->material_count, "number of materials", err))
        return false;
    file->material_names = ag_arena_alloc(&file->arena, file->material_count, sizeof *file->material_names);
    if (!file->material_names)
        return ag_fail_out_of_memory(err, in->file);
    for (uint32_t i = 0; i < file->material_count; i++)
        if (!read_name(in, file, &file->material_names[i], "material name", err))
            return false;
    *in = next;
    return true;
}

/* The section came with version 1.6, but only its tag tells reliably whether a file has it. */
static bool read_bones(ag_reader *in, ag_mff *file, ag_error *err) {
    ag_reader next = *in;
    if (!ag_mff_take_tag(&next, "Bone"))
        return true;
    if (!open_section(in, "Bone", &next, err) ||
        !ag_read_u32le(in, &file->bone_count, "number of bones", err) ||
        !ag_read_u32le(in, &file->pose_count, "number of poses", err) ||
        !ag_read_span(in, (uint64_t)file->bone_count * file->pose_count, 8 * sizeof(float), &file->poses,
                      "bone poses", err))
        return false;
    if (file->bone_count == 0)
        file->pose_count = 0;
    file->frame_count = file->pose_count;
    *in = next;
    return true;
}

static bool read_object(ag_reader *in, ag_mff *file, ag_mff_object *object, ag_error *err) {
    enum { UNUSED_WORDS = 9 }; /* Flags, keyframe, previous object and bounding box. */
    if (!ag_mff_expect_tag(in, "Obj_", err) || !read_name(in, file, &object->name, "object name", err) ||
        !ag_read_span(in, UNUSED_WORDS, sizeof(uint32_t), NULL, "object header", err) ||
        !ag_mff_read_list(in, sizeof(uint64_t), &object->level_count, &object->level_offsets,
                          "table of levels of detail", err))
        return false;
    object->first_level = file->level_count;
    file->level_count += object->level_count;
    return object->level_count > 0 ||
           ag_reader_fail(in, err, "object \"%s\" has no level of detail", object->name);
}

static bool read_flags(ag_reader *in, ag_mff *file, ag_error *err) {
    uint32_t flags = 0;
    if (!ag_read_u32le(in, &flags, "compression flags", err))
        return false;
    file->deflated = flags & FLAG_DEFLATE;
    file->packed_normals = flags & FLAG_PACKED_NORMALS;
    return flags <= (FLAG_DEFLATE | FLAG_PACKED_NORMALS) ||
           ag_fail_at_offset(err, in->file, in->offset - sizeof flags, "unknown compression flags 0x%" PRIx32,
                             flags);
}

static bool read_objects(ag_reader *in, ag_mff *file, ag_error *err) {
    ag_reader next;
    const uint8_t *offsets = NULL;
    if (!open_section(in, "Objs", &next, err) || !read_flags(in, file, err) ||
        !ag_mff_read_list(in, sizeof(uint64_t), &file->object_count, &offsets, "table of objects", err))
        return false;
    file->objects = ag_arena_alloc(&file->arena, file->object_count, sizeof *file->objects);
    if (!file->objects)
        return ag_fail_out_of_memory(err, in->file);
    uint64_t header_bytes = 0; /* Bounds the memory that offsets to one and the same header could take. */
    for (size_t i = 0; i < file->object_count; i++) {
        const uint64_t offset = ag_load_u64le(offsets + i * sizeof offset);
        if (!ag_reader_seek(in, offset, "object", err) || !read_object(in, file, &file->objects[i], err))
            return false;
        header_bytes += in->offset - offset;
        if (header_bytes > in->size)
            return ag_fail_at_offset(err, in->file, offset, "objects overlap");
    }
    *in = next;
    return true;
}

/* Leaves the matrix as the file has it. */
static bool read_instance(ag_reader *in, ag_mff *file, ag_mff_instance *instance, ag_error *err) {
    const size_t start = in->offset;
    float matrix[12];
    if (!read_name(in, file, &instance->name, "instance name", err) ||
        !ag_read_u32le(in, &instance->object, "instance's object", err) ||
        !ag_read_u32le(in, &instance->keyframe, "instance's keyframe", err) ||
        !ag_read_span(in, 1, sizeof(uint32_t), NULL, "previous instance", err) ||
        !ag_read_f32le_array(in, AG_COUNT_OF(matrix), matrix, "instance's matrix", err))
        return false;
    if (instance->object >= file->object_count)
        return ag_fail_at_offset(err, in->file, start,
                                 "instance \"%s\" refers to object %" PRIu32 ", but there are %" PRIu32,
                                 instance->name, instance->object, file->object_count);
    for (size_t i = 0; i < AG_COUNT_OF(matrix); i++)
        if (!isfinite(matrix[i]))
            return ag_fail_at_offset(err, in->file, start, "the matrix of instance \"%s\" is not finite",
                                     instance->name);
    for (size_t i = 0; i < AG_COUNT_OF(matrix); i++)
        instance->to_file.m[i / 4][i % 4] = matrix[i];
    file->objects[instance->object].has_instance = true;
    return true;
}

static bool read_instances(ag_reader *in, ag_mff *file, ag_error *err) {
    enum { LEAST_INSTANCE_SIZE = 64 };
    if (!ag_mff_expect_tag(in, "Inst", err) ||
        !read_count(in, LEAST_INSTANCE_SIZE, &file->instance_count, "number of instances", err))
        return false;
    file->instances = ag_arena_alloc(&file->arena, file->instance_count, sizeof *file->instances);
    if (!file->instances)
        return ag_fail_out_of_memory(err, in->file);
    for (uint32_t i = 0; i < file->instance_count; i++)
        if (!read_instance(in, file, &file->instances[i], err))
            return false;
    return true;
}

static void count_keyframes(ag_mff *file) {
    uint32_t first = AG_MFF_NO_KEYFRAME;
    uint32_t last = 0;
    for (uint32_t i = 0; i < file->instance_count; i++) {
        const uint32_t keyframe = file->instances[i].keyframe;
        if (keyframe != AG_MFF_NO_KEYFRAME) {
            first = keyframe < first ? keyframe : first;
            last = keyframe > last ? keyframe : last;
        }
    }
    file->first_keyframe = first;
    if (first <= last && last - first >= file->frame_count)
        file->frame_count = last - first + 1;
}

/* Animators hide an object by scaling it to nothing, so a singular matrix is no error. */
static void orient_instances(ag_mff *file, bool matrices_lead_to_world, const ag_notes *notes) {
    uint32_t singular_count = 0;
    const char *singular_name = NULL;
    for (uint32_t i = 0; i < file->instance_count; i++) {
        ag_mff_instance *instance = &file->instances[i];
        const bool is_oriented =
            matrices_lead_to_world || ag_dtransform_invert(&instance->to_file, &instance->to_file);
        ag_transform rounded = ag_dtransform_narrow(&instance->to_file); /* Which can make it singular. */
        instance->is_singular = !is_oriented || !ag_transform_invert(&rounded, &rounded);
        if (instance->is_singular && singular_count++ == 0)
            singular_name = instance->name;
    }
    if (singular_count > 0)
        ag_note(notes, "%s: instances with a singular matrix are not drawn: \"%s\" (%" PRIu32 " in all)",
                file->path, singular_name, singular_count);
}

bool ag_mff_read(const char *path, bool matrices_lead_to_world, const ag_notes *notes, ag_mff *out,
                 ag_error *err) {
    out->path = ag_arena_string(&out->arena, path, strlen(path));
    if (!out->path)
        return ag_fail_out_of_memory(err, path);
    if (!ag_file_read(path, AG_MAX_BINARY_FILE_BYTES, &out->bytes, err))
        return false;
    ag_reader in = ag_reader_of(out->bytes.data, out->bytes.size, out->path);
    if (!read_materials(&in, out, err) || !read_bones(&in, out, err) || !read_objects(&in, out, err) ||
        !read_instances(&in, out, err))
        return false;
    count_keyframes(out);
    orient_instances(out, matrices_lead_to_world, notes);
    return true;
}

void ag_mff_free(ag_mff *file) {
    ag_bytes_free(&file->bytes);
    ag_arena_free(&file->arena);
}
