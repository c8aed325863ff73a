#include "geometry/tessellation/edge_metric.h"

#include "geometry/tessellation/patch.h"
#include "geometry/tessellation/point_set.h"
#include "image/texture/texture.h"

#define EDGES_PER_TEXEL 2.0f
#define EDGES_PER_RADIAN 64.0f /* That the normal turns by, under Phong tessellation. */
#define OFF_SCREEN_COARSENESS 8.0f

static bool is_orthographic(const ag_edge_metric *metric) {
    return metric->view->projection == AG_PROJECTION_ORTHOGRAPHIC;
}

/* Not below a quarter of the box's size, or a camera inside it would ask for endless detail all over. */
static float distance_to_box(ag_vec3 point, ag_box box) {
    const ag_vec3 nearest = {ag_clamp(point.x, box.low.x, box.high.x),
                             ag_clamp(point.y, box.low.y, box.high.y),
                             ag_clamp(point.z, box.low.z, box.high.z)};
    return ag_max(ag_length(ag_sub(nearest, point)), 0.25f * ag_box_diagonal(box));
}

void ag_edge_metric_add_instance(ag_edge_metric *metric, const ag_description *description,
                                 const ag_instance *instance, ag_box bounds) {
    metric->view = &description->view;
    metric->pixel_size = 2.0f * metric->view->half_height / (float)description->height;
    const float half_width =
        ag_max(metric->view->half_width, 0.5f * metric->pixel_size * (float)description->width);
    metric->image_radius =
        hypotf(half_width, metric->view->half_height) + hypotf(metric->view->shift.x, metric->view->shift.y);

    const ag_box world = ag_transform_box(&instance->to_world, bounds);
    const float distance = is_orthographic(metric) ? 1.0f : distance_to_box(metric->view->position, world);
    const float magnification = (float)cbrt(fabs(ag_transform_determinant(&instance->to_world))) / distance;
    if (metric->instance_count++ == 0 || magnification > metric->magnification) {
        metric->to_world = instance->to_world;
        metric->distance = distance;
        metric->magnification = magnification;
    }
}

/* How many pieces of the edge from a corner it takes to show all that happens along it. */
static float useful_pieces(const ag_patch *patch, const ag_texture *map, uint32_t corner) {
    const ag_mesh *mesh = patch->mesh;
    float pieces = 0.0f;
    if (map) {
        const ag_vec2 uv = ag_patch_uv_edge(patch, corner);
        pieces = EDGES_PER_TEXEL * hypotf(uv.x * (float)map->width, uv.y * (float)map->height);
    }
    if (mesh->normals && (map || mesh->tessellation.phong)) {
        const ag_vec3 turn = ag_sub(mesh->normals[patch->corners[corner]],
                                    mesh->normals[patch->corners[(corner + 1) % patch->corner_count]]);
        pieces = ag_max(pieces, EDGES_PER_RADIAN * ag_length(turn));
    }
    return pieces;
}

static float detail_of(const ag_patch *patch, const ag_material *materials) {
    float detail = INFINITY;
    for (uint32_t corner = 0; corner < patch->corner_count; corner++) {
        const float length = ag_length(ag_patch_edge(patch, corner));
        const float pieces = useful_pieces(patch, materials[patch->material].displacement.map, corner);
        if (length > 0.0f && pieces > 0.0f)
            detail = ag_min(detail, length / pieces);
    }
    return detail;
}

/* Vertices at one position take the finest detail of any face around it. */
bool ag_edge_metric_find_detail(ag_edge_metric *metric, const ag_mesh *mesh, const ag_material *materials,
                                ag_arena *arena) {
    ag_point_set set = {0};
    uint32_t *points = ag_arena_alloc(arena, mesh->vertex_count, sizeof *points);
    float *finest = ag_arena_alloc(arena, mesh->vertex_count, sizeof *finest);
    metric->detail = ag_arena_alloc(arena, mesh->vertex_count, sizeof *metric->detail);
    bool complete = points && finest && metric->detail;
    for (uint32_t i = 0; complete && i < mesh->vertex_count; i++) {
        complete = ag_point_set_add(&set, mesh->positions[i], &points[i]);
        finest[i] = INFINITY;
    }
    ag_point_set_free(&set);
    if (!complete)
        return false;
    for (uint32_t face = 0; face < mesh->triangle_count + mesh->quad_count; face++) {
        const ag_patch patch = ag_patch_of(mesh, face, 1);
        const float detail = detail_of(&patch, materials);
        for (uint32_t corner = 0; corner < patch.corner_count; corner++) {
            float *at_point = &finest[points[patch.corners[corner]]];
            *at_point = ag_min(*at_point, detail);
        }
    }
    for (uint32_t i = 0; i < mesh->vertex_count; i++)
        metric->detail[i] = finest[points[i]];
    return true;
}

/* The size of a pixel at an edge in world space. What is out of view still casts shadows and shows in
 * mirrors, so it is only coarser. */
static float footprint_at(const ag_edge_metric *metric, ag_vec3 centre, float length) {
    const ag_vec3 offset = ag_sub(centre, metric->view->position);
    const float depth = ag_dot(offset, metric->view->forward);
    const float aside = ag_length(ag_cross(offset, metric->view->forward));
    const float view_radius = metric->image_radius * (is_orthographic(metric) ? 1.0f : depth + length);
    const float footprint = metric->pixel_size * (is_orthographic(metric) ? 1.0f : ag_length(offset));
    const bool is_off_screen = aside - length > view_radius && !ag_is_panorama(metric->view);
    return is_off_screen ? OFF_SCREEN_COARSENESS * footprint : footprint;
}

float ag_split_priority(const ag_edge_metric *metric, float splits_per_pixel, ag_edge_end a, ag_edge_end b) {
    const ag_vec3 edge = ag_sub(b.position, a.position);
    const float length = ag_length(edge);
    if (!(length > ag_max(a.detail, b.detail)))
        return 0.0f;
    const float world_length = ag_length(ag_transform_vector(&metric->to_world, edge));
    const ag_vec3 centre =
        ag_transform_point(&metric->to_world, ag_scale(ag_add(a.position, b.position), 0.5f));
    /* Instances show different sides of a shared mesh, so it is equally fine all over. */
    const float footprint = metric->instance_count > 1 ? metric->pixel_size * metric->distance
                                                       : footprint_at(metric, centre, world_length);
    return world_length * splits_per_pixel > footprint ? length : 0.0f;
}
