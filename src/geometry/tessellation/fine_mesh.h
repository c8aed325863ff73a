/* Collects the vertices and faces that subdivision makes, then moves them and turns them into a mesh. */
#ifndef AG_GEOMETRY_TESSELLATION_FINE_MESH_H
#define AG_GEOMETRY_TESSELLATION_FINE_MESH_H

#include "base/error.h"
#include "geometry/tessellation/patch.h"
#include "geometry/tessellation/point_set.h"
#include "scene/description.h"

typedef struct ag_index_list {
    uint32_t *indices;
    size_t count, capacity;
} ag_index_list;

typedef struct ag_fine_mesh { /* Starts as {.description = ...}. */
    ag_description *description;
    ag_point_set points;                /* On the borders of patches. */
    struct ag_fine_point *point_states; /* One for each of `points`. */
    struct ag_fine_vertex *vertices;
    size_t point_capacity, vertex_count, vertex_capacity;
    ag_index_list triangles, quads;
    bool out_of_memory; /* Then nothing more is added, and finishing fails. */
} ag_fine_mesh;

/* Returns the index of the vertex at the site. A patch adds each of its sites at most once. */
uint32_t ag_fine_mesh_add_vertex(ag_fine_mesh *fine, const ag_patch *patch, ag_site site);
void ag_fine_mesh_add_face(ag_fine_mesh *fine, const uint32_t *vertices, uint32_t count);
/* Replaces the vertices and faces of the mesh that the patches came from. */
bool ag_fine_mesh_finish(ag_fine_mesh *fine, ag_mesh *mesh, ag_error *err);
void ag_fine_mesh_free(ag_fine_mesh *fine);

#endif
