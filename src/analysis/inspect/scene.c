#include "render/scene.h"
#include "analysis/inspect/inspect.h"
#include "base/number.h"
#include "scene/framing.h"

#include <string.h>

static void report_vector(ag_report *out, const char *key, ag_vec3 vector) {
    /* Adding 0 turns -0 into 0. */
    ag_report_floats(out, key, (const float[]){vector.x + 0.0f, vector.y + 0.0f, vector.z + 0.0f}, 3);
}

/* Adds the float's shortest decimal, so that 1000000 and 0.3f give 1000000.3. */
static double coordinate_in_file(double origin, float coordinate) {
    const ag_number_text decimal = ag_format_float(coordinate);
    double value = coordinate;
    ag_parse_double(decimal.text, strlen(decimal.text), &value);
    return origin + value;
}

static void report_point(ag_report *out, const char *key, const ag_description *description, ag_vec3 point) {
    const ag_dvec3 origin = description->origin;
    if (description->is_recentred)
        ag_report_doubles(out, key,
                          (const double[]){coordinate_in_file(origin.x, point.x),
                                           coordinate_in_file(origin.y, point.y),
                                           coordinate_in_file(origin.z, point.z)},
                          3);
    else
        report_vector(out, key, point);
}

static void report_names(ag_report *out, const char *key, ag_name_list list) {
    if (list.count == 0 && !out->is_json)
        return;
    ag_report_begin_list(out, key);
    for (uint32_t i = 0; i < list.count; i++)
        ag_report_text(out, NULL, list.names[i]);
    ag_report_end_list(out);
}

static void report_view(const ag_description *description, ag_report *out) {
    static const char *const TYPES[AG_PROJECTION_COUNT] = {"pinhole", "orthographic", "equirectangular",
                                                           "equal-area"};
    const ag_view *view = &description->view;
    const bool perspective = view->projection == AG_PROJECTION_PERSPECTIVE;
    ag_report_begin_group(out, "camera");
    ag_report_text(out, "name", view->name);
    ag_report_text(out, "type",
                   perspective && view->lens_radius > 0.0f ? "thin lens" : TYPES[view->projection]);
    report_point(out, "position", description, view->position);
    report_vector(out, "forward", view->forward);
    report_vector(out, "up", view->up);
    if (perspective)
        ag_report_number(out, "vertical_degrees", 360.0f * AG_INV_PI * atanf(view->half_height));
    ag_report_end_group(out);
}

static void report_defaults(const ag_render_defaults *defaults, ag_report *out) {
    if (defaults->samples_per_pixel == 0 && !defaults->has_max_depth)
        return;
    ag_report_begin_group(out, "defaults");
    if (defaults->samples_per_pixel > 0)
        ag_report_count(out, "samples_per_pixel", defaults->samples_per_pixel);
    if (defaults->has_max_depth)
        ag_report_count(out, "max_depth", defaults->max_depth);
    ag_report_text(out, "filter", ag_filter_describe(&defaults->filter).text);
    ag_report_end_group(out);
}

typedef struct shape_counts {
    uint64_t vertices, triangles, quads, spheres, cones;
} shape_counts;

static void count_shapes(const ag_mesh *mesh, shape_counts *counts) {
    counts->vertices += mesh->vertex_count;
    counts->triangles += mesh->triangle_count;
    counts->quads += mesh->quad_count;
    counts->spheres += mesh->sphere_count;
    counts->cones += mesh->cone_count;
}

static void report_counts(const ag_description *description, ag_report *out) {
    shape_counts stored = {0}, placed = {0};
    for (uint32_t i = 0; i < description->mesh_count; i++)
        count_shapes(&description->meshes[i], &stored);
    for (uint32_t i = 0; i < description->instance_count; i++)
        count_shapes(&description->meshes[description->instances[i].mesh], &placed);
    ag_report_begin_group(out, "counts");
    ag_report_count(out, "meshes", description->mesh_count);
    ag_report_count(out, "instances", description->instance_count);
    ag_report_count(out, "vertices", stored.vertices);
    ag_report_count(out, "triangles", stored.triangles);
    ag_report_count(out, "quads", stored.quads);
    ag_report_count(out, "spheres", stored.spheres);
    ag_report_count(out, "cones", stored.cones);
    ag_report_count(out, "instanced_shapes", placed.triangles + placed.quads + placed.spheres + placed.cones);
    ag_report_count(out, "materials", description->material_count);
    ag_report_count(out, "lights", description->light_count);
    ag_report_end_group(out);
}

static const char *material_type(const ag_material *material) {
    if (material->bsdf)
        return ag_bsdf_kind_info_of(material->bsdf->kind)->name;
    if (material->unlit)
        return "unlit";
    if (material->shows_environment)
        return "environment";
    return material->emission_count > 0 ? "emissive" : "black";
}

static void report_material(const ag_material *material, ag_report *out) {
    ag_report_begin_group(out, NULL);
    ag_report_text(out, "name", material->name);
    ag_report_text(out, "type", material_type(material));
    if (out->is_json || material->bsdf)
        ag_report_flag(out, "emissive", material->emission_count > 0);
    ag_report_end_group(out);
}

static void report_light(const ag_description *description, const ag_light *light, ag_report *out) {
    ag_report_begin_group(out, NULL);
    ag_report_text(out, "name", light->name);
    ag_report_text(out, "type", ag_light_type_name(light));
    ag_report_floats(out, "color", (const float[]){light->color.r, light->color.g, light->color.b}, 3);
    if (!ag_light_kind_is_distant(light->kind))
        report_point(out, "position", description, light->position);
    ag_report_flag(out, "unshadowed", light->unshadowed);
    ag_report_end_group(out);
}

static void report_scene(const ag_scene *scene, ag_box bounds, ag_report *out) {
    const ag_description *description = &scene->description;
    ag_report_text(out, "format", scene->format->name);
    ag_report_text(out, "version", description->version);
    ag_report_count(out, "width", description->width);
    ag_report_count(out, "height", description->height);
    ag_report_count(out, "frames", description->frame_count);
    if (out->is_json || description->duration > 0.0)
        ag_report_number(out, "duration", description->duration);
    ag_report_text(out, "scenario", description->scenario);
    report_names(out, "scenarios", description->scenarios);
    report_view(description, out);
    report_defaults(&description->defaults, out);
    report_names(out, "cameras", description->cameras);
    report_counts(description, out);
    if (!ag_box_is_empty(bounds)) {
        ag_report_begin_group(out, "bounds");
        report_point(out, "min", description, bounds.low);
        report_point(out, "max", description, bounds.high);
        ag_report_end_group(out);
    }
    if (description->is_recentred)
        report_point(out, "recentred_on", description, (ag_vec3){0});
    ag_report_begin_list(out, "materials");
    for (uint32_t i = 0; i < description->material_count; i++)
        report_material(&description->materials[i], out);
    ag_report_end_list(out);
    if (description->light_count == 0 && !out->is_json)
        return; /* Its light comes from emissive materials, or from the default sky. */
    ag_report_begin_list(out, "lights");
    for (uint32_t i = 0; i < description->light_count; i++)
        report_light(description, &description->lights[i], out);
    ag_report_end_list(out);
}

bool ag_inspect_scene(ag_scene *scene, const ag_scene_options *options, ag_report *out, ag_error *err) {
    ag_box bounds;
    const bool described =
        scene && ag_scene_describe(scene, options, err) &&
        ag_builder_complete_view(&scene->builder, &scene->notes, err) &&
        (ag_description_bounds(&scene->description, &bounds) || ag_fail_out_of_memory(err, scene->path));
    if (described)
        report_scene(scene, bounds, out);
    ag_scene_free(scene);
    return described;
}
