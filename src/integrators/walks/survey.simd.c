#include "integrators/walks/survey.h"

#include "base/sort.h"
#include "integrators/walks/walk.h"

#include <stdlib.h>

enum {
    SIDE = 32, /* Of the grid of rays. */
    RAYS = SIDE * SIDE,
    MOST_BOUNCES = 8,
    TRIED_GROUPS = 2,
    TRIED_PATHS = TRIED_GROUPS * AG_PHOTON_GROUP_SIZE,
    MOST_PHOTON_RAYS =
        1 << 22 /* For each sample index. A ray stores at most one photon, of 100 bytes in all. */
};

typedef struct point_list {
    ag_vec3 points[2 * RAYS];
    uint32_t count;
} point_list;

typedef struct survey {
    point_list seen;     /* Where the rays first meet a surface that is not smooth. */
    point_list specular; /* Those that they reach by a smooth one, and the first of those. */
    float values[2 * RAYS];
} survey;

static void add_points(point_list *list, const vvec3 *points, vmask lanes) {
    AG_FOR_EACH_LANE (lane, lanes)
        list->points[list->count++] = v3_lane(points, lane);
}

static void follow_rays(const ag_task *task, vuint index, survey *out) {
    const ag_sampler sampler = ag_sampler_start(0, vuint_of(0), vuint_of(0), index);
    const vvec2 u = ag_sampler_2d(&sampler, vuint_of(AG_DIMENSION_FILM));
    const vvec2 film = {u.x * (float)task->camera.width, u.y * (float)task->camera.height};
    ag_rays rays;
    vmask active =
        ag_camera_rays(&task->camera, film, ag_sampler_2d(&sampler, vuint_of(AG_DIMENSION_LENS)), &rays);
    vvec3 first = v3_zero();
    for (uint32_t bounce = 0; bounce < MOST_BOUNCES; bounce++) {
        ag_hits hits;
        active = ag_geometry_look(task->world->geometry, &rays, AG_RAYS_SCATTERED,
                                  (ag_sight){active, vmask_of(bounce == 0)}, active, &hits);
        if (!vany(active))
            return;
        ag_surface surface;
        ag_geometry_surface(task->world->geometry, &rays, &hits, active, &surface);
        first = bounce == 0 ? surface.position : first;
        const vvec3 given = v3_negate(rays.direction);
        ag_bsdf bsdf;
        ag_bsdf_at(&bsdf, task->world->materials, &surface, &given, AG_TRANSPORT_RADIANCE, false, active);
        const vvec2 v = ag_sampler_2d(&sampler, vuint_of(AG_CAMERA_DIMENSIONS + bounce));
        ag_bsdf_sample sample;
        ag_bsdf_sample_f(&bsdf, &(vvec3){v.x, v.y, ag_sampler_noise(&sampler, vuint_of(bounce))}, active,
                         &sample);
        const vmask ends = active & bsdf.connectable & ~sample.delta;
        add_points(&out->seen, &surface.position, ends);
        add_points(&out->specular, &surface.position, ends & vmask_of(bounce > 0));
        add_points(&out->specular, &first, ends & vmask_of(bounce > 0));
        active &= sample.delta;
        rays = ag_rays_from(ag_leave(&surface, sample.next), sample.next);
    }
}

static float quantile(float *values, uint32_t count, float fraction) {
    ag_sort_floats(values, count);
    return values[(uint32_t)(fraction * (float)(count - 1))];
}

static float distance_quantile(survey *self, const point_list *list, ag_vec3 from, float fraction) {
    for (uint32_t i = 0; i < list->count; i++)
        self->values[i] = ag_length(ag_sub(list->points[i], from));
    return quantile(self->values, list->count, fraction);
}

/* Medians and quantiles, since a view up to the horizon has points at any distance. */
static ag_focus_sphere sphere_around(survey *self, const point_list *list, float fraction, float share) {
    const float margin = 1.3f;
    float centre[3];
    for (int axis = 0; axis < 3; axis++) {
        for (uint32_t i = 0; i < list->count; i++)
            self->values[i] = axis == 0   ? list->points[i].x
                              : axis == 1 ? list->points[i].y
                                          : list->points[i].z;
        centre[axis] =
            0.5f * (quantile(self->values, list->count, 0.15f) + quantile(self->values, list->count, 0.85f));
    }
    const ag_vec3 middle = {centre[0], centre[1], centre[2]};
    return (ag_focus_sphere){middle, margin * distance_quantile(self, list, middle, fraction), share};
}

/* A sphere is of no use if its disc is as large as the scene's mean outline. */
static void add_sphere(ag_task *task, ag_focus_sphere sphere) {
    const ag_box box = ag_lights_bounds(task->world->lights);
    const ag_vec3 size = ag_sub(box.high, box.low);
    const float outline = 0.5f * (size.x * size.y + size.y * size.z + size.z * size.x);
    sphere.radius = ag_max(sphere.radius, ag_least_focus_radius(box, sphere.centre));
    if (AG_PI * sphere.radius * sphere.radius < outline)
        task->focus.spheres[task->focus.count++] = sphere;
}

/* Most rays go to what is seen in mirrors and through glass, since only merging can light that. Some go
 * around the view, from where mirrors may throw light into it. */
static void choose_focus(survey *self, ag_task *task) {
    task->focus = (ag_emission_focus){0};
    if (self->seen.count == 0)
        return;
    const bool has_specular = self->specular.count >= RAYS / 100;
    if (has_specular)
        add_sphere(task, sphere_around(self, &self->specular, 0.9f, 0.55f));
    const ag_focus_sphere view = sphere_around(self, &self->seen, 0.8f, has_specular ? 0.2f : 0.6f);
    add_sphere(task, view);
    add_sphere(task, (ag_focus_sphere){view.centre, 4.0f * view.radius, has_specular ? 0.15f : 0.25f});
}

static void choose_radius(survey *self, ag_task *task) {
    const ag_camera *camera = &task->camera;
    const float width = AG_MERGE_PIXELS * sqrtf(camera->pixel_size.x) * sqrtf(camera->pixel_size.y);
    const ag_box box = ag_lights_bounds(task->world->lights);
    task->merge.angle = 0.0f;
    if (task->merge_radius > 0.0f) {
        task->merge.least_radius = task->merge_radius;
    } else if (camera->view.projection == AG_PROJECTION_ORTHOGRAPHIC) {
        task->merge.least_radius =
            ag_min(width, AG_MAX_MERGE_ANGLE * camera->pixel_size.y * (float)camera->height);
    } else {
        /* The floor is for points so near the camera that they are seen in a mirror, if at all. It leaves
         * room for small things in front, which the survey may have missed. */
        const float near =
            0.125f * (self->seen.count ? distance_quantile(self, &self->seen, camera->view.position, 0.0f)
                                       : ag_box_diagonal(box));
        task->merge.angle = ag_min(width, AG_MAX_MERGE_ANGLE);
        task->merge.least_radius = task->merge.angle * near;
    }
    task->merge.least_radius =
        ag_clamp(task->merge.least_radius, 1e-15f, 1e15f); /* Its square must be a float. */
}

double ag_light_path_length(const ag_task *task) {
    ag_task trial = *task;
    trial.seed = 0;
    trial.merge.photon_paths = TRIED_PATHS;
    ag_photon_map map;
    ag_walker *walker = ag_walker_create(&trial);
    bool traced = ag_photon_map_start(&map, TRIED_PATHS) && walker;
    uint64_t rays = 1;
    for (uint32_t group = 0; traced && group < TRIED_GROUPS; group++) {
        traced = ag_walker_trace_photons(walker, 0, &map, group);
        rays += ag_total_rays(&map.groups[group].rays);
    }
    ag_walker_free(walker);
    ag_photon_map_free(&map);
    return traced ? (double)rays / TRIED_PATHS : -1.0;
}

uint32_t ag_most_photon_paths(double length) {
    return (uint32_t)fmin(AG_MAX_PHOTON_PATHS, fmax(MOST_PHOTON_RAYS / length, TRIED_PATHS));
}

uint32_t ag_usual_photon_paths(const ag_task *task, double length) {
    const double pixels = (double)task->camera.width * task->camera.height;
    return (uint32_t)fmin(fmax(pixels, AG_LEAST_PHOTON_PATHS), ag_most_photon_paths(length));
}

bool ag_survey_view(ag_task *task) {
    survey *self = calloc(1, sizeof *self);
    if (!self)
        return false;
    for (uint32_t first = 0; first < RAYS; first += AG_LANES)
        follow_rays(task, first + (vuint)vlane_index(), self);
    choose_focus(self, task);
    choose_radius(self, task);
    free(self);
    const double length = ag_light_path_length(task);
    task->merge.photon_paths = ag_usual_photon_paths(task, length);
    return length > 0.0;
}
