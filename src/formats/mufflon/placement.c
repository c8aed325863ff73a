/* Decides which instances a frame draws, and at which level of detail. */
#include "formats/mufflon/document.h"
#include "formats/mufflon/meshes.h"
#include "formats/mufflon/properties.h"

typedef struct placement {
    const ag_mff *file;
    ag_mufflon_property_table objects, instances;
    uint32_t scenario_lod;
    ag_arena scratch;
    uint32_t *mesh_numbers; /* For each level of each object: its mesh, counted from 1, or 0 if not drawn. */
    ag_mff_level *levels;   /* For each mesh. */
    uint32_t level_count;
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

static void place(placement *p, const ag_mff_instance *instance, ag_mufflon_properties own,
                  ag_description *out) {
    const ag_mff_object *object = &p->file->objects[instance->object];
    const ag_mufflon_properties shared = ag_mufflon_properties_of(&p->objects, object->name);
    if (own.mask || shared.mask)
        return;
    const uint32_t inherited_lod = shared.has_lod ? shared.lod : p->scenario_lod;
    const uint32_t lod = own.has_lod ? own.lod : inherited_lod;
    const ag_mff_level level = {.object = instance->object,
                                .level = lod < object->level_count ? lod : object->level_count - 1};
    out->instances[out->instance_count++] =
        (ag_instance){.name = instance->name, .mesh = mesh_for(p, level), .to_world = instance->to_world};
}

static bool is_drawn(const ag_mff *file, const ag_mff_instance *instance, uint32_t frame) {
    return !instance->is_singular &&
           (instance->keyframe == AG_MFF_NO_KEYFRAME || instance->keyframe - file->first_keyframe == frame);
}

static bool place_all(placement *p, const ag_mufflon_shot *shot, ag_description *out, ag_error *err) {
    const ag_mff *file = p->file;
    p->mesh_numbers = ag_arena_alloc(&p->scratch, file->level_count, sizeof *p->mesh_numbers);
    p->levels = ag_arena_alloc(&p->scratch, file->level_count, sizeof *p->levels);
    out->instances =
        ag_arena_alloc(&out->arena, (size_t)file->instance_count + file->object_count, sizeof(ag_instance));
    if (!p->mesh_numbers || !p->levels || !out->instances)
        return ag_fail_out_of_memory(err, out->file);
    for (uint32_t i = 0; i < file->instance_count; i++) {
        const ag_mff_instance *instance = &file->instances[i];
        if (is_drawn(file, instance, shot->frame))
            place(p, instance, ag_mufflon_properties_of(&p->instances, instance->name), out);
    }
    for (uint32_t i = 0; i < file->object_count && !shot->document->no_default_instances; i++) {
        const ag_mff_instance implied = {
            .name = file->objects[i].name, .object = i, .to_world = ag_transform_identity()};
        if (!file->objects[i].has_instance)
            place(p, &implied, (ag_mufflon_properties){0}, out);
    }
    return true;
}

/* The file's level is for displaced meshes; others are refined only if their properties ask for it. */
static void choose_tessellation(const placement *p, ag_tessellation by_default, ag_description *out) {
    for (uint32_t i = 0; i < out->mesh_count; i++) {
        ag_mesh *mesh = &out->meshes[i];
        const ag_mufflon_properties properties = ag_mufflon_properties_of(&p->objects, mesh->name);
        if (properties.has_tessellation)
            mesh->tessellation = properties.tessellation;
        else if (ag_mesh_is_displaced(mesh, out->materials))
            mesh->tessellation = by_default;
    }
}

static bool unpack(const placement *p, const ag_mufflon_shot *shot, ag_description *out, ag_error *err) {
    const ag_mff_request request = {p->levels, p->level_count, shot->materials, shot->frame, shot->threads};
    return ag_mff_unpack_meshes(p->file, &request, out, err);
}

bool ag_mufflon_place_objects(const ag_mufflon_shot *shot, ag_description *out, ag_error *err) {
    const ag_tessellation by_default = {shot->document->tessellation_level, .adaptive = true, .phong = true};
    const ag_json lod = ag_mufflon_scenario_get(&shot->scenario, "lod");
    placement p = {.file = &shot->document->binary};
    const bool placed = (!ag_json_exists(lod) || ag_json_uint(lod, &p.scenario_lod, err)) &&
                        ag_mufflon_object_properties(&shot->scenario, p.file, by_default, &p.objects, err) &&
                        ag_mufflon_instance_properties(&shot->scenario, p.file, &p.instances, err) &&
                        place_all(&p, shot, out, err) && unpack(&p, shot, out, err);
    if (placed)
        choose_tessellation(&p, by_default, out);
    ag_mufflon_property_table_free(&p.objects);
    ag_mufflon_property_table_free(&p.instances);
    ag_arena_free(&p.scratch);
    return placed;
}
