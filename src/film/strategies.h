/* How the film numbers the strategies. Connecting s vertices from the light and t from the camera gives a
 * path of s + t - 1 segments. A merge counts the merged vertex on both sides, so its path has s + t - 2. Each
 * sort has its own plane, whose cells go by length and then by s. Two more cells after the connections hold
 * all longer paths. */
#ifndef AG_FILM_STRATEGIES_H
#define AG_FILM_STRATEGIES_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum { AG_DEFAULT_STRATEGY_LENGTH = 5, AG_MAX_STRATEGY_LENGTH = 16 };

/* Of at most `length` segments. */
static inline uint32_t ag_strategy_count(uint32_t length) {
    return length * (length + 3) / 2;
}

/* Splats (t = 1) have a cell of their own among the longer paths, as they are divided by another count. */
static inline uint32_t ag_strategy_cell(uint32_t s, uint32_t t, uint32_t longest) {
    const uint32_t length = s + t - 1;
    return length - 1 < longest ? ag_strategy_count(length - 1) + s : ag_strategy_count(longest) + (t == 1);
}

static inline uint32_t ag_strategy_cell_count(uint32_t longest) {
    return ag_strategy_count(longest) + 2;
}

static inline uint32_t ag_merge_count(uint32_t length) { /* Of at most `length` segments. */
    return length * (length - 1) / 2;
}

static inline uint32_t ag_merge_cell(uint32_t s, uint32_t t) {
    return ag_merge_count(s + t - 3) + s - 2;
}

typedef struct ag_layer_name {
    char text[32];
} ag_layer_name;

#define AG_LONGER_PATHS_LAYER "longer"

static inline ag_layer_name ag_strategy_layer_name(uint32_t s, uint32_t t, bool merged) {
    ag_layer_name name;
    snprintf(name.text, sizeof name.text, "%ss%u_t%u", merged ? "merge_" : "", s, t);
    return name;
}

#endif
