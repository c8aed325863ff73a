/* The kinds of light. A new one is a line at the end of this list, and a file in lights/kinds/ that defines
 * ag_<name>_light_class. Checkpoints hold hashes of the kinds' numbers. */
#ifndef AG_SCENE_LIGHT_KINDS_H
#define AG_SCENE_LIGHT_KINDS_H

/* The fields of ag_light that a kind needs. A kind without a position lies beyond the scene. */
enum {
    AG_USES_POSITION = 1,
    AG_USES_DIRECTION = 2,
    AG_USES_ATMOSPHERE = 4 /* zenith, turbidity and ground_albedo */
};

/* X(KIND, name, the fields that it uses, the length of its `inputs`), and what its `color` means. */
#define AG_LIGHT_KINDS(X)                                                                                    \
    X(POINT, point, AG_USES_POSITION, 0)                   /* the intensity, in W/sr */                      \
    X(DISTANT, directional, AG_USES_DIRECTION, 0)          /* the irradiance on a surface that faces it */   \
    X(ENVIRONMENT, environment, 0, 0)                      /* times the map, the radiance */                 \
    X(SKY, sky, AG_USES_DIRECTION | AG_USES_ATMOSPHERE, 0) /* scales the Hosek-Wilkie model and its sun */

#define AG_LIGHT_KIND_NUMBER(KIND, ...) AG_LIGHT_##KIND,
typedef enum ag_light_kind { AG_LIGHT_KINDS(AG_LIGHT_KIND_NUMBER) AG_LIGHT_KIND_COUNT } ag_light_kind;
#undef AG_LIGHT_KIND_NUMBER

#endif
