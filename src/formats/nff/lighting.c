#include "formats/nff/lighting.h"

#include "base/sort.h"
#include "formats/blame.h"
#include "formats/nff/names.h"
#include "scene/defaults.h"

enum { MAX_STAND_INS = 16 }; /* Of one lamp. Each costs the Whitted integrator a shadow ray at every hit. */

static size_t count_lights(const ag_nff_document *document) {
    size_t count = document->lights.count;
    for (size_t i = 0; i < document->lamps.count; i++)
        count += document->lamps.items[i].part_count > 0;
    return count;
}

/* The median distance, unless the nearest twentieth of what is seen would then be over twice too bright.
 * A light that sits on all that is seen has no finite strength there, so the camera's distance stands in. */
static float matching_distance(const ag_nff_sight *seen, ag_vec3 position) {
    float distances[AG_NFF_MAX_SEEN_POINTS];
    for (uint32_t i = 0; i < seen->count; i++)
        distances[i] = ag_length(ag_sub(position, seen->points[i]));
    ag_sort_floats(distances, seen->count);
    const float distance = ag_min(distances[seen->count / 2], sqrtf(2.0f) * distances[seen->count / 20]);
    const float sight = ag_length(ag_sub(seen->points[0], seen->eye));
    return distance > 1e-4f * sight ? distance : sight;
}

/* From that distance to a disc of that area which faces it. */
static float form_factor(float area, float distance) {
    return ag_max(area / (area + AG_PI * distance * distance), 1e-12f);
}

/* With no falloff and an ambient term, more than the standard strength would burn the picture out. */
static float dimming(const ag_description *out, ag_rgb strength) {
    return out->phong_ambient.r / ag_max(out->phong_ambient.r, ag_rgb_max(strength));
}

/* What lights the classical model in place of an emitting face: a point just in front of it. */
static ag_light stand_in(ag_vec3 centre, ag_vec3 normal, float area, ag_rgb strength) {
    return (ag_light){.kind = AG_LIGHT_POINT,
                      .position = ag_add(centre, ag_scale(normal, 0.01f * sqrtf(area))),
                      .phong_color = strength};
}

typedef struct sized_light {
    ag_light light; /* For a rectangle, its stand-in. */
    ag_vec3 corners[4];
    ag_rgb radiance;
    bool is_turned;
} sized_light;

static bool is_mostly_behind(const ag_nff_sight *seen, ag_vec3 point, ag_vec3 normal) {
    uint32_t behind = 0;
    for (uint32_t i = 0; i < seen->count; i++)
        behind += ag_dot(normal, ag_sub(seen->points[i], point)) < 0.0f;
    return 2 * behind > seen->count;
}

/* The rectangle shines towards what is seen, and its colour is a radiance. */
static sized_light size_rectangle(const ag_description *out, const ag_nff_light *source,
                                  const ag_nff_sight *seen) {
    const ag_vec3 corner = source->position, diagonal = ag_add(source->edges[0], source->edges[1]);
    const bool turned = is_mostly_behind(seen, corner, ag_cross(source->edges[0], source->edges[1]));
    const ag_vec3 first = source->edges[turned], second = source->edges[!turned];
    const ag_vec3 centre = ag_add(corner, ag_scale(diagonal, 0.5f)), front = ag_cross(first, second);
    const float area = ag_length(front), share = form_factor(area, matching_distance(seen, centre));
    const ag_rgb radiance =
        source->has_color ? source->color : ag_rgb_scale(out->phong_ambient, 1.0f / share);
    const ag_rgb strength = ag_rgb_scale(radiance, share);
    return (sized_light){
        stand_in(centre, ag_normalize(front), area, ag_rgb_scale(strength, dimming(out, strength))),
        {corner, ag_add(corner, first), ag_add(corner, diagonal), ag_add(corner, second)},
        radiance,
        turned};
}

/* A strength of 1 makes a white surface show 1, which takes an irradiance of pi. */
static sized_light size_light(const ag_description *out, const ag_nff_light *source,
                              const ag_nff_sight *seen) {
    if (source->is_rectangle)
        return size_rectangle(out, source, seen);
    const ag_rgb strength = source->has_color ? source->color : out->phong_ambient;
    const float distance = matching_distance(seen, source->position);
    return (sized_light){.light = {.kind = AG_LIGHT_POINT,
                                   .position = source->position,
                                   .color = ag_rgb_scale(strength, AG_PI * distance * distance),
                                   .phong_color = strength}};
}

static bool set_emission(ag_description *out, ag_material *material, ag_rgb radiance, ag_error *err) {
    material->emissions = ag_arena_copy(&out->arena, &(ag_input){.value = radiance}, 1, sizeof(ag_input));
    material->emission_count = 1;
    return material->emissions || ag_fail_out_of_memory(err, out->file);
}

static bool add_rectangle(const ag_nff_lighting *lighting, const sized_light *sized, ag_error *err) {
    static const uint32_t quad[] = {0, 1, 2, 3};
    ag_description *out = lighting->builder->description;
    const char *name = sized->light.name;
    const ag_vec3 *positions = ag_arena_copy(&out->arena, sized->corners, 4, sizeof *positions);
    if (!positions)
        return ag_fail_out_of_memory(err, out->file);
    ag_material material = ag_material_named(name);
    material.hidden_side = lighting->one_sided ? AG_SIDE_BACK : AG_SIDE_NONE;
    ag_mesh mesh = {.name = name, .vertex_count = 4, .quad_count = 1, .positions = positions, .quads = quad};
    return set_emission(out, &material, sized->radiance, err) &&
           ag_builder_add_material(lighting->builder, &material, &mesh.material, err) &&
           ag_builder_add_world_mesh(lighting->builder, &mesh, err);
}

static bool add_light(const ag_nff_lighting *lighting, size_t number, ag_error *err) {
    ag_description *out = lighting->builder->description;
    const ag_nff_light *source = &lighting->document->lights.items[number];
    sized_light sized = size_light(out, source, lighting->seen);
    const sized_light released = size_light(out, source, lighting->at);
    if (!ag_rgb_equal(sized.radiance, released.radiance))
        out->corrected_parts |= AG_PART_MATERIALS;
    if (sized.is_turned != released.is_turned)
        out->corrected_parts |= AG_PART_GEOMETRY;
    sized.light.name = ag_nff_numbered_name(out, "l", number);
    sized.light.hashed_as = ag_arena_copy(&out->arena, &released.light, 1, sizeof released.light);
    if (!sized.light.name || !sized.light.hashed_as)
        return ag_fail_out_of_memory(err, out->file);
    return (!source->is_rectangle || add_rectangle(lighting, &sized, err)) &&
           ag_builder_add_light(lighting->builder, &sized.light, NULL, err);
}

/* Real light falls as 1 / d^2. Another law can be matched at one distance only. */
static ag_rgb lamp_radiance(const ag_nff_lighting *lighting, const ag_nff_lamp *lamp) {
    const float *c = lamp->attenuation;
    const float d =
        matching_distance(lighting->seen, lighting->document->lamp_parts.items[lamp->first_part].centre);
    return ag_rgb_scale(lamp->color, 1.0f / (c[2] + (c[0] + c[1] > 0.0f ? (c[1] + c[0] / d) / d : 0.0f)));
}

static ag_light part_stand_in(const ag_nff_sight *seen, const ag_nff_lamp_part *part, ag_rgb radiance) {
    const ag_rgb strength =
        ag_rgb_scale(radiance, form_factor(part->area, matching_distance(seen, part->centre)));
    if (ag_length(part->normal) > 0.0f)
        return stand_in(part->centre, part->normal, part->area, strength);
    const ag_vec3 outwards = ag_normalize(ag_sub(seen->points[seen->count / 2], part->centre));
    const float reach = sqrtf(3.0f * part->area * AG_INV_PI); /* No radius of an ellipsoid is longer. */
    return stand_in(ag_add(part->centre, ag_scale(outwards, reach)), outwards, part->area, strength);
}

static bool add_lamp(const ag_nff_lighting *lighting, const ag_nff_lamp *lamp, ag_error *err) {
    ag_description *out = lighting->builder->description;
    const ag_rgb radiance = lamp_radiance(lighting, lamp);
    ag_material material = out->materials[lamp->material];
    if (!set_emission(out, &material, radiance, err) ||
        !ag_builder_replace_material(lighting->builder, lamp->material, &material, err))
        return false;

    const ag_nff_lamp_part *parts = lighting->document->lamp_parts.items + lamp->first_part;
    const size_t count = lamp->part_count < MAX_STAND_INS ? lamp->part_count : MAX_STAND_INS;
    const ag_rgb for_each = ag_rgb_scale(radiance, (float)lamp->part_count / (float)count);
    ag_light lights[MAX_STAND_INS];
    ag_rgb total = ag_grey(0.0f);
    for (size_t i = 0; i < count; i++) {
        lights[i] = part_stand_in(lighting->seen, &parts[i * lamp->part_count / count], for_each);
        total = ag_rgb_add(total, lights[i].phong_color);
    }
    for (size_t i = 0; i < count; i++) {
        lights[i].name = material.name;
        lights[i].phong_color = ag_rgb_scale(lights[i].phong_color, dimming(out, total));
        if (!ag_builder_add_light(lighting->builder, &lights[i], NULL, err))
            return false;
    }
    return true;
}

static bool add_lamps(const ag_nff_lighting *lighting, ag_error *err) {
    const ag_nff_document *document = lighting->document;
    bool has_warned = false;
    for (size_t i = 0; i < document->lamps.count; i++) {
        const ag_nff_lamp *lamp = &document->lamps.items[i];
        if (lamp->part_count == 0)
            continue;
        if (!add_lamp(lighting, lamp, err))
            return ag_blame_line(document->path, lamp->line, err);
        if (!has_warned && lamp->attenuation[0] + lamp->attenuation[1] > 0.0f) {
            ag_note(&document->notes,
                    "%s:%u: lamps fall off with the square of the distance; \"atten\" is matched only at "
                    "one distance within what the camera sees",
                    document->path, lamp->line);
            has_warned = true;
        }
    }
    return true;
}

/* The default sky cannot get into a closed room. The lamp is dim, since pale walls multiply its light. */
static bool light_closed_room(const ag_nff_lighting *lighting, ag_error *err) {
    const ag_nff_document *document = lighting->document;
    const ag_description *out = lighting->builder->description;
    ag_nff_light source = {.has_color = true, .color = ag_grey(0.125f)};
    if (lighting->builder->staging.has_environment ||
        !ag_nff_find_room(document, &out->view, lighting->one_sided, &source.position))
        return true;
    ag_light lamp = size_light(out, &source, lighting->seen).light;
    lamp.name = "default lamp";
    ag_note(&document->notes, "%s: the view is of a closed room with no light; adding a lamp",
            document->path);
    return ag_builder_add_light(lighting->builder, &lamp, NULL, err);
}

bool ag_nff_add_lights(const ag_nff_lighting *lighting, ag_error *err) {
    const ag_nff_document *document = lighting->document;
    ag_description *out = lighting->builder->description;
    /* SPD's strength for each of n lights, and for the ambient term. */
    out->phong_ambient = ag_grey(0.5f / sqrtf(ag_max(1.0f, (float)count_lights(document))));
    out->revision = document->lights.count > 0 && lighting->seen != lighting->at;
    for (size_t i = 0; i < document->lights.count; i++)
        if (!add_light(lighting, i, err))
            return ag_blame_line(out->file, document->lights.items[i].line, err);
    return count_lights(document) > 0 ? add_lamps(lighting, err) : light_closed_room(lighting, err);
}

bool ag_nff_add_background(const ag_nff_document *document, ag_builder *builder, ag_error *err) {
    if (count_lights(document) == 0) { /* Lit by `b` alone, a white object or a mirror would vanish in it. */
        builder->description->corrected_parts |= AG_PART_LIGHTS;
        return ag_builder_add_default_sky(builder, &document->background, &document->notes, err);
    }
    const ag_light background = {.name = "background",
                                 .kind = AG_LIGHT_ENVIRONMENT,
                                 .color = document->background,
                                 .map.to_world = ag_transform_identity()};
    return ag_rgb_max(document->background) == 0.0f || ag_builder_add_light(builder, &background, NULL, err);
}
