/* The class of each kind of source. */
#ifndef AG_LIGHTS_KINDS_CLASSES_H
#define AG_LIGHTS_KINDS_CLASSES_H

#include "lights/light_class.h"

#define AG_DECLARE_LIGHT_CLASS(KIND, name, ...) extern const ag_light_class ag_##name##_light_class;
#define AG_LIST_LIGHT_CLASS(KIND, name, ...) &ag_##name##_light_class,

extern const ag_light_class ag_area_light_class, ag_ellipsoid_light_class;
AG_LIGHT_KINDS(AG_DECLARE_LIGHT_CLASS)

static inline const ag_light_class *ag_light_class_of(ag_source_kind kind) {
    static const ag_light_class *const CLASSES[AG_SOURCE_KINDS] = {
        &ag_area_light_class, &ag_ellipsoid_light_class, AG_LIGHT_KINDS(AG_LIST_LIGHT_CLASS)};
    return CLASSES[kind];
}

typedef struct ag_source_handle { /* For calling a class on one source. */
    const ag_light_class *class;
    uint32_t index;
} ag_source_handle;

static inline ag_source_handle ag_source_handle_of(const ag_lights *lights, uint32_t source) {
    const ag_source_kind kind = lights->sources[source].kind;
    return (ag_source_handle){ag_light_class_of(kind), source - lights->kinds[kind].first};
}

#endif
