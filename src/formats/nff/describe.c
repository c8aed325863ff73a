/* An NFF scene twice over: in its own classical terms for the Whitted integrator, and in physical ones. */
#include "formats/blame.h"
#include "formats/nff/lighting.h"
#include "formats/nff/names.h"
#include "scene/framing.h"
#include "scene/skipped.h"

/* A warning is due where backs hide this share of the fronts. Less is a glimpse into an open shape. */
static const float MUCH_HIDDEN = 0.1f;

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

static const char *name_of(ag_description *out, const ag_nff_fill *fill) {
    return fill->kind == AG_NFF_FILL_DEFAULT
               ? "default"
               : ag_nff_numbered_name(out, fill->kind == AG_NFF_FILL_LAMP ? "L" : "f", fill->number);
}

static ag_side hidden_side(const ag_nff_fill *fill, bool one_sided) {
    if (!ag_nff_is_opaque(fill))
        return AG_SIDE_NONE;
    return fill->inside_out ? AG_SIDE_FRONT : one_sided ? AG_SIDE_BACK : AG_SIDE_NONE;
}

/* Ks is a sharp mirror and T a sharp refraction, whatever Shine says. Their sum with Kd may not exceed 1. */
static bool add_material(ag_builder *builder, const ag_nff_fill *fill, bool one_sided, ag_error *err) {
    ag_description *out = builder->description;
    const ag_phong *phong = &fill->phong;
    const ag_rgb diffuse = ag_rgb_scale(phong->color, phong->diffuse);
    const float scale = 1.0f / ag_max(1.0f, ag_rgb_max(diffuse) + phong->specular + phong->transmittance);
    const ag_bsdf_node matte = {.kind = AG_BSDF_LAMBERT, .albedo.value = ag_rgb_scale(diffuse, scale)};
    const ag_bsdf_node mirror = {.kind = AG_BSDF_TORRANCE, .albedo.value = ag_grey(phong->specular * scale)};
    const ag_bsdf_node glass = {.kind = AG_BSDF_WALTER};

    if (scale < 0.999f)
        out->physical_note = "where Kd C + Ks + T is above 1, all three are scaled down, so that no surface "
                             "gains energy; -i whitted keeps them";

    ag_material material = ag_material_named(name_of(out, fill));
    material.phong = phong;
    material.hidden_side = hidden_side(fill, one_sided);
    (fill->inside_out ? &material.outside : &material.inside)->ior = fill->ior;
    if (!material.name || !add_node(out, &material, matte, ag_rgb_max(diffuse) > 0.0f ? 1.0f : 0.0f) ||
        !add_node(out, &material, mirror, phong->specular > 0.0f ? 1.0f : 0.0f) ||
        !add_node(out, &material, glass, phong->transmittance * scale))
        return ag_fail_out_of_memory(err, out->file);
    return ag_builder_add_material(builder, &material, NULL, err);
}

static bool add_polygons_and_quadrics(const ag_nff_document *document, ag_builder *builder, ag_error *err) {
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

static bool add_ellipsoid(ag_builder *builder, const ag_nff_ellipsoid *shape, size_t number, ag_error *err) {
    ag_description *out = builder->description;
    const ag_sphere unit = {.radius = 1.0f, .material = shape->material};
    const ag_mesh mesh = {.name = ag_nff_numbered_name(out, "ellipsoid", number),
                          .sphere_count = 1,
                          .spheres = ag_arena_copy(&out->arena, &unit, 1, sizeof unit)};
    if (!mesh.name || !mesh.spheres)
        return ag_fail_out_of_memory(err, out->file);
    const ag_vec3 r = shape->radii, c = shape->centre;
    ag_instance instance = {.name = mesh.name,
                            .to_world = {{{r.x, 0, 0, c.x}, {0, r.y, 0, c.y}, {0, 0, r.z, c.z}}}};
    return ag_builder_add_mesh(builder, &mesh, &instance.mesh, err) &&
           ag_builder_add_instance(builder, &instance, NULL, err);
}

/* All but the planes, whose size depends on the rest. */
static bool add_objects(const ag_nff_document *document, bool one_sided, ag_builder *builder, ag_error *err) {
    for (size_t i = 0; i < document->fills.count; i++)
        if (!add_material(builder, &document->fills.items[i], one_sided, err))
            return false;
    if (!add_polygons_and_quadrics(document, builder, err))
        return false;
    for (size_t i = 0; i < document->ellipsoids.count; i++)
        if (!add_ellipsoid(builder, &document->ellipsoids.items[i], i, err))
            return false;
    return !document->has_skipped_shapes || document->planes.count > 0 || document->collapsed.count > 0 ||
           ag_check_that_shapes_remain(builder->description, err);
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
    const char *name = ag_nff_numbered_name(out, "pl", number);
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

/* A default camera looks at the middle of the objects, and the lights are set for that point. */
static bool add_lights(const ag_nff_document *document, bool one_sided, ag_vec3 at, ag_builder *builder,
                       ag_error *err) {
    const ag_description *out = builder->description;
    ag_nff_sight seen = ag_nff_look(document, &out->view, one_sided);
    if (seen.hidden >= MUCH_HIDDEN)
        ag_note(
            &document->notes,
            "%s: warning: the backs of faces hide %.0f %% of what lies in view; --one-sided looks through "
            "them, as the format's rule has it",
            document->path, 100.0 * seen.hidden);
    if (seen.count == 0) { /* The objects are too small for the rays to meet. */
        ag_box bounds;
        if (!ag_description_bounds(out, &bounds))
            return ag_fail_out_of_memory(err, out->file);
        seen.points[seen.count++] =
            ag_box_is_empty(bounds) ? ag_add(seen.eye, out->view.forward) : ag_box_centre(bounds);
    }
    const ag_nff_sight looked_at = {.eye = seen.eye, .points = {at}, .count = 1};
    const ag_nff_lighting lighting = {document, builder, document->view_line > 0 ? &seen : &looked_at,
                                      &looked_at, one_sided};
    return ag_nff_add_lights(&lighting, err);
}

bool ag_nff_describe(const ag_nff_document *document, bool one_sided, ag_builder *builder, ag_error *err) {
    ag_description *out = builder->description;
    const bool has_view = document->view_line > 0;
    builder->collapsed = document->collapsed.items;
    builder->collapsed_count = document->collapsed.count;
    out->width = document->width;
    out->height = document->height;
    out->up = has_view ? document->view.up : (ag_vec3){0, 0, 1};
    out->has_first_defaults = true;
    out->cameras = (ag_name_list){&document->view.name, has_view};
    if (has_view && !ag_builder_set_view(builder, &document->view, err))
        return ag_blame_line(out->file, document->view_line, err);
    if (!add_objects(document, one_sided, builder, err) ||
        !ag_builder_complete_view(builder, &document->notes, err))
        return false;
    const ag_vec3 framed = ag_add(out->view.position, ag_scale(out->view.forward, out->view.focus_distance));
    const ag_vec3 at = has_view ? document->at : framed;
    out->corrected_parts = document->corrected_parts;
    if (document->has_new_outlines && !has_view) /* The camera frames them, and the lights follow it. */
        out->corrected_parts |= AG_PART_CAMERA | AG_PART_LIGHTS;
    if (!add_lights(document, one_sided, at, builder, err) || !add_planes(document, at, builder, err) ||
        !ag_nff_add_background(document, builder, err))
        return false;
    if (one_sided) /* Version 1.0.0 had no such option. */
        out->corrected_parts &= ~(uint32_t)AG_PART_MATERIALS;
    return true;
}
