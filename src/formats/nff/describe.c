/* An NFF scene twice over: in its own classical terms for the Whitted integrator, and in physical ones. */
#include "formats/blame.h"
#include "formats/nff/document.h"
#include "scene/defaults.h"

#include <stdio.h>
#include <string.h>

static const char *numbered_name(ag_description *out, const char *prefix, size_t number) {
    char name[32];
    (void)snprintf(name, sizeof name, "%s%zu", prefix, number);
    return ag_arena_string(&out->arena, name, strlen(name));
}

/* Adds weight x node to the material's. */
static bool add_node(ag_description *out, ag_material *material, ag_bsdf_node node, float weight) {
    if (weight == 0.0f)
        return true;
    const ag_bsdf_node *added = ag_arena_copy(&out->arena, &node, 1, sizeof node);
    if (added && (material->bsdf || weight != 1.0f)) {
        const ag_bsdf_node blend = {.kind = AG_BSDF_BLEND,
                                    .children = {added, material->bsdf},
                                    .factors = {weight, material->bsdf ? 1.0f : 0.0f}};
        added = ag_arena_copy(&out->arena, &blend, 1, sizeof blend);
    }
    material->bsdf = added;
    return added != NULL;
}

/* Ks is a sharp mirror and T a sharp refraction, whatever Shine says. Their sum with Kd may not exceed 1. */
static bool add_material(ag_builder *builder, const ag_nff_fill *fill, const char *name, ag_error *err) {
    ag_description *out = builder->description;
    const ag_phong *phong = &fill->phong;
    const ag_rgb diffuse = ag_rgb_scale(phong->color, phong->diffuse);
    const float scale = 1.0f / ag_max(1.0f, ag_rgb_max(diffuse) + phong->specular + phong->transmittance);
    const ag_bsdf_node matte = {.kind = AG_BSDF_LAMBERT, .albedo.value = ag_rgb_scale(diffuse, scale)};
    const ag_bsdf_node mirror = {.kind = AG_BSDF_TORRANCE, .albedo.value = ag_grey(phong->specular * scale)};
    const ag_bsdf_node glass = {.kind = AG_BSDF_WALTER};

    ag_material material = ag_material_named(name);
    material.phong = phong;
    material.inside.ior = fill->ior;
    if (!name || !add_node(out, &material, matte, ag_rgb_max(diffuse) > 0.0f ? 1.0f : 0.0f) ||
        !add_node(out, &material, mirror, phong->specular > 0.0f ? 1.0f : 0.0f) ||
        !add_node(out, &material, glass, phong->transmittance * scale))
        return ag_fail_out_of_memory(err, out->file);
    return ag_builder_add_material(builder, &material, NULL, err);
}

static bool add_materials(const ag_nff_document *document, ag_builder *builder, ag_error *err) {
    size_t number = 0;
    for (size_t i = 0; i < document->fills.count; i++) {
        const ag_nff_fill *fill = &document->fills.items[i];
        const char *name = fill->is_default ? "default" : numbered_name(builder->description, "f", number++);
        if (!add_material(builder, fill, name, err))
            return false;
    }
    return true;
}

static bool add_objects(const ag_nff_document *document, ag_builder *builder, ag_error *err) {
    if (document->triangle_materials.count + document->spheres.count + document->cones.count == 0)
        return true;
    const ag_mesh mesh = {.name = "objects",
                          .vertex_count = (uint32_t)document->positions.count,
                          .triangle_count = (uint32_t)document->triangle_materials.count,
                          .sphere_count = (uint32_t)document->spheres.count,
                          .cone_count = (uint32_t)document->cones.count,
                          .positions = document->positions.items,
                          .normals = document->has_patches ? document->normals.items : NULL,
                          .triangles = document->corners.items,
                          .face_materials = document->triangle_materials.items,
                          .spheres = document->spheres.items,
                          .cones = document->cones.items};
    return ag_builder_add_world_mesh(builder, &mesh, err);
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

static bool add_plane(ag_builder *builder, const ag_nff_plane *plane, size_t number, ag_box scene,
                      ag_error *err) {
    ag_description *out = builder->description;
    const char *name = numbered_name(out, "pl", number);
    ag_vec3 *positions = ag_arena_alloc(&out->arena, PLANE_VERTICES, sizeof *positions);
    uint32_t *triangles = ag_arena_alloc(&out->arena, PLANE_TRIANGLES, 3 * sizeof *triangles);
    if (!positions || !triangles || !name)
        return ag_fail_out_of_memory(err, out->file);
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
    const ag_mesh mesh = {.name = name,
                          .vertex_count = PLANE_VERTICES,
                          .triangle_count = PLANE_TRIANGLES,
                          .positions = positions,
                          .triangles = triangles,
                          .material = plane->material};
    return ag_builder_add_world_mesh(builder, &mesh, err);
}

static bool add_planes(const ag_nff_document *document, ag_vec3 at, ag_builder *builder, ag_error *err) {
    const ag_description *out = builder->description;
    ag_box scene = ag_box_empty();
    if (document->planes.count > 0 && !ag_description_bounds(out, &scene))
        return ag_fail_out_of_memory(err, out->file);
    scene = ag_box_include(ag_box_include(scene, at), out->view.position);
    for (size_t i = 0; i < document->planes.count; i++)
        if (!add_plane(builder, &document->planes.items[i], i, scene, err))
            return false;
    return true;
}

/* SPD's strength for each of n lights, and for the ambient term. */
static ag_rgb standard_strength(const ag_nff_document *document) {
    return ag_grey(0.5f / sqrtf(ag_max(1.0f, (float)document->lights.count)));
}

/* A light that sits at `at` has no finite strength there, so the camera's distance stands in. */
static float distance_to_target(const ag_description *out, ag_vec3 position, ag_vec3 at) {
    const float distance = ag_length(ag_sub(position, at)), sight = out->view.focus_distance;
    return distance > 1e-4f * sight ? distance : sight;
}

/* A strength of 1 makes a white surface show 1, which takes an irradiance of pi. */
static ag_light point_light(const ag_description *out, ag_vec3 position, ag_rgb strength, ag_vec3 at) {
    const float distance = distance_to_target(out, position, at);
    return (ag_light){.kind = AG_LIGHT_POINT,
                      .position = position,
                      .color = ag_rgb_scale(strength, AG_PI * distance * distance),
                      .phong_color = strength};
}

static bool add_emitting_quad(ag_builder *builder, const char *name, const ag_vec3 corners[4],
                              ag_rgb radiance, ag_error *err) {
    static const uint32_t quad[] = {0, 1, 2, 3};
    ag_description *out = builder->description;
    const ag_vec3 *positions = ag_arena_copy(&out->arena, corners, 4, sizeof *corners);
    const ag_input *emission =
        ag_arena_copy(&out->arena, &(ag_input){.value = radiance}, 1, sizeof *emission);
    if (!positions || !emission)
        return ag_fail_out_of_memory(err, out->file);
    ag_material material = ag_material_named(name);
    material.emissions = emission;
    material.emission_count = 1;
    ag_mesh mesh = {.name = name, .vertex_count = 4, .quad_count = 1, .positions = positions, .quads = quad};
    return ag_builder_add_material(builder, &material, &mesh.material, err) &&
           ag_builder_add_world_mesh(builder, &mesh, err);
}

/* The rectangle shines towards `at`, and its colour is a radiance. *light becomes its classical stand-in: a
 * point just in front of it. */
static bool add_area_light(ag_builder *builder, const ag_nff_light *source, ag_vec3 at, ag_light *light,
                           ag_error *err) {
    const ag_description *out = builder->description;
    const ag_vec3 corner = source->position, diagonal = ag_add(source->edges[0], source->edges[1]);
    const bool turned = ag_dot(ag_cross(source->edges[0], source->edges[1]), ag_sub(at, corner)) < 0.0f;
    const ag_vec3 first = source->edges[turned], second = source->edges[!turned];
    const ag_vec3 corners[] = {corner, ag_add(corner, first), ag_add(corner, diagonal),
                               ag_add(corner, second)};
    const ag_vec3 centre = ag_add(corner, ag_scale(diagonal, 0.5f)), front = ag_cross(first, second);

    /* The form factor from `at` to a disc of the same area that faces it. */
    const float area = ag_length(front), distance = distance_to_target(out, centre, at);
    const float form_factor = ag_max(area / (area + AG_PI * distance * distance), 1e-12f);
    const ag_rgb radiance =
        source->has_color ? source->color : ag_rgb_scale(light->phong_color, 1.0f / form_factor);
    const ag_rgb strength = ag_rgb_scale(radiance, form_factor);
    light->color = ag_grey(0.0f);
    /* With no falloff and an ambient term, more than the standard strength would burn the picture out. */
    const float standard = out->phong_ambient.r;
    light->phong_color = ag_rgb_scale(strength, standard / ag_max(standard, ag_rgb_max(strength)));
    light->position = ag_add(centre, ag_scale(ag_normalize(front), 0.01f * sqrtf(area)));
    return add_emitting_quad(builder, light->name, corners, radiance, err);
}

static bool add_lights(const ag_nff_document *document, ag_vec3 at, ag_builder *builder, ag_error *err) {
    ag_description *out = builder->description;
    for (size_t i = 0; i < document->lights.count; i++) {
        const ag_nff_light *source = &document->lights.items[i];
        ag_light light = point_light(out, source->position,
                                     source->has_color ? source->color : standard_strength(document), at);
        light.name = numbered_name(out, "l", i);
        if (!light.name)
            return ag_fail_out_of_memory(err, out->file);
        if ((source->is_rectangle && !add_area_light(builder, source, at, &light, err)) ||
            !ag_builder_add_light(builder, &light, NULL, err))
            return ag_blame_line(out->file, source->line, err);
    }
    return true;
}

static bool add_background(const ag_nff_document *document, ag_builder *builder, ag_error *err) {
    if (ag_rgb_max(document->background) == 0.0f)
        return true;
    const ag_light background = {.name = "background",
                                 .kind = AG_LIGHT_ENVIRONMENT,
                                 .color = document->background,
                                 .map.to_world = ag_transform_identity()};
    if (!ag_builder_add_light(builder, &background, NULL, err))
        return false;
    if (document->lights.count > 0)
        return true;
    /* The classical model takes no light from the background. */
    ag_light sun = ag_default_sun(builder->description);
    sun.color = ag_grey(0.0f);
    ag_note(&document->notes, "%s: the scene has no light but its background; whitted adds one",
            document->path);
    return ag_builder_add_light(builder, &sun, NULL, err);
}

bool ag_nff_describe(const ag_nff_document *document, ag_builder *builder, ag_error *err) {
    ag_description *out = builder->description;
    const bool has_view = document->view_line > 0;
    out->width = document->width;
    out->height = document->height;
    out->up = has_view ? document->view.up : (ag_vec3){0, 0, 1};
    out->phong_ambient = standard_strength(document);
    out->cameras = (ag_name_list){&document->view.name, has_view};
    if (has_view && !ag_builder_set_view(builder, &document->view, err))
        return ag_blame_line(out->file, document->view_line, err);
    if (!add_materials(document, builder, err) || !add_objects(document, builder, err) ||
        !ag_builder_add_default_view(builder, &document->notes, err))
        return false;
    const ag_vec3 framed = ag_add(out->view.position, ag_scale(out->view.forward, out->view.focus_distance));
    const ag_vec3 at = has_view ? document->at : framed;
    return add_lights(document, at, builder, err) && add_planes(document, at, builder, err) &&
           add_background(document, builder, err);
}
