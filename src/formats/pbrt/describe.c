#include "formats/pbrt/describe.h"

#include "base/number.h"
#include "formats/pbrt/core/definitions.h"
#include "formats/pbrt/lights/lights.h"
#include "formats/pbrt/materials/materials.h"
#include "formats/pbrt/objects.h"
#include "formats/pbrt/option.h"
#include "formats/pbrt/shapes/shapes.h"
#include "formats/pbrt/state/matrices.h"
#include "formats/pbrt/strands.h"
#include "formats/pbrt/textures/textures.h"
#include "formats/pbrt/view/view.h"

#include <stdlib.h>

typedef struct describer {
    ag_pbrt_view_directives view;
    ag_pbrt_surfaces surfaces;
    ag_pbrt_objects objects;
    ag_pbrt_strands strands;
    const ag_pbrt_material *default_material;
    const ag_pbrt_medium *cameras_medium;
    uint32_t unnamed_material_count;
} describer;

static const void *read_definition(ag_pbrt_params *params, ag_pbrt_namespace space) {
    if (space == AG_PBRT_FLOAT_TEXTURES || space == AG_PBRT_SPECTRUM_TEXTURES)
        return ag_pbrt_read_texture(params, space == AG_PBRT_FLOAT_TEXTURES);
    ag_pbrt_ignore(params, "type");
    if (space == AG_PBRT_MEDIA)
        return ag_pbrt_read_medium(params);
    params->is_only_checked = !ag_pbrt_uses_material(params->loader->document, params->name);
    return ag_pbrt_read_material(params);
}

static bool announce_texture(ag_pbrt_params *params) {
    static const char *const KINDS[] = {"float", "spectrum", "color"};
    const char *const *strings = params->statement->strings;
    const size_t kind = ag_name_index(strings[1], KINDS, AG_COUNT_OF(KINDS));
    if (kind == AG_NOT_FOUND)
        return ag_pbrt_fail(params, "is \"%.80s\", but must be \"float\" or \"spectrum\"", strings[1]);
    params->type = strings[2];
    return ag_pbrt_announce_definition(params,
                                       kind == 0 ? AG_PBRT_FLOAT_TEXTURES : AG_PBRT_SPECTRUM_TEXTURES);
}

static bool announce_typed(ag_pbrt_params *params, ag_pbrt_namespace space) {
    const char *type = ag_pbrt_string(params, "type", NULL);
    if (!type)
        return ag_pbrt_fail(params, "needs \"string type\"");
    params->type = type;
    return ag_pbrt_announce_definition(params, space);
}

/* A name may be used before it is defined, so a first walk finds the definitions. */
static bool announce(void *context, ag_pbrt_params *params, ag_pbrt_state *state) {
    describer *self = context;
    (void)state;
    params->name = params->type;
    switch (params->statement->directive) {
    case AG_PBRT_TEXTURE:
        return announce_texture(params);
    case AG_PBRT_MAKE_NAMED_MATERIAL:
        return announce_typed(params, AG_PBRT_MATERIALS);
    case AG_PBRT_MAKE_NAMED_MEDIUM:
        return announce_typed(params, AG_PBRT_MEDIA);
    case AG_PBRT_OBJECT_INSTANCE:
        return ag_pbrt_count_instance(&self->objects, params);
    default:
        return true;
    }
}

static ag_pbrt_params absent(ag_pbrt_loader *loader, const ag_pbrt_statement *statement) {
    return (ag_pbrt_params){.loader = loader,
                            .transform = ag_dtransform_translation((ag_dvec3){0}),
                            .file = loader->document->path,
                            .statement = statement};
}

static ag_pbrt_view_directives absent_view(ag_pbrt_loader *loader) {
    static const ag_pbrt_statement CAMERA = {.directive = AG_PBRT_CAMERA}, FILM = {.directive = AG_PBRT_FILM},
                                   FILTER = {.directive = AG_PBRT_PIXEL_FILTER},
                                   SAMPLER = {.directive = AG_PBRT_SAMPLER},
                                   INTEGRATOR = {.directive = AG_PBRT_INTEGRATOR};
    return (ag_pbrt_view_directives){.camera = absent(loader, &CAMERA),
                                     .film = absent(loader, &FILM),
                                     .filter = absent(loader, &FILTER),
                                     .sampler = absent(loader, &SAMPLER),
                                     .integrator = absent(loader, &INTEGRATOR)};
}

static bool read_view(ag_pbrt_view_directives *view) {
    return ag_pbrt_read_view(view) && ag_pbrt_finish(&view->camera) && ag_pbrt_finish(&view->film) &&
           ag_pbrt_finish(&view->filter) && ag_pbrt_finish(&view->sampler) &&
           ag_pbrt_finish(&view->integrator);
}

static bool use_default_material(describer *self, ag_pbrt_loader *loader, ag_pbrt_state *state) {
    static const ag_pbrt_statement MATERIAL = {.directive = AG_PBRT_MATERIAL};
    state->material_name = "default";
    if (!self->default_material) {
        ag_pbrt_params params = absent(loader, &MATERIAL);
        params.type = "diffuse";
        params.name = state->material_name;
        self->default_material = ag_pbrt_read_material(&params);
    }
    state->material = self->default_material;
    return state->material != NULL;
}

static bool use_unnamed_material(describer *self, ag_pbrt_params *params, ag_pbrt_state *state) {
    char name[64];
    const int length =
        ag_snprintf(name, sizeof name, "%.40s%u", params->type, ++self->unnamed_material_count);
    params->name = state->material_name = ag_arena_string(params->loader->arena, name, (size_t)length);
    if (!params->name)
        return ag_pbrt_fail_out_of_memory(params);
    state->material = ag_pbrt_read_material(params);
    return state->material && ag_pbrt_finish(params);
}

static const ag_pbrt_medium *medium_named(const ag_pbrt_params *params, const char *name) {
    return name[0] ? ag_pbrt_named_medium(params, name) : NULL;
}

static void warn_of_motion(const ag_pbrt_params *params, const ag_pbrt_state *state) {
    if (!ag_pbrt_same_matrix(&state->matrix.start, &state->matrix.end))
        ag_pbrt_warn(params, "there is no motion blur; what moves is shown where it starts");
}

static bool add_shape(describer *self, ag_pbrt_params *params, ag_pbrt_state *state) {
    /* A surface without media leaves a ray in the one that it came through, which is most likely the
     * camera's. */
    if (!state->inside && !state->outside)
        state->inside = state->outside = self->cameras_medium;
    ag_pbrt_part part;
    if ((!state->material && !use_default_material(self, params->loader, state)) ||
        !ag_pbrt_read_surface(&self->surfaces, params, state, &part))
        return false;
    if (ag_mesh_primitive_count(&part.mesh) == 0)
        return true;
    return strcmp(params->type, "curve") == 0
               ? ag_pbrt_add_strand(&self->strands, &self->objects, params, &part, state->is_in_object)
               : ag_pbrt_place_part(&self->objects, params, &part, state->is_in_object);
}

static bool keep(ag_pbrt_params *kept, const ag_pbrt_params *params) {
    *kept = *params;
    return true;
}

static bool build(void *context, ag_pbrt_params *params, ag_pbrt_state *state) {
    describer *self = context;
    switch (params->statement->directive) {
    case AG_PBRT_CAMERA:
        warn_of_motion(params, state);
        self->cameras_medium = state->outside;
        ag_pbrt_warn_of_camera_medium(params, state->outside);
        return keep(&self->view.camera, params);
    case AG_PBRT_FILM:
        return keep(&self->view.film, params);
    case AG_PBRT_PIXEL_FILTER:
        return keep(&self->view.filter, params);
    case AG_PBRT_SAMPLER:
        return keep(&self->view.sampler, params);
    case AG_PBRT_INTEGRATOR:
        return keep(&self->view.integrator, params);
    case AG_PBRT_OPTION:
        ag_pbrt_read_option(params);
        return true;
    case AG_PBRT_WORLD_BEGIN:
        return read_view(&self->view);
    case AG_PBRT_TEXTURE:
    case AG_PBRT_MAKE_NAMED_MATERIAL:
    case AG_PBRT_MAKE_NAMED_MEDIUM:
        return ag_pbrt_reach_definition(params);
    case AG_PBRT_MATERIAL:
        return use_unnamed_material(self, params, state);
    case AG_PBRT_NAMED_MATERIAL:
        state->material_name = params->type;
        params->type = NULL; /* The cause of a failure names it. */
        state->material = ag_pbrt_named_material(params, state->material_name);
        return state->material != NULL;
    case AG_PBRT_MEDIUM_INTERFACE:
        params->type = NULL;
        state->inside = medium_named(params, params->statement->strings[0]);
        state->outside = medium_named(params, params->statement->strings[1]);
        return !params->loader->has_failed;
    case AG_PBRT_LIGHT_SOURCE:
        warn_of_motion(params, state);
        return ag_pbrt_read_light(params) && ag_pbrt_finish(params);
    case AG_PBRT_AREA_LIGHT_SOURCE:
        state->area_light = params->type[0] ? ag_pbrt_read_area_light(params) : NULL;
        return ag_pbrt_finish(params);
    case AG_PBRT_SHAPE:
        warn_of_motion(params, state);
        return add_shape(self, params, state);
    case AG_PBRT_OBJECT_BEGIN:
        return ag_pbrt_place_strands(&self->strands, &self->objects) &&
               ag_pbrt_begin_object(&self->objects, params);
    case AG_PBRT_OBJECT_END:
        return ag_pbrt_place_strands(&self->strands, &self->objects) &&
               ag_pbrt_end_object(&self->objects, params);
    case AG_PBRT_OBJECT_INSTANCE:
        warn_of_motion(params, state);
        return ag_pbrt_place_object(&self->objects, params);
    default:
        return true;
    }
}

bool ag_pbrt_describe(ag_pbrt_document *document, uint32_t threads, ag_builder *builder, ag_error *err) {
    ag_pbrt_definitions definitions = {.read = read_definition};
    ag_pbrt_loader loader = {.document = document,
                             .builder = builder,
                             .arena = &builder->description->arena,
                             .threads = threads,
                             .exposure = 1.0f,
                             .err = err,
                             .definitions = &definitions};
    describer self = {.view = absent_view(&loader)};
    builder->description->other_files = &document->other_files;
    builder->description->keeps_media = true;
    builder->description->version = document->is_version_3 ? "3" : "4";
    const bool is_described = ag_pbrt_walk(&loader, false, announce, &self) &&
                              ((ag_pbrt_prepare_textures(&loader) && ag_pbrt_prepare_shapes(&loader)) ||
                               ag_fail_out_of_memory(err, document->path)) &&
                              ag_pbrt_walk(&loader, true, build, &self) &&
                              ag_pbrt_place_strands(&self.strands, &self.objects) &&
                              ag_pbrt_place_early_instances(&self.objects, &loader) && !loader.has_failed;
    ag_pbrt_give_warnings(&loader);
    free(self.strands.cones.items);
    ag_pbrt_objects_free(&self.objects);
    ag_pbrt_surfaces_free(&self.surfaces);
    ag_pbrt_definitions_free(&definitions);
    return is_described;
}
