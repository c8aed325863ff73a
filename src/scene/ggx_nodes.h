/* The `inputs` of the nodes whose microfacets are GGX with height-correlated shadowing, and which lose the
 * light that would bounce between microfacets. docs/materials.md gives the models. Checkpoints hash the
 * order.
 *
 * Indices of refraction are relative to the medium in front. Only inputs that say so may have a texture. */
#ifndef AG_SCENE_GGX_NODES_H
#define AG_SCENE_GGX_NODES_H

enum { /* A roughness is three inputs in a row. They are all that AG_BSDF_GGX_DIELECTRIC has. */
       AG_ROUGHNESS_ALONG,     /* Alpha along the tangent. May have a texture. */
       AG_ROUGHNESS_ACROSS,    /* Likewise. */
       AG_ROUGHNESS_IS_SQUARE, /* Above 0, those two are the squares of alpha. */
       AG_ROUGHNESS_INPUT_COUNT
};

enum { /* A conductor's. */
       AG_METAL_ROUGHNESS,
       AG_METAL_INDEX = AG_ROUGHNESS_INPUT_COUNT, /* For each channel. May have a texture. */
       AG_METAL_EXTINCTION,                       /* Likewise. */
       AG_METAL_INPUT_COUNT
};

/* In place of a conductor's index: it is 1, and AG_METAL_EXTINCTION holds the reflectance head on. */
#define AG_INDEX_BY_REFLECTANCE (-1.0f)

enum { /* A coat's. In AG_BSDF_COATED_CONDUCTOR, a conductor's follow them. */
       AG_COAT_ROUGHNESS,
       AG_COAT_INDEX = AG_ROUGHNESS_INPUT_COUNT,
       AG_COAT_DEPTH,   /* Optical: light that crosses at an angle keeps exp(-depth / cos). */
       AG_COAT_BOUNCES, /* Light that meets the base more often than this is lost. */
       AG_COAT_INPUT_COUNT
};

#endif
