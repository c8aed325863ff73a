#include "formats/built/document.h"

#include "formats/built/items.h"

#include <stdlib.h>

/* Copies of the source's lists, since another thread may add to those. */
typedef struct document {
    ag_scene_builder *source; /* Keeps alive what the items point to. */
    ag_arena arena;
    ag_vec3 up;
    const ag_material *materials;
    const ag_mesh *meshes;
    const ag_built_instance *instances;
    const ag_built_light *lights;
    const ag_built_camera *cameras;
    size_t material_count, mesh_count, instance_count, light_count;
    ag_name_list camera_names;
    ag_name_map files;
} document;

static void close_document(void *opened) {
    document *self = opened;
    ag_name_map_free(&self->files);
    ag_arena_free(&self->arena);
    ag_scene_builder_free(self->source);
    free(self);
}

static bool copy_lists(document *self) {
    const ag_scene_builder *source = self->source;
    const ag_description *shapes = &source->description;
    const size_t camera_count = source->cameras.count;
    ag_arena *arena = &self->arena;
    self->material_count = shapes->material_count;
    self->mesh_count = shapes->mesh_count;
    self->instance_count = source->instances.count;
    self->light_count = source->lights.count;
    self->materials = ag_arena_copy(arena, shapes->materials, self->material_count, sizeof *self->materials);
    self->meshes = ag_arena_copy(arena, shapes->meshes, self->mesh_count, sizeof *self->meshes);
    self->instances =
        ag_arena_copy(arena, source->instances.items, self->instance_count, sizeof *self->instances);
    self->lights = ag_arena_copy(arena, source->lights.items, self->light_count, sizeof *self->lights);
    self->cameras = ag_arena_copy(arena, source->cameras.items, camera_count, sizeof *self->cameras);
    self->camera_names =
        (ag_name_list){ag_arena_copy(arena, source->camera_names.names, camera_count, sizeof(char *)),
                       (uint32_t)camera_count};
    for (size_t i = 0; i < source->files.count; i++)
        if (!ag_name_map_put(&self->files, source->files.names[i], 0))
            return false;
    return self->materials && self->meshes && self->instances && self->lights && self->cameras &&
           self->camera_names.names;
}

static bool note_unplaced_meshes(document *self, const ag_notes *notes) {
    bool *is_placed = ag_arena_alloc(&self->arena, self->mesh_count, sizeof *is_placed);
    if (!is_placed)
        return false;
    for (size_t i = 0; i < self->instance_count; i++)
        is_placed[self->instances[i].mesh] = true;
    for (size_t i = 0; i < self->mesh_count; i++)
        if (!is_placed[i])
            ag_note(notes, "%s: \"%s\" does not show, since it is a prototype with no instance",
                    ag_built_name(self->source), self->meshes[i].name);
    return true;
}

void *ag_built_open(ag_scene_builder *source, const ag_notes *notes) {
    document *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    atomic_fetch_add(&source->users, 1);
    *self = (document){.source = source, .up = source->description.up};
    if (copy_lists(self) && note_unplaced_meshes(self, notes))
        return self;
    close_document(self);
    return NULL;
}

const char *ag_built_name(const ag_scene_builder *source) {
    return source->description.file;
}

static ag_vec3 in_world(const ag_builder *builder, ag_dvec3 position) {
    return ag_narrow(ag_dsub(position, builder->description->origin));
}

static bool describe_camera(const document *self, const char *name, ag_builder *builder, ag_error *err) {
    const ag_name_list all = self->camera_names;
    const size_t index = name ? ag_name_index(name, all.names, all.count) : 0;
    if (index == AG_NOT_FOUND)
        return ag_fail(err, builder->description->file, "no camera \"%s\"; %s", name,
                       ag_name_hint(name, all.names, all.count).text);
    if (all.count == 0)
        return true;
    ag_view view = self->cameras[index].view;
    view.position = in_world(builder, self->cameras[index].position);
    return ag_builder_set_view(builder, &view, err);
}

static bool describe_light(const ag_built_light *built, ag_builder *builder, ag_error *err) {
    ag_light light = built->light;
    if (!ag_light_kind_is_distant(light.kind))
        light.position = in_world(builder, built->position);
    return ag_builder_add_light(builder, &light, NULL, err);
}

static bool describe(void *opened, const ag_selection *selection, ag_builder *builder, ag_error *err) {
    const document *self = opened;
    ag_description *description = builder->description;
    description->up = self->up;
    description->cameras = self->camera_names;
    description->other_files = &self->files;
    bool is_valid = !selection->scenario ||
                    ag_fail(err, description->file, "there is no scenario \"%s\"; a built scene has none",
                            selection->scenario);
    for (size_t i = 0; is_valid && i < self->material_count; i++)
        is_valid = ag_builder_add_material(builder, &self->materials[i], NULL, err);
    for (size_t i = 0; is_valid && i < self->mesh_count; i++)
        is_valid = ag_builder_add_mesh(builder, &self->meshes[i], NULL, err);
    for (const ag_built_instance *each = self->instances;
         is_valid && each < self->instances + self->instance_count; each++)
        is_valid = ag_builder_place_mesh(builder, each->name, each->mesh, &each->transform, err);
    for (size_t i = 0; is_valid && i < self->light_count; i++)
        is_valid = describe_light(&self->lights[i], builder, err);
    return is_valid && describe_camera(self, selection->camera, builder, err);
}

const ag_format ag_format_built = {.name = "built", .describe = describe, .close = close_document};
