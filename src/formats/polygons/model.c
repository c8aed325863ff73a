#include "formats/polygons/model.h"

#include "base/io/file.h"
#include "base/limits.h"
#include "formats/polygons/polygon.h"
#include "formats/polygons/smoothing.h"
#include "formats/polygons/welder.h"
#include "scene/pivots.h"

#include <stdlib.h>

/* Replaces an array by one with an item for each vertex, or by NULL when memory runs out. */
static void *gather(void *items, size_t size, const ag_welder *welder, ag_corner_index which,
                    const void *missing) {
    char *gathered = malloc(welder->vertices.count * size + 1);
    for (size_t i = 0; gathered && i < welder->vertices.count; i++) {
        const uint32_t index = welder->vertices.items[i].indices[which];
        memcpy(gathered + i * size, index == AG_NO_INDEX ? missing : (char *)items + index * size, size);
    }
    free(items);
    return gathered;
}

#define GATHER(list, welder, which, missing)                                                                 \
    ((list).count == 0 ||                                                                                    \
     ((list).count = (list).capacity = (welder)->vertices.count,                                             \
      ((list).items = gather((list).items, sizeof *(list).items, welder, which, missing))))

/* Splits the points whose corners differ, so that all attributes are by point. */
static bool weld_corners(ag_soup *soup, ag_welder *welder) {
    ag_corner_index sources[AG_CORNER_INDEX_COUNT];
    bool has_seams = false;
    for (ag_corner_index k = AG_CORNER_POINT; k < AG_CORNER_INDEX_COUNT; k++) {
        sources[k] = soup->corners[k].count > 0 ? k : AG_CORNER_POINT;
        has_seams |= sources[k] != AG_CORNER_POINT;
    }
    if (!has_seams)
        return true;
    if (!ag_welder_start(welder, soup->points.count))
        return false;
    const ag_index_list *points = &soup->corners[AG_CORNER_POINT];
    for (size_t i = 0; i < points->count; i++) {
        ag_corner corner;
        for (int k = 0; k < AG_CORNER_INDEX_COUNT; k++)
            corner.indices[k] = soup->corners[sources[k]].items[i];
        if ((points->items[i] = ag_weld(welder, &corner)) == AG_NO_INDEX)
            return false;
    }
    for (int k = AG_CORNER_UV; k < AG_CORNER_INDEX_COUNT; k++) {
        free(soup->corners[k].items);
        soup->corners[k] = (ag_index_list){0};
    }
    static const ag_vec3 ZERO = {0};
    static const ag_rgb WHITE = {1.0f, 1.0f, 1.0f};
    return GATHER(soup->points, welder, AG_CORNER_POINT, &ZERO) &&
           GATHER(soup->residuals, welder, AG_CORNER_POINT, &ZERO) &&
           GATHER(soup->uvs, welder, AG_CORNER_UV, &ZERO) &&
           GATHER(soup->normals, welder, AG_CORNER_NORMAL, &ZERO) &&
           GATHER(soup->colors, welder, AG_CORNER_COLOR, &WHITE);
}

typedef struct cutter { /* Room for the largest polygon. */
    ag_vec3 outline[AG_MAX_POLYGON_VERTICES];
    uint32_t triangles[3 * AG_MAX_POLYGON_VERTICES];
} cutter;

static bool halves_agree(ag_vec3 from, ag_vec3 left, ag_vec3 to, ag_vec3 right) {
    const ag_dvec3 start = ag_widen(from), diagonal = ag_dsub(ag_widen(to), start);
    return ag_ddot(ag_dcross(ag_dsub(ag_widen(left), start), diagonal),
                   ag_dcross(diagonal, ag_dsub(ag_widen(right), start))) >= 0.0;
}

/* As in Blender, a quad is cut from its first corner to its third, unless that folds it. */
static bool cut(const ag_soup *soup, size_t first_corner, uint32_t count, cutter *self,
                ag_triangulation *out) {
    static const uint32_t SPLITS[2][6] = {{0, 1, 2, 0, 2, 3}, {0, 1, 3, 1, 2, 3}};
    const ag_vec3 *p = self->outline;
    if (count > 3)
        ag_soup_outline(soup, first_corner, count, self->outline);
    for (int i = 0; i < 2 && count <= 4; i++)
        if (count == 3 || halves_agree(p[i], p[i + 1], p[i + 2], p[(i + 3) % 4])) {
            memcpy(self->triangles, SPLITS[i], sizeof SPLITS[i]);
            *out = (ag_triangulation){.triangle_count = count - 2};
            return true;
        }
    return ag_polygon_triangulate(p, count, self->triangles, out);
}

static bool has_several_materials(const ag_soup *soup) {
    for (size_t i = 1; i < soup->runs.count; i++)
        if (soup->runs.items[i].material != soup->runs.items[0].material)
            return true;
    return false;
}

static bool triangulate(ag_soup *soup, cutter *scratch, ag_model *out, size_t *crossing) {
    ag_index_list *corners = &soup->corners[AG_CORNER_POINT];
    const size_t most = corners->count - 2 * soup->face_sizes.count;
    const bool has_materials = has_several_materials(soup);
    const uint32_t *vertices = corners->items;
    out->material = ag_soup_run(soup, 0).material;
    if (most == soup->face_sizes.count) { /* Triangles are written over themselves. */
        out->triangles = (ag_index_list){corners->items, 0, corners->capacity};
        *corners = (ag_index_list){0};
    }
    if (!AG_LIST_RESERVE(out->triangles, 3 * most) ||
        !AG_LIST_RESERVE(out->materials, has_materials ? most : 0))
        return false;
    for (size_t face = 0, corner = 0, run = 0; face < soup->face_sizes.count; face++) {
        ag_triangulation pieces;
        if (!cut(soup, corner, soup->face_sizes.items[face], scratch, &pieces))
            return false;
        for (uint32_t i = 0; i < 3 * pieces.triangle_count; i++)
            out->triangles.items[out->triangles.count++] = vertices[corner + scratch->triangles[i]];
        run = ag_soup_advance_run(soup, run, face);
        for (uint32_t i = 0; has_materials && i < pieces.triangle_count; i++)
            out->materials.items[out->materials.count++] = soup->runs.items[run].material;
        *crossing += pieces.crosses_itself;
        corner += soup->face_sizes.items[face];
    }
    return true;
}

bool ag_model_from_soup(ag_soup *soup, const char *file, const ag_notes *notes, ag_model *out,
                        ag_error *err) {
    ag_welder welder = {0};
    size_t crossing = 0;
    *out = (ag_model){0};
    const bool has_faces = soup->face_sizes.count > 0;
    const bool welded = ag_soup_smooth(soup) && weld_corners(soup, &welder);
    ag_welder_free(&welder);
    cutter *scratch = malloc(sizeof *scratch);
    const bool made = welded && scratch && triangulate(soup, scratch, out, &crossing);
    free(scratch);

    free(soup->face_sizes.items);
    soup->face_sizes = out->vertices.face_sizes;
    free(soup->corners[AG_CORNER_POINT].items);
    soup->corners[AG_CORNER_POINT] = (ag_index_list){0};
    out->vertices = *soup;
    *soup = (ag_soup){0};
    if (!made)
        return ag_fail_out_of_memory(err, file);
    if (crossing > 0)
        ag_note(notes, "%s: warning: polygons that cross themselves may be filled wrongly (%zu in all)", file,
                crossing);
    return out->triangles.count > 0 ||
           ag_fail(err, file, "%s, so there is nothing to render",
                   has_faces ? "every face crosses itself or has no area" : "the file has no faces");
}

bool ag_builder_add_model(ag_builder *builder, const ag_model *model, ag_tangent_rule tangent_rule,
                          ag_error *err) {
    ag_description *description = builder->description;
    const ag_soup *vertices = &model->vertices;
    ag_vec3 *positions = vertices->points.items, rounding = {0};
    if (description->is_recentred) {
        positions = ag_arena_alloc(&description->arena, vertices->points.count, sizeof *positions);
        if (!positions)
            return ag_fail_out_of_memory(err, description->file);
        for (size_t i = 0; i < vertices->points.count; i++)
            positions[i] = ag_narrow(ag_dsub(ag_soup_point(vertices, i), description->origin));
        if (vertices->residuals.count == 0)
            rounding = ag_rounding_at(ag_narrow(description->origin));
    }
    const ag_mesh mesh = {.name = ag_path_name(description->file),
                          .vertex_count = (uint32_t)vertices->points.count,
                          .triangle_count = (uint32_t)(model->triangles.count / 3),
                          .positions = positions,
                          .normals = vertices->normals.count > 0 ? vertices->normals.items : NULL,
                          .uvs = vertices->uvs.count > 0 ? vertices->uvs.items : NULL,
                          .colors = vertices->colors.count > 0 ? vertices->colors.items : NULL,
                          .tangent_rule = tangent_rule,
                          .triangles = model->triangles.items,
                          .face_materials = model->materials.items,
                          .material = model->material,
                          .rounding = rounding};
    return ag_builder_add_world_mesh(builder, &mesh, err);
}

void ag_model_free(ag_model *model) {
    ag_soup_free(&model->vertices);
    free(model->triangles.items);
    free(model->materials.items);
    *model = (ag_model){0};
}
