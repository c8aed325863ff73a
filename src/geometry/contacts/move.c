#include "geometry/contacts/move.h"

#include "geometry/contacts/primitive.h"

#include <stdlib.h>
#include <string.h>

/* Leaves a table that is NULL as it is. */
static bool lengthen(void *table_address, size_t count, size_t size) {
    void *table = NULL;
    memcpy((void *)&table, table_address, sizeof table);
    void *longer = table ? realloc(table, count * size) : NULL;
    if (longer)
        memcpy(table_address, (void *)&longer, sizeof longer);
    return longer || !table;
}

bool ag_make_room_to_move(ag_geometry *geometry, uint32_t count) {
    const size_t needed = geometry->vertex_count + 4 * (size_t)count;
    return needed <= UINT32_MAX && lengthen((void *)&geometry->vertices, needed, sizeof(ag_vertex)) &&
           lengthen((void *)&geometry->extras, needed, sizeof(ag_vertex_extra)) &&
           lengthen((void *)&geometry->second_uvs, needed, sizeof(ag_second_uv));
}

static void move_polygon(ag_geometry *geometry, const ag_placed *placed, float shift, ag_emitter *emitter) {
    uint32_t *corners = placed->corner_count == 3
                            ? geometry->faces[placed->primitive].corners
                            : geometry->shapes[placed->primitive - geometry->face_count].corners;
    const ag_vec3 step = ag_scale(placed->normal, shift);
    for (uint32_t i = 0; i < placed->corner_count; i++) {
        const uint32_t own = geometry->vertex_count++;
        geometry->vertices[own] = geometry->vertices[corners[i]];
        geometry->vertices[own].position = ag_add(placed->corners[i], step);
        if (geometry->extras)
            geometry->extras[own] = geometry->extras[corners[i]];
        if (geometry->second_uvs)
            geometry->second_uvs[own] = geometry->second_uvs[corners[i]];
        corners[i] = own;
    }
    for (int i = 0; emitter && i < 3; i++)
        emitter->corners[i] = ag_add(emitter->corners[i], step);
}

static void move_sphere(ag_ball *ball, float shift, ag_emitter *emitter) {
    const float radius = ag_max(ball->radius + shift, 0.5f * ball->radius);
    for (int i = 0; emitter && i < 9; i++)
        emitter->to_world.m[i / 3][i % 3] *= radius / ball->radius;
    ball->radius = radius;
}

/* A tip that shrinks draws back along the axis. */
static void move_cone(ag_ball ends[2], float shift) {
    const float length = ag_length(ag_sub(ends[1].centre, ends[0].centre));
    const float widening = shift * hypotf(length, ends[1].radius - ends[0].radius) / length;
    ag_ball *thin = &ends[ends[1].radius < ends[0].radius], *thick = &ends[thin == ends];
    const float change = ag_max(widening, -0.5f * thick->radius);
    thin->radius += change;
    thick->radius += change;
    if (thin->radius < 0.0f) {
        const float part = thin->radius / (thin->radius - thick->radius);
        *thin = (ag_ball){ag_add(thin->centre, ag_scale(ag_sub(thick->centre, thin->centre), part)), 0.0f};
    }
}

void ag_move_primitive(ag_geometry *geometry, uint32_t primitive, float shift, bool with_emitter) {
    ag_placed placed;
    ag_place(geometry, primitive, 0, &placed);
    const uint32_t index = ag_part_of_primitive(geometry, primitive)->emitter;
    ag_emitter *emitter = with_emitter && index != AG_NO_EMITTER ? &geometry->emitters[index] : NULL;
    if (!placed.quadric) {
        move_polygon(geometry, &placed, shift, emitter);
        return;
    }
    ag_shape *shape = &geometry->shapes[primitive - geometry->face_count];
    if (shape->kind == AG_SHAPE_SPHERE)
        move_sphere(&shape->ends[0], shift, emitter);
    else
        move_cone(shape->ends, shift);
}
