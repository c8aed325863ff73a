/* Decides which instances a frame draws, and at which level of detail. */
#include "formats/mufflon/document.h"
#include "formats/mufflon/meshes.h"
#include "formats/mufflon/properties.h"

typedef struct drawn_instance {
    const char *name;
    uint32_t mesh;
    const ag_dtransform *to_file;
} drawn_instance;

typedef struct placement {
    const ag_mff *file;
    ag_mufflon_property_table objects, instances;
    uint32_t scenario_lod;
    ag_tessellation default_tessellation;
    ag_arena scratch;
    uint32_t *mesh_numbers; /* For each level of each object: its mesh, counted from 1, or 0 if not drawn. */
    ag_mff_level *levels;   /* For each mesh. */
    uint32_t level_count;
    ag_dvec3 *mesh_origins; /* For each mesh. */
    drawn_instance *drawn;  /* They wait for their meshes. */
    size_t drawn_count;
    bool has_singular; /* An instance would be drawn, but for its matrix. */
} placement;

/* Returns the index of the mesh, which is requested on first use. */
static uint32_t mesh_for(placement *p, ag_mff_level level) {
    uint32_t *number = &p->mesh_numbers[p->file->objects[level.object].first_level + level.level];
    if (*number == 0) {
        p->levels[p->level_count++] = level;
        *number = p->level_count;
    }
    return *number - 1;
}

/* `to_file` is NULL if it is singular. */
static void place(placement *p, const char *name, uint32_t object_index, const ag_dtransform *to_file,
                  ag_mufflon_properties own) {
    const ag_mff_object *object = &p->file->objects[object_index];
    const ag_mufflon_properties shared = ag_mufflon_properties_of(&p->objects, object->name);
    if (own.mask || shared.mask)
        return;
    p->has_singular |= !to_file;
    if (!to_file)
        return;
    const uint32_t inherited_lod = shared.has_lod ? shared.lod : p->scenario_lod;
    const uint32_t lod = own.has_lod ? own.lod : inherited_lod;
    const ag_mff_level level = {.object = object_index,
                                .level = lod < object->level_count ? lod : object->level_count - 1,
                                .tessellation =
                                    shared.has_tessellation ? shared.tessellation : p->default_tessellation,
                                .only_if_displaced = !shared.has_tessellation};
    p->drawn[p->drawn_count++] = (drawn_instance){name, mesh_for(p, level), to_file};
}

static bool is_drawn(const ag_mff *file, const ag_mff_instance *instance, uint32_t frame) {
    return instance->keyframe == AG_MFF_NO_KEYFRAME || instance->keyframe - file->first_keyframe == frame;
}

static bool place_all(placement *p, const ag_mufflon_shot *shot, ag_error *err) {
    static const ag_dtransform IDENTITY = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
    const ag_mff *file = p->file;
    p->mesh_numbers = ag_arena_alloc(&p->scratch, file->level_count, sizeof *p->mesh_numbers);
    p->levels = ag_arena_alloc(&p->scratch, file->level_count, sizeof *p->levels);
    p->drawn =
        ag_arena_alloc(&p->scratch, (size_t)file->instance_count + file->object_count, sizeof *p->drawn);
    p->mesh_origins = ag_arena_alloc(&p->scratch, file->level_count, sizeof *p->mesh_origins);
    if (!p->mesh_numbers || !p->levels || !p->drawn || !p->mesh_origins)
        return ag_fail_out_of_memory(err, file->path);
    for (uint32_t i = 0; i < file->instance_count; i++) {
        const ag_mff_instance *instance = &file->instances[i];
        if (is_drawn(file, instance, shot->frame))
            place(p, instance->name, instance->object, instance->is_singular ? NULL : &instance->to_file,
                  ag_mufflon_properties_of(&p->instances, instance->name));
    }
    for (uint32_t i = 0; i < file->object_count && !shot->document->no_default_instances; i++)
        if (!file->objects[i].has_instance)
            place(p, file->objects[i].name, i, &IDENTITY, (ag_mufflon_properties){0});
    return true;
}

static bool add_all(const placement *p, const ag_mufflon_shot *shot, ag_builder *builder, ag_error *err) {
    const ag_mff_request request = {p->levels,
                                    p->level_count,
                                    shot->materials,
                                    shot->frame,
                                    shot->threads,
                                    builder->description->is_recentred ? p->mesh_origins : NULL,
                                    &shot->document->assets.notes};
    /* An animation may well scale all that it has to nothing. */
    builder->description->has_skipped_shapes = p->has_singular && p->file->frame_count <= 1;
    if (!ag_mff_unpack_meshes(p->file, &request, builder, err))
        return false;
    for (size_t i = 0; i < p->drawn_count; i++) {
        const drawn_instance *drawn = &p->drawn[i];
        const ag_dtransform from_mesh = ag_dtransform_translation(p->mesh_origins[drawn->mesh]);
        const ag_dtransform to_file =
            request.origins ? ag_dtransform_compose(drawn->to_file, &from_mesh) : *drawn->to_file;
        if (!ag_builder_place_mesh(builder, drawn->name, drawn->mesh, &to_file, err))
            return err && ag_fail(err, p->file->path, "instance \"%s\": %s", drawn->name, err->message);
    }
    return true;
}

bool ag_mufflon_place_objects(const ag_mufflon_shot *shot, ag_builder *builder, ag_error *err) {
    const ag_tessellation by_default = {shot->document->tessellation_level, .adaptive = true, .phong = true};
    const ag_json lod = ag_mufflon_scenario_get(&shot->scenario, "lod");
    placement p = {.file = &shot->document->binary, .default_tessellation = by_default};
    const bool placed = (!ag_json_exists(lod) || ag_json_uint(lod, &p.scenario_lod, err)) &&
                        ag_mufflon_object_properties(&shot->scenario, p.file, by_default, &p.objects, err) &&
                        ag_mufflon_instance_properties(&shot->scenario, p.file, &p.instances, err) &&
                        place_all(&p, shot, err) && add_all(&p, shot, builder, err);
    ag_mufflon_property_table_free(&p.objects);
    ag_mufflon_property_table_free(&p.instances);
    ag_arena_free(&p.scratch);
    return placed;
}
