/* Turns a scenario's choices of camera, lights and materials into a description. */
#include "base/limits.h"
#include "formats/blame.h"
#include "formats/mufflon/camera.h"
#include "formats/mufflon/document.h"
#include "formats/mufflon/light.h"
#include "formats/mufflon/material.h"

#include <inttypes.h>

enum { DEFAULT_WIDTH = 1280, DEFAULT_HEIGHT = 720 };

#define NO_BACKGROUND UINT32_MAX

/* The member that the user asked for by name. */
static bool select_member(const ag_mufflon_section *section, const char *name, const char *file, size_t *out,
                          ag_error *err) {
    *out = ag_name_map_get(&section->index, name);
    return *out != AG_NOT_FOUND ||
           ag_fail(err, file, "there is no %s \"%s\"; %s", section->noun, name,
                   ag_name_hint(name, section->index.names, section->index.count).text);
}

/* A default that names nothing does no harm while another scenario is asked for. */
static bool select_scenario(const ag_mufflon_document *d, const char *name, const char *file, size_t *out,
                            ag_error *err) {
    const ag_json preferred = ag_json_get(ag_json_root(d->json), "defaultScenario");
    if (!name)
        return !ag_json_exists(preferred) || ag_mufflon_section_resolve(&d->scenarios, preferred, out, err);
    if (ag_json_exists(preferred) && !ag_mufflon_section_resolve(&d->scenarios, preferred, out, NULL))
        ag_json_warn(preferred, "there is no such scenario");
    return select_member(&d->scenarios, name, file, out, err);
}

static uint32_t select_frame(const ag_mufflon_document *d, const ag_selection *selection, const char *file) {
    const double rate = selection->frames_per_second > 0.0 ? selection->frames_per_second : 24.0;
    const double frame = selection->has_time ? round(selection->time * rate) : selection->frame;
    const uint32_t last = d->frame_count - 1;
    if (frame <= last)
        return frame > 0.0 ? (uint32_t)frame : 0;
    ag_note(&d->assets.notes, "%s: the last frame is %" PRIu32 "; showing that", file, last);
    return last;
}

static bool describe_camera(const ag_mufflon_shot *shot, const char *name, ag_builder *builder,
                            ag_error *err) {
    const ag_mufflon_section *cameras = &shot->document->cameras;
    const ag_json reference = ag_mufflon_scenario_get(&shot->scenario, "camera");
    size_t index = 0;
    if (name ? !select_member(cameras, name, builder->description->file, &index, err)
             : ag_json_exists(reference) && !ag_mufflon_section_resolve(cameras, reference, &index, err))
        return false;
    if (cameras->index.count == 0)
        return true;
    ag_view view;
    return ag_mufflon_camera(cameras->members[index], shot->frame, builder->description->origin, &view,
                             err) &&
           (ag_builder_set_view(builder, &view, err) || ag_blame_json(cameras->members[index], err));
}

static bool read_side(ag_json value, uint32_t *out, ag_error *err) {
    return ag_json_uint(value, out, err) &&
           ((*out > 0 && *out <= AG_MAX_IMAGE_SIDE) ||
            ag_json_fail(value, err, "must be from 1 to the limit of %u pixels", AG_MAX_IMAGE_SIDE));
}

static bool describe_resolution(const ag_mufflon_shot *shot, ag_description *out, ag_error *err) {
    const ag_json resolution = ag_mufflon_scenario_get(&shot->scenario, "resolution");
    if (!ag_json_exists(resolution)) {
        out->width = DEFAULT_WIDTH;
        out->height = DEFAULT_HEIGHT;
        return true;
    }
    if (ag_json_kind_of(resolution) != AG_JSON_ARRAY || ag_json_count(resolution) != 2)
        return ag_json_fail(resolution, err, "expected [width, height]");
    return read_side(ag_json_at(resolution, 0), &out->width, err) &&
           read_side(ag_json_at(resolution, 1), &out->height, err);
}

/* Of several backgrounds the last wins, in the place of the first. */
static bool add_light(ag_json reference, const ag_light *light, uint32_t *background, ag_builder *builder,
                      ag_error *err) {
    if (light->kind != AG_LIGHT_ENVIRONMENT && light->kind != AG_LIGHT_SKY)
        return ag_builder_add_light(builder, light, NULL, err);
    if (*background == NO_BACKGROUND)
        return ag_builder_add_light(builder, light, background, err);
    ag_json_warn(reference, "of several \"envmap\" and \"sky\" lights only the last shines");
    return ag_builder_replace_light(builder, *background, light, err);
}

static bool describe_lights(const ag_mufflon_shot *shot, ag_builder *builder, ag_error *err) {
    ag_mufflon_document *d = shot->document;
    bool *listed = ag_arena_alloc(&builder->description->arena, d->lights.index.count, sizeof *listed);
    if (!listed)
        return ag_fail_out_of_memory(err, builder->description->file);
    uint32_t background = NO_BACKGROUND;
    AG_JSON_FOR_EACH (reference, ag_mufflon_scenario_get(&shot->scenario, "lights")) {
        size_t index = 0;
        ag_light light;
        if (!ag_mufflon_section_resolve(&d->lights, reference, &index, err) ||
            !ag_mufflon_light(d->lights.members[index], shot->frame, builder->description->origin, &d->assets,
                              &light, err))
            return false;
        if (listed[index])
            ag_json_warn(reference, "the light is listed twice, but shines once");
        else if (light.name && !add_light(reference, &light, &background, builder, err))
            return ag_blame_json(d->lights.members[index], err);
        listed[index] = true;
    }
    return true;
}

/* Maps the names of the binary's materials to members of "materials". */
static bool gather_assignments(const ag_mufflon_shot *shot, const ag_name_map *wanted,
                               ag_name_map *assignments, ag_error *err) {
    for (size_t i = shot->scenario.count; i-- > 0;)
        AG_JSON_FOR_EACH (reference, ag_json_get(shot->scenario.lineage[i], "materialAssignments")) {
            size_t index = 0;
            if (ag_name_map_get(wanted, ag_json_key(reference)) == AG_NOT_FOUND) {
                ag_json_warn(reference, "%s has no such material; ignoring each such assignment",
                             ag_path_name(shot->document->binary.path));
                continue;
            }
            if (ag_name_map_get(assignments, ag_json_key(reference)) != AG_NOT_FOUND)
                continue;
            if (!ag_mufflon_section_resolve(&shot->document->materials, reference, &index, err))
                return false;
            if (!ag_name_map_put(assignments, ag_json_key(reference), index))
                return ag_fail_out_of_memory(err, ag_json_file(reference));
        }
    return true;
}

static bool add_material(ag_json json, ag_mufflon_assets *assets, ag_builder *builder, uint32_t *index,
                         ag_error *err) {
    ag_material material;
    return ag_mufflon_material(json, assets, &builder->description->arena, &material, err) &&
           (ag_builder_add_material(builder, &material, index, err) || ag_blame_json(json, err));
}

/* Reads only the materials in use, each once. */
static bool read_assigned(ag_mufflon_shot *shot, const ag_name_map *assignments, ag_builder *builder,
                          ag_error *err) {
    ag_description *out = builder->description;
    ag_mufflon_document *d = shot->document;
    uint32_t *indices = ag_arena_alloc(&out->arena, d->binary.material_count, sizeof *indices);
    /* For each member of "materials", an element of `indices` that holds its index. */
    const uint32_t **described = ag_arena_alloc(&out->arena, d->materials.index.count, sizeof *described);
    if (!indices || !described)
        return ag_fail_out_of_memory(err, out->file);
    for (uint32_t i = 0; i < d->binary.material_count; i++) {
        const size_t member = ag_name_map_get(assignments, d->binary.material_names[i]);
        if (member == AG_NOT_FOUND)
            return ag_json_fail(ag_mufflon_scenario_get(&shot->scenario, "materialAssignments"), err,
                                "nothing is assigned to the material \"%s\" of %s",
                                d->binary.material_names[i], ag_path_name(d->binary.path));
        if (described[member])
            indices[i] = *described[member];
        else if (!add_material(d->materials.members[member], &d->assets, builder, &indices[i], err))
            return false;
        described[member] = &indices[i];
    }
    shot->materials = indices;
    return true;
}

static bool describe_materials(ag_mufflon_shot *shot, ag_builder *builder, ag_error *err) {
    const ag_mff *file = &shot->document->binary;
    ag_name_map wanted = {0}, assignments = {0};
    bool read = true;
    for (uint32_t i = 0; read && i < file->material_count; i++)
        read = ag_name_map_put(&wanted, file->material_names[i], i) || ag_fail_out_of_memory(err, file->path);
    read = read && gather_assignments(shot, &wanted, &assignments, err) &&
           read_assigned(shot, &assignments, builder, err);
    ag_name_map_free(&wanted);
    ag_name_map_free(&assignments);
    return read;
}

static ag_name_list names_of(const ag_mufflon_section *section) {
    return (ag_name_list){section->index.names, (uint32_t)section->index.count};
}

bool ag_mufflon_describe(void *document, const ag_selection *selection, ag_builder *builder, ag_error *err) {
    ag_mufflon_document *d = document;
    ag_description *out = builder->description;
    size_t scenario = 0;
    if (!select_scenario(d, selection->scenario, out->file, &scenario, err))
        return false;
    out->scenario = d->scenarios.index.names[scenario];
    out->other_files = &d->assets.paths;
    out->cameras = names_of(&d->cameras);
    out->scenarios = names_of(&d->scenarios);
    out->version = d->version;
    out->frame_count = d->frame_count;
    out->has_first_defaults = true;
    out->up = (ag_vec3){0.0f, 1.0f, 0.0f};

    ag_mufflon_shot shot = {
        .document = d, .frame = select_frame(d, selection, out->file), .threads = selection->threads};
    if (!ag_mufflon_scenario_read(&d->scenarios, scenario, &out->arena, &shot.scenario, err) ||
        !describe_camera(&shot, selection->camera, builder, err) || !describe_resolution(&shot, out, err))
        return false;
    ag_mufflon_prefetch_textures(&shot);
    return describe_lights(&shot, builder, err) && describe_materials(&shot, builder, err) &&
           ag_mufflon_place_objects(&shot, builder, err);
}
