/* The strategies that join a light path's vertex to a camera path, or to the camera itself. */
#include "integrators/medium.h"
#include "integrators/walks/walk.h"

/* `share` is how many of the light path's vertices this one stands for. */
static void connect_vertices(ag_walker *walker, const ag_path *path, const ag_path_vertex *near,
                             const ag_bsdf *near_bsdf, const ag_path_vertex *far, vfloat share,
                             vmask active) {
    const vvec3 span = v3_sub(far->surface.position, near->surface.position);
    const vfloat distance = v3_length(span);
    const vvec3 outwards = v3_scale(span, 1.0f / distance), inwards = v3_negate(outwards);
    active &= (distance * distance > 0.0f) & (near->depth + far->depth + 2u <= walker->task->max_depth);
    ag_bsdf_value at_near, at_far;
    ag_bsdf_eval(near_bsdf, &outwards, active, &at_near);
    active &= v3_max(at_near.value) != 0.0f;
    if (!vany(active))
        return;
    ag_bsdf far_bsdf;
    ag_bsdf_at(&far_bsdf, walker->world->materials, &far->surface, &far->given, AG_TRANSPORT_IMPORTANCE, true,
               active);
    ag_bsdf_eval(&far_bsdf, &inwards, active, &at_far);

    const vfloat weight =
        ag_mis_connected(distance, at_near.pdf_w, ag_partial_mis_towards(near, outwards, &at_near),
                         at_far.pdf_w, ag_partial_mis_towards(far, inwards, &at_far));
    const vrgb leaving =
        v3_scale(v3_mul(far->throughput, at_far.value), share * weight / (distance * distance));
    const vrgb arriving = ag_absorb_along(walker->world, leaving, ag_medium_towards(&near->surface, outwards),
                                          near->surface.position, outwards, distance, active);
    const vmask recorded = active & (near->node != 0u);
    const vvec3 end = ag_leave_surface(far->surface.position, far->surface.normal,
                                       far->surface.error + ag_ray_drift(distance), inwards);
    const vuint far_node =
        ag_connected_node(walker, far, &far_bsdf, inwards, &at_far, share, AG_TRANSPORT_IMPORTANCE, active);
    const ag_shadow_test test = {
        ag_rays_between(ag_leave(&near->surface, outwards), end),
        {.radiance = v3_mul(v3_mul(near->throughput, at_near.value), arriving),
         .item = path->item,
         .strategy = ag_strategy(far->depth + 2u, near->depth + 2u),
         .light_end = vany(recorded)
                          ? ag_record_connection(&walker->shadow_queue, far_node, &arriving, recorded)
                          : far_node,
         .camera_end = ag_connected_node(walker, near, near_bsdf, outwards, &at_near, weight,
                                         AG_TRANSPORT_RADIANCE, active),
         .record = ag_training_record_of(path)}};
    ag_shadow_queue_push(&walker->shadow_queue, &test, active);
}

/* Connecting every pair would cost the product of the two lengths. A camera vertex takes all vertices of a
 * short light path, and evenly spaced ones of a long path, which keeps the cost linear. */
void ag_connect_to_light_path(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                              const ag_bsdf *bsdf, vmask active) {
    const ag_light_vertices *store = &walker->light_vertices;
    const vint count = (vint)vgather_uint(store->count, path->item - store->first_item, active) & active;
    const vfloat spacing = vat_least(vto_float(count) / (float)AG_CONNECTIONS, 1.0f);
    const vfloat u = ag_sampler_1d(&path->sampler, ag_dimension(path, AG_DIMENSION_CONNECTION));
    for (int i = 0; i < AG_CONNECTIONS && vany(count > i); i++) {
        const vint steps =
            vmin_int(vtruncate(((float)i + vkeep(count > AG_CONNECTIONS, u)) * spacing), count - 1);
        ag_path_vertex far;
        ag_light_vertices_get(store, path->item, (vuint)steps, count > i, &far);
        connect_vertices(walker, path, vertex, bsdf, &far, spacing, count > i);
    }
}

AG_INLINE vmask in_range(vfloat pixel, uint32_t first, uint32_t count) {
    return (pixel >= (float)first) & (pixel < (float)(first + count));
}

AG_INLINE vfloat light_paths_per_camera_path(const ag_walker *walker, vuint x, vuint y, vmask active) {
    vuint bits = {0};
    if (ag_walker_splits_pixels(walker))
        AG_FOR_EACH_LANE (lane, active)
            bits[lane] = ag_walker_camera_bits(walker, (ag_pixel){(uint16_t)x[lane], (uint16_t)y[lane]});
    return walker->light_paths / vpower_of_two(bits);
}

/* Wrapping a panorama's row can move the position across, so the column is drawn after that. */
AG_INLINE vvec2 draw_pixel(const ag_walker *walker, vvec2 film, vvec2 u, vvec2 *factors) {
    const ag_camera *camera = &walker->task->camera;
    const vfloat row = ag_filter_pixel(&walker->filter, 1, film.y, u.y, &factors->y);
    if (!ag_is_panorama(&camera->view))
        return (vvec2){ag_filter_pixel(&walker->filter, 0, film.x, u.x, &factors->x), row};
    film = ag_camera_wrap(camera, (vvec2){film.x, row + 0.5f});
    const vfloat column = ag_filter_pixel(&walker->filter, 0, film.x, u.x, &factors->x);
    const vvec2 centre = ag_camera_wrap(camera, (vvec2){column + 0.5f, film.y});
    return (vvec2){vfloor(centre.x), vfloor(centre.y)};
}

void ag_connect_to_camera(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                          const ag_bsdf *bsdf, vmask active) {
    const ag_task *task = walker->task;
    const vvec2 none = {0};
    const vvec2 u_lens = task->camera.view.lens_radius > 0.0f
                             ? ag_sampler_2d(&path->sampler, ag_dimension(path, AG_DIMENSION_ENDPOINT))
                             : none;
    const vvec2 u_pixel = task->filter.kind != AG_FILTER_BOX
                              ? ag_sampler_2d(&path->sampler, ag_dimension(path, AG_DIMENSION_CONNECTION))
                              : none;
    ag_camera_sample camera;
    ag_camera_connect(&task->camera, &vertex->surface.position, u_lens, &camera);
    const vfloat density = ag_camera_density(&task->camera, &camera.direction, camera.distance);
    vvec2 factors;
    const vvec2 pixel = draw_pixel(walker, camera.film, u_pixel, &factors);
    vfloat weight = ag_filter_weigh(&walker->filter, density / walker->light_paths, factors);
    active &= camera.valid & in_range(pixel.x, task->crop.x, task->crop.width) &
              in_range(pixel.y, task->crop.y, task->crop.height);
    active &= ~ag_geometry_hides(walker->world->geometry, &vertex->surface, &camera.direction, active);
    if (!vany(active))
        return;

    const vuint x = (vuint)vtruncate(vkeep(active, pixel.x)), y = (vuint)vtruncate(vkeep(active, pixel.y));
    const vvec3 to_lens = v3_negate(camera.direction);
    ag_bsdf_value scattered;
    ag_bsdf_eval(bsdf, &to_lens, active, &scattered);
    if (walker->bidirectional)
        weight *= ag_mis_camera_connected(light_paths_per_camera_path(walker, x, y, active), density,
                                          ag_partial_mis_towards(vertex, to_lens, &scattered));
    const vrgb leaving = v3_scale(v3_mul(vertex->throughput, scattered.value), weight);
    const ag_shadow_test test = {
        ag_rays_between(ag_leave(&vertex->surface, to_lens),
                        v3_add_scaled(camera.lens_point, camera.direction, camera.near)),
        {.radiance = ag_absorb_along(walker->world, leaving, ag_medium_towards(&vertex->surface, to_lens),
                                     vertex->surface.position, to_lens, camera.distance, active),
         .item = path->item,
         .strategy = ag_strategy(vertex->depth + 2u, vuint_of(1)),
         .pixel = y << 16 | x,
         .light_end = ag_connected_node(walker, vertex, bsdf, to_lens, &scattered, weight / density,
                                        AG_TRANSPORT_IMPORTANCE, active),
         .camera_end = ag_record_camera(&walker->shadow_queue, x, y, camera.film, &camera.lens_point,
                                        active & ~(weight < 0.0f))}};
    ag_shadow_queue_push(&walker->shadow_queue, &test, active);
}
