/* Mikkelsen 2008, "Simulation of Wrinkled Surfaces Revisited" (MikkTSpace). Corners share a tangent if they
 * have the same position, normal and texture coordinates, and their faces show the texture the same way
 * round. It is the mean of the faces' unit dP/du in the plane of the normal, weighted by the corners' angles
 * there. Unlike the original, this also joins faces that meet in the vertex alone. */
#include "scene/tangents.h"

#include <stdlib.h>
#include <string.h>

enum { UPRIGHT, MIRRORED, HANDS, NO_HAND = HANDS }; /* How a face shows the texture, if it has area there. */

typedef struct vertex_state {
    uint32_t first_equal; /* The vertex that holds the sums. */
    uint32_t twin;        /* The copy that its mirrored faces get, or itself. */
    ag_vec3 sums[HANDS];
    bool has_hand[HANDS];
} vertex_state;

typedef struct derivation {
    ag_mesh *mesh;
    const ag_vec2 *uvs;
    vertex_state *vertices;
    uint8_t *hands; /* Of each face. */
} derivation;

typedef struct vertex_key {
    uint32_t words[8];
} vertex_key;

static ag_vec3 normal_of(const ag_mesh *mesh, uint32_t vertex) {
    return mesh->normals ? mesh->normals[vertex] : (ag_vec3){0};
}

static vertex_key key_of(const derivation *self, uint32_t vertex) {
    const ag_vec3 p = self->mesh->positions[vertex], n = normal_of(self->mesh, vertex);
    const float numbers[] = {p.x, p.y, p.z, n.x, n.y, n.z, self->uvs[vertex].x, self->uvs[vertex].y};
    vertex_key key;
    memcpy(key.words, numbers, sizeof key);
    for (size_t i = 0; i < AG_COUNT_OF(numbers); i++)
        key.words[i] = numbers[i] == 0.0f ? 0 : key.words[i]; /* -0 too. */
    return key;
}

static size_t hash_of(const vertex_key *key) {
    uint64_t hash = 0;
    for (size_t i = 0; i < AG_COUNT_OF(key->words); i++)
        hash = (hash ^ hash >> 32 ^ key->words[i]) * UINT64_C(0x9e3779b97f4a7c15);
    return (size_t)(hash ^ hash >> 32);
}

static bool weld(const derivation *self) {
    size_t size = 1;
    while (size < 2 * (size_t)self->mesh->vertex_count)
        size *= 2;
    uint32_t *slots = calloc(size, sizeof *slots); /* A vertex plus 1. */
    if (!slots)
        return false;
    for (uint32_t vertex = 0; vertex < self->mesh->vertex_count; vertex++) {
        const vertex_key key = key_of(self, vertex);
        size_t slot = hash_of(&key) & (size - 1);
        for (; slots[slot] != 0; slot = (slot + 1) & (size - 1)) {
            const vertex_key other = key_of(self, slots[slot] - 1);
            if (memcmp(key.words, other.words, sizeof key.words) == 0)
                break;
        }
        if (slots[slot] == 0)
            slots[slot] = vertex + 1;
        self->vertices[vertex].first_equal = slots[slot] - 1;
    }
    free(slots);
    return true;
}

/* Zero if nothing is left. Scales first, so that the size of the model does not matter. */
static ag_vec3 unit_in_plane(ag_vec3 a, ag_vec3 normal) {
    a = ag_scale(a, 1.0f / ag_max(fabsf(a.x), ag_max(fabsf(a.y), fabsf(a.z))));
    const ag_vec3 flat = ag_sub(a, ag_scale(normal, ag_dot(a, normal)));
    const float length = ag_length(flat);
    return length > 1e-6f && isfinite(length) ? ag_scale(flat, 1.0f / length) : (ag_vec3){0};
}

static ag_vec2 uv_step(const derivation *self, uint32_t from, uint32_t to) {
    return (ag_vec2){self->uvs[to].x - self->uvs[from].x, self->uvs[to].y - self->uvs[from].y};
}

static float signed_area(ag_vec2 a, ag_vec2 b) {
    return (float)((double)a.x * b.y - (double)a.y * b.x);
}

static void add_corner(const derivation *self, uint32_t previous, uint32_t vertex, uint32_t next, int hand) {
    const ag_vec3 *positions = self->mesh->positions, normal = normal_of(self->mesh, vertex);
    const ag_vec3 out = ag_sub(positions[next], positions[vertex]);
    const ag_vec3 back = ag_sub(positions[previous], positions[vertex]);
    const ag_vec2 uv_out = uv_step(self, vertex, next), uv_back = uv_step(self, vertex, previous);
    const ag_vec3 along_u = unit_in_plane(ag_sub(ag_scale(out, uv_back.y), ag_scale(back, uv_out.y)), normal);
    const float cosine = ag_dot(unit_in_plane(out, normal), unit_in_plane(back, normal));
    const float weight = copysignf(acosf(ag_clamp(cosine, -1.0f, 1.0f)), signed_area(uv_out, uv_back));
    ag_vec3 *sum = &self->vertices[self->vertices[vertex].first_equal].sums[hand];
    *sum = ag_add(*sum, ag_scale(along_u, weight));
    self->vertices[vertex].has_hand[hand] = true;
}

/* Returns its hand. */
static uint8_t add_face(const derivation *self, const uint32_t *corners, uint32_t count) {
    const float area =
        signed_area(uv_step(self, corners[0], corners[2]), uv_step(self, corners[1], corners[3 % count]));
    if (!(fabsf(area) > 0.0f))
        return NO_HAND;
    const uint8_t hand = area > 0.0f ? UPRIGHT : MIRRORED;
    for (uint32_t i = 0; i < count; i++)
        add_corner(self, corners[(i + count - 1) % count], corners[i], corners[(i + 1) % count], hand);
    return hand;
}

static ag_vec4 tangent_of(const derivation *self, uint32_t vertex, int hand) {
    const ag_vec3 unit =
        unit_in_plane(self->vertices[self->vertices[vertex].first_equal].sums[hand], (ag_vec3){0});
    return (ag_vec4){unit.x, unit.y, unit.z, hand == MIRRORED ? -1.0f : 1.0f};
}

/* Replaces the array whose pointer is at `address`, unless that is NULL, by one with the twins. */
static bool copy_to_twins(const derivation *self, void *address, size_t size, size_t total, ag_arena *arena) {
    const char *items = NULL;
    memcpy((void *)&items, address, sizeof items);
    char *longer = items ? ag_arena_alloc(arena, total, size) : NULL;
    if (!longer)
        return !items;
    memcpy(longer, items, self->mesh->vertex_count * size);
    for (size_t i = 0; i < self->mesh->vertex_count; i++)
        memcpy(longer + self->vertices[i].twin * size, items + i * size, size);
    memcpy(address, (void *)&longer, sizeof longer);
    return true;
}

static bool lead_to_twins(const derivation *self, const uint32_t **corners, const uint8_t *hands,
                          size_t faces, size_t sides, ag_arena *arena) {
    if (faces == 0)
        return true;
    uint32_t *led = ag_arena_alloc(arena, faces * sides, sizeof *led);
    for (size_t i = 0; led && i < faces * sides; i++)
        led[i] = hands[i / sides] == MIRRORED ? self->vertices[(*corners)[i]].twin : (*corners)[i];
    *corners = led;
    return led != NULL;
}

#define COPY_TO_TWINS(field) copy_to_twins(self, (void *)&mesh->field, sizeof *mesh->field, total, arena)

static bool split_seams(const derivation *self, size_t total, ag_arena *arena) {
    ag_mesh *mesh = self->mesh;
    const bool done =
        COPY_TO_TWINS(positions) && COPY_TO_TWINS(normals) && COPY_TO_TWINS(uvs) &&
        COPY_TO_TWINS(second_uvs) && COPY_TO_TWINS(colors) && COPY_TO_TWINS(alphas) &&
        lead_to_twins(self, &mesh->triangles, self->hands, mesh->triangle_count, 3, arena) &&
        lead_to_twins(self, &mesh->quads, self->hands + mesh->triangle_count, mesh->quad_count, 4, arena);
    mesh->vertex_count = (uint32_t)total;
    return done;
}

static bool derive(const derivation *self, ag_arena *arena) {
    ag_mesh *mesh = self->mesh;
    for (size_t i = 0; i < mesh->triangle_count; i++)
        self->hands[i] = add_face(self, &mesh->triangles[3 * i], 3);
    for (size_t i = 0; i < mesh->quad_count; i++)
        self->hands[mesh->triangle_count + i] = add_face(self, &mesh->quads[4 * i], 4);
    size_t total = mesh->vertex_count;
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        vertex_state *vertex = &self->vertices[i];
        vertex->twin = vertex->has_hand[UPRIGHT] && vertex->has_hand[MIRRORED] ? (uint32_t)total++ : i;
    }
    ag_vec4 *tangents = total <= UINT32_MAX ? ag_arena_alloc(arena, total, sizeof *tangents) : NULL;
    if (!tangents)
        return false;
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        tangents[i] = tangent_of(self, i, UPRIGHT);
        if (self->vertices[i].has_hand[MIRRORED])
            tangents[self->vertices[i].twin] = tangent_of(self, i, MIRRORED);
    }
    mesh->tangents = tangents;
    return total == mesh->vertex_count || split_seams(self, total, arena);
}

bool ag_mesh_derive_tangents(ag_mesh *mesh, ag_arena *arena) {
    const bool of_second = mesh->tangent_rule == AG_TANGENTS_MIKK_OF_SECOND_UVS && mesh->second_uvs;
    const size_t face_count = (size_t)mesh->triangle_count + mesh->quad_count;
    /* Flat faces share no normals, so each has its own dP/du. */
    if (mesh->tangents || mesh->tangent_rule == AG_TANGENTS_OF_FACES || face_count == 0 ||
        !(of_second || (mesh->uvs && mesh->normals)))
        return true;
    const derivation self = {.mesh = mesh,
                             .uvs = of_second ? mesh->second_uvs : mesh->uvs,
                             .vertices = calloc(mesh->vertex_count, sizeof(vertex_state)),
                             .hands = malloc(face_count)};
    const bool done = self.vertices && self.hands && weld(&self) && derive(&self, arena);
    free(self.vertices);
    free(self.hands);
    return done;
}
