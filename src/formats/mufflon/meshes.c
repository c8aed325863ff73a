/* Headers are checked and memory is allocated on one thread; then each mesh is filled on any. */
#include "formats/mufflon/meshes.h"

#include "base/limits.h"
#include "base/threads.h"
#include "formats/mufflon/block.h"
#include "formats/mufflon/skin.h"
#include "scene/orthonormal.h"

#include <inttypes.h>
#include <stdlib.h>

enum { INDEX_SIZE = 4, MATERIAL_ID_SIZE = 2, UV_SIZE = 8, VEC3_SIZE = 12, SPHERE_SIZE = 16 };

typedef enum repair { REPAIR_UV, REPAIR_NORMAL, REPAIR_SPHERE, REPAIR_KINDS } repair;

static const char *const REPAIRS[REPAIR_KINDS] = {
    [REPAIR_UV] = "texture coordinates that are not finite count as (0, 0)",
    [REPAIR_NORMAL] = "the face's normal stands in for normals that are not finite",
    [REPAIR_SPHERE] = "spheres of radius 0 are skipped"};

typedef struct job {
    const ag_mff *file;
    const ag_mff_request *request;
    ag_mff_blocks blocks;
    uint32_t vertex_attribute_count, face_attribute_count;
    ag_mesh mesh;
    /* The mesh's arrays, writable. */
    ag_vec3 *positions, *normals;
    ag_vec2 *uvs;
    uint32_t *triangles, *quads, *face_materials;
    ag_sphere *spheres;
    ag_dvec3 origin;                     /* Of the positions, in object space. */
    uint64_t starts[AG_MESH_PART_COUNT]; /* In the file, of the level of detail and of its blocks. */
    bool needed[REPAIR_KINDS];
    bool failed;
} job;

static uint64_t face_count(const ag_mesh *mesh) {
    return (uint64_t)mesh->triangle_count + mesh->quad_count;
}

static size_t normal_size(const ag_mff *file) {
    return file->packed_normals ? sizeof(uint32_t) : VEC3_SIZE;
}

static uint64_t vertex_bytes(const job *j) {
    return j->mesh.vertex_count * (VEC3_SIZE + normal_size(j->file) + UV_SIZE);
}

static uint64_t sphere_bytes(const job *j) {
    return (uint64_t)j->mesh.sphere_count * (SPHERE_SIZE + MATERIAL_ID_SIZE);
}

static uint64_t inflated_bytes(const job *j) {
    const uint64_t indices = 3 * (uint64_t)j->mesh.triangle_count + 4 * (uint64_t)j->mesh.quad_count;
    return vertex_bytes(j) + indices * INDEX_SIZE + face_count(&j->mesh) * MATERIAL_ID_SIZE + sphere_bytes(j);
}

/* `byte` is in the current block. */
static bool fail_at(const job *j, const uint8_t *byte, ag_error *err, const char *format, ...)
    AG_PRINTF(4, 5);
static bool fail_at(const job *j, const uint8_t *byte, ag_error *err, const char *format, ...) {
    ag_error cause;
    va_list arguments;
    va_start(arguments, format);
    ag_vfail(&cause, NULL, 0, AG_NO_OFFSET, format, arguments);
    va_end(arguments);
    return ag_fail_at_offset(err, j->file->path, ag_mff_offset_of(&j->blocks, byte), "object \"%s\": %s",
                             j->mesh.name, cause.message);
}

static ag_vec3 load_vec3(const uint8_t *bytes) {
    return (ag_vec3){ag_load_f32le(bytes), ag_load_f32le(bytes + 4), ag_load_f32le(bytes + 8)};
}

static ag_vec3 load_octahedral(const uint8_t *bytes) {
    const float u = (float)(int16_t)ag_load_u16le(bytes) / INT16_MAX;
    const float v = (float)(int16_t)ag_load_u16le(bytes + 2) / INT16_MAX;
    const float z = 1.0f - fabsf(u) - fabsf(v);
    if (z >= 0.0f)
        return (ag_vec3){u, v, z};
    return (ag_vec3){copysignf(1.0f - fabsf(v), u), copysignf(1.0f - fabsf(u), v), z};
}

static ag_vec2 load_uv(job *j, const uint8_t *bytes) {
    const ag_vec2 uv = {ag_load_f32le(bytes), ag_load_f32le(bytes + 4)};
    if (isfinite(uv.x) && isfinite(uv.y))
        return uv;
    j->needed[REPAIR_UV] = true;
    return (ag_vec2){0};
}

static bool read_vertices(job *j, ag_error *err) {
    if (!ag_mff_next_block(&j->blocks, vertex_bytes(j), "vertices", err))
        return false;
    const size_t count = j->mesh.vertex_count;
    const uint8_t *positions = j->blocks.data;
    j->starts[AG_MESH_VERTEX] = j->blocks.start;
    const uint8_t *normals = positions + count * VEC3_SIZE;
    const uint8_t *uvs = normals + count * normal_size(j->file);
    for (size_t i = 0; i < count; i++) {
        j->positions[i] = load_vec3(positions + i * VEC3_SIZE);
        const uint8_t *bytes = normals + i * normal_size(j->file);
        const ag_vec3 normal = j->file->packed_normals ? load_octahedral(bytes) : load_vec3(bytes);
        j->needed[REPAIR_NORMAL] |= !ag_is_finite(normal);
        j->normals[i] = ag_unit_or_zero(normal);
        j->uvs[i] = load_uv(j, uvs + i * UV_SIZE);
    }
    return true;
}

/* No other attribute changes the picture. */
static bool apply_bone_weights(void *context, const ag_mff_attribute *attribute, ag_error *err) {
    static const char name[] = "AnimationWeights";
    const size_t stride = AG_MFF_BONES_PER_VERTEX * sizeof(uint32_t);
    job *j = context;
    if (j->file->pose_count == 0 || attribute->name_length != strlen(name) ||
        memcmp(attribute->name, name, attribute->name_length) != 0)
        return true;
    if (attribute->size != j->mesh.vertex_count * stride)
        return fail_at(j, attribute->name, err, "%s does not have %zu bytes for each vertex", name, stride);
    const ag_dvec3 earlier_origin = j->origin;
    for (size_t i = 0; i < j->mesh.vertex_count; i++) {
        const uint8_t *weights = attribute->data + i * stride;
        if (!ag_is_finite(j->positions[i])) /* No fault of its bones; the builder refuses it. */
            continue;
        const ag_dvec3 rest = ag_dadd(earlier_origin, ag_widen(j->positions[i]));
        if (!ag_mff_skin_vertex(j->file, j->request->frame, weights, &j->positions[i], &j->normals[i]))
            return fail_at(j, weights, err, "vertex %zu refers to a bone that does not exist", i);
        if (j->request->origins) {
            const ag_dvec3 moved = ag_mff_skin_point(j->file, j->request->frame, weights, rest);
            j->origin = i == 0 ? moved : j->origin;
            j->positions[i] = ag_narrow(ag_dsub(moved, j->origin));
        }
        if (!ag_is_finite(j->positions[i]))
            return fail_at(j, weights, err, "the bones of vertex %zu are not finite", i);
    }
    return true;
}

static bool read_indices(job *j, uint64_t count, uint32_t *out, ag_mesh_part part, const char *what,
                         ag_error *err) {
    if (!ag_mff_next_block(&j->blocks, count * INDEX_SIZE, what, err))
        return false;
    j->starts[part] = j->blocks.start;
    for (size_t i = 0; i < count; i++)
        out[i] = ag_load_u32le(j->blocks.data + i * INDEX_SIZE);
    return true;
}

static bool load_material(const job *j, const uint8_t *bytes, uint32_t *out, ag_error *err) {
    const uint16_t id = ag_load_u16le(bytes);
    if (id >= j->file->material_count)
        return fail_at(j, bytes, err, "it refers to material %" PRIu16 ", but there are %" PRIu32, id,
                       j->file->material_count);
    *out = j->request->materials[id];
    return true;
}

static bool read_face_materials(job *j, ag_error *err) {
    const size_t count = face_count(&j->mesh);
    if (!ag_mff_next_block(&j->blocks, count * MATERIAL_ID_SIZE, "material indices", err))
        return false;
    if (count == 0)
        return true;
    const uint8_t *ids = j->blocks.data;
    const bool all_equal = memcmp(ids, ids + MATERIAL_ID_SIZE, (count - 1) * MATERIAL_ID_SIZE) == 0;
    if (all_equal)
        return load_material(j, ids, &j->mesh.material, err);
    j->mesh.face_materials = j->face_materials;
    for (size_t i = 0; i < count; i++)
        if (!load_material(j, ids + i * MATERIAL_ID_SIZE, &j->face_materials[i], err))
            return false;
    return true;
}

/* The spec puts the spheres' attributes inside this block and real files after it; neither is read. */
static bool read_spheres(job *j, ag_error *err) {
    if (!ag_mff_next_block_of_at_least(&j->blocks, sphere_bytes(j), "spheres", err))
        return false;
    const size_t count = j->mesh.sphere_count;
    const uint8_t *ids = j->blocks.data + count * SPHERE_SIZE;
    j->mesh.sphere_count = 0;
    for (size_t i = 0; i < count; i++) {
        const uint8_t *bytes = j->blocks.data + i * SPHERE_SIZE;
        ag_sphere sphere = {.centre = load_vec3(bytes), .radius = ag_load_f32le(bytes + VEC3_SIZE)};
        /* Checked here, because the spheres lose their numbers when those of radius 0 are left out. */
        if (sphere.radius != 0.0f && !ag_sphere_check(&sphere, i, err))
            return err && fail_at(j, bytes, err, "%s", err->message);
        if (!load_material(j, ids + i * MATERIAL_ID_SIZE, &sphere.material, err))
            return false;
        sphere.centre = ag_narrow(ag_dsub(ag_widen(sphere.centre), j->origin));
        j->needed[REPAIR_SPHERE] |= sphere.radius == 0.0f;
        if (sphere.radius > 0.0f)
            j->spheres[j->mesh.sphere_count++] = sphere;
    }
    return true;
}

static bool fill_mesh(job *j, ag_error *err) {
    return read_vertices(j, err) &&
           ag_mff_read_attributes(&j->blocks, j->vertex_attribute_count, apply_bone_weights, j, err) &&
           read_indices(j, 3 * (uint64_t)j->mesh.triangle_count, j->triangles, AG_MESH_TRIANGLE_CORNER,
                        "triangles", err) &&
           read_indices(j, 4 * (uint64_t)j->mesh.quad_count, j->quads, AG_MESH_QUAD_CORNER, "quads", err) &&
           read_face_materials(j, err) &&
           ag_mff_read_attributes(&j->blocks, j->face_attribute_count, NULL, NULL, err) &&
           read_spheres(j, err);
}

/* Works on a copy, so that a job that fails can be run again. */
static bool run_job(job *j, ag_error *err) {
    job copy = *j;
    const bool filled = fill_mesh(&copy, err);
    free(copy.blocks.buffer);
    copy.blocks = j->blocks;
    if (filled)
        *j = copy;
    return filled;
}

static void run_job_silently(void *jobs, size_t index, uint32_t thread) {
    (void)thread;
    job *j = (job *)jobs + index;
    j->failed = !run_job(j, NULL);
}

static bool read_header(job *j, const ag_mff_level *level, ag_error *err) {
    const ag_mff_object *object = &j->file->objects[level->object];
    const uint64_t offset = ag_load_u64le(object->level_offsets + level->level * sizeof offset);
    ag_reader *in = &j->blocks.in;
    const uint8_t *counts = NULL;
    if (!ag_reader_seek(in, offset, "level of detail", err) || !ag_mff_expect_tag(in, "LOD_", err) ||
        !ag_read_span(in, 8, sizeof(uint32_t), &counts, "counts of a level of detail", err))
        return false;
    j->starts[AG_MESH_WHOLE] = offset;
    j->mesh = (ag_mesh){.name = object->name,
                        .triangle_count = ag_load_u32le(counts),
                        .quad_count = ag_load_u32le(counts + 4),
                        .sphere_count = ag_load_u32le(counts + 8),
                        .vertex_count = ag_load_u32le(counts + 12)};
    j->vertex_attribute_count = ag_load_u32le(counts + 20);
    j->face_attribute_count = ag_load_u32le(counts + 24);
    const uint64_t least_bytes = inflated_bytes(j) / (j->file->deflated ? AG_MFF_MAX_DEFLATE_RATIO : 1);
    return least_bytes <= ag_reader_left(in) ||
           ag_fail_at_offset(err, in->file, offset,
                             "object \"%s\": %" PRIu32 " vertices, %" PRIu64 " faces and %" PRIu32
                             " spheres do not fit in the rest of the file",
                             object->name, j->mesh.vertex_count, face_count(&j->mesh), j->mesh.sphere_count);
}

static bool allocate_arrays(job *j, ag_arena *arena) {
    ag_mesh *mesh = &j->mesh;
    mesh->positions = j->positions = ag_arena_alloc(arena, mesh->vertex_count, sizeof(ag_vec3));
    mesh->normals = j->normals = ag_arena_alloc(arena, mesh->vertex_count, sizeof(ag_vec3));
    mesh->uvs = j->uvs = ag_arena_alloc(arena, mesh->vertex_count, sizeof(ag_vec2));
    mesh->triangles = j->triangles = ag_arena_alloc(arena, mesh->triangle_count, 3 * sizeof(uint32_t));
    mesh->quads = j->quads = ag_arena_alloc(arena, mesh->quad_count, 4 * sizeof(uint32_t));
    mesh->spheres = j->spheres = ag_arena_alloc(arena, mesh->sphere_count, sizeof(ag_sphere));
    j->face_materials = ag_arena_alloc(arena, face_count(mesh), sizeof(uint32_t));
    return j->positions && j->normals && j->uvs && j->triangles && j->quads && j->spheres &&
           j->face_materials;
}

static bool prepare_jobs(const ag_mff *file, const ag_mff_request *request, job *jobs, ag_arena *arena,
                         ag_error *err) {
    const ag_mff_blocks blocks = {.in = ag_reader_of(file->bytes.data, file->bytes.size, file->path),
                                  .deflated = file->deflated};
    uint64_t total_bytes = 0;
    for (uint32_t i = 0; i < request->level_count; i++) {
        jobs[i] = (job){.file = file, .request = request, .blocks = blocks};
        if (!read_header(&jobs[i], &request->levels[i], err))
            return false;
        total_bytes += inflated_bytes(&jobs[i]);
        if (total_bytes > AG_MAX_MESH_BYTES)
            return ag_reader_fail(&jobs[i].blocks.in, err,
                                  "the meshes inflate to more than the limit of %" PRIu64 " GiB",
                                  AG_MAX_MESH_BYTES >> 30);
    }
    for (uint32_t i = 0; i < request->level_count; i++)
        if (!allocate_arrays(&jobs[i], arena))
            return ag_fail_out_of_memory(err, file->path);
    return true;
}

/* A failed job runs again for its message, so the first fault is reported whichever thread met one first. */
static bool run_jobs(job *jobs, uint32_t count, uint32_t threads, ag_error *err) {
    ag_parallel_for(threads, count, run_job_silently, jobs);
    for (uint32_t i = 0; i < count; i++)
        if (jobs[i].failed && !run_job(&jobs[i], err))
            return false;
    return true;
}

/* In a deflated file, the start of the block. */
static uint64_t offset_of_fault(const job *j, ag_mesh_fault fault) {
    static const uint64_t strides[AG_MESH_PART_COUNT] = {[AG_MESH_VERTEX] = VEC3_SIZE,
                                                         [AG_MESH_TRIANGLE_CORNER] = INDEX_SIZE,
                                                         [AG_MESH_QUAD_CORNER] = INDEX_SIZE};
    if (strides[fault.part] == 0)
        return j->starts[AG_MESH_WHOLE];
    return j->starts[fault.part] + (j->file->deflated ? 0 : fault.index * strides[fault.part]);
}

static bool add_mesh(job *j, const ag_mff_level *level, ag_builder *builder, ag_error *err) {
    if (!level->only_if_displaced || ag_mesh_is_displaced(&j->mesh, builder->description->materials))
        j->mesh.tessellation = level->tessellation;
    return ag_builder_add_mesh(builder, &j->mesh, NULL, err) ||
           (err && ag_fail_at_offset(err, j->file->path, offset_of_fault(j, builder->mesh_fault),
                                     "object \"%s\": %s", j->mesh.name, err->message));
}

static void warn_of_repairs(const job *jobs, uint32_t count, ag_description *out) {
    for (repair kind = 0; kind < REPAIR_KINDS; kind++) {
        const job *j = jobs;
        while (j < jobs + count && !j->needed[kind])
            j++;
        if (j == jobs + count)
            continue;
        ag_note(j->request->notes, "%s: %s, as in object \"%s\"", j->file->path, REPAIRS[kind], j->mesh.name);
        out->has_skipped_shapes |= kind == REPAIR_SPHERE;
    }
}

bool ag_mff_unpack_meshes(const ag_mff *file, const ag_mff_request *request, ag_builder *builder,
                          ag_error *err) {
    ag_arena scratch = {0};
    job *jobs = ag_arena_alloc(&scratch, request->level_count, sizeof *jobs);
    if (!jobs)
        return ag_fail_out_of_memory(err, file->path);
    bool unpacked = prepare_jobs(file, request, jobs, &builder->description->arena, err) &&
                    run_jobs(jobs, request->level_count, request->threads, err);
    for (uint32_t i = 0; unpacked && i < request->level_count; i++) {
        unpacked = add_mesh(&jobs[i], &request->levels[i], builder, err);
        if (request->origins)
            request->origins[i] = jobs[i].origin;
    }
    if (unpacked)
        warn_of_repairs(jobs, request->level_count, builder->description);
    ag_arena_free(&scratch);
    return unpacked;
}
