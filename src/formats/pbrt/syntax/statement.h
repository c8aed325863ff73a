/* A pbrt file once it is parsed: a list of directives with their arguments, which nothing changes. */
#ifndef AG_FORMATS_PBRT_SYNTAX_STATEMENT_H
#define AG_FORMATS_PBRT_SYNTAX_STATEMENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* X(constant, keyword, the numbers that follow it, the strings that follow it, whether parameters do) */
#define AG_PBRT_DIRECTIVES(X)                                                                                \
    X(SHAPE, "Shape", 0, 1, true)                                                                            \
    X(ATTRIBUTE_BEGIN, "AttributeBegin", 0, 0, false)                                                        \
    X(ATTRIBUTE_END, "AttributeEnd", 0, 0, false)                                                            \
    X(OBJECT_INSTANCE, "ObjectInstance", 0, 1, false)                                                        \
    X(TRANSLATE, "Translate", 3, 0, false)                                                                   \
    X(ROTATE, "Rotate", 4, 0, false)                                                                         \
    X(SCALE, "Scale", 3, 0, false)                                                                           \
    X(TRANSFORM, "Transform", 16, 0, false)                                                                  \
    X(CONCAT_TRANSFORM, "ConcatTransform", 16, 0, false)                                                     \
    X(NAMED_MATERIAL, "NamedMaterial", 0, 1, false)                                                          \
    X(MATERIAL, "Material", 0, 1, true)                                                                      \
    X(ACCELERATOR, "Accelerator", 0, 1, true)                                                                \
    X(ACTIVE_TRANSFORM, "ActiveTransform", 0, 1, false)                                                      \
    X(AREA_LIGHT_SOURCE, "AreaLightSource", 0, 1, true)                                                      \
    X(ATTRIBUTE, "Attribute", 0, 1, true)                                                                    \
    X(CAMERA, "Camera", 0, 1, true)                                                                          \
    X(COLOR_SPACE, "ColorSpace", 0, 1, false)                                                                \
    X(COORDINATE_SYSTEM, "CoordinateSystem", 0, 1, false)                                                    \
    X(COORD_SYS_TRANSFORM, "CoordSysTransform", 0, 1, false)                                                 \
    X(FILM, "Film", 0, 1, true)                                                                              \
    X(IDENTITY, "Identity", 0, 0, false)                                                                     \
    X(IMPORT, "Import", 0, 1, false)                                                                         \
    X(INCLUDE, "Include", 0, 1, false)                                                                       \
    X(INTEGRATOR, "Integrator", 0, 1, true)                                                                  \
    X(LIGHT_SOURCE, "LightSource", 0, 1, true)                                                               \
    X(LOOK_AT, "LookAt", 9, 0, false)                                                                        \
    X(MAKE_NAMED_MATERIAL, "MakeNamedMaterial", 0, 1, true)                                                  \
    X(MAKE_NAMED_MEDIUM, "MakeNamedMedium", 0, 1, true)                                                      \
    X(MEDIUM_INTERFACE, "MediumInterface", 0, 2, false)                                                      \
    X(OBJECT_BEGIN, "ObjectBegin", 0, 1, false)                                                              \
    X(OBJECT_END, "ObjectEnd", 0, 0, false)                                                                  \
    X(OPTION, "Option", 0, 2, false)                                                                         \
    X(PIXEL_FILTER, "PixelFilter", 0, 1, true)                                                               \
    X(REVERSE_ORIENTATION, "ReverseOrientation", 0, 0, false)                                                \
    X(SAMPLER, "Sampler", 0, 1, true)                                                                        \
    X(TEXTURE, "Texture", 0, 3, true)                                                                        \
    X(TRANSFORM_BEGIN, "TransformBegin", 0, 0, false)                                                        \
    X(TRANSFORM_END, "TransformEnd", 0, 0, false)                                                            \
    X(TRANSFORM_TIMES, "TransformTimes", 2, 0, false)                                                        \
    X(WORLD_BEGIN, "WorldBegin", 0, 0, false)                                                                \
    X(WORLD_END, "WorldEnd", 0, 0, false)

#define AG_PBRT_CONSTANT(constant, ...) AG_PBRT_##constant,
typedef enum ag_pbrt_directive {
    AG_PBRT_DIRECTIVES(AG_PBRT_CONSTANT) AG_PBRT_DIRECTIVE_COUNT
} ag_pbrt_directive;
#undef AG_PBRT_CONSTANT

/* pbrt-v3's `point`, `vector` and `color` are read as point3, vector3 and rgb. */
typedef enum ag_pbrt_type {
    AG_PBRT_TYPE_INTEGER,
    AG_PBRT_TYPE_FLOAT,
    AG_PBRT_TYPE_POINT2,
    AG_PBRT_TYPE_VECTOR2,
    AG_PBRT_TYPE_POINT3,
    AG_PBRT_TYPE_VECTOR3,
    AG_PBRT_TYPE_NORMAL,
    AG_PBRT_TYPE_RGB,
    AG_PBRT_TYPE_XYZ,       /* Of pbrt-v3. */
    AG_PBRT_TYPE_BLACKBODY, /* A temperature; in pbrt-v3, a scale follows it. */
    AG_PBRT_TYPE_SPECTRUM,  /* Pairs of a wavelength and a value, or a string. */
    AG_PBRT_TYPE_BOOL,
    AG_PBRT_TYPE_STRING,
    AG_PBRT_TYPE_TEXTURE,
    AG_PBRT_TYPE_COUNT
} ag_pbrt_type;

extern const char *const ag_pbrt_keywords[AG_PBRT_DIRECTIVE_COUNT];
extern const char *const ag_pbrt_type_names[AG_PBRT_TYPE_COUNT];

/* Its values last as long as the document, so a mesh may borrow them. Numbers are finite, and a spare float
 * follows the last. */
typedef struct ag_pbrt_parameter {
    const char *name;
    union {
        const float *floats;
        const int32_t *integers; /* Also of a bool: 0 or 1. */
        const char *const *strings;
    };
    uint32_t count; /* Of single values: three for each point3, and never part of one. May be 0. */
    uint32_t line;
    ag_pbrt_type type;
    bool has_strings;
    /* The points are far from the origin for their spread, so `count` more floats follow them: what rounding
     * took from each. */
    bool has_remainders;
} ag_pbrt_parameter;

typedef struct ag_pbrt_file ag_pbrt_file;

typedef struct ag_pbrt_statement {
    union { /* As many as the directive takes. */
        const double *numbers;
        const char *const *strings;
        const ag_pbrt_file *included; /* Of Include and Import. */
    };
    const ag_pbrt_parameter *parameters;
    uint32_t line;
    uint16_t parameter_count;
    uint8_t directive; /* An ag_pbrt_directive. */
} ag_pbrt_statement;

struct ag_pbrt_file {
    const char *path;
    ag_pbrt_statement *statements;
    size_t count;
};

static inline bool ag_pbrt_is_inclusion(const ag_pbrt_statement *statement) {
    return statement->directive == AG_PBRT_INCLUDE || statement->directive == AG_PBRT_IMPORT;
}

/* NULL if it has none. That of Include and Import has become `included`. */
const char *ag_pbrt_first_string(const ag_pbrt_statement *statement);

#endif
