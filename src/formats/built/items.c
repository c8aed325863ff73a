#include "formats/built/items.h"

#include "base/limits.h"
#include "base/sized.h"
#include "formats/ssdd/ssdd.h"

#include <stdio.h>
#include <stdlib.h>

/* An id is its kind above its index, so that an index, or an id of another kind, is never taken for one. */
enum { INDEX_BITS = 28, MAX_ITEMS = 1 << INDEX_BITS };

static const char *const NOUNS[] = {
    [AG_BUILT_TEXTURE] = "texture",   [AG_BUILT_MATERIAL] = "material", [AG_BUILT_MESH] = "mesh",
    [AG_BUILT_INSTANCE] = "instance", [AG_BUILT_LIGHT] = "light",       [AG_BUILT_CAMERA] = "camera"};

typedef struct spec_start { /* What all specs have in common. */
    size_t size;
    const char *name;
} spec_start;

bool ag_built_read_up(const double xyz[3], ag_vec3 *out, ag_error *err) {
    if (!ag_built_is_set(xyz))
        return true;
    const ag_dvec3 vector = ag_built_vector(xyz);
    *out = ag_narrow(ag_dscale(vector, 1.0 / ag_dlength(vector)));
    return fabsf(ag_length(*out) - 1.0f) < 1e-4f || ag_fail(err, NULL, "`up` must be finite");
}

bool ag_built_check_point(const double xyz[3], const char *field, ag_error *err) {
    return ag_dlength(ag_built_vector(xyz)) <= AG_MAX_COORDINATE ||
           ag_fail(err, NULL, "`%s` must lie within %.0e of the origin", field, AG_MAX_COORDINATE);
}

ag_scene_builder *ag_scene_builder_create(const ag_scene_builder_options *given, const ag_notes *notes,
                                          ag_error *err) {
    ag_scene_builder_options options;
    ag_vec3 up = {0.0f, 1.0f, 0.0f};
    if (!ag_sized_read(&options, sizeof options, given, err) || !ag_built_read_up(options.up, &up, err))
        return NULL;
    const char *name = options.name ? options.name : "scene";
    ag_scene_builder *self = calloc(1, sizeof *self);
    if (self) {
        atomic_init(&self->users, 1);
        self->notes = notes ? *notes : (ag_notes){0};
        self->checker = ag_builder_start(&self->description, NULL);
        self->description.up = ag_nearest_axis(up);
        self->description.file = ag_arena_string(&self->description.arena, name, strlen(name));
        if (self->description.file)
            return self;
    }
    ag_scene_builder_free(self);
    ag_fail_out_of_memory(err, name);
    return NULL;
}

void ag_scene_builder_free(ag_scene_builder *self) {
    if (!self || atomic_fetch_sub(&self->users, 1) > 1)
        return;
    for (size_t i = 0; i < self->textures.count; i++) {
        ag_picture_free(&self->textures.items[i].picture);
        ag_texture_free(self->textures.items[i].radiance);
    }
    for (size_t i = 0; i < self->tables.count; i++)
        ag_ssdd_free(self->tables.items[i]);
    for (size_t i = 0; i < self->arrays.count; i++)
        free(self->arrays.items[i]);
    free(self->textures.items);
    free(self->traits.items);
    free(self->instances.items);
    free(self->lights.items);
    free(self->cameras.items);
    free((void *)self->tables.items);
    free((void *)self->arrays.items);
    ag_name_map_free(&self->camera_names);
    ag_name_map_free(&self->files);
    ag_builder_free(&self->checker);
    free(self);
}

/* Replaces the spec's name by one that the builder owns. */
static bool keep_name(ag_scene_builder *self, void *spec, const char *name, ag_error *err) {
    const char *kept = ag_arena_string(&self->description.arena, name, strlen(name));
    memcpy((char *)spec + offsetof(spec_start, name), (const void *)&kept, sizeof kept);
    return kept || ag_fail_out_of_memory(err, NULL);
}

/* The cause may be about a file that the item names. */
static void blame(const ag_scene_builder *self, const char *item, ag_error *err) {
    char cause[AG_ERROR_TEXT_SIZE];
    if (strcmp(err->file, self->description.file) == 0)
        err->file[0] = '\0';
    ag_fail(err, self->description.file, "%s: %s", item, ag_error_format(err, cause, sizeof cause));
}

ag_id ag_built_add(ag_scene_builder *self, ag_built_kind kind, const void *given, void *spec, size_t size,
                   ag_built_adder *add, ag_error *err) {
    if (!self) {
        ag_fail(err, NULL, "the builder is NULL");
        return 0;
    }
    const uint32_t index = self->counts[kind];
    const bool is_read = given ? ag_sized_read(spec, size, given, err) : ag_fail(err, NULL, "it is NULL");
    spec_start start = {0};
    if (is_read)
        memcpy(&start, spec, sizeof start);
    char item[256];
    if (start.name)
        snprintf(item, sizeof item, "%s \"%.200s\"", NOUNS[kind], start.name);
    else
        snprintf(item, sizeof item, "%s %u", NOUNS[kind], index);
    if (is_read && (index < MAX_ITEMS || ag_fail(err, NULL, "there can be at most %d", MAX_ITEMS)) &&
        keep_name(self, spec, start.name ? start.name : item, err) && add(self, spec, err))
        return (uint32_t)kind << INDEX_BITS | self->counts[kind]++;
    if (err)
        blame(self, item, err);
    return 0;
}

bool ag_built_find(const ag_scene_builder *self, ag_built_kind kind, ag_id id, const char *field,
                   uint32_t *index, ag_error *err) {
    *index = id % MAX_ITEMS;
    return (id >> INDEX_BITS == (uint32_t)kind && *index < self->counts[kind]) ||
           ag_fail(err, NULL, "`%s` is %u, which is no %s of this builder", field, id, NOUNS[kind]);
}

bool ag_built_remember_file(ag_scene_builder *self, const char *path, ag_error *err) {
    return ag_name_map_put(&self->files, path, 0) || ag_fail_out_of_memory(err, NULL);
}
