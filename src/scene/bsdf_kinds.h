/* Every kind of node that a material's tree can hold. docs/materials.md shows how to add one. */
#ifndef AG_SCENE_BSDF_KINDS_H
#define AG_SCENE_BSDF_KINDS_H

enum { /* The fields of an ag_bsdf_node that a kind uses. */
       AG_USES_ALBEDO = 1 << 0,
       AG_USES_ROUGHNESS = 1 << 1,
       AG_USES_MICROFACETS = 1 << 2, /* ndf and shadowing, with the roughness as alpha. */
       AG_USES_TABLE = 1 << 3,
       AG_USES_CHILDREN = 1 << 4,
       AG_USES_IOR = 1 << 5,  /* And extinction. */
       AG_USES_MEDIA = 1 << 6 /* Those of the material, between which it refracts. */
};

/* X(AG_BSDF_<kind>, ag_<kind>_class in src/bsdf, its name in reports, its fields, the length of its `inputs`)
 * Checkpoints hash a kind's position, so the list grows only at the end. */
#define AG_BSDF_KINDS(X)                                                                                     \
    X(LAMBERT, lambert, "lambert", AG_USES_ALBEDO, 0)                                                        \
    /* The roughness is sigma, in radians. */                                                                \
    X(OREN_NAYAR, oren_nayar, "oren-nayar", AG_USES_ALBEDO | AG_USES_ROUGHNESS, 0)                           \
    /* Reflection with no Fresnel term. */                                                                   \
    X(TORRANCE, torrance, "torrance", AG_USES_ALBEDO | AG_USES_MICROFACETS, 0)                               \
    /* Refraction with no Fresnel term, which reflects only when the reflection is total. */                 \
    X(WALTER, walter, "walter", AG_USES_MICROFACETS | AG_USES_MEDIA, 0)                                      \
    /* Reflection and refraction, weighted by Fresnel's term. */                                             \
    X(DIELECTRIC, dielectric, "dielectric", AG_USES_MICROFACETS | AG_USES_MEDIA, 0)                          \
    /* Also uses the metalness. The roughness is the square root of alpha. */                                \
    X(EPIC, epic, "pbr", AG_USES_ALBEDO | AG_USES_ROUGHNESS, 0)                                              \
    X(TABLE, table, "ssdd", AG_USES_TABLE, 0)                                                                \
    /* factors[0] x children[0] + factors[1] x children[1] */                                                \
    X(BLEND, blend, "blend", AG_USES_CHILDREN, 0)                                                            \
    /* F x children[0] + (1 - F) x children[1] */                                                            \
    X(FRESNEL, fresnel, "fresnel", AG_USES_CHILDREN | AG_USES_IOR, 0)                                        \
    /* scene/principled.h */                                                                                 \
    X(PRINCIPLED, principled, "principled", AG_USES_IOR, 18)                                                 \
    /* These four are in scene/ggx_nodes.h. A coated diffuse node's albedo is that of its base. */           \
    X(CONDUCTOR, conductor, "conductor", 0, 5)                                                               \
    X(GGX_DIELECTRIC, ggx_dielectric, "ggx-dielectric", AG_USES_MEDIA, 3)                                    \
    X(COATED_DIFFUSE, coated_diffuse, "coated-diffuse", AG_USES_ALBEDO, 6)                                   \
    X(COATED_CONDUCTOR, coated_conductor, "coated-conductor", 0, 11)                                         \
    /* A smooth pane. The input is its index of refraction over that around it. */                           \
    X(THIN_DIELECTRIC, thin_dielectric, "thin-dielectric", 0, 1)                                             \
    /* Lambert's lobe on the other side. */                                                                  \
    X(TRANSLUCENT, translucent, "translucent", AG_USES_ALBEDO, 0)                                            \
    /* (1 - a) x children[0] + a x children[1], where a is the input, kept in [0, 1] */                      \
    X(MIX, mix, "mix", AG_USES_CHILDREN, 1)

#define AG_BSDF_ENUMERATOR(KIND, ...) AG_BSDF_##KIND,
typedef enum ag_bsdf_kind { AG_BSDF_KINDS(AG_BSDF_ENUMERATOR) AG_BSDF_KIND_COUNT } ag_bsdf_kind;
#undef AG_BSDF_ENUMERATOR

#endif
