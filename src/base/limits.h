/* The stated limits on input. Each is well above real use; docs/files.md lists them. */
#ifndef AG_BASE_LIMITS_H
#define AG_BASE_LIMITS_H

#include <stdint.h>

#define AG_MAX_TEXT_FILE_BYTES (UINT64_C(1) << 30)
#define AG_MAX_BINARY_FILE_BYTES (UINT64_C(1) << 36)
#define AG_MAX_JSON_DEPTH 256U

#define AG_MAX_IMAGE_SIDE 65536U
#define AG_MAX_IMAGE_PIXELS (UINT64_C(1) << 28) /* Of a render, an image file or all layers of a texture. */
#define AG_MAX_IMAGE_CHANNELS 1024U

#define AG_MAX_TABLE_COLORS (1U << 28) /* Of one block of a tabulated BSDF. */

/* Of a Scene'72 graph once it is flattened, and of the vertices and indices in all its meshes. */
#define AG_MAX_FLATTENED_INSTANCES (1U << 24)
#define AG_MAX_FLATTENED_LIGHTS (1U << 20)
#define AG_MAX_FLATTENED_NODES (1U << 27)
#define AG_MAX_S72_ELEMENTS (1U << 29)

/* glTF also has Scene'72's limit on instances, and Mufflon's on the bytes that it inflates. */
#define AG_MAX_GLTF_ELEMENTS (1U << 29)      /* Vertices and indices, with each deformed copy. */
#define AG_MAX_GLTF_ZERO_ELEMENTS (1U << 24) /* Of an accessor that has no buffer view. */

#define AG_MAX_POLYGON_VERTICES 20000U /* Of one NFF, OBJ or PLY polygon. */
#define AG_MAX_NFF_NUMBER 1e12F

/* Sizes of a scene beyond which Embree may miss its faces, since it multiplies three lengths. */
#define AG_LEAST_SAFE_SIZE 1e-13f
#define AG_MOST_SAFE_SIZE 1e13f

#define AG_MAX_MODEL_ITEMS (1U << 30) /* Of each kind in an OBJ or PLY file: points, normals, corners... */
#define AG_MAX_BUILT_VALUE 1e18f      /* Of a colour in the public scene builder. */
#define AG_MAX_MODEL_MATERIALS (1U << 20)
#define AG_MAX_OBJ_LINE_BYTES (1U << 22)
#define AG_MAX_PLY_PROPERTIES 1024U /* Of one element. */

/* A gzip file may inflate to the allowance, and this many times its size. */
#define AG_INFLATED_ALLOWANCE (128U << 20)
#define AG_MAX_INFLATION 100U

/* pbrt also has Scene'72's limit on instances, and OBJ's on the values of a list. */
#define AG_MAX_PBRT_PARAMETERS 64U            /* Of one directive, and of those that `Attribute` sets. */
#define AG_MAX_PBRT_STRING_BYTES (1U << 16)   /* Of any one token. */
#define AG_MAX_PBRT_SPECTRUM_BYTES (1U << 20) /* Of a file of wavelengths and values. */
#define AG_MAX_PBRT_BLOCK_DEPTH (1U << 16)
#define AG_MAX_PBRT_INCLUDE_DEPTH 64U     /* Also of textures and materials that refer to later ones. */
#define AG_MAX_PBRT_DIRECTIVES (1U << 27) /* Of one file. */
/* What files add by being included again. */
#define AG_MAX_PBRT_REPEATED_DIRECTIVES (1U << 22)
#define AG_MAX_PBRT_REPEATED_VALUES (1U << 30)
/* Triangles that subdivision and displacement may add to a scene. Quadrics may add as many again. */
#ifdef AG_FUZZING /* A few bytes can ask for all of them. */
#define AG_PBRT_TRIANGLE_BUDGET (1U << 15)
#else
#define AG_PBRT_TRIANGLE_BUDGET (1U << 25)
#endif

#define AG_MAX_COORDINATE 1e15f         /* In world space, so that squared distances stay finite. */
#define AG_MAX_EMITTER_COPIES (1 << 26) /* Faces that instancing adds to emitting meshes. */

#define AG_MAX_MESH_BYTES (UINT64_C(1) << 34) /* Of the meshes that one frame of a .mff shows, inflated. */
#define AG_MAX_LIGHTS (1U << 28)              /* Lights and emitting faces together. */

/* Triangles that tessellation may add to a frame, for the levels that a file gives and for the default one.
 * It coarsens to fit. */
#define AG_TESSELLATION_BUDGET (1U << 22)
#define AG_DEFAULT_TESSELLATION_BUDGET (1U << 20)

#define AG_MAX_THREADS 4096U

#endif
