/* Every lobe and every way to combine lobes, for the tests that all materials must pass. */
#ifndef AG_TESTS_SPECIMENS_H
#define AG_TESTS_SPECIMENS_H

#include "bsdf/bsdf.h"

enum { MAX_SPECIMENS = 112 };

typedef struct specimen {
    char name[64];
    bool may_gain;       /* Its definition does not conserve energy. */
    bool lossless;       /* It scatters all that arrives. */
    float lean;          /* Radians between the vertex normals and the true one. */
    bool favours_viewer; /* It depends on the viewer's direction alone, so it is not reciprocal. */
    bool bends_normals;  /* By `lean` or by a normal map, so it is not reciprocal. */
} specimen;

typedef struct specimen_set {
    specimen specimens[MAX_SPECIMENS];
    ag_material sources[MAX_SPECIMENS];
    uint32_t count;
    ag_materials *materials;
    ag_arena arena;
    ag_texture *textures[16];
    uint32_t texture_count;
} specimen_set;

/* A cmocka group's set-up and tear-down. The state is a specimen_set. */
int build_specimens(void **state);
int free_specimens(void **state);

/* A point of the plane z = 0, whose front is +z and whose tangent is +x. */
ag_surface flat_surface(void);

/* The BSDF of each lane's specimen on that plane, with reverse pdfs. */
void specimen_bsdf(const specimen_set *set, vuint index, vvec3 given, ag_transport transport, ag_bsdf *out);

/* From the polar angle and the azimuth, in degrees. */
vvec3 direction_at(float polar, float azimuth);
/* Uniform over the sphere: a different one in each lane, and for each `packet`. */
vvec3 random_directions(uint32_t packet);

#endif
