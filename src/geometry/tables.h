/* The tables behind an ag_geometry. Embree reads the vertices and faces in place.
 *
 * Records are made of 16-byte rows, for vgather_row. Record 0 of each table exists for inactive lanes. */
#ifndef AG_GEOMETRY_TABLES_H
#define AG_GEOMETRY_TABLES_H

#include "geometry/contact.h"
#include "geometry/geometry.h"

#include <pthread.h>

typedef struct ag_vertex {
    ag_vec3 position;
    float u;
    ag_vec3 normal; /* Of about unit length, or zero for "use the face's". */
    float v;
} ag_vertex;

typedef struct ag_vertex_extra {
    ag_vec4 tangent; /* w = 0: none. */
    ag_rgb color;
    float alpha;
} ag_vertex_extra;

typedef struct ag_second_uv {
    ag_vec2 uv, padding;
} ag_second_uv;

/* A flat quad a, b, c, d is the faces a, b, d and c, d, b. Where its attributes are not linear, each half
 * carries a flag that leads to the other, whose first corner is the one it lacks. */
enum {
    AG_FACE_PAIRS_WITH_NEXT = 1 << 30,
    AG_FACE_PAIRS_WITH_PREVIOUS = 1 << 29,
    AG_FACE_PART = (1 << 29) - 1
};

typedef struct ag_face {
    uint32_t corners[3];
    uint32_t part; /* And the flags. */
} ag_face;

typedef struct ag_part { /* What a run of faces shares. */
    uint32_t material;
    uint32_t instance; /* Of a shared mesh, the first; its placement knows the true one. */
    uint32_t emitter;
    uint32_t has_holes; /* As its material says. */
} ag_part;

typedef enum ag_shape_kind { AG_SHAPE_SPHERE, AG_SHAPE_CONE, AG_SHAPE_PATCH } ag_shape_kind;

typedef struct ag_ball {
    ag_vec3 centre;
    float radius;
} ag_ball;

typedef struct ag_shape { /* A curved surface that we intersect ourselves. */
    uint32_t kind;
    uint32_t part;
    uint32_t placement; /* Of a baked sphere or cone, which stays in object space; else 0. */
    uint32_t padding;
    union {
        ag_ball ends[2];     /* A sphere is the first; a cone joins the circles of these radii. */
        uint32_t corners[4]; /* Of a bilinear patch, around it. */
    };
} ag_shape;

/* Embree's geometry numbers within a scene. In the top scene, placement i follows as AG_GROUP_COUNT + i. */
typedef enum ag_group { AG_GROUP_OPAQUE, AG_GROUP_CUT_OUT, AG_GROUP_SHAPES, AG_GROUP_COUNT } ag_group;

typedef struct ag_model { /* The primitives of one Embree scene. Model 0 holds all that is baked. */
    uint32_t first[AG_GROUP_COUNT], count[AG_GROUP_COUNT];
    const ag_geometry *geometry;
} ag_model;

typedef struct ag_placement { /* Placement 0 is the identity, and places model 0. */
    ag_transform to_world, to_object;
    uint32_t model; /* 0 if it only serves baked shapes. */
    uint32_t instance;
    float handedness; /* -1 if it mirrors, else 1. */
    uint32_t padding;
} ag_placement;

struct ag_geometry {
    const ag_description *description;
    ag_vertex *vertices;
    ag_vertex_extra *extras;  /* Beside the vertices; NULL if no mesh has tangents, colours or alphas. */
    ag_second_uv *second_uvs; /* Likewise. */
    ag_face *faces;
    ag_part *parts;
    ag_shape *shapes;
    ag_model *models;
    ag_placement *placements;
    ag_emitter *emitters;
    uint32_t vertex_count, face_count, part_count, shape_count, model_count, placement_count, emitter_count;
    ag_box bounds;
    bool hides_sides, blends, has_unlit, has_relief; /* Some material does. */

    uint32_t
        *contact_of; /* By primitive; 0 for none. NULL, as the contacts are, if no faces lie in others. */
    ag_contact *contacts;
    ag_interface *interfaces; /* Sorted. They made the description's last materials. */
    uint32_t contact_count, interface_count;
    ag_material *all_materials; /* If there are interfaces. */
    ag_description resolved;    /* If there are contacts, `description` points to this shallow copy. */

    struct RTCDeviceTy *device;
    struct RTCSceneTy *scene;
    pthread_mutex_t lock; /* For `holders`, and for the BVH while there are none. */
    uint32_t holders;
};

static inline bool ag_places_a_model(const ag_geometry *geometry, uint32_t placement) {
    return placement == 0 || geometry->placements[placement].model != 0;
}

static inline uint32_t ag_model_size(const ag_model *model) {
    return model->count[AG_GROUP_OPAQUE] + model->count[AG_GROUP_CUT_OUT] + model->count[AG_GROUP_SHAPES];
}

/* A primitive is the index of a face, or the number of faces plus the index of a shape. */
static inline uint32_t ag_model_primitive(const ag_model *model, uint32_t index) {
    const uint32_t faces = model->count[AG_GROUP_OPAQUE] + model->count[AG_GROUP_CUT_OUT];
    return index < faces ? model->first[AG_GROUP_OPAQUE] + index
                         : model->geometry->face_count + model->first[AG_GROUP_SHAPES] + (index - faces);
}

static inline const ag_part *ag_part_of_primitive(const ag_geometry *geometry, uint32_t primitive) {
    return &geometry->parts[primitive < geometry->face_count
                                ? geometry->faces[primitive].part & AG_FACE_PART
                                : geometry->shapes[primitive - geometry->face_count].part];
}

static inline bool ag_same_object(const ag_part *a, const ag_part *b) {
    return a->material == b->material && a->instance == b->instance;
}

/* In the space of the shape's model. */
ag_box ag_shape_bounds(const ag_geometry *geometry, const ag_shape *shape);

#endif
