/* The entities of an NFF file, as it states them but for the origin. */
#ifndef AG_FORMATS_NFF_DOCUMENT_H
#define AG_FORMATS_NFF_DOCUMENT_H

#include "base/error.h"
#include "base/list.h"
#include "scene/builder.h"

typedef enum ag_nff_fill_kind {
    AG_NFF_FILL_GIVEN,   /* `f` */
    AG_NFF_FILL_DEFAULT, /* For objects that come before the first `f`. */
    AG_NFF_FILL_LAMP     /* `L` */
} ag_nff_fill_kind;

typedef struct ag_nff_fill {
    ag_nff_fill_kind kind;
    uint32_t number; /* Among those of its kind. */
    ag_phong phong;
    float ior;
    bool inside_out; /* It is a copy, for the shapes whose radius is negative. */
} ag_nff_fill;

/* The format's one-sided rule spares what transmits. */
static inline bool ag_nff_is_opaque(const ag_nff_fill *fill) {
    return fill->phong.transmittance == 0.0f;
}

typedef struct ag_nff_light { /* `l`, or `la` */
    ag_vec3 position;         /* A rectangle's corner. */
    ag_vec3 edges[2];
    ag_rgb color;
    bool is_rectangle, has_color;
    uint32_t line;
} ag_nff_light;

typedef struct ag_nff_lamp { /* `L` */
    ag_rgb color;            /* Times the power. */
    float attenuation[3];    /* Light falls as 1 / (c0 + c1 d + c2 d^2). */
    uint32_t material, line;
    size_t first_part, part_count;
} ag_nff_lamp;

typedef struct ag_nff_lamp_part { /* A polygon or a sphere of a lamp. */
    ag_vec3 centre;
    ag_vec3 normal; /* Zero for a sphere. */
    float area;     /* Of its outline. */
} ag_nff_lamp_part;

typedef struct ag_nff_ellipsoid { /* `s` with unequal radii */
    ag_vec3 centre, radii;
    uint32_t material;
} ag_nff_ellipsoid;

typedef struct ag_nff_plane { /* `pl` */
    ag_vec3 point, normal;
    uint32_t material;
} ag_nff_plane;

typedef struct ag_nff_document {
    const char *path;
    ag_notes notes;
    ag_dvec3 origin; /* This and the next are as in ag_description. */
    bool is_recentred;

    uint32_t view_line; /* 0 if there is no view. */
    ag_view view;
    ag_vec3 at;
    uint32_t width, height;
    ag_rgb background;

    AG_LIST(ag_nff_fill) fills;
    AG_LIST(ag_nff_light) lights;
    AG_LIST(ag_nff_lamp) lamps;
    AG_LIST(ag_nff_lamp_part) lamp_parts;
    AG_LIST(ag_nff_plane) planes;
    AG_LIST(ag_nff_ellipsoid) ellipsoids;
    AG_LIST(ag_sphere) spheres;
    AG_LIST(ag_cone) cones;
    AG_LIST(ag_vec3) positions;
    AG_LIST(ag_vec3) normals; /* One for each position; zero for those of flat polygons. */
    AG_LIST(uint32_t) corners;
    AG_LIST(uint32_t) triangle_materials;
    AG_LIST(ag_vec3) collapsed; /* As in ag_builder. */
    bool has_patches;
    bool has_skipped_shapes;  /* Or words that may have been shapes. */
    uint32_t corrected_parts; /* As in ag_description. */
    bool has_new_outlines; /* Shapes that version 1.0.0 skipped or drew otherwise, which change the bounds. */
} ag_nff_document;

/* Adds the entities of the decoded text to a document that has only its path, notes and origin. */
bool ag_nff_parse(ag_nff_document *document, const char *text, size_t size, ag_error *err);
/* Whether the text starts as NFF does, or as the unrelated format of that name. */
bool ag_nff_looks_like(const char *start);

bool ag_nff_describe(const ag_nff_document *document, bool one_sided, ag_builder *builder, ag_error *err);

#endif
