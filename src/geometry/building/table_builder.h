/* Appending meshes to a geometry's tables. */
#ifndef AG_GEOMETRY_BUILDING_TABLE_BUILDER_H
#define AG_GEOMETRY_BUILDING_TABLE_BUILDER_H

#include "geometry/tables.h"

/* After a failure the appending functions do nothing and return 0, so callers check once, at the end. */
typedef struct ag_table_builder {
    ag_geometry *geometry;
    bool has_extras, has_second_uvs;
    bool out_of_room;
    ag_face *cut_outs; /* Of the open model; they follow its opaque faces when it is closed. */
    uint32_t cut_out_count;
    struct {
        size_t vertices, extras, second_uvs, faces, cut_outs, parts, shapes, models, placements, emitters;
    } capacity;
} ag_table_builder;

/* Each returns the new record's index. */
uint32_t ag_append_vertex(ag_table_builder *builder, const ag_vertex *vertex, const ag_vertex_extra *extra,
                          ag_vec2 second_uv);
uint32_t ag_append_part(ag_table_builder *builder, ag_part part); /* Reuses the last one if it is equal. */
uint32_t ag_append_emitter(ag_table_builder *builder, const ag_emitter *emitter);
uint32_t ag_append_placement(ag_table_builder *builder, const ag_transform *to_world, uint32_t model,
                             uint32_t instance);
void ag_append_face(ag_table_builder *builder, ag_face face);
void ag_append_shape(ag_table_builder *builder, const ag_shape *shape);

/* A model takes the faces and shapes that are appended between these two calls. */
uint32_t ag_open_model(ag_table_builder *builder);
void ag_close_model(ag_table_builder *builder);

/* Corners are indices into the geometry's vertices. Both list the emitters that they make. */
void ag_append_triangle(ag_table_builder *builder, const uint32_t corners[3], ag_part part);
void ag_append_quad(ag_table_builder *builder, const uint32_t corners[4], ag_part part);

/* Appends the instance's mesh in world space if `baked`, else in object space. */
void ag_append_mesh(ag_table_builder *builder, uint32_t instance, bool baked);

#endif
