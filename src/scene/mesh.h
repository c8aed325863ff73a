/* Shapes, and the instances that place them. Every number is finite and every index is in range. */
#ifndef AG_SCENE_MESH_H
#define AG_SCENE_MESH_H

#include "base/transform.h"
#include "scene/material.h"

#include <stdint.h>

typedef struct ag_sphere {
    ag_vec3 centre;
    float radius; /* Above 0. The front is the outside. */
    uint32_t material;
} ag_sphere;

typedef struct ag_cone { /* Open at both ends; a cylinder when the radii are equal. Cones do not emit. */
    ag_vec3 base, apex;
    float base_radius, apex_radius; /* At least 0. */
    uint32_t material;
} ag_cone;

typedef struct ag_tessellation {
    float level;   /* Splits per edge, or per pixel of edge length if adaptive. 0 asks for none. */
    bool adaptive; /* Measure edges in pixels of the description's camera and resolution. */
    bool phong;    /* Bend the new vertices towards the shading normals. */
} ag_tessellation;

/* MikkTSpace's tangents are those that Blender uses and that normal maps are baked for. */
typedef enum ag_tangent_rule {
    AG_TANGENTS_OF_FACES, /* dP/du, which jumps from face to face. */
    AG_TANGENTS_MIKK,
    AG_TANGENTS_MIKK_OF_SECOND_UVS
} ag_tangent_rule;

/* The front of a face is (v1 - v0) x (v2 - v0) in object space; a mirroring instance keeps it. */
typedef struct ag_mesh {
    const char *name;
    uint32_t vertex_count, triangle_count, quad_count, sphere_count, cone_count;
    const ag_vec3 *positions;
    const ag_vec3 *normals;         /* Unit length, or zero for "use the face's". NULL: flat faces. */
    const ag_vec2 *uvs;             /* v = 0 is the bottom row of a texture. NULL: all (0, 0). */
    const ag_vec2 *second_uvs;      /* For views that ask for them. NULL: the same as `uvs`. */
    const ag_vec4 *tangents;        /* w is the sign of the bitangent. NULL: by `tangent_rule`. */
    ag_tangent_rule tangent_rule;   /* Worth its time and memory only under a normal map or anisotropy. */
    const ag_rgb *colors;           /* For materials with uses_vertex_color. NULL: white. */
    const float *alphas;            /* For materials with uses_vertex_alpha. NULL: 1. */
    const uint32_t *triangles;      /* Three vertex indices each. */
    const uint32_t *quads;          /* Four vertex indices each: bilinear patches. */
    const uint32_t *face_materials; /* Triangles, then quads. NULL: all faces use `material`. */
    uint32_t material;
    const ag_sphere *spheres;
    const ag_cone *cones;
    ag_tessellation tessellation;
    ag_vec3 rounding; /* How far off its points may be from having been far floats. Not hashed. */
} ag_mesh;

typedef struct ag_instance {
    const char *name;
    uint32_t mesh;
    ag_transform to_world; /* Invertible. */
} ag_instance;

/* A quad counts as two. */
static inline uint64_t ag_mesh_primitive_count(const ag_mesh *mesh) {
    return (uint64_t)mesh->triangle_count + 2 * (uint64_t)mesh->quad_count + mesh->sphere_count +
           mesh->cone_count;
}

/* `face` counts triangles, then quads. */
static inline uint32_t ag_mesh_face_material(const ag_mesh *mesh, uint32_t face) {
    return mesh->face_materials ? mesh->face_materials[face] : mesh->material;
}

static inline bool ag_mesh_is_displaced(const ag_mesh *mesh, const ag_material *materials) {
    for (uint32_t face = 0; face < mesh->triangle_count + mesh->quad_count; face++)
        if (materials[ag_mesh_face_material(mesh, face)].displacement.map)
            return true;
    return false;
}

#endif
