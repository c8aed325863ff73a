#include "formats/pbrt/surfaces.h"

#include "formats/pbrt/key.h"
#include "formats/pbrt/lights/lights.h"
#include "formats/pbrt/materials/materials.h"
#include "formats/pbrt/shapes/shapes.h"
#include "formats/pbrt/state/matrices.h"
#include "formats/pbrt/textures/textures.h"
#include "scene/opacity.h"

#include <stdlib.h>

typedef struct ingredients { /* It has no padding, so its bytes can be compared. */
    const ag_pbrt_material *material;
    const ag_pbrt_medium *inside, *outside;
    const ag_pbrt_area_light *light;
    const ag_texture *alpha_texture;
    float alpha_factor, alpha_cutoff;
    uint32_t alpha_mode;
    uint16_t shines_unseen, has_square_frame;
} ingredients;

typedef struct ag_pbrt_finish {
    ingredients source;
    ag_material material;
    uint32_t index; /* In the description; UINT32_MAX until a mesh needs it. */
} finish;

static finish *make_finish(const ag_pbrt_params *params, const ingredients *source, const char *name) {
    finish *made = ag_pbrt_alloc(params, 1, sizeof *made);
    if (!made)
        return NULL;
    *made = (finish){.source = *source, .material = ag_material_named(name), .index = UINT32_MAX};
    made->material.alpha = (ag_alpha){.mode = (ag_alpha_mode)source->alpha_mode,
                                      .factor = source->alpha_factor,
                                      .cutoff = source->alpha_cutoff,
                                      .texture = source->alpha_texture,
                                      .shines_unseen = source->shines_unseen};
    if (!ag_pbrt_make_material(params, source->material, source->inside, source->outside, &made->material))
        return NULL;
    made->material.name = name;
    made->material.relief.has_square_frame = source->has_square_frame;
    if (source->light)
        ag_pbrt_set_emission(source->light, &made->material);
    return made;
}

static bool is_made_of(const finish *made, const ingredients *source) {
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison,cert-exp42-c,cert-flp37-c) */
    return made && memcmp(&made->source, source, sizeof *source) == 0;
}

static finish *finish_for(ag_pbrt_surfaces *self, const ag_pbrt_params *params, const ingredients *source,
                          const char *name) {
    if (is_made_of(self->latest, source))
        return self->latest;
    const ag_pbrt_key key = ag_pbrt_key_of(source, sizeof *source);
    const size_t index = ag_name_map_get(&self->finish_keys, key.text);
    self->latest = index == AG_NOT_FOUND ? NULL : self->finishes.items[index];
    if (is_made_of(self->latest, source))
        return self->latest;
    self->latest = make_finish(params, source, name);
    if (!self->latest || (ag_name_map_put(&self->finish_keys, key.text, self->finishes.count) &&
                          AG_LIST_APPEND(self->finishes, self->latest)))
        return self->latest;
    ag_pbrt_fail_out_of_memory(params);
    return NULL;
}

static void give_material(ag_pbrt_shape *shape, uint32_t material) {
    shape->mesh.material = material;
    if (shape->sphere)
        shape->sphere->material = material;
    for (uint32_t i = 0; i < shape->mesh.cone_count; i++)
        shape->cones[i].material = material;
}

static bool apply(const ag_pbrt_params *params, finish *used, ag_pbrt_shape *shape) {
    const ag_pbrt_area_light *light = used->source.light;
    if (light && ag_pbrt_has_power(light))
        return ag_pbrt_spread_power(params, light, &used->material, &shape->to_file, &shape->mesh);
    if (used->index == UINT32_MAX &&
        !ag_builder_add_material(params->loader->builder, &used->material, &used->index, params->loader->err))
        return ag_pbrt_blame(params);
    give_material(shape, used->index);
    return true;
}

bool ag_pbrt_can_place(const ag_pbrt_params *params, ag_dtransform *matrix) {
    if (ag_pbrt_make_invertible(matrix))
        return true;
    ag_pbrt_warn(params, "skipping a shape whose matrix is singular or overflows");
    params->loader->builder->description->has_skipped_shapes = true;
    return false;
}

/* pbrt bumps its own triangles in a frame that it does not use for its curved shapes. */
static bool is_mesh(const char *type) {
    return strstr(type, "mesh") || strcmp(type, "loopsubdiv") == 0;
}

/* In pbrt, a lamp whose alpha is the constant 0 still shines. */
static ag_alpha read_alpha(ag_pbrt_params *params, bool emits) {
    const ag_alpha alpha = ag_pbrt_read_alpha(params);
    if (!emits || alpha.mode == AG_ALPHA_OPAQUE || alpha.factor > 0.0f)
        return alpha;
    ag_alpha unseen = ag_invisible();
    unseen.shines_unseen = true;
    return unseen;
}

bool ag_pbrt_read_surface(ag_pbrt_surfaces *surfaces, ag_pbrt_params *params, const ag_pbrt_state *state,
                          ag_pbrt_part *out) {
    *out = (ag_pbrt_part){0};
    if (!ag_pbrt_can_place(params, &params->transform))
        return true;
    if (state->area_light && state->is_in_object)
        ag_pbrt_warn(params, "the shapes of an object do not emit, as in pbrt; skipping their area light");
    const ag_alpha alpha = read_alpha(params, state->area_light && !state->is_in_object);
    ingredients source = {.material = state->material,
                          .inside = state->inside,
                          .outside = state->outside,
                          .light = state->is_in_object ? NULL : state->area_light,
                          .alpha_texture = alpha.texture,
                          .alpha_factor = alpha.factor,
                          .alpha_cutoff = alpha.cutoff,
                          .alpha_mode = alpha.mode,
                          .shines_unseen = alpha.shines_unseen};
    finish *used = finish_for(surfaces, params, &source, state->material_name);
    if (used && used->material.relief.heights && is_mesh(params->type)) {
        source.has_square_frame = true;
        used = finish_for(surfaces, params, &source, state->material_name);
    }
    if (!used)
        return false;
    ag_pbrt_shape shape = {
        .material = &used->material, .is_reversed = state->is_reversed, .to_file = params->transform};
    if (!ag_pbrt_read_shape(params, &shape) || !ag_pbrt_finish(params))
        return false;
    if (ag_mesh_primitive_count(&shape.mesh) == 0) {
        params->loader->builder->description->has_skipped_shapes = true;
        return true;
    }
    if (shape.is_inside_out) {
        source.inside = state->outside;
        source.outside = state->inside;
        used = finish_for(surfaces, params, &source, state->material_name);
    }
    if (!used || !apply(params, used, &shape))
        return false;
    *out = (ag_pbrt_part){shape.mesh, shape.to_file};
    out->mesh.name = shape.mesh.name ? shape.mesh.name : params->type;
    return true;
}

void ag_pbrt_surfaces_free(ag_pbrt_surfaces *surfaces) {
    ag_name_map_free(&surfaces->finish_keys);
    free((void *)surfaces->finishes.items);
}
