/* An NFF scene twice over: in its own classical terms for the Whitted integrator, and in physical ones. */
#include "formats/nff/document.h"
#include "scene/defaults.h"

#include <stdio.h>
#include <string.h>

static const char *numbered_name(ag_description *out, const char *prefix, size_t number) {
    char name[32];
    (void)snprintf(name, sizeof name, "%s%zu", prefix, number);
    return ag_arena_string(&out->arena, name, strlen(name));
}

/* Adds weight x layer to the material's. */
static bool add_layer(ag_description *out, ag_material *material, ag_layer layer, float weight) {
    if (weight == 0.0f)
        return true;
    const ag_layer *added = ag_arena_copy(&out->arena, &layer, 1, sizeof layer);
    if (added && (material->layer || weight != 1.0f)) {
        const ag_layer blend = {.kind = AG_LAYER_BLEND,
                                .layers = {added, material->layer},
                                .factors = {weight, material->layer ? 1.0f : 0.0f}};
        added = ag_arena_copy(&out->arena, &blend, 1, sizeof blend);
    }
    material->layer = added;
    return added != NULL;
}

/* Ks is a sharp mirror and T a sharp refraction, whatever Shine says. Their sum with Kd may not exceed 1. */
static bool add_material(ag_description *out, const ag_nff_fill *fill, const char *name) {
    const ag_phong *phong = &fill->phong;
    const ag_rgb diffuse = ag_rgb_scale(phong->color, phong->diffuse);
    const float scale = 1.0f / ag_max(1.0f, ag_rgb_max(diffuse) + phong->specular + phong->transmittance);
    const ag_layer matte = {.kind = AG_LAYER_LAMBERT, .albedo.value = ag_rgb_scale(diffuse, scale)};
    const ag_layer mirror = {.kind = AG_LAYER_TORRANCE, .albedo.value = ag_grey(phong->specular * scale)};
    const ag_layer glass = {.kind = AG_LAYER_WALTER};

    ag_material *material = &out->materials[out->material_count++];
    *material = ag_material_named(name);
    material->phong = phong;
    material->inside.ior = fill->ior;
    return name && add_layer(out, material, matte, ag_rgb_max(diffuse) > 0.0f ? 1.0f : 0.0f) &&
           add_layer(out, material, mirror, phong->specular > 0.0f ? 1.0f : 0.0f) &&
           add_layer(out, material, glass, phong->transmittance * scale);
}

static bool add_materials(const ag_nff_document *document, ag_description *out) {
    size_t number = 0;
    for (size_t i = 0; i < document->fills.count; i++) {
        const ag_nff_fill *fill = &document->fills.items[i];
        if (!add_material(out, fill, fill->is_default ? "default" : numbered_name(out, "f", number++)))
            return false;
    }
    return true;
}

static void add_mesh(ag_description *out, ag_mesh mesh) {
    out->instances[out->instance_count++] =
        (ag_instance){.name = mesh.name, .mesh = out->mesh_count, .to_world = ag_transform_identity()};
    out->meshes[out->mesh_count++] = mesh;
}

static void add_objects(const ag_nff_document *document, ag_description *out) {
    if (document->triangle_materials.count + document->spheres.count + document->cones.count == 0)
        return;
    add_mesh(out, (ag_mesh){.name = "objects",
                            .vertex_count = (uint32_t)document->positions.count,
                            .triangle_count = (uint32_t)document->triangle_materials.count,
                            .sphere_count = (uint32_t)document->spheres.count,
                            .cone_count = (uint32_t)document->cones.count,
                            .positions = document->positions.items,
                            .normals = document->has_patches ? document->normals.items : NULL,
                            .triangles = document->corners.items,
                            .face_materials = document->triangle_materials.items,
                            .spheres = document->spheres.items,
                            .cones = document->cones.items});
}

/* A plane is a set of nested squares, each four times as wide as the one inside it. A single square as large
 * as the last would have its rounding error everywhere, also in the middle of the picture. */
enum { PLANE_SQUARES = 7, PLANE_VERTICES = 4 * PLANE_SQUARES, PLANE_TRIANGLES = 2 + 8 * (PLANE_SQUARES - 1) };

static void join_squares(uint32_t *triangles) {
    static const uint32_t middle[] = {0, 1, 2, 0, 2, 3};
    memcpy(triangles, middle, sizeof middle);
    for (uint32_t inner = 0; inner < PLANE_VERTICES - 4; inner++) {
        const uint32_t next = inner - inner % 4 + (inner + 1) % 4;
        const uint32_t band[] = {inner, inner + 4, next + 4, inner, next + 4, next};
        memcpy(triangles + (size_t)6 * (inner + 1), band, sizeof band);
    }
}

static bool add_plane(ag_description *out, const ag_nff_plane *plane, const char *name, ag_box scene) {
    ag_vec3 *positions = ag_arena_alloc(&out->arena, PLANE_VERTICES, sizeof *positions);
    uint32_t *triangles = ag_arena_alloc(&out->arena, PLANE_TRIANGLES, 3 * sizeof *triangles);
    if (!positions || !triangles || !name)
        return false;
    const ag_vec3 normal = plane->normal, middle = ag_box_centre(scene);
    const float height = ag_dot(ag_sub(middle, plane->point), normal);
    const ag_vec3 centre = ag_sub(middle, ag_scale(normal, height));
    const ag_vec3 other = fabsf(normal.x) < 0.7f ? (ag_vec3){1, 0, 0} : (ag_vec3){0, 1, 0};
    ag_vec3 spoke = ag_scale(ag_normalize(ag_cross(normal, other)), ag_box_diagonal(scene) + fabsf(height));
    for (uint32_t i = 0; i < PLANE_VERTICES; i++) {
        positions[i] = ag_add(centre, spoke);
        spoke = ag_scale(ag_cross(normal, spoke), i % 4 == 3 ? 4.0f : 1.0f);
    }
    join_squares(triangles);
    add_mesh(out, (ag_mesh){.name = name,
                            .vertex_count = PLANE_VERTICES,
                            .triangle_count = PLANE_TRIANGLES,
                            .positions = positions,
                            .triangles = triangles,
                            .material = plane->material});
    return true;
}

static bool add_planes(const ag_nff_document *document, ag_vec3 at, ag_description *out) {
    ag_box scene = ag_box_empty();
    if (document->planes.count > 0 && !ag_description_bounds(out, &scene))
        return false;
    scene = ag_box_include(ag_box_include(scene, at), out->view.position);
    for (size_t i = 0; i < document->planes.count; i++)
        if (!add_plane(out, &document->planes.items[i], numbered_name(out, "pl", i), scene))
            return false;
    return true;
}

/* SPD's strength for each of n lights, and for the ambient term. */
static ag_rgb standard_strength(const ag_nff_document *document) {
    return ag_grey(0.5f / sqrtf(ag_max(1.0f, (float)document->lights.count)));
}

/* A light that sits at `at` has no finite strength there, so the camera's distance stands in. */
static float reach(const ag_description *out, ag_vec3 position, ag_vec3 at) {
    const float distance = ag_length(ag_sub(position, at)), sight = out->view.focus_distance;
    return distance > 1e-4f * sight ? distance : sight;
}

/* A strength of 1 makes a white surface show 1, which takes an irradiance of pi. */
static ag_light point_light(const ag_description *out, ag_vec3 position, ag_rgb strength, ag_vec3 at) {
    const float distance = reach(out, position, at);
    return (ag_light){.kind = AG_LIGHT_POINT,
                      .position = position,
                      .color = ag_rgb_scale(strength, AG_PI * distance * distance),
                      .phong_color = strength};
}

static bool add_emitting_quad(ag_description *out, const char *name, const ag_vec3 corners[4],
                              ag_rgb radiance) {
    static const uint32_t quad[] = {0, 1, 2, 3};
    const ag_vec3 *positions = ag_arena_copy(&out->arena, corners, 4, sizeof *corners);
    const ag_input *emission =
        ag_arena_copy(&out->arena, &(ag_input){.value = radiance}, 1, sizeof *emission);
    if (!positions || !emission)
        return false;
    add_mesh(out, (ag_mesh){.name = name,
                            .vertex_count = 4,
                            .quad_count = 1,
                            .positions = positions,
                            .quads = quad,
                            .material = out->material_count});
    ag_material *material = &out->materials[out->material_count++];
    *material = ag_material_named(name);
    material->emissions = emission;
    material->emission_count = 1;
    return true;
}

/* The rectangle shines towards `at`, and its colour is a radiance. *light becomes its classical stand-in: a
 * point just in front of it. */
static bool add_area_light(ag_description *out, const ag_nff_light *source, ag_vec3 at, ag_light *light) {
    const ag_vec3 corner = source->position, diagonal = ag_add(source->edges[0], source->edges[1]);
    const bool turned = ag_dot(ag_cross(source->edges[0], source->edges[1]), ag_sub(at, corner)) < 0.0f;
    const ag_vec3 first = source->edges[turned], second = source->edges[!turned];
    const ag_vec3 corners[] = {corner, ag_add(corner, first), ag_add(corner, diagonal),
                               ag_add(corner, second)};
    const ag_vec3 centre = ag_add(corner, ag_scale(diagonal, 0.5f)), front = ag_cross(first, second);

    /* The form factor from `at` to a disc of the same area that faces it. */
    const float area = ag_length(front), distance = reach(out, centre, at);
    const float form_factor = ag_max(area / (area + AG_PI * distance * distance), 1e-12f);
    const ag_rgb radiance =
        source->has_color ? source->color : ag_rgb_scale(light->phong_color, 1.0f / form_factor);
    const ag_rgb strength = ag_rgb_scale(radiance, form_factor);
    light->color = ag_grey(0.0f);
    /* With no falloff and an ambient term, more than the standard strength would burn the picture out. */
    const float standard = out->phong_ambient.r;
    light->phong_color = ag_rgb_scale(strength, standard / ag_max(standard, ag_rgb_max(strength)));
    light->position = ag_add(centre, ag_scale(ag_normalize(front), 0.01f * sqrtf(area)));
    return add_emitting_quad(out, light->name, corners, radiance);
}

static bool add_lights(const ag_nff_document *document, ag_vec3 at, ag_description *out) {
    for (size_t i = 0; i < document->lights.count; i++) {
        const ag_nff_light *source = &document->lights.items[i];
        ag_light *light = &out->lights[out->light_count++];
        *light = point_light(out, source->position,
                             source->has_color ? source->color : standard_strength(document), at);
        light->name = numbered_name(out, "l", i);
        if (!light->name || (source->is_rectangle && !add_area_light(out, source, at, light)))
            return false;
    }
    return true;
}

static void add_background(const ag_nff_document *document, ag_description *out) {
    if (ag_rgb_max(document->background) == 0.0f)
        return;
    out->lights[out->light_count++] = (ag_light){.name = "background",
                                                 .kind = AG_LIGHT_ENVIRONMENT,
                                                 .color = document->background,
                                                 .map.to_world = ag_transform_identity()};
    if (document->lights.count == 0) { /* The classical model takes no light from the background. */
        out->lights[out->light_count] = ag_default_sun(out);
        out->lights[out->light_count++].color = ag_grey(0.0f);
        ag_note(&document->notes, "%s: the scene has no light but its background; whitted adds one",
                out->file);
    }
}

static bool allocate_lists(const ag_nff_document *document, ag_description *out) {
    const size_t light_count = document->lights.count, mesh_count = 1 + document->planes.count + light_count;
    out->meshes = ag_arena_alloc(&out->arena, mesh_count, sizeof *out->meshes);
    out->instances = ag_arena_alloc(&out->arena, mesh_count, sizeof *out->instances);
    out->materials = ag_arena_alloc(&out->arena, document->fills.count + light_count, sizeof *out->materials);
    out->lights = ag_arena_alloc(&out->arena, light_count + 2, sizeof *out->lights);
    return out->meshes && out->instances && out->materials && out->lights;
}

bool ag_nff_describe(const ag_nff_document *document, ag_description *out, ag_error *err) {
    *out = (ag_description){.file = document->path,
                            .has_view = document->has_view,
                            .view = document->view,
                            .width = document->width,
                            .height = document->height,
                            .up = document->has_view ? document->view.up : (ag_vec3){0, 0, 1},
                            .phong_ambient = standard_strength(document),
                            .cameras = {&document->view.name, document->has_view},
                            .frame_count = 1};
    if (!allocate_lists(document, out) || !add_materials(document, out))
        return ag_fail_out_of_memory(err, out->file);
    add_objects(document, out);
    if (!ag_description_add_default_view(out, &document->notes, err))
        return false;
    const ag_vec3 framed = ag_add(out->view.position, ag_scale(out->view.forward, out->view.focus_distance));
    const ag_vec3 at = document->has_view ? document->at : framed;
    if (!add_lights(document, at, out) || !add_planes(document, at, out))
        return ag_fail_out_of_memory(err, out->file);
    add_background(document, out);
    return true;
}
