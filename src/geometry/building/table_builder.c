#include "geometry/building/table_builder.h"

#include <string.h>

static uint32_t append(ag_table_builder *builder, void *table_address, size_t *capacity, uint32_t *count,
                       const void *record, size_t size) {
    if (builder->out_of_room || *count >= AG_FACE_PART ||
        (*count >= *capacity && !ag_reserve(table_address, capacity, (size_t)*count + 1, size))) {
        builder->out_of_room = true;
        return 0;
    }
    char *table = NULL;
    memcpy(&table, table_address, sizeof table);
    memcpy(table + *count * size, record, size);
    return (*count)++;
}

#define APPEND(builder, table, count, record)                                                                \
    append(builder, &(builder)->geometry->table, &(builder)->capacity.table, count, record, sizeof *(record))

uint32_t ag_append_vertex(ag_table_builder *builder, const ag_vertex *vertex, const ag_vertex_extra *extra,
                          ag_vec2 second_uv) {
    uint32_t extra_count = builder->geometry->vertex_count, second_uv_count = extra_count;
    if (builder->has_extras)
        APPEND(builder, extras, &extra_count, extra);
    if (builder->has_second_uvs)
        APPEND(builder, second_uvs, &second_uv_count, &(ag_second_uv){.uv = second_uv});
    return APPEND(builder, vertices, &builder->geometry->vertex_count, vertex);
}

uint32_t ag_append_part(ag_table_builder *builder, ag_part part) {
    ag_geometry *geometry = builder->geometry;
    if (geometry->part_count > 0 &&
        memcmp(&geometry->parts[geometry->part_count - 1], &part, sizeof part) == 0)
        return geometry->part_count - 1;
    return APPEND(builder, parts, &geometry->part_count, &part);
}

uint32_t ag_append_emitter(ag_table_builder *builder, const ag_emitter *emitter) {
    return APPEND(builder, emitters, &builder->geometry->emitter_count, emitter);
}

uint32_t ag_append_placement(ag_table_builder *builder, const ag_transform *to_world, uint32_t model,
                             uint32_t instance) {
    ag_placement placement = {.to_world = *to_world,
                              .model = model,
                              .instance = instance,
                              .handedness = ag_transform_determinant(to_world) < 0.0 ? -1.0f : 1.0f};
    ag_transform_invert(to_world, &placement.to_object);
    return APPEND(builder, placements, &builder->geometry->placement_count, &placement);
}

void ag_append_face(ag_table_builder *builder, ag_face face) {
    ag_geometry *geometry = builder->geometry;
    if (builder->out_of_room)
        return;
    if (geometry->parts[face.part & AG_FACE_PART].has_holes)
        append(builder, &builder->cut_outs, &builder->capacity.cut_outs, &builder->cut_out_count, &face,
               sizeof face);
    else
        APPEND(builder, faces, &geometry->face_count, &face);
}

void ag_append_shape(ag_table_builder *builder, const ag_shape *shape) {
    APPEND(builder, shapes, &builder->geometry->shape_count, shape);
}

uint32_t ag_open_model(ag_table_builder *builder) {
    ag_geometry *geometry = builder->geometry;
    if (geometry->model_count == 0) {
        APPEND(builder, faces, &geometry->face_count, &(ag_face){0});
        ag_append_shape(builder, &(ag_shape){0});
    }
    const ag_model model = {
        .first = {[AG_GROUP_OPAQUE] = geometry->face_count, [AG_GROUP_SHAPES] = geometry->shape_count},
        .geometry = geometry};
    return APPEND(builder, models, &geometry->model_count, &model);
}

void ag_close_model(ag_table_builder *builder) {
    ag_geometry *geometry = builder->geometry;
    if (builder->out_of_room)
        return;
    ag_model *model = &geometry->models[geometry->model_count - 1];
    model->first[AG_GROUP_CUT_OUT] = geometry->face_count;
    model->count[AG_GROUP_OPAQUE] = geometry->face_count - model->first[AG_GROUP_OPAQUE];
    model->count[AG_GROUP_CUT_OUT] = builder->cut_out_count;
    model->count[AG_GROUP_SHAPES] = geometry->shape_count - model->first[AG_GROUP_SHAPES];
    for (uint32_t i = 0; i < builder->cut_out_count; i++)
        APPEND(builder, faces, &geometry->face_count, &builder->cut_outs[i]);
    builder->cut_out_count = 0;
}
