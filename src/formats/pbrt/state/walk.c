#include "formats/pbrt/state/walk.h"

#include "base/text.h"
#include "formats/pbrt/core/definitions.h"
#include "formats/pbrt/state/matrices.h"

#include <stdlib.h>

typedef struct block {
    ag_pbrt_state saved;
    const char *file;
    const ag_pbrt_statement *opener;
    size_t overriding_count; /* Of the definitions. */
} block;

typedef struct walker {
    ag_pbrt_loader *loader;
    bool is_last;
    ag_pbrt_visitor *visit;
    void *context;

    ag_pbrt_state state;
    AG_LIST(block) blocks;
    ag_name_map system_names; /* To indices in `systems`. */
    AG_LIST(ag_pbrt_motion) systems;
    bool is_in_world, is_ended;
} walker;

static bool set_color_space(walker *self, ag_pbrt_params *params) {
    static const char *const NAMES[] = {[AG_PBRT_SRGB] = "srgb",
                                        [AG_PBRT_DCI_P3] = "dci-p3",
                                        [AG_PBRT_REC2020] = "rec2020",
                                        [AG_PBRT_ACES2065_1] = "aces2065-1"};
    for (size_t i = 0; i < AG_COUNT_OF(NAMES); i++)
        if (ag_equal_ignoring_case(params->type, NAMES[i]))
            params->type = NAMES[i];
    const size_t index = ag_pbrt_type_among(params, NAMES, AG_COUNT_OF(NAMES));
    if (index != AG_NOT_FOUND)
        self->state.color_space = (ag_pbrt_color_space)index;
    return index != AG_NOT_FOUND;
}

static bool set_active_transform(walker *self, ag_pbrt_params *params) {
    static const char *const NAMES[] = {"All", "StartTime", "EndTime"};
    const size_t index = ag_pbrt_type_among(params, NAMES, AG_COUNT_OF(NAMES));
    self->state.is_end_fixed = index == 1;
    self->state.is_start_fixed = index == 2;
    return index != AG_NOT_FOUND;
}

static bool transform(walker *self, const ag_pbrt_params *params, bool replaces) {
    ag_pbrt_state *state = &self->state;
    ag_dtransform matrix;
    if (!ag_pbrt_matrix_of(params, &matrix))
        return false;
    if (!state->is_start_fixed)
        state->matrix.start = replaces ? matrix : ag_dtransform_compose(&state->matrix.start, &matrix);
    if (!state->is_end_fixed)
        state->matrix.end = replaces ? matrix : ag_dtransform_compose(&state->matrix.end, &matrix);
    return true;
}

static bool name_system(walker *self, const ag_pbrt_params *params, const char *name, ag_pbrt_motion matrix) {
    const size_t index = ag_name_map_get(&self->system_names, name);
    if (index < self->systems.count) {
        self->systems.items[index] = matrix;
        return true;
    }
    return (ag_name_map_put(&self->system_names, name, self->systems.count) &&
            AG_LIST_APPEND(self->systems, matrix)) ||
           ag_pbrt_fail_out_of_memory(params);
}

static void use_system(walker *self, const ag_pbrt_params *params) {
    const size_t index = ag_name_map_get(&self->system_names, params->type);
    if (index < self->systems.count)
        self->state.matrix = self->systems.items[index];
    else if (self->is_last)
        ag_pbrt_warn(params, "there is no coordinate system \"%.80s\"; the matrix stays as it is",
                     params->type);
}

static bool place_camera(walker *self, ag_pbrt_params *params) {
    ag_pbrt_motion to_file;
    if (!ag_dtransform_invert(&self->state.matrix.start, &to_file.start) ||
        !ag_dtransform_invert(&self->state.matrix.end, &to_file.end))
        return ag_pbrt_fail(params, "the current matrix is singular or overflows");
    params->transform = to_file.start;
    return name_system(self, params, "camera", to_file);
}

static bool begin_world(walker *self, const ag_pbrt_params *params) {
    self->is_in_world = true;
    self->state.matrix.start = self->state.matrix.end = ag_dtransform_translation((ag_dvec3){0});
    self->state.is_start_fixed = self->state.is_end_fixed = false;
    return name_system(self, params, "world", self->state.matrix);
}

static bool open_block(walker *self, const ag_pbrt_params *params) {
    if (self->blocks.count == AG_MAX_PBRT_BLOCK_DEPTH)
        return ag_pbrt_fail(params, "blocks nest deeper than the limit of %u", AG_MAX_PBRT_BLOCK_DEPTH);
    const block opened = {self->state, params->file, params->statement,
                          self->loader->definitions->overriding.count};
    return AG_LIST_APPEND(self->blocks, opened) || ag_pbrt_fail_out_of_memory(params);
}

/* In pbrt-v4, TransformBegin is another word for AttributeBegin. */
static ag_pbrt_directive kind_of_block(const walker *self, ag_pbrt_directive opener) {
    return opener == AG_PBRT_TRANSFORM_BEGIN && !self->loader->document->is_version_3
               ? AG_PBRT_ATTRIBUTE_BEGIN
               : opener;
}

static bool close_block(walker *self, const ag_pbrt_params *params, ag_pbrt_directive opener) {
    const block *last = self->blocks.count > 0 ? &self->blocks.items[self->blocks.count - 1] : NULL;
    if (!last || last->opener->directive == AG_PBRT_IMPORT)
        return ag_pbrt_fail(params, "no %s is open", ag_pbrt_keywords[opener]);
    if (kind_of_block(self, last->opener->directive) != kind_of_block(self, opener))
        return ag_pbrt_fail(params, "the %s at %s:%u is still open",
                            ag_pbrt_keywords[last->opener->directive], last->file, last->opener->line);
    self->blocks.count--;
    if (kind_of_block(self, opener) == AG_PBRT_TRANSFORM_BEGIN) {
        self->state.matrix = last->saved.matrix;
        self->state.is_start_fixed = last->saved.is_start_fixed;
        self->state.is_end_fixed = last->saved.is_end_fixed;
        return true;
    }
    self->state = last->saved;
    if (self->loader->document->is_version_3)
        ag_pbrt_restore_definitions(self->loader->definitions, last->overriding_count);
    return true;
}

static bool check_closed(const walker *self, size_t depth) {
    if (self->blocks.count == depth)
        return true;
    const block *last = &self->blocks.items[self->blocks.count - 1];
    return ag_pbrt_fail(
        &(ag_pbrt_params){.loader = self->loader, .file = last->file, .statement = last->opener},
        "the block is never closed");
}

static bool walk_file(walker *self, const ag_pbrt_file *file);

static bool import(walker *self, const ag_pbrt_params *params) {
    const size_t depth = self->blocks.count + 1;
    if (!open_block(self, params) || !walk_file(self, params->statement->included) ||
        !check_closed(self, depth))
        return false;
    self->state = self->blocks.items[--self->blocks.count].saved;
    return true;
}

static bool check_side(const walker *self, const ag_pbrt_params *params, bool belongs_in_world) {
    if (self->is_in_world == belongs_in_world)
        return true;
    return ag_pbrt_fail(params, "%s",
                        belongs_in_world
                            ? "must follow WorldBegin; if this is part of a scene, give the file "
                              "that includes it"
                            : "cannot follow WorldBegin");
}

static bool check_outside_objects(const walker *self, const ag_pbrt_params *params) {
    return check_side(self, params, true) &&
           (!self->state.is_in_object || ag_pbrt_fail(params, "objects cannot nest, and one is still open"));
}

static bool visit(walker *self, ag_pbrt_params *params) {
    return self->visit(self->context, params, &self->state);
}

static bool follow(walker *self, ag_pbrt_params *params) {
    const ag_pbrt_directive directive = params->statement->directive;
    switch (directive) {
    case AG_PBRT_IDENTITY:
    case AG_PBRT_TRANSFORM:
        return transform(self, params, true);
    case AG_PBRT_TRANSLATE:
    case AG_PBRT_ROTATE:
    case AG_PBRT_SCALE:
    case AG_PBRT_LOOK_AT:
    case AG_PBRT_CONCAT_TRANSFORM:
        return transform(self, params, false);
    case AG_PBRT_ACTIVE_TRANSFORM:
        return set_active_transform(self, params);
    case AG_PBRT_COORDINATE_SYSTEM:
        return name_system(self, params, params->type, self->state.matrix);
    case AG_PBRT_COORD_SYS_TRANSFORM:
        use_system(self, params);
        return true;
    case AG_PBRT_REVERSE_ORIENTATION:
        self->state.is_reversed = !self->state.is_reversed;
        return true;
    case AG_PBRT_COLOR_SPACE:
        return set_color_space(self, params);
    case AG_PBRT_ATTRIBUTE:
        return ag_pbrt_set_attributes(&self->state.attributes, params);
    case AG_PBRT_ATTRIBUTE_BEGIN:
    case AG_PBRT_TRANSFORM_BEGIN:
        return open_block(self, params);
    case AG_PBRT_ATTRIBUTE_END:
        return close_block(self, params, AG_PBRT_ATTRIBUTE_BEGIN);
    case AG_PBRT_TRANSFORM_END:
        return close_block(self, params, AG_PBRT_TRANSFORM_BEGIN);
    case AG_PBRT_OBJECT_BEGIN:
        if (!check_outside_objects(self, params) || !open_block(self, params))
            return false;
        self->state.is_in_object = true;
        return visit(self, params);
    case AG_PBRT_OBJECT_END:
        return close_block(self, params, AG_PBRT_OBJECT_BEGIN) && visit(self, params);
    case AG_PBRT_OBJECT_INSTANCE:
        return check_outside_objects(self, params) && visit(self, params);
    case AG_PBRT_INCLUDE:
        return walk_file(self, params->statement->included);
    case AG_PBRT_IMPORT:
        return import(self, params);
    case AG_PBRT_CAMERA:
        return check_side(self, params, false) && place_camera(self, params) && visit(self, params);
    case AG_PBRT_FILM:
    case AG_PBRT_PIXEL_FILTER:
    case AG_PBRT_SAMPLER:
    case AG_PBRT_INTEGRATOR:
        return check_side(self, params, false) && visit(self, params);
    case AG_PBRT_ACCELERATOR:
    case AG_PBRT_TRANSFORM_TIMES:
        return check_side(self, params, false);
    case AG_PBRT_WORLD_BEGIN:
        return check_side(self, params, false) && begin_world(self, params) && visit(self, params);
    case AG_PBRT_WORLD_END:
        self->is_ended = true;
        return check_side(self, params, true);
    case AG_PBRT_SHAPE:
    case AG_PBRT_LIGHT_SOURCE:
    case AG_PBRT_AREA_LIGHT_SOURCE:
        return check_side(self, params, true) && visit(self, params);
    default:
        return visit(self, params);
    }
}

static bool walk_file(walker *self, const ag_pbrt_file *file) {
    for (size_t i = 0; i < file->count; i++) {
        const ag_pbrt_statement *statement = &file->statements[i];
        ag_pbrt_params params = {.loader = self->loader,
                                 .type = ag_pbrt_first_string(statement),
                                 .transform = self->state.matrix.start,
                                 .color_space = self->state.color_space,
                                 .file = file->path,
                                 .statement = statement,
                                 .fallbacks =
                                     ag_pbrt_fallbacks_for(&self->state.attributes, statement->directive)};
        if (self->is_ended) {
            if (self->is_last)
                ag_pbrt_warn(&params, "skipping all that follows WorldEnd");
            break;
        }
        if (!follow(self, &params) || self->loader->has_failed)
            return false;
    }
    return true;
}

bool ag_pbrt_walk(ag_pbrt_loader *loader, bool is_last, ag_pbrt_visitor *visitor, void *context) {
    const ag_dtransform identity = ag_dtransform_translation((ag_dvec3){0});
    const ag_pbrt_file *first = loader->document->files.items[0];
    walker self = {.loader = loader,
                   .is_last = is_last,
                   .visit = visitor,
                   .context = context,
                   .state.matrix = {identity, identity}};
    const bool is_walked =
        walk_file(&self, first) && check_closed(&self, 0) &&
        (self.is_in_world || ag_fail_at_line(loader->err, first->path,
                                             first->count ? first->statements[first->count - 1].line : 0,
                                             "the scene ends before WorldBegin"));
    free(self.blocks.items);
    free(self.systems.items);
    ag_name_map_free(&self.system_names);
    return is_walked;
}
