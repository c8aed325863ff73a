/* Shading for Whitted's ray tracer. Materials that have a classical model follow the testing rules of the
 * Standard Procedural Databases. The others use their BSDF, and the lights in physical units. */
#include "bsdf/bsdf.h"
#include "integrators/medium.h"
#include "integrators/shown.h"
#include "integrators/whitted/whitted.h"
#include "lights/lights.h"

enum { DIMENSION_LIGHT, DIMENSION_LOBE, DIMENSION_CHOICES, HIT_DIMENSIONS };

/* SPD drops no branch. Below its depth, where glass would double the tree at each level, these are dropped.
 */
static const float FAINT = 1.0f / 4096.0f;

typedef struct incoming_light {
    vuint light;
    vvec3 direction; /* To the light. */
    vfloat distance;
    vrgb arriving, reflected;
} incoming_light;

ag_phong_record *ag_phong_records(const ag_description *description) {
    ag_phong_record *records = ag_alloc_aligned((size_t)description->material_count + 1, sizeof *records);
    for (uint32_t i = 0; records && i < description->material_count; i++) {
        const ag_material *material = &description->materials[i];
        const ag_phong *phong = material->phong;
        if (phong)
            records[i] = (ag_phong_record){.diffuse = ag_rgb_scale(phong->color, phong->diffuse),
                                           .specular = phong->specular,
                                           .shine = phong->shine,
                                           .transmittance = phong->transmittance,
                                           .ior = material->inside.ior / material->outside.ior,
                                           .exists = -1};
    }
    return records;
}

AG_INLINE vvec3 leave(const ag_whitted_hit *hit, vvec3 direction) {
    return ag_leave_surface(hit->surface.position, hit->surface.normal, hit->surface.error, direction);
}

AG_INLINE ag_contribution contribution_of(const ag_whitted_hit *hit, vrgb radiance, uint32_t light_vertices) {
    return (ag_contribution){.radiance = v3_mul(hit->ray.weight, radiance),
                             .item = hit->ray.item,
                             .strategy = ag_strategy(vuint_of(light_vertices), vuint_of(hit->depth + 2)),
                             .camera_end = hit->ray.node};
}

/* For light that starts at the surface. */
static void add_emission(ag_whitted *tracer, const ag_whitted_hit *hit, vrgb radiance, vmask active) {
    const ag_contribution emitted = contribution_of(hit, radiance, 0);
    ag_contribute(&tracer->shadow_queue, &emitted, active);
}

static void add_light(ag_whitted *tracer, const ag_whitted_hit *hit, const incoming_light *in, vmask lit) {
    ag_contribution found = contribution_of(hit, in->reflected, 1);
    const vmask recorded = lit & (hit->ray.node != 0u);
    if (vany(recorded))
        found.light_end = ag_record_light(&tracer->shadow_queue, in->light, &hit->surface.position,
                                          &in->direction, in->distance, &in->arriving, recorded);
    ag_contribute(&tracer->shadow_queue, &found, lit);
}

static vmask shadowed(ag_whitted *tracer, const ag_rays *rays, ag_coherence coherence, vmask active) {
    tracer->shadow_queue.sink->rays.shadow += vcount(active);
    return ag_geometry_occluded(tracer->world->geometry, rays, coherence, active);
}

static void branch(ag_whitted *tracer, const ag_whitted_hit *hit, ag_branch kind, vvec3 direction,
                   vrgb factor, vmask active) {
    const uint32_t depth = hit->depth + 1;
    ag_whitted_ray ray = hit->ray;
    ray.weight = v3_mul(ray.weight, factor);
    if (depth >= AG_WHITTED_SPD_DEPTH)
        active &= v3_max(ray.weight) > FAINT;
    if (depth >= tracer->max_depth || !vany(active))
        return;
    ray.direction = v3_normalize(direction);
    ray.origin = leave(hit, direction);
    ray.medium = ag_medium_towards(&hit->surface, direction);
    ag_queue_push(&tracer->waiting[depth * AG_BRANCH_KINDS + kind], &ray, sizeof ray, active);
    ag_ray_counts *counts = &tracer->shadow_queue.sink->rays;
    *(kind == AG_BRANCH_REFLECTED ? &counts->reflection : &counts->refraction) += vcount(active);
}

AG_INLINE ag_features *features_wanted(const ag_whitted *tracer, const ag_whitted_hit *hit) {
    return hit->depth == 0 && !ag_is_subtracting(&tracer->shadow_queue) ? tracer->shadow_queue.sink->features
                                                                        : NULL;
}

/* The shading normal, on the side that the ray came from. */
AG_INLINE vvec3 facing(const ag_whitted_hit *hit, vvec3 shading_normal) {
    return v3_mul_sign(shading_normal, -v3_dot(hit->surface.normal, hit->ray.direction));
}

static void note_features(ag_features *features, const ag_whitted_hit *hit, vrgb albedo, vvec3 normal,
                          vmask active) {
    AG_FOR_EACH_LANE (lane, active)
        features[hit->ray.item[lane]] =
            (ag_features){vrgb_lane(&albedo, lane), v3_lane(&normal, lane), hit->distance[lane]};
}

typedef struct phong_point {
    vvec3 normal, mirrored;
    vrgb diffuse;
    vfloat highlight, shine;
} phong_point;

static void add_phong_light(ag_whitted *tracer, const ag_whitted_hit *hit, const phong_point *point,
                            uint32_t index, vmask active) {
    const ag_light *light = &tracer->world->description->lights[index];
    const bool is_distant = light->kind == AG_LIGHT_DISTANT;
    const vvec3 towards = is_distant ? v3_negate(v3_of(light->direction))
                                     : v3_sub(v3_of(light->position), hit->surface.position);
    active &= v3_dot(point->normal, towards) > 0.0f;
    if (!vany(active))
        return;
    const vvec3 start = leave(hit, towards);
    const ag_rays ray =
        is_distant ? ag_rays_from(start, towards) : ag_rays_between(start, v3_of(light->position));
    active &= ~shadowed(tracer, &ray, hit->depth == 0 ? AG_RAYS_COHERENT : AG_RAYS_SCATTERED, active);
    active &= ray.far > 0.0f;
    if (!vany(active))
        return;
    vrgb shade = v3_scale(point->diffuse, vat_least(v3_dot(point->normal, ray.direction), 0.0f));
    if (vany(active & (point->highlight > 0.0f))) {
        const vfloat closeness = vclamp(v3_dot(point->mirrored, ray.direction), 0.0f, 1.0f);
        shade = v3_add(shade, v3_all(point->highlight * vpow(closeness, point->shine)));
    }
    const vrgb color = vrgb_of(light->phong_color);
    add_light(tracer, hit,
              &(incoming_light){vuint_of(index), ray.direction, ray.far, color, v3_mul(color, shade)},
              active);
}

/* Snell's law. What cannot cross is added to the reflection. */
static void add_phong_branches(ag_whitted *tracer, const ag_whitted_hit *hit, const phong_point *point,
                               vfloat specular, vfloat transmittance, vfloat ior, vmask active) {
    const vmask transmits = active & (transmittance > 0.0f);
    vfloat reflectance = specular;
    if (vany(transmits)) {
        const vvec3 direction = hit->ray.direction;
        const vfloat ratio = vselect(v3_dot(hit->surface.normal, direction) < 0.0f, 1.0f / ior, ior);
        const vfloat cosine = -v3_dot(point->normal, direction);
        const vfloat beyond_squared = 1.0f - ratio * ratio * (1.0f - cosine * cosine);
        const vvec3 refracted = v3_add_scaled(v3_scale(direction, ratio), point->normal,
                                              ratio * cosine - vsafe_sqrt(beyond_squared));
        branch(tracer, hit, AG_BRANCH_REFRACTED, refracted, v3_all(transmittance),
               transmits & (beyond_squared >= 0.0f));
        reflectance += vkeep(beyond_squared < 0.0f, transmittance);
    }
    branch(tracer, hit, AG_BRANCH_REFLECTED, point->mirrored, v3_all(reflectance),
           transmits | (active & (specular > 0.0f)));
}

/* Returns the lanes that have a classical model. */
static vmask shade_classically(ag_whitted *tracer, const ag_whitted_hit *hit, vmask active) {
    const ag_description *description = tracer->world->description;
    const vrow rest = AG_GATHER_ROW(tracer->phong, shine, hit->surface.material, active);
    active &= (vmask)rest.w;
    if (!vany(active))
        return active;
    const vrow colors = AG_GATHER_ROW(tracer->phong, diffuse, hit->surface.material, active);
    const vvec3 normal = facing(hit, hit->surface.shading_normal), direction = hit->ray.direction;
    const phong_point point = {.normal = normal,
                               .mirrored =
                                   v3_add_scaled(direction, normal, -2.0f * v3_dot(direction, normal)),
                               .diffuse = colors.xyz,
                               .highlight = vkeep(rest.xyz.x > 0.0f, colors.w),
                               .shine = rest.xyz.x};
    if (features_wanted(tracer, hit)) {
        const vrgb sum = v3_add(colors.xyz, v3_all(colors.w + rest.xyz.y));
        note_features(features_wanted(tracer, hit), hit, v3_scale(sum, 1.0f / vat_least(v3_max(sum), 1.0f)),
                      normal, active);
    }
    if (tracer->max_depth == 0)
        return active;
    add_emission(tracer, hit, v3_mul(point.diffuse, vrgb_of(description->phong_ambient)), active);
    for (uint32_t i = 0; i < description->light_count; i++)
        if (description->lights[i].kind == AG_LIGHT_POINT || description->lights[i].kind == AG_LIGHT_DISTANT)
            add_phong_light(tracer, hit, &point, i, active);
    add_phong_branches(tracer, hit, &point, colors.w, rest.xyz.y, rest.xyz.z, active);
    return active;
}

AG_INLINE vvec2 sample_2d(const ag_whitted_hit *hit, uint32_t dimension) {
    return ag_sampler_2d(&hit->ray.sampler,
                         vuint_of(AG_CAMERA_DIMENSIONS + hit->depth * HIT_DIMENSIONS + dimension));
}

static void add_sampled_light(ag_whitted *tracer, const ag_whitted_hit *hit, const ag_bsdf *bsdf,
                              vfloat u_choice, vmask active) {
    const ag_light_sample_context context = {hit->surface.position, facing(hit, hit->surface.normal),
                                             bsdf->transmits};
    const vvec2 u = sample_2d(hit, DIMENSION_LIGHT);
    ag_light_sample sample;
    ag_lights_sample(tracer->world->lights, &context, &(vvec3){u.x, u.y, u_choice}, active, &sample);
    active &= sample.valid;
    ag_bsdf_value value;
    ag_bsdf_eval(bsdf, &sample.direction, active, &value);
    active &= v3_max(value.value) > 0.0f;

    ag_rays ray = ag_rays_between(leave(hit, sample.direction), sample.end);
    const vmask is_near = vis_finite(sample.distance);
    ray.direction = v3_select(is_near, ray.direction, sample.direction);
    ray.far = vselect(is_near, ray.far, sample.distance);
    active &= ~shadowed(tracer, &ray, AG_RAYS_SCATTERED, active & ~sample.eval.unshadowed);
    const vrgb arriving = ag_absorb_along(tracer->world, sample.eval.radiance,
                                          ag_medium_towards(&hit->surface, sample.direction),
                                          hit->surface.position, sample.direction, sample.distance, active);
    const vrgb reflected = v3_scale(v3_mul(arriving, value.value), 1.0f / sample.eval.pdf_w);
    add_light(tracer, hit,
              &(incoming_light){sample.eval.light, sample.direction, sample.distance, arriving, reflected},
              active);
}

/* Draws one lobe, and goes on if that is a smooth one. */
static void add_sampled_branch(ag_whitted *tracer, const ag_whitted_hit *hit, const ag_bsdf *bsdf,
                               vfloat u_choice, vmask active) {
    const vvec2 u = sample_2d(hit, DIMENSION_LOBE);
    ag_bsdf_sample sampled;
    ag_bsdf_sample_f(bsdf, &(vvec3){u.x, u.y, u_choice}, active, &sampled);
    active &= sampled.valid & sampled.delta;
    const vmask crosses = v3_dot(facing(hit, hit->surface.normal), sampled.next) < 0.0f;
    branch(tracer, hit, AG_BRANCH_REFRACTED, sampled.next, sampled.weight, active & crosses);
    branch(tracer, hit, AG_BRANCH_REFLECTED, sampled.next, sampled.weight, active & ~crosses);
}

static void shade_physically(ag_whitted *tracer, const ag_whitted_hit *hit, vmask active) {
    const ag_world *world = tracer->world;
    const vvec3 given = v3_negate(hit->ray.direction);
    ag_bsdf bsdf;
    ag_bsdf_at(&bsdf, world->materials, &hit->surface, &given, AG_TRANSPORT_RADIANCE, false, active);
    if (features_wanted(tracer, hit))
        note_features(features_wanted(tracer, hit), hit, ag_bsdf_albedo(&bsdf, active),
                      facing(hit, bsdf.shading_normal), active);
    if (world->shows_radiance)
        add_emission(tracer, hit, ag_shown_radiance(world, &hit->surface, &bsdf.shading_normal, active),
                     active);
    active &= bsdf.scatters;
    if (tracer->max_depth == 0 || !vany(active))
        return;
    const vvec2 choices = sample_2d(hit, DIMENSION_CHOICES);
    if (vany(active & bsdf.connectable))
        add_sampled_light(tracer, hit, &bsdf, choices.x, active & bsdf.connectable);
    add_sampled_branch(tracer, hit, &bsdf, choices.y, active);
}

void ag_whitted_shade(ag_whitted *tracer, const ag_whitted_hit *hit, vmask active) {
    active &= ~shade_classically(tracer, hit, active);
    if (vany(active))
        shade_physically(tracer, hit, active);
}
