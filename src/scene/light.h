/* Lights that are not surfaces. All numbers are finite. Positions and directions are in world space, and the
 * directions that a light uses are unit length. */
#ifndef AG_SCENE_LIGHT_H
#define AG_SCENE_LIGHT_H

#include "base/error.h"
#include "base/transform.h"
#include "scene/input.h"
#include "scene/light_kinds.h"

/* The texel at (u, v) of a cube face lies in the direction centre + (2u - 1) u_axis + (2v - 1) v_axis. */
typedef struct ag_cube_face {
    ag_vec3 centre, u_axis, v_axis;
} ag_cube_face;

typedef enum ag_map_layout {               /* Where a direction in the map's own frame lies on its texture. */
                             AG_MAP_POLAR, /* u = atan2(z, x) / 2 pi wrapped into [0, 1), and v = 1 - acos(y)
                                              / pi. */
                             AG_MAP_EQUAL_AREA, /* (2u - 1, 2v - 1) is on the square of
                                                   base/simd/equal_area.h. */
                             AG_MAP_SLIDE /* A point light's picture on the plane z = 1, with u along x; 0
                                             around it. */
} ag_map_layout;

/* A value for every direction. A texture of six layers is a cube, and one of a single layer has a layout. */
typedef struct ag_direction_map {
    const ag_texture *texture; /* NULL: 1 everywhere. */
    const ag_cube_face *faces; /* One for each layer of a cube, along the axes of its own frame. */
    ag_transform to_world;     /* Orthogonal. */
    bool bilinear;             /* Otherwise the nearest texel. */
    ag_map_layout layout;
    ag_vec2 half_slide; /* A slide's half width and half height. */
} ag_direction_map;

/* How a point light's intensity depends on the direction from its centre to the lit point. */
typedef enum ag_profile {
    AG_PROFILE_UNIFORM,
    AG_PROFILE_SPOT_COSINE, /* Falls between the two angles as the square of a ramp in the cosine. */
    AG_PROFILE_SPOT_ANGLE,  /* Falls between the two angles linearly in the angle. */
    AG_PROFILE_MAP,
    AG_PROFILE_SPOT_SMOOTHSTEP, /* Falls between the two angles as 3 t^2 - 2 t^3 of a ramp in the cosine. */
    AG_PROFILE_COUNT
} ag_profile;

typedef struct ag_light {
    const char *name;
    ag_light_kind kind;
    ag_rgb color;
    ag_vec3 position;
    ag_vec3 direction; /* In which light travels: a spot's axis, a distant light, the sky's sun. */
    /* A point light with a radius is a sphere that shows in reflections, but that the camera does not see
     * and that blocks nothing. */
    float radius;
    float limit; /* A point light fades by max(0, 1 - (distance to centre / limit)^4). 0: no limit. */
    ag_profile profile;
    float inner_angle, outer_angle; /* A spot's half angles in radians; 0 <= inner <= outer <= pi. */
    float angular_radius;           /* Of a distant light or the sky's sun, in radians: 0 to pi / 2. */
    ag_direction_map map;
    ag_vec3 zenith;                 /* The sky's. */
    float turbidity, ground_albedo; /* 1 to 10, and 0 to 1. */
    bool unshadowed;                /* Reaches every surface that faces it, whatever lies between. */
    ag_rgb phong_color;             /* What a white ag_phong surface facing it shows, at any distance. */
    ag_input_list inputs;
    /* The colour that the camera and all classical rays see in place of this environment. May be NULL. */
    const ag_rgb *backdrop;
    /* NULL, or the light that version 1.0.0 made of the same input: its checkpoints hold that one's hash. */
    const struct ag_light *hashed_as;
} ag_light;

/* Whether it keeps what this header states. Fills in only the cause: the caller knows the place. */
bool ag_light_check(const ag_light *light, ag_error *err);

/* Its kind's name, or a closer one such as "spot" or "sun". */
const char *ag_light_type_name(const ag_light *light);
bool ag_light_kind_is_distant(ag_light_kind kind);

#endif
