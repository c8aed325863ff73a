#include "scene/fingerprint.h"

#include "image/texture/formula.h"
#include "scene/bsdf_table.h"

#include <stdio.h>
#include <string.h>

typedef struct hasher {
    uint64_t state;
    ag_name_map shared;         /* From the address of a texture or a table to its hash. */
    bool has_corrected_texture; /* In the part that is being hashed. */
} hasher;

/* A bijection in each argument, so changing one word always changes the result. */
static uint64_t mix(uint64_t state, uint64_t word) {
    const uint64_t product = (state ^ word) * UINT64_C(0x9e3779b97f4a7c15);
    return (product ^ product >> 32) * UINT64_C(0xd6e8feb86659fd93) + 1;
}

static void add_word(hasher *self, uint64_t word) {
    self->state = mix(self->state, word);
}

/* The items must have no padding. Four independent chains keep up with memory. */
static void add_array(hasher *self, const void *items, size_t count, size_t item_size) {
    const unsigned char *bytes = items;
    size_t left = items ? count * item_size : 0;
    uint64_t chains[4] = {left, 1, 2, 3}, words[4];
    for (; left >= sizeof words; bytes += sizeof words, left -= sizeof words) {
        memcpy(words, bytes, sizeof words);
        for (int i = 0; i < 4; i++)
            chains[i] = mix(chains[i], words[i]);
    }
    memset(words, 0, sizeof words);
    if (left > 0)
        memcpy(words, bytes, left);
    for (int i = 0; i < 4; i++)
        add_word(self, mix(chains[i], words[i]));
}

#define ADD_ARRAY(self, items, count) add_array(self, items, count, sizeof *(items))
#define ADD_FIELD(self, field) add_array(self, &(field), 1, sizeof(field))
#define ADD_NUMBERS(self, ...)                                                                               \
    add_array(self, (const double[]){__VA_ARGS__}, 1, sizeof((double[]){__VA_ARGS__}))

/* Hashes something large once, however many materials use it. `identity` is the same for its copies. */
static void add_shared(hasher *self, const void *identity, const void *item,
                       void (*add)(hasher *, const void *)) {
    char address[32];
    snprintf(address, sizeof address, "%p", identity);
    size_t hash = item ? ag_name_map_get(&self->shared, address) : 0;
    if (hash == AG_NOT_FOUND) {
        hasher alone = {0};
        add(&alone, item);
        hash = (size_t)alone.state;
        ag_name_map_put(&self->shared, address, hash); /* A failure only costs time. */
    }
    add_word(self, hash);
}

static void add_samples(hasher *self, const void *item) {
    const ag_texture *texture = item;
    ADD_NUMBERS(self, texture->width, texture->height, texture->channels, texture->type,
                texture->view ? AG_ENCODING_LINEAR : texture->encoding);
    add_array(self, texture->samples, (size_t)texture->width * texture->height * texture->layers,
              texture->channels * ag_sample_bytes(texture->type));
}

static void add_texture(hasher *self, const ag_texture *texture);

static void add_formula(hasher *self, const ag_formula *formula) {
    ADD_NUMBERS(self, formula->operation, formula->mapping.kind, formula->parameters[0],
                formula->parameters[1]);
    ADD_FIELD(self, formula->mapping.transform);
    ADD_FIELD(self, formula->scale);
    ADD_FIELD(self, formula->offset);
    for (int i = 0; i < AG_MAX_OPERANDS; i++)
        add_texture(self, formula->operands[i]);
}

static void add_texture(hasher *self, const ag_texture *texture) {
    if (texture && texture->formula) {
        add_formula(self, texture->formula);
        return;
    }
    const ag_texture_view *view = texture ? texture->view : NULL;
    add_shared(self, view ? texture->samples : texture, texture, add_samples);
    self->has_corrected_texture |= texture && texture->is_corrected;
    if (!view)
        return;
    ADD_NUMBERS(self, view->uses_second_uvs, view->wrap_u, view->wrap_v, view->nearest, view->channel,
                texture->encoding, view->bump_height);
    ADD_FIELD(self, view->transform);
    ADD_FIELD(self, view->scale);
    ADD_FIELD(self, view->offset);
    if (view->filters_encoded)
        add_word(self, 1);
    if (view->gamma > 0.0f)
        ADD_FIELD(self, view->gamma);
}

static void add_table(hasher *self, const void *item) {
    const ag_bsdf_table *table = item;
    for (const ag_table_block *block = table->blocks; block < table->blocks + AG_TABLE_PART_COUNT; block++) {
        size_t value_count = block->channels;
        for (const ag_table_axis *axis = block->axes; axis < block->axes + AG_TABLE_AXIS_COUNT; axis++) {
            ADD_ARRAY(self, axis->degrees, axis->count);
            value_count *= axis->count;
        }
        ADD_NUMBERS(self, block->coordinates, block->reciprocal, block->bilateral);
        ADD_ARRAY(self, block->offsets, block->axes[0].count);
        ADD_ARRAY(self, block->values, value_count);
    }
}

static void add_input(hasher *self, const ag_input *input) {
    ADD_FIELD(self, input->value);
    add_texture(self, input->texture);
}

/* An empty list adds nothing, so that the hashes in stored checkpoints still match. So must any new field. */
static void add_inputs(hasher *self, ag_input_list inputs) {
    for (uint32_t i = 0; i < inputs.count; i++)
        add_input(self, &inputs.items[i]);
}

static void add_node(hasher *self, const ag_bsdf_node *node) {
    add_word(self, node != NULL);
    if (!node)
        return;
    ADD_NUMBERS(self, node->kind, node->ndf, node->shadowing, node->factors[0], node->factors[1], node->ior,
                node->extinction);
    add_input(self, &node->albedo);
    add_input(self, &node->metalness);
    add_input(self, &node->roughness);
    add_inputs(self, node->inputs);
    add_shared(self, node->table, node->table, add_table);
    add_node(self, node->children[0]);
    add_node(self, node->children[1]);
}

static void add_material(hasher *self, const ag_material *material) {
    add_node(self, material->bsdf);
    ADD_NUMBERS(self, material->emission_count, material->uses_vertex_color, material->shows_environment);
    for (uint32_t i = 0; i < material->emission_count; i++)
        add_input(self, &material->emissions[i]);
    ADD_FIELD(self, material->outside);
    ADD_FIELD(self, material->inside);
    const ag_alpha *alpha = &material->alpha;
    const bool is_cutout = alpha->mode == AG_ALPHA_MASK && alpha->texture && alpha->factor == 1.0f &&
                           alpha->cutoff == 0.5f && !alpha->uses_vertex_alpha;
    add_texture(self, is_cutout ? alpha->texture : NULL);
    add_texture(self, material->normal_map);
    ADD_ARRAY(self, material->phong, 1);
    if (material->hidden_side != AG_SIDE_NONE)
        add_word(self, material->hidden_side);
    if (alpha->mode != AG_ALPHA_OPAQUE && !is_cutout) {
        ADD_NUMBERS(self, alpha->mode, alpha->factor, alpha->cutoff, alpha->uses_vertex_alpha);
        add_texture(self, alpha->texture);
    }
    if (alpha->shines_unseen)
        add_word(self, alpha->shines_unseen);
    if (material->emits_both_sides)
        ADD_FIELD(self, material->emits_both_sides);
    if (material->lifts_viewer)
        ADD_NUMBERS(self, material->lifts_viewer);
    if (material->unlit)
        add_input(self, material->unlit);
    if (ag_material_has_relief(material)) {
        add_word(self, material->relief.has_square_frame);
        add_texture(self, material->relief.heights);
        add_texture(self, material->relief.normals);
    }
}

static void add_mesh(hasher *self, const ag_mesh *mesh) {
    ADD_ARRAY(self, mesh->positions, mesh->vertex_count);
    ADD_ARRAY(self, mesh->normals, mesh->vertex_count);
    ADD_ARRAY(self, mesh->uvs, mesh->vertex_count);
    ADD_ARRAY(self, mesh->tangents, mesh->vertex_count);
    ADD_ARRAY(self, mesh->colors, mesh->vertex_count);
    ADD_ARRAY(self, mesh->triangles, (size_t)3 * mesh->triangle_count);
    ADD_ARRAY(self, mesh->quads, (size_t)4 * mesh->quad_count);
    ADD_ARRAY(self, mesh->face_materials, (size_t)mesh->triangle_count + mesh->quad_count);
    ADD_ARRAY(self, mesh->spheres, mesh->sphere_count);
    ADD_ARRAY(self, mesh->cones, mesh->cone_count);
    add_word(self, mesh->material);
    if (mesh->second_uvs || mesh->alphas) {
        ADD_ARRAY(self, mesh->second_uvs, mesh->vertex_count);
        ADD_ARRAY(self, mesh->alphas, mesh->vertex_count);
    }
}

static void add_light(hasher *self, const ag_light *light) {
    ADD_NUMBERS(self, light->kind, light->radius, light->limit, light->profile, light->inner_angle,
                light->outer_angle, light->angular_radius, light->turbidity, light->ground_albedo,
                light->unshadowed, light->map.bilinear);
    ADD_FIELD(self, light->color);
    ADD_FIELD(self, light->position);
    ADD_FIELD(self, light->direction);
    ADD_FIELD(self, light->zenith);
    ADD_FIELD(self, light->phong_color);
    ADD_FIELD(self, light->map.to_world);
    ADD_ARRAY(self, light->map.faces, light->map.texture ? light->map.texture->layers : 0);
    add_texture(self, light->map.texture);
    add_inputs(self, light->inputs);
    if (light->map.layout != AG_MAP_POLAR)
        ADD_NUMBERS(self, light->map.layout, light->map.half_slide.x, light->map.half_slide.y);
    if (light->backdrop)
        ADD_ARRAY(self, light->backdrop, 1);
}

static void add_view(hasher *self, const ag_view *view) {
    ADD_NUMBERS(self, view->projection, view->framing, view->half_width, view->half_height, view->lens_radius,
                view->focus_distance, view->near, view->far);
    ADD_FIELD(self, view->position);
    ADD_FIELD(self, view->right);
    ADD_FIELD(self, view->up);
    ADD_FIELD(self, view->forward);
    if (ag_is_off_axis(view))
        ADD_NUMBERS(self, view->shift.x, view->shift.y, view->skew);
}

static uint64_t take(hasher *self, ag_scene_part part, uint32_t *corrected_parts) {
    const uint64_t hash = self->state;
    if (self->has_corrected_texture)
        *corrected_parts |= part;
    self->state = 0;
    self->has_corrected_texture = false;
    return hash;
}

ag_fingerprint ag_fingerprint_of(const ag_description *description) {
    ag_fingerprint out = {.corrected_parts = description->corrected_parts};
    hasher self = {0};
    for (uint32_t i = 0; i < description->mesh_count; i++)
        add_mesh(&self, &description->meshes[i]);
    for (uint32_t i = 0; i < description->instance_count; i++) {
        add_word(&self, description->instances[i].mesh);
        ADD_FIELD(&self, description->instances[i].to_world);
    }
    for (uint32_t i = 0; i < description->material_count; i++) {
        const ag_texture *heights = description->materials[i].displacement.map; /* Hashed as vertices. */
        self.has_corrected_texture |= heights && heights->is_corrected;
    }
    out.geometry = take(&self, AG_PART_GEOMETRY, &out.corrected_parts);
    for (uint32_t i = 0; i < description->material_count; i++)
        add_material(&self, &description->materials[i]);
    out.materials = take(&self, AG_PART_MATERIALS, &out.corrected_parts);
    ADD_FIELD(&self, description->phong_ambient);
    for (uint32_t i = 0; i < description->light_count; i++) {
        const ag_light *light = &description->lights[i];
        add_light(&self, light->hashed_as ? light->hashed_as : light);
    }
    out.lights = take(&self, AG_PART_LIGHTS, &out.corrected_parts);
    add_view(&self, &description->view);
    if (description->white_balance)
        ADD_ARRAY(&self, description->white_balance, 1);
    out.camera = take(&self, AG_PART_CAMERA, &out.corrected_parts);
    out.scene = mix(mix(mix(mix(0, out.geometry), out.materials), out.lights), out.camera);
    ag_name_map_free(&self.shared);
    return out;
}
