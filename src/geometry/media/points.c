#include "geometry/media/points.h"

#include <stdlib.h>

enum { MAX_POINTS_PER_OBJECT = 128 };

typedef struct object { /* Primitives of one instance and one material, in a row of their model. */
    uint32_t first, count;
} object;

typedef struct object_list {
    object *items;
    size_t count, capacity;
    size_t *starts; /* Of each model's objects, and then their end. */
} object_list;

static bool list_objects(const ag_geometry *geometry, object_list *out) {
    for (uint32_t index = 0; index < geometry->model_count; index++) {
        const ag_model *model = &geometry->models[index];
        const ag_part *last = NULL;
        for (uint32_t i = 0; i < ag_model_size(model); i++) {
            const ag_part *part = ag_part_of_primitive(geometry, ag_model_primitive(model, i));
            if (!last || !ag_same_object(part, last)) {
                if (!ag_reserve(&out->items, &out->capacity, out->count + 1, sizeof *out->items))
                    return false;
                out->items[out->count++] = (object){i, 0};
            }
            out->items[out->count - 1].count++;
            last = part;
        }
        out->starts[index + 1] = out->count;
    }
    return true;
}

/* The sequence is Roberts's R2, from the powers of the plastic number. */
static ag_object_point point_on(const ag_geometry *geometry, uint32_t placement, uint32_t index,
                                uint32_t serial) {
    const ag_model *model = &geometry->models[geometry->placements[placement].model];
    ag_object_point point = {
        index,
        AG_GROUP_OPAQUE,
        placement,
        {(float)fmod(0.5 + 0.7548776662 * serial, 1.0), (float)fmod(0.5 + 0.5698402910 * serial, 1.0)}};
    while (point.primitive >= model->count[point.group])
        point.primitive -= model->count[point.group++];
    const ag_vec2 at = point.at;
    if (point.group != AG_GROUP_SHAPES) {
        point.at = at.x + at.y > 1.0f ? (ag_vec2){1.0f - at.x, 1.0f - at.y} : at;
        return point;
    }
    const uint32_t kind = geometry->shapes[model->first[AG_GROUP_SHAPES] + point.primitive].kind;
    if (kind == AG_SHAPE_SPHERE)
        point.at = (ag_vec2){2.0f * at.x - 1.0f, 2.0f * at.y - 1.0f};
    else if (kind == AG_SHAPE_CONE)
        point.at.x = 4.0f * at.x - 2.0f;
    return point;
}

static uint64_t objects_at(const ag_geometry *geometry, const object_list *objects, uint32_t placement) {
    const uint32_t model = geometry->placements[placement].model;
    return ag_places_a_model(geometry, placement) ? objects->starts[model + 1] - objects->starts[model] : 0;
}

static uint32_t spread_points(const ag_geometry *geometry, const object_list *objects, ag_object_point *out) {
    uint64_t total = 0;
    for (uint32_t i = 0; i < geometry->placement_count; i++)
        total += objects_at(geometry, objects, i);
    if (total == 0)
        return 0;
    const uint64_t stride = (total + AG_MAX_OBJECT_POINTS - 1) / AG_MAX_OBJECT_POINTS;
    const uint32_t each =
        stride > 1 ? 1 : ag_min_u32(MAX_POINTS_PER_OBJECT, (uint32_t)(AG_MAX_OBJECT_POINTS / total));
    uint32_t count = 0;
    uint64_t next = 0;
    for (uint32_t placement = 0; placement < geometry->placement_count; placement++) {
        const uint64_t here = objects_at(geometry, objects, placement);
        for (; next < here; next += stride) {
            const object *chosen =
                &objects->items[objects->starts[geometry->placements[placement].model] + next];
            for (uint64_t i = 0; i < each; i++, count++)
                out[count] = point_on(
                    geometry, placement,
                    chosen->first + (uint32_t)((2 * i + 1) * chosen->count / (2 * (uint64_t)each)), count);
        }
        next -= here;
    }
    return count;
}

bool ag_points_on_objects(const ag_geometry *geometry, ag_object_point *out, uint32_t *count) {
    object_list objects = {.starts = calloc((size_t)geometry->model_count + 1, sizeof *objects.starts)};
    const bool ok = objects.starts && list_objects(geometry, &objects);
    *count = ok && objects.items ? spread_points(geometry, &objects, out) : 0;
    free(objects.items);
    free(objects.starts);
    return ok;
}
