#include "light_rig.h"

#include "scene/sphere_uv.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>

#include <cmocka.h>

static float ramp(uint32_t x, uint32_t y, uint32_t layer) {
    return (float)(x + 3 * y + layer);
}

light_rig *rig_new(void) {
    light_rig *rig = calloc(1, sizeof *rig);
    assert_non_null(rig);
    rig->emissions[RIG_WHITE].value = ag_grey(1.0f);
    rig->emissions[RIG_BRIGHT].value = ag_grey(20.0f);
    rig->emissions[RIG_TEXTURED] = (ag_input){{0.3f, 0.2f, 0.1f}, rig_texture(rig, 4, 4, 1, ramp)};
    for (int i = 0; i < RIG_MATERIALS; i++)
        rig->materials[i] = (ag_material){.emissions = &rig->emissions[i], .emission_count = 1};
    rig->description =
        (ag_description){.file = "rig", .materials = rig->materials, .material_count = RIG_MATERIALS};
    return rig;
}

void rig_free(light_rig *rig) {
    ag_lights_free(rig->lights);
    for (size_t i = 0; i < rig->texture_count; i++)
        ag_texture_free(rig->textures[i]);
    free(rig->description.lights);
    free(rig->emitters);
    free(rig);
}

const ag_texture *rig_texture(light_rig *rig, uint32_t width, uint32_t height, uint32_t layers,
                              float (*texel)(uint32_t x, uint32_t y, uint32_t layer)) {
    const uint32_t count = width * height * layers;
    float *values = calloc(count, sizeof *values);
    assert_non_null(values);
    for (uint32_t i = 0; i < count; i++)
        values[i] = texel(i % width, i / width % height, i / width / height);
    ag_error err;
    ag_texture *texture = ag_texture_from_floats(width, height, layers, 1, values, &err);
    free(values);
    assert_non_null(texture);
    assert_true(rig->texture_count < AG_COUNT_OF(rig->textures));
    return rig->textures[rig->texture_count++] = texture;
}

void rig_add_light(light_rig *rig, ag_light light) {
    ag_description *scene = &rig->description;
    assert_true(ag_reserve(&scene->lights, &rig->light_capacity, scene->light_count + 1, sizeof light));
    light.direction = ag_normalize(light.direction);
    scene->lights[scene->light_count++] = light;
}

static void add_emitter(light_rig *rig, ag_emitter emitter) {
    assert_true(ag_reserve(&rig->emitters, &rig->emitter_capacity, rig->emitter_count + 1, sizeof emitter));
    rig->emitters[rig->emitter_count++] = emitter;
}

void rig_add_face(light_rig *rig, ag_emitter_shape shape, uint32_t material, ag_vec3 a, ag_vec3 b,
                  ag_vec3 c) {
    add_emitter(rig, (ag_emitter){.shape = shape,
                                  .material = material,
                                  .corners = {a, b, c},
                                  .uvs = {{0.0f, 0.0f}, {1.0f, 0.0f}, {0.0f, 1.0f}}});
}

void rig_add_ellipsoid(light_rig *rig, uint32_t material, ag_transform to_world) {
    add_emitter(rig, (ag_emitter){.shape = AG_EMITTER_ELLIPSOID, .material = material, .to_world = to_world});
}

light_rig *rig_build(light_rig *rig, float scale) {
    const ag_transform scaling = {{{scale, 0, 0, 0}, {0, scale, 0, 0}, {0, 0, scale, 0}}};
    for (uint32_t i = 0; i < rig->emitter_count; i++) {
        ag_emitter *emitter = &rig->emitters[i];
        if (emitter->shape == AG_EMITTER_ELLIPSOID)
            emitter->to_world = ag_transform_compose(&scaling, &emitter->to_world);
        else
            for (int corner = 0; corner < 3; corner++)
                emitter->corners[corner] = ag_scale(emitter->corners[corner], scale);
    }
    for (uint32_t i = 0; i < rig->description.light_count; i++) {
        ag_light *light = &rig->description.lights[i];
        light->position = ag_scale(light->position, scale);
        light->radius *= scale;
        light->limit *= scale;
        light->color =
            ag_rgb_scale(light->color, ag_light_kind_is_distant(light->kind) ? 1.0f : scale * scale);
    }
    const float half = RIG_HALF_SIDE * scale;
    const ag_box bounds = {{-half, -half, -half}, {half, half, half}};
    ag_error err;
    rig->lights = ag_lights_build(&rig->description, rig->emitters, rig->emitter_count, bounds, &err);
    assert_non_null(rig->lights);
    return rig;
}

ag_light_sample_context rig_context(ag_vec3 position, ag_vec3 normal, bool both_sides) {
    return (ag_light_sample_context){v3_of(position), v3_of(ag_normalize(normal)), vmask_of(both_sides)};
}

/* Each returns the distance to the emitter, or 0 for a miss. */

static vfloat hit_face(const ag_emitter *emitter, vvec3 origin, vvec3 direction, ag_surface *hit) {
    const vvec3 corner = v3_of(emitter->corners[0]), offset = v3_sub(origin, corner);
    const vvec3 edge_u = v3_sub(v3_of(emitter->corners[1]), corner);
    const vvec3 edge_v = v3_sub(v3_of(emitter->corners[2]), corner);
    const vvec3 cross = v3_cross(edge_u, edge_v), moment = v3_cross(direction, offset);
    const vfloat scale = 1.0f / v3_dot(direction, cross);
    const vfloat s = v3_dot(moment, edge_v) * scale, t = -v3_dot(moment, edge_u) * scale;
    const vfloat far_side = vselect(vmask_of(emitter->shape == AG_EMITTER_TRIANGLE), s + t, vmax(s, t));
    hit->normal = v3_normalize(cross);
    hit->uv = (vvec2){s, t};
    return vkeep((s >= 0.0f) & (t >= 0.0f) & (far_side <= 1.0f), -v3_dot(offset, cross) * scale);
}

static vfloat hit_ellipsoid(const ag_emitter *emitter, vvec3 origin, vvec3 direction, ag_surface *hit) {
    ag_transform inverse;
    if (!ag_transform_invert(&emitter->to_world, &inverse))
        return vfloat_of(0.0f);
    vvec3 start = v3_zero(), step = v3_zero();
    for (int lane = 0; lane < AG_LANES; lane++) {
        v3_set_lane(&start, lane, ag_transform_point(&inverse, v3_lane(&origin, lane)));
        v3_set_lane(&step, lane, ag_transform_vector(&inverse, v3_lane(&direction, lane)));
    }
    const vfloat closest = -v3_dot(start, step) / v3_dot(step, step);
    const vvec3 miss = v3_add_scaled(start, step, closest);
    const vfloat distance = closest - vsqrt((1.0f - v3_dot(miss, miss)) / v3_dot(step, step));
    const vvec3 point = v3_add_scaled(start, step, distance);
    for (int lane = 0; lane < AG_LANES; lane++)
        v3_set_lane(&hit->normal, lane, ag_transform_normal(&inverse, v3_lane(&point, lane)));
    hit->uv = ag_sphere_uv(v3_keep(distance > 0.0f, point));
    return vat_least(distance, 0.0f);
}

void rig_visit(const light_rig *rig, const ag_light_sample_context *context, const vvec3 *direction,
               vmask active, ag_light_visitor *visit, void *user) {
    ag_surface hit = {0};
    for (uint32_t i = 0; i < rig->emitter_count; i++) {
        const ag_emitter *emitter = &rig->emitters[i];
        const vfloat distance = (emitter->shape == AG_EMITTER_ELLIPSOID ? hit_ellipsoid : hit_face)(
            emitter, context->position, *direction, &hit);
        const vmask met = active & (distance > 0.0f);
        if (!vany(met))
            continue;
        hit.position = v3_add_scaled(context->position, *direction, distance);
        hit.material = vuint_of(emitter->material);
        hit.emitter = vuint_of(i);
        ag_light_eval eval;
        ag_lights_eval_hit(rig->lights, context, direction, &hit, met, &eval);
        visit(user, &eval, distance, met);
    }
    const ag_light_probe probe = {context, *direction, vfloat_of(INFINITY), vmask_of(false)};
    ag_lights_visit_met(rig->lights, &probe, active, visit, user);
}

void add_lanes(running_mean *mean, vfloat values) {
    for (int lane = 0; lane < AG_LANES; lane++) {
        mean->count += 1.0;
        mean->sum += values[lane];
        mean->sum_of_squares += (double)values[lane] * values[lane];
    }
}

double mean_of(running_mean mean) {
    return mean.sum / mean.count;
}

double variance_of(running_mean mean) {
    return fmax(mean.sum_of_squares / mean.count - mean_of(mean) * mean_of(mean), 0.0);
}

vfloat rig_irradiance(const light_rig *rig, const ag_light_sample_context *context, const vvec3 *u) {
    ag_light_sample sample;
    ag_lights_sample(rig->lights, context, u, vmask_of(true), &sample);
    const vfloat cosine = v3_dot(context->normal, sample.direction);
    const vfloat facing = vselect(context->both_sides, vabs(cosine), vat_least(cosine, 0.0f));
    return vkeep(sample.valid, v3_mean(sample.eval.radiance) * facing / sample.eval.pdf_w);
}
