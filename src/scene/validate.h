/* Whether the parts of a description keep what their headers state. With ag_material_check and
 * ag_light_check, these are the builder's checks. They repair nothing, and their errors hold only the cause.
 */
#ifndef AG_SCENE_VALIDATE_H
#define AG_SCENE_VALIDATE_H

#include "scene/description.h"

typedef enum ag_mesh_part {
    AG_MESH_WHOLE,
    AG_MESH_VERTEX,
    AG_MESH_TRIANGLE_CORNER, /* An element of `triangles`. */
    AG_MESH_QUAD_CORNER,
    AG_MESH_FACE,
    AG_MESH_SPHERE,
    AG_MESH_CONE,
    AG_MESH_PART_COUNT
} ag_mesh_part;

typedef struct ag_mesh_fault { /* Lets a loader find the line or the offset. */
    ag_mesh_part part;
    size_t index;
} ag_mesh_fault;

/* Their indices refer to the materials and meshes of `description`. */
bool ag_mesh_check(const ag_mesh *mesh, const ag_description *description, ag_mesh_fault *fault,
                   ag_error *err);
bool ag_instance_check(const ag_instance *instance, const ag_description *description, ag_error *err);

/* Leaves out the material. `number` names the sphere in the error. */
bool ag_sphere_check(const ag_sphere *sphere, size_t number, ag_error *err);
bool ag_view_check(const ag_view *view, ag_error *err);

#endif
