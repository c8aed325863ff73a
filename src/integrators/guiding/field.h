/* The guiding field: what camera paths have learned about the light, in the leaves of kd-trees over space.
 *
 * A leaf holds a mixture of lobes over directions, as in Ruppert et al. 2020, "Robust Fitting of
 * Parallax-Aware Mixtures for Path Guiding". It learns the product of light, material and cosine, so surfaces
 * that face different ways, and glossy ones, have trees of their own.
 *
 * A lobe lives in the stereographic projection around its axis, where a direction w has the coordinates
 * (s, t) = (w.x, w.y) / (1 + w.z). There it is Student's distribution with 8 degrees of freedom:
 *
 *     z = A ((s, t) - mean)      pdf_w = 4 det A / (pi (1 + |z|^2)^5 (1 + w.z)^2)
 *
 * It can be long and thin, like the gap of a door, has heavy tails, and needs no exponential. Its mean is a
 * linear function of the position, which follows the parallax across the leaf. */
#ifndef AG_INTEGRATORS_GUIDING_FIELD_H
#define AG_INTEGRATORS_GUIDING_FIELD_H

#include "base/vec.h"

#include <stddef.h>

enum {
    AG_GUIDING_LOBES = 6,
    AG_GUIDING_ROOTS = 12, /* Six ways to face, glossy or not. They are the first nodes. */
    AG_MAX_GUIDING_LEAVES = 1 << 13,
    AG_NO_AXIS = 3
};

#define AG_MAX_GUIDED_SHARE 0.85f /* The material always keeps the rest, which bounds the weights. */

typedef struct ag_guiding_lobe { /* Four rows. */
    ag_vec3 axis;
    float weight;
    ag_vec3 slope_s; /* The mean is mean_s + slope_s . offset, clamped to [-1, 1]. */
    float mean_s;
    ag_vec3 slope_t;
    float mean_t;
    float ss, ts, tt; /* A, which is lower triangular. */
    float unused;
} ag_guiding_lobe;

/* Roots of the second moments of reflected radiance, each over the root of its cost. Rath et al. 2022, "EARS:
 * Efficiency-Aware Russian Roulette and Splitting". All are 0 until enough is known. */
typedef struct ag_guiding_worth {
    float connecting; /* Of what a vertex gathers by connections and merges. */
    float scattering; /* Of what the rest of the path finds. */
    float splitting;  /* The same, with the variance in place of the second moment. */
} ag_guiding_worth;

typedef struct ag_guiding_leaf {
    ag_vec3 centre; /* A position's offset is (position - centre) inverse_size. */
    float inverse_size;
    ag_guiding_worth worth;
    float share;                             /* Of the directions, that the lobes draw. */
    ag_guiding_lobe lobes[AG_GUIDING_LOBES]; /* Their weights add up to 1, or are all 0. */
} ag_guiding_leaf;

typedef struct ag_guiding_node { /* One row. */
    float split;
    uint32_t axis;  /* AG_NO_AXIS at a leaf. */
    uint32_t index; /* Of that leaf; or of the child below the split, which the other follows. */
    uint32_t unused;
} ag_guiding_node;

typedef struct ag_guiding_field {
    ag_guiding_node *nodes;
    ag_guiding_leaf *leaves;
    uint32_t node_count, leaf_count;
} ag_guiding_field;

/* Makes roots that know nothing; leaf i is root i. False when memory runs out. */
bool ag_guiding_field_start(ag_guiding_field *field);
void ag_guiding_field_free(ag_guiding_field *field); /* Accepts {0}, and a field that failed. */

/* The leaf at this node keeps the part below the split. The part above gets a copy, as the new last leaf. */
void ag_guiding_field_split(ag_guiding_field *field, uint32_t node, uint32_t axis, float split);

/* Whether lookups in a field from a file stay within it, end, and give valid densities. */
bool ag_guiding_field_is_valid(const ag_guiding_field *field);

#endif
